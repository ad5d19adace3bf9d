"""Finds the table on a sheet: its header, its units and its rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from engine.errors import InputError, Problem, quoted
from engine.model import NEVER, hours_in, is_label, rate_in
from engine.tables.files.grid import Grid, check_width, taken

# What a header stands for, or "" if it is not known.
Vocabulary: TypeAlias = Callable[[str], str]

ROWS_SEARCHED = 60

_CELLS_SEARCHED = 300
_NUMBER = re.compile(r"[$€£]?[+-]?[\d.,\s]*\d([eE][+-]?\d+)?%?")
_NO_UNIT = ("", "-", "–", "—")


@dataclass(frozen=True, eq=False)
class Found:
    """A table under the file's own headers, made distinct."""

    grid: Grid = field(repr=False)
    header_row: int
    columns: dict[str, list[str]]
    rows: list[int]
    # The header that each of the repeated ones had in the file.
    repeats: dict[str, str]
    guesses: list[str]
    problems: list[Problem]
    # For each column whose cells are indented unequally, the indents by row number.
    indents: dict[str, dict[int, int]] = field(repr=False)
    # From a row of units below the header.
    units: dict[str, str] = field(default_factory=dict)

    def without(self, places: set[int], *notes: str) -> "Found":
        if not places:
            return self
        kept = [place for place in range(len(self.rows)) if place not in places]
        columns = dict(zip(self.columns, taken(list(self.columns.values()), kept), strict=True))
        rows = [self.rows[place] for place in kept]
        gone = {self.rows[place] for place in places}
        problems = [problem for problem in self.problems if problem.row not in gone]
        guesses = [*self.guesses, *notes]
        return replace(self, columns=columns, rows=rows, guesses=guesses, problems=problems)


def header_score(cells: list[str], vocabulary: Vocabulary) -> int:
    """How many different known things these cells name, taken as headers."""
    return len({vocabulary(cell.strip()) for cell in cells[:_CELLS_SEARCHED] if cell} - {""})


def looks_numeric(cell: str) -> bool:
    return len(cell) < 50 and bool(_NUMBER.fullmatch(cell))


def find_header(grid: Grid, vocabulary: Vocabulary) -> tuple[int, int]:
    """The header's place among the grid's rows, and its score."""
    searched = 1 if grid.headed else ROWS_SEARCHED
    rows = [list(filter(None, grid.row(place))) for place in range(len(grid.rows[:searched]))]
    scores = [header_score(cells, vocabulary) for cells in rows]
    if max(scores) > 1:
        best = [place for place, score in enumerate(scores) if score == max(scores)]
        # A comment above the table may list its columns.
        return next((p for p in best if not rows[p][0].startswith("# ")), best[0]), max(scores)
    widest = max(map(len, rows))
    for place, cells in enumerate(rows):
        if any(map(looks_numeric, cells)) and len(cells) > max(2, 0.6 * widest):
            break
        if scores[place] and len(cells) > 0.6 * widest:
            return place, 1
    place = next((n for n, cells in enumerate(rows) if len(cells) > 0.6 * widest), 0)
    return place, scores[place]


def find_table(grid: Grid, vocabulary: Vocabulary, header_row: int | None = None) -> Found:
    if not grid.rows:
        raise InputError("The file is empty. Choose one with a header and a row for each element.")
    guesses = list(grid.guesses)
    if header_row is None:
        top = find_header(grid, vocabulary)[0]
        if top:
            guesses.append(
                f"Row {grid.rows[top]} is read as the header. What stands above it is left out, "
                f"from {quoted(next(filter(None, grid.row(0))))} on."
            )
    elif header_row in grid.rows:
        top = grid.rows.index(header_row)
    else:
        raise InputError(f"Row {header_row} is empty. Choose the row that names the columns.")

    filled = [n for n, cells in enumerate(grid.columns) if cells[top] or any(cells[top:])]
    check_width(len(filled))
    written = [grid.columns[n][top] for n in filled]
    written = written if grid.exact else [" ".join(text.split()) for text in written]
    headers = distinct([text or f"Column {n + 1}" for text, n in zip(written, filled, strict=True)])
    places = dict(zip(headers, filled, strict=True))
    found = Found(
        grid,
        header_row=grid.rows[top],
        columns={header: grid.columns[n][top + 1 :] for header, n in places.items()},
        rows=grid.rows[top + 1 :],
        repeats={new: old for new, old in zip(headers, written, strict=True) if old and new != old},
        guesses=guesses,
        problems=_overlong_rows(grid, top),
        indents={header: grid.indents[n] for header, n in places.items() if n in grid.indents},
    )
    if grid.exact or not found.rows:
        return found
    return _without_repeated_headers(_without_numbering(_with_units(found, vocabulary)), written)


