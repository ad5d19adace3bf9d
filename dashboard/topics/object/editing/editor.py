"""Puts the grid on the page.

Streamlit's own data editor cannot mark a cell, has no selected row, and drops in silence whatever
part of a paste does not fit its columns. So the grid is a component of ours.
"""

import secrets
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.topics.object.editing import dialogs
from dashboard.topics.object.editing.commands import Editor
from dashboard.topics.object.editing.content import content
from dashboard.topics.object.editing.view import view_of
from dashboard.visit import state

_KEY, _VIEW, _VISIT = "tree editor", "editor view", "editor visit"
_SCRIPTS = ("outbox.js", "drawing.js", "toolbar.js", "clipboard.js", "grid.js")


def editor() -> None:
    here = _take_commands()
    work, view = here.work, here.view
    with view.lock:
        here.follow()
        data = content(work, view, is_plant=here.is_plant)
    # A new one tells the grid that the server has forgotten it.
    data["visit"] = st.session_state.setdefault(_VISIT, secrets.token_hex())
    grid = st.components.v2.component("tree_editor", **_sources())
    grid(key=_KEY, data=data, on_outbox_change=_on_change)
    dialogs.show(here)


def _on_change() -> None:
    """Ahead of the page, so that the sidebar too sees the edit."""
    _take_commands()


def _take_commands() -> Editor:
    work = state.workspace()
    lineage, view = st.session_state.get(_VIEW, (None, None))
    if lineage != work.lineage:
        view = view_of(work.sheet.outline)
        st.session_state[_VIEW] = work.lineage, view
    here = Editor(work, view)
    if outbox := (st.session_state.get(_KEY) or {}).get("outbox"):
        with view.lock:
            here.carry_out(outbox["grid"], outbox["commands"])
    return here


@cache
def _sources() -> dict[str, Any]:
    def read(*names: str) -> str:
        return "\n".join((Path(__file__).with_name("grid") / n).read_text("utf-8") for n in names)

    return {"html": read("grid.html"), "css": read("grid.css"), "js": read(*_SCRIPTS)}
