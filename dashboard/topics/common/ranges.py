"""Draws a page's figures at once, and again with their likely ranges when those are known."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.work import jobs
from engine.control import Control
from engine.decisions import Scenario

T = TypeVar("T")


class Later(Generic[T]):
    """The arguments are those of `jobs.result`. Unless it is `wanted`, nothing is ever found.

    Call `wait` last on the page, so that nothing is held up.
    """

    def __init__(
        self,
        name: str,
        key: Hashable,
        work: Callable[[Control], T],
        *,
        wanted: bool,
        about: Sequence[Scenario] = (),
    ) -> None:
        self._job, self._wanted, self._about = (name, key, work), wanted, about
        # Asked in any case: it gives up the ranges of an earlier key, which would hold a core.
        found = jobs.finished(name, key)
        self.found: T | None = found if wanted else None
        self._places: list[tuple[DeltaGenerator, DeltaGenerator, Callable[[T | None], None]]] = []

    def show(self, draw: Callable[[T | None], None]) -> None:
        """`draw` may be called first with None, and then with what is found."""
        if self.found or not self._wanted:
            draw(self.found)
            return
        # Drawn over in one place, whatever the second drawing lacks would stay on the page.
        self._places.append((first := st.empty(), st.empty(), draw))
        with first.container():
            draw(None)

    def wait(self) -> T | None:
        """For a moment only. If that is not enough, the page is run again when the work is done."""
        if self._wanted and not self.found:
            self._wanted, self.found = (
                False,
                jobs.result(*self._job, "", refines=True, about=self._about),
            )
            for first, second, draw in self._places if self.found else ():
                first.empty()
                with second.container():
                    draw(self.found)
        return self.found
