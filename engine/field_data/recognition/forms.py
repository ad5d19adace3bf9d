"""Tells the forms of table apart: lives, a summary, dates in service, and a log of orders."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.errors import quoted
from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.assignment import Assignment
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import BY_CELLS, USUAL, WEAK
from engine.field_data.recognition.questions import as_summary
from engine.field_data.records import name_key
from engine.model import hours_in
from engine.tables import Question, means, median

# A repair is seldom longer, and a life seldom shorter.
_LONG_STOP_DAYS = 14
_RISES_OF_A_METER = 4


def settle_form(columns: Assignment, known_ids: frozenset[str]) -> str:
    """`known_ids` are those of the object, if there is one, as `name_key` gives them."""
    if columns.given.keys() & set(roles.LIVES):
        return roles.LIST
    if _settle_summary(columns):
        return roles.SUMMARY
    if not columns.holder(*roles.DATES):
        asset = columns.holder(roles.ASSET)
        is_metered = columns.holder(roles.METER) and not columns.holder(roles.START_READING)
        is_metered = is_metered and not columns.holder(*roles.LIVES)
        has_history = roles.METER in columns.given or (asset and asset.repeats)
        return roles.LOG if is_metered and has_history else roles.LIST
    _settle_constant_dates(columns)
    _settle_dates(columns)
    is_told = columns.given.keys() & {*roles.DATES, roles.METER}
    times = columns.rivals(*roles.LIVES)
    if not is_told and any(_holds_lives(columns, column) for column in times):
        return roles.LIST
    if not columns.holder(roles.DATE, roles.INSTALLED):
        return roles.LIST
    if columns.holder(roles.INSTALLED) and not _has_histories(columns):
        for column in columns.rivals(roles.FINISHED):
            columns.move(column, roles.REMOVED, WEAK)
        return roles.SERVICE_DATES
    _settle_asset(columns, known_ids)
    for column in times:
        columns.move(column, _in_a_log(columns, column), WEAK)
    return roles.LOG


def _settle_summary(columns: Assignment) -> bool:
    """A time beside a number failed is all the time run, or the age at which they all failed."""
    times = columns.rivals(roles.TIME, roles.RUNNING_TIME, roles.METER)
    time = columns.holder(roles.EXPOSURE) or next(
        (c for c in times if not c.name.is_calendar), None
    )
    count = columns.holder(roles.FAILURE_COUNT, roles.FAILED)
    names = [c for c in columns.columns if c.holds == contents.TEXT and not c.holds_units]
    if roles.EXPOSURE not in columns.given:
        others = roles.RUNNING, roles.RUNNING_COUNT, roles.UPPER, roles.LOWER, roles.FAILURE_TIME
        has_states = any(c.is_flag or c.is_text for c in columns.rivals(roles.FAILED))
        if not (time and count and count.is_whole) or has_states or columns.holder(*others):
            return False
        is_list = count.filled < time.filled and not count.lies_in(0, 9)
        if is_list or count.name.is_status or count.name.has("cumulative"):
            return False
        in_order, is_age = columns.is_in_order(time), time.name.any("age life")
        if in_order and columns.holder(*roles.COUNTS[3:]):
            return False
        ages, sums = means(time.header, roles.TIME, "They are ages"), as_summary(time, count)
        is_named = any(not (column.repeats and in_order) for column in names)
        is_summed = not in_order and (time.name.has("in use") or not count.lies_in(1, 9))
        text = f"Each time in {quoted(time.header)} is read as"
        if is_age or not (is_named or is_summed):
            columns.questions.append(
                Question(f"{text} the age at which units failed.", (sums, ages))
            )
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


def _settle_constant_dates(columns: Assignment) -> None:
    """A date that each asset has on all its rows is no order's, if another one varies."""
    dated, streams = columns.rivals(roles.DATE, roles.STARTED), _streams(columns)
    groups = np.zeros(len(columns.columns[0].raw)) if not len(streams) else streams
    varied = [
        c for c in dated if dated[1:] and pd.Series(c.days).groupby(groups).nunique().max() > 1
    ]
    for column in (column for column in dated if varied and column not in varied):
        is_first = not (column.days > varied[0].days).any()
        columns.move(column, roles.INSTALLED if is_first else "", WEAK)


def _settle_dates(columns: Assignment) -> None:
    # "Date in" and "Date out" say no more than that they are two ends.
    ends = [c for c in columns.rivals(roles.DATE) if c.name.any("in out on off")]
    if len(ends) == 2 and not any(column.name.has("fail", "report") for column in ends):
        first, last = ends if median(ends[1].days - ends[0].days) >= 0 else ends[::-1]
        columns.move(first, roles.STARTED)
        columns.move(last, roles.FINISHED)
    date, started = columns.holder(roles.DATE), columns.holder(roles.STARTED)
    finished = columns.holder(roles.FINISHED, roles.REMOVED)
    if started and not columns.holder(roles.INSTALLED):
        end = date or finished
        is_repair = started.name.has("repair", "order", "fail") or "actual" in started.name.joined
        if end and not is_repair and median(end.days - started.days) > _LONG_STOP_DAYS:
            columns.move(started, roles.INSTALLED)
            return
    if date:
        return
    if columns.holder(roles.INSTALLED):
        columns.move(started, roles.DATE)
        return
    ends = columns.rivals(roles.FINISHED, roles.REMOVED)
    columns.move(started or min(ends, key=lambda end: median(end.days), default=None), roles.DATE)


