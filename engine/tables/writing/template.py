"""A workbook to fill in: drop-downs, units, an example, and ids that Excel leaves alone."""

import io
from typing import Any

import pandas as pd
import xlsxwriter

from engine.model import COLUMNS, Column, make_table
from engine.tables.files.sources import OBJECT_SHEET
from engine.tables.writing.cells import Styles
from engine.tables.writing.object_file import with_numbers
from engine.tables.writing.spreadsheets import SHEET_ROWS, write_sheet

_EXAMPLE = (
    {"id": "1", "name": "Example: pump skid"},
    {"id": "1.1", "parent": "1", "name": "Control cabinet", "replace_time": "4",
     "replace_cost": "3000"},
    {"id": "1.1.1", "parent": "1.1", "name": "Power supply", "law": "dn", "mean_life": "60000",
     "cv": "0.8", "replace_time": "30 min", "replace_cost": "250"},
    {"id": "1.1.2", "parent": "1.1", "name": "Input card", "quantity": "4",
     "failure_rate": "2500 FIT", "replace_time": "0.5", "replace_cost": "180"},
    {"id": "1.2", "parent": "1", "name": "Pump, one of two needed", "quantity": "2",
     "structure": "parallel", "law": "weibull", "mean_life": "3 y", "cv": "0.4",
     "replace_time": "8", "replace_cost": "5200", "service": "annual", "service_time": "2",
     "service_cost": "400"},
    {"id": "1.10", "parent": "1", "name": "Frame", "mean_life": "never"},
)  # fmt: skip
_ADVICE = (
    "Replace the example on the sheet Object with one row for each assembly and part.",
    "Only id is always needed. A part also needs a mean life or a failure rate, and a replacement "
    "time on itself or on an assembly above it.",
    "Times are in hours, unless you change the unit in the header or write it in the cell: "
    "30 min, 90 d, 5 y.",
    "Paste ids as values only, so that the cells stay text and 1.10 does not become 1.1 or a date.",
)


def template_bytes() -> bytes:
    columns = sorted(COLUMNS.values(), key=lambda column: not column.common)
    example = make_table({_header(c): [row.get(c.name, "") for row in _EXAMPLE] for c in columns})
    described = [(_header(c), c.group, c.help, ", ".join(c.choices)) for c in columns]
    help_table = pd.DataFrame(described, columns=["Column", "Group", "Meaning", "Choices"])
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        styles = Styles(book)
        sheet = write_sheet(book, OBJECT_SHEET, with_numbers(example), styles)
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, 0, 14, book.add_format({"num_format": "@"}))
        for place, column in enumerate(columns):
            sheet.data_validation(1, place, SHEET_ROWS - 1, place, _guidance(column))
        sheet = write_sheet(book, "Help", help_table, styles)
        sheet.set_column(2, 2, 100)
        sheet.write_column(len(columns) + 2, 0, _ADVICE)
    return file.getvalue()


def _header(column: Column) -> str:
    return f"{column.name} [{column.default_unit}]" if column.default_unit else column.name


def _guidance(column: Column) -> dict[str, Any]:
    """Numbers are not restricted, since a cell may carry its unit."""
    hint = {"input_title": column.label, "input_message": column.help}
    if column.choices:
        return {"validate": "list", "source": list(column.choices), **hint}
    return {"validate": "any", **hint}
