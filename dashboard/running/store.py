"""Results that all visitors share, within bounds."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

_MOST_RESULTS = 400
_MOST_ROWS = 2_000_000


class ResultCache:
    """The latest results, bounded in number and by the size of the objects they are about."""

    def __init__(self, most_results: int, most_rows: int) -> None:
        self._limits = most_results, most_rows
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._rows = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any, rows: int) -> None:
        most_results, most_rows = self._limits
        with self._lock:
            self._rows += rows - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, rows
            while len(self._entries) > most_results or (
                len(self._entries) > 1 and self._rows > most_rows
            ):
                self._rows -= self._entries.popitem(last=False)[1][1]


# A child process puts the server's in its place.
RESULTS = ResultCache(_MOST_RESULTS, _MOST_ROWS)
