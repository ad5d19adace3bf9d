"""Tells the forms of table apart: lives, a summary, dates in service, and a log of orders."""

import pandas as pd

from engine.errors import InputError, quoted
from engine.field_data.recognition import roles
from engine.field_data.recognition.columns import GIVEN, TEXT, WEAK, Columns
from engine.field_data.recognition.list_columns import settle_list
from engine.field_data.recognition.log_columns import (
    role_beside_dates,
    settle_clocks,
    settle_log,
    streams_of,
)
from engine.field_data.recognition.questions import as_summary
from engine.tables import Question, means, median

# A repair is seldom longer, and a life seldom shorter.
_LONG_STOP_DAYS = 14


def settle_form(columns: Columns, known_ids: frozenset[str]) -> str:
    """`known_ids` are those of the object, if there is one, as `name_key` gives them."""
    _refuse_triangle(columns)
    form = _form_of(columns)
    if form == roles.LIST:
        settle_list(columns)
    elif form == roles.LOG:
        settle_log(columns, known_ids)
    elif form == roles.SERVICE_DATES:
        for column in columns.rivals(roles.FINISHED):
            columns.move(column, roles.REMOVED, WEAK)
    settle_clocks(columns)
    return form


def _refuse_triangle(columns: Columns) -> None:
    """Each month's returns come from one more month of shipments than the last month's."""
    months = [column for column in columns if column.is_free and column.is_whole]
    filled = [column.filled for column in months if all(column.cells[: column.filled])]
    if [1, 2, 3] in (filled[:3], filled[1:4]) and not columns.holder(*roles.STATUS):
        raise InputError(
            "This looks like returns by month of shipment (a Nevada chart), which cannot be read. "
            "Give a row for each age in months, with the numbers failed and still running."
        )


def _form_of(columns: Columns) -> str:
    if columns.is_given(*roles.LIVES):
        return roles.LIST
    if _settle_summary(columns):
        return roles.SUMMARY
    if not columns.holder(*roles.DATES):
        asset = columns.holder(roles.ASSET)
        has_history = columns.is_given(roles.METER) or (asset and asset.repeats)
        is_log = has_history and not columns.holder(roles.START_READING, *roles.LIVES)
        return roles.LOG if is_log and columns.holder(roles.METER) else roles.LIST
    _settle_constant_dates(columns)
    _settle_dates(columns)
    times = [] if columns.is_given(*roles.DATES, roles.METER) else columns.rivals(*roles.LIVES)
    has_lives = any(role_beside_dates(columns, column) in roles.LIVES for column in times)
    if has_lives or not columns.holder(roles.DATE, roles.INSTALLED):
        return roles.LIST
    return roles.LOG if _has_histories(columns) else roles.SERVICE_DATES


def _settle_summary(columns: Columns) -> bool:
    """A time beside a number failed is all the time run, or the age at which they all failed."""
    times = columns.rivals(roles.TIME, roles.RUNNING_TIME, roles.METER)
    times = [column for column in times if not column.name.is_calendar and column.rank != GIVEN]
    time = columns.holder(roles.EXPOSURE) or next(iter(times), None)
    count = columns.holder(roles.FAILURE_COUNT, roles.FAILED)
    names = [column for column in columns if column.holds == TEXT and not column.holds_units]
    if not columns.is_given(roles.EXPOSURE):
        others = roles.RUNNING, roles.RUNNING_COUNT, roles.UPPER, roles.LOWER, roles.FAILURE_TIME
        has_states = any(c.is_flag or c.is_text for c in columns.rivals(roles.FAILED))
        if not (time and count and count.is_whole) or has_states or columns.holder(*others):
            return False
        in_order = columns.is_in_order(time)
        is_list = count.filled < time.filled and not count.lies_in(0, 9)
        is_table = count.name.has("cumulative") or (in_order and columns.holder(*roles.PRESENT))
        if is_list or is_table or count.name.is_status:
            return False
        ages, sums = means(time.header, roles.TIME, "They are ages"), as_summary(time, count)
        is_named = any(not (column.repeats and in_order) for column in names)
        is_summed = not in_order and (time.name.has("in use") or not count.lies_in(1, 9))
        text = f"Each time in {quoted(time.header)} is read as"
        if time.name.any("age life") or not (is_named or is_summed):
            columns.questions.append(Question(f"{text} an age at failure.", (sums, ages)))
            return False
        if in_order or not names:
            columns.questions.append(Question(f"{text} all the time run.", (ages, sums)))
    columns.move(time, roles.EXPOSURE)
    columns.move(count, roles.FAILURE_COUNT)
    # It may count the units that share the time, or that each ran for it.
    columns.drop(roles.COUNT)
    if names and not columns.holder(roles.PART, roles.ASSET):
        columns.move(names[0], roles.ASSET)
    return True


def _settle_constant_dates(columns: Columns) -> None:
    """A date that each asset has on all its rows is no order's, if another one varies."""
    dated = columns.rivals(roles.DATE, roles.STARTED)
    if len(dated) < 2:
        return
    streams = streams_of(columns)
    varied = [c for c in dated if pd.Series(c.days).groupby(streams).nunique().max() > 1]
    for column in (column for column in dated if varied and column not in varied):
        is_first = not (column.days > varied[0].days).any()
        columns.move(column, roles.INSTALLED if is_first else "", WEAK)


def _settle_dates(columns: Columns) -> None:
    # "Date in" and "Date out" say no more than that they are two ends.
    ends = [c for c in columns.rivals(roles.DATE) if c.name.any("in out on off")]
    if len(ends) == 2 and not any(column.name.has("fail", "report") for column in ends):
        first, last = ends if median(ends[1].days - ends[0].days) >= 0 else ends[::-1]
        columns.move(first, roles.STARTED)
        columns.move(last, roles.FINISHED)
    date, started = columns.holder(roles.DATE), columns.holder(roles.STARTED)
    ends, installed = columns.rivals(roles.FINISHED, roles.REMOVED), columns.holder(roles.INSTALLED)
    if started and (date or ends) and not installed:
        is_repair = started.name.has("repair", "order", "fail") or "actual" in started.name.joined
        if not is_repair and median((date or ends[0]).days - started.days) > _LONG_STOP_DAYS:
            columns.move(started, roles.INSTALLED)
            return
    if not date:
        earliest = None if installed else min(ends, key=lambda end: median(end.days), default=None)
        columns.move(started or earliest, roles.DATE)


def _has_histories(columns: Columns) -> bool:
    """Whether a unit goes on after a failure, as opposed to each row being one life."""
    installed = columns.holder(roles.INSTALLED)
    if not (installed and columns.holder(roles.DATE)):
        return not installed
    if columns.holder(roles.ORDER, roles.EVENT, roles.STARTED, roles.FINISHED):
        return True
    rows = pd.DataFrame({"asset": streams_of(columns), "installed": installed.cells})
    # The date of installation may stand on an asset's first row only.
    later = rows["asset"].duplicated() & (rows["installed"] == "")
    return bool((rows.duplicated() | later)[rows["asset"] >= 0].any())
