"""Decimal commas, marks between thousands, and numbers that can be read in two ways."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from engine.errors import Problem, quoted
from engine.model import split_digits, with_point
from engine.tables.files.grid import Stored
from engine.tables.recognition.cell_forms import is_blank, joined, rewritten

DECIMAL_MARKS = {".": "point", ",": "comma"}

_PLAIN = re.compile(r"(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)(?: [a-z]+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_EITHER_WAY_LINE = re.compile(f"\n({_EITHER_WAY.pattern})\n")
_BARE_DIGITS = re.compile(r"[0-9.,eE+\n-]*")
_TWO_MARKS = re.compile(r"[.,]\d*[.,]")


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
        self.guesses: list[str] = []
        self.problems: list[Problem] = []

    def with_points(self, cells: list[str], header: str, rows: list[int]) -> list[str]:
        if (quickly := self._all_at_once(cells, header, rows)) is not None:
            return quickly
        changes: dict[str, str] = {}
        doubtful: dict[str, str] = {}
        for cell in set(cells):
            plain = _PLAIN.fullmatch(cell)
            sign, digits, unit = ("", plain[1], "") if plain else split_digits(cell)
            if _EITHER_WAY.fullmatch(digits):
                doubtful[cell] = digits[-4]
            elif digits and not plain:
                with suppress(ValueError):
                    if (pointed := with_point(digits)) != digits:
                        changes[cell] = joined(sign, pointed, unit)
        settled = self._settled(cells, doubtful, header, rows) if doubtful else cells
        return rewritten(settled, changes)

    def _all_at_once(self, cells: list[str], header: str, rows: list[int]) -> list[str] | None:
        """The usual column, of bare numbers with one decimal mark, needs no look at each cell."""
        text = "\n".join(cells)
        if not _BARE_DIGITS.fullmatch(text) or _TWO_MARKS.search(text):
            return None
        if text.count("\n") >= len(cells) or ("," in text and "." in text):
            return None
        mark, doubtful = "," if "," in text else ".", _EITHER_WAY_LINE.search(f"\n{text}\n")
        if doubtful and not {Stored}.issuperset(map(type, filter(None, cells))):
            # All have the same mark, and the first cells nearly always show what it is.
            if ((not self._given and marks_in(cells[:200])) or self._marks(cells)) != {mark}:
                return None
            if mark == ",":
                self._explain(doubtful[1], mark, header, rows[cells.index(doubtful[1])])
        return text.replace(",", ".").split("\n") if mark == "," else cells

    def _settled(
        self, cells: list[str], doubtful: dict[str, str], header: str, rows: list[int]
    ) -> list[str]:
        places = [n for n, c in enumerate(cells) if c in doubtful and not isinstance(c, Stored)]
        marks = self._marks(cells) if places else set()
        decimal = next(iter(marks)) if len(marks) == 1 else None
        # A point is a decimal point, except in the files of countries that write commas.
        if decimal == "." or (decimal is None and self._separator != ";"):
            points = [place for place in places if doubtful[cells[place]] == "."]
            places = [place for place in places if doubtful[cells[place]] == ","]
            if points and decimal is None and (marks or self._separator == "\t"):
                guess = f"The point in {quoted(cells[points[0]])} is read as a decimal point."
                self.guesses.append(str(Problem(guess, header, rows[points[0]])))
        if not places:
            return cells
        example = cells[places[0]]
        if decimal is None:
            whole, fraction = (_resolved(example, mark)[1] for mark in (None, doubtful[example]))
            message = (
                f"A number such as {quoted(example)} can be read in two ways: {whole} or "
                f"{float(fraction):g}. Write one of these, or name the decimal mark, "
                "as with --decimal comma."
            )
            self.problems += (Problem(message, header, rows[place]) for place in places)
            return cells
        self._explain(example, decimal, header, rows[places[0]])
        cells = list(cells)
        for place in places:
            cells[place] = joined(*_resolved(cells[place], decimal))
        return cells

    def _explain(self, cell: str, decimal: str, header: str, row: int) -> None:
        if not self._given:
            guess = (
                f"{quoted(cell)} is read as {float(_resolved(cell, decimal)[1]):g}, and so on, "
                f"since the file's other numbers have a decimal {DECIMAL_MARKS[decimal]}."
            )
            self.guesses.append(str(Problem(guess, header, row)))

    def _marks(self, cells: list[str]) -> set[str]:
        return {self._given} if self._given else marks_in(cells) or self._marks_in_file

    @cached_property
    def _marks_in_file(self) -> set[str]:
        unused = (cells for cells in self._others if _all_numbers(cells))
        return set().union(*map(marks_in, self._numeric)) or set().union(*map(marks_in, unused))


def marks_in(cells: list[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    text = "".join(cells)
    possible = ("." in text) + ("," in text)
    marks: set[str] = set()
    for cell in dict.fromkeys(cell for cell in cells if possible and type(cell) is not Stored):
        digits = plain[1] if (plain := _PLAIN.fullmatch(cell)) else split_digits(cell)[1]
        found = re.findall(r"[.,](?=\d)", digits)
        if found and not _EITHER_WAY.fullmatch(digits) and _is_readable(digits):
            last = found[-1]
            marks.add(last if found.count(last) == 1 else {".": ",", ",": "."}[last])
            if len(marks) == possible:
                break
    return marks


def beyond_doubt(cell: str) -> str:
    """1.500 as 1.5000, which no decimal comma elsewhere in the file can turn into 1500."""
    sign, digits, unit = split_digits(cell)
    doubtful = _EITHER_WAY.fullmatch(digits) and "." in digits
    return joined(sign, f"{digits}0", unit) if doubtful else cell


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
