"""The editor's dialogs: one row's form, moving a row, and a pasted table."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import pandas as pd
import streamlit as st

from dashboard.topics.common.reading_messages import show_guesses, show_problems
from dashboard.topics.object.editing.commands import FORM, MOVE, Editor
from dashboard.topics.object.editing.row_form import row_form
from dashboard.topics.object.importing.upload import begin_import
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine import editing
from engine.errors import InputError, shorten
from engine.formatting import counted
from engine.model import TOP, cells_of
from engine.tables import Book, Choices, column_named, read

_MOST_OPTIONS = 1500


def show(editor: Editor) -> None:
    """It is drawn anew with every run of the page, which would close an ordinary dialog."""
    if editor.view.dialog is None:
        return
    kind, place, column, text = editor.view.dialog
    if place >= len(editor.work.table):
        _close(editor)
        return
    width: Literal["small", "medium", "large"] = "medium"
    title, body = "Paste a table", partial(_pasted, editor, place, column, text)
    if kind == FORM:
        title, width, body = "Edit a row", "large", partial(_form, editor, place)
    elif kind == MOVE:
        title, width, body = "Move a row", "small", partial(_move, editor, place)
    st.dialog(title, width=width, on_dismiss=lambda: _close(editor))(_body)(body)


def _body(draw: Callable[[], None]) -> None:
    draw()


def _close(editor: Editor) -> None:
    editor.view.dialog = None


def _finish(editor: Editor, action: Callable[[], None] = lambda: None) -> None:
    try:
        action()
    except InputError as error:
        layout.problems(error)
    else:
        _close(editor)
        st.rerun()


def _form(editor: Editor, place: int) -> None:
    row_form(editor, place)
    if st.button("Done", type="primary"):
        _finish(editor)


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


def _pasted(editor: Editor, place: int, column: str, text: str) -> None:
    outline, parent = editor.outline, editor.holder_for(place)
    try:
        reading = read(Book(text.encode(errors="replace"), column_named), Choices())
        problems = reading.problems
    except InputError as error:
        problems = error.problems
    if problems:
        show_problems(InputError(problems))
    else:
        table = reading.table
        size = f"{counted(len(table), 'row')} and {counted(len(reading.meanings), 'column')}"
        layout.heading(f"It has headers, and is read like a file: {size}.")
        show_guesses(reading.notes)
        if reading.questions:
            layout.note("To answer these questions, open it as a new object.")
        known = len(set(cells_of(table, "id")).intersection(outline.ids) - {""})

        def take(
            merge: Callable[[editing.Outline, pd.DataFrame, int], pd.DataFrame], words: str
        ) -> None:
            _finish(
                editor,
                lambda: editor.change(merge(outline, table, parent), max(parent, 0), "", words),
            )

        rest = f", and add the other {len(table) - known:,}" * (known < len(table))
        if known and st.button(
            f"Update the {counted(known, 'row')} with these ids{rest}", type="primary"
        ):
            take(editing.with_table_merged, f"Updated {counted(known, 'row')}.")
        where = "at the top" if parent == TOP else f"under {shorten(outline.label(parent), 40)}"
        if st.button(plain(f"Add as new rows {where}"), type="secondary" if known else "primary"):
            take(editing.with_table_added, f"Added {counted(len(table), 'row')}.")
    if st.button("Open as a new object", help="There you can say how each column is read."):
        _finish(editor, lambda: begin_import("Pasted table", text.encode(errors="replace")))
    if st.button("These are no headers: paste the cells as they are", type="tertiary"):
        _finish(editor, lambda: editor.paste_cells(place, column, text))
