"""How a page asks for a computation, and shows its progress, its cancellation or its refusal."""

import time
from collections.abc import Callable, Hashable, Sequence
from concurrent import futures
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from dashboard.running import store
from dashboard.running.board import BOARD, Busy
from dashboard.running.demand import memory_for
from dashboard.running.job import Failed, Job, Request, Watcher
from dashboard.running.turns import TURNS
from dashboard.visit import connection, state
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.control import Cancelled, Control
from engine.decisions import Scenario
from engine.errors import InputError

T = TypeVar("T")

# Quick work is waited for, which spares it a progress bar and a second rerun. On a busy
# server the wait is longer, since polls and reruns would make it busier.
_INLINE_SECONDS = 0.8
_POLL_SECONDS = 0.3
# Each poll costs the browser a redraw, so a long job is looked at less often.
_LONG_SECONDS, _LONG_POLL_SECONDS = 4, 1.5
# Work that refines waits so long for its turn before the page says that it is waiting.
_TURN_SECONDS = 20


@dataclass(eq=False)
class _Asked:
    """One tab's interest in a job."""

    job: Job
    since: float = field(default_factory=time.monotonic)
    cancelled: bool = False

    @property
    def is_long(self) -> bool:
        return time.monotonic() > self.since + _LONG_SECONDS

    @property
    def has_waited(self) -> bool:
        return time.monotonic() > self.since + _TURN_SECONDS

    @property
    def was_abandoned(self) -> bool:
        future = self.job.future
        return not self.cancelled and future.done() and isinstance(future.exception(), Cancelled)


def result(
    name: str,
    key: Hashable,
    work: Callable[[Control], T],
    label: str,
    *,
    simulates: bool = True,
    apart: bool = False,
    refines: bool = False,
    about: Sequence[Scenario] = (),
) -> T | None:
    """`work`'s result, or None after drawing its progress, its cancellation or its refusal.

    `key` must cover all that the result depends on, since visitors share jobs and results. A new
    key for the same `name` gives up the tab's earlier job. `work` may be sent to a child process
    and may be started twice: it may not call Streamlit or change anything, and what it refers to
    and returns must pickle. Work that never `simulates` is expected to need less memory. Work that
    could abort its process must run `apart`. Work with no `label` shows no progress. Work
    on anything but the tab's own object names the scenarios that it is `about`.
    """
    key = name, key
    if (asked := _asked_before(name, key)) is None:
        if (cached := store.RESULTS.get(key)) is not None:
            return cached
        space = state.workspace()
        scenarios, own = about or space.scenarios, None if about else space.sheet.obj
        objects = [obj for obj in dict.fromkeys((own, *(s.obj for s in scenarios))) if obj]
        rows = sum(obj.rows for obj in objects)
        ageing = [s.settings.ageing_while_down for s in scenarios]
        ageing.append(bool(space.inputs.get("ageing_while_down")))
        memory = memory_for(objects, simulates=simulates, ageing_while_down=any(ageing))
        asked = _ask(name, Request(key, work, memory, rows, apart, refines=refines))
    if asked is None or not _has_ended(name, asked, label):
        return None
    if not isinstance(error := asked.job.future.exception(), InputError):
        return asked.job.future.result()
    layout.problems(error)
    if isinstance(error, Failed):
        st.button("Try again", key=f"again {name}", on_click=forget, args=(name,))
    return None


def finished(name: str, key: Hashable) -> Any:
    """What `result` would give at once, or None. It starts nothing."""
    asked = _asked_before(name, (name, key))
    if asked and asked.job.future.done() and not asked.job.future.exception():
        return asked.job.future.result()
    return store.RESULTS.get((name, key))


def read(
    name: str,
    key: Hashable,
    work: Callable[[Control], T],
    label: str,
    on_cancel: Callable[[], None] | None = None,
) -> T | InputError | None:
    """Reads what came from outside, in a child with limits on its memory, time and result.

    Gives `work`'s result, or the refusal for the caller to show; or None after drawing the progress
    and Cancel. Call it on every run of the page. The tab keeps the outcome until `key` changes or
    you `forget(name)`. The rules for `key` and `work` are those of `result`.
    """
    key = name, key
    asked = _asked_before(name, key) or _ask(name, Request(key, work, reads=True))
    if asked is None or not _has_ended(name, asked, label, on_cancel):
        return None
    error = asked.job.future.exception()
    return error if isinstance(error, InputError) else asked.job.future.result()


def forget(name: str) -> None:
    """Gives up this tab's job. It goes on only if another tab wants it."""
    if asked := _mine().pop(name, None):
        BOARD.leave(asked.job, _watcher())


def forget_cancellation(name: str) -> None:
    """Lets a job that this tab cancelled start again."""
    if name in _mine() and _mine()[name].cancelled:
        forget(name)


def begin_run() -> None:
    """The tab goes on watching only those jobs that this run of the page asks for."""
    _watcher().showing.clear()


def _mine() -> dict[str, _Asked]:
    return st.session_state.setdefault("jobs", {})


def _watcher() -> Watcher:
    if "watcher" not in st.session_state:
        st.session_state["watcher"] = Watcher(state.visit().owner, connection.probe())
    return st.session_state["watcher"]


def _asked_before(name: str, key: Hashable) -> _Asked | None:
    # The page's next run may have begun, and changes the tab's jobs too.
    asked = _mine().get(name)
    if asked and (asked.job.request.key != key or asked.was_abandoned):
        forget(name)
        return None
    return asked


def _ask(name: str, request: Request) -> _Asked | None:
    mine = _mine()
    try:
        job = BOARD.ask(request, _watcher())
    except Busy:
        st.warning("The server has too much work waiting.")
        st.button("Try again", key=f"again {name}")
        return None
    asked = mine[name] = _Asked(job)
    with TURNS.given_up():
        # In a crowd, polling would cost more than the work. The tab's next edit ends the wait.
        while request.refines and job.control is None and not asked.has_waited:
            if futures.wait([job.future], _POLL_SECONDS).done:
                break
        futures.wait([job.future], max(_INLINE_SECONDS, min(5 * BOARD.pace, _LONG_SECONDS)))
    return asked


def _has_ended(
    name: str, asked: _Asked, label: str, on_cancel: Callable[[], None] | None = None
) -> bool:
    """If not, its progress or its cancellation is drawn."""
    if asked.cancelled:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(plain(f"{label} was cancelled."))
            st.button("Run again", key=f"again {name}", on_click=forget, args=(name,))
        return False
    if asked.job.future.done() and not asked.was_abandoned:
        return True
    BOARD.watch(asked.job, _watcher())
    is_long = asked.is_long
    pause = _LONG_POLL_SECONDS if is_long else _POLL_SECONDS
    st.fragment(_progress, run_every=pause)(name, asked, label, is_long, on_cancel)
    return False


def _progress(
    name: str, asked: _Asked, label: str, was_long: bool, on_cancel: Callable[[], None] | None
) -> None:
    job = asked.job
    if job.future.done() or asked.cancelled or asked.is_long != was_long:
        st.rerun()
    if not label:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.fraction, plain(f"{label}… {job.activity}"))
        st.button("Cancel", key=f"cancel {name}", on_click=_cancel, args=(asked, on_cancel))


def _cancel(asked: _Asked, then: Callable[[], None] | None) -> None:
    asked.cancelled = True
    BOARD.leave(asked.job, _watcher())
    if then:
        then()
