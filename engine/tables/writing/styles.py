"""How cells look in a workbook, on the screen and on paper."""

import textwrap
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import xlsxwriter

_A4 = 9
_MOST_DECIMALS = 9
_POINTS_A_LINE, _TALLEST = 1.4, 400
HEADER = {"bold": True, "bg_color": "#E8EEF4", "bottom": 1, "text_wrap": True, "valign": "top"}


class Styles:
    """Each made once for its book."""

    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book, self._made = book, dict[tuple[Any, ...], Any]()

    def of(self, **properties: Any) -> Any:
        if (key := tuple(properties.items())) not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]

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
    lines = [
        len(textwrap.wrap(text[:2000], max(int(width * 11 / points), 1))) for text, width in texts
    ]
    sheet.set_row(row, min(max([*lines, 1]) * points * _POINTS_A_LINE, _TALLEST))
