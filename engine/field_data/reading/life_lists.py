"""Lives from a table that lists them: times with states, intervals, or two lists of times."""

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.field_data.reading.cells import CellReader, Times
from engine.field_data.reading.life_tables import table_counts
from engine.field_data.reading.states import read_states
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import FAILED_BEFORE, FAILED_BETWEEN, STILL_RUNNING
from engine.field_data.records import Records, hours_frame, lives_frame
from engine.tables import answer_in

_BLANK_STATE = (
    "The state is blank. Write failed or running, or say what a blank means, as with "
    '--event "(blank)=running".'
)
_BOUNDED = (roles.UPPER, roles.TIME, roles.LOWER)
_OWN_COUNTS = {roles.FAILURE_TIME: roles.FAILURE_COUNT, roles.RUNNING_TIME: roles.RUNNING_COUNT}


def listed_lives(reader: CellReader, parts: np.ndarray) -> Records:
    rows = _Rows(reader, parts)
    main = reader.table.first_of(*_BOUNDED)
    lists = list(filter(reader.has, (*_OWN_COUNTS, roles.LEFT_CENSORED)))
    has_others = main or len(lists) > 1
    left = reader.table.columns.get(roles.LEFT_CENSORED)
    if flags_left := bool(left and left.is_flag and has_others):
        lists.remove(roles.LEFT_CENSORED)
    timed = {role: rows.times(role) for role in ([main] if main else []) + lists}
    is_table = reader.has(roles.FAILURE_COUNT, roles.RUNNING_COUNT) and len(timed) == 1
    if is_table:
        rows.add_table(*next(iter(timed.items())))
    else:
        rows.add_lists(timed, read_states(reader), flags_left)
    repairs = reader.hours(roles.REPAIR_TIME)
    reader.check()

    lives = pd.concat(rows.lives).sort_index(kind="stable")
    # A unit that has not yet run tells nothing.
    lives = lives[(lives["count"] > 0) & ((lives["low"] > 0) | np.isfinite(lives["high"]))]
    running = lives[np.isinf(lives["high"])]
    says_running = len(timed) > 1 or reader.has(roles.FAILED, roles.RUNNING)
    if len(lives) and running.empty and not says_running:
        reader.cautions.append(
            "No column says which units are still running, so every time is read as a failure. "
            "Leaving out the running units makes the life look shorter than it is."
        )
    failed_rows = lives.index[np.isfinite(lives["high"])]
    repaired = (repairs > 0) & np.isin(np.arange(len(parts)), failed_rows)
    present = running.iloc[:0] if is_table else running
    return Records(
        lives.reset_index(drop=True),
        hours_frame(repairs[repaired], parts[repaired], rows.assets[repaired]),
        hours_frame(*(present[name].to_numpy() for name in ("low", "part", "asset", "count"))),
    )


