"""A workbook's first sheet: sentences and small tables that print on one page."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from engine.tables.writing.cells import Styles, fit_row, plain_cells, set_page, write_cell

# Each block's kind, which is "table" or a key of _LOOKS, and its content.
Front = Sequence[tuple[str, str | pd.DataFrame]]

_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18},
    "answer": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "font_size": 13, "font_color": "#0B5C8A", "bottom": 1},
    "text": {"font_size": 11},
    "note": {"font_size": 9, "font_color": "#4B5A66"},
}
_WIDTHS = (62, 13, 13, 13, 13)


def write_front(book: xlsxwriter.Workbook, styles: Styles, blocks: Front) -> None:
    sheet, row = book.add_worksheet("Summary"), 0
    set_page(sheet, across=False, pages_down=1)
    sheet.hide_gridlines(2)
    for place, width in enumerate(_WIDTHS):
        sheet.set_column(place, place, width)
    for kind, content in blocks:
        if isinstance(content, pd.DataFrame):
            row += _write_table(sheet, styles, row, content) if len(content) else 0
            continue
        look = _LOOKS[kind]
        row += kind in ("answer", "heading") or (kind == "note" and row > 1)
        style = styles.of(text_wrap=True, valign="top", **look)
        sheet.merge_range(row, 0, row, len(_WIDTHS) - 1, "", style)
        write_cell(sheet, row, 0, content, style)
        fit_row(sheet, row, [(content, sum(_WIDTHS))], look["font_size"])
        row += 1


def _write_table(sheet: Any, styles: Styles, top: int, table: pd.DataFrame) -> int:
    """Gives the rows that it took."""
    for place, (header, values) in enumerate(table.items()):
        write_cell(sheet, top, place, str(header), styles.header("right" if place else "left"))
        for row, cell in enumerate(plain_cells(values), top + 1):
            style = styles.number(cell) if type(cell) in (int, float) else styles.of(text_wrap=True)
            write_cell(sheet, row, place, cell, style)
    fit_row(sheet, top, zip(map(str, table.columns), _WIDTHS, strict=False))
    for row, label in enumerate(table.iloc[:, 0].tolist(), top + 1):
        fit_row(sheet, row, [(label, 1.15 * _WIDTHS[0])])
    return len(table) + 1
