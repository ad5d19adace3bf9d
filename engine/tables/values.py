"""Brings cells to the forms that validation reads: blanks, decimal points, units and words."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from engine.errors import Problem, quoted
from engine.model.numbers import split_digits, to_text, with_point
from engine.model.table import split_list
from engine.model.units import plain_characters
from engine.tables.grid import Stored

DECIMAL_MARKS = {".": "point", ",": "comma"}

_BLANKS = {"", "na", "n/a", "n.a.", "none", "null", "-", "--", "–", "—", "н/д", "нет данных"}
_PLAIN = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " "}
_CELLS_SAMPLED = 200


def is_blank(cell: str) -> bool:
    return len(cell) < 12 and cell.casefold() in _BLANKS


def rewritten(cells: list[str], changes: dict[str, str]) -> list[str]:
    return [changes.get(cell, cell) for cell in cells] if changes else cells


def without_blank_words(cells: list[str], kept: Iterable[str] = ()) -> list[str]:
    """`kept` are the words that mean something in this column."""
    words = {cell for cell in set(cells) if cell and is_blank(cell)}
    return rewritten(cells, dict.fromkeys(words.difference(kept) if words else (), ""))


def mostly_numbers(cells: list[str]) -> bool:
    sample = [cell for cell in dict.fromkeys(cells) if not is_blank(cell)][:_CELLS_SAMPLED]
    return 2 * sum(bool(split_digits(cell)[1]) for cell in sample) > len(sample)


def as_keys(cells: list[str]) -> list[str]:
    """Ids that look the same become the same: accents, invisible marks and no-break spaces."""
    if "".join(cells).isascii():
        return cells
    keys = ((c, unicodedata.normalize("NFC", c.translate(_INVISIBLE)).strip()) for c in set(cells))
    return rewritten(cells, {cell: key for cell, key in keys if key != cell})


def with_one_spelling(cells: list[str], guesses: list[str]) -> list[str]:
    """Service kinds that differ only in case or a full stop are one kind."""
    uses = Counter(kind for cell, n in Counter(cells).items() for kind in split_list(cell) * n)
    usual: dict[str, str] = {}
    changes = {}
    for kind, _ in uses.most_common():
        if usual.setdefault(folded := plain_characters(kind).casefold().rstrip("."), kind) != kind:
            changes[kind] = usual[folded]
            guesses.append(f"The service kind {quoted(kind)} is read as {quoted(usual[folded])}.")
    affected = (cell for cell in set(cells) if not changes.keys().isdisjoint(split_list(cell)))
    return rewritten(
        cells, {c: ", ".join(rewritten(list(split_list(c)), changes)) for c in affected}
    )


def clock_times_in_hours(cells: list[str], header: str, guesses: list[str]) -> list[str]:
    changes = {}
    for cell in dict.fromkeys(cells) if ":" in "".join(cells) else ():
        if clock := _CLOCK.fullmatch(cell):
            hours, minutes, seconds = map(int, clock.groups("0"))
            changes[cell] = f"{to_text((3600 * hours + 60 * minutes + seconds) / 60)} min"
    for cell, minutes_text in list(changes.items())[:1]:
        guesses.append(f"In {quoted(header)}, {quoted(cell)} is read as {minutes_text}, and so on.")
    return rewritten(cells, changes)


class DecimalMarks:
    """Reads "1,500" and "1.500" as the column's other numbers suggest, or else the file's."""

    def __init__(
        self,
        numeric: Iterable[list[str]],
        others: Iterable[list[str]],
        separator: str,
        given: str | None,
    ) -> None:
        self._numeric, self._others = list(numeric), list(others)
        self._separator, self._given = separator, given
        self._in_file: set[str] | None = None
        self.guesses: list[str] = []
        self.problems: list[Problem] = []

    def with_points(self, cells: list[str], header: str, rows: list[int]) -> list[str]:
        changes: dict[str, str] = {}
        doubtful: dict[str, str] = {}
        for cell in set(cells):
            plain = _PLAIN.fullmatch(cell)
            if not cell or (plain and cell[-4:-3] != "."):
                continue
            sign, digits, unit = ("", cell, "") if plain else split_digits(cell)
            if either := _EITHER_WAY.fullmatch(digits):
                doubtful[cell] = either[1]
            elif digits and not plain:
                with suppress(ValueError):
                    if (pointed := with_point(digits)) != digits:
                        changes[cell] = joined(sign, pointed, unit)
        settled = self._settled(cells, doubtful, header, rows) if doubtful else cells
        return rewritten(settled, changes)

    def _settled(
        self, cells: list[str], doubtful: dict[str, str], header: str, rows: list[int]
    ) -> list[str]:
        places = [n for n, c in enumerate(cells) if c in doubtful and not isinstance(c, Stored)]
        if not places:
            return cells
        marks = {self._given} if self._given else marks_in(cells) or self._marks_in_file()
        decimal = next(iter(marks)) if len(marks) == 1 else None
        if decimal == "." and all(doubtful[cells[place]] == "." for place in places):
            return cells
        if decimal is None and self._separator != ";":
            # A point is a decimal point, except in the files of countries that write commas.
            points = [place for place in places if doubtful[cells[place]] == "."]
            places = [place for place in places if doubtful[cells[place]] == ","]
            if points and (marks or self._separator == "\t"):
                guess = f"The point in {quoted(cells[points[0]])} is read as a decimal point."
                self.guesses.append(str(Problem(guess, header, rows[points[0]])))
        if not places:
            return cells
        example = cells[places[0]]
        if decimal is None:
            whole, fraction = (
                float(_resolved(example, mark)[1]) for mark in (None, doubtful[example])
            )
            message = (
                f"A number such as {quoted(example)} can be read in two ways: {whole:g} or "
                f"{fraction:g}. Write one of these, or name the decimal mark, "
                "as with --decimal comma."
            )
            self.problems += (Problem(message, header, rows[place]) for place in places)
            return cells
        if not self._given:
            guess = (
                f"{quoted(example)} is read as {float(_resolved(example, decimal)[1]):g}, and so "
                f"on, since the file's other numbers have a decimal {DECIMAL_MARKS[decimal]}."
            )
            self.guesses.append(str(Problem(guess, header, rows[places[0]])))
        cells = list(cells)
        for place in places:
            cells[place] = joined(*_resolved(cells[place], decimal))
        return cells

    def _marks_in_file(self) -> set[str]:
        if self._in_file is None:
            self._in_file = set().union(*map(marks_in, self._numeric))
            if not self._in_file:
                numbers = (cells for cells in self._others if _all_numbers(cells))
                self._in_file = set().union(*map(marks_in, numbers))
        return self._in_file


def marks_in(cells: list[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in {c for c in cells if not isinstance(c, Stored) and ("." in c or "," in c)}:
        digits = cell if _PLAIN.fullmatch(cell) else split_digits(cell)[1]
        found = re.findall(r"[.,](?=\d)", digits)
        if found and not _EITHER_WAY.fullmatch(digits) and _is_readable(digits):
            last = found[-1]
            marks.add(last if found.count(last) == 1 else {".": ",", ",": "."}[last])
    return marks


def beyond_doubt(cell: str) -> str:
    """1.500 as 1.5000, which no decimal comma elsewhere in the file can turn into 1500."""
    sign, digits, unit = split_digits(cell)
    either = _EITHER_WAY.fullmatch(digits)
    return joined(sign, f"{digits}0", unit) if either and either[1] == "." else cell


def _resolved(cell: str, decimal: str | None) -> tuple[str, str, str]:
    """The pieces of a doubtful number, if `decimal` is the decimal mark."""
    sign, digits, unit = split_digits(cell)
    return sign, digits[:-4] + "." * (digits[-4] == decimal) + digits[-3:], unit


def _all_numbers(cells: list[str]) -> bool:
    pieces = (split_digits(cell) for cell in set(cells) if not is_blank(cell))
    return all(digits and not unit and _is_readable(digits) for _, digits, unit in pieces)


def _is_readable(digits: str) -> bool:
    try:
        return bool(_EITHER_WAY.fullmatch(digits) or with_point(digits))
    except ValueError:
        return False


def joined(sign: str, digits: str, unit: str) -> str:
    return sign + digits + (unit if unit in ("", "%") else f" {unit}")
