"""The pieces of a list of studies or versions."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import streamlit as st

from dashboard.topics.library import actions
from dashboard.topics.library.headlines import Headlines
from dashboard.visit import state
from dashboard.visit.storage.entries import Entry, Version
from dashboard.widgets.markup import plain

T = TypeVar("T")

_PER_PAGE = 6


def paged(name: str, items: Sequence[T], draw: Callable[[T], None]) -> None:
    lines, pages = st.container(), -(-len(items) // _PER_PAGE)
    page = st.pagination(pages, key=f"{name}, of {pages} pages") if pages > 1 else 1
    with lines:
        for item in items[(page - 1) * _PER_PAGE :][:_PER_PAGE]:
            draw(item)


@contextmanager
def card(
    entry: Entry, version: Version, title: str, about: str, note: str, headlines: Headlines
) -> Iterator[None]:
    """Whatever is drawn within it stands beside its Open button."""
    with st.container(border=True, key=f"card-{entry.id}-{version.number}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{plain(title)}**", width="stretch")
            with st.container(horizontal=True, wrap=False, width="content", gap="xsmall"):
                yield
                is_open = state.visit().saved_token == version.token
                key = f"open {entry.id} {version.number}"
                actions.open_button(key, is_open, state.open_version, entry, version)
        with st.container(horizontal=True):
            with st.container(key=f"about-{entry.id}-{version.number}"):
                # A word joiner keeps the date from breaking at its hyphens.
                st.caption(plain(about).replace("-", "-\u2060"))
                if note:
                    st.text(note)
            headlines.show(version, f"headline-{entry.id}-{version.number}")
