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
        # For pages that have begun, and for new ones.
        self._queues: tuple[deque[threading.Event], ...] = deque(), deque()
        # By thread, when its turn stops counting.
        self._until: dict[int, float] = {}

    @contextmanager
    def taken(self, *, begun: bool = False) -> Iterator[None]:
        """Work for a page that has `begun` goes first, so that few pages are under way at once."""
        self._take(begun)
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
                self._take(begun=True)

    def _take(self, begun: bool) -> None:
        called = threading.Event()
        with self._lock:
            queue = self._queues[not begun]
            queue.append(called)
        while True:
            with self._lock:
                now, is_first = time.monotonic(), self._first() is called
                counted = [until - now for until in self._until.values() if until > now]
                if is_first and len(counted) < self._places:
                    self._until[threading.get_ident()] = now + self._seconds
                    queue.popleft()
                    self._call_next()
                    return
                called.clear()
            called.wait(min(counted) if is_first else None)

    def _give_up(self) -> bool:
        with self._lock:
            self._call_next()
            return self._until.pop(threading.get_ident(), None) is not None

    def _call_next(self) -> None:
        if first := self._first():
            first.set()

    def _first(self) -> threading.Event | None:
        return next((queue[0] for queue in self._queues if queue), None)


TURNS = Turns(places=2, seconds=0.4)
