"""The tree that a table's text describes, as far as it describes one."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.model import (
    COLUMNS,
    TOP,
    Cells,
    cells_of,
    depth_first,
    label_of,
    needs_text,
    parse_cell,
    parse_choice,
    parse_needs,
    read_parents,
)


@dataclass(frozen=True, eq=False)
class Outline:
    """Rows are known by their places in the table. One with a faulty parent stands at the top."""

    table: pd.DataFrame

    @cached_property
    def ids(self) -> list[str]:
        return cells_of(self.table, "id")

    @cached_property
    def names(self) -> list[str]:
        return cells_of(self.table, "name")

    @cached_property
    def parent(self) -> Ints:
        return read_parents(Cells(self.table)) if len(self.table) else np.zeros(0, dtype=np.int64)

    @cached_property
    def order(self) -> list[int]:
        return depth_first(self.parent).tolist()

    @cached_property
    def depth(self) -> list[int]:
        depth, parent = [0] * len(self.order), self.parent.tolist()
        for place in self.order:
            depth[place] = 0 if parent[place] == TOP else depth[parent[place]] + 1
        return depth

    @cached_property
    def children(self) -> dict[int, list[int]]:
        """Of each assembly, and of TOP."""
        found: dict[int, list[int]] = {}
        for place, above in enumerate(self.parent.tolist()):
            found.setdefault(above, []).append(place)
        return found

    @cached_property
    def needs(self) -> dict[int, list[list[str]]]:
        """Of each row that has any, as `parse_needs` gives them."""
        texts = enumerate(cells_of(self.table, "needs"))
        return {place: parse_needs(text, self._taken) for place, text in texts if text}

    @cached_property
    def needed(self) -> set[str]:
        return {name for clauses in self.needs.values() for clause in clauses for name in clause}

    def label(self, place: int) -> str:
        return label_of(self.ids[place], self.names[place]) or f"row {place + 1}"

    def subtree(self, place: int) -> list[int]:
        """The row and all within it, in the tree's order."""
        found, pending = [], [place]
        while pending:
            found.append(pending.pop())
            pending += reversed(self.children.get(found[-1], ()))
        return found

    def ancestors(self, place: int) -> Iterator[int]:
        while (place := int(self.parent[place])) != TOP:
            yield place

    def matching(self, sought: str) -> list[int]:
        sought, ids, names = sought.casefold(), self.ids, self.names
        return [
            p for p in self.order if sought in ids[p].casefold() or sought in names[p].casefold()
        ]

    def free_id(self, wanted: str, also_taken: Collection[str] = ()) -> str:
        """`wanted`, or else with the next free number."""
        stem = re.sub(r"-\d+$", "", wanted)
        numbered = (f"{stem}-{number}" for number in count(2))
        if wanted not in self._taken and wanted not in also_taken:
            return wanted
        return next(i for i in numbered if i not in self._taken and i not in also_taken)

    def new_ids(self) -> Iterator[str]:
        return (i for number in count(1) if (i := f"P{number}") not in self._taken)

    def structure(self, place: int) -> str:
        """Blank where the cell is, or cannot be read."""
        column = COLUMNS["structure"]
        with suppress(ValueError):
            if text := self._texts["structure"][place]:
                return column.choices[parse_choice(column, text)]
        return ""

    def quantity(self, place: int) -> int:
        return self._count("quantity", place)

    def members(self, place: int) -> int:
        """Of an assembly, or of a part's own group."""
        if place not in self.children:
            return self.quantity(place)
        return sum(
            1 if child not in self.children and self.structure(child) else self.quantity(child)
            for child in self.children[place]
        )

    def supplies(self, place: int) -> str:
        """What the row needs, by name."""
        clauses = self.needs.get(place, ())
        return needs_text([self._names_by_id.get(i) or i for i in clause] for clause in clauses)

    def redundancy(self, place: int) -> str:
        """Such as "2 of 3"; blank for a series."""
        structure = self.structure(place)
        if structure in ("", "series", "network"):
            return "network" * (structure == "network")
        if structure == "fleet":
            return f"fleet of {self.members(place):,}"
        required: object = 1 if structure == "parallel" else self._count("required", place)
        if structure == "k_of_n" and not self._texts["required"][place]:
            required = "?"
        return f"{required} of {self.members(place):,}" + " standby" * (structure == "standby")

    @cached_property
    def _names_by_id(self) -> dict[str, str]:
        return dict(zip(self.ids, self.names, strict=True))

    @cached_property
    def _taken(self) -> set[str]:
        return set(self.ids)

    @cached_property
    def _texts(self) -> dict[str, list[str]]:
        return {name: cells_of(self.table, name) for name in ("structure", "required", "quantity")}

    def _count(self, name: str, place: int) -> int:
        try:
            value = parse_cell(COLUMNS[name], self._texts[name][place] or "1")
        except ValueError:
            return 1
        return int(value) if value % 1 == 0 else 1
