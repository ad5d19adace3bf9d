"""Reads whole columns of times, counts and names, and collects the faults by row."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError, Problem, quoted
from engine.field_data.recognition import roles
from engine.field_data.recognition.columns import ENDLESS
from engine.field_data.recognition.table import FieldTable
from engine.field_data.records import name_key
from engine.field_data.usage import Usage, is_unit
from engine.model import hours_in, parse_number, split_unit
from engine.tables import Choices, DecimalMarks, Refusal, about_rows, clock_times_in_hours

_LONGEST = 1e15
_NO_BOUND = {roles.UPPER: ENDLESS, roles.LOWER: {"-inf", "-infinity", "-∞", "*", "nan"}}
_PLAIN = re.compile(r"(\d+\.?\d*)(?: ([a-z]+))?", re.ASCII)
_MAY_BE_MARKED = re.compile(r"[^\w.,:\s]|to|\.\.|, |inf|nan|open", re.IGNORECASE)
_MARKED = re.compile(r"([<≤>≥])?=? ?(.*?) ?(\+)?", re.DOTALL)
_RANGE = re.compile(r"[(\[]?(\d[\d.,:]*) ?(?:[-–—;]|to|\.\.|, ) ?(\d[\d.,:]*)[)\]]? ?([^\W\d]*)")


class Times(NamedTuple):
    """NaN for a blank. `start` is 0 for "<100", 50 for "50-100", and otherwise NaN."""

    hours: Floats
    start: Floats
    # As "1200+" and ">1200" are.
    is_running: Flags


def each(cells: list[str], meaning: Callable[[str], Any], kind: type = object) -> np.ndarray:
    """Of each cell, worked out once for cells that are alike."""
    if not any(cells):
        return np.repeat(np.array([meaning("")], dtype=kind), len(cells), axis=0)
    codes, texts = pd.factorize(np.array(cells, dtype=object))
    return np.array([meaning(text) for text in texts], dtype=kind)[codes]


class CellReader:
    """Faults are reported only in the rows that are `wanted`, and only the first of each row."""

    def __init__(self, table: FieldTable, choices: Choices) -> None:
        self.table, self.choices, self.usage = table, choices, Usage(choices.usage)
        self.columns, self.cells, self.has = table.columns, table.cells, table.first_of
        self.rows = np.array(table.found.rows, dtype=int)
        self.wanted = np.ones(len(self.rows), dtype=bool)
        self.blanks = np.full(len(self.rows), np.nan)
        self.notes: list[str] = []
        self.cautions: list[str] = []
        self.questions = list(table.questions)
        self._problems: dict[int, Problem] = {}
        self._asks = ""
        numeric = [self.cells(r) for r in self.columns if r in (*roles.MEASURED, *roles.COUNTS)]
        self.marks = DecimalMarks(numeric, (), table.found.grid.separator, choices.decimal_mark())

    def header(self, role: str) -> str:
        return self.columns[role].header if role in self.columns else ""

    def is_filled(self, *wanted: str) -> Flags:
        """In the column of the first of these roles."""
        return np.array(self.cells(self.has(*wanted)), dtype=object) != ""

    def refuse(self, flags: Flags, role: str, message: str, asks: str = "") -> None:
        """In `message`, {cell} stands for the cell. `asks` is the option that would settle it."""
        cells = self.cells(role)
        for place in np.flatnonzero(flags & self.wanted).tolist():
            self._fault(place, role, message.replace("{cell}", quoted(cells[place])), asks)

    def _fault(self, place: int, role: str, message: str, asks: str = "") -> None:
        if place not in self._problems:
            row = int(self.rows[place])
            self._problems[place] = Problem(message, self.header(role) or None, row)
            self._asks = self._asks or asks

    def forgive(self, role: str) -> None:
        """A few faults in the length of repairs are slips: the failures still happened."""
        header = self.header(role)
        own = {place: p.row or 0 for place, p in self._problems.items() if p.column == header}
        rows = sorted(row for row in own.values() if row not in self.choices.rows)
        if 3 * len(rows) > len(self.rows):
            return
        self._problems = {place: p for place, p in self._problems.items() if place not in own}
        doubt = f"may be mistyped in {quoted(header)}, so the order counts without a repair time"
        self.questions += [about_rows(rows, (), doubt)] * bool(rows)

    def check(self) -> None:
        if self.marks.problems:
            raise InputError(self.marks.problems)
        if problems := [self._problems[place] for place in sorted(self._problems)]:
            raise Refusal(problems, option=self._asks)

    def names(self, role: str) -> np.ndarray:
        """Names that differ only in case or spacing get the first one's spelling."""
        spellings: dict[str, str] = {}
        return each(self.cells(role), lambda name: spellings.setdefault(name_key(name), name))

    def counts(self, role: str, blank: int) -> Ints:
        values = self._parsed(role, self.cells(role), _count)[0] if self.has(role) else self.blanks
        return np.nan_to_num(values, nan=blank).astype(np.int64)

    def hours(self, role: str) -> Floats:
        """Of a column that cannot be censored."""
        hours, start, is_running = self.times(role)
        is_vague = is_running | ~np.isnan(start)
        self.refuse(is_vague, role, "{cell} is not one time. Write a plain number.")
        return np.where(is_vague, np.nan, hours)

    def times(self, role: str) -> Times:
        cells = self.cells(role) if self.has(role) else []
        if not _MAY_BE_MARKED.search("\n".join(cells)):
            return Times(self._in_hours(role, cells), self.blanks, ~np.isnan(self.blanks))
        starts, ends, running = each(cells, lambda cell: _pieces(cell, role)).T
        start = self._in_hours(role, starts.tolist())
        return Times(self._in_hours(role, ends.tolist()), start, running.astype(bool))

    def _in_hours(self, role: str, cells: list[str]) -> Floats:
        def amount(cell: str) -> tuple[float, float]:
            """The number, and the hours in its own unit if it has one."""
            plain = _PLAIN.fullmatch(cell)
            value, unit = (float(plain[1]), plain[2]) if plain else split_unit(cell)
            if unit and not (hours_in(unit) or is_unit(unit)):
                raise ValueError(f"{quoted(unit)} is not a unit of time. Use min, h, d or y.")
            return value, self.usage.hours_per(unit, header) if unit else np.nan

        if not any(cells):
            return self.blanks
        header = self.header(role)
        amounts, sizes = self._parsed(role, clock_times_in_hours(cells, header, self.notes), amount)
        # A column of units is for the lives, where there are any, and not for the repairs.
        is_apart = role == roles.REPAIR_TIME and self.has(*roles.LIVES, roles.METER)
        own = "" if is_apart else self.has(roles.UNIT)
        units = each(self.cells(own), lambda cell: cell or self.columns[role].unit)
        bare = np.isnan(sizes) & ~np.isnan(amounts) & self.wanted
        for unit in dict.fromkeys(units[bare]):
            rows = bare & (units == unit)
            if own and not (unit and (hours_in(unit) or is_unit(unit) or self.choices.usage)):
                fault = f"{quoted(unit)} is not known" if unit else "is blank"
                self.refuse(rows, own, f"The unit {fault}. Use min, h, days or years.")
            else:
                sizes[rows] = self.usage.hours_per(unit, header)
        with np.errstate(over="ignore"):
            hours = amounts * sizes
        out_of_range = (hours < 0) | (hours > _LONGEST)
        message = f"{{cell}} is out of range. Give a time from 0 to {_LONGEST:g} h."
        self.refuse(out_of_range, role, message)
        return np.where(out_of_range, np.nan, hours)

    def _parsed(
        self, role: str, cells: list[str], parse: Callable[[str], tuple[float, float]]
    ) -> Floats:
        """Two arrays of what `parse` gives, with NaN for a blank or a fault."""
        cells = self.marks.with_points(cells, self.header(role), self.table.found.rows)
        if parse is not _count and not "".join(cells).strip("0123456789."):
            with suppress(ValueError):
                return np.stack([[float(cell or "nan") for cell in cells], self.blanks])
        faults = {}

        def parsed(cell: str) -> tuple[float, float]:
            try:
                return parse(cell) if cell else (np.nan, np.nan)
            except Refusal:
                raise
            except ValueError as fault:
                faults[cell] = str(fault)
                return np.nan, np.nan

        values = each(cells, parsed, float)
        for place in np.flatnonzero(self.wanted).tolist() if faults else ():
            if cells[place] in faults:
                self._fault(place, role, faults[cells[place]])
        return values.T


def _pieces(cell: str, role: str) -> tuple[str, str, bool]:
    """The start of an interval, the time, and whether the unit is marked as running."""
    if cell.casefold() in _NO_BOUND.get(role, ()):
        return "", "", False
    if span := _RANGE.fullmatch(cell):
        return f"{span[1]} {span[3]}".strip(), f"{span[2]} {span[3]}".strip(), False
    marked = _MARKED.fullmatch(cell)
    if not marked or not (marked[1] or marked[3]) or not marked[2]:
        return "", cell, False
    is_left = marked[1] in ("<", "≤")
    return "0" * is_left, marked[2], not is_left


def _count(text: str) -> tuple[float, float]:
    count = parse_number(text)
    if count != int(count) or not 0 <= count <= 1e12:
        raise ValueError(f"{quoted(text)} is not a number of units. Give a whole number.")
    return count, 1
