"""A child process that runs one job at a time, and can be killed.

It is a pool of one, since a pool fails all of its tasks when one worker dies. loky does not run
`__main__` again in a child, which here is whichever page was drawn last.
"""

import logging
import math
import os
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import psutil

from dashboard.running import in_child, store
from dashboard.running.budget import MB
from dashboard.running.job import Died, Work
from engine.control import Cancelled, Control, report

_POLL_SECONDS = 0.03
# A child is worth keeping, so its job gets this long to stop by itself.
_GRACE_SECONDS = 0.5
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


class Child:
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

    def prepare(self, warm_up: Callable[[], None]) -> None:
        with suppress(BrokenExecutor):
            self._ready = self._pool.submit(warm_up)

    @property
    def is_ready(self) -> bool:
        return self._ready.done()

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

    def memory(self, with_family: bool = False) -> int:
        """Looking for the processes that it has started takes a look at all of the machine's."""
        used = 0
        with suppress(psutil.Error):
            for process in self._family(with_family):
                used += process.memory_info().rss
        return used

    def run(self, work: Work, control: Control, watch: Callable[[], None]) -> Any:
        try:
            self._follow(self._ready, control, watch)
            return self._follow(self._pool.submit(in_child.run, work), control, watch)
        except (BrokenExecutor, EOFError, ConnectionError, MemoryError, psutil.Error) as error:
            logging.getLogger(__name__).error("A child process ended: %r", error)
            raise Died(_DIED) from None

    def kill(self, *, wait: bool = False) -> None:
        for process in self._family():
            with suppress(psutil.Error):
                process.kill()
        self._pool.shutdown(wait=wait, kill_workers=True)
        self._line.close()

    def _family(self, whole: bool = True) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self._process:
                return [self._process, *(self._process.children(True) if whole else ())]
        return []

    def _follow(self, task: Future[Any], control: Control, watch: Callable[[], None]) -> Any:
        deadline, returning = math.inf, False
        while not task.done() or self._line.poll():
            if control.cancelled:
                deadline = min(deadline, time.monotonic() + _GRACE_SECONDS)
                if time.monotonic() >= deadline:
                    raise Cancelled
            if returning:
                wait([task], _POLL_SECONDS)
            if self._line.poll(0 if returning else _POLL_SECONDS):
                returning = self._answer(control) == "returning"
            watch()
        return task.result()

    def _answer(self, control: Control | None) -> str:
        try:
            kind, *content = self._line.recv()
        except OSError as error:
            raise EOFError from error
        if kind == "id":
            self._process = psutil.Process(*content)
        elif kind == "progress":
            with suppress(Cancelled):
                report(control, *content)
            self._line.send(control is not None and control.cancelled)
        elif kind == "put":
            store.RESULTS.put(*content)
        elif kind == "get":
            self._line.send(store.RESULTS.get(*content))
        return kind
