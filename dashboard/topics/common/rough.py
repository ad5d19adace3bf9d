"""Shows rough figures at once, in the place where the final ones will stand."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.topics.common.figures import Rough
from dashboard.work import jobs, results
from engine.control import Control
from engine.model import Equipment
from engine.settings import Settings

T = TypeVar("T")
Guess = TypeVar("Guess")


def rough(obj: Equipment, settings: Settings) -> Rough | None:
    found = results.rough(obj, settings)
    return Rough(**vars(found), ranges=None, settings=settings) if found else None


def refined(
    name: str,
    key: Hashable,
    work: Callable[[Control], T],
    guess: Callable[[], Guess | None],
    draw: Callable[[Guess], None],
    waiting: Callable[[], None],
) -> tuple[T | None, DeltaGenerator]:
    """`jobs.result`, and the place for it. Until it is there, `draw` shows the `guess`; or if there
    is none, `waiting` draws. A guess stays with the tab, so no file or colleague can get it."""
    top, found = st.container(), None
    if jobs.finished(name, key) is None:
        kept = st.session_state.setdefault("rough", {})
        if kept.get(name, (None,))[0] != key or kept[name][1] is None:
            kept[name] = key, guess()
        found = kept[name][1]
    if found is None:
        # The last headline keeps its place meanwhile, so that nothing beneath it jumps.
        result = jobs.result(name, key, work, "Simulating")
        first, second = top.empty(), top.empty()
        if result is None:
            with first.container():
                waiting()
        return result, second.container()
    first, second = top.empty(), top.empty()
    with first.container():
        draw(found)
    result = jobs.result(name, key, work, "Refining the rough figures", refines=True)
    if result is not None:
        first.empty()
    return result, second.container()
