"""A sheet's cells as text, before anything is known about what they mean."""

import datetime
import gc
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import repeat, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.errors import InputError
from engine.model import to_text

# Room for title rows and the header on top of the limit.
MOST_ROWS = limits.ROWS + 100
SHEET_COLUMNS = 16_384


class Stored(str):
    """A cell that was stored as a number, so its point is surely a decimal point."""

    __slots__ = ()


class Dated(str):
    """A cell that was stored as a date."""

    __slots__ = ()


class Uncalculated(str):
    """A formula whose result the workbook does not hold."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed cells, column by column, without the blank rows."""

    columns: list[list[str]]
    rows: list[int]
    guesses: tuple[str, ...] = ()
    separator: str = ""
    # In a text file, how many cells each row had before the short ones were padded.
    lengths: list[int] | None = None
    # The first row is known to be the header.
    headed: bool = False
    # Written by Reliatree in a form that keeps every cell, so nothing in it is open to guessing.
    exact: bool = False
    has_percent_format: bool = False
    # By column and row number, in spaces, where a column's cells are indented unequally.
    indents: dict[int, dict[int, int]] = field(default_factory=dict)

    def row(self, place: int) -> list[str]:
        return [column[place] for column in self.columns]


@contextmanager
def without_collecting() -> Iterator[None]:
    """Reading makes a great many small lists and no cycles, and each collection visits them all."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return "" if math.isnan(value) else Stored(to_text(value))
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, datetime.date):
        return Dated(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, datetime.time):
        return value.isoformat("seconds")
    if isinstance(value, datetime.timedelta):
        return f"{to_text(value.total_seconds() / 3600)} h"
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return str(value).strip()


def texts_of(values: Sequence[Any]) -> list[str]:
    kinds = set(map(type, values))
    if kinds <= {str}:
        return list(map(str.strip, values))
    if kinds <= {str, float}:
        # A frame's missing cells are NaN, which does not equal itself.
        texts = {
            value: value.strip() if type(value) is str else Stored(f"{value:.15g}")
            for value in dict.fromkeys(values)
            if value == value
        }
        return list(map(texts.get, values, repeat("")))
    return list(map(cell_text, values))


def by_column(rows: Sequence[Sequence[Any]]) -> list[list[str]]:
    width = max(map(len, rows), default=0)
    check_size(len(rows), width)
    # Blank columns do not count towards the limit, as long as a spreadsheet could have left them.
    check_width(width if width > SHEET_COLUMNS else 0)
    return [texts_of(column) for column in zip_longest(*rows, fillvalue="")]


def filled_places(columns: list[list[str]]) -> list[int]:
    if any(map(all, columns)):
        return list(range(len(columns[0])))
    return [place for place, row in enumerate(zip(*columns, strict=True)) if any(row)]


def taken(columns: list[list[str]], places: list[int]) -> list[list[str]]:
    """The rows at these places, which are in order."""
    if columns and len(places) == len(columns[0]):
        return columns
    return [[column[place] for place in places] for column in columns]


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"The table has more than {limits.ROWS:,} rows, which is the limit. "
            "Merge identical rows into one with a quantity, and delete stray cells below the table."
        )
    if rows * columns > limits.CELLS:
        raise InputError(
            f"The table spans more than {limits.CELLS:,} cells, which is the limit. "
            "Delete the columns that are not needed, and stray cells outside the table."
        )


def check_width(columns: int) -> None:
    if columns > limits.COLUMNS:
        raise InputError(
            f"The table has {columns:,} columns; the limit is {limits.COLUMNS:,}. "
            "Delete those that are not needed."
        )
