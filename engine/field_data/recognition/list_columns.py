"""Settles the columns of a list of lives, whose meanings depend on one another."""

import numpy as np

from engine.errors import Problem, quoted
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.assignment import Assignment
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import LIKELY, USUAL, WEAK, WORDED
from engine.field_data.recognition.measures import is_unit
from engine.field_data.recognition.questions import use_as

_COUNT_OF = {roles.FAILED: roles.FAILURE_COUNT, roles.RUNNING: roles.RUNNING_COUNT}


def settle_list(columns: Assignment) -> None:
    if not columns.holder(*roles.LIVES) or columns.holder(roles.START_READING):
        columns.move(columns.holder(roles.METER), roles.TIME)
    for column in columns.columns:
        _settle_alone(columns, column)
    _settle_outcomes(columns)
    _settle_bounds(columns)
    _settle_rival_times(columns)
    _settle_counts(columns)
    if not columns.holder(roles.FAILURE_COUNT):
        columns.drop(roles.AT_RISK, roles.REMAINING, roles.INSPECTED)
    _settle_units(columns)


def _settle_alone(columns: Assignment, column: Column) -> None:
    role, rank, name = columns.role(column), columns.rank(column), column.name
    if role == roles.TIME and name.unit == "years" and column.lies_in(1900, 2200):
        columns.move(column)
        if not columns.holder(*roles.LIVES):
            message = "These are calendar years. Give the units' ages, or the failures' dates."
            columns.problems.append(Problem(message, column.header))
    elif role == roles.FAILED and column.is_text and not column.is_flag and rank > USUAL:
        # A kind of order such as "repair" says nothing of a unit's state.
        has_gaps = "" in column.states or column.filled < len(column.cells)
        if column.states == {""} or (has_gaps and not (name.has("status") and rank <= LIKELY)):
            columns.move(column)
    # A unit is often removed because it has failed, and "Entry" may as well number the rows.
    elif (role == roles.RUNNING and name.any("removed") and column.is_flag) or (
        role == roles.ENTRY and column.counts_rows and not name.has("timed")
    ):
        columns.move(column, role if columns.holder(roles.FAILED) and column.is_flag else "")
    # As SurPyval writes it: 0 failed, 1 running, -1 failed before, 2 failed between.
    elif name.joined == "c" and column.lies_in(-1, 2):
        columns.move(column, roles.RUNNING, WEAK)
    elif name.joined == "x" and column.is_numeric:
        columns.move(column, roles.TIME, WEAK + 1)


def _settle_outcomes(columns: Assignment) -> None:
    """Numbers under "Failed" are flags, counts or times."""
    time = columns.holder(roles.TIME, roles.UPPER)
    numeric = [column for column in columns.rivals(*_COUNT_OF) if column.is_numeric]
    in_order = bool(numeric and time and columns.is_in_order(time))
    countable = [column for column in numeric if column.is_whole and not column.name.is_status]
    is_table = len({columns.role(column) for column in countable}) == 2
    is_table |= any(not column.is_flag for column in countable)
    if counted := columns.holder(*roles.COUNTS[1:]):
        is_table |= in_order or counted not in columns.guesses
    for column in numeric:
        role = columns.role(column)
        # Large numbers beside each unit's age are more likely times. A life table is in order.
        is_small = column.lies_in(-1, 9) and columns.holder(*roles.LIVES)
        is_count = is_table and (is_small or in_order)
        if column in countable and (is_count or column.name.has("count", "cumulative")):
            columns.move(column, _COUNT_OF[role])
        elif column.is_flag or is_small or (time and column.name.is_status):
            continue
        else:
            # "Survived" beside a status is no second list, unless it is our own name for one.
            is_list = columns.rank(column) == USUAL or not time
            columns.move(column, roles.LIST_OF[role] if is_list else "")
    flag = columns.holder(roles.LEFT_CENSORED)
    if flag and time and not flag.is_flag:
        columns.move(flag)


def _settle_bounds(columns: Assignment) -> None:
    """A bound that is in doubt is left unused, and so asked about."""
    lower, upper = columns.holder(roles.LOWER), columns.holder(roles.UPPER)
    time = columns.holder(roles.TIME, roles.FAILURE_TIME)
    if lower and upper and _is_below(lower, upper, share=0.5):
        _settle_pair(columns, lower, upper, time)
        return
    if lower and time and lower.name.meets("start, life") and _is_below(lower, time):
        columns.move(lower, roles.ENTRY)
    elif lower and (upper or columns.rank(lower) == WEAK):
        columns.move(lower)
    elif lower and time and columns.role(time) == roles.FAILURE_TIME:
        columns.move(time, roles.UPPER)
    if upper and time and columns.rank(time) <= columns.rank(upper):
        columns.move(upper)
    elif upper and columns.rank(upper) == WEAK:
        columns.move(upper, roles.TIME if upper.name.has("timed", "end") else "")
    elif upper:
        columns.move(time)


