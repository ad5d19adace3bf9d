"""The table as our own JSON files hold it."""

import base64
import re
import zlib
from collections.abc import Callable
from typing import Any

import pandas as pd

from engine.errors import InputError
from engine.model import NOTE_COLUMNS, make_table, plain_name, split_header

OBJECT_FORMAT, OBJECT_VERSION = "reliatree-object", 3
STUDY_FORMAT, STUDY_VERSION = "reliatree-study", 3
VERSIONS = {OBJECT_FORMAT: OBJECT_VERSION, STUDY_FORMAT: STUDY_VERSION}
# Added to a header that would otherwise be taken for one of our columns.
NOT_USED = " (not used)"
# In an older file, a column of such a name is the user's own.
_SINCE_VERSION = {
    2: (
        "swap", "replace_cv", "stock", "lead_time", "shelf", "age", "renew_every", "test_every",
        "warning_time", "common_cause", "capacity",
    ),
    3: ("needs", "when_down", "switch_back", "renew_time", "renew_cost", "life_factor"),
}  # fmt: skip

_DAMAGED = "The table in this file is damaged: {}. Export it again."


def table_to_json(table: pd.DataFrame) -> dict[str, Any]:
    columns = [table[header].tolist() for header in table.columns]
    rows = [list(row) for row in zip(*columns, strict=True)] if columns else [[]] * len(table)
    document: dict[str, Any] = {"columns": table.columns.tolist(), "rows": rows}
    if (numbers := table.index.tolist()) != list(range(2, len(table) + 2)):
        document["row_numbers"] = numbers
    if notes := [h for h in table.columns if split_header(h)[0] in NOTE_COLUMNS]:
        document["notes"] = notes
    return document


def table_from_json(document: dict[str, Any], version: int = OBJECT_VERSION) -> pd.DataFrame:
    """`version` is that of the file which holds the table."""
    headers: Any = document.get("columns")
    rows: Any = document.get("rows")
    numbers: Any = document.get("row_numbers")
    if not (_is_list_of(str, headers) and len(set(headers)) == len(headers)):
        raise InputError(_DAMAGED.format('"columns" must list distinct headers'))
    if not _is_list_of(list, rows):
        raise InputError(_DAMAGED.format('"rows" must list the rows'))
    for count, row in enumerate(rows, start=1):
        if len(row) != len(headers) or not _is_list_of(str, row):
            raise InputError(_DAMAGED.format(f'entry {count} of "rows" needs a text per column'))
    is_numbered = _is_list_of(int, numbers) and all(0 <= number < 2**31 for number in numbers)
    if numbers is not None and not (is_numbered and len(numbers) == len(rows)):
        raise InputError(_DAMAGED.format('"row_numbers" must hold a whole number per row'))
    headers = as_of_version(headers, version)
    # These change no figure, so they need no new version: a file lists those that are ours.
    notes = document["notes"] if isinstance(document.get("notes"), list) else []
    headers = _set_aside(headers, lambda h: split_header(h)[0] in NOTE_COLUMNS and h not in notes)
    columns = {header: [row[place] for row in rows] for place, header in enumerate(headers)}
    try:
        return make_table(columns, numbers if headers else None)
    except UnicodeError:
        raise InputError(_DAMAGED.format("a cell holds half of a character")) from None


def as_of_version(headers: list[str], version: int) -> list[str]:
    """Marks those that were the user's own in this version, and have since become ours."""
    later = {name for since, names in _SINCE_VERSION.items() if since > version for name in names}
    return _set_aside(headers, lambda header: plain_name(header) in later)


def packed_version(packed: str) -> int:
    """That of the study which a workbook holds; the present one if it cannot be told."""
    try:
        head = zlib.decompressobj().decompress(base64.b64decode(packed[:4096]), 200)
    except (ValueError, zlib.error):
        head = b""
    found = re.search(rb'"version": (\d{1,9})', head)
    return int(found[1]) if found else STUDY_VERSION


def _set_aside(headers: list[str], is_own: Callable[[str], bool]) -> list[str]:
    kept = list(headers)
    for place, header in enumerate(headers):
        if is_own(header):
            while header in kept:
                header += NOT_USED
            kept[place] = header
    return kept


def _is_list_of(kind: type, items: Any) -> bool:
    return isinstance(items, list) and set(map(type, items)) <= {kind}
