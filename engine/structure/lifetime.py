"""The object's time to first failure: its mean, and the stretch of time worth looking at."""

import math
from functools import partial

import numpy as np
from numpy.polynomial import legendre

from engine.arrays import Floats
from engine.control import Control
from engine.model import HOURS_PER_YEAR
from engine.structure.hazards import works
from engine.structure.reduction import Reduction
from engine.structure.scheme import Scheme
from engine.structure.tabulated import EARLIEST, LATEST, SPENT, tabulate

_LEVELS = np.array([1e-6, 1e-3, 0.03, 0.2, 0.7, 1.5, 3, 5, 8, 12, 17, 24, 33, SPENT])
_EVERY_DECADE = np.log(np.geomspace(EARLIEST, LATEST, 67))


def mean_life(reduction: Reduction, control: Control | None) -> tuple[float, bool]:
    """The integral of R(t), and whether it settled. Infinite if the object may never fail."""
    scheme = reduction.scheme
    hazard = partial(scheme.hazard_of_row, 0, control=control)
    start, last = hazard(np.array([0.0, LATEST]))
    if np.isinf(start) or last - start < SPENT:
        return (0.0 if np.isinf(start) else math.inf), True
    # From here on the object is taken to have started, which a small R(0) would otherwise hide.
    hints = times_of_loss(scheme, np.array([1e-8, 0.5, 1 - 1e-15]), control, rounds=2)
    hints = np.append(hints, [hints[0] / 100, hints[1] / 10, hints[2] * 4])
    table = tabulate(
        # The small offset keeps the rounding of H - start out of the logarithm.
        lambda times: hazard(times) - start + 1e-7 * start,
        hints, scheme.breaks[scheme.breaks < hints[-1]], 5 * reduction.tolerance, control, 1e-7,
    )  # fmt: skip
    knots = np.log(np.clip(table.time_at(_LEVELS), EARLIEST, LATEST))
    edges = np.unique(np.concatenate([table.edges, knots, _EVERY_DECADE]))
    x, weights = legendre.leggauss(12)
    half = np.diff(edges)[:, None] / 2
    times = np.exp(edges[:-1, None] + half * (x + 1))
    area = (works(table(times) + (1 - 1e-7) * start) * times * half * weights).sum()
    return float(area), table.error < 1e-4


def times_of_loss(
    scheme: Scheme, shares: Floats, control: Control | None, rounds: int = 3
) -> Floats:
    """Roughly when R has lost these shares of all that it will ever lose; NaN if it is constant."""
    ladder = np.append(0.0, np.geomspace(1e-20, LATEST, 15))
    hazard = scheme.hazard_of_row(0, ladder, control)
    if not hazard[-1] > hazard[0] * (1 + 1e-12):
        return np.full(len(shares), np.nan)
    targets = (hazard[0] - np.log1p(shares * np.expm1(hazard[0] - hazard[-1])))[:, None]
    high = ladder[np.maximum((hazard < targets).sum(axis=1).clip(max=len(ladder) - 1), 1)]
    ratio = ladder[2] / ladder[1]
    for _ in range(rounds):
        ratio **= 1 / 5
        trials = high[:, None] / ratio ** np.arange(1, 5)
        reached = scheme.hazard_of_row(0, trials.ravel(), control).reshape(trials.shape) >= targets
        high = high / ratio ** reached.sum(axis=1)
    return high


def suited_times(scheme: Scheme, control: Control | None) -> tuple[float, float]:
    """A round time by which R has begun to fall, and one by which it has all but finished."""
    early, late = times_of_loss(scheme, np.array([0.2, 0.97]), control)
    if np.isnan(early):
        return 0.0, HOURS_PER_YEAR
    return round_time(min(early / 1.08, 1e15)), round_time(min(late, 1e15), up=True)


def round_time(hours: float, *, up: bool = False) -> float:
    """The next round number of years, or below a year of hours."""
    unit = HOURS_PER_YEAR if HOURS_PER_YEAR <= hours < 1e14 else 1.0
    power = 10.0 ** math.floor(math.log10(hours / unit))
    steps = [float(f"{step * power:.2g}") * unit for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10)]
    if up:
        return min(step for step in steps if step >= hours * (1 - 1e-12))
    return max(step for step in steps if step <= hours * (1 + 1e-12))