def distinct(names: list[str], numbering: str = " ({})") -> list[str]:
    """Numbers the repeats, as in "Cost (2)"."""
    reserved, uses, made = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        while uses[name] > 1 and name + numbering.format(uses[name]) in reserved:
            uses[name] += 1
        made.append(name + numbering.format(uses[name]) if uses[name] > 1 else name)
    return made


def _overlong_rows(grid: Grid, top: int) -> list[Problem]:
    """A stray separator moves every later cell of its row under the wrong header."""
    if grid.lengths is None or grid.lengths[top] == len(grid.columns):
        return []
    width = grid.lengths[top]
    message = (
        f"The row has more cells than the header's {width}. Put quotation marks around any cell "
        f"that holds {'a tab' if grid.separator == chr(9) else quoted(grid.separator)}, "
        "or add the missing header."
    )
    # An empty last cell may have been pushed out too, unless all the rows end with one.
    usual = min(grid.lengths[top + 1 :], default=0)
    return [
        Problem(message, row=grid.rows[place])
        for place in range(top + 1, len(grid.rows))
        if grid.lengths[place] > width
        and (grid.lengths[place] > usual or any(cells[place] for cells in grid.columns[width:]))
    ]


def _with_units(found: Found, vocabulary: Vocabulary) -> Found:
    below = {header: cells[0] for header, cells in found.columns.items()}
    below = {h: cell for h, cell in below.items() if cell not in _NO_UNIT and cell != h}
    units = {header: cell.strip("[]() ") for header, cell in below.items()}
    if not units or any(looks_numeric(unit) or unit == NEVER for unit in units.values()):
        return found
    first = next(iter(found.columns))
    # A row with a name is an element, even one that is called "h" or "d".
    is_named = first in units and not (vocabulary(f"{first} [h]") or vocabulary(f"{first} [1/h]"))
    if is_named or any(vocabulary(h) in ("id", "parent", "name") for h in units):
        return found
    bracketed = all(cell[0] in "[(" for cell in below.values())
    if not (bracketed or any(is_unit(units[header]) for header in units if vocabulary(header))):
        return found
    guess = f"Row {found.rows[0]} is read as the units of the columns."
    return replace(found, units=units).without({0}, guess)


def is_unit(text: str) -> bool:
    return bool(hours_in(text) or rate_in(text) or is_label(text) or text in ("%", "год", "1/год"))


def _without_numbering(found: Found) -> Found:
    """Forms that follow GOST number their columns in the row below the header."""
    first = [cells[0] for cells in found.columns.values() if cells]
    if "id" in found.columns or len(first) < 4 or first != [str(n + 1) for n in range(len(first))]:
        return found
    return found.without({0}, f"Row {found.rows[0]} only numbers the columns, and is left out.")


def _without_repeated_headers(found: Found, written: list[str]) -> Found:
    """A printed report repeats its header on every page."""
    columns = list(found.columns.values())
    firsts = enumerate(columns[0] if columns[1:] and written[0] in columns[0] else ())
    repeats = {p for p, cell in firsts if cell == written[0] and [c[p] for c in columns] == written}
    return found.without(repeats, "Rows that repeat the header are left out.")
