"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeAlias

from engine.errors import InputError, Problem
from engine.tables.files.formula_guard import unguarded
from engine.tables.files.grid import MOST_ROWS, Grid, by_column, check_size, filled_places, taken
from engine.tables.files.indents import indents_in
from engine.tables.files.table_finding import ROWS_SEARCHED, Vocabulary, header_score

# Not a list: the garbage collector soon stops looking into a tuple of texts.
Record: TypeAlias = tuple[str, ...]

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE = 100_000
# How some programs keep Excel from turning an id into a number.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def read_delimited(text: str, vocabulary: Vocabulary, guesses: tuple[str, ...]) -> Grid:
    declared = _DECLARED.match(text)
    if declared and declared[1] not in '"\r ':
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _fitness(text[:_SAMPLE], each, vocabulary))
    check_size(1, text.count(separator))
    numbered = _records(text, separator)
    rows, records = list(numbered), list(numbered.values())
    columns = by_column(records)
    if "'" in text or '="' in text:
        columns = [[_as_typed(c) if c[:1] in "'=" else c for c in cells] for cells in columns]
    places = filled_places(columns)
    return Grid(
        taken(columns, places),
        [rows[place] for place in places],
        guesses,
        separator,
        lengths=[len(records[place]) for place in places],
        indents=indents_in(lambda: _untrimmed(text, separator)),
    )


def _untrimmed(text: str, separator: str) -> Iterator[list[str]]:
    with suppress(csv.Error):
        yield from csv.reader(io.StringIO(text, newline=""), delimiter=separator)


def _as_typed(cell: str) -> str:
    match = _TEXT_FORMULA.fullmatch(cell)
    return (match[1] if match else unguarded(cell)).strip()


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fitness(sample: str, separator: str, vocabulary: Vocabulary) -> tuple[int, int, int]:
    """The right separator yields known headers, and rows of one length."""
    records = list(islice(filter(any, _reader(sample, separator)), ROWS_SEARCHED))
    lengths = Counter(len(record) for record in records if len(record) > 1)
    length, count = lengths.most_common(1)[0] if lengths else (1, 0)
    known = max((header_score(record, vocabulary) for record in records), default=0)
    return known if known > 1 else 0, count, length


def _records(text: str, separator: str) -> dict[int, Record]:
    """The rows that are not blank, by their numbers as a spreadsheet would show them."""
    records, broken = _parse(text, separator, strict=True)
    if broken:
        # Text after a closing quote is harmless, unless the quote has swallowed whole rows.
        records, unreadable = _parse(text, separator, strict=False)
        later = (cell for row, record in records.items() if row >= broken for cell in record)
        several_lines = (cell for cell in later if "\n" in cell or "\r" in cell)
        if unreadable or any(separator in cell for cell in several_lines):
            message = (
                "A quotation mark opens a cell and is never closed, or the cell is far too long. "
                "Close the quotation, or remove it."
            )
            raise InputError(Problem(message, row=broken))
    return records


def _parse(text: str, separator: str, strict: bool) -> tuple[dict[int, Record], int]:
    """The last value is the row at which parsing failed, or 0."""
    records, number = {}, 0
    try:
        for number, record in enumerate(_reader(text, separator, strict), start=1):
            if any(record):
                records[number] = tuple(record)
                if len(records) > MOST_ROWS:
                    check_size(len(records), 1)
    except csv.Error:
        return records, number + 1
    return records, 0
