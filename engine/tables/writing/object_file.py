"""The object table as a file of our own: CSV, XLSX or versioned JSON."""

import json
import math
from pathlib import Path

import pandas as pd

from engine.errors import InputError, quoted
from engine.model import COLUMNS, Equipment, split_header, to_text
from engine.tables.files.json_table import OBJECT_FORMAT, OBJECT_VERSION, table_to_json
from engine.tables.recognition.decimal_marks import beyond_doubt, marks_in
from engine.tables.writing.spreadsheets import csv_bytes, write_file, xlsx_bytes

KINDS = ("csv", "xlsx", "json")


def save(obj: Equipment, path: str | Path) -> None:
    """Writes the object as CSV, XLSX or JSON, by the ending of `path`."""
    path = Path(path)
    write_file(path, object_bytes(obj.table, path.suffix.lower().removeprefix(".")))


def object_bytes(table: pd.DataFrame, kind: str) -> bytes:
    """`table` need not be valid."""
    if kind == "csv":
        return csv_bytes(_beyond_doubt(table))
    if kind == "xlsx":
        return xlsx_bytes({"Object": as_sheet(table)})
    if kind == "json":
        document = {"format": OBJECT_FORMAT, "version": OBJECT_VERSION, **table_to_json(table)}
        return json.dumps(document, ensure_ascii=False).encode(errors="replace")
    raise InputError(f"An object cannot be written as {quoted(kind)}. Use .csv, .xlsx or .json.")


def as_sheet(table: pd.DataFrame) -> pd.DataFrame:
    """For a workbook from which it is read back unchanged."""
    return with_numbers(_beyond_doubt(table))


def with_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers in place of those cells of numeric columns that read back as the same text."""
    typed = table.copy(deep=False)
    for header in _numeric_headers(table):
        values = {text: _number_or_text(text) for text in table[header].unique()}
        cells = [values[text] for text in table[header].tolist()]
        typed[header] = pd.Series(cells, index=table.index, dtype=object)
    return typed


def _numeric_headers(table: pd.DataFrame) -> list[str]:
    names = {header: split_header(header)[0] for header in table.columns}
    return [header for header, name in names.items() if name and COLUMNS[name].is_numeric]


def _beyond_doubt(table: pd.DataFrame) -> pd.DataFrame:
    """Keeps a decimal comma in one cell from turning 1.500 in another into 1500 when read."""
    commas = (table[header] for header in table if table[header].str.contains(r"\d,\d").any())
    if not any("," in marks_in(cells.tolist()) for cells in commas):
        return table
    return table.assign(**{h: table[h].map(beyond_doubt) for h in _numeric_headers(table)})


def _number_or_text(text: str) -> float | str:
    try:
        value = float(text)
    except ValueError:
        return text
    return value if math.isfinite(value) and to_text(value + 0.0) == text else text
