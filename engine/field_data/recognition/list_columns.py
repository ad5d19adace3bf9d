"""Settles the columns of a list of lives, whose meanings depend on one another."""

import numpy as np

from engine.errors import Problem, quoted
from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.assignment import Assignment
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import LIKELY, USUAL, WEAK, WORDED, is_status_header
from engine.field_data.recognition.measures import is_unit
from engine.field_data.recognition.questions import use_as

_COUNT_OF = {roles.FAILED: roles.FAILURE_COUNT, roles.RUNNING: roles.RUNNING_COUNT}


def settle_list(columns: Assignment) -> None:
    if not columns.holder(*roles.LIVES) or columns.holder(roles.START_READING):
        for meter in columns.rivals(roles.METER):
            columns.move(meter, roles.TIME)
    _refuse_calendar_years(columns)
    _settle_codes(columns)
    _settle_outcomes(columns)
    _settle_bounds(columns)
    _settle_rival_times(columns)
    _settle_counts(columns)
    _drop_misfits(columns)


def _refuse_calendar_years(columns: Assignment) -> None:
    """Under "Year", 2021 is no age."""
    for column in (c for c in columns.rivals(roles.TIME) if c.name.unit == "years"):
        years = column.numbers[~np.isnan(column.numbers)]
        if len(years) and 1900 <= years.min() <= years.max() < 2200:
            columns.move(column)
            if not columns.holder(*roles.LIVES):
                message = "These are calendar years. Give the units' ages, or the failures' dates."
                columns.problems.append(Problem(message, column.header))


def _settle_codes(columns: Assignment) -> None:
    for column in columns.rivals(roles.FAILED):
        # A kind of order such as "repair" says nothing of a unit's state.
        if column.holds == contents.TEXT and not column.is_flag and columns.rank(column) > USUAL:
            is_status = column.name.has("status") and columns.rank(column) <= LIKELY
            has_gaps = "" in column.states or column.filled < len(column.cells)
            if column.states == {""} or (has_gaps and not is_status):
                columns.move(column)
    for column in columns.rivals(roles.RUNNING):
        # A unit is often removed because it has failed.
        if "removed" in column.name.joined and column.is_flag and not columns.holder(roles.FAILED):
            columns.move(column)
    # As SurPyval writes it: 0 failed, 1 running, -1 failed before, 2 failed between.
    for column in list(columns.unguessed()):
        if column.name.joined == "c" and set(column.distinct) <= {"-1", "0", "1", "2"}:
            columns.move(column, roles.RUNNING, WEAK)
        elif column.name.joined == "x" and column.holds == contents.NUMBERS:
            columns.move(column, roles.TIME, WEAK + 1)


def _settle_outcomes(columns: Assignment) -> None:
    """Numbers under "Failed" are flags, counts or times."""
    time = columns.holder(roles.TIME, roles.UPPER)
    numeric = [
        column
        for column in columns.rivals(roles.FAILED, roles.RUNNING)
        if column.holds in (contents.NUMBERS, contents.CLOCKS)
    ]
    countable = [c for c in numeric if c.is_whole and not is_status_header(c.name)]
    has_both = len({columns.role(column) for column in countable}) == 2
    is_table = has_both or bool(columns.given.keys() & set(roles.COUNTS[1:]))
    if columns.holder(*roles.COUNTS[1:]) and columns.holder(roles.FAILED):
        is_table |= bool(time and columns.is_in_order(time))
    is_table |= any(not column.is_flag for column in countable)
    for column in numeric:
        role = columns.role(column)
        is_count = column.name.has("count", "cumulative") and column in countable
        if is_count or (time and is_table and column in countable and _counts(columns, column)):
            columns.move(column, _COUNT_OF[role])
        elif time and is_status_header(column.name):
            continue
        elif not column.is_flag and any(len(c) > 1 and c[0] != "-" for c in column.distinct):
            # "Survived" beside a status is no second list, unless it is our own name for one.
            is_list = columns.rank(column) == USUAL or not time
            columns.move(column, roles.LIST_OF[role] if is_list else "")
        elif not (column.is_flag or time or columns.holder(*roles.LIVES)):
            columns.move(column, roles.LIST_OF[role])
    flag = columns.holder(roles.LEFT_CENSORED)
    if flag and time and not flag.is_flag:
        columns.move(flag)


