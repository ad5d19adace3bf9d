"""When each order stopped its asset and for how long, by the calendar or by the asset's meter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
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


@dataclass(frozen=True, eq=False)
class Orders:
    """By row. A stream is one part of one asset. Times are hours since 1970, or NaN."""

    names: np.ndarray
    assets: Ints
    streams: Ints
    kinds: np.ndarray
    is_open: Flags
    start: Floats
    end: Floats

    @property
    def has_components(self) -> bool:
        return bool(self.streams.max() > self.assets.max())


@dataclass(frozen=True, eq=False)
class Clock:
    """What the lives are measured by. The first three are by row, and the next three by stream."""

    start: Floats
    end: Floats
    is_within: Flags
    new_at: Floats
    now: Floats
    is_retired: Flags
    running_share: float


def stops_and_repairs(
    reader: CellReader, dates: Dates, kinds: np.ndarray, streams: Ints
) -> tuple[Floats, Floats, Floats]:
    """When the asset stopped, when it ran again, and the hours of repair. NaN where unknown."""
    start, finished = dates[roles.DATE], dates[roles.FINISHED]
    began_by = np.where(np.isnan(dates[roles.STARTED]), roles.DATE, roles.STARTED)
    began = np.where(began_by == roles.DATE, start, dates[roles.STARTED])
    # An order may be written up after the work has begun.
    start, matters = np.fmin(start, began), kinds != OTHER
    if reader.has(roles.DATE):
        only_listed = ~np.isnan(dates[roles.INSTALLED]) & np.isnan(finished)
        only_listed &= reader.each(roles.EVENT, bool) == 0
        message = "The date is blank. Give the day of the order, or delete the row."
        reader.refuse(np.isnan(start) & matters & ~only_listed, roles.DATE, message)
    ends_timed = dates.has_clock(roles.FINISHED)
    if (kinds == RESTART).any():
        finished = np.where(np.isnan(finished), _restarts(reader, start, kinds, streams), finished)
        ends_timed = ends_timed | (finished % 24 > 0)
    same_day = ~ends_timed & (finished // 24 == began // 24)
    finished = np.where(same_day, began, finished)
    if reader.has(roles.FINISHED):
        message = "The repair ends before it begins. Correct one of the dates."
        reader.refuse((finished < began) & matters, roles.FINISHED, message)
        reader.forgive(roles.FINISHED)
        finished = np.where(finished < began, np.nan, finished)
    if reader.has(roles.REPAIR_TIME):
        repairs = reader.hours(roles.REPAIR_TIME)
        reader.forgive(roles.REPAIR_TIME)
        is_closing = reader.has(roles.FINISHED) and "clos" in reader.header(roles.FINISHED).lower()
        worked = began + repairs
        by_hours = np.isnan(finished) | ((is_closing | ~ends_timed) & ~np.isnan(worked))
        return start, np.where(by_hours, worked, finished), repairs
    repairs = finished - began
    measured = repairs[(kinds == FAILURE) & reader.wanted & ~np.isnan(repairs)]
    is_timed = ends_timed.any() and any(
        dates.has_clock(role)[began_by == role].any() for role in (roles.DATE, roles.STARTED)
    )
    if len(measured) and not is_timed and np.median(measured) < _SHORTEST_BY_DAYS:
        reader.notes.append("The dates have no times of day, so they give no repair times.")
        return start, finished, np.full(len(start), np.nan)
    return start, finished, repairs


def _restarts(reader: CellReader, start: Floats, kinds: np.ndarray, streams: Ints) -> Floats:
    """For each stop, the date of the asset's next row, if that is a restart."""
    order = np.lexsort((kinds == RESTART, start, streams))
    order = order[(reader.wanted & (kinds != OTHER) & ~np.isnan(start))[order]]
    rows, following = order[:-1], order[1:]
    ended = (streams[rows] == streams[following]) & (kinds[following] == RESTART)
    restarts = np.full(len(start), np.nan)
    restarts[rows[ended]] = start[following[ended]]
    return restarts


