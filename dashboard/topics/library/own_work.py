"""This browser's saved studies and recent drafts."""

from collections.abc import Callable

import streamlit as st

from dashboard.visit import database, state
from dashboard.visit.database import DRAFT_DAYS, DRAFTS_PER_VISITOR, Listed
from dashboard.widgets import layout
from engine.errors import InputError, shorten

_FAULT = "own work fault"
_PER_PAGE = 6


def own_work_panel() -> None:
    if fault := st.session_state.pop(_FAULT, None):
        layout.problems(fault)
    try:
        listed = state.own_work()
    except InputError as error:
        layout.problems(error)
        return
    lines, pages = st.container(), -(-len(listed) // _PER_PAGE)
    page = st.pagination(pages, key=f"own work of {pages} pages") if pages > 1 else 1
    with lines:
        for work in listed[(page - 1) * _PER_PAGE :][:_PER_PAGE]:
            _line(work)
    layout.note(
        ("" if listed else "Nothing yet. ")
        + "Whatever you upload or change is kept here as a draft, for this browser: the latest "
        f"{DRAFTS_PER_VISITOR}, for {DRAFT_DAYS} days. A saved study stays until you delete it."
    )


def _line(work: Listed) -> None:
    is_open = state.is_open(work)
    with st.container(
        horizontal=True, wrap=False, vertical_alignment="center", key=f"work {work.token}"
    ):
        st.text(shorten(work.title), width="stretch")
        st.text(f"{'Draft' if work.is_draft else 'Saved study'}, {work.when}", width=240)
        st.button(
            "In view" if is_open else "Open", key=f"open {work.token}", disabled=is_open, width=90,
            on_click=_attempt, args=(state.open_listed, work),
        )  # fmt: skip
        with st.popover("Delete", type="tertiary", disabled=is_open and work.is_draft):
            label = "Delete it for good" if work.is_draft else "Delete it, and break its link"
            st.button(label, key=f"delete {work.token}", on_click=_attempt, args=(_delete, work))


def _attempt(action: Callable[[Listed], None], work: Listed) -> None:
    try:
        action(work)
    except InputError as error:
        st.session_state[_FAULT] = error


def _delete(work: Listed) -> None:
    visit, db = state.visit(), database.current()
    (db.delete_draft if work.is_draft else db.delete_study)(visit.owner, work.token)
    if visit.saved_token == work.token:
        visit.origin = None
        visit.keep_draft(even_unchanged=True)
