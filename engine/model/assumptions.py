"""Which cells hold a filled-in default rather than data.

The column `assumed` keeps what was filled in, as in `mean_life=1e5; replace_time=1`. A cell counts
only while it still has that value, so typing a real one needs no second edit.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd

from engine.model.cells import parse_cell, unit_factor
from engine.model.columns import COLUMNS
from engine.model.table import cells_of, header_of, split_header, with_cells

_BETWEEN = re.compile(r";\s*(?=\w+\s*=)")


def recorded_in(record: str) -> dict[str, str]:
    """The values in one cell of `assumed`, by column. Empty for any other text."""
    pairs = (entry.partition("=") for entry in _BETWEEN.split(record))
    return {n.strip(): text.strip() for n, _, text in pairs if n.strip() in COLUMNS and text}


def with_assumed(table: pd.DataFrame, name: str, places: Sequence[int], text: str) -> pd.DataFrame:
    """A copy that records `text` as the default of these cells; "" records that they hold data."""
    if not text and header_of(table, "assumed") is None:
        return table
    records = cells_of(table, "assumed")
    changed = {
        record: _written((recorded_in(record) | {name: text}).items())
        for record in {records[place] for place in places}
    }
    return with_cells(table, "assumed", places, [changed[records[place]] for place in places])


def count_assumed(table: pd.DataFrame) -> dict[str, int]:
    if header_of(table, "assumed") is None:
        return {}
    records = cells_of(table, "assumed")
    recorded = {record: recorded_in(record) for record in set(records)}
    names = set().union(*recorded.values())
    counts = {}
    for name in filter(names.__contains__, COLUMNS):
        unit = split_header(header_of(table, name) or name)[1]
        counts[name] = sum(
            rows
            for (record, cell), rows in Counter(
                zip(records, cells_of(table, name), strict=True)
            ).items()
            if name in recorded[record] and _same(name, unit, cell, recorded[record][name])
        )
    return {name: rows for name, rows in counts.items() if rows}


def _written(values: Iterable[tuple[str, str]]) -> str:
    return "; ".join(f"{name}={text}" for name, text in values if text)


def _same(name: str, unit: str, cell: str, default: str) -> bool:
    """By value where it can be, since a spreadsheet writes 1e5 back as 100000."""
    column = COLUMNS[name]
    if cell == default or not column.is_numeric:
        return cell == default
    factor = unit_factor(column, unit) or 1.0
    try:
        return parse_cell(column, cell, factor) == parse_cell(column, default, factor)
    except ValueError:
        return False
