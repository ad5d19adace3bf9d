"""Which rows the editor shows. It works on the table's text, since that may be invalid."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from engine.model import cells_of, label_of

PAGE_ROWS = 500
_MOST_ASSEMBLIES = 1000


@dataclass(frozen=True)
class Outline:
    table: pd.DataFrame

    @cached_property
    def ids(self) -> list[str]:
        return cells_of(self.table, "id")

    @cached_property
    def names(self) -> list[str]:
        return cells_of(self.table, "name")

    @cached_property
    def children(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for position, parent in enumerate(cells_of(self.table, "parent")):
            found.setdefault(parent, []).append(position)
        return found

    @cached_property
    def assemblies(self) -> dict[str, int]:
        return {i: position for position, i in enumerate(self.ids) if i and i in self.children}

    def label(self, row_id: str) -> str:
        known = row_id in self.assemblies
        return label_of(row_id, self.names[self.assemblies[row_id]]) if known else row_id

    def choices(self, present: str | None, sought: str) -> list[str]:
        """All assemblies if they are few; else those found, those just within, and the top ones."""
        if len(self.assemblies) <= _MOST_ASSEMBLIES:
            return list(self.assemblies)
        near = [*self.matching(sought)] if sought else []
        near += self.children.get(present, []) if present else []
        near += self.within("", _MOST_ASSEMBLIES)
        ids = [present or "", *(self.ids[position] for position in near)]
        return [i for i in dict.fromkeys(ids) if i in self.assemblies][:_MOST_ASSEMBLIES]

    def matching(self, sought: str) -> list[int]:
        sought = sought.casefold()
        rows = enumerate(zip(self.ids, self.names, strict=True))
        return [p for p, (i, name) in rows if sought in i.casefold() or sought in name.casefold()]

    def within(self, row_id: str, most: float = float("inf")) -> list[int]:
        """The rows beneath, level by level, until there are at least `most`."""
        found: list[int] = []
        pending, seen = [row_id], {row_id, ""}
        for above in pending:
            if len(found) >= most:
                break
            for position in self.children.get(above, ()):
                found.append(position)
                if self.ids[position] not in seen:
                    seen.add(self.ids[position])
                    pending.append(self.ids[position])
        return found

    def positions(
        self, assembly: str | None, sought: str, faulty: Collection[int] | None
    ) -> list[int]:
        chosen = set(range(len(self.table)) if faulty is None else faulty)
        if assembly in self.assemblies:
            assert assembly is not None
            chosen &= {self.assemblies[assembly], *self.within(assembly)}
        if sought:
            chosen &= set(self.matching(sought))
        return sorted(chosen)
