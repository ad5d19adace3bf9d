"""When each order stopped its asset and for how long, by the calendar or by the asset's meter.

The frame of orders has a line for each row. A stream is one part of one asset. Times are hours
since 1970, or NaN.
"""

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.reading.dates import Dates
from engine.field_data.reading.outcome import retired_assets
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import FAILURE, OTHER, REMOVAL, RESTART
from engine.formatting import counted
from engine.tables import date_text

# Without times of day, shorter repairs cannot be measured.
_SHORTEST_BY_DAYS = 5 * 24
# So many failures missing before the log's first order are no chance.
_MISSING_FAILURES = 5


def has_components(orders: pd.DataFrame) -> bool:
    return bool(orders["stream"].max() > orders["machine"].max())


def with_stops(reader: CellReader, dates: Dates, orders: pd.DataFrame) -> pd.DataFrame:
    """Adds the `start` of each stop, its `end`, and the hours of `repair`."""
    reported, finished, kinds = dates[roles.DATE], dates[roles.FINISHED], orders["kind"].to_numpy()
    is_started = ~np.isnan(dates[roles.STARTED])
    began = np.where(is_started, dates[roles.STARTED], reported)
    # An order may be written up after the work has begun.
    orders, matters = orders.assign(start=np.fmin(reported, began)), kinds != OTHER
    if reader.has(roles.DATE):
        only_listed = ~np.isnan(dates[roles.INSTALLED]) & np.isnan(finished)
        only_listed &= ~reader.is_filled(roles.EVENT)
        message = "The date is blank. Give the day of the order, or delete the row."
        reader.refuse(np.isnan(began) & matters & ~only_listed, roles.DATE, message)
    ends_timed = dates.timed[roles.FINISHED]
    if (is_restart := kinds == RESTART).any():
        # A stop ends with the asset's next row, if that is a restart.
        rows = orders.assign(restart=orders["start"].where(is_restart))[reader.wanted & matters]
        rows = rows.sort_values(["start", "restart"], na_position="first")
        restarts = rows.groupby("stream")["restart"].shift(-1).reindex(orders.index)
        finished = np.where(np.isnan(finished), restarts, finished)
        ends_timed = ends_timed | (finished % 24 > 0)
    finished = np.where(~ends_timed & (finished // 24 == began // 24), began, finished)
    if reader.has(roles.FINISHED):
        message = "The repair ends before it begins. Correct one of the dates."
        reader.refuse((finished < began) & matters, roles.FINISHED, message)
        reader.forgive(roles.FINISHED)
        finished = np.where(finished < began, np.nan, finished)
    if reader.has(roles.REPAIR_TIME):
        repairs = reader.hours(roles.REPAIR_TIME)
        reader.forgive(roles.REPAIR_TIME)
        is_rough = ~ends_timed | ("clos" in reader.header(roles.FINISHED).lower())
        by_hours = np.isnan(finished) | (is_rough & ~np.isnan(began + repairs))
        return orders.assign(end=np.where(by_hours, began + repairs, finished), repair=repairs)
    repairs = finished - began
    measured = repairs[(kinds == FAILURE) & reader.wanted & ~np.isnan(repairs)]
    began_timed = np.where(is_started, dates.timed[roles.STARTED], dates.timed[roles.DATE])
    is_timed = ends_timed.any() and began_timed.any()
    if len(measured) and not is_timed and np.median(measured) < _SHORTEST_BY_DAYS:
        reader.notes.append("The dates have no times of day, so they give no repair times.")
        repairs = reader.blanks
    return orders.assign(end=finished, repair=repairs)


def by_calendar(reader: CellReader, dates: Dates, orders: pd.DataFrame) -> pd.DataFrame:
    """Adds when each row's stream was `new` and last `seen`, and whether it is `retired`."""
    reader.check()
    start, end, kinds = (orders[name].to_numpy() for name in ("start", "end", "kind"))
    # Planned work that is not done yet may be dated in the future.
    undone = orders["open"].to_numpy() | (np.isnan(end) & bool(reader.has(roles.FINISHED)))
    happened = reader.wanted & ~(undone & (kinds == OTHER))
    until = dates.end(np.append(start[happened], dates[roles.FINISHED][happened]))
    if np.isnan(dates.since):
        dates.refuse_stray(start[reader.wanted], "since")
    orders = _within(reader, orders, dates.since, until)
    unfinished = (reader.wanted & orders["within"] & (kinds == FAILURE) & np.isnan(end)).sum()
    if unfinished and reader.has(roles.FINISHED, roles.REPAIR_TIME):
        reader.notes.append(
            f"No end of the repair is given for {counted(unfinished, 'failure')}, so the "
            "next life counts from the failure."
        )
    removed = _of_all(dates[roles.REMOVED], orders["stream"], "max")
    last_stop = _of_all(np.where(orders["within"], start, np.nan), orders["stream"], "max")
    removed = np.where((removed > until) | (last_stop > removed), np.nan, removed)
    moments = pd.Series(np.fmax(start, end), orders["asset"])
    has_ended = _of_all(kinds == REMOVAL, orders["machine"], "max") | ~np.isnan(removed)
    ends = retired_assets(reader, moments[happened & (moments <= until) & ~has_ended], until)
    ended = orders["asset"].map(ends).astype(float).fillna(pd.Series(removed))
    orders = orders.assign(end=np.fmax(end, start), new=_installed(reader, dates, orders, until))
    return orders.assign(seen=ended.fillna(until), retired=ended.notna())


def by_meter(reader: CellReader, dates: Dates, orders: pd.DataFrame) -> pd.DataFrame:
    """As `by_calendar`, with readings in place of all the times."""
    readings, header = reader.hours(roles.METER), reader.header(roles.METER)
    message = "The reading is blank. Give the meter's reading at this order."
    reader.refuse(np.isnan(readings) & (orders["kind"] != OTHER).to_numpy(), roles.METER, message)
    dated = orders.assign(reading=readings)[reader.wanted].dropna(subset=["start", "reading"])
    rises = dated.sort_values(["start", "reading"]).groupby("machine")["reading"].diff()
    message = (
        "The meter reads less than at the asset's order before. Correct it, or go by the dates, "
        f'as with --column "{header}=unused".'
    )
    reader.refuse(rises.reindex(orders.index).to_numpy() < 0, roles.METER, message)
    orders = _within(reader, orders, dates.since, dates.until)
    counting = np.where(reader.wanted & orders["within"], readings, np.nan)
    seen = _of_all(counting, orders["machine"], "max")
    reader.cautions.append(
        f"Lives are measured by {quoted(header)}, and each asset's last "
        "reading is taken as today's. If it has run on since, add a row with the present reading "
        'and "reading" as its kind of order.'
    )
    return orders.assign(start=readings, end=readings, new=np.nan, seen=seen, retired=False)


def _within(reader: CellReader, orders: pd.DataFrame, since: float, until: float) -> pd.DataFrame:
    outside = (orders["start"] < since) | (orders["start"] > until)
    if count := int((outside & reader.wanted).sum()):
        reader.notes.append(f"Left out as outside the period: {counted(count, 'order')}.")
    return orders.assign(within=~outside)


def _installed(reader: CellReader, dates: Dates, orders: pd.DataFrame, until: float) -> Floats:
    """When each row's stream was new, where the log would show any failure since then."""
    if not reader.has(roles.INSTALLED):
        return reader.blanks
    if has_components(orders):
        # Only the components that failed are listed, so their first lives would be the short ones.
        reader.notes.append("The dates of installation are not used in a log of components.")
        return reader.blanks
    reader.cautions.append(
        "Lives count from installation, so assets that never had an order are missed, and the life "
        "comes out too short. Give each of them a row with only its name and that date."
    )
    installed = _of_all(dates[roles.INSTALLED], orders["stream"], "min")
    start = orders["start"].to_numpy()
    failed, logged = orders["kind"].to_numpy() == FAILURE, reader.wanted & ~np.isnan(start)
    message = "The order is older than the asset's installation. Correct one of the dates."
    reader.refuse(failed & (start < installed), roles.INSTALLED, message)
    first = start[logged].min(initial=until) if np.isnan(dates.since) else dates.since
    assets = installed[~orders["stream"].duplicated()]
    watched = np.nansum(np.maximum(until - np.fmax(assets, first), 0))
    missing = (logged & failed).sum() / max(watched, 1) * (first - assets[assets < first])
    if not len(missing):
        return installed
    if np.isnan(dates.since) and (missing.sum() < _MISSING_FAILURES or missing.mean() < 1):
        reader.cautions.append(
            f"The log is taken to hold every failure since installation, though its first "
            f"order is of {date_text(first)}. If it began later, the life comes out too long: "
            "give its true start, as with --since 2020-01-01."
        )
        return installed
    reader.cautions.append(
        f"For {counted(len(missing), 'asset')} installed before the log begins on "
        f"{date_text(first)}, earlier failures may be missing, so the time to the first logged "
        "one is not used. If the log goes further back, say so, as with --since 2010-01-01."
    )
    return np.where(installed < first, np.nan, installed)


def _of_all(values: np.ndarray, groups: pd.Series, how: str) -> np.ndarray:
    """For each row, the "min" or "max" among the rows of its group."""
    return pd.Series(values).groupby(groups).transform(how).to_numpy()
