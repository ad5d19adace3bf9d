"""The object table as a file of our own: CSV, XLSX or versioned JSON."""

import json
import math
from pathlib import Path
from typing import Any

import pandas as pd

from engine.errors import InputError, quoted
from engine.model.columns import COLUMNS
from engine.model.equipment import Equipment
from engine.model.numbers import to_text
from engine.model.table import make_table, split_header
from engine.tables.decimal_marks import beyond_doubt, marks_in
from engine.tables.writing import csv_bytes, write_file, xlsx_bytes

OBJECT_FORMAT, OBJECT_VERSION = "reliatree-object", 1
STUDY_FORMAT, STUDY_VERSION = "reliatree-study", 1
KINDS = ("csv", "xlsx", "json")

_DAMAGED = "The table in this file is damaged: {}. Export it again."


def save(obj: Equipment, path: str | Path) -> None:
    """Writes the object as CSV, XLSX or JSON, by the ending of `path`."""
    path = Path(path)
    write_file(path, object_bytes(obj.table, path.suffix.lower().removeprefix(".")))


def object_bytes(table: pd.DataFrame, kind: str) -> bytes:
    """`table` need not be valid."""
    if kind == "csv":
        return csv_bytes(_beyond_doubt(table))
    if kind == "xlsx":
        return xlsx_bytes({"Object": with_numbers(_beyond_doubt(table))})
    if kind == "json":
        document = {"format": OBJECT_FORMAT, "version": OBJECT_VERSION, **table_to_json(table)}
        return json.dumps(document, ensure_ascii=False).encode(errors="replace")
    raise InputError(f"An object cannot be written as {quoted(kind)}. Use .csv, .xlsx or .json.")


def with_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers in place of those cells of numeric columns that read back as the same text."""
    typed = table.copy(deep=False)
    for header in _numeric_headers(table):
        values = {text: _number_or_text(text) for text in table[header].unique()}
        cells = [values[text] for text in table[header].tolist()]
        typed[header] = pd.Series(cells, index=table.index, dtype=object)
    return typed


def table_to_json(table: pd.DataFrame) -> dict[str, Any]:
    columns = [table[header].tolist() for header in table.columns]
    rows = [list(row) for row in zip(*columns, strict=True)] if columns else [[]] * len(table)
    document: dict[str, Any] = {"columns": table.columns.tolist(), "rows": rows}
    if (numbers := table.index.tolist()) != list(range(2, len(table) + 2)):
        document["row_numbers"] = numbers
    return document


def table_from_json(document: dict[str, Any]) -> pd.DataFrame:
    headers, rows, numbers = (document.get(key) for key in ("columns", "rows", "row_numbers"))
    if not (isinstance(headers, list) and _all_of(str, headers) and _distinct(headers)):
        raise InputError(_DAMAGED.format('"columns" must list distinct headers'))
    if not (isinstance(rows, list) and _all_of(list, rows)):
        raise InputError(_DAMAGED.format('"rows" must list the rows'))
    for count, row in enumerate(rows, start=1):
        if len(row) != len(headers) or not _all_of(str, row):
            raise InputError(_DAMAGED.format(f'entry {count} of "rows" needs a text per column'))
    if numbers is not None and not (
        isinstance(numbers, list)
        and len(numbers) == len(rows)
        and _all_of(int, numbers)
        and all(0 <= number < 2**31 for number in numbers)
    ):
        raise InputError(_DAMAGED.format('"row_numbers" must hold a whole number per row'))
    columns = {header: [row[place] for row in rows] for place, header in enumerate(headers)}
    try:
        return make_table(columns, numbers if headers else None)
    except UnicodeError:
        raise InputError(_DAMAGED.format("a cell holds half of a character")) from None


def _numeric_headers(table: pd.DataFrame) -> list[str]:
    names = {header: split_header(header)[0] for header in table.columns}
    return [header for header, name in names.items() if name and COLUMNS[name].is_numeric]


def _beyond_doubt(table: pd.DataFrame) -> pd.DataFrame:
    """Keeps a decimal comma in one cell from turning 1.500 in another into 1500 when read."""
    commas = (table[header] for header in table if table[header].str.contains(r"\d,\d").any())
    marks = [marks_in(cells.tolist()) for cells in commas]
    numeric = _numeric_headers(table)
    if not any("," in found for found in marks):
        return table
    return table.assign(**{header: table[header].map(beyond_doubt) for header in numeric})


def _number_or_text(text: str) -> float | str:
    try:
        value = float(text)
    except ValueError:
        return text
    return value if math.isfinite(value) and to_text(value + 0.0) == text else text


def _all_of(kind: type, items: list[Any]) -> bool:
    return set(map(type, items)) <= {kind}


def _distinct(items: list[str]) -> bool:
    return len(set(items)) == len(items)
