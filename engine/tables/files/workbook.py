"""XLSX workbooks."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine import limits
from engine.errors import InputError
from engine.tables.files.decoding import OTHER_TYPE
from engine.tables.files.grid import Grid, by_column, check_size, filled_places, taken
from engine.tables.files.indents import STEP, indents_in
from engine.tables.files.workbook_scan import indented_cells, indents_of_styles, scan_sheet

_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_SMALL_PART_BYTES = 20 * 2**20
_PERCENT_FORMAT = re.compile(rb'<(?:\w+:)?xf [^>]*numFmtId="(?:9|10)"|formatCode="[0#.]*%')


class Workbook:
    """Checks the sizes when it is opened, and reads a sheet when asked for it."""

    def __init__(self, data: bytes) -> None:
        with _as_input_error():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._check_archive()
            self._paths = self._sheet_paths()
            self._stale = bool(re.search(rb'fullCalcOnLoad="(1|true)', self._start_of(_BOOK)))
            styles = self._start_of("xl/styles.xml")
            self._percent = bool(_PERCENT_FORMAT.search(styles))
            self._steps = indents_of_styles(styles)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def grid(self, name: str) -> Grid:
        with _as_input_error():
            lost = scan_sheet(self._archive, self._paths[name], self._stale)
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(last_row + 1, last_column + 1)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges or []
        if lost:
            check_size(max(row for row, _ in lost), max(column for _, column in lost))
        for row, column in lost:
            rows += ([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
        columns, indents = by_column(rows), indents_in(partial(iter, rows))
        del rows, sheet
        with _as_input_error():
            for row, column, steps in indented_cells(self._archive, self._paths[name], self._steps):
                own = indents.setdefault(column, {})
                own[row + 1] = own.get(row + 1, 0) + STEP * steps
        for (row, column), text in lost.items():
            columns[column][row] = text
        places = filled_places(columns)
        guesses = ("A cell merged over several rows is read in each of them.",)
        return Grid(
            guesses=guesses if _fill_merged(columns, merged) else (),
            columns=taken(columns, places),
            rows=[place + 1 for place in places],
            has_percent_format=self._percent,
            indents=indents,
        )

    def first_column(self, name: str) -> list[str]:
        """Column A's texts as they are, untrimmed."""
        with _as_input_error():
            scan_sheet(self._archive, self._paths[name], self._stale)
            rows = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return [str(row[0]) for row in rows if row]

    def _check_archive(self) -> None:
        names = self._archive.namelist()
        if _BOOK not in names:
            kinds = {"word/document.xml": "a Word document", "content.xml": "an OpenDocument file"}
            kinds["xl/workbook.bin"] = "a binary Excel workbook"
            kind = next((kinds[name] for name in kinds if name in names), "a ZIP archive")
            raise InputError(OTHER_TYPE.format(kind))
        if sum(part.file_size for part in self._archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {limits.UNPACKED_BYTES // 2**20:,} MB, which "
                "is the limit. Copy the one sheet to a new workbook, or save it as CSV."
            )
        # The sizes are the archive's own claims; reading fails on a part larger than it says.
        # The sheets are read through when they are scanned.
        for name in names:
            if not name.startswith("xl/worksheets/"):
                with self._archive.open(name) as stream:
                    while stream.read(2**22):
                        pass
        claim = re.search(rb'uniqueCount="(\d{1,30})', self._start_of("xl/sharedStrings.xml", 2000))
        check_size(1, int(claim[1]) if claim else 0)

    def _start_of(self, path: str, size: int = _SMALL_PART_BYTES) -> bytes:
        if path not in self._archive.namelist():
            return b""
        with self._archive.open(path) as stream:
            return stream.read(size)

    def _sheet_paths(self) -> dict[str, str]:
        links = ElementTree.fromstring(self._start_of(_LINKS))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        paths = {}
        for sheet in ElementTree.fromstring(self._start_of(_BOOK)).iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            target = targets.get(link, "").removeprefix("xl/")
            paths[sheet.get("name", "")] = posixpath.normpath(posixpath.join("xl", target)).lstrip(
                "/"
            )
        return paths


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
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Three libraries fail in many ways on a damaged file, and a Rust panic is no Exception.
    except BaseException as fault:
        raise InputError(
            "This workbook is damaged or incomplete. Open it in Excel and save it again as XLSX."
        ) from fault
