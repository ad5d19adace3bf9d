"""Adds the further rows of long tables to a workbook, a column at a time.

XlsxWriter makes the workbook and each sheet's first rows. It takes a minute over the millions of
cells of a large study, since it handles each by itself.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from engine.control import Control, report
from engine.tables.writing.cells import check_length, plain_cells

_CELLS_AT_ONCE = 200_000
_END_OF_ROWS = b"</sheetData>"
# What XML cannot hold is written as _x0001_, so text that looks like that is escaped too.
_SPECIAL = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def with_further_rows(
    workbook: io.BytesIO, tables: Mapping[int, pd.DataFrame], written: int, control: Control | None
) -> bytes:
    """`tables` are by their sheet's number from 1, and have `written` rows there already."""
    by_path = {f"xl/worksheets/sheet{number}.xml": table for number, table in tables.items()}
    file, done, total = io.BytesIO(), 0, sum(len(table) - written for table in tables.values())
    with (
        zipfile.ZipFile(workbook) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for path in source.namelist():
            if (table := by_path.get(path)) is None:
                target.writestr(path, source.read(path))
                continue
            start, _, end = source.read(path).partition(_END_OF_ROWS)
            corner = f"{xl_col_to_name(max(table.shape[1] - 1, 0))}{len(table) + 1}"
            extent = f'<dimension ref="A1:{corner}"/>'.encode()
            with target.open(path, "w") as sheet:
                sheet.write(re.sub(rb"<dimension [^>]*>", extent, start, count=1))
                for count, rows in _portions(table, written, _column_styles(start)):
                    sheet.write(rows.encode(errors="replace"))
                    done += count
                    report(control, done / total, "Writing the sheets")
                sheet.write(_END_OF_ROWS + end)
    return file.getvalue()


def _column_styles(sheet: bytes) -> dict[int, str]:
    """By place, the attribute that gives a cell its column's style."""
    ranges = re.findall(rb'<col min="(\d+)" max="(\d+)"[^>]* style="(\d+)"', sheet)
    return {
        place: f' s="{int(style)}"'
        for first, last, style in ranges
        for place in range(int(first) - 1, int(last))
    }


def _portions(
    table: pd.DataFrame, written: int, styles: dict[int, str]
) -> Iterator[tuple[int, str]]:
    height = _CELLS_AT_ONCE // max(table.shape[1], 1)
    for first in range(written, len(table), height):
        portion = table.iloc[first : first + height]
        numbers = [str(row) for row in range(first + 2, first + 2 + len(portion))]
        columns = [[f'<row r="{number}">' for number in numbers]]
        for place, (_, values) in enumerate(portion.items()):
            letter, style = xl_col_to_name(place), styles.get(place, "")
            cells = zip(numbers, _bodies(values, first + 1, style), strict=True)
            columns.append([body and f'<c r="{letter}{number}"{body}' for number, body in cells])
        yield len(portion), "</row>".join(map("".join, zip(*columns, strict=True))) + "</row>"


def _bodies(values: pd.Series, first_row: int, style: str) -> list[str]:
    """Each cell's XML after its address, or nothing for a blank."""
    if values.dtype == np.float64 and not np.isinf(values).any():
        return [f"><v>{v:.16G}</v></c>" if v == v else "" for v in values.tolist()]
    return [_body(cell, row, style) for row, cell in enumerate(plain_cells(values), first_row)]


def _body(cell: Any, row: int, style: str) -> str:
    if cell is None or cell == "":
        return ""
    if isinstance(cell, str):
        check_length(row, cell)
        text = _SPECIAL.sub(_escaped, cell)
        kept = "" if cell == cell.strip() else ' xml:space="preserve"'
        return f'{style} t="inlineStr"><is><t{kept}>{text}</t></is></c>'
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v></c>'
    return f"><v>{cell:.16G}</v></c>"


def _escaped(found: re.Match[str]) -> str:
    return _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_"
