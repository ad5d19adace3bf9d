"""The periods that a planner would write."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine import formatting
from engine.arrays import Flags, Floats
from engine.model import HOURS_PER_YEAR

MONTH = HOURS_PER_YEAR / 12
_UNITS = {"year": HOURS_PER_YEAR, "month": MONTH, "week": 168.0, "day": 24.0}
_COUNTS = {
    "day": (2, 3, 4, 5, 6, 8, 9, 10, 12, 16, 18, 20, 23, 25, 31, 38, 45),
    "week": (1, 2, 4, 5, 6, 7, 8, 10, 11, 15, 20, 24),
    "month": (2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 14, 16, 18, 20, 22, 26, 28, 30, 33, 39, 42, 54, 66),
    "year": (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 25, 30, 35, 40, 50),
}
_HOURS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 24, 28, 32, 36, 42, 54, 60, 84, 108)
PERIODS = np.unique([*_HOURS, *(n * _UNITS[unit] for unit in _COUNTS for n in _COUNTS[unit])])
# Those that a plan prefers, so that it has few different ones.
USUAL = np.append(
    [1, 2, 4, 8, 12, 24, 48, 96, 168, 336, 672, 1008],
    MONTH * np.array([2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60, 72, 96, 120, 144, 192, 240, 360]),
)


@dataclass(frozen=True, eq=False)
class Ages:
    """The ages of renewal to choose from, in running hours. `stride` of them are a clear step."""

    offered: Floats
    usual: Floats
    stride: int

    def stepped(self, ages: Floats, steps: int, *, usual: bool = False) -> Floats:
        among = self.usual if usual else self.offered
        places = (
            np.searchsorted(among, ages, "right") - 1 if steps > 0 else among.searchsorted(ages)
        )
        return among[np.clip(places + steps, 0, len(among) - 1)]

    def is_odd(self, ages: Floats) -> Flags:
        return np.isfinite(ages) & (self.stepped(ages, 0, usual=True) != ages)


@lru_cache(maxsize=64)
def ages_for(running_share: float, shutdown: float | None) -> Ages:
    """Round on the calendar, and multiples of the shutdowns' period if there is one."""

    def running(periods: Floats) -> Floats:
        if running_share == 1:
            return periods
        return np.unique([float(f"{hours * running_share:.3g}") for hours in periods])

    if shutdown:
        multiples = running(shutdown * np.union1d([1, 2, 3], np.round(USUAL / shutdown).clip(1)))
        return Ages(multiples, multiples, 1)
    return Ages(running(PERIODS), running(USUAL), 2)


def period_text(hours: float) -> str:
    """As in "26 months". A table's cell can hold it."""
    for unit, length in _UNITS.items():
        if hours % length == 0:
            return formatting.counted(hours / length, unit).replace(",", "")
    return f"{hours:.12g} h"


def calendar_text(age: float, running_share: float) -> str:
    """How long so many running hours take on the calendar."""
    hours = age / running_share
    if running_share == 1:
        return period_text(age)
    rounds = np.append(PERIODS, [unit * max(round(hours / unit), 1) for unit in (MONTH, 168)])
    # Of those that are near enough, one in months is said most easily.
    misses = np.abs(rounds / hours - 1) - 0.008 * (rounds % MONTH == 0)
    nearest = float(rounds[misses.argmin()])
    return (
        period_text(nearest)
        if abs(nearest / hours - 1) < 0.01
        else formatting.rough_duration(hours)
    )


def every(period: str) -> str:
    return f"every {period.removeprefix('1 ')}"