def _has_histories(columns: Assignment) -> bool:
    """Whether a unit goes on after a failure, as opposed to each row being one life."""
    if not columns.holder(roles.DATE):
        return False
    if columns.holder(roles.ORDER, roles.EVENT, roles.STARTED, roles.FINISHED):
        return True
    installed, assets = columns.holder(roles.INSTALLED), _streams(columns)
    if installed is None or not len(assets):
        return False
    rows = pd.DataFrame({"asset": assets, "installed": installed.cells})
    # The date of installation may stand on an asset's first row only.
    later = rows["asset"].duplicated() & (rows["installed"] == "")
    return bool(rows.duplicated().any() or later.any())


def _holds_lives(columns: Assignment, column: Column) -> bool:
    """Beside dates, a time may as well be a stop's length, a meter, or the time of day."""
    name, date = column.name, columns.holder(roles.DATE)
    if column.holds == contents.BLANK or column.name.is_calendar or _is_clock(column):
        return False
    if name.has("up to") or _tells_of_running_units(columns):
        return True
    if column.is_other_use and columns.rank(column) > USUAL:
        return False
    streams = _streams(columns)
    repeats = streams.max(initial=0) + 1 < len(streams)
    has_orders = any(c.name.has("order") for c in columns.columns) or (
        date and columns.holder(roles.FINISHED, roles.STARTED)
    )
    if repeats and (has_orders or (_rises(columns, column) >= 0).sum() >= _RISES_OF_A_METER):
        return not has_orders and bool((_rises(columns, column) < 0).any())
    if name.has("life", "in use") or date is None:
        return True
    if len(streams) and not repeats and not name.has("span"):
        return not has_orders
    return not _is_brief(columns, column, date)


def _is_brief(columns: Assignment, column: Column, date: Column) -> bool:
    """Against the time from one order to the next."""
    days, streams = date.days[~np.isnan(date.days)], _streams(columns)
    if len(days) < 2 or column.holds == contents.CLOCKS:
        return column.holds == contents.CLOCKS
    hours = median(column.numbers) * (hours_in(column.name.unit or "h") or np.inf)
    gap = 24 * np.ptp(days) * (streams.max() + 1 if len(streams) else 1) / len(days)
    return hours < (max(gap / 2, 72) if column.name.has("span") else np.clip(gap / 10, 12, 72))


def _tells_of_running_units(columns: Assignment) -> bool:
    has_orders = any(column.name.has("order") for column in columns.columns)
    for column in columns.rivals(roles.FAILED, roles.RUNNING):
        is_flag = columns.rank(column) == USUAL and column.is_flag and len(column.distinct) > 1
        states = {events.state_in(cell) for cell in column.sample if not events.order_kind_in(cell)}
        has_both = events.STILL_RUNNING in states and events.FAILURE in column.states
        if has_both or (is_flag and not has_orders):
            return True
    return bool(columns.holder(roles.RUNNING_TIME) and columns.holder(roles.FAILURE_TIME))


def _in_a_log(columns: Assignment, column: Column) -> str:
    """The role of a column of times that are no lives."""
    name, rises, date = column.name, _rises(columns, column), columns.holder(roles.DATE)
    if _is_clock(column):
        return roles.CLOCK
    if len(rises) >= _RISES_OF_A_METER and (rises >= 0).all():
        return "" if name.any("age") or name.is_calendar else roles.METER
    says_so = name.has("span") or (name.unit and (name.has("fail") or not name.all[1:]))
    is_repair = says_so and date and not name.is_calendar
    return roles.REPAIR_TIME if is_repair and date and _is_brief(columns, column, date) else ""


def _is_clock(column: Column) -> bool:
    """As 0815, or as the fraction of a day that Excel keeps."""
    if column.name.unit or column.name.has("life", "in use", "up to", "span"):
        return False
    is_packed = column.share(re.compile(r"([01]?\d|2[0-3])[0-5]\d").fullmatch) == 1
    is_packed &= len(column.distinct) > 11 or any(cell[0] == "0" for cell in column.distinct)
    return is_packed or column.share(re.compile(r"0[.,]\d{4,}|0[.,]?\d*5|0").fullmatch) == 1


def _settle_asset(columns: Assignment, known_ids: frozenset[str]) -> None:
    """The column that names the object's own rows comes before any other."""
    for column in [*columns.rivals(roles.ASSET), *columns.unguessed()]:
        if column.holds == contents.DATES or not column.repeats:
            if column.name.joined in ("id", "name") and columns.role(column) == roles.ASSET:
                columns.move(column)
            continue
        is_name = column.holds == contents.TEXT or columns.role(column) == roles.ASSET
        if is_name and column.share(lambda cell: name_key(cell) in known_ids) >= 0.5:
            if columns.role(column) == roles.ASSET or not columns.holder(roles.ASSET):
                columns.move(column, roles.ASSET, USUAL)
        elif not columns.role(column) and column.looks_like_tags and not column.name.ideas:
            columns.move(column, roles.ASSET, BY_CELLS)


def _streams(columns: Assignment) -> Ints:
    """A number for each row, the same for rows about one part of one asset; none with no asset."""
    asset = columns.holder(roles.ASSET)
    asset = asset or next((c for c in columns.unguessed() if c.looks_like_tags), None)
    if asset is None:
        return np.zeros(0, dtype=int)
    part = columns.holder(roles.PART)
    names = list(map("\n".join, zip(asset.cells, part.cells, strict=True))) if part else asset.cells
    return pd.factorize(np.array(names, dtype=object))[0]


def _rises(columns: Assignment, column: Column) -> Floats:
    """From each of an asset's rows to its next."""
    streams, date = _streams(columns), columns.holder(roles.DATE)
    if not len(streams) or date is None:
        return np.array([])
    order = np.lexsort((column.numbers, date.days, streams))
    order = order[~np.isnan(column.numbers + date.days)[order]]
    return np.diff(column.numbers[order])[np.diff(streams[order]) == 0]
