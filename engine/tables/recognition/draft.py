"""A table on its way from the file's columns to ours."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import pandas as pd

from engine.errors import Problem, describe
from engine.model import COLUMNS, TOP, make_table, parse_cell, split_header, unit_factor
from engine.tables.files.json_table import NOT_USED
from engine.tables.files.table_finding import distinct
from engine.tables.recognition.cell_forms import each
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import KEEP
from engine.tables.recognition.roles import LEVEL, OUTLINE


class Draft:
    """`cells` and `units` go by our columns' names, and `own` by the file's headers.

    A column with a role stays among `own`, except for levels and outline numbers.
    """

    def __init__(self, meanings: Meanings, said: Mapping[int, str]) -> None:
        """`said` is the user's word on rows by their numbers."""
        self.meanings, self.found, self.said = meanings, meanings.found, said
        columns = {header: list(cells) for header, cells in self.found.columns.items()}
        names = {meanings.header_for(name): name for name in (*COLUMNS, LEVEL, OUTLINE)}
        self.cells = {names[h]: cells for h, cells in columns.items() if h in names}
        self.units = {names[h]: meanings.used[h].unit for h in columns if h in names}
        self.own = {header: cells for header, cells in columns.items() if header not in names}
        self.guesses: list[str] = []
        self.problems: list[Problem] = []
        self.questions = [*meanings.questions]
        # Each row's number in the file. A row that is used in several places keeps its number.
        self.rows = self.found.rows
        # The header, among `own`, of the part numbers from which repeated rows got their ids.
        self.part_numbers = ""
        # Headers among `own` that were used, though they have no role.
        self.explained: set[str] = set()
        # Headers among `own` that must stay unused when the table is read again.
        self.marked = set(meanings.declined)
        # The numbers of the rows that were judged to be no element.
        self.left_out: set[int] = set()
        # Whether rows with one id are known to be separate items.
        self.has_twins = False

    @property
    def numeric(self) -> list[str]:
        return [name for name in self.cells if name in COLUMNS and COLUMNS[name].is_numeric]

    def column(self, name: str) -> list[str]:
        """One of our columns, all blank if the file lacks it."""
        return self.cells.get(name) or [""] * len(self.rows)

    def role(self, role: str) -> list[str] | None:
        return self.own.get(self.meanings.header_for(role))

    def values(self, name: str) -> list[float]:
        return each(lambda cell: self.value(name, cell), self.column(name))

    def value(self, name: str, cell: str) -> float:
        """In hours or per hour. NaN for a blank, and for what validation will refuse."""
        with suppress(ValueError):
            return parse_cell(COLUMNS[name], cell, self._factor(name))
        return math.nan

    def text(self, name: str, value: float) -> str:
        """The cell that gives this value."""
        return "never" if math.isinf(value) else f"{value / self._factor(name):.12g}"

    def _factor(self, name: str) -> float:
        return unit_factor(COLUMNS[name], self.units.get(name, "")) or 1.0

    def is_given(self, name: str) -> bool:
        return self.header(name) in self.meanings.given

    def parents(self) -> list[int]:
        """By place, once the tree is built. TOP also stands for a parent that is not there."""
        places = {row_id: place for place, row_id in enumerate(self.cells["id"]) if row_id}
        return [places.get(parent, TOP) for parent in self.column("parent")]

    def open_to_doubt(self, places: Iterable[int]) -> list[int]:
        """Without the rows that the user wants kept as they are."""
        return [place for place in places if self.said.get(self.rows[place]) != KEEP]

    def named(self, places: Sequence[int]) -> tuple[list[int], list[str]]:
        """Their rows' numbers, and their ids."""
        return [self.rows[p] for p in places], [self.cells["id"][p] for p in places]

    def rearrange(self, places: Sequence[int]) -> None:
        """Keeps the rows at these places, in this order and as often as they are named."""
        for columns in (self.cells, self.own):
            for name, cells in columns.items():
                columns[name] = [cells[place] for place in places]
        self.rows = [self.rows[place] for place in places]

    def insert(self, place: int, added: Sequence[tuple[int, Mapping[str, str]]]) -> None:
        """Adds rows, each with its number and its cells of our columns."""
        for name in dict.fromkeys([*self.cells, *(name for _, cells in added for name in cells)]):
            column, new = self.column(name), [cells.get(name, "") for _, cells in added]
            self.cells[name] = [*column[:place], *new, *column[place:]]
        for header, column in self.own.items():
            self.own[header] = [*column[:place], *[""] * len(added), *column[place:]]
        self.rows = [*self.rows[:place], *(row for row, _ in added), *self.rows[place:]]

    def refuse(self, places: Iterable[int], header: str, message: str) -> None:
        self.problems += self._about(places, header, message)

    def note(self, places: Iterable[int], header: str, message: str) -> None:
        self.guesses += describe(self._about(places, header, message), most_rows=10)

    def _about(self, places: Iterable[int], header: str, message: str) -> list[Problem]:
        labels = self.cells.get("id") or self.cells.get("name")
        return [
            Problem(message, header, self.rows[p], labels[p] if labels else None) for p in places
        ]

    def header(self, name: str) -> str:
        """The file's header for one of our columns."""
        return self.meanings.header_for(name) or name

    def set_aside(self, name: str, marked: bool) -> None:
        """Keeps a column as the user's own."""
        header = self.header(name)
        self.own[header] = self.cells.pop(name)
        self.meanings.used.pop(header, None)
        if marked:
            self.marked.add(header)

    def table(self) -> pd.DataFrame:
        """In the file's order of columns, after an id and a parent that it did not have."""
        order = {header: place for place, header in enumerate(self.found.columns)}
        added = {"id": -1, "parent": order.get(self.meanings.header_for("id"), -1) + 0.5}
        placed = []
        for name in filter(COLUMNS.__contains__, self.cells):
            place = order.get(self.meanings.header_for(name), added.get(name, len(order)))
            placed.append((place, self._our_header(name), self.cells[name]))
        for header, cells in self.own.items():
            mistakable = bool(header in self.marked or split_header(header)[0])
            placed.append((order.get(header, len(order)), header + NOT_USED * mistakable, cells))
        placed.sort(key=lambda column: column[0])
        headers = distinct([header for _, header, _ in placed])
        return make_table({h: c[2] for h, c in zip(headers, placed, strict=True)}, self.rows)

    def _our_header(self, name: str) -> str:
        unit, written = self.units.get(name, ""), self.header(name)
        header = f"{name} [{unit}]" if unit else name
        # A unit that the user confirmed stays, so that an export is not asked about again.
        is_said = header == written or "[" in self.meanings.given.get(written, "")
        return name if unit == COLUMNS[name].default_unit and not is_said else header