def _counts(columns: Assignment, column: Column) -> bool:
    """Large numbers beside each unit's age are more likely times. A life table is in order."""
    time = columns.holder(roles.TIME, roles.UPPER)
    assert time is not None
    if np.nanmax(column.numbers, initial=0) < 10:
        return True
    is_below = bool((column.numbers <= time.numbers).all(where=~np.isnan(column.numbers)))
    return columns.is_in_order(time) and not (columns.holder(roles.ASSET) and is_below)


def _settle_bounds(columns: Assignment) -> None:
    lower, upper = columns.holder(roles.LOWER), columns.holder(roles.UPPER)
    time = columns.holder(roles.TIME, roles.FAILURE_TIME)
    if lower and upper and not _is_below(lower, upper, share=0.5):
        columns.move(lower)
        lower = columns.holder(roles.LOWER)
    if lower and upper:
        _settle_pair(columns, lower, upper, time)
    elif lower and time:
        if lower.name.has("start") and lower.name.has("life") and _is_below(lower, time):
            columns.move(lower, roles.ENTRY)
        elif columns.rank(lower) == WEAK or not _is_below(lower, time, share=0.5):
            columns.move(lower)
        elif columns.role(time) == roles.FAILURE_TIME:
            columns.move(time, roles.UPPER)
    elif upper and time and columns.rank(upper) >= 0 and columns.rank(time) <= columns.rank(upper):
        columns.move(upper)
    elif upper and columns.rank(upper) == WEAK:
        columns.move(upper, roles.TIME if upper.name.is_timed or upper.name.has("end") else "")
    elif upper:
        columns.move(time)
    elif lower and columns.rank(lower) == WEAK:
        columns.move(lower)


def _settle_pair(columns: Assignment, lower: Column, upper: Column, time: Column | None) -> None:
    if time and time.name.joined == "t" and _is_below(time, lower, but_zeros=True):
        columns.move(time, roles.ENTRY)
    elif time and columns.rank(time) > USUAL:
        columns.move(time)
    elif time and not (_is_below(lower, time) and _is_below(time, upper)):
        if not (upper.name.is_timed or _is_below(time, lower) or columns.rank(upper) < WEAK):
            columns.move(lower)
            columns.move(upper)
            return
        columns.refuse_two_times(upper, time)
    has_status = columns.holder(roles.FAILED, roles.RUNNING)
    if not (has_status and lower.name.has("start") and columns.rank(lower) == WEAK):
        return
    # With a status, survival analysis means by these the ages between which a unit was watched.
    if upper.name.any("stop exit") or lower.name.has("life"):
        columns.move(lower, roles.ENTRY)
        columns.move(upper, roles.TIME)
    elif upper.filled == len(upper.cells) and events.FAILED_BETWEEN not in has_status.states:
        ways = (use_as(lower, role) for role in (roles.ENTRY, roles.START_READING, roles.LOWER))
        columns.refuse(f"{quoted(lower.header)} may be any of three ages.", *ways)


def _is_below(first: Column, second: Column, share: float = 1, but_zeros: bool = False) -> bool:
    """In at least this share of the rows that have both. Other units cannot be compared here."""
    both = ~np.isnan(first.numbers + second.numbers) & ~(but_zeros & (second.numbers == 0))
    if first.name.unit != second.name.unit and first.name.unit and second.name.unit:
        return True
    return bool((first.numbers[both] <= second.numbers[both]).sum() >= share * both.sum())


def _settle_rival_times(columns: Assignment) -> None:
    """The surest column of times is read. Two that are as sure, and differ, are refused."""
    best = columns.holder(roles.TIME, roles.FAILURE_TIME)
    if best is None:
        return
    in_time = [c for c in columns.rivals(roles.TIME, roles.FAILURE_TIME) if not c.is_other_use]
    if columns.rank(best) > USUAL and best.is_other_use and in_time:
        best = in_time[0]
    if {roles.TIME, roles.FAILURE_TIME} <= columns.given.keys():
        columns.refuse_two_times(columns.given[roles.TIME], columns.given[roles.FAILURE_TIME])
    for other in columns.rivals(roles.TIME, roles.FAILURE_TIME):
        if other is best:
            continue
        as_sure = columns.rank(other) == columns.rank(best) and other.cells != best.cells
        if as_sure and (columns.rank(best) == USUAL or other.is_other_use == best.is_other_use):
            columns.refuse_two_times(best, other)
        if columns.role(other) != columns.role(best) or columns.rank(other) <= columns.rank(best):
            columns.move(other)
    running = columns.holder(roles.RUNNING_TIME)
    if running and columns.role(best) == roles.TIME and columns.rank(running) > USUAL:
        columns.move(running)
    for first, *others in filter(None, [columns.rivals(roles.RUNNING_TIME)]):
        for other in others:
            if columns.rank(other) == columns.rank(first) and other.cells != first.cells:
                columns.refuse_two_times(first, other)


