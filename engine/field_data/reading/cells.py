"""Reads whole columns of times, counts and names, and collects the faults by row."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError, Problem, listing, quoted
from engine.field_data.reading.usage import Usage
from engine.field_data.recognition import roles
from engine.field_data.recognition.contents import ENDLESS
from engine.field_data.recognition.measures import is_unit
from engine.field_data.recognition.table import FieldTable
from engine.field_data.records import name_key
from engine.model import hours_in, parse_number, split_unit
from engine.tables import Choices, DecimalMarks, Question, Refusal, about_rows, clock_times_in_hours

_LONGEST = 1e15
_NO_START = frozenset(("-inf", "-infinity", "-∞", "*", "nan"))
_PLAIN = re.compile(r"(\d+\.?\d*)(?: ([a-z]+))?", re.ASCII)
_MAY_BE_MARKED = re.compile(r"[^\w.,:\s]|to|\.\.|, |inf|nan|open", re.IGNORECASE)
_MARKED = re.compile(r"([<≤>≥])?=? ?(.*?) ?(\+)?", re.DOTALL)
_RANGE = re.compile(r"[(\[]?(\d[\d.,:]*) ?(?:[-–—;]|to|\.\.|, ) ?(\d[\d.,:]*)[)\]]? ?([^\W\d]*)")


@dataclass(frozen=True, eq=False)
class Times:
    """NaN for a blank. `start` is 0 for "<100", 50 for "50-100", and otherwise NaN."""

    hours: Floats
    start: Floats
    # As "1200+" and ">1200" are.
    is_running: Flags

    @property
    def given(self) -> Flags:
        return ~np.isnan(self.hours)


class CellReader:
    """Faults are reported only in the rows that are `wanted`, and only the first of each row."""

    def __init__(self, table: FieldTable, choices: Choices) -> None:
        self.table, self.choices, self.usage = table, choices, Usage(choices.usage)
        self.wanted = np.ones(len(table.found.rows), dtype=bool)
        self.notes: list[str] = []
        self.cautions: list[str] = []
        self.questions: list[Question] = []
        self._problems: dict[int, Problem] = {}
        self._asks = ""
        numeric = [table.cells(r) for r in table.columns if r in (*roles.MEASURED, *roles.COUNTS)]
        self._marks = DecimalMarks(numeric, (), table.found.grid.separator, choices.decimal_mark())

    def has(self, *wanted: str) -> bool:
        return bool(self.table.first_of(*wanted))

    def header(self, role: str) -> str:
        return self.table.columns[role].header

    def rows(self, flags: Flags | Ints) -> list[int]:
        return np.asarray(self.table.found.rows, dtype=int)[flags].tolist()

    def refuse(
        self, flags: Flags, role: str, message: str | Callable[[str], str], asks: str = ""
    ) -> None:
        """`message` may be made from the cell. `asks` is the option that would settle it."""
        header, cells = self.header(role) if self.has(role) else None, self.table.cells(role)
        for place in np.flatnonzero(flags & self.wanted).tolist():
            if place not in self._problems:
                text = message if isinstance(message, str) else message(cells[place])
                self._problems[place] = Problem(text, header, self.table.found.rows[place])
                self._asks = self._asks or asks

    def forgive(self, role: str) -> None:
        """A few faults in the length of repairs are slips: the failures still happened."""
        header = self.header(role) if self.has(role) else ""
        own = {place: p.row or 0 for place, p in self._problems.items() if p.column == header}
        rows = sorted(row for row in own.values() if row not in self.choices.rows)
        if 3 * len(rows) > len(self.wanted):
            return
        self._problems = {place: p for place, p in self._problems.items() if place not in own}
        doubt = f"may be mistyped in {quoted(header)}, so the order counts without a repair time"
        self.questions += [about_rows(rows, (), doubt)] * bool(rows)

    def check(self) -> None:
        if self._marks.problems:
            raise InputError(self._marks.problems)
        if problems := [self._problems[place] for place in sorted(self._problems)]:
            raise Refusal(problems, option=self._asks)

    @property
    def guesses(self) -> list[str]:
        return [*self.table.guesses, *self._marks.guesses, *self.notes, *self.usage.notes]

    def each(self, role: str, meaning: Callable[[str], Any]) -> np.ndarray:
        """Of each cell, worked out once for cells that are alike."""
        codes, texts = pd.factorize(np.array(self.table.cells(role), dtype=object))
        return np.array([meaning(text) for text in texts], dtype=object)[codes]

    def words_read(self, role: str, kinds: np.ndarray, meanings: dict[str, str]) -> list[str]:
        """A sentence on what the column's words were taken for, if any was."""
        words = self.each(role, str)
        shown = [
            f"{listing(list(map(quoted, dict.fromkeys(words[rows]))), 6)} as {meaning}"
            for kind, meaning in meanings.items()
            if (rows := self.wanted & (kinds == kind)).any()
        ]
        return [f"In {quoted(self.header(role))}: {'; '.join(shown)}."] * bool(shown)

    def names(self, role: str) -> np.ndarray:
        """Names that differ only in case or spacing get the first one's spelling."""
        spellings: dict[str, str] = {}
        return self.each(role, lambda name: spellings.setdefault(name_key(name), str(name)))

    def counts(self, role: str, blank: int) -> Ints:
        if not self.has(role):
            return np.full(len(self.wanted), blank)
        values, _ = self._parsed(role, self.table.cells(role), _count)
        return np.nan_to_num(values, nan=blank).astype(np.int64)

    def hours(self, role: str) -> Floats:
        """Of a column that cannot be censored."""
        times = self.times(role)
        is_vague = times.is_running | ~np.isnan(times.start)
        self.refuse(is_vague, role, lambda c: f"{quoted(c)} is not one time. Write a plain number.")
        return np.where(is_vague, np.nan, times.hours)

    def times(self, role: str) -> Times:
        blank = np.full(len(self.wanted), np.nan)
        if not self.has(role):
            return Times(blank, blank, ~np.isnan(blank))
        cells = self.table.cells(role)
        if not _MAY_BE_MARKED.search("\n".join(cells)):
            return Times(self._in_hours(role, cells), blank, ~np.isnan(blank))
        blanks = {roles.UPPER: ENDLESS, roles.LOWER: _NO_START}.get(role, frozenset())
        pieces = {cell: _pieces(cell, blanks) for cell in self.table.columns[role].distinct}
        starts, ends, running = zip(*(pieces.get(c, ("", "", False)) for c in cells), strict=True)
        start = self._in_hours(role, list(starts)) if any(starts) else blank
        return Times(self._in_hours(role, list(ends)), start, np.array(running, dtype=bool))

    def _in_hours(self, role: str, cells: list[str]) -> Floats:
        header = self.header(role)
        cells = clock_times_in_hours(cells, header, self.notes)

        def amount(cell: str) -> tuple[float, float]:
            """The number, and the hours in its own unit if it has one."""
            plain = _PLAIN.fullmatch(cell)
            value, unit = (float(plain[1]), plain[2]) if plain else split_unit(cell)
            if unit and not (hours_in(unit) or is_unit(unit)):
                raise ValueError(f"{quoted(unit)} is not a unit of time. Use min, h, d or y.")
            return value, self.usage.hours_per(unit, header) if unit else np.nan

        amounts, sizes = self._parsed(role, cells, amount)
        bare = np.isnan(sizes) & ~np.isnan(amounts)
        with np.errstate(over="ignore"):
            hours = amounts * np.where(bare, self._unit_sizes(role, bare), sizes)
        out_of_range = (hours < 0) | (hours > _LONGEST)
        self.refuse(
            out_of_range,
            role,
            lambda cell: f"{quoted(cell)} is out of range. Give a time from 0 to {_LONGEST:g} h.",
        )
        return np.where(out_of_range, np.nan, hours)

    def _unit_sizes(self, role: str, bare: Flags) -> Floats | float:
        """The hours in one unit of the numbers that do not bring their own."""
        header, unit = self.header(role), self._unit_of(role)
        is_listed_repair = role == roles.REPAIR_TIME and self.has(*roles.LIVES, roles.METER)
        if not (bare & self.wanted).any():
            return 1.0
        if not self.has(roles.UNIT) or is_listed_repair:
            return self.usage.hours_per(unit, header)
        units = self.each(roles.UNIT, lambda cell: cell or unit)
        needed = bare & self.wanted
        self.refuse(needed & (units == ""), roles.UNIT, "The unit is blank. Give one, such as h.")
        sizes = np.ones(len(units))
        for each in dict.fromkeys(units[needed]):
            if hours_in(each or "h") or is_unit(each) or self.choices.usage:
                sizes[units == each] = self.usage.hours_per(each, header)
            else:
                message = f"The unit {quoted(each)} is not known. Use min, h, days or years."
                self.refuse(needed & (units == each), roles.UNIT, message)
        return sizes

    def _unit_of(self, role: str) -> str:
        """A bound or an entry age with no unit has that of the times beside it."""
        units = self.table.units
        kin = (roles.TIME, roles.UPPER, roles.LOWER, roles.ENTRY, roles.START_READING)
        if units[role] or role not in kin[1:]:
            return units[role]
        unit = next((units[other] for other in (*kin, *roles.LIVES) if units.get(other)), "")
        note = f"{quoted(self.header(role))} names no unit, and is read in {unit} like the others."
        if unit not in ("", "h") and note not in self.notes:
            self.notes.append(note)
        return unit

    def _parsed(
        self, role: str, cells: list[str], parse: Callable[[str], tuple[float, float]]
    ) -> Floats:
        """Two arrays of what `parse` gives, with NaN for a blank or a fault."""
        cells = self._marks.with_points(cells, self.header(role), self.table.found.rows)
        if parse is not _count and not "".join(cells).strip("0123456789."):
            with suppress(ValueError):
                amounts = np.array([float(cell or "nan") for cell in cells])
                return np.stack([amounts, amounts * np.nan])
        codes, texts = pd.factorize(np.array(cells, dtype=object))
        values, faults = [], {}
        for code, text in enumerate(texts):
            try:
                values.append(parse(text) if text else (np.nan, np.nan))
            except Refusal:
                raise
            except ValueError as fault:
                values.append((np.nan, np.nan))
                faults[code] = str(fault)
        if faults:
            messages = dict(zip(self.table.cells(role), map(faults.get, codes), strict=True))
            self.refuse(np.isin(codes, list(faults)), role, lambda cell: str(messages[cell]))
        return np.array(values)[codes].T


def _pieces(cell: str, blanks: frozenset[str]) -> tuple[str, str, bool]:
    """The start of an interval, the time, and whether the unit is marked as running."""
    if cell.casefold() in blanks:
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
