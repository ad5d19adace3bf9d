"""The server's child processes: kept ready, lent to jobs, and replaced."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dashboard.running import in_child
from dashboard.running.budget import CHILD_BYTES
from dashboard.running.child import Child
from dashboard.running.job import WAITING, Work
from dashboard.running.turns import TURNS
from engine.control import Control, report

_MOST_IDLE = 2
_WAIT_SECONDS, _LONGEST_WAIT = 0.05, 20
# A job that has had its child this long will not give it back soon.
_SPARE_AFTER_SECONDS = 3


class Children:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Child] = []
        self._busy: set[Child] = set()
        # Those of the busy ones that have a small job.
        self._helping: set[Child] = set()
        self._most_idle = _MOST_IDLE
        self._warm_up: Callable[[], None] | None = None

    def keep_a_spare(self, warm_up: Callable[[], None]) -> None:
        """From now on one child stands ready, having run `warm_up`: starting takes seconds."""
        with self._lock:
            self._warm_up = warm_up
            for child in self._living():
                child.prepare(warm_up)
        self._top_up()

    def run(
        self,
        work: Work,
        control: Control,
        on_memory: Callable[[int], None],
        *,
        with_family: bool = False,
    ) -> Any:
        """`work`'s result. The child's death raises Died, and `on_memory` kills it by raising."""
        with self._lock:
            child = self._lend(
                max(self._living(), key=lambda c: c.is_ready, default=None) or Child()
            )
        spare_at = time.monotonic() + _SPARE_AFTER_SECONDS

        def watch() -> None:
            nonlocal spare_at
            on_memory(child.memory(with_family))
            if time.monotonic() > spare_at and child.is_ready:
                spare_at = float("inf")
                self._top_up()

        return self._run_in(child, work, control, watch)

    def run_small(self, work: Work, control: Control, helpers: int, *, waits: bool = False) -> Any:
        """In a child if one is ready and fewer than `helpers` are at it, and else on this thread.

        The server's threads share one interpreter, which a crowd's pages need for themselves. So
        work that `waits` stays off it for as long as a helper is busy or starting.
        """
        patience = time.monotonic() + _LONGEST_WAIT * waits
        while (child := self._helper(helpers)) is None:
            if time.monotonic() >= patience or not self._has_help(helpers):
                break
            report(control, 0.0, WAITING)
            time.sleep(_WAIT_SECONDS)
            report(control, 0.0)
        if child is None:
            with TURNS.taken(begun=True):
                if (child := self._helper(helpers)) is None:
                    return work(control)
        return self._run_in(child, work, control, lambda: None)

    def close(self) -> None:
        with self._lock:
            self._warm_up = None
            for child in (*self._idle, *self._busy):
                child.kill(wait=True)
            self._idle = []

    def _helper(self, most: int) -> Child | None:
        with self._lock:
            if len(self._helping) >= most:
                return None
            self._most_idle = max(self._most_idle, most)
            if child := next((child for child in self._living() if child.is_ready), None):
                self._helping.add(child)
                return self._lend(child)
        self._top_up()
        return None

    def _has_help(self, most: int) -> bool:
        with self._lock:
            return bool(most and (self._helping or self._living()))

    def _living(self) -> list[Child]:
        for dead in [child for child in self._idle if not child.is_alive]:
            self._idle.remove(dead)
            dead.kill()
        return self._idle

    def _lend(self, child: Child) -> Child:
        self._idle = [other for other in self._idle if other is not child]
        self._busy.add(child)
        return child

    def _run_in(self, child: Child, work: Work, control: Control, watch: Callable[[], None]) -> Any:
        sound = False
        try:
            value = child.run(work, control, watch)
            # Only a process that ends returns all of its memory.
            sound = child.memory() < 2 * CHILD_BYTES
        finally:
            with self._lock:
                self._busy.remove(child)
                self._helping.discard(child)
                if sound and len(self._idle) < self._most_idle:
                    self._idle.append(child)
                else:
                    child.kill()
            self._top_up()
        if isinstance(value, in_child.Refusal):
            raise value.error
        return value

    def _top_up(self) -> None:
        with self._lock, suppress(OSError):
            if self._warm_up and not self._idle:
                self._idle.append(Child(self._warm_up))
