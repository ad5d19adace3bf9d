"""The few kinds of cell that a spreadsheet has, and how they look on the screen and on paper."""

import math
import textwrap
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from engine.errors import InputError

CELL_LENGTH = 32_767
_A4 = 9
_MOST_DECIMALS = 9
_POINTS_A_LINE, _TALLEST = 1.4, 400
_HEADER = {"bold": True, "bg_color": "#E8EEF4", "bottom": 1, "text_wrap": True, "valign": "top"}


class Styles:
    """Each made once for its book."""

    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book, self._made = book, dict[tuple[Any, ...], Any]()

    def of(self, **properties: Any) -> Any:
        if (key := tuple(properties.items())) not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]

    def header(self, align: str) -> Any:
        return self.of(**_HEADER, align=align)

    def number(self, value: float) -> Any:
        """With marks between thousands, and just the digits that the figure has."""
        exponent = Decimal(repr(value)).normalize().as_tuple().exponent
        decimals = max(-int(exponent), 0)
        if decimals > _MOST_DECIMALS or abs(value) >= 1e15:
            return None
        return self.of(num_format="#,##0" + f".{'0' * decimals}" * bool(decimals))


def set_page(sheet: Any, *, across: bool, pages_down: int = 0) -> None:
    """One page wide."""
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.fit_to_pages(1, pages_down)
    sheet.set_footer("&L&A&RPage &P of &N")
    if across:
        sheet.set_landscape()


def fit_row(sheet: Any, row: int, texts: Iterable[tuple[str, float]], points: float = 11) -> None:
    """To its tallest text, each with its width. Not every spreadsheet does so on opening."""
    lines = [len(textwrap.wrap(t[:2000], max(int(width * 11 / points), 1))) for t, width in texts]
    sheet.set_row(row, min(max([*lines, 1]) * points * _POINTS_A_LINE, _TALLEST))


def check_length(row: int, text: str) -> None:
    """`row` counts from 0, with the header."""
    if len(text) > CELL_LENGTH:
        raise InputError(
            f"Row {row + 1} has a cell of {len(text):,} characters, and Excel takes "
            f"{CELL_LENGTH:,}. Shorten it, or write the table as CSV."
        )


def write_cell(sheet: Any, row: int, place: int, cell: Any, style: Any) -> None:
    """One that `plain_cells` gives. Text stays text, whatever it looks like."""
    if isinstance(cell, bool):
        sheet.write_boolean(row, place, cell)
    elif isinstance(cell, Real):
        sheet.write_number(row, place, cell, style)
    elif cell:
        check_length(row, cell)
        if cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take this for its own markup and copy it into the file unescaped.
            sheet.write_rich_string(row, place, cell[:1], cell[1:2], cell[2:])
        else:
            sheet.write_string(row, place, cell, style)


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
