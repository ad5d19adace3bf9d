"""The values that tuning tries for each setting: a first grid, then neighbours of the best."""

import math
from dataclasses import dataclass

import numpy as np

from engine.model import HOURS_PER_YEAR, Equipment, Law

# An hour, a shift, a day, a week, a month, a quarter, half a year.
_ROUND_HOURS = (1, 2, 4, 8, 24, 48, 96, 168, 336, 730, 2190, 4380)
_SHARES = {"threshold": (0.5, 0.65, 0.8, 0.9, 0.95), "lead": (0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1.0)}
_SHARE_RANGE = {"threshold": (0.05, 1.0), "lead": (0.02, 1.0)}
# The search for a period goes down to the starting one over this, and to so many stops in a run.
_SHORTEST_SHARE, _MOST_STOPS = 256, 500_000


def starting_period(obj: Equipment, horizon: float, running_share: float = 1.0) -> float:
    """A round period of the calendar within which the shortest-lived serviced part seldom fails."""
    tree = obj.tree
    covered = tree.can_fail & tree.is_covered
    ageing = covered & (tree.lives.law != Law.EXPONENTIAL)
    parts = ageing if ageing.any() else covered
    lives, pace = (
        tree.lives.take(parts),
        np.where(tree.plant.test_every[parts] > 0, 1, running_share),
    )
    # The age by which a tenth has failed, were the law lognormal.
    scatter = np.sqrt(np.log1p(np.minimum(lives.cv, 1) ** 2))
    early = (lives.mean / pace * np.exp(-1.28 * scatter - scatter**2 / 2)).min(initial=np.inf)
    period = min(max(0.9 * early, horizon / 10_000), horizon / 4)
    if 1 <= period < HOURS_PER_YEAR:
        return float(max(hours for hours in _ROUND_HOURS if hours <= period))
    unit = HOURS_PER_YEAR if period >= 1 else 1.0
    unit *= 10.0 ** math.floor(math.log10(period / unit))
    return unit * max((step for step in (2, 5) if step * unit <= period), default=1)


@dataclass(frozen=True)
class Axis:
    name: str
    grid: tuple[float, ...]
    least: float
    most: float
    horizon: float | None = None  # for a period

    def around(self, best: float, tried: set[float]) -> list[float]:
        """Halfway to the tried values on both sides, or further out where there is none."""
        below = max((value for value in tried if value < best), default=None)
        above = min((value for value in tried if value > best), default=None)
        if self.horizon is None:
            values = [(best + (below or 0)) / 2, self.most if above is None else (best + above) / 2]
        else:
            values = [math.sqrt(best * (below or best / 4)), math.sqrt(best * (above or best * 4))]
        return [self.rounded(value) for value in values]

    def rounded(self, value: float) -> float:
        value = min(max(value, self.least), self.most)
        if self.horizon is None:
            return round(value, 2)
        # Stops that divide the horizon evenly: a last one just before its end would be wasted.
        value = self.horizon / round(self.horizon / value)
        digits = 2 - math.floor(math.log10(value))
        return round(math.ceil(round(value * 10.0**digits, 6)) / 10.0**digits, digits)


def axis_of(name: str, period: float, horizon: float, *, alone: bool) -> Axis:
    """`period` is the starting period. A setting that is varied alone gets a longer grid."""
    if name in _SHARES:
        return Axis(name, _SHARES[name], *_SHARE_RANGE[name])
    least = max(period / _SHORTEST_SHARE, horizon / _MOST_STOPS)
    axis = Axis(name, (), least, horizon / 2, horizon)
    powers = np.arange(-3, 3.5, 0.5) if alone else np.arange(-3, 2)
    grid = sorted({axis.rounded(period * 2.0 ** float(power)) for power in powers})
    return Axis(name, tuple(grid), least, horizon / 2, horizon)
