"""A frame's values as the few kinds of cell that a spreadsheet has."""

import math
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError

CELL_LENGTH = 32_767


def check_length(row: int, text: str) -> None:
    """`row` counts from 0, with the header."""
    if len(text) > CELL_LENGTH:
        raise InputError(
            f"Row {row + 1} has a cell of {len(text):,} characters, and Excel takes "
            f"{CELL_LENGTH:,}. Shorten it, or write the table as CSV."
        )


def write_text(sheet: Any, row: int, place: int, text: str, style: Any) -> None:
    check_length(row, text)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and copy it into the file unescaped.
        sheet.write_rich_string(row, place, text[:1], text[1:2], text[2:])
    elif text:
        sheet.write_string(row, place, text, style)


def plain_cells(values: pd.Series) -> list[Any]:
    """Each cell as text, a finite number, a bool or None."""
    if isinstance(values.dtype, pd.StringDtype):
        return values.fillna("").tolist()
    return [_plain_cell(cell) for cell in values.tolist()]


def _plain_cell(cell: Any) -> Any:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return None
    if not isinstance(cell, Real):
        return str(cell)
    return cell if math.isfinite(cell) else None if math.isnan(cell) else str(cell)
