"""Lives from a table that lists them: times with states, intervals, or counts at each age."""

import numpy as np
import pandas as pd

from engine.errors import quoted
from engine.field_data.reading.cells import CellReader, Times, each
from engine.field_data.reading.kinds import read_kinds
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import FAILED_BEFORE, FAILED_BETWEEN, STILL_RUNNING
from engine.field_data.records import Records
from engine.tables import answer_in

_BOUNDED = (roles.UPPER, roles.TIME, roles.LOWER)
_OWN_COUNTS = {roles.FAILURE_TIME: roles.FAILURE_COUNT, roles.RUNNING_TIME: roles.RUNNING_COUNT}
# Of each row's units: their column, their times, whether they failed, and how many they are.
_Group = tuple[str, Times, np.ndarray | bool, np.ndarray]


def listed_lives(reader: CellReader, units: pd.DataFrame) -> Records:
    sources = [reader.has(*_BOUNDED), *map(reader.has, (*_OWN_COUNTS, roles.LEFT_CENSORED))]
    sources, left = list(filter(None, sources)), reader.columns.get(roles.LEFT_CENSORED)
    if left and left.is_flag and len(sources) > 1:
        sources.remove(roles.LEFT_CENSORED)
    timed = {role: _times(reader, role) for role in sources}
    is_table = reader.has(*roles.LEAVING) and len(timed) == 1
    groups = _of_a_table(reader, timed, units["part"]) if is_table else _listed(reader, timed)
    entry, frames = np.nan_to_num(reader.hours(roles.ENTRY)), []
    for role, (hours, start, _), has_failed, counts in groups:
        failed = has_failed & (counts > 0)
        message = "A failure needs a time above 0. Correct it or delete it."
        reader.refuse(failed & (hours == 0), role, message)
        message = "The unit ends younger than it entered. Give both as ages since it was new."
        is_late = (entry > hours) | (failed & (start > 0) & (entry > start))
        reader.refuse(is_late, roles.ENTRY, message)
        low = np.where(failed & ~np.isnan(start), np.maximum(start, entry), hours)
        high = np.where(failed, hours, np.inf)
        lives = units.assign(low=low, high=high, entry=entry, count=counts)
        # A unit that has not yet run tells nothing.
        frames.append(lives[reader.wanted & (counts > 0) & (hours > 0)])
    repairs = units.assign(hours=reader.hours(roles.REPAIR_TIME))
    reader.check()

    lives = pd.concat(frames).sort_index(kind="stable")
    running, failed_rows = lives[np.isinf(lives["high"])], lives.index[np.isfinite(lives["high"])]
    if len(lives) and running.empty and len(sources) == 1 and not reader.has(*roles.STATUS):
        reader.cautions.append(
            "No column says which units are still running, so every time is read as a failure. "
            "Leaving out the running units makes the life look shorter than it is."
        )
    ages = running.assign(hours=running["low"]).iloc[: 0 if is_table else None]
    return Records(lives, repairs[(repairs["hours"] > 0) & repairs.index.isin(failed_rows)], ages)


def _times(reader: CellReader, role: str) -> Times:
    """Since the unit was fitted, and with the interval's start where another column gives it."""
    hours, start, is_running = reader.times(role)
    zero = np.nan_to_num(reader.hours(roles.START_READING))
    lower = reader.hours(roles.LOWER) if role in _BOUNDED else reader.blanks
    start = np.where(np.isnan(lower), start, lower)
    if role in (roles.UPPER, roles.LEFT_CENSORED):
        start = np.where(np.isnan(start) & ~np.isnan(hours), 0, start)
    if role == roles.UPPER:
        hours = np.where(np.isnan(hours) & np.isnan(lower), reader.hours(roles.TIME), hours)
    # Never found failed, it is known to have run until it was last seen.
    unended = (np.isnan(hours) | (role == roles.LOWER)) & ~np.isnan(lower)
    hours, start = np.where(unended, lower, hours), np.where(unended, np.nan, start)
    is_running = is_running | (unended & ~reader.is_filled(*roles.STATUS))
    reader.refuse(start > hours, role, "The interval ends before it starts. Correct one end.")
    reader.refuse(hours < zero, role, "The reading is below the one at fitting. Correct either.")
    return Times(hours - zero, np.maximum(start - zero, 0), is_running)


