"""Workbooks: XLSX, and with less care for formulas and indents XLS, XLSB and ODS."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from xml.etree import ElementTree

from engine import limits
from engine.errors import InputError
from engine.tables.files.decoding import OTHER_TYPE
from engine.tables.files.grid import Grid, by_column, check_size, filled_places, taken
from engine.tables.files.indents import STEP, indents_in
from engine.tables.files.sheet_values import Values, sheet_values
from engine.tables.files.workbook_scan import indented_cells, indents_of_styles, lost_cells

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_SMALL_PART_BYTES = 20 * 2**20
# Dense sheets take about eight bytes of memory for each byte of their XML.
_MEMORY_PER_BYTE = 12
# An error value in ODS, and in XLS as the result of a formula.
_ERROR_VALUE = re.compile(rb'value-type="error"|\x06\0.\0.{6}\x02\0.\0\0\0\xff\xff', re.DOTALL)
_LOST_ERRORS = (
    "The workbook holds error values such as #N/A, which may be read as blanks or as 0. Save it as "
    "XLSX to have them named."
)
_PERCENT_FORMAT = re.compile(rb'<(?:\w+:)?xf [^>]*numFmtId="(?:9|10)"|formatCode="[0#.]*%')


class Workbook:
    """Checks the sizes when it is opened, and reads sheets when asked for them."""

    def __init__(self, data: bytes) -> None:
        self._data, self._unpacked, self._paths = data, len(data), dict[str, str]()
        # The formats of the other kinds are not known, so any may be a percentage.
        self._percent, self._unread = True, dict[str, Values]()
        self._notes: tuple[str, ...] = ()
        with _as_input_error():
            if self._is_xlsx():
                self._paths, self.hidden = self._worksheets()
                self._stale = bool(re.search(rb'fullCalcOnLoad="(1|true)', self._start_of(_BOOK)))
                styles = self._start_of("xl/styles.xml")
                self._percent = bool(_PERCENT_FORMAT.search(styles))
                self._steps = indents_of_styles(styles)
            else:
                self._unread = self._values([])
                cells = data if data.startswith(OLD_OFFICE) else self._start_of("content.xml")
                self._notes = (_LOST_ERRORS,) * bool(_ERROR_VALUE.search(cells))
                self.hidden = {name for name, values in self._unread.items() if values[2]}
        self.names = list(self._paths or self._unread)

    def grids(self, names: list[str]) -> dict[str, Grid]:
        values = self._values(names) if self._paths else self._unread
        return {name: self._grid(name, *values.pop(name)[:2]) for name in names}

    def first_column(self, name: str) -> list[str]:
        """Column A's texts as they are, untrimmed."""
        rows = (self._unread or self._values([name]))[name][0]
        return [str(row[0]) for row in rows if row]

    def _values(self, names: list[str]) -> dict[str, Values]:
        most = limits.WORKBOOK_MEMORY + _MEMORY_PER_BYTE * self._unpacked
        with _as_input_error():
            return sheet_values(self._data, names, most)

    def _grid(self, name: str, rows: list[list[Any]], merged: list[Any]) -> Grid:
        path = self._paths.get(name)
        with _as_input_error():
            lost = lost_cells(self._archive, path, self._stale) if path else {}
            indented = list(indented_cells(self._archive, path, self._steps)) if path else []
        if lost:
            check_size(max(row for row, _ in lost), max(column for _, column in lost))
        for row, column in lost:
            rows += ([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
        columns, indents = by_column(rows), indents_in(partial(iter, rows))
        del rows
        for row, column, steps in indented:
            own = indents.setdefault(column, {})
            own[row + 1] = own.get(row + 1, 0) + STEP * steps
        for (row, column), text in lost.items():
            columns[column][row] = text
        places = filled_places(columns)
        guesses = ("A cell merged over several rows is read in each of them.",)
        return Grid(
            guesses=guesses * _fill_merged(columns, merged) + self._notes,
            columns=taken(columns, places),
            rows=[place + 1 for place in places],
            has_percent_format=self._percent,
            indents=indents,
        )

    def _is_xlsx(self) -> bool:
        """Refuses what is no workbook of any kind, or too large."""
        if self._data.startswith(OLD_OFFICE):
            if not any(name.encode("utf-16-le") in self._data for name in ("Workbook", "Book")):
                kind = "a damaged workbook, one with a password, or another Office file"
                raise InputError(OTHER_TYPE.format(kind))
            return False
        self._archive = zipfile.ZipFile(io.BytesIO(self._data))
        self._unpacked = sum(part.file_size for part in self._archive.infolist())
        names = set(self._archive.namelist())
        if not (names & {_BOOK, "xl/workbook.bin"} or b"spreadsheet" in self._start_of("mimetype")):
            kinds = {"word/document.xml": "a Word document", "content.xml": "an OpenDocument text"}
            kind = next((kinds[name] for name in kinds if name in names), "a ZIP archive")
            raise InputError(OTHER_TYPE.format(kind))
        if self._unpacked > limits.UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {limits.UNPACKED_BYTES // 2**20:,} MB, which "
                "is the limit. Copy the one sheet to a new workbook, or save it as CSV."
            )
        # The reader does not check that each part is as it was written.
        if spoilt := self._archive.testzip():
            raise zipfile.BadZipFile(spoilt)
        return _BOOK in names

    def _start_of(self, path: str) -> bytes:
        if path not in self._archive.namelist():
            return b""
        with self._archive.open(path) as stream:
            return stream.read(_SMALL_PART_BYTES)

    def _worksheets(self) -> tuple[dict[str, str], set[str]]:
        """The path of each by its name, and the names of the hidden ones. Charts are left out."""
        links = {e.get("Id"): e.attrib for e in ElementTree.fromstring(self._start_of(_LINKS))}
        paths, hidden = {}, set()
        for sheet in ElementTree.fromstring(self._start_of(_BOOK)).iterfind(".//{*}sheet"):
            link = links.get(next((v for key, v in sheet.items() if key.endswith("}id")), ""), {})
            name, target = sheet.get("name", ""), link.get("Target", "").removeprefix("xl/")
            if link.get("Type", "").endswith("/worksheet"):
                paths[name] = posixpath.normpath(posixpath.join("xl", target)).lstrip("/")
            if sheet.get("state", "visible") != "visible":
                hidden.add(name)
        return paths, hidden


def _fill_merged(columns: list[list[str]], merged: list[Any]) -> bool:
    filled = False
    for (top, left), (bottom, _) in merged:
        if left < len(columns) and top < min(bottom, len(columns[left]) - 1):
            cells = columns[left]
            end = min(bottom + 1, len(cells))
            cells[top:end] = [cells[top]] * (end - top)
            filled = filled or bool(cells[top])
    return filled


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except MemoryError:
        raise InputError(
            "The workbook needs more memory than the limit for a file of its size. Delete stray "
            "cells far from the table, and long texts that are repeated in many rows; or copy the "
            "table alone to a new workbook."
        ) from None
    # Three libraries fail in many ways on a damaged file.
    except Exception as fault:
        raise InputError(
            "This workbook is damaged or incomplete, or has a password. Open it in Excel and save "
            "it again as XLSX."
        ) from fault
