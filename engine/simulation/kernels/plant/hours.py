"""Arithmetic on weekly hours. A shift is no event: that would make a run thirty times slower."""

import numpy as np

from engine.model import HOURS_PER_WEEK
from engine.simulation.kernels.jit import compiled, inlined
from engine.simulation.kernels.records import Record, Records

# Times this close to the edge of a stretch are on it.
EDGE = 1e-6


@inlined
def _stretch_at(weeks: Records, kind: int, time: float) -> tuple[int, float]:
    """The first stretch that ends after this time, and how many weeks lie before it."""
    whole = np.floor(time * (1 / HOURS_PER_WEEK))
    rest = max(time - whole * HOURS_PER_WEEK, 0.0)
    place = weeks[kind, int(rest)].by_hour
    while rest >= weeks[kind, place].end:
        place += 1
    return place, whole


@inlined
def hours_until(weeks: Records, kind: int, time: float) -> float:
    place, whole = _stretch_at(weeks, kind, time)
    stretch = weeks[kind, place]
    within = max(time - whole * HOURS_PER_WEEK - stretch.start, 0.0)
    return whole * stretch.total + stretch.before + within


@inlined
def time_when(weeks: Records, kind: int, hours: float) -> float:
    """The inverse of `hours_until`. Hours that fill a stretch are over at its end."""
    total = weeks[kind, 0].total
    whole = np.floor((hours - EDGE) / total)
    rest = hours - whole * total
    place = weeks[kind, int(max(rest - EDGE, 0.0))].by_open_hour
    while rest - EDGE > weeks[kind, place].after:
        place += 1
    stretch = weeks[kind, place]
    return whole * HOURS_PER_WEEK + min(stretch.start + rest - stretch.before, stretch.end)


@compiled
def hours_between(weeks: Records, kind: int, start: float, end: float) -> float:
    return max(hours_until(weeks, kind, end) - hours_until(weeks, kind, start), 0.0)


@compiled
def time_after(weeks: Records, kind: int, start: float, hours: float) -> float:
    return max(time_when(weeks, kind, hours_until(weeks, kind, start) + hours), start)


@compiled
def next_stretch(weeks: Records, kind: int, time: float) -> tuple[float, float]:
    """When the stretch that is under way, or else the next, opens and closes."""
    place, whole = _stretch_at(weeks, kind, time + EDGE)
    stretch = weeks[kind, place]
    return whole * HOURS_PER_WEEK + stretch.opens, whole * HOURS_PER_WEEK + stretch.closes


@inlined
def next_open(weeks: Records, kind: int, time: float) -> float:
    """The time itself, if it lies within the hours."""
    opens = next_stretch(weeks, kind, time)[0]
    return opens if opens > time + EDGE else time


@inlined
def wake_at(site: Record, time: float) -> None:
    """Has all that waits looked at again then. Whatever still waits after that asks anew."""
    site.next_tick = min(site.next_tick, time)
