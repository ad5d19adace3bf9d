"""Computations in the background: they survive clicks, show progress and can be cancelled."""

import logging
import time
from collections.abc import Callable, Hashable
from concurrent import futures
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from dashboard.visit import state
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from dashboard.work.cache import RESULTS
from engine.control import Cancelled, Control
from engine.errors import InputError

T = TypeVar("T")

_THREADS = 24
_MOST_JOBS = 100
# Quick work is waited for, which spares it a progress bar and a second rerun.
_INLINE_SECONDS = 0.8
_POLL_SECONDS = 0.3
# Each poll costs the browser a redraw, so a long job is looked at less often.
_LONG_SECONDS, _LONG_POLL_SECONDS = 4, 1.5


@dataclass(eq=False)
class _Job:
    key: Hashable
    fraction: float = 0.0
    activity: str = "Waiting for a free worker"
    future: Future[Any] = field(default_factory=Future)
    started: float = field(default_factory=time.monotonic)

    def __post_init__(self) -> None:
        self.control = Control(self._note)

    @property
    def is_long(self) -> bool:
        return time.monotonic() > self.started + _LONG_SECONDS

    def cancel(self) -> None:
        self.control.cancel()
        self.future.cancel()

    def _note(self, fraction: float, activity: str) -> None:
        self.fraction, self.activity = fraction, activity


_POOL = ThreadPoolExecutor(_THREADS, "job")
_UNFINISHED: set[_Job] = set()


def result(name: str, key: Hashable, work: Callable[[Control], T], label: str) -> T | None:
    """`work`'s result, or None after drawing its progress, its cancellation or its refusal.

    `key` must cover all that the result depends on, since visitors share results. A new key for
    the same `name` cancels the visitor's earlier job. `work` may not call Streamlit.
    """
    mine: dict[str, _Job] = st.session_state.setdefault("jobs", {})
    key = (name, key)
    if name in mine and mine[name].key != key:
        mine.pop(name).cancel()
    if name not in mine:
        if (cached := RESULTS.get(key)) is not None:
            return cached
        if len(_UNFINISHED) >= _MOST_JOBS:
            st.warning("The server is busy with other people's work.")
            st.button("Try again", key=f"again {name}")
            return None
        mine[name] = _start(key, work, len(state.workspace().table))
        futures.wait([mine[name].future], _INLINE_SECONDS)
    job = mine[name]
    if job.control.cancelled:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"{label} was cancelled.")
            st.button("Run again", key=f"again {name}", on_click=_forget, args=(name,))
    elif not job.future.done():
        is_long = job.is_long
        pause = _LONG_POLL_SECONDS if is_long else _POLL_SECONDS
        st.fragment(_progress, run_every=pause)(name, job, label, is_long)
    else:
        try:
            return job.future.result()
        except InputError as error:
            layout.problems(error)
    return None


def cancel_all() -> None:
    for job in list(_UNFINISHED):
        job.cancel()


def _forget(name: str) -> None:
    st.session_state["jobs"].pop(name, None)


def _start(key: Hashable, work: Callable[[Control], Any], rows: int) -> _Job:
    job = _Job(key)

    def run() -> Any:
        job.activity = ""
        try:
            value = work(job.control)
        except (InputError, Cancelled):
            raise
        except Exception as error:
            logging.getLogger(__name__).exception("A computation failed")
            raise InputError(
                "This computation failed through a fault in Reliatree; your work is intact. "
                "The server's log has the details to report."
            ) from error
        RESULTS.put(key, value, rows)
        return value

    _UNFINISHED.add(job)
    job.future = _POOL.submit(run)
    job.future.add_done_callback(lambda _: _UNFINISHED.discard(job))
    return job


def _progress(name: str, job: _Job, label: str, was_long: bool) -> None:
    if job.future.done() or job.control.cancelled or job.is_long != was_long:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.fraction, plain(f"{label}… {job.activity}"))
        st.button("Cancel", key=f"cancel {name}", on_click=job.cancel)
