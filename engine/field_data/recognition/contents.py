"""What a column of field data looks like by its cells."""

import re
from functools import cached_property

from engine import tables
from engine.field_data.recognition.events import state_in
from engine.field_data.recognition.headers import Header, read_header
from engine.field_data.recognition.measures import is_unit, measure_in
from engine.model import hours_in, split_digits
from engine.tables import clock_in, span_in

BLANK, DATES, CLOCKS, NUMBERS, TEXT = "blank", "dates", "clocks", "numbers", "text"
ENDLESS = frozenset(("inf", "+inf", "infinity", "∞", "*", "nan", "open"))

_UNIT_HEADERS = ("uom", "time unit", "time units", "unit of measure")
_SERIAL_DATE = re.compile(r"(3[5-9]|4\d)\d{3}([.,]\d+)?")
_TAG = re.compile(r"(?=.*\d)\S{2,30}( #?\w{1,5})?")
_AFTER_NUMBER = re.compile(r"\+?|(-|to |\.\.|:) ?[\d.,:]+ ?\w*")


class Column(tables.Column):
    @cached_property
    def cells(self) -> list[str]:
        return tables.as_keys(tables.without_blank_words(self.raw))

    @cached_property
    def name(self) -> Header:
        return read_header(self.written)

    @cached_property
    def holds(self) -> str:
        name = self.name
        is_moment = name.has("start", "end", "done", "report", "install", "remove")
        is_serial = is_moment and self.may_be_serial_dates and not name.has("life", "meter", "id")
        if not self.filled:
            return BLANK
        if self.holds_dates(bare_numbers=is_serial or (name.has("date") and not name.unit)):
            return DATES
        if self.share(lambda cell: clock_in(cell) is not None) > 0.5:
            return CLOCKS
        return NUMBERS if self.share(is_amount) >= 0.5 else TEXT

    @property
    def may_be_serial_dates(self) -> bool:
        """As Excel keeps the days from 1995 to 2036."""
        return not self.name.unit and self.share(_SERIAL_DATE.fullmatch) == 1

    @cached_property
    def holds_units(self) -> bool:
        return self.share(is_unit) > (0 if self.name.joined in _UNIT_HEADERS else 0.5)

    @property
    def may_hold_units(self) -> bool:
        """A few plain words under "Unit", which may be units that we do not know."""
        is_few = len(self.distinct) <= 3 and self.share(lambda c: len(c) > 1 and c.isalpha()) == 1
        has_one = self.share(lambda cell: len(cell) > 1 and is_unit(cell)) > 0
        return self.name.joined in ("unit", "units") and (is_few or has_one)

    @cached_property
    def looks_like_tags(self) -> bool:
        """Such as P-101, and coming again."""
        return self.holds == TEXT and self.repeats and self.share(_TAG.fullmatch) > 0.8

    @cached_property
    def states(self) -> set[str]:
        """The states that its words name, with "" if some name none."""
        return set(map(state_in, self.sample)) if self.holds == TEXT else {""}

    @property
    def is_other_use(self) -> bool:
        """In kilometres, cycles or the like."""
        return bool(self.name.unit) and not hours_in(self.name.unit)

    @property
    def is_measured(self) -> bool:
        """As above, and in a measure that we know."""
        return self.is_other_use and bool(measure_in(self.name.unit))


def is_amount(cell: str) -> bool:
    """A number, perhaps with a unit or in one of the forms of a censored time."""
    _, digits, rest = split_digits(cell.lstrip("<>≤≥= "))
    if span_in(cell) is not None:
        return True
    if not digits:
        return cell.casefold().removeprefix("-") in ENDLESS - {"open"}
    rest = rest.removesuffix("+").strip()
    return bool(_AFTER_NUMBER.fullmatch(rest) or hours_in(rest) or is_unit(rest))
