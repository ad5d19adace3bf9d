"""Tables as CSV and XLSX that Excel opens correctly, with users' text kept as text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from engine.control import Control
from engine.errors import InputError, quoted
from engine.tables.files.formula_guard import guarded
from engine.tables.files.grid import SHEET_COLUMNS
from engine.tables.files.sources import CHUNK_PREFIX, STUDY_SHEET
from engine.tables.writing.cells import Styles, fit_row, plain_cells, set_page, write_cell
from engine.tables.writing.front_sheet import Front, write_front
from engine.tables.writing.long_sheets import with_further_rows

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")

_SHEET_NAME_LENGTH = 31
SHEET_ROWS = 1_048_576
_WIDEST, _UPRIGHT_WIDTH, _PIECE = 80, 115, 30_000
_ROWS_MEASURED, _ROWS_ONE_BY_ONE = 200, 2000


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8 with the mark by which Excel knows it. The index is not written."""
    text = io.StringIO()
    # Quoting every cell where one holds another separator leaves no doubt about which is meant.
    headers = [guarded(str(header)) for header in frame.columns]
    doubtful = any(re.search(r"[;\t|]|^sep=", header) for header in headers)
    writer = csv.writer(text, quoting=csv.QUOTE_ALL if doubtful else csv.QUOTE_MINIMAL)
    writer.writerow(headers)
    columns = ([_csv_cell(cell) for cell in plain_cells(values)] for _, values in frame.items())
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _csv_cell(cell: object) -> object:
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    return guarded(cell) if isinstance(cell, str) else cell


def xlsx_bytes(
    tables: Mapping[str, pd.DataFrame],
    control: Control | None = None,
    *,
    front: Front = (),
    embedded: str = "",
) -> bytes:
    """One sheet for each table, named after its title. `embedded` goes on a hidden one."""
    file, long_sheets = io.BytesIO(), {}
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        styles = Styles(book)
        if front:
            write_front(book, styles, front)
        for name, frame in zip(_sheet_names(tables), tables.values(), strict=True):
            if len(frame) >= SHEET_ROWS or frame.shape[1] > SHEET_COLUMNS:
                raise InputError(
                    f"The table {quoted(name)} is too large for a sheet. Write it as CSV."
                )
            write_sheet(book, name, frame, styles)
            if len(frame) > _ROWS_ONE_BY_ONE:
                long_sheets[len(book.worksheets())] = frame
        if embedded:
            _embed(book, embedded)
    if not long_sheets:
        return file.getvalue()
    return with_further_rows(file, long_sheets, _ROWS_ONE_BY_ONE, control)


def _embed(book: xlsxwriter.Workbook, text: str) -> None:
    """The mark in front keeps a spreadsheet from taking a piece for a number or a formula."""
    sheet = book.add_worksheet(STUDY_SHEET)
    sheet.hide()
    for row, start in enumerate(range(0, len(text), _PIECE)):
        sheet.write_string(row, 0, CHUNK_PREFIX + text[start : start + _PIECE])


def write_sheet(book: xlsxwriter.Workbook, name: str, frame: pd.DataFrame, styles: Styles) -> Any:
    """The first rows. Text gets Excel's text format, so that an id typed later stays as typed.
    Nor do inputs get a number format, which could hide the digits of a later entry."""
    sheet, widths = book.add_worksheet(name), []
    wrapped: dict[int, list[tuple[str, float]]] = {}
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    for place, (header, values) in enumerate(frame.head(_ROWS_ONE_BY_ONE).items()):
        cells, is_result = plain_cells(values), pd.api.types.is_numeric_dtype(values)
        longest = max([0, *(len(c) if isinstance(c, str) else 9 for c in cells[:_ROWS_MEASURED])])
        # A header wraps, and leaves room for its filter's button.
        words = [len(word) for word in str(header).split()]
        widths.append(min(max(longest, *words, len(str(header)) // 2, 6), _WIDEST) + 3)
        wrapping = {"text_wrap": True, "valign": "top"} if longest > _WIDEST else {}
        is_text = isinstance(values.dtype, pd.StringDtype)
        style = styles.of(num_format="@", **wrapping) if is_text else None
        sheet.set_column(place, place, widths[-1], style)
        write_cell(sheet, 0, place, str(header), styles.header("center" if is_result else "left"))
        for row, cell in enumerate(cells, start=1):
            is_figure = is_result and type(cell) in (int, float)
            write_cell(sheet, row, place, cell, styles.number(cell) if is_figure else style)
            if is_text and wrapping and len(cell) > _WIDEST:
                wrapped.setdefault(row, []).append((cell, widths[-1]))
    fit_row(sheet, 0, ((str(h), width - 2) for h, width in zip(frame, widths, strict=True)))
    for row, texts in wrapped.items():
        fit_row(sheet, row, texts)
    if widths:
        sheet.autofilter(0, 0, len(frame), len(widths) - 1)
    set_page(sheet, across=sum(widths) > _UPRIGHT_WIDTH)
    return sheet


def write_tables(tables: Mapping[str, pd.DataFrame], path: str | Path) -> list[Path]:
    """One workbook; or the first table at a CSV path, and the others beside it."""
    path = Path(path)
    if path.suffix.lower() == ".xlsx":
        files = {path: xlsx_bytes(tables)}
    elif path.suffix.lower() == ".csv":
        titles = _distinct((safe_file_name(title).lower() for title in tables), 80, "_{}")
        paths = [path, *(path.with_stem(f"{path.stem}_{title}") for title in titles[1:])]
        files = dict(zip(paths, map(csv_bytes, tables.values()), strict=False))
    else:
        raise InputError(f"Cannot write {quoted(path.name)}. End the name with .csv or .xlsx.")
    for target, data in files.items():
        write_file(target, data)
    return list(files)


def write_file(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as fault:
        raise InputError(
            f"Cannot write {path}: {fault.strerror}. "
            "Check that the folder exists and that the file is not open in Excel."
        ) from None


def safe_file_name(text: str) -> str:
    """A name without its ending that any system accepts."""
    name = re.sub(r"[^\w.-]+", "_", text)[:80].strip("._-") or "table"
    return f"_{name}" if _DEVICES.fullmatch(name) else name


def _sheet_names(titles: Iterable[str]) -> list[str]:
    names = (_NOT_IN_NAMES.sub(" ", title) for title in titles)
    trimmed = (_cut(name, _SHEET_NAME_LENGTH).strip("' ") or "Table" for name in names)
    # Excel keeps the name History for itself.
    return _distinct(["History", STUDY_SHEET, *trimmed], _SHEET_NAME_LENGTH, " ({})")[2:]


def _distinct(names: Iterable[str], length: int, numbering: str) -> list[str]:
    taken: dict[str, str] = {}
    for name in names:
        candidate, count = name, 1
        while candidate.casefold() in taken:
            count += 1
            ending = numbering.format(count)
            candidate = _cut(name, length - len(ending)) + ending
        taken[candidate.casefold()] = candidate
    return list(taken.values())


def _cut(name: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji takes two places."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", errors="ignore")