def by_calendar(reader: CellReader, dates: Dates, orders: Orders) -> Clock:
    reader.check()
    start, wanted = orders.start, reader.wanted
    # Planned work that is not done yet may be dated in the future.
    undone = orders.is_open | (np.isnan(orders.end) & reader.has(roles.FINISHED))
    happened = wanted & ~(undone & (orders.kinds == OTHER))
    until = dates.end(np.append(start[happened], dates[roles.FINISHED][happened]))
    since = dates.stated("since")
    if since is None:
        dates.refuse_stray(np.unique(start[wanted & ~np.isnan(start)]), "since")
    is_within = _within(reader, start, since, until)
    unfinished = wanted & is_within & (orders.kinds == FAILURE) & np.isnan(orders.end)
    if reader.has(roles.FINISHED, roles.REPAIR_TIME) and unfinished.any():
        reader.notes.append(
            f"No end of the repair is given for {counted(unfinished.sum(), 'failure')}, so the "
            "next life counts from the failure."
        )
    retired = _by_stream(orders, dates[roles.REMOVED], "max")
    last_stop = _by_stream(orders, np.where(is_within, start, np.nan), "max")
    is_retired = (retired <= until) & ~(last_stop > retired)
    moments = pd.Series(np.fmax(start, orders.end), orders.names)
    has_ended = np.isin(orders.assets, orders.assets[orders.kinds == REMOVAL])
    moments = moments[happened & (moments <= until) & ~has_ended & ~is_retired[orders.streams]]
    if silent := retired_assets(reader, moments, until):
        ends = moments[moments.index.isin(silent)].groupby(level=0).max().reindex(orders.names)
        ended = _by_stream(orders, ends.to_numpy(), "max")
        retired = np.where(np.isnan(ended), retired, ended)
        is_retired |= ~np.isnan(ended)
    return Clock(
        start, np.fmax(orders.end, start), is_within,
        _installed(reader, dates, orders, since, until), np.where(is_retired, retired, until),
        is_retired, reader.usage.running_share(),
    )  # fmt: skip


def by_meter(reader: CellReader, dates: Dates, orders: Orders) -> Clock:
    readings = reader.hours(roles.METER)
    message = "The reading is blank. Give the meter's reading at this order."
    reader.refuse(np.isnan(readings) & (orders.kinds != OTHER), roles.METER, message)
    order = np.lexsort((readings, orders.start, orders.assets))
    order = order[(reader.wanted & ~np.isnan(readings + orders.start))[order]]
    falls = np.zeros(len(readings), dtype=bool)
    falls[order[1:]] = (np.diff(readings[order]) < 0) & (np.diff(orders.assets[order]) == 0)
    reader.refuse(
        falls,
        roles.METER,
        "The meter reads less than at the asset's order before. Correct it, or go by the dates, "
        f'as with --column "{reader.header(roles.METER)}=unused".',
    )
    is_within = _within(reader, orders.start, dates.stated("since"), dates.stated("until"))
    seen = pd.Series(np.where(reader.wanted & is_within, readings, np.nan))
    now = _by_stream(orders, seen.groupby(orders.assets).transform("max").to_numpy(), "max")
    reader.cautions.append(
        f"Lives are measured by {quoted(reader.header(roles.METER))}, and each asset's last "
        "reading is taken as today's. If it has run on since, add a row with the present reading "
        'and "reading" as its kind of order.'
    )
    unknown = np.full(len(now), np.nan)
    return Clock(readings, readings, is_within, unknown, now, ~np.isnan(unknown), 1.0)


def _within(reader: CellReader, start: Floats, since: float | None, until: float | None) -> Flags:
    outside = (start < (-np.inf if since is None else since)) | (
        start > (np.inf if until is None else until)
    )
    if count := int((outside & reader.wanted).sum()):
        reader.notes.append(f"Left out as outside the period: {counted(count, 'order')}.")
    return ~outside


def _installed(
    reader: CellReader, dates: Dates, orders: Orders, since: float | None, until: float
) -> Floats:
    """When each stream was new, where the log would show any failure since then."""
    installed = _by_stream(orders, dates[roles.INSTALLED], "min")
    if not reader.has(roles.INSTALLED):
        return installed
    if orders.has_components:
        # Only the components that failed are listed, so their first lives would be the short ones.
        reader.notes.append("The dates of installation are not used in a log of components.")
        return np.full(len(installed), np.nan)
    reader.cautions.append(
        "Lives count from installation, so assets that never had an order are missed, and the life "
        "comes out too short. Give each of them a row with only its name and that date."
    )
    message = "The order is older than the asset's installation. Correct one of the dates."
    too_early = (orders.start < installed[orders.streams]) & (orders.kinds == FAILURE)
    reader.refuse(too_early, roles.INSTALLED, message)
    logged = reader.wanted & ~np.isnan(orders.start)
    first = float(orders.start[logged].min(initial=until)) if since is None else since
    earlier = installed < first
    if not earlier.any():
        return installed
    if since is None:
        watched = np.nansum(np.maximum(until - np.fmax(installed, first), 0))
        rate = (logged & (orders.kinds == FAILURE)).sum() / max(watched, 1)
        missing = rate * (first - installed[earlier])
        if missing.sum() < _MISSING_FAILURES or missing.mean() < 1:
            reader.cautions.append(
                f"The log is taken to hold every failure since installation, though its first "
                f"order is of {date_text(first)}. If it began later, the life comes out too long: "
                "give its true start, as with --since 2020-01-01."
            )
            return installed
    reader.cautions.append(
        f"For {counted(earlier.sum(), 'asset')} installed before the log begins on "
        f"{date_text(first)}, earlier failures may be missing, so the time to the first logged "
        "one is not used. If the log goes further back, say so, as with --since 2010-01-01."
    )
    return np.where(earlier, np.nan, installed)


def _by_stream(orders: Orders, values: Floats, how: str) -> Floats:
    return pd.Series(values).groupby(orders.streams).agg(how).to_numpy()
