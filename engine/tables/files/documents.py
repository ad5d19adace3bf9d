"""Tables that come with their header: JSON files and pandas frames."""

import json
from dataclasses import replace
from typing import Any

import pandas as pd

from engine.errors import InputError, Problem
from engine.tables.files.grid import Grid, check_size, check_width, filled_places, taken, texts_of
from engine.tables.files.indents import indents_in
from engine.tables.files.json_table import STUDY_FORMAT, VERSIONS, table_from_json


def parse_json(text: str) -> Any:
    check_size(1, text.count(","))
    try:
        # Fractions stay as written, so that the id 1.10 keeps its zero.
        return json.loads(text, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as fault:
        raise InputError(
            f"This JSON file is damaged at line {fault.lineno}, character {fault.colno}: "
            f"{fault.msg}. Mend it there, or export it again."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("This JSON file does not hold a table. Export it again.") from None


def is_study(document: Any) -> bool:
    return isinstance(document, dict) and document.get("format") == STUDY_FORMAT


def json_grid(document: Any) -> Grid:
    """An object file, a study, or a plain list of rows with named cells."""
    if isinstance(document, list) and all(isinstance(row, dict) for row in document):
        headers = list(dict.fromkeys(key for row in document for key in row))
        check_size(len(document), len(headers))
        check_width(len(headers))
        columns = [[row.get(header) for row in document] for header in headers]
        return _headed_grid(headers, columns, list(range(1, len(document) + 1)))
    if not isinstance(document, dict) or str(document.get("format")) not in VERSIONS:
        raise InputError(
            "This JSON file is neither a Reliatree object nor a study. "
            "Choose a file that Reliatree wrote, or a list of rows with named cells."
        )
    version, newest = document.get("version"), VERSIONS[document["format"]]
    if type(version) is not int or version < 1:
        raise InputError(Problem("This must be a whole number from 1. Export again.", "version"))
    if version > newest:
        raise InputError(
            f"This file has format version {version}, and this Reliatree reads up to version "
            f"{newest}. Update Reliatree to open it."
        )
    stored = document.get("object") if is_study(document) else document
    stored = stored if isinstance(stored, dict) else {}
    check_width(len(stored["columns"]) if isinstance(stored.get("columns"), list) else 0)
    table = table_from_json(_with_text_cells(stored), version)
    return replace(frame_grid(table), exact=True)


def frame_grid(frame: pd.DataFrame) -> Grid:
    """Rows keep the numbers in the index if it has any; else they count from 2."""
    check_size(*frame.shape)
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    rows = frame.index.dropna().tolist() if pd.api.types.is_integer_dtype(frame.index) else []
    if len(rows) < len(frame) or not all(0 < row < 2**31 for row in rows):
        rows = list(range(2, len(frame) + 2))
    values = [cells.tolist() for _, cells in frame.items()]
    indents = indents_in(lambda: zip(*values, strict=True), rows)
    return replace(_headed_grid(list(frame.columns), values, rows), indents=indents)


def _with_text_cells(stored: dict[str, Any]) -> dict[str, Any]:
    """Whoever edits the file by hand writes 5 and null for "5" and ""."""
    for row in stored["rows"] if isinstance(stored.get("rows"), list) else ():
        if isinstance(row, list):
            row[:] = ["" if c is None else str(c) if type(c) is int else c for c in row]
    return stored


def _headed_grid(headers: list[Any], values: list[list[Any]], rows: list[int]) -> Grid:
    columns = [texts_of([header, *cells]) for header, cells in zip(headers, values, strict=True)]
    try:
        for cells in columns:
            "".join(cells).encode()
    except UnicodeError:
        raise InputError("A cell holds half of a character. Export the table again.") from None
    places = sorted({0, *filled_places(columns)}) if columns else []
    numbers = [0, *rows]
    return Grid(taken(columns, places), [numbers[place] for place in places], headed=True)
