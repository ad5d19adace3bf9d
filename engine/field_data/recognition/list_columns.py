"""Settles the columns of a list of lives, whose meanings depend on one another."""

import numpy as np

from engine.errors import quoted
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.columns import (
    BY_CELLS,
    GIVEN,
    LIKELY,
    USUAL,
    WEAK,
    WORDED,
    Column,
    Columns,
)
from engine.field_data.recognition.questions import use_as
from engine.field_data.usage import is_unit
from engine.tables import UNUSED, Question, means

_COUNT_OF = dict(zip(roles.STATUS, roles.LEAVING, strict=True))


def settle_list(columns: Columns) -> None:
    if not columns.holder(*roles.LIVES) or columns.holder(roles.START_READING):
        columns.move(columns.holder(roles.METER), roles.TIME)
    for column in columns:
        _settle_alone(columns, column)
    _settle_outcomes(columns)
    _settle_bounds(columns)
    _settle_rival_times(columns)
    _settle_counts(columns)
    _settle_units(columns)


def _settle_alone(columns: Columns, column: Column) -> None:
    role, rank, name = column.role, column.rank, column.name
    if column.holds_years and column.is_free and not columns.holder(*roles.LIVES):
        text = f"{quoted(column.header)} holds calendar years. Give the units' ages, or dates."
        columns.obstacles.append(Question(text, (means(column.header, UNUSED, "Leave unused"),)))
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
        columns.move(column, roles.TIME, BY_CELLS)


def _settle_outcomes(columns: Columns) -> None:
    """Numbers under "Failed" are flags, counts or times."""
    time = columns.holder(roles.TIME, roles.UPPER)
    numeric = [c for c in columns.rivals(*roles.STATUS) if c.is_numeric and c.rank != GIVEN]
    in_order = bool(numeric and time and columns.is_in_order(time))
    countable = [column for column in numeric if column.is_whole and not column.name.is_status]
    is_table = len({c.role for c in countable}) == 2 or not all(c.is_flag for c in countable)
    if counted := columns.holder(*roles.LEAVING, *roles.PRESENT):
        is_table |= in_order or counted.rank == GIVEN
    for column in numeric:
        # Large numbers beside each unit's age are more likely times. A life table is in order.
        is_small = column.lies_in(-1, 9) and columns.holder(*roles.LIVES)
        is_count = (is_table and (is_small or in_order)) or column.name.has("count", "cumulative")
        if column in countable and is_count:
            columns.move(column, _COUNT_OF[column.role])
        elif not (column.is_flag or is_small or (time and column.name.is_status)):
            # "Survived" beside a status is no second list, unless it is our own name for one.
            is_list = column.rank == USUAL or not time
            columns.move(column, roles.LIST_OF[column.role] if is_list else "")
    if (flag := columns.holder(roles.LEFT_CENSORED)) and time and not flag.is_flag:
        columns.move(flag)


def _settle_bounds(columns: Columns) -> None:
    """A bound that is in doubt is left unused, and so asked about."""
    lower, upper = columns.holder(roles.LOWER), columns.holder(roles.UPPER)
    time = columns.holder(roles.TIME, roles.FAILURE_TIME)
    if lower and upper and _is_below(lower, upper, share=0.5):
        _settle_pair(columns, lower, upper, time)
        return
    if lower and time and lower.name.meets("start, life") and _is_below(lower, time):
        columns.move(lower, roles.ENTRY)
    elif lower and (upper or lower.rank == WEAK):
        columns.move(lower)
    elif lower and time and time.role == roles.FAILURE_TIME:
        columns.move(time, roles.UPPER)
    if upper and time and time.rank <= upper.rank:
        columns.move(upper)
    elif upper and upper.rank == WEAK:
        columns.move(upper, roles.TIME if upper.name.has("timed", "end") else "")
    elif upper:
        columns.move(time)


def _settle_pair(columns: Columns, lower: Column, upper: Column, time: Column | None) -> None:
    is_earlier = time and not (time.numbers > lower.numbers)[lower.numbers > 0].any()
    if time and time.name.joined == "t" and is_earlier:
        columns.move(time, roles.ENTRY)
    elif time and time.rank > USUAL:
        columns.move(time)
    elif time and not (_is_below(lower, time) and _is_below(time, upper)):
        columns.drop(roles.LOWER, roles.UPPER)
        return
    status = columns.holder(*roles.STATUS)
    if not (status and lower.name.has("start") and lower.rank == WEAK):
        return
    # With a status, survival analysis means by these the ages between which a unit was watched.
    if upper.name.any("stop exit") or lower.name.has("life"):
        columns.move(lower, roles.ENTRY)
        columns.move(upper, roles.TIME)
    elif upper.filled == len(upper.cells) and events.FAILED_BETWEEN not in status.states:
        ways = tuple(use_as(lower, r) for r in (roles.ENTRY, roles.START_READING, roles.LOWER))
        text = f"{quoted(lower.header)} may be any of three ages."
        columns.obstacles.append(Question(text, ways))


