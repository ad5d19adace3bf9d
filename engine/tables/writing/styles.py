"""How cells look in a workbook, on the screen and on paper."""

from decimal import Decimal
from typing import Any

import xlsxwriter

_A4 = 9
_MOST_DECIMALS = 9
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
