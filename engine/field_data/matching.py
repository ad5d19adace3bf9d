"""Finds the object's rows that a part or an asset of the field data stands for."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from engine.field_data.recognition.headers import Header, read_header
from engine.field_data.records import Records, name_key
from engine.model import Cells, cells_of, own_headers
from engine.tables import part_flags


class Register:
    """An object's table, which need not be valid, looked at as a list of names."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.ids = cells_of(table, "id")
        self.is_part: list[bool] = part_flags(Cells(table)).tolist()
        own = {h: read_header(h.removesuffix(" (not used)")) for h in own_headers(table)}
        own = {h: name for h, name in own.items() if not name.has("other", "status", "date")}
        # A part number says more than a type does.
        numbers = [h for h, name in own.items() if _holds_numbers(name, table[h])]
        numbers.sort(key=lambda header: own[header].has("kind"))
        tags = [h for h, name in own.items() if name.has("asset", "place") and h not in numbers]
        self.number_headers = numbers
        self._numbers = [table[header].str.strip().tolist() for header in numbers]
        self._tags = [self.ids, *(table[header].str.strip().tolist() for header in tags)]
        self._places = {row_id: place for place, row_id in enumerate(self.ids)}
        self._parents = cells_of(table, "parent")

    @cached_property
    def known_ids(self) -> frozenset[str]:
        return frozenset(self._by_tag)

    def rows_named(self, name: str) -> list[int]:
        """By id and by part number; failing both, by name or by shelf."""
        key = name_key(name)
        found = {*self.rows_tagged(name), *self._by_number.get(key, [])}
        return sorted(found) or self._by_name.get(key, [])

    def rows_tagged(self, name: str) -> list[int]:
        exact = self._places.get(name) if name else None
        return self._by_tag.get(name_key(name), []) if exact is None else [exact]

    def tags_over(self, place: int) -> Iterator[str]:
        """The row's own, and then those of the rows above it, as `name_key` gives them."""
        return (
            name_key(tags[row]) for row in self._upwards(place) for tags in self._tags if tags[row]
        )

    def copies(self, place: int) -> float:
        return math.prod(self._quantities[row] for row in self._upwards(place))

    def part_numbers(self, records: Records) -> dict[str, str]:
        """By asset, where the data name no parts and the object does."""
        if not records.by_asset:
            return {}
        numbers = {}
        for asset in records.assets:
            rows = [row for row in self.rows_tagged(asset) if self.is_part[row]]
            found = (cells[row] for cells in self._numbers for row in rows if cells[row])
            if number := next(found, ""):
                numbers[asset] = number
        return numbers

    def _upwards(self, place: int) -> Iterator[int]:
        seen: set[int] = set()
        row: int | None = place
        while row is not None and row not in seen:
            seen.add(row)
            yield row
            row = self._places.get(self._parents[row]) if self._parents[row] else None

    @cached_property
    def _quantities(self) -> list[float]:
        return np.nan_to_num(Cells(self.table).numbers("quantity"), nan=1).tolist()

    @cached_property
    def _by_tag(self) -> dict[str, list[int]]:
        return _index(self._tags)

    @cached_property
    def _by_number(self) -> dict[str, list[int]]:
        return _index(self._numbers)

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return _index([cells_of(self.table, name) for name in ("name", "shelf")])


def _holds_numbers(name: Header, cells: pd.Series) -> bool:
    if name.has("text") or name.any("serial"):
        return False
    if name.joined == "material":
        # In SAP it is a number. Elsewhere it is steel.
        return bool(cells[cells != ""].str.fullmatch(r"\S*\d\S*").all())
    return name.has("part") or (name.has("asset") and name.has("kind"))


def _index(columns: list[list[str]]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for cells in columns:
        for place, cell in enumerate(cells):
            if cell:
                places[name_key(cell)].append(place)
    return dict(places)
