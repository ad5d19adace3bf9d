"""What the columns of field data look like by their cells, and which role each of them has."""

import re
from functools import cached_property

import numpy as np

from engine import tables
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import state_in
from engine.field_data.recognition.headers import read_header
from engine.field_data.usage import is_unit, measure_in
from engine.model import hours_in, split_digits
from engine.tables import Found, Question, clock_in, span_in

BLANK, DATES, CLOCKS, NUMBERS, TEXT = "blank", "dates", "clocks", "numbers", "text"
# How sure a role is. Of two columns for one role, the lower rank gets it.
GIVEN, USUAL, WORDED, LIKELY, WEAK, BY_CELLS = range(6)
ENDLESS = frozenset(("inf", "+inf", "infinity", "∞", "*", "nan", "open"))

_UNIT_HEADERS = ("uom", "time unit", "time units", "unit of measure")
_SERIAL_DATE = re.compile(r"(3[5-9]|4\d)\d{3}([.,]\d+)?")
_TAG = re.compile(r"(?=.*\d)\S{2,30}( #?\w{1,5})?")
_AFTER_NUMBER = re.compile(r"\+?|(-|to |\.\.|:) ?[\d.,:]+ ?\w*")


class Column(tables.Column):
    def __init__(self, found: Found, header: str) -> None:
        super().__init__(found, header)
        self.name, self.cells = read_header(self.written), tables.as_keys(self.cells)
        self.role, self.rank, self.unit = "", BY_CELLS, ""
        # Its role and rank before the other columns were looked at.
        self.guess = "", BY_CELLS

    @property
    def is_free(self) -> bool:
        return not self.role and self.rank != GIVEN

    @cached_property
    def holds(self) -> str:
        name = self.name
        is_moment = name.meets("start|end|done|report|install|remove, -life|meter|id")
        is_serial = (is_moment and self.may_be_serial_dates) or (name.has("date") and not name.unit)
        if not self.filled:
            return BLANK
        if self.holds_dates(bare_numbers=is_serial):
            return DATES
        if self.share(lambda cell: clock_in(cell) is not None) > 0.5:
            return CLOCKS
        return NUMBERS if self.share(_is_amount) >= 0.5 else TEXT

    @property
    def may_be_serial_dates(self) -> bool:
        """As Excel keeps the days from 1995 to 2036."""
        return not self.name.unit and self.share(_SERIAL_DATE.fullmatch) == 1

    @property
    def holds_years(self) -> bool:
        return self.name.unit == "years" and self.lies_in(1900, 2200)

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


class Columns(list[Column]):
    """In the file's order, while their roles are being worked out."""

    def __init__(self, found: Found) -> None:
        super().__init__(Column(found, header) for header in found.columns)
        self.questions: list[Question] = []
        # Where no reading is the likelier, these stop the table from being read.
        self.obstacles: list[Question] = []

    def rivals(self, *wanted: str) -> list[Column]:
        """The columns that have one of these roles, the surest first."""
        return sorted((c for c in self if c.role in wanted), key=lambda column: column.rank)

    def holder(self, *wanted: str) -> Column | None:
        return next(iter(self.rivals(*wanted)), None)

    def is_given(self, *wanted: str) -> bool:
        return any(column.rank == GIVEN for column in self.rivals(*wanted))

    def move(self, column: Column | None, role: str = "", rank: int | None = None) -> None:
        """With no role, the column is left unused. What the user has said never changes."""
        if column and column.rank != GIVEN:
            column.role, column.rank = role, rank or column.rank

    def drop(self, *wanted: str) -> None:
        for column in self.rivals(*wanted):
            self.move(column)

    def is_in_order(self, time: Column) -> bool:
        """As a life table's rows are, within each part."""
        part = self.holder(roles.PART)
        blocks = len(part.distinct) if part and part.repeats else 1
        return int((np.diff(time.numbers) < 0).sum()) < blocks


def _is_amount(cell: str) -> bool:
    """A number, perhaps with a unit or in one of the forms of a censored time."""
    _, digits, rest = split_digits(cell.lstrip("<>≤≥= "))
    if span_in(cell) is not None:
        return True
    if not digits:
        return cell.casefold().removeprefix("-") in ENDLESS - {"open"}
    rest = rest.removesuffix("+").strip()
    return bool(_AFTER_NUMBER.fullmatch(rest) or hours_in(rest) or is_unit(rest))
