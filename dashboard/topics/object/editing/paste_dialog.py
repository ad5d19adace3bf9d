"""A paste that is large, or is a table with headers. A child process reads it."""

from collections.abc import Callable
from functools import partial, reduce

import pandas as pd
import streamlit as st

from dashboard.topics.common.reading_messages import show_guesses, show_problems
from dashboard.topics.object.editing.commands import Editor
from dashboard.topics.object.editing.view import Dialog
from dashboard.topics.object.importing.questions import show_question
from dashboard.topics.object.importing.upload import begin_import
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs
from engine import editing
from engine.control import Control
from engine.editing import Outline, Pasted, Target
from engine.errors import InputError, shorten
from engine.formatting import counted
from engine.model import TOP, cells_of
from engine.tables import Answer, Book, Choices, Reading, column_named, read

JOB = "paste"
# Does the action and closes the dialog, or shows why it cannot.
Finish = Callable[[Callable[[], None]], None]


def paste_dialog(editor: Editor, dialog: Dialog, finish: Finish) -> None:
    target = editor.target(dialog.place, dialog.column)
    key = editor.view.token, editor.work.sheet.digest, dialog, *map(tuple, target[:2])
    choices = reduce(Choices.answered, dialog.answers, Choices())
    work = partial(_read, dialog.text, dialog.as_cells, choices, editor.work.table, target)

    def answer(given: Answer) -> None:
        editor.view.dialog = dialog._replace(answers=(*dialog.answers, given))

    outcome = jobs.read(JOB, key, work, "Reading", lambda: setattr(editor.view, "dialog", None))
    if isinstance(outcome, InputError):
        show_problems(outcome)
    elif isinstance(outcome, Pasted):
        finish(lambda: editor.take(outcome, dialog.column))
    elif outcome is not None:
        (reading,) = outcome
        if isinstance(reading, Reading) and reading.questions:
            show_question(reading.questions, f"paste {len(dialog.answers)}", answer)
        elif isinstance(reading, InputError) or reading.problems:
            show_problems(InputError(reading.problems))
        else:
            _offer_table(editor, reading, editor.holder_for(dialog.place), finish)
        if st.button("Open as new equipment", help="There you can say how each column is read."):
            finish(lambda: begin_import("Pasted table", dialog.text.encode()))
        st.button(
            "These are no headers: paste the cells as they are", type="tertiary",
            on_click=setattr, args=(editor.view, "dialog", dialog._replace(as_cells=True)),
        )  # fmt: skip


def _read(
    text: str, as_cells: bool, choices: Choices, table: pd.DataFrame, target: Target, _: Control
) -> Pasted | list[Reading | InputError]:
    """The reading of a table is in a list, since there are ways on from its refusal."""
    rows = editing.split_clipboard(text)
    if as_cells or not editing.has_header(rows):
        return editing.pasted(Outline(table), rows, target)
    try:
        return [read(Book(text.encode(), column_named), choices, cells_of(table, "id"))]
    except InputError as error:
        return [error.with_traceback(None)]


def _offer_table(editor: Editor, reading: Reading, parent: int, finish: Finish) -> None:
    outline, table = editor.outline, reading.table
    size = f"{counted(len(table), 'row')} and {counted(len(reading.meanings), 'column')}"
    layout.heading(f"It has headers, and is read like a file: {size}.")
    show_guesses(reading.notes)
    known = len(set(cells_of(table, "id")).intersection(outline.ids) - {""})

    def take(merge: Callable[[Outline, pd.DataFrame, int], pd.DataFrame], words: str) -> None:
        finish(lambda: editor.change(merge(outline, table, parent), max(parent, 0), "", words))

    rest = f", and add the other {len(table) - known:,}" * (known < len(table))
    update = f"Update the {counted(known, 'row')} with these ids{rest}"
    if known and st.button(update, type="primary"):
        take(editing.with_table_merged, f"Updated {counted(known, 'row')}.")
    where = "at the top" if parent == TOP else f"under {shorten(outline.label(parent), 40)}"
    if st.button(plain(f"Add as new rows {where}"), type="secondary" if known else "primary"):
        take(editing.with_table_added, f"Added {counted(len(table), 'row')}.")
