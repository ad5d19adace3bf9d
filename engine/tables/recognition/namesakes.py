"""Columns of the user's own under a header that has since become ours, as "Needs" with grease."""

from collections.abc import Iterable
from contextlib import suppress

from engine.errors import quoted
from engine.model import COLUMNS, names_a_row, parse_cell, parse_choice, unit_factor
from engine.tables.recognition.cell_forms import clock_times_in_hours, is_blank
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.questions import about_column

_LATE = ("when_down", "switch_back", "renew_time", "renew_cost", "life_factor")


def set_aside_namesakes(draft: Draft) -> None:
    for name in _LATE:
        cells = _guessed_cells(draft, name)
        if cells and not any(_is_readable(name, cell, draft.units[name]) for cell in cells):
            _set_aside(draft, name, f"can be read as {name}")


def set_aside_other_needs(draft: Draft, known_ids: Iterable[str]) -> None:
    """Once the rows have their ids. `known_ids` are those of an object that they will join."""
    if cells := _guessed_cells(draft, "needs"):
        ids = {*draft.column("id"), *known_ids}
        if not any(names_a_row(cell, ids) for cell in cells):
            _set_aside(draft, "needs", "holds the id of a row")


def _guessed_cells(draft: Draft, name: str) -> set[str]:
    if draft.found.grid.exact or draft.header(name) in draft.meanings.given:
        return set()
    return {cell for cell in draft.cells.get(name, ()) if not is_blank(cell)}


def _is_readable(name: str, cell: str, unit: str) -> bool:
    column = COLUMNS[name]
    if (factor := unit_factor(column, unit)) is None:
        return False
    (cell,) = clock_times_in_hours([cell], "", []) if column.kind == "duration" else [cell]
    # Whichever decimal mark the file turns out to have.
    for text in (cell.replace(",", ""), cell.replace(".", "").replace(",", ".")):
        with suppress(ValueError):
            parse_choice(column, text) if column.choices else parse_cell(column, text, factor)
            return True
    return False


def _set_aside(draft: Draft, name: str, lack: str) -> None:
    header = draft.header(name)
    draft.set_aside(name, marked=True)
    text = f"The column {quoted(header)} is not used: none of its cells {lack}."
    draft.questions.append(about_column(header, text, name))
