"""Carries out what the grid asks for. Nothing here calls Streamlit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd

from dashboard.topics.object.editing.marks import marks_of
from dashboard.topics.object.editing.view import Dialog, View
from dashboard.visit.workspace import Workspace
from dashboard.widgets.plain_words import in_plain_words
from engine import editing
from engine.decisions import with_spare
from engine.editing import Outline
from engine.errors import InputError, describe, listing, quoted, shorten
from engine.formatting import counted
from engine.model import TOP, Equipment

FORM, MOVE, PASTED = "form", "move", "pasted"
Command = Mapping[str, Any]


@dataclass
class Editor:
    work: Workspace
    view: View

    @property
    def outline(self) -> Outline:
        return self.work.sheet.outline

    @property
    def is_plant(self) -> bool:
        return self.work.inputs.get("model") == "plant"

    def follow(self) -> None:
        """Notices a change that was made elsewhere."""
        if self.view.sheet is not self.work.sheet:
            self.view.sheet, self.view.layout = self.work.sheet, self.view.layout + 1

    def carry_out(self, grid: str, commands: Sequence[Command]) -> None:
        """A grid sends its commands again until it hears that they are done."""
        view = self.view
        for command in commands:
            if command["view"] != view.token or command["number"] <= view.done.get(grid, 0):
                continue
            self.follow()
            view.done[grid], view.notices = command["number"], []
            try:
                if command["layout"] != view.layout:
                    typed = [quoted(text) for *_, text in command.get("cells", ()) if text]
                    what = listing(typed) or "that"
                    raise InputError(f"The rows changed meanwhile, so {what} was not entered.")
                _COMMANDS[command["do"]](self, command)
            except InputError as error:
                view.notices = [in_plain_words(line) for line in describe(error.problems, 3)[:2]]

    def enter(self, cells: Sequence[Sequence[Any]]) -> None:
        """Each is a place, a column and a text. No row moves, so what is typed next still fits."""
        entries: dict[int, dict[str, str]] = {}
        notes = []
        for place, name, text in cells:
            read, guesses = editing.as_typed({name: [text.strip()]}, [place + 1])
            entries.setdefault(place, {})[name] = read[name][0]
            notes += guesses
        table, more = editing.with_cells_entered(self.work.table, entries)
        # A title that was the top row's name goes on being it.
        if (name := entries.get(0, {}).get("name")) and self.outline.names[0] == self.work.title:
            self.work.title = name
        self.work.edit(table)
        self.view.sheet, self.view.notices = self.work.sheet, notes + more
        self.view.called_for |= {"structure"} if more else set()

    def change(self, table: pd.DataFrame, place: int, column: str = "", notice: str = "") -> None:
        self.work.edit(table)
        self.view.go_to(self.outline, place, column)
        self.view.notices += [notice] if notice else []

    def holder_for(self, place: int) -> int:
        """The assembly that the row is, or is in."""
        return (
            place
            if place == TOP or place in self.outline.children
            else int(self.outline.parent[place])
        )

    def paste_cells(
        self, place: int, column: str, text: str, over: Sequence[Sequence[Any]] = ()
    ) -> None:
        """From this cell on, with new rows and columns for what does not fit. A single cell fills
        all those `over` which it is pasted."""
        rows, outline, table = editing.split_clipboard(text), self.outline, self.work.table
        if len(rows) == len(rows[0]) == 1 and len(over) > 1:
            self.enter([(*cell, rows[0][0]) for cell in over])
            return
        shown = self.view.places(outline)
        places = shown[shown.index(place) :][: len(rows)] if place in shown else []
        self.view.called_for.add(column)
        columns = self.view.columns(table, is_plant=self.is_plant)
        columns = columns[columns.index(column) :][: len(rows[0])]
        spare = (name for n in count(1) if (name := f"Pasted {n}") not in table)
        extra = [next(spare) for _ in rows[0][len(columns) :]]
        notes = []
        if added := len(rows) - len(places):
            parent = self.holder_for(places[-1]) if places else TOP
            table, first = editing.with_new_rows(outline, parent, added)
            places = [p + added * (p >= first) for p in places] + list(range(first, first + added))
            notes.append(f"Added {counted(added, 'row')}.")
        by_column = dict(zip([*columns, *extra], map(list, zip(*rows, strict=True)), strict=True))
        by_column, guesses = editing.as_typed(by_column, [p + 1 for p in places])
        entries = {
            p: {name: cells[n] for name, cells in by_column.items() if cells[n] or name != "id"}
            for n, p in enumerate(places)
        }
        table, more = editing.with_cells_entered(table, entries)
        if extra := [name for name in extra if name in table]:
            self.view.called_for |= set(extra)
            notes.append(
                f"What went past the last column is kept under {listing([*map(quoted, extra)])}, "
                "and not used. Copy the header row too, and each column finds its place."
            )
        self.change(table, places[0], column, " ".join([*notes, *guesses, *more]))


def _add(editor: Editor, command: Command) -> None:
    place = command["place"]
    parent = place if command["under"] or place == TOP else int(editor.outline.parent[place])
    editor.change(*editing.with_new_rows(editor.outline, parent), "name")


def _duplicate(editor: Editor, command: Command) -> None:
    outline, place = editor.outline, command["place"]
    notice = f"Copied {_with_contents(outline, [place])}."
    editor.change(*editing.copied(outline, place), "name", notice)


def _delete(editor: Editor, command: Command) -> None:
    outline, places = editor.outline, command["places"]
    table = editing.without(outline, places)
    notice = f"Deleted {_with_contents(outline, places)}. Undo brings it back."
    editor.change(table, min(*places, len(table) - 1), "", notice)


def _spare(editor: Editor, command: Command) -> None:
    checked, row_id = editor.work.sheet.checked, editor.outline.ids[command["place"]]
    if not isinstance(checked, Equipment):
        raise InputError("Mend the marked cells first: a spare copies the row as it stands.")
    editor.change(with_spare(checked, row_id, command["kind"]).table, command["place"])


def _paste(editor: Editor, command: Command) -> None:
    place, column, text = command["place"], command["column"], command["text"]
    if editing.has_header(editing.split_clipboard(text)):
        editor.view.dialog = Dialog(PASTED, place, column, text)
    else:
        editor.paste_cells(place, column, text, command["over"])


def _next_mark(editor: Editor, command: Command) -> None:
    outline, marks = editor.outline, marks_of(editor.work.sheet, is_plant=editor.is_plant)
    start = outline.order.index(command["place"]) + 1 if command["place"] != TOP else 0
    for place in outline.order[start:] + outline.order[:start]:
        if place in marks:
            editor.view.go_to(outline, place, next(iter(marks[place])))
            return


def _show(editor: Editor, command: Command) -> None:
    view = editor.view
    if "fold" in command:
        view.toggled ^= {editor.outline.ids[command["fold"]]}
    if "group" in command:
        view.groups ^= {command["group"]}
        view.called_for.clear()
    if "sought" in command:
        view.sought, view.page = command["sought"].strip(), 1
    view.page = max(command.get("page", view.page), 1)


def _open(editor: Editor, command: Command) -> None:
    editor.view.dialog = Dialog(command["do"], command["place"])


def _with_contents(outline: Outline, places: Sequence[int]) -> str:
    total = len({inner for place in places for inner in outline.subtree(place)})
    others = f" and {counted(total - 1, 'more row')}" * (total > 1)
    return shorten(outline.label(places[0])) + others


_COMMANDS: dict[str, Callable[[Editor, Command], None]] = {
    "enter": lambda editor, command: editor.enter(command["cells"]),
    "undo": lambda editor, _: editor.work.undo(),
    "redo": lambda editor, _: editor.work.redo(),
    "add": _add, "duplicate": _duplicate, "delete": _delete, "spare": _spare, "paste": _paste,
    "next": _next_mark, "show": _show, FORM: _open, MOVE: _open,
}  # fmt: skip
