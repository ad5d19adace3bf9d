"""From a spreadsheet's clipboard to cells, read as a file's would be."""

import re

from engine.model import COLUMNS
from engine.tables import (
    DecimalMarks,
    clock_times_in_hours,
    column_named,
    looks_numeric,
    without_blank_words,
)

# A spreadsheet quotes only a cell with a tab or a line break, so other quotes are the user's.
_CELL = re.compile(r'(?:"((?:[^"\t\n]|"")*[\t\n](?:[^"]|"")*)"|([^\t\n]*))(\t|\n|\Z)')
_HEADER_ROWS = 5


def split_clipboard(text: str) -> list[list[str]]:
    """Rows of equal length."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    rows: list[list[str]] = [[]]
    for found in _CELL.finditer(text):
        quoted, bare, ending = found.groups()
        rows[-1].append((bare if quoted is None else quoted.replace('""', '"')).strip())
        if not ending:
            break
        if ending == "\n":
            rows.append([])
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


def has_header(rows: list[list[str]]) -> bool:
    """Whether these are a table of their own, as against some cells."""
    return any(
        len(set(filter(None, map(column_named, filter(None, row))))) >= 2
        and not any(map(looks_numeric, filter(None, row)))
        for row in rows[:-1][:_HEADER_ROWS]
    )


def as_typed(
    columns: dict[str, list[str]], rows: list[int]
) -> tuple[dict[str, list[str]], list[str]]:
    """The cells by column, and a note of each guess. What cannot be read stays as it is."""
    numeric = {n: cells for n, cells in columns.items() if n in COLUMNS and COLUMNS[n].is_numeric}
    marks, notes = DecimalMarks(numeric.values(), [], "\t", None), list[str]()
    read = dict(columns)
    for name, cells in numeric.items():
        column = COLUMNS[name]
        read[name] = without_blank_words(cells)
        if column.kind == "duration":
            read[name] = clock_times_in_hours(read[name], column.label, notes)
        if len(rows) > 1:
            read[name] = marks.with_points(read[name], column.label, rows)
    return read, notes + marks.guesses
