"""Lets the server's threads use the interpreter a few at a time, in the order that they came.

Dozens at once spend it on waking each other, and a crowd that has slowed the server then keeps it
slow. A turn that lasts is no longer counted, so nobody waits for long work.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    def __init__(self, places: int, seconds: float) -> None:
        self._places, self._seconds = places, seconds
        self._lock = threading.Lock()
        self._queue: deque[threading.Event] = deque()
        # By thread, when its turn stops counting.
        self._until: dict[int, float] = {}

    @contextmanager
    def taken(self) -> Iterator[None]:
        self._take()
        try:
            yield
        finally:
            self._give_up()

    @contextmanager
    def given_up(self) -> Iterator[None]:
        """While this thread only waits."""
        held = self._give_up()
        try:
            yield
        finally:
            if held:
                self._take()

    def _take(self) -> None:
        called = threading.Event()
        with self._lock:
            self._queue.append(called)
        while True:
            with self._lock:
                now, is_first = time.monotonic(), self._queue[0] is called
                counted = [until - now for until in self._until.values() if until > now]
                if is_first and len(counted) < self._places:
                    self._until[threading.get_ident()] = now + self._seconds
                    self._queue.popleft()
                    self._call_next()
                    return
                called.clear()
            called.wait(min(counted) if is_first else None)

    def _give_up(self) -> bool:
        with self._lock:
            self._call_next()
            return self._until.pop(threading.get_ident(), None) is not None

    def _call_next(self) -> None:
        if self._queue:
            self._queue[0].set()


TURNS = Turns(places=2, seconds=0.4)
