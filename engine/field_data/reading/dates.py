"""Reads a table's dates, all in one order of day and month, and the period that they cover."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError, Problem, quoted
from engine.field_data.reading.cells import CellReader, each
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


class Dates(defaultdict[str, Floats]):
    """Hours since 1970 by role, with NaN for a blank. `timed` marks those with a time of day."""

    def __init__(self, reader: CellReader) -> None:
        super().__init__(lambda: reader.blanks)
        self._reader = reader
        self._days = {r: reader.columns[r].split[0] for r in filter(reader.has, roles.DATES)}
        texts = dict.fromkeys(text for days in self._days.values() for text in days)
        self._readings = {text: days_in(text) for text in texts if not _is_blank(text)}
        self._order = reader.choices.dates or self._only_order()
        if self._order not in ("", *ORDERS):
            message = f"{quoted(self._order)} is not known. Choose one of {', '.join(ORDERS)}."
            raise Refusal(Problem(message, "dates"), option="dates")
        self.timed: dict[str, Flags] = defaultdict(lambda: ~np.isnan(reader.blanks))
        for role in self._days:
            self[role], self.timed[role] = self._read(role)
        if reader.has(roles.FINISH_CLOCK) and self._days and not reader.has(roles.FINISHED):
            clocks, start = self._clocks(roles.FINISH_CLOCK), self[roles.DATE]
            self[roles.FINISHED] = start + (clocks - start + 1e-6) % 24
            self.timed[roles.FINISHED] = ~np.isnan(clocks)
            reader.notes.append("The end has no date, so each stop is taken to last under a day.")
        self.since, self.until = self._stated("since"), self._stated("until")
        if self.since >= self.until:
            message = "The records must end after they begin."
            raise Refusal(Problem(message, "until"), option="until")

    def _stated(self, option: str) -> float:
        """The date that the user gave, or NaN."""
        text = str(getattr(self._reader.choices, option) or "").strip()
        if not text:
            return np.nan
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
        if not np.isnan(self.until):
            return self.until
        if np.isnan(seen).all():
            raise InputError("The table has no dates. Add a row for each unit or order.")
        self.refuse_stray(seen, "until")
        self._reader.cautions.append(
            f"The records are taken to end on {date_text(np.nanmax(seen))}, their last date. If "
            "the units ran on, the life comes out too short: give the end, as with --until."
        )
        return float(np.nanmax(seen))

    def refuse_stray(self, seen: Floats, option: str) -> None:
        """One mistyped year would add years of running to every asset."""
        seen = np.unique(seen[~np.isnan(seen)])
        if len(seen) < _DATES_TO_JUDGE_BY:
            return
        stray, nearest, farthest = seen[[-1, -2, 0] if option == "until" else [0, 1, -1]]
        if abs(stray - nearest) > max(2 * abs(nearest - farthest), 2 * HOURS_PER_YEAR):
            message = (
                f"{date_text(stray)} lies far from all other dates, the nearest being "
                f"{date_text(nearest)}. Correct it, or say when the records "
                f"{'end' if option == 'until' else 'begin'}, as with --{option}."
            )
            raise self._refusal_at(self, stray, message, option)

    def _only_order(self) -> str:
        """The one that reads the most dates; blank if none of them needs an order."""
        doubtful = {text: days for text, days in self._readings.items() if days and "" not in days}
        if not doubtful:
            return ""
        orders = orders_of(list(doubtful.values()))
        for text, days in doubtful.items():
            if len(meant := {days[order]: order for order in orders if order in days}) > 1:
                message = (
                    f"A date such as {quoted(text)} can be read in two ways: "
                    f"{' or '.join(map(date_text, meant))}. Say which comes first, as with "
                    f"{' or '.join(f'--dates {order}' for order in meant.values())}."
                )
                raise self._refusal_at(self._days, text, message, "dates")
        # Excel in another country converts the dates that it can misread, and leaves the rest.
        for texts in map(dict.fromkeys, self._days.values()):
            typed = [match for text in texts if (match := _TYPED.fullmatch(text))]
            converted = [int(t[-2:]) for t in texts if re.fullmatch(r"\d{4}-\d\d-\d\d", t)]
            all_unreadable = all(max(int(match[1]), int(match[2])) > 12 for match in typed)
            if typed and all_unreadable and len(converted) > 2 and max(converted) <= 12:
                message = (
                    f"Some cells are dates, and others are text such as {quoted(typed[0][0])}. "
                    "Excel has probably swapped day and month in the dates. Export the file "
                    "again. If the dates are right, say how the text is read, as with --dates."
                )
                raise self._refusal_at(self._days, typed[0][0], message, "dates")
        proof = quoted(min(doubtful, key=lambda text: len(doubtful[text])))
        note = f"Dates are read {ORDERS[orders[0]]}, as {proof} must be."
        self._reader.notes.append(Routine(note))
        return orders[0]

    def _refusal_at(
        self, columns: Mapping[str, Any], value: object, message: str, option: str
    ) -> Refusal:
        role = next(role for role, values in columns.items() if value in values)
        row = int(self._reader.rows[list(columns[role]).index(value)])
        return Refusal(Problem(message, self._reader.header(role) or None, row), option=option)

    def _read(self, role: str) -> tuple[Floats, Flags]:
        reader, (days, times) = self._reader, self._reader.columns[role].split
        known = {text: own.get(self._order, own.get("")) for text, own in self._readings.items()}
        hours, clocks = each(days, known.get, float), each(times, lambda t: _clock(t or "0"), float)
        # A time of day with no date before it is a fault too.
        is_dateless = (np.array(days, dtype=object) == "") & (clocks != 0)
        is_said = each(days, known.__contains__, bool) | is_dateless
        how = f" with the {ORDERS[self._order]}" if self._order else ""
        message = f"{{cell}} is not a date{how}. Write it as in 2024-12-31 14:30."
        reader.refuse(np.isnan(hours + clocks) & is_said, role, message)
        if clock_role := reader.has(roles.CLOCKS.get(role, "")):
            apart = self._clocks(clock_role, is_said)
            clocks = np.where(np.isnan(apart), clocks, apart)
        # A workbook keeps no difference between midnight and no time at all.
        return hours + clocks, (clocks != 0) | (hours % 24 > 0)

    def _clocks(self, role: str, needed: Flags | bool = True) -> Floats:
        cells = self._reader.cells(role)
        clocks = each(cells, _clock, float)
        message = "{cell} is not a time of day. Write it as in 14:30."
        self._reader.refuse(np.isnan(clocks) & each(cells, bool, bool) & needed, role, message)
        return clocks


def _is_blank(text: str) -> bool:
    """People write "still running" where there is no date of failure yet."""
    return is_no_date(text) or (text[0].isalpha() and state_in(text) == STILL_RUNNING)


def _clock(text: str) -> float | None:
    """Also as 0815, or as the fraction of a day that Excel keeps."""
    if (hours := clock_in(text)) is not None:
        return hours
    if re.fullmatch(r"0([.,]\d+)?", text):
        return 24 * float(text.replace(",", "."))
    packed = _PACKED_CLOCK.fullmatch(text)
    return clock_in(":".join(filter(None, packed.groups()))) if packed else None
