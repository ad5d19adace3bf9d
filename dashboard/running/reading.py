"""What comes from outside is read in a child, within limits on memory, time and its answer."""

import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from dashboard.running.budget import GB, MB
from dashboard.running.children import Children
from dashboard.running.job import Died, Failed, Work
from engine.control import Control
from engine.errors import InputError

MOST_MEMORY, MOST_SECONDS = 4 * GB, 180
_WAY_OUT = (
    "Leave out the rows, columns, sheets and long notes that are not needed, "
    "or run Reliatree on your own computer."
)


@dataclass(frozen=True)
class Reader:
    """`memory` is what the child may add to its own, together with any process that it starts."""

    children: Children
    memory: int
    seconds: float = MOST_SECONDS

    def run(self, work: Work, control: Control, on_memory: Callable[[int], None]) -> Any:
        """Raises the reader's own InputError, or Failed."""
        deadline, before = time.monotonic() + self.seconds, 0

        def watch(used: int) -> None:
            nonlocal before
            before = before or used
            on_memory(used)
            if used - before > self.memory:
                raise _over(f"needs more than {self.memory / GB:.1f} GB of memory")
            if time.monotonic() > deadline:
                raise _over(f"takes more than {self.seconds:g} s")

        try:
            packing = partial(_packed, work, self.memory // 4)
            outcome = pickle.loads(self.children.run(packing, control, watch, with_family=True))
        except Died:
            message = "The reader ended unexpectedly, perhaps for lack of memory, so try once more."
            raise Failed(f"{message} {_WAY_OUT}") from None
        if isinstance(outcome, InputError):
            raise outcome
        return outcome


def _packed(work: Work, most_bytes: int, control: Control) -> bytes:
    """Runs in the child. A refusal is measured too, since it may quote every row."""
    try:
        outcome = work(control)
    except InputError as error:
        outcome = error.with_traceback(None)
    packed = pickle.dumps(outcome, pickle.HIGHEST_PROTOCOL)
    if len(packed) > most_bytes:
        raise _over(f"gives more than {most_bytes // MB:,} MB of cells")
    return packed


def _over(what: str) -> Failed:
    return Failed(f"Reading it {what}, which is this server's limit. {_WAY_OUT}")
