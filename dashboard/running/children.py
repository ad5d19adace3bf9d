"""The server's child processes: kept ready, lent to jobs, and replaced."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dashboard.running import in_child
from dashboard.running.budget import CHILD_BYTES
from dashboard.running.child import Child
from dashboard.running.job import Work
from dashboard.running.turns import TURNS
from engine import simulation
from engine.control import Control

_MOST_IDLE = 2
# A job that has had its child this long will not give it back soon.
_SPARE_AFTER_SECONDS = 20


class Children:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Child] = []
        self._busy: set[Child] = set()
        self._warm_up: Callable[[], None] | None = None
        self._quick: list[Child] = []

    def keep_a_spare(self, warm_up: Callable[[], None]) -> None:
        """From now on one child stands ready, having run `warm_up`: starting takes seconds."""
        self._warm_up = warm_up
        self._top_up()

    def run(self, work: Work, control: Control, on_memory: Callable[[int], None]) -> Any:
        """`work`'s result. Cancelling kills the child, and its death raises Failed."""
        # Otherwise each child would compile the simulator for itself.
        simulation.compile_kernel(control)
        child, spare_at = self._take(), time.monotonic() + _SPARE_AFTER_SECONDS

        def watch(used: int) -> None:
            nonlocal spare_at
            on_memory(used)
            if time.monotonic() > spare_at:
                spare_at = float("inf")
                self._top_up()

        return self._run_in(child, work, control, watch)

    def run_small(self, work: Work, control: Control, helpers: int) -> Any:
        """In a quick child if one is free, and else on this thread.

        The server's threads share one interpreter, which a crowd's pages need for themselves. Up to
        so many `helpers` are started, for the jobs that come later.
        """
        if (child := self._free_helper(helpers)) is None:
            with TURNS.taken(begun=True):
                if (child := self._free_helper(helpers)) is None:
                    return work(control)
        return self._run_in(child, work, control, lambda _: None)

    def _free_helper(self, most: int) -> Child | None:
        with self._lock, suppress(OSError):
            for dead in [child for child in self._quick if not child.is_alive]:
                self._quick.remove(dead)
                dead.kill()
            if child := next((child for child in self._quick if child.is_ready), None):
                self._quick.remove(child)
                self._busy.add(child)
                return child
            if self._warm_up and sum(c.quick for c in (*self._quick, *self._busy)) < most:
                self._quick.append(Child(self._warm_up, quick=True))
        return None

    def _run_in(
        self, child: Child, work: Work, control: Control, watch: Callable[[int], None]
    ) -> Any:
        sound = False
        try:
            value = child.run(work, control, watch)
            sound = True
        finally:
            self._give_back(child, sound)
        if isinstance(value, in_child.Refusal):
            raise value.error
        return value

    def close(self) -> None:
        with self._lock:
            self._warm_up = None
            for child in (*self._idle, *self._quick, *self._busy):
                child.kill(wait=True)
            self._idle, self._quick = [], []

    def _take(self) -> Child:
        with self._lock:
            while self._idle and not self._idle[-1].is_alive:
                self._idle.pop().kill()
            child = self._idle.pop() if self._idle else Child()
            self._busy.add(child)
            return child

    def _give_back(self, child: Child, sound: bool) -> None:
        with self._lock:
            self._busy.remove(child)
            # Only a process that ends returns all of its memory.
            sound = sound and child.memory < 2 * CHILD_BYTES
            if sound and child.quick:
                self._quick.append(child)
            elif sound and len(self._idle) < _MOST_IDLE:
                self._idle.append(child)
            else:
                child.kill()
        self._top_up()

    def _top_up(self) -> None:
        with self._lock, suppress(OSError):
            if self._warm_up and not self._idle:
                self._idle.append(Child(self._warm_up))
