"""The part of the table that the editor shows, and the way from its edits back to the whole."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.model import (
    COLUMNS,
    cells_of,
    header_of,
    own_headers,
    split_header,
    split_list,
    to_text,
    with_cells,
)

ROW = "__row__"
OWN_GROUP = "Your own"
# Shown unasked once they are in use, since a part's life may stand in any of them.
_LIFE_COLUMNS = ("failure_rate", "shape", "scale", "p0")
_WHOLE_NUMBER = re.compile(r"(0|[1-9][0-9]{0,12})?")


@dataclass(frozen=True, eq=False)
class Window:
    """`headers` may name declared columns that `table` lacks; they are added on the first entry."""

    table: pd.DataFrame
    positions: Sequence[int]
    headers: Sequence[str]

    def frame(self) -> pd.DataFrame:
        """Columns are keyed by place: a user's header may be anything, even a reserved word."""
        rows = self.table.iloc[list(self.positions)]
        columns = {ROW: pd.array(rows.index, dtype="Int64")}
        for place, header in enumerate(self.headers):
            cells = rows[header].tolist() if header in rows else [""] * len(rows)
            if _holds_counts(header, cells):
                columns[key_of(place)] = pd.array([float(c or "nan") for c in cells], dtype=float)
            else:
                columns[key_of(place)] = pd.array([cell or None for cell in cells], dtype="str")
        return pd.DataFrame(columns)

    def edited(self, edits: Mapping[str, Any]) -> tuple[pd.DataFrame, bool]:
        """The whole table after the editor's `edits`, and whether the window is now out of date."""
        header_for = {key_of(place): header for place, header in enumerate(self.headers)}
        table, old_ids = self.table.copy(deep=False), cells_of(self.table, "id")
        by_header: dict[str, dict[int, str]] = {}
        for row, cells in edits.get("edited_rows", {}).items():
            for key in cells.keys() & header_for.keys():
                entries = by_header.setdefault(header_for[key], {})
                entries[self.positions[int(row)]] = _text(cells[key])
        added = [
            {header_for[key]: _text(cell) for key, cell in row.items() if key in header_for}
            for row in edits.get("added_rows", [])
        ]
        # A new row starts with its parent filled in, and is no element until it has more.
        added = [row for row in added if any(cell for h, cell in row.items() if h != "parent")]
        for header in self.headers:
            entries = by_header.get(header, {})
            if header in table or any(entries.values()) or any(row.get(header) for row in added):
                column = table[header].tolist() if header in table else [""] * len(table)
                for position, text in entries.items():
                    column[position] = text
                table[header] = pd.array(column, dtype="str")
        if added:
            rows = [[row.get(header, "") for header in table.columns] for row in added]
            table = pd.concat([table, pd.DataFrame(rows, columns=table.columns, dtype="str")])
        table = table.reset_index(drop=True)
        followed = _references_followed(table, old_ids, list(by_header.get("id", ())))
        deleted = [self.positions[int(row)] for row in edits.get("deleted_rows", [])]
        return followed.drop(index=deleted), bool(deleted) or followed is not table


def key_of(place: int) -> str:
    return f"c{place}"


def headers_for(table: pd.DataFrame, groups: Sequence[str], faulty: Sequence[str]) -> list[str]:
    """The columns that most people need, those of the `groups`, and those with problems."""
    names = [
        name
        for name, column in COLUMNS.items()
        if column.common
        or column.group in groups
        or name in faulty
        or (name in _LIFE_COLUMNS and any(cells_of(table, name)))
    ]
    declared = [header_of(table, name) or name for name in names]
    return declared + (own_headers(table) if OWN_GROUP in groups else [])


def _holds_counts(header: str, cells: list[str]) -> bool:
    """Other numbers stay text: a number cell would drop 3e-6, 0,8 and 30 min without a word."""
    name = split_header(header)[0]
    counts = name is not None and COLUMNS[name].kind == "count"
    return counts and all(map(_WHOLE_NUMBER.fullmatch, cells))


def _text(cell: object) -> str:
    if isinstance(cell, int | float):
        return "" if cell != cell else to_text(cell)
    return "" if cell is None else str(cell).strip()


def _references_followed(
    table: pd.DataFrame, old_ids: list[str], renamed: list[int]
) -> pd.DataFrame:
    """Children and fed members follow a renamed row, unless that could join them to another."""
    if not renamed:
        return table
    ids = cells_of(table, "id")
    uses = pd.Series(ids).value_counts()
    new_id = {
        old_ids[p]: ids[p]
        for p in renamed
        if old_ids[p] and ids[p] and old_ids[p] not in uses and uses[ids[p]] == 1
    }
    for name in ("parent", "fed_by", "swap"):
        changes = {}
        for position, text in enumerate(cells_of(table, name)):
            items = split_list(text) if name == "fed_by" and text else (text,)
            if not new_id.keys().isdisjoint(items):
                changes[position] = ", ".join(new_id.get(item, item) for item in items)
        if changes:
            table = with_cells(table, name, changes, list(changes.values()))
    return table
