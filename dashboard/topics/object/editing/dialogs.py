"""The editor's dialogs: one row's form, its supplies, moving a row, and a pasted table."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import streamlit as st

from dashboard.topics.object.editing.commands import FORM, MOVE, NEEDS, Editor
from dashboard.topics.object.editing.paste_dialog import JOB, paste_dialog
from dashboard.topics.object.editing.row_form import row_form
from dashboard.topics.object.editing.supply_form import supply_form
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs
from engine import editing
from engine.errors import InputError, shorten
from engine.model import TOP

_MOST_OPTIONS = 1500


def show(editor: Editor) -> None:
    """It is drawn anew with every run of the page, which would close an ordinary dialog."""
    if editor.view.dialog is None:
        return
    kind, place = (dialog := editor.view.dialog).kind, dialog.place
    if kind in (FORM, MOVE, NEEDS) and place >= len(editor.work.table):
        _close(editor)
        return
    width: Literal["small", "medium", "large"] = "medium"
    title, body = "Paste", partial(paste_dialog, editor, dialog, partial(_finish, editor))
    if kind == FORM:
        title, width, body = "Edit a row", "large", partial(_form, editor, place)
    elif kind == MOVE:
        title, width, body = "Move a row", "small", partial(_move, editor, place)
    elif kind == NEEDS:
        title, body = "Supplies", partial(supply_form, editor, place, partial(_finish, editor))
    sheet = editor.work.sheet

    def draw() -> None:
        # A dialog reruns by itself, and the page behind it must not keep the table as it was.
        if editor.work.sheet is not sheet or editor.view.dialog is not dialog:
            st.rerun()
        body()

    st.dialog(title, width=width, on_dismiss=lambda: _close(editor))(_body)(draw)


def _body(draw: Callable[[], None]) -> None:
    draw()


def _close(editor: Editor) -> None:
    editor.view.dialog = None
    jobs.forget(JOB)


def _finish(editor: Editor, action: Callable[[], None]) -> None:
    try:
        action()
    except InputError as error:
        layout.problems(error)
    else:
        _close(editor)
        st.rerun()


def _form(editor: Editor, place: int) -> None:
    row_form(editor, place)
    st.button("Done", type="primary", on_click=_close, args=(editor,))


def _move(editor: Editor, place: int) -> None:
    outline = editor.outline
    within = set(outline.subtree(place))
    sought = st.text_input("Find the new parent") if len(outline.order) > _MOST_OPTIONS else ""
    others = [p for p in outline.matching(sought) if p not in within]
    # Assemblies first: a part stops being one when it gets a row to hold.
    targets = sorted(others, key=lambda p: p not in outline.children)[:_MOST_OPTIONS]
    parent = st.selectbox(
        plain(f"Move {shorten(outline.label(place))}, with all that it holds, into"),
        [*targets, TOP], index=None,
        format_func=lambda p: "The top level" if p == TOP else outline.label(p),
    )  # fmt: skip
    if st.button("Move", type="primary", disabled=parent is None) and parent is not None:
        _finish(editor, lambda: editor.change(*editing.moved(outline, place, parent)))
