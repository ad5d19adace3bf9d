"""The object table as the user has it, valid or not.

Every cell is text and a blank is "". A header is a column's name, perhaps with a unit in brackets
(`mean_life [years]`), or the user's own. The index holds the row numbers that messages quote.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import pandas as pd

from engine.model.columns import COLUMNS

# Not declared, but ours: the reader keeps repeated part numbers under it, and joins go by it.
PART_NUMBER = "Part number"

_HEADER = re.compile(r"(\w+)(?: \[(.+)\])?")


def make_table(
    columns: Mapping[str, Sequence[str]], row_numbers: Sequence[int] | None = None
) -> pd.DataFrame:
    """By default rows count from 2, as in a spreadsheet with one header row."""
    table = pd.DataFrame({header: list(cells) for header, cells in columns.items()}, dtype="str")
    table.index = pd.Index(range(2, len(table) + 2) if row_numbers is None else row_numbers)
    return table


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str | None, str]:
    """The declared column that a header stands for (None for the user's own), and its unit."""
    match = _HEADER.fullmatch(header)
    return (match[1], match[2] or "") if match and match[1] in COLUMNS else (None, "")


def plain_name(header: str) -> str:
    """As a column's name would be written: "Lead time [d]" as lead_time."""
    return "_".join(re.sub(r"\[.*\]$", "", header).casefold().split())


def header_of(table: pd.DataFrame, name: str) -> str | None:
    return declared_headers(table).get(name)


def declared_headers(table: pd.DataFrame) -> dict[str | None, str]:
    """By the column's name."""
    return {split_header(header)[0]: header for header in reversed(table.columns.tolist())}


def cells_of(table: pd.DataFrame, name: str) -> list[str]:
    """A declared column's cells, trimmed; all blank if the table lacks it."""
    return cells_under(table, header_of(table, name))


def cells_under(table: pd.DataFrame, header: str | None) -> list[str]:
    return [""] * len(table) if header is None else list(map(str.strip, table[header].tolist()))


def own_headers(table: pd.DataFrame) -> list[str]:
    return [header for header in table.columns if split_header(header)[0] is None]


def with_cells(
    table: pd.DataFrame, name: str, positions: Iterable[int], texts: str | Sequence[str]
) -> pd.DataFrame:
    """A copy with cells of one column rewritten. The column is added if it is missing."""
    header = header_of(table, name) or name
    cells = table[header].to_numpy(object, copy=True) if header in table else None
    if cells is None:
        cells = pd.Series("", index=table.index, dtype=object).to_numpy(copy=True)
    cells[list(positions)] = texts
    changed = table.copy(deep=False)
    changed[header] = pd.Series(cells, index=table.index, dtype="str")
    return changed


def split_list(text: str) -> tuple[str, ...]:
    items = (item.strip() for item in re.split(r"[,;]", text))
    return tuple(dict.fromkeys(item for item in items if item))


def digest_of(table: pd.DataFrame) -> str:
    """Changes whenever any header or cell does."""
    digest = hashlib.sha256()
    for header in table.columns:
        digest.update(json.dumps([header, table[header].tolist()]).encode())
    return digest.hexdigest()
