"""Opens a file of any accepted type, by its content and never by its name."""

import re
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from engine import limits
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.tables.files.decoding import OTHER_TYPE, decode
from engine.tables.files.delimited import read_delimited
from engine.tables.files.documents import frame_grid, is_study, json_grid, parse_json
from engine.tables.files.grid import Grid, without_collecting
from engine.tables.files.json_table import as_of_version, packed_version
from engine.tables.files.table_finding import Vocabulary, find_header
from engine.tables.files.workbook import OLD_OFFICE, Workbook

Source: TypeAlias = str | Path | bytes | pd.DataFrame

OBJECT_SHEET = "Object"
# Holds the rest of a study as text down column A, with the prefix before each chunk.
STUDY_SHEET, CHUNK_PREFIX = "Reliatree study", "|"

_SIGNATURES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF8": "an image",
    b"\x1f\x8b": "a compressed archive",
    b"Rar!": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"{\\rtf": "an RTF document",
    b"SQLite format": "a database",
}
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)
_JSON = re.compile(r'\s*(//[^\n]*\n\s*)?(\{\s*["}]|\[\s*[\[\]{"\d])')
_CODE_FENCE = re.compile(r"\s*```\w*(?=[\r\n])(.*)```\s*", re.DOTALL)


class Book:
    """An opened file. One that is not a workbook has a single sheet, named ""."""

    @without_collecting()
    def __init__(self, source: Source, vocabulary: Vocabulary, encoding: str | None = None) -> None:
        self.is_text = False
        # The text of a study file, which holds more than the table.
        self.study = ""
        # What a workbook keeps on its study sheet.
        self.embedded = ""
        self._workbook: Workbook | None = None
        self._grids: dict[str, Grid] = {}
        if isinstance(source, pd.DataFrame):
            self._grids[""] = frame_grid(source)
        elif (data := bytes_of(source)).startswith((b"PK\x03\x04", b"PK\x05\x06", OLD_OFFICE)):
            self._workbook = Workbook(data)
        else:
            self._grids[""] = self._text_grid(data, vocabulary, encoding)
        self.sheets = list(self._workbook.names) if self._workbook else [""]
        if self._workbook and STUDY_SHEET in self.sheets:
            self.sheets.remove(STUDY_SHEET)
            chunks = self._workbook.first_column(STUDY_SHEET)
            self.embedded = "".join(chunk.removeprefix(CHUNK_PREFIX) for chunk in chunks)

    def grid(self, sheet: str) -> Grid:
        self._load([sheet])
        grid = self._grids[sheet]
        if self.embedded and sheet == OBJECT_SHEET and grid.rows:
            headers = as_of_version(grid.row(0), packed_version(self.embedded))
            for column, header in zip(grid.columns, headers, strict=True):
                column[0] = header
        return grid

    def choose_sheet(self, wanted: str | None, vocabulary: Vocabulary) -> tuple[str, list[str]]:
        """The wanted sheet or else the likeliest, and what was guessed."""
        if self._workbook is None:
            unused = [f"The sheet {quoted(wanted)} is ignored: this file is not a workbook."]
            return "", unused if wanted else []
        if wanted is not None:
            return self._named(str(wanted)), []
        hidden = self._workbook.hidden
        if OBJECT_SHEET in self.sheets and OBJECT_SHEET not in hidden:
            grid = self.grid(OBJECT_SHEET)
            is_ours = len(grid.rows) > 1 and "id" in grid.row(0)
            if (is_ours or (self.embedded and grid.rows)) and vocabulary("parent"):
                return OBJECT_SHEET, []
        self._load(self.sheets)
        filled = [sheet for sheet in self.sheets if self.grid(sheet).rows]
        if not filled:
            raise InputError("The workbook is empty. Choose a file that holds the table.")

        def fitness(sheet: str) -> tuple[bool, bool, int, int]:
            grid = self.grid(sheet)
            place, score = find_header(grid, vocabulary)
            rows = len(grid.rows) - place - 1
            return score > 1 and rows > 0, sheet not in hidden, score, rows

        best = max(filled, key=fitness)
        others = listing([quoted(sheet) for sheet in filled if sheet != best])
        guess = f"The sheet {quoted(best)} is read, and not {others}."
        return best, [guess] if others else []

    def _load(self, sheets: list[str]) -> None:
        if self._workbook and (unread := [sheet for sheet in sheets if sheet not in self._grids]):
            self._grids |= self._workbook.grids(unread)

    def _named(self, wanted: str) -> str:
        folded = {sheet.strip().casefold(): sheet for sheet in self.sheets}
        if found := wanted if wanted in self.sheets else folded.get(wanted.strip().casefold()):
            return found
        names = listing([quoted(sheet) for sheet in self.sheets], most=30)
        hint = suggestion(wanted, self.sheets)
        message = f"There is no sheet {quoted(wanted)}.{hint} Choose one of {names}."
        raise InputError(Problem(message, "sheet"))

    def _text_grid(self, data: bytes, vocabulary: Vocabulary, encoding: str | None) -> Grid:
        for signature, kind in _SIGNATURES.items():
            if data.startswith(signature):
                raise InputError(OTHER_TYPE.format(kind))
        text, guesses = decode(data, encoding)
        if fenced := _CODE_FENCE.fullmatch(text):
            text = fenced[1]
        if _MARKUP.match(text):
            raise InputError(OTHER_TYPE.format("a web page or an XML file"))
        if _JSON.match(text):
            document = parse_json(text)
            self.study = text if is_study(document) else ""
            return json_grid(document)
        self.is_text = True
        return read_delimited(text, vocabulary, guesses)


def bytes_of(source: str | Path | bytes) -> bytes:
    if isinstance(source, bytes):
        size, data = len(source), source
    else:
        try:
            size, data = Path(source).stat().st_size, b""
            if size <= limits.FILE_BYTES:
                with Path(source).open("rb") as file:
                    # A pipe has no size until it is read.
                    data = file.read(size + 1 if size else limits.FILE_BYTES + 1)
                size = len(data)
        except (OSError, ValueError) as fault:
            reason = getattr(fault, "strerror", None) or "that is not a file's name"
            raise InputError(
                f"Cannot read {str(source)[:300]}: {reason}. Check the path."
            ) from None
    if size > limits.FILE_BYTES:
        raise InputError(
            f"The file is larger than {limits.FILE_BYTES // 2**20} MB, which is the limit. "
            "Delete the columns and sheets that are not needed."
        )
    return data