def _settle_counts(columns: Assignment) -> None:
    lists = [columns.holder(role) for role in roles.LIST_OF.values()]
    if all(lists) and len(columns.rivals(roles.COUNT)) == 2:
        for listed, role in zip(lists, _COUNT_OF.values(), strict=True):
            after = columns.columns[columns.columns.index(listed) :] if listed else []
            columns.move(next((c for c in after if columns.role(c) == roles.COUNT), None), role)
    failed, running = (columns.holder(role) for role in _COUNT_OF.values())
    if failed and running and not lists[1]:
        columns.move(running, _role_of_survivors(running, failed))
    has_status = any(c.holds == contents.TEXT for c in columns.rivals(roles.FAILED, roles.RUNNING))
    has_status |= any(is_status_header(c.name) for c in columns.rivals(roles.FAILED))
    if has_status and not (columns.given.keys() & set(roles.COUNTS[1:])):
        for column in columns.rivals(*roles.COUNTS[1:]):
            columns.move(column)
    elif columns.holder(*_COUNT_OF.values()) and not all(lists):
        for column in columns.rivals(roles.FAILED, roles.RUNNING):
            columns.move(column, _COUNT_OF[columns.role(column)] if column.is_whole else "")
        _settle_total(columns)


def _settle_total(columns: Assignment) -> None:
    """Beside a number failed, a plain number of units may be several things."""
    total, failed = columns.holder(roles.COUNT), columns.holder(roles.FAILURE_COUNT)
    running = columns.holder(roles.RUNNING_COUNT)
    if not total or not failed or (failed.is_flag and running and running.is_flag):
        return
    if running and np.array_equal(np.nansum([failed.numbers, running.numbers], 0), total.numbers):
        columns.move(total)
    elif columns.rank(total) >= 0:
        message = f"{quoted(total.header)} may be those at risk, or those inspected only then."
        columns.refuse(message, use_as(total, roles.AT_RISK), use_as(total, roles.INSPECTED))


def _role_of_survivors(running: Column, failed: Column) -> str:
    """Survivors that fall by just the number failed are the same units, row after row."""
    lost, steps = np.nan_to_num(failed.numbers), -np.diff(running.numbers)
    lost = np.diff(lost, prepend=0) if failed.name.has("cumulative") else lost
    if len(steps) < 2 or running.is_flag or not steps.any():
        return roles.RUNNING_COUNT
    if (steps == lost[1:]).all():
        return roles.REMAINING
    if (steps == lost[:-1]).all():
        return roles.AT_RISK
    are_survivors = "surviv" in running.name.joined and (steps >= lost[1:]).all()
    return roles.REMAINING if are_survivors else roles.RUNNING_COUNT


def _drop_misfits(columns: Assignment) -> None:
    time = columns.holder(*roles.LIVES)
    if not columns.holder(roles.FAILURE_COUNT):
        for column in columns.rivals(roles.AT_RISK, roles.REMAINING, roles.INSPECTED):
            columns.move(column)
    for column in columns.rivals(roles.ENTRY):
        # "Entry" may as well number the rows.
        if column.counts_rows and column.numbers[0] <= 1 and not column.name.is_timed:
            columns.move(column)
    for column in columns.rivals(roles.ASSET):
        if time and not time.name.unit and column.may_hold_units:
            columns.move(column, roles.UNIT if column.share(is_unit) else "")
    for column in columns.rivals(roles.UNIT):
        # A unit belongs to the numbers just before it.
        before = columns.columns[max(columns.columns.index(column) - 1, 0)]
        is_for_others = before.holds == contents.NUMBERS and not columns.role(before)
        is_sure = before is time or columns.rank(column) == WORDED
        if is_for_others or column.name.has("planned") or (time and time.name.unit and not is_sure):
            columns.move(column)