def _settle_pair(columns: Assignment, lower: Column, upper: Column, time: Column | None) -> None:
    if (
        time
        and time.name.joined == "t"
        and not (time.numbers > lower.numbers)[lower.numbers > 0].any()
    ):
        columns.move(time, roles.ENTRY)
    elif time and columns.rank(time) > USUAL:
        columns.move(time)
    elif time and not (_is_below(lower, time) and _is_below(time, upper)):
        columns.drop(roles.LOWER, roles.UPPER)
        return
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


def _is_below(first: Column, second: Column, share: float = 1) -> bool:
    """In at least this share of the rows that have both. Other units cannot be compared here."""
    below, above = (first.numbers <= second.numbers).sum(), (first.numbers > second.numbers).sum()
    return len({first.name.unit, second.name.unit} - {""}) > 1 or below >= share * (below + above)


def _settle_rival_times(columns: Assignment) -> None:
    """The surest column of times is read. Two that are as sure, and differ, are refused."""
    if {roles.TIME, roles.FAILURE_TIME} <= columns.given.keys():
        columns.refuse_two_times(columns.given[roles.TIME], columns.given[roles.FAILURE_TIME])
    rivals = columns.rivals(roles.TIME, roles.FAILURE_TIME)
    for period in [column for column in rivals if column.name.is_calendar][: len(rivals) - 1]:
        columns.move(period)
        rivals.remove(period)
    best = columns.holder(roles.TIME, roles.FAILURE_TIME)
    if best is None:
        return
    if columns.rank(best) > USUAL:
        best = next((column for column in rivals if not column.is_other_use), best)
    for other in (column for column in rivals if column is not best):
        as_sure = columns.rank(other) == columns.rank(best) and other.cells != best.cells
        if as_sure and other.is_other_use == best.is_other_use:
            columns.refuse_two_times(best, other)
        columns.move(other)
    running = columns.holder(roles.RUNNING_TIME)
    if running and columns.role(best) == roles.TIME and columns.rank(running) > USUAL:
        columns.move(running)


def _settle_counts(columns: Assignment) -> None:
    lists = [columns.holder(role) for role in roles.LIST_OF.values()]
    if all(lists) and len(columns.rivals(roles.COUNT)) == 2:
        for listed, role in zip(lists, _COUNT_OF.values(), strict=True):
            after = columns.columns[columns.columns.index(listed) :] if listed else []
            columns.move(next((c for c in after if columns.role(c) == roles.COUNT), None), role)
    failed, running = map(columns.holder, _COUNT_OF.values())
    if failed and running and not lists[1]:
        columns.move(running, _role_of_survivors(running, failed))
    has_status = any(c.is_text or c.name.is_status for c in columns.rivals(*_COUNT_OF))
    if has_status and not (columns.given.keys() & set(roles.COUNTS[1:])):
        columns.drop(*roles.COUNTS[1:])
    elif (failed or running) and not all(lists):
        for column in columns.rivals(*_COUNT_OF):
            columns.move(column, _COUNT_OF[columns.role(column)] if column.is_whole else "")
        _settle_total(columns)


def _settle_total(columns: Assignment) -> None:
    """Beside a number failed, a plain number of units may be several things."""
    total, failed, running = map(columns.holder, roles.COUNTS[:3])
    if not total or not failed or (failed.is_flag and running and running.is_flag):
        return
    if running and np.array_equal(np.nansum([failed.numbers, running.numbers], 0), total.numbers):
        columns.move(total)
    elif total in columns.guesses:
        message = f"{quoted(total.header)} may be those at risk, or those inspected only then."
        columns.refuse(message, use_as(total, roles.AT_RISK), use_as(total, roles.INSPECTED))


def _role_of_survivors(running: Column, failed: Column) -> str:
    """Survivors that fall by just the number failed are the same units, row after row."""
    lost, steps = np.nan_to_num(failed.numbers), -np.diff(running.numbers)
    lost = np.diff(lost, prepend=0) if failed.name.has("cumulative") else lost
    if len(steps) < 2 or running.is_flag or not steps.any():
        return roles.RUNNING_COUNT
    if (steps == lost[1:]).all() or (running.name.any("surviv*") and (steps >= lost[1:]).all()):
        return roles.REMAINING
    return roles.AT_RISK if (steps == lost[:-1]).all() else roles.RUNNING_COUNT


def _settle_units(columns: Assignment) -> None:
    time = columns.holder(*roles.LIVES)
    for column in columns.rivals(roles.ASSET):
        if time and not time.name.unit and column.may_hold_units:
            columns.move(column, roles.UNIT if column.share(is_unit) else "")
    for column in columns.rivals(roles.UNIT):
        # A unit belongs to the numbers just before it.
        before = columns.columns[max(columns.columns.index(column) - 1, 0)]
        is_for_others = before.is_numeric and not columns.role(before)
        is_sure = before is time or columns.rank(column) == WORDED
        if is_for_others or column.name.has("planned") or (time and time.name.unit and not is_sure):
            columns.move(column)