class _Rows:
    def __init__(self, reader: CellReader, parts: np.ndarray) -> None:
        self._reader, self._parts = reader, parts
        self.assets = reader.names(roles.ASSET)
        self.lives: list[pd.DataFrame] = []
        self._zero = np.nan_to_num(reader.hours(roles.START_READING))
        self._entry = np.nan_to_num(reader.hours(roles.ENTRY))
        self._lower = reader.hours(roles.LOWER)

    def times(self, role: str) -> Times:
        """With the interval's start, where another column gives it."""
        reader, lower = self._reader, self._lower
        times = reader.times(role)
        hours, start = times.hours, times.start
        if role == roles.UPPER and reader.has(roles.TIME):
            hours = np.where(times.given | ~np.isnan(lower), hours, reader.hours(roles.TIME))
        if role in (roles.UPPER, roles.TIME) and reader.has(roles.LOWER):
            start = np.where(np.isnan(lower), start, lower)
        if role in (roles.UPPER, roles.LEFT_CENSORED):
            start = np.where(times.given & np.isnan(start), 0, start)
        if role == roles.LOWER:
            hours = np.full(len(hours), np.nan)
        # Never found failed, it is known to have run until it was last seen.
        unended = np.isnan(hours) & ~np.isnan(lower) & (role in _BOUNDED)
        hours, start = np.where(unended, lower, hours), np.where(unended, np.nan, start)
        reader.refuse(start > hours, role, "The interval ends before it starts. Correct one end.")
        reader.refuse(
            hours < self._zero, role, "The reading is below the one at fitting. Correct either."
        )
        unended &= not reader.has(roles.FAILED, roles.RUNNING)
        return Times(
            hours - self._zero, np.maximum(start - self._zero, 0), times.is_running | unended
        )

    def add_lists(self, timed: dict[str, Times], states: np.ndarray, flags_left: bool) -> None:
        reader = self._reader
        status = reader.table.first_of(roles.FAILED, roles.RUNNING)
        stated, given = states != "", sum(times.given.astype(int) for times in timed.values())
        message = "The time is blank. Give the hours that the unit has run, or delete the row."
        reader.refuse(stated & (given == 0), next(iter(timed)), message)
        message = "The row has two times and one status. Keep the time that belongs to it."
        reader.refuse(stated & (given > 1), "", message)
        if flags_left:
            left = reader.each(roles.LEFT_CENSORED, answer_in).astype(bool)
            states, stated = np.where(left, FAILED_BEFORE, states), stated | left
        for role, times in timed.items():
            is_marked = times.is_running | ~np.isnan(times.start) | (role == roles.RUNNING_TIME)
            if status and len(timed) == 1:
                blank = times.given & ~stated & ~is_marked
                reader.refuse(blank, status, _BLANK_STATE, asks="events")
            says_failed = stated & (states != STILL_RUNNING)
            message = "The plus after the time marks a running unit. Remove it, or write running."
            reader.refuse(says_failed & times.is_running, status, message)
            message = "Give the age at which the unit was last seen working, in a column lower."
            reader.refuse((states == FAILED_BETWEEN) & times.given & ~is_marked, status, message)
            implied = ~times.is_running & (role != roles.RUNNING_TIME)
            if status and role in (roles.UPPER, roles.LOWER):
                implied &= ~np.isnan(times.start)
            start = np.where((states == FAILED_BEFORE) & np.isnan(times.start), 0, times.start)
            own = _OWN_COUNTS.get(role, "")
            counts = reader.counts(own if reader.has(own) else roles.COUNT, blank=1)
            if reader.has(own):
                uncounted = ~times.given & (reader.counts(own, blank=0) > 0)
                reader.refuse(uncounted, role, "The time is blank. Give it, or clear its count.")
            self._add(role, times, start, np.where(stated, says_failed, implied), counts)

    def add_table(self, role: str, times: Times) -> None:
        reader = self._reader
        failed, removed, start = table_counts(reader, role, times, self._parts)
        message = "The time is blank. Give the age that these counts belong to, or delete the row."
        reader.refuse(~times.given & (failed + removed > 0), role, message)
        message = "The interval has no end, so no unit can have failed in it. Give its end."
        reader.refuse(times.is_running & (failed > 0), role, message)
        everywhere = np.ones(len(failed), dtype=bool)
        self._add(role, times, start, everywhere, failed)
        self._add(role, times, start, ~everywhere, removed)

    def _add(self, role: str, times: Times, start: Floats, failed: Flags, counts: Ints) -> None:
        reader, hours, entry = self._reader, times.hours, self._entry
        failed = failed & (counts > 0)
        message = "A failure needs a time above 0. Correct it or delete it."
        reader.refuse(failed & (hours == 0), role, message)
        if reader.has(roles.ENTRY):
            message = "The unit ends younger than it entered. Give both as ages since it was new."
            late = (entry > hours) | (failed & (start > 0) & (entry > start))
            reader.refuse(late, roles.ENTRY, message)
        low = np.where(failed & ~np.isnan(start), np.maximum(start, entry), hours)
        high = np.where(failed, hours, np.inf)
        lives = lives_frame(low, high, self._parts, self.assets, entry, counts)
        self.lives.append(lives[times.given & reader.wanted])
