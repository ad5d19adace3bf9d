"""The visitor's unsaved work."""

import streamlit as st

from dashboard.topics.library import actions, cards
from dashboard.visit import database, state
from dashboard.visit.database import DRAFT_DAYS, DRAFTS_PER_VISITOR, Listed
from dashboard.widgets import layout
from engine.errors import shorten

_KEPT = (
    f"Whatever you upload or change is kept as a draft that only you see: the latest "
    f"{DRAFTS_PER_VISITOR}, for {DRAFT_DAYS} days."
)


def drafts_panel(drafts: list[Listed]) -> None:
    if drafts:
        layout.heading("Unsaved work", _KEPT)
        cards.paged("drafts", drafts, _line)


def _line(draft: Listed) -> None:
    is_open, token = state.is_open(draft), draft.token
    with st.container(
        horizontal=True, wrap=False, vertical_alignment="center", key=f"draft {token}"
    ):
        st.text(shorten(draft.title), width="stretch")
        st.text(f"Draft, {draft.when}")
        actions.open_button(f"open {token}", is_open, state.open_listed, draft)
        with st.popover("Delete", type="tertiary", disabled=is_open):
            delete, owner = database.current().delete_draft, state.visit().owner
            actions.button("Delete it for good", f"delete {token}", delete, owner, token)
