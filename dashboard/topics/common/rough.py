"""Shows rough figures at once, in the place where the final ones will stand."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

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
    draw: Callable[[Guess | None], None],
) -> T | None:
    """`jobs.result`. Until it is there, `draw` shows the `guess`, or is told that there is none.

    A guess stays with the tab, so no file and no colleague can get it.
    """
    if (result := jobs.finished(name, key)) is not None:
        # In the place of the progress bar, which would linger until the page is done.
        st.empty()
        return result
    kept = st.session_state.setdefault("rough", {})
    if name not in kept or kept[name][0] != key or kept[name][1] is None:
        kept[name] = key, guess()
    if found := kept[name][1]:
        draw(found)
        return jobs.result(name, key, work, "Refining the rough figures", refines=True)
    if (result := jobs.result(name, key, work, "Simulating")) is None:
        draw(None)
    return result
