"""What a column looks like by its cells."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.field_data.recognition.calendar import (
    ORDERS,
    clock_in,
    days_in,
    is_date,
    is_no_date,
    split_clocks,
)
from engine.field_data.recognition.events import answer_in, state_in
from engine.field_data.recognition.headers import read_header, words_of
from engine.field_data.recognition.measures import is_unit, measure_in
from engine.model import hours_in, split_digits, split_unit
from engine.tables import without_blank_words

BLANK, DATES, CLOCKS, NUMBERS, TEXT = "blank", "dates", "clocks", "numbers", "text"
ENDLESS = frozenset(("inf", "+inf", "infinity", "∞", "*", "nan", "open"))

_SAMPLED = 300
_WHOLE = re.compile(r"(\d+|[1-9]\d{0,2}([ ,.]\d{3})+)([.,]0+)?")
_UNIT_HEADERS = ("uom", "time unit", "time units", "unit of measure")
_SERIAL_DATE = re.compile(r"(3[5-9]|4\d)\d{3}([.,]\d+)?")
_TAG = re.compile(r"(?=.*\d)\S{2,30}( #?\w{1,5})?")
_AFTER_NUMBER = re.compile(r"\+?|(-|to |\.\.|:) ?[\d.,:]+ ?\w*")


class Column:
    def __init__(self, header: str, written: str, cells: list[str]) -> None:
        """`header` is distinct within the table, and `written` is as the file has it."""
        self.header, self.name = header, read_header(written)
        self.cells = without_blank_words(cells)
        self.distinct = list(filter(None, dict.fromkeys(self.cells)))
        self.filled = len(self.cells) - self.cells.count("")
        self.sample = self.distinct[:: max(len(self.distinct) // _SAMPLED, 1)]

    def share(self, test: Callable[[str], object]) -> float:
        """Of the different cells."""
        return sum(bool(test(cell)) for cell in self.sample) / max(len(self.sample), 1)

    @cached_property
    def holds(self) -> str:
        if not self.distinct:
            return BLANK
        dated = not self.name.unit and (self.name.has("date") or self._names_serial_dates)
        if self.share(lambda cell: is_date(cell, dated)) >= 0.5 * (1 - self.share(is_no_date)) > 0:
            return DATES
        if self.share(lambda cell: clock_in(cell) is not None) > 0.5:
            return CLOCKS
        return NUMBERS if self.share(is_amount) >= 0.5 else TEXT

    @property
    def may_be_serial_dates(self) -> bool:
        """As Excel keeps the days from 1995 to 2036."""
        return not self.name.unit and self.share(_SERIAL_DATE.fullmatch) == 1

    @property
    def _names_serial_dates(self) -> bool:
        is_moment = self.name.has("start", "end", "done", "report", "install", "remove")
        return is_moment and not self.name.has("life", "meter", "id") and self.may_be_serial_dates

    @property
    def repeats(self) -> bool:
        return len(self.distinct) < self.filled

    @cached_property
    def is_flag(self) -> bool:
        return self.share(lambda cell: answer_in(cell) is not None) == 1

    @cached_property
    def is_whole(self) -> bool:
        return self.share(_WHOLE.fullmatch) == 1

    @cached_property
    def holds_units(self) -> bool:
        return self.share(is_unit) > (0 if self.name.words in _UNIT_HEADERS else 0.5)

    @property
    def may_hold_units(self) -> bool:
        """A few plain words under "Unit", which may be units that we do not know."""
        is_few = len(self.distinct) <= 3 and self.share(lambda c: len(c) > 1 and c.isalpha()) == 1
        has_one = self.share(lambda cell: len(cell) > 1 and is_unit(cell)) > 0
        return self.name.words in ("unit", "units") and (is_few or has_one)

    @cached_property
    def looks_like_tags(self) -> bool:
        """Such as P-101, and coming again."""
        return self.holds == TEXT and self.repeats and self.share(_TAG.fullmatch) > 0.8

    @cached_property
    def states(self) -> set[str]:
        """The states that its words name, with "" if some name none."""
        return set(map(state_in, self.sample)) if self.holds == TEXT else {""}

    @cached_property
    def numbers(self) -> Floats:
        """Roughly, to judge the column by: units are ignored, and NaN stands for anything else."""
        values = pd.to_numeric(pd.Series(self.cells, dtype=object), errors="coerce")
        numbers = np.array(values, dtype=float)
        others = [
            place for place in np.flatnonzero(np.isnan(numbers)).tolist() if self.cells[place]
        ]
        read = {cell: _number(cell) for cell in {self.cells[place] for place in others}}
        numbers[others] = [read[self.cells[place]] for place in others]
        return np.where(np.abs(numbers) < 1e30, numbers, np.nan)

    @cached_property
    def days(self) -> Floats:
        """Roughly, as above: dates in days, in whichever order reads the most of them."""
        codes, texts = pd.factorize(np.array(split_clocks(self.cells)[0], dtype=object))
        readings = [days_in(text) for text in texts]
        order = max(ORDERS, key=lambda order: sum(order in days for days in readings))
        return np.array([days.get(order, days.get("", np.nan)) for days in readings])[codes] / 24

    @property
    def is_other_use(self) -> bool:
        """In kilometres, cycles or the like."""
        return bool(self.name.unit) and not hours_in(self.name.unit)

    @property
    def is_measured(self) -> bool:
        """As above, and in a measure that we know."""
        return self.is_other_use and bool(measure_in(words_of(self.name.unit)))

    @property
    def counts_rows(self) -> bool:
        """1, 2, 3 and so on."""
        return len(self.cells) > 2 and bool((np.diff(self.numbers) == 1).all())


def is_amount(cell: str) -> bool:
    """A number, perhaps with a unit or in one of the forms of a censored time."""
    _, digits, rest = split_digits(cell.lstrip("<>≤≥= "))
    if not digits:
        return cell.casefold().removeprefix("-") in ENDLESS - {"open"}
    rest = rest.removesuffix("+").strip()
    return bool(_AFTER_NUMBER.fullmatch(rest) or hours_in(rest) or is_unit(rest))


def _number(cell: str) -> float:
    try:
        return split_unit(re.sub(r"(?<=\d),(?=\d{3}\b)", "", cell.lstrip("<>≤≥= ")))[0]
    except ValueError:
        return np.nan
