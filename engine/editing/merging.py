"""Takes a whole table that was read from the clipboard into the object's."""

import pandas as pd

from engine.editing.cells import with_references, with_rows_inserted, with_texts
from engine.editing.outline import Outline
from engine.editing.rows import end_of, id_to_hold
from engine.model import split_header
from engine.tables import with_unit_written


def with_table_added(outline: Outline, other: pd.DataFrame, parent: int) -> pd.DataFrame:
    """All its rows as new ones, the topmost within `parent`. An id that is taken gets a number."""
    ids, new_ids = Outline(other).ids, dict[str, str]()
    taken, given = set(outline.ids), set(ids)
    for old in ids:
        if old in taken and old and old not in new_ids:
            given.add(new_ids.setdefault(old, outline.free_id(old, given)))
    rows = _rows_for(outline.table, with_references(other, new_ids))
    for row in rows:
        row["id"] = new_ids.get(row.get("id", ""), row.get("id", ""))
    return _appended(outline, rows, parent)


def with_table_merged(outline: Outline, other: pd.DataFrame, parent: int) -> pd.DataFrame:
    """Its filled cells overwrite those of the rows with the same ids. Its other rows are added."""
    places = {row_id: place for place, row_id in enumerate(outline.ids) if row_id}
    entries: dict[int, dict[str, str]] = {}
    new = []
    for row in _rows_for(outline.table, other):
        place = places.get(row.get("id", ""))
        if place is None or place in entries:
            new.append(row)
        else:
            entries[place] = row
    return _appended(Outline(with_texts(outline.table, entries)), new, parent)


def _appended(outline: Outline, rows: list[dict[str, str]], parent: int) -> pd.DataFrame:
    if not rows:
        return outline.table
    above, end = id_to_hold(outline, parent), end_of(outline, parent)
    return with_rows_inserted(outline.table, end, [{"parent": above} | row for row in rows])


def _rows_for(table: pd.DataFrame, other: pd.DataFrame) -> list[dict[str, str]]:
    """The filled cells of each row, in words that mean the same under the table's headers."""
    columns = {}
    for header in other.columns:
        name, unit = split_header(header)
        cells = other[header].tolist()
        if name:
            cells = [with_unit_written(table, name, cell, unit) for cell in cells]
        columns[name or header] = cells
    rows = zip(*columns.values(), strict=True)
    return [{name: cell for name, cell in zip(columns, row, strict=True) if cell} for row in rows]
