"""A table on its way from the file's columns to ours."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from engine.errors import Problem, describe
from engine.model import COLUMNS, make_table, split_header
from engine.tables.files.json_table import NOT_USED
from engine.tables.files.table_finding import Found, distinct
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import Question
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE


@dataclass(eq=False)
class Draft:
    """`cells` and `units` go by our columns' names, and `own` by the file's headers.

    A column with a role stays among `own`, except for levels and outline numbers.
    """

    found: Found
    meanings: Meanings
    cells: dict[str, list[str]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    own: dict[str, list[str]] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # Each row's number in the file. A row that is used in several places keeps its number.
    rows: list[int] = field(default_factory=list)
    # The header, among `own`, of the part numbers from which repeated rows got their ids.
    part_numbers: str | None = None
    # Headers among `own` that were used, though they have no role.
    explained: set[str] = field(default_factory=set)
    # The numbers of the rows that were judged to be no element.
    left_out: set[int] = field(default_factory=set)
    # Whether rows with one id are known to be separate items.
    has_twins: bool = False
    _marked: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.rows = self.found.rows
        names = {self.meanings.header_for(name): name for name in (*COLUMNS, LEVEL, OUTLINE)}
        for header, cells in self.found.columns.items():
            if name := names.get(header):
                self.cells[name], self.units[name] = cells, self.meanings.used[header].unit
            else:
                self.own[header] = cells

    def column(self, name: str) -> list[str]:
        """One of our columns, all blank if the file lacks it."""
        return self.cells.get(name) or [""] * len(self.rows)

    def role(self, role: str) -> list[str] | None:
        return self.own.get(self.meanings.header_for(role))

    def rearrange(self, places: Sequence[int]) -> None:
        """Keeps the rows at these places, in this order and as often as they are named."""
        for columns in (self.cells, self.own):
            for name, cells in columns.items():
                columns[name] = [cells[place] for place in places]
        self.rows = [self.rows[place] for place in places]

    def insert(self, place: int, rows: Sequence[int], cells: Mapping[str, Sequence[str]]) -> None:
        """Adds rows with these numbers, blank but for these cells of our columns."""
        blanks = [""] * len(rows)
        for name in dict.fromkeys([*self.cells, *cells]):
            column = self.column(name)
            self.cells[name] = [*column[:place], *cells.get(name, blanks), *column[place:]]
        for header, column in self.own.items():
            self.own[header] = [*column[:place], *blanks, *column[place:]]
        self.rows = [*self.rows[:place], *rows, *self.rows[place:]]

    def refuse(self, place: int, header: str, message: str) -> None:
        self.problems.append(self.problem(place, header, message))

    def problem(self, place: int, header: str, message: str) -> Problem:
        labels = self.cells.get("id") or self.cells.get("name")
        return Problem(message, header, self.rows[place], labels[place] if labels else None)

    def note(self, places: Iterable[int], header: str, message: str) -> None:
        self.guesses += describe((self.problem(p, header, message) for p in places), most_rows=10)

    def header(self, name: str) -> str:
        """The file's header for one of our columns."""
        return self.meanings.header_for(name) or name

    def free_header(self, wanted: str) -> str:
        return distinct([*self.own, wanted])[-1]

    def set_aside(self, name: str, marked: bool) -> None:
        """Keeps a column as the user's own. A marked one stays unused when it is read again."""
        header = self.header(name)
        self.own[header] = self.cells.pop(name)
        self.meanings.used.pop(header, None)
        if marked:
            self._marked.add(header)

    def mark(self, header: str) -> None:
        self._marked.add(header)

    def table(self) -> pd.DataFrame:
        """In the file's order of columns, after an id and a parent that it did not have."""
        order = {header: place for place, header in enumerate(self.found.columns)}
        placed: list[tuple[float, str, list[str]]] = []
        for name in filter(COLUMNS.__contains__, self.cells):
            missing = -1 if name in ("id", "parent") else len(order)
            place: float = order.get(self.meanings.header_for(name), missing)
            if name == "parent" and place < 0:
                place = order.get(self.meanings.header_for("id"), -1) + 0.5
            placed.append((place, self._our_header(name), self.cells[name]))
        for header, cells in self.own.items():
            mistakable = header in self._marked or split_header(header)[0]
            placed.append(
                (order.get(header, len(order)), header + NOT_USED * bool(mistakable), cells)
            )
        placed.sort(key=lambda column: column[0])
        headers = distinct([header for _, header, _ in placed])
        return make_table(
            {h: column[2] for h, column in zip(headers, placed, strict=True)}, self.rows
        )

    def _our_header(self, name: str) -> str:
        unit = self.units.get(name, "")
        header = f"{name} [{unit}]" if unit else name
        # A unit that the user confirmed stays, so that an export is not asked about again.
        is_said = header == self.header(name) or "[" in self.meanings.given.get(
            self.header(name), ""
        )
        return name if unit == COLUMNS[name].default_unit and not is_said else header