def _is_below(first: Column, second: Column, share: float = 1) -> bool:
    """In at least this share of the rows that have both. Other units cannot be compared here."""
    below, above = (first.numbers <= second.numbers).sum(), (first.numbers > second.numbers).sum()
    return len({first.name.unit, second.name.unit} - {""}) > 1 or below >= share * (below + above)


def _settle_rival_times(columns: Columns) -> None:
    """The surest column of times is read. Two that are as sure, and differ, are refused."""
    rivals = columns.rivals(roles.TIME, roles.FAILURE_TIME)
    if not rivals:
        return
    # Short of the user's word, a calendar comes last, and kilometres after any hours.
    standing = {
        c: (c.rank != GIVEN and c.name.is_calendar, c.rank > USUAL and c.is_other_use, c.rank)
        for c in rivals
    }
    best, *others = sorted(rivals, key=standing.__getitem__)
    for other in others:
        is_as_sure = standing[other] == standing[best] and other.is_other_use == best.is_other_use
        differs = other.cells != best.cells and not other.name.is_calendar
        if other.rank == GIVEN or (is_as_sure and differs):
            text = f"Both {quoted(best.header)} and {quoted(other.header)} hold times. Use one."
            pairs = (best, other), (other, best)
            ways = tuple(means(b.header, UNUSED, f"Use {quoted(a.header)}") for a, b in pairs)
            columns.obstacles.append(Question(text, ways))
        columns.move(other)
    running = columns.holder(roles.RUNNING_TIME)
    if running and best.role == roles.TIME and running.rank > USUAL:
        columns.move(running)


def _settle_counts(columns: Columns) -> None:
    lists = [columns.holder(role) for role in roles.LIST_OF.values()]
    if all(lists) and len(columns.rivals(roles.COUNT)) == 2:
        for listed, role in zip(filter(None, lists), roles.LEAVING, strict=True):
            after = columns[columns.index(listed) :]
            columns.move(next((c for c in after if c.role == roles.COUNT), None), role)
    failed, running = map(columns.holder, roles.LEAVING)
    if failed and running and not lists[1]:
        columns.move(running, _role_of_survivors(running, failed))
    has_status = any(c.is_text or c.name.is_status for c in columns.rivals(*roles.STATUS))
    if has_status and not columns.is_given(*roles.LEAVING, *roles.PRESENT):
        columns.drop(*roles.LEAVING)
    elif (failed or running) and not all(lists):
        for column in columns.rivals(*roles.STATUS):
            columns.move(column, _COUNT_OF[column.role] if column.is_whole else "")
        _settle_total(columns)
    if not columns.holder(roles.FAILURE_COUNT):
        columns.drop(*roles.PRESENT)


def _settle_total(columns: Columns) -> None:
    """Beside a number failed, a plain number of units may be several things."""
    total, failed, running = map(columns.holder, (roles.COUNT, *roles.LEAVING))
    if not total or not failed or (failed.is_flag and running and running.is_flag):
        return
    if running and np.array_equal(np.nansum([failed.numbers, running.numbers], 0), total.numbers):
        columns.move(total)
    elif total.rank != GIVEN:
        text = f"{quoted(total.header)} may be those at risk, or those inspected only then."
        ways = use_as(total, roles.AT_RISK), use_as(total, roles.INSPECTED)
        columns.obstacles.append(Question(text, ways))


def _role_of_survivors(running: Column, failed: Column) -> str:
    """Survivors that fall by just the number failed are the same units, row after row."""
    lost, steps = np.nan_to_num(failed.numbers), -np.diff(running.numbers)
    lost = np.diff(lost, prepend=0) if failed.name.has("cumulative") else lost
    if len(steps) < 2 or running.is_flag or not steps.any():
        return roles.RUNNING_COUNT
    if (steps == lost[1:]).all() or (running.name.any("surviv*") and (steps >= lost[1:]).all()):
        return roles.REMAINING
    return roles.AT_RISK if (steps == lost[:-1]).all() else roles.RUNNING_COUNT


def _settle_units(columns: Columns) -> None:
    time = columns.holder(*roles.LIVES)
    for column in columns.rivals(roles.ASSET):
        if time and not time.name.unit and column.may_hold_units:
            columns.move(column, roles.UNIT if column.share(is_unit) else "")
    for column in columns.rivals(roles.UNIT):
        # A unit belongs to the numbers just before it.
        before = columns[max(columns.index(column) - 1, 0)]
        is_for_others = before.is_numeric and not before.role
        is_sure = before is time or column.rank == WORDED
        if is_for_others or column.name.has("planned") or (time and time.name.unit and not is_sure):
            columns.move(column)
