"""From a spreadsheet's clipboard to cells of the table, and from the table to a clipboard."""

import re
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import pandas as pd

from engine.editing.cells import with_cells_entered
from engine.editing.outline import Outline
from engine.editing.rows import with_new_rows
from engine.editing.typed import as_typed, whole_characters
from engine.errors import InputError, listing, quoted
from engine.formatting import counted
from engine.tables import column_named, guarded, looks_numeric

MOST_CHARACTERS, _MOST_COLUMNS, _MOST_ROWS, _MOST_CELLS = 20_000_000, 100, 100_000, 2_000_000
_MOST_COPIED = 200_000
# A spreadsheet quotes only a cell with a tab or a line break, so other quotes are the user's.
_CELL = re.compile(r'(?:"((?:[^"\t\n]|"")*[\t\n](?:[^"]|"")*)"|([^\t\n]*))(\t|\n|\Z)')
_HEADER_ROWS = 5
# More blanks than these at the end come from selecting a whole column, and are not meant to clear.
_MEANT_BLANKS = 500
_WAY_OUT = "Copy fewer cells, or save the sheet and upload it."


class Target(NamedTuple):
    """The rows and columns from the selected cell on, and the row that is to hold new rows."""

    places: Sequence[int]
    columns: Sequence[str]
    parent: int


class Pasted(NamedTuple):
    """`extra` are the columns that were made for what went past the last."""

    table: pd.DataFrame
    first: int
    extra: list[str]
    notes: list[str]


def trimmed(text: str) -> str:
    """Cheap at any size."""
    filled = text.rstrip()
    return whole_characters(filled if len(text) - len(filled) > _MEANT_BLANKS else text)


def split_clipboard(text: str) -> list[list[str]]:
    """Rows of equal length. Raises InputError for more than can be pasted."""
    _check(len(text := trimmed(text)), MOST_CHARACTERS, "characters")
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    lines: dict[int, list[str]] = {}
    line = place = width = 0
    for found in _CELL.finditer(text):
        quoted_cell, bare, ending = found.groups()
        if cell := (bare if quoted_cell is None else quoted_cell.replace('""', '"')).strip():
            _check(place + 1, _MOST_COLUMNS, "columns")
            row = lines.setdefault(line, [])
            row += [*[""] * (place - len(row)), cell]
            _check(len(lines), _MOST_ROWS, "rows")
        width = max(width, place + 1)
        if not ending:
            break
        line, place = (line + 1, 0) if ending == "\n" else (line, place + 1)
    if width > _MOST_COLUMNS:
        width = max(map(len, lines.values()), default=1)
    _check(len(lines) * width, _MOST_CELLS, "cells")
    blank = [""] * width
    return [lines[n] + blank[len(lines[n]) :] if n in lines else blank for n in range(line + 1)]


def has_header(rows: list[list[str]]) -> bool:
    """Whether these are a table of their own, as against some cells."""
    return any(
        not any(map(looks_numeric, filter(None, row)))
        and len(set(filter(None, map(column_named, filter(None, row))))) >= 2
        for row in rows[: min(len(rows) - 1, _HEADER_ROWS)]
    )


def pasted(outline: Outline, rows: list[list[str]], target: Target) -> Pasted:
    """With new rows and columns for what does not fit. A blank line makes no row."""
    table, places, notes = outline.table, list(target.places[: len(rows)]), []
    rows = rows[: len(places)] + [row for row in rows[len(places) :] if any(row)]
    if not rows:
        raise InputError("The clipboard holds only blank cells.")
    _check(len(rows) * len(rows[0]), _MOST_CELLS, "cells")
    columns = target.columns[: len(rows[0])]
    spare = (name for n in count(1) if (name := f"Pasted {n}") not in table)
    extra = [next(spare) for _ in rows[0][len(columns) :]]
    if added := len(rows) - len(places):
        table, first = with_new_rows(outline, target.parent, added)
        places = [p + added * (p >= first) for p in places] + list(range(first, first + added))
        notes.append(f"Added {counted(added, 'row')}.")
    by_column = dict(zip([*columns, *extra], map(list, zip(*rows, strict=True)), strict=True))
    by_column, guesses = as_typed(by_column, [p + 1 for p in places])
    entries = {
        p: {name: cells[n] for name, cells in by_column.items() if cells[n] or name != "id"}
        for n, p in enumerate(places)
    }
    table, more = with_cells_entered(table, entries)
    if extra := [name for name in extra if name in table]:
        notes.append(
            f"What went past the last column is kept under {listing([*map(quoted, extra)])}, "
            "and not used. Copy the header row too, and each column finds its place."
        )
    return Pasted(table, places[0], extra, [*notes, *guesses, *more])


def check_copy(table: pd.DataFrame) -> None:
    if table.size > _MOST_COPIED:
        raise InputError("The table is too large to copy whole. Download it as XLSX.")


def for_clipboard(outline: Outline) -> list[list[str]]:
    """The headers and all rows in the tree's order, with no cell that Excel would run."""
    table = outline.table
    rows = [table.columns.tolist(), *table.iloc[outline.order].to_numpy().tolist()]
    return [[guarded(cell) for cell in row] for row in rows]


def _check(size: int, most: int, what: str) -> None:
    if size > most:
        raise InputError(f"Nothing was pasted: it has more than {most:,} {what}. {_WAY_OUT}")
