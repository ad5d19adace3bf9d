"""What runs in a child process. Progress and shared results go over its line to the server."""

import os
import signal
import threading
import time
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, cast

import psutil

from dashboard.running import store
from dashboard.running.job import Work
from engine.control import Cancelled, Control
from engine.errors import InputError

_PROGRESS_SECONDS = 0.1
_NICENESS = 5


@dataclass(frozen=True)
class Refusal:
    """Bad input or a cancellation, which unlike other exceptions leave the child fit for work."""

    error: InputError | Cancelled


class _Server:
    """Stands in for the cache too, so that an export quotes the very figures of the pages."""

    def __init__(self, line: Connection) -> None:
        self._line, self._lock, self._reported = line, threading.Lock(), 0.0

    def get(self, key: Hashable) -> Any:
        with self._lock:
            self._line.send(("get", key))
            return self._line.recv()

    def put(self, key: Hashable, value: Any, rows: int) -> None:
        with self._lock:
            self._line.send(("put", key, value, rows))

    def progress(self, fraction: float, activity: str) -> None:
        with self._lock:
            if time.monotonic() > self._reported + _PROGRESS_SECONDS:
                self._reported = time.monotonic()
                self._line.send(("progress", fraction, activity))
                if self._line.recv():
                    raise Cancelled

    def returning(self) -> None:
        """Wakes the server, which is listening to the line and not to the pool."""
        with self._lock:
            self._line.send(("returning",))


def begin(line: Connection, server_id: int) -> None:
    line.send(("id", os.getpid()))
    store.RESULTS = cast(store.ResultCache, _Server(line))
    # Ctrl+C reaches the whole group, and the server ends its children itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(server_id,), daemon=True).start()
    with suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", _NICENESS))
    # If the machine runs out of memory, Linux takes a child and spares the server.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def run(work: Work) -> Any:
    server = cast(_Server, store.RESULTS)
    try:
        return work(Control(server.progress))
    except (InputError, Cancelled) as error:
        return Refusal(error)
    finally:
        server.returning()


def _end_with(server_id: int) -> None:
    """A server that is killed cannot end its children."""
    with suppress(psutil.Error):
        server = psutil.Process(server_id)
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)
