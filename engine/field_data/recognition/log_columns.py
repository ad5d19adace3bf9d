"""Settles the columns of a log of orders."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.columns import (
    BY_CELLS,
    CLOCKS,
    DATES,
    LIKELY,
    TEXT,
    USUAL,
    WEAK,
    WORDED,
    Column,
    Columns,
)
from engine.field_data.records import name_key
from engine.model import hours_in
from engine.tables import median

RISES_OF_A_METER = 4


def settle_log(columns: Columns, known_ids: frozenset[str]) -> None:
    _settle_asset(columns, known_ids)
    for column in columns.rivals(*roles.LIVES):
        columns.move(column, role_beside_dates(columns, column), WEAK)
    for column in columns.rivals(*roles.STATUS):
        name = column.name
        # A bare "Status" of 1 or 0 says nothing of whether the asset broke down.
        is_mark = name.has("fail", "run", "unplanned", "preventive") or name.joined == "event"
        if not (column.is_flag and is_mark):
            columns.move(column, *_as_kinds(column))
    # A flag settles which orders are failures, so only plain words for the rest are of use.
    for column in columns.rivals(roles.EVENT):
        if columns.holder(roles.FAILED) and not column.share(events.order_kind_in):
            columns.move(column)
    for meter in columns.rivals(roles.METER):
        if columns.holder(roles.DATE) and (meter.is_other_use or np.isnan(meter.numbers).any()):
            columns.move(meter)


def streams_of(columns: Columns) -> Ints:
    """A number for each row, the same for rows about one part of one asset; -1 with no asset."""
    asset, part = columns.holder(roles.ASSET), columns.holder(roles.PART)
    asset = asset or next((c for c in columns if c.looks_like_tags and c.is_free), None)
    if asset is None:
        return np.full(len(columns[0].cells), -1)
    names = list(map("\n".join, zip(asset.cells, part.cells, strict=True))) if part else asset.cells
    return pd.factorize(np.array(names, dtype=object))[0]


def role_beside_dates(columns: Columns, column: Column) -> str:
    """There a column of times may as well be a stop's length, a meter, or the time of day."""
    name, date, streams = column.name, columns.holder(roles.DATE), streams_of(columns)
    if not column.filled or name.is_calendar:
        return ""
    if _is_clock(column):
        return roles.CLOCK
    has_orders = any(each.name.has("order") for each in columns)
    if name.has("up to") or _tells_of_running_units(columns, has_orders):
        return column.role
    rows = pd.DataFrame({"day": date.days if date else np.nan, "value": column.numbers})
    rows = rows.assign(stream=streams)[streams >= 0].dropna().sort_values(["day", "value"])
    rises = rows.groupby("stream")["value"].diff().dropna()
    if len(rises) >= RISES_OF_A_METER and (rises >= 0).all():
        return "" if name.any("age") else roles.METER
    is_single, repeats = streams.max() + 1 == len(streams), 0 <= streams.max() < len(streams) - 1
    has_orders |= bool(date and columns.holder(roles.FINISHED, roles.STARTED))
    is_brief = date and _is_brief(column, date, max(streams.max() + 1, 1))
    is_life = not has_orders if is_single and not name.has("span") else not is_brief
    is_life = is_life or name.has("life", "in use") or not date
    is_distance = column.is_other_use and column.rank > USUAL
    if is_life and not (is_distance or (repeats and has_orders)):
        return column.role
    says_so = name.has("span") or (name.unit and (name.has("fail") or not name.all[1:]))
    return roles.REPAIR_TIME if says_so and is_brief else ""


def _is_clock(column: Column) -> bool:
    """As 0815, or as the fraction of a day that Excel keeps."""
    if column.name.unit or column.name.has("life", "in use", "up to", "span"):
        return False
    is_packed = column.share(re.compile(r"([01]?\d|2[0-3])[0-5]\d").fullmatch) == 1
    is_packed &= len(column.distinct) > 11 or any(cell[0] == "0" for cell in column.distinct)
    return is_packed or column.share(re.compile(r"0[.,]\d{4,}|0[.,]?\d*5|0").fullmatch) == 1


def _is_brief(column: Column, date: Column, assets: int) -> bool:
    """Against the time from one order to the next."""
    days = date.days[~np.isnan(date.days)]
    if len(days) < 2 or column.holds == CLOCKS:
        return column.holds == CLOCKS
    hours = median(column.numbers) * (hours_in(column.name.unit or "h") or np.inf)
    gap = 24 * np.ptp(days) * assets / len(days)
    return hours < (max(gap / 2, 72) if column.name.has("span") else np.clip(gap / 10, 12, 72))


def _tells_of_running_units(columns: Columns, has_orders: bool) -> bool:
    for column in columns.rivals(*roles.STATUS):
        is_flag = column.rank <= USUAL and column.is_flag and len(column.distinct) > 1
        states = {events.state_in(cell) for cell in column.sample if not events.order_kind_in(cell)}
        has_both = events.STILL_RUNNING in states and events.FAILURE in column.states
        if has_both or (is_flag and not has_orders):
            return True
    return all(map(columns.holder, roles.LIST_OF.values()))


def _settle_asset(columns: Columns, known_ids: frozenset[str]) -> None:
    """The column that names the object's own rows comes before any other."""
    for column in [*columns.rivals(roles.ASSET), *(c for c in columns if c.is_free)]:
        may_be = column.role or (column.holds == TEXT and not columns.holder(roles.ASSET))
        if not column.repeats and column.name.has("bare name"):
            columns.move(column)
        elif may_be and column.repeats and column.share(lambda c: name_key(c) in known_ids) >= 0.5:
            columns.move(column, roles.ASSET, USUAL)
        elif not column.role and column.looks_like_tags and not column.name.ideas:
            columns.move(column, roles.ASSET, BY_CELLS)


def _as_kinds(column: Column) -> tuple[str, int]:
    """Unless it only says what the fault was, or how far the order has got."""
    kinds = {events.order_kind_in(cell) or events.state_in(cell) for cell in column.sample} - {""}
    is_fault = column.name.meets("fail, -kind") and kinds <= {events.FAILURE}
    is_progress = column.name.has("status") and events.FAILURE not in kinds
    role = "" if is_fault or is_progress or column.is_flag or column.is_numeric else roles.EVENT
    return role, WORDED if column.name.has("order") else LIKELY if len(kinds) > 1 else WEAK


def settle_clocks(columns: Columns) -> None:
    """A time of day goes with the date whose header is most like its own, or else the last."""
    dates = [(place, column) for place, column in enumerate(columns) if column.holds == DATES]
    for clock in columns.rivals(roles.CLOCK) if dates else ():
        own, at = clock.name.ideas - {"time", "date"}, columns.index(clock)
        likeness = {
            c: (len(own & c.name.ideas), place < at, -abs(place - at)) for place, c in dates
        }
        date = max(likeness, key=likeness.__getitem__)
        role = roles.CLOCKS.get(date.role, "") if date is columns.holder(date.role) else ""
        # One date, and the times from and to.
        is_end = role == roles.CLOCK and clock.name.has("end", "done", "upper")
        columns.move(clock, roles.FINISH_CLOCK if is_end and not own & date.name.ideas else role)