def _listed(reader: CellReader, timed: dict[str, Times]) -> list[_Group]:
    status = reader.has(*roles.STATUS)
    states, groups = read_kinds(reader, status), list[_Group]()
    stated, given = states != "", sum(~np.isnan(times.hours) for times in timed.values())
    message = "The time is blank. Give the hours that the unit has run, or delete the row."
    reader.refuse(stated & (given == 0), next(iter(timed)), message)
    message = "The row has two times and one status. Keep the time that belongs to it."
    reader.refuse(stated & (given > 1), "", message)
    if roles.LEFT_CENSORED not in timed:
        left = each(reader.cells(roles.LEFT_CENSORED), answer_in, bool)
        states, stated = np.where(left, FAILED_BEFORE, states), stated | left
    says_failed = stated & (states != STILL_RUNNING)
    for role, (hours, start, is_running) in timed.items():
        is_bare = ~np.isnan(hours) & np.isnan(start) & ~is_running & (role != roles.RUNNING_TIME)
        if status and len(timed) == 1:
            message = (
                "The state is blank. Write failed or running, or say what a blank means, as with "
                '--event "(blank)=running".'
            )
            is_blank = is_bare & ~stated & ~reader.is_filled(status)
            reader.refuse(is_blank, status, message, asks="events")
        message = "The plus after the time marks a running unit. Remove it, or write running."
        reader.refuse(says_failed & is_running, status, message)
        message = "Give the age at which the unit was last seen working, in a column lower."
        reader.refuse((states == FAILED_BETWEEN) & is_bare, status, message)
        implied = ~is_running & (role != roles.RUNNING_TIME)
        start = np.where((states == FAILED_BEFORE) & np.isnan(start), 0, start)
        own = reader.has(_OWN_COUNTS.get(role, ""))
        uncounted = np.isnan(hours) & (reader.counts(own, blank=0) > 0)
        reader.refuse(uncounted, role, "The time is blank. Give it, or clear its count.")
        failed = np.where(stated, says_failed, implied)
        counts = reader.counts(own or roles.COUNT, blank=1)
        groups.append((role, Times(hours, start, is_running), failed, counts))
    return groups


def _of_a_table(reader: CellReader, timed: dict[str, Times], parts: pd.Series) -> list[_Group]:
    """Of a life table: how many failed, and how many were lost from view, at each age."""
    [(role, times)] = timed.items()
    order, start = np.argsort(times.hours, kind="stable"), times.start

    def by_age(values: np.ndarray, how: str, *steps: int) -> np.ndarray:
        """Shifts or sums among the rows of each part."""
        within = pd.Series(values).iloc[order].groupby(parts)
        return getattr(within, how)(*steps).fillna(0).sort_index().to_numpy(values.dtype)

    def own(role: str) -> np.ndarray:
        counts = reader.counts(role, blank=0)
        if reader.has(role) and reader.columns[role].unit == roles.CUMULATIVE:
            counts = counts - by_age(counts, "shift")
            reader.refuse(counts < 0, role, "A cumulative count cannot fall. Correct it.")
        return counts

    failed, removed = map(own, roles.LEAVING)
    counted = reader.has(roles.INSPECTED, roles.AT_RISK, roles.REMAINING)
    present, header = reader.counts(counted, blank=0), reader.header(counted)
    if role == roles.UPPER and not reader.has(roles.LOWER, roles.INSPECTED):
        start = by_age(times.hours, "shift")
        reader.notes.append("Failures are taken to lie between one inspection and the next.")
    if counted == roles.INSPECTED:
        removed, start = present - failed, np.zeros(len(failed))
        reader.refuse(removed < 0, counted, "More failed than were inspected. Correct it.")
        reader.notes.append(
            "Each unit is taken to be inspected once, and to have failed at any age before that."
        )
    elif counted:
        if counted == roles.REMAINING:
            present = present + failed + removed
        elif len(reader.columns[counted].distinct) == 1:
            # The size of the whole population, written once or on every row.
            present = present.max() - by_age(failed + removed, "cumsum") + failed + removed
        lost = present - failed - by_age(present, "shift", -1)
        message = (
            "These units are fewer than those that fail, leave and go on to the next row. Correct "
            f'the counts, or if each row has its own units, say --column "{header}=inspected".'
        )
        reader.refuse(lost < removed, counted, message)
        removed = lost
        reader.notes.append(
            f"The units that {quoted(header)} loses without a failure, and those left at "
            "the end, are read as still running at that row's time."
        )
    elif (removed[~np.isnan(start)] > 0).any():
        reader.notes.append("Units removed in an interval are taken to have run until its end.")
    message = "The time is blank. Give the age that these counts belong to, or delete the row."
    reader.refuse(np.isnan(times.hours) & (failed + removed > 0), role, message)
    message = "The interval has no end, so no unit can have failed in it. Give its end."
    reader.refuse(times.is_running & (failed > 0), role, message)
    # Flags for failed and running, with a number of units beside them, are such a table too.
    times, size = times._replace(start=start), reader.counts(roles.COUNT, blank=1)
    return [(role, times, True, failed * size), (role, times, False, removed * size)]
