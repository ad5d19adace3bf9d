"""A table on its way from the file's columns to ours."""

from dataclasses import dataclass, field

import pandas as pd

from engine.errors import Problem
from engine.model import COLUMNS, make_table, split_header
from engine.tables.files.json_table import NOT_USED
from engine.tables.files.table_finding import Found, distinct
from engine.tables.recognition.meanings import Meanings


@dataclass(eq=False)
class Draft:
    """`cells` and `units` go by our columns' names, and `own` by the file's headers."""

    found: Found
    meanings: Meanings
    cells: dict[str, list[str]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    own: dict[str, list[str]] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    _marked: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        for header, cells in self.found.columns.items():
            if meaning := self.meanings.used.get(header):
                self.cells[meaning.name], self.units[meaning.name] = cells, meaning.unit
            else:
                self.own[header] = cells

    @property
    def rows(self) -> list[int]:
        return self.found.rows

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
            place: float = order.get(self.meanings.header_for(name) or "", -1)
            if name == "parent" and place < 0:
                place = order.get(self.meanings.header_for("id") or "", -1) + 0.5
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
        return (
            name if unit == COLUMNS[name].default_unit and header != self.header(name) else header
        )
