"""Makes a table's file while the browser waits for it, in a child process if it is large."""

import secrets
from collections.abc import Callable

from dashboard.running.board import BOARD
from dashboard.running.job import Request, Watcher

_MOST_CELLS_IN_SERVER = 50_000
_BYTES_PER_CELL = 300
# Streamlit gives a download up after 180 s.
_PATIENCE_SECONDS = 170


def file_of(content: Callable[[], bytes], cells: int, watcher: Watcher) -> bytes:
    if cells <= _MOST_CELLS_IN_SERVER:
        return content()
    key = "download", secrets.token_hex()
    job = BOARD.ask(Request(key, lambda _: content(), cells * _BYTES_PER_CELL, apart=True), watcher)
    try:
        return job.future.result(_PATIENCE_SECONDS)
    finally:
        BOARD.leave(job, watcher)
