"""Reads a table's dates, all in one order of day and month, and the period that they cover."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats
from engine.errors import InputError, Problem, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import STILL_RUNNING, state_in
from engine.model import HOURS_PER_YEAR
from engine.tables import (
    ORDERS,
    Refusal,
    Routine,
    clock_in,
    date_text,
    days_in,
    is_no_date,
    orders_of,
    split_clocks,
)

_DATES_TO_JUDGE_BY = 8
_PACKED_CLOCK = re.compile(r"(\d{1,2})(\d\d)|(\d\d)(\d\d)(\d\d)")
_TYPED = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.]\d{2,4}")


class Dates:
    """Hours since 1970 by role, with NaN for a blank."""

    def __init__(self, reader: CellReader) -> None:
        self._reader = reader
        self._columns = {role: _Split(reader, role) for role in roles.DATES if reader.has(role)}
        self._order = self._settle_order()
        self._hours: dict[str, Floats] = {}
        self._timed: dict[str, Flags] = {}
        for role in self._columns:
            self._hours[role], self._timed[role] = self._read(role)
        if reader.has(roles.FINISH_CLOCK) and roles.FINISHED not in self._hours and self._hours:
            self._finish_by_the_clock()

    def __getitem__(self, role: str) -> Floats:
        return self._hours.get(role, np.full(len(self._reader.wanted), np.nan))

    def has_clock(self, role: str) -> Flags:
        return self._timed.get(role, np.zeros(len(self._reader.wanted), dtype=bool))

    def stated(self, option: str) -> float | None:
        """The date that the user gave as `since` or `until`."""
        text = str(getattr(self._reader.choices, option) or "").strip()
        if not text:
            return None
        [day], [clock] = split_clocks([text])
        days, hour = days_in(day), clock_in(clock) if clock else 0
        readings = {days[self._order]} if self._order in days else set(days.values())
        if len(readings) != 1 or hour is None:
            fault = "can be read in two ways" if len(readings) > 1 else "is not a date"
            message = f"{quoted(text)} {fault}. Write it as in 2024-12-31."
            raise Refusal(Problem(message, option), option=option)
        return readings.pop() + hour

    def end(self, seen: Floats) -> float:
        """Of the observation: as stated, or else the last of the dates `seen`."""
        since, until = self.stated("since"), self.stated("until")
        if since is not None and until is not None and since >= until:
            raise Refusal(
                Problem("The records must end after they begin.", "until"), option="until"
            )
        if until is not None:
            return until
        seen = np.unique(seen[~np.isnan(seen)])
        if not len(seen):
            raise InputError("The table has no dates. Add a row for each unit or order.")
        self.refuse_stray(seen, "until")
        self._reader.cautions.append(
            f"The records are taken to end on {date_text(seen[-1])}, their last date. If the "
            "units ran on after that, the life comes out too short: give the true end, as with "
            "--until 2025-12-31."
        )
        return float(seen[-1])

    def refuse_stray(self, seen: Floats, option: str) -> None:
        """One mistyped year would add years of running to every asset. `seen` is in order."""
        if len(seen) < _DATES_TO_JUDGE_BY:
            return
        stray, nearest, farthest = seen[[-1, -2, 0] if option == "until" else [0, 1, -1]]
        if abs(stray - nearest) > max(2 * abs(nearest - farthest), 2 * HOURS_PER_YEAR):
            role = next(role for role, hours in self._hours.items() if (hours == stray).any())
            message = (
                f"{date_text(stray)} lies far from all other dates, the nearest being "
                f"{date_text(nearest)}. Correct it, or say when the records "
                f"{'end' if option == 'until' else 'begin'}, as with --{option}."
            )
            header = self._reader.header(role) if self._reader.has(role) else None
            row = self._reader.rows(self._hours[role] == stray)[0]
            raise Refusal(Problem(message, header, row), option=option)

    def _settle_order(self) -> str:
        reader, given = self._reader, self._reader.choices.dates
        if given is not None:
            if given not in ORDERS:
                message = f"{quoted(given)} is not known. Choose one of {', '.join(ORDERS)}."
                raise Refusal(Problem(message, "dates"), option="dates")
            return given
        doubtful = [
            (role, code, days)
            for role, column in self._columns.items()
            for code, days in enumerate(column.days)
            if days and "" not in days
        ]
        if not doubtful:
            return ""
        orders = orders_of([days for *_, days in doubtful])
        for role, code, days in doubtful:
            if len(meant := {days[order]: order for order in orders if order in days}) > 1:
                column = self._columns[role]
                message = (
                    f"A date such as {quoted(column.texts[code])} can be read in two ways: "
                    f"{' or '.join(map(date_text, meant))}. Say which comes first, as with "
                    f"{' or '.join(f'--dates {order}' for order in meant.values())}."
                )
                row = reader.rows(column.codes == code)[0]
                raise Refusal(Problem(message, reader.header(role), row), option="dates")
        self._refuse_half_converted()
        role, code, _ = min(doubtful, key=lambda each: len(each[2]))
        proof = quoted(self._columns[role].texts[code])
        reader.notes.append(Routine(f"Dates are read {ORDERS[orders[0]]}, as {proof} must be."))
        return orders[0]

    def _refuse_half_converted(self) -> None:
        """Excel in another country converts the dates that it can misread, and leaves the rest."""
        for role, column in self._columns.items():
            typed = [match for text in column.texts if (match := _TYPED.fullmatch(text))]
            converted = [t for t in column.texts if re.fullmatch(r"\d{4}-\d\d-\d\d", t)]
            all_unreadable = all(max(int(match[1]), int(match[2])) > 12 for match in typed)
            all_swappable = all(int(text[-2:]) <= 12 for text in converted)
            if typed and len(converted) > 2 and all_unreadable and all_swappable:
                message = (
                    f"Some cells are dates, and others are text such as {quoted(typed[0][0])}. "
                    "Excel has probably swapped day and month in the dates. Export the file "
                    "again. If the dates are right, say how the text is read, as with --dates."
                )
                raise Refusal(Problem(message, self._reader.header(role)), option="dates")

    def _read(self, role: str) -> tuple[Floats, Flags]:
        reader, column = self._reader, self._columns[role]
        days = np.array([d.get(self._order, d.get("", np.nan)) for d in column.days], dtype=float)
        blank = column.is_blank[column.codes]
        hours = np.where(blank, np.nan, days[column.codes])
        clocks, timed = _clocks(column.clocks)
        how = f" with the {ORDERS[self._order]}" if self._order else ""
        reader.refuse(
            (np.isnan(hours + clocks) & ~blank)
            | (blank & timed & (column.texts[column.codes] == "")),
            role,
            lambda cell: f"{quoted(cell)} is not a date{how}. Write it as in 2024-12-31 14:30.",
        )
        clock_role = roles.CLOCKS.get(role, "")
        if reader.has(clock_role):
            apart, given = _clocks(reader.table.cells(clock_role))
            reader.refuse(
                np.isnan(apart) & ~blank,
                clock_role,
                lambda cell: f"{quoted(cell)} is not a time of day. Write it as in 14:30.",
            )
            clocks, timed = np.where(given, apart, clocks), timed | given
        # A workbook keeps no difference between midnight and no time at all.
        return hours + clocks, (timed & (clocks != 0)) | (hours % 24 > 0)

    def _finish_by_the_clock(self) -> None:
        reader = self._reader
        clocks, given = _clocks(reader.table.cells(roles.FINISH_CLOCK))
        reader.refuse(np.isnan(clocks), roles.FINISH_CLOCK, "Write the time of day as in 14:30.")
        start = self[roles.DATE]
        self._hours[roles.FINISHED] = np.where(given, start + (clocks - start + 1e-6) % 24, np.nan)
        self._timed[roles.FINISHED] = given
        reader.notes.append("The end has no date, so each stop is taken to last under 24 hours.")


class _Split:
    """A column's different days, which are few, apart from its times of day."""

    def __init__(self, reader: CellReader, role: str) -> None:
        days, self.clocks = reader.table.columns[role].split
        self.codes, self.texts = pd.factorize(np.array(days, dtype=object))
        self.is_blank = np.array(list(map(_is_blank, self.texts)), dtype=bool)
        self.days = [{} if _is_blank(text) else days_in(text) for text in self.texts]


def _is_blank(text: str) -> bool:
    """People write "still running" where there is no date of failure yet."""
    return is_no_date(text) or (text[0].isalpha() and state_in(text) == STILL_RUNNING)


def _clocks(cells: list[str]) -> tuple[Floats, Flags]:
    """Hours, with 0 for a blank and NaN for a fault; and which are given."""
    codes, texts = pd.factorize(np.array(cells, dtype=object))
    return np.array(list(map(_clock, texts)), dtype=float)[codes], (texts != "")[codes]


def _clock(text: str) -> float | None:
    if not text:
        return 0.0
    if (hours := clock_in(text)) is not None:
        return hours
    if re.fullmatch(r"0([.,]\d+)?", text):
        return 24 * float(text.replace(",", "."))
    packed = _PACKED_CLOCK.fullmatch(text)
    return clock_in(":".join(filter(None, packed.groups()))) if packed else None
