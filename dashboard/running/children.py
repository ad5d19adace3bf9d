"""Child processes that run one job at a time, and can be killed.

Each is a pool of one, since a pool fails all of its tasks when one worker dies. loky does not run
`__main__` again in a child, which here is whichever page was drawn last.
"""

import logging
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import psutil

from dashboard.running import in_child, store
from dashboard.running.budget import CHILD_BYTES, MB
from dashboard.running.job import Failed, Work
from engine import simulation
from engine.control import Control, check, report

_POLL_SECONDS = 0.03
_MOST_IDLE = 2
# A job that has had its child this long will not give it back soon.
_SPARE_AFTER_SECONDS = 20
_ENVIRONMENT = {
    # We retire children ourselves, and a thread for each core in each child would only compete.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
    "OPENBLAS_NUM_THREADS": "1",
    # glibc would hand every large array back to the system, and fault it in again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(32 * MB),
    "MALLOC_TRIM_THRESHOLD_": str(128 * MB),
}
_DIED = (
    "The process doing this computation ended unexpectedly, perhaps for lack of memory. "
    "Your work is intact."
)


class _Child:
    def __init__(self, warm_up: Callable[[], None] | None = None) -> None:
        # Imported here, since the first page needs no child.
        from loky import ProcessPoolExecutor

        self._line, theirs = Pipe()
        self._pool = ProcessPoolExecutor(
            1, initializer=in_child.begin, initargs=(theirs, os.getpid()), env=_ENVIRONMENT
        )
        with theirs:
            self._ready = self._pool.submit(warm_up or os.getpid)
        self._process: psutil.Process | None = None

    @property
    def is_alive(self) -> bool:
        try:
            if self._ready.done() and self._ready.exception():
                return False
            # An idle child says nothing but its id, so anything more is the end of the line.
            while self._line.poll():
                self._answer(None)
        except (EOFError, OSError, psutil.Error):
            return False
        return True

    @property
    def memory(self) -> int:
        with suppress(psutil.Error):
            return self._process.memory_info().rss if self._process else 0
        return 0

    def run(self, work: Work, control: Control, watch: Callable[[int], None]) -> Any:
        try:
            self._follow(self._ready, control, watch)
            return self._follow(self._pool.submit(in_child.run, work), control, watch)
        except (BrokenExecutor, EOFError, ConnectionError, MemoryError, psutil.Error) as error:
            logging.getLogger(__name__).error("A child process ended: %r", error)
            raise Failed(_DIED) from None

    def kill(self) -> None:
        family = []
        with suppress(psutil.Error):
            family = [self._process, *self._process.children(True)] if self._process else []
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        self._pool.shutdown(wait=False, kill_workers=True)
        self._line.close()

    def _follow(self, task: Future[Any], control: Control, watch: Callable[[int], None]) -> Any:
        while not task.done() or self._line.poll():
            check(control)
            if self._line.poll(_POLL_SECONDS):
                self._answer(control)
            watch(self.memory)
        return task.result()

    def _answer(self, control: Control | None) -> None:
        try:
            kind, *content = self._line.recv()
        except OSError as error:
            raise EOFError from error
        if kind == "id":
            self._process = psutil.Process(*content)
        elif kind == "progress":
            report(control, *content)
        elif kind == "put":
            store.RESULTS.put(*content)
        else:
            self._line.send(store.RESULTS.get(*content))


class Children:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Child] = []
        self._busy: set[_Child] = set()
        self._warm_up: Callable[[], None] | None = None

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
            for child in (*self._idle, *self._busy):
                child.kill()
            self._idle.clear()

    def _take(self) -> _Child:
        with self._lock:
            while self._idle and not self._idle[-1].is_alive:
                self._idle.pop().kill()
            child = self._idle.pop() if self._idle else _Child()
            self._busy.add(child)
            return child

    def _give_back(self, child: _Child, sound: bool) -> None:
        with self._lock:
            self._busy.remove(child)
            # Only a process that ends returns all of its memory.
            if sound and child.memory < 2 * CHILD_BYTES and len(self._idle) < _MOST_IDLE:
                self._idle.append(child)
            else:
                child.kill()
        self._top_up()

    def _top_up(self) -> None:
        with self._lock, suppress(OSError):
            if self._warm_up and not self._idle:
                self._idle.append(_Child(self._warm_up))
