"""Carries out what the grid asks for. Nothing here calls Streamlit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from dashboard.topics.common.words import on_the_calendar
from dashboard.topics.object.editing.marks import marks_of
from dashboard.topics.object.editing.rejoining import not_entered, rejoin, still_fits
from dashboard.topics.object.editing.view import Dialog, View
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.workspace import Workspace
from dashboard.widgets.plain_words import in_plain_words
from engine import editing
from engine.decisions import with_spare
from engine.editing import Outline
from engine.errors import InputError, describe, shorten
from engine.formatting import counted
from engine.model import LIFE_COLUMNS, TOP, Equipment, cells_of
from engine.settings import running_week

FORM, MOVE, NEEDS, PASTED = "form", "move", "needs", "pasted"
# A longer paste is read in a child process.
SMALL_PASTE = 10_000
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
            view.done[grid], view.notices, view.copied = command["number"], [], None
            typed = [text for *_, text in command.get("cells", ())] or [command.get("text", "")]
            if not self._fits(command):
                (view.alerts if any(typed) else view.notices).append(not_entered(typed))
                continue
            try:
                _COMMANDS[command["do"]](self, command)
            except InputError as error:
                lines = [in_plain_words(line) for line in describe(error.problems, 3)[:2]]
                if command["do"] == "enter":
                    view.alerts.append(not_entered(typed, lines[0].rstrip(".")))
                else:
                    view.notices = lines

    def _fits(self, command: Command) -> bool:
        if command["layout"] != self.view.layout:
            return bool(command["do"] == "rejoin")
        return not command.get("unsure") or still_fits(self.outline, command)

    def enter(self, cells: Sequence[Sequence[Any]]) -> None:
        """Each is a place, a column and a text. No row moves, so what is typed next still fits.

        The place after the last is the blank row, which then becomes a part.
        """
        entries: dict[int, dict[str, str]] = {}
        notes, outline = [], self.outline
        for place, name, text in cells:
            text = editing.whole_characters(text).strip()
            read, guesses = editing.as_typed({name: [text]}, [place + 1])
            entries.setdefault(place, {})[name] = read[name][0]
            notes += guesses
        if max(entries) > len(outline.table):
            raise InputError("The row above is missing")
        if len(outline.table) in entries:
            outline = Outline(editing.with_last_row(outline, self.view.last_parent(outline)))
            self.view.typed_rows += 1
        table, more = editing.with_cells_entered(outline.table, entries)
        # A title that was the top row's name goes on being it.
        if (name := entries.get(0, {}).get("name")) and outline.names[0] == self.work.title:
            self.work.title = name
        self.work.edit(table)
        if len(cells) == 1 and cells[0][1] in LIFE_COLUMNS:
            more += filter(None, [self.calendar_note(cells[0][0])])
        self.view.sheet, self.view.notices = self.work.sheet, [*dict.fromkeys(notes), *more]

    def calendar_note(self, place: int) -> str:
        """What the row's life comes to. Nothing where it runs on the calendar anyway."""
        week, table = running_week(settings_of(None, self.work.inputs)), self.work.table
        if week.is_always or cells_of(table, "test_every")[place]:
            return ""
        if obj := self.work.sheet.obj:
            (row,) = (obj.tree.position == place).nonzero()[0]
            mean = float(obj.tree.lives.mean[row])
            return on_the_calendar(mean, week) if obj.tree.can_fail[row] else ""
        life = editing.life_curve(table, place)
        return on_the_calendar(life.mean, week) if life else ""

    def change(self, table: pd.DataFrame, place: int, column: str = "", notice: str = "") -> None:
        self.work.edit(table)
        self.view.go_to(self.outline, place, column)
        self.view.notices += [notice] if notice else []

    def holder_for(self, place: int) -> int:
        """The assembly that the row is, or is in."""
        if place == len(self.work.table):
            return self.view.last_parent(self.outline)
        return (
            place
            if place == TOP or place in self.outline.children
            else int(self.outline.parent[place])
        )

    def target(self, place: int, column: str) -> editing.Target:
        """For a paste at this cell."""
        shown, columns = self.view.places(self.outline), self.view.columns
        places = shown[shown.index(place) :] if place in shown else []
        parent = self.holder_for(places[-1]) if places else self.view.last_parent(self.outline)
        from_here = columns[columns.index(column) :] if column in columns else [column]
        return editing.Target(places, from_here, parent)

    def take(self, pasted: editing.Pasted, column: str) -> None:
        self.view.call_for(pasted.extra)
        self.change(pasted.table, pasted.first, column, " ".join(pasted.notes))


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
    after = Outline(table)
    left = set(after.ids)
    if loads := sum(
        outline.ids[load] in left and not all(map(left.issuperset, clauses))
        for load, clauses in outline.needs.items()
    ):
        notice += f" It is taken out of the needs of {counted(loads, 'row')}."
    notice = " ".join([notice, *editing.unneeded_notes(outline, after)])
    editor.change(table, min(*places, len(table) - 1), "", notice)


def _spare(editor: Editor, command: Command) -> None:
    checked, row_id = editor.work.sheet.checked, editor.outline.ids[command["place"]]
    if not isinstance(checked, Equipment):
        raise InputError("Mend the marked cells first: a spare copies the row as it stands.")
    editor.change(with_spare(checked, row_id, command["kind"]).table, command["place"])


def _paste(editor: Editor, command: Command) -> None:
    """A single cell fills all those `over` which it is pasted."""
    place, column, text = command["place"], command["column"], editing.trimmed(command["text"])
    if len(text) > SMALL_PASTE or editing.has_header(rows := editing.split_clipboard(text)):
        editor.view.dialog = Dialog(PASTED, place, column, text)
    elif len(rows) == len(rows[0]) == 1 and len(command["over"]) > 1:
        editor.enter([(*cell, rows[0][0]) for cell in command["over"]])
    else:
        editor.take(editing.pasted(editor.outline, rows, editor.target(place, column)), column)


def _copy(editor: Editor, _: Command) -> None:
    editing.check_copy(editor.work.table)
    editor.view.copied = editor.work.sheet


def _next_mark(editor: Editor, command: Command) -> None:
    outline, marks = editor.outline, marks_of(editor.work.sheet, is_plant=editor.is_plant)
    start = outline.order.index(command["place"]) + 1 if command["place"] != TOP else 0
    for place in outline.order[start:] + outline.order[:start]:
        if place in marks:
            editor.view.call_for(marks[place])
            editor.view.go_to(outline, place, next(iter(marks[place])))
            return


def _below(editor: Editor, command: Command) -> None:
    """From the last row of a page to the first of the next; after a search, to the blank row."""
    view, outline = editor.view, editor.outline
    places = [*editor.target(command["place"], command["column"]).places, len(outline.table)]
    view.go_to(outline, places[:2][-1], command["column"])


def _show(editor: Editor, command: Command) -> None:
    view = editor.view
    if "fold" in command:
        view.toggled ^= {editor.outline.ids[command["fold"]]}
    if "group" in command:
        view.toggle_group(command["group"])
    if "dismiss" in command:
        view.alerts = []
    if "sought" in command:
        view.sought, view.page = editing.whole_characters(command["sought"]).strip(), 1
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
    "next": _next_mark, "show": _show, FORM: _open, MOVE: _open, NEEDS: _open,
    "copy": _copy, "below": _below,
    "rejoin": lambda editor, command: rejoin(editor.view, editor.outline, command),
}  # fmt: skip
