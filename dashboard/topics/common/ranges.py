"""Draws a page's figures at once, and again with their likely ranges when those are known."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

import streamlit as st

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
        self._drawings: list[Callable[[T | None], None]] = []

    def show(self, draw: Callable[[T | None], None]) -> None:
        """`draw` may be called first with None, and then with what is found."""
        if self.found or not self._wanted:
            draw(self.found)
            return
        # Drawn over in one place, whatever the second drawing lacks would stay on the page.
        first, second = st.empty(), st.empty()
        with first.container():
            draw(None)

        def again(found: T | None) -> None:
            first.empty()
            with second.container():
                draw(found)

        self._drawings.append(again)

    def show_in_place(self, draw: Callable[[T | None], None]) -> None:
        """As `show`, for a drawing that goes to its own `layout.place`."""
        draw(self.found)
        self._drawings.append(draw)

    def wait(self) -> T | None:
        """For a moment only. If that is not enough, the page is run again when the work is done."""
        if self._wanted and not self.found:
            self._wanted = False
            self.found = jobs.result(*self._job, "", refines=True, about=self._about)
            for draw in self._drawings if self.found else ():
                draw(self.found)
        return self.found
