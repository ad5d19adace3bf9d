"""Every part's chance of being down and its failure flow, and the times at which to ask."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.model import Law, Lives
from engine.unavailability.outages import Outages
from engine.unavailability.tested import Tested
from engine.unavailability.untested import Untested

_SEGMENTS, _CELLS_PER_SEGMENT, _ORDER = 8, 8, 4
_MOST_KINKS, _MOST_STEPS = 8, 32


class Parts:
    """Each `level` doubles the lattice. Parts that are alike are computed once."""

    def __init__(
        self, lives: Lives, outages: Outages, periods: Floats, end: float, level: int
    ) -> None:
        facts = (lives.law, lives.mean, lives.cv, outages.wait, outages.work, outages.cv, periods)
        _, first, kind = np.unique(
            np.column_stack(facts), axis=0, return_index=True, return_inverse=True
        )
        self._kind, self._count = kind.ravel(), len(first)
        lives, outages, periods = lives.take(first), outages.take(first), periods[first]
        self._groups: list[tuple[Ints, Tested | Untested]] = []
        failing, steady = lives.law != Law.NONE, lives.law == Law.EXPONENTIAL
        if len(rows := np.flatnonzero(failing & (periods == 0))):
            curves = Untested(lives.take(rows), outages.take(rows), end, cells_at(level))
            self._groups.append((rows, curves))
        for period in np.unique(periods[failing & (periods > 0)]).tolist():
            for alike in (steady, failing & ~steady):
                if len(rows := np.flatnonzero(alike & (periods == period))):
                    tested = Tested(lives.take(rows), outages.take(rows), period, end)
                    self._groups.append((rows, tested))

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """By part and time: the chance of being down, and the failures per hour."""
        down, flow = np.zeros((2, self._count, len(times)))
        for rows, curves in self._groups:
            down[rows], flow[rows] = curves.at(times)
        return np.minimum(down, 1 - 1e-12)[self._kind], flow[self._kind]

    def repairs(self, start: float, end: float) -> Floats:
        counts = np.zeros(self._count)
        for rows, curves in self._groups:
            counts[rows] = curves.repairs(start, end)
        return counts[self._kind]


def cells_at(level: int) -> int:
    return _SEGMENTS * _CELLS_PER_SEGMENT << level


def kinks(outages: Outages, periods: Floats, start: float, end: float) -> Floats:
    """The ends, the tests between them, and the times after a test at which repairs end."""
    found = [np.array([start, end])]
    for period in np.unique(periods[periods > 0]).tolist():
        own = outages.take(periods == period)
        stretch = np.where(own.cv[:, None] > 0, [0, 0.3, 1, 3, 8], 1)
        after = np.unique(own.wait[:, None] + own.work[:, None] * stretch)
        after = after[(after > 1e-4 * period) & (after < period)]
        if len(after) > _MOST_KINKS:
            # A repair of fixed length ends in a step, which no order of the rule makes up for.
            steps = np.intersect1d(after, own.mean[own.cv == 0])
            if len(steps) > _MOST_STEPS:
                steps = np.geomspace(steps[0], steps[-1], _MOST_STEPS)
            after = np.union1d(np.geomspace(after[0], after[-1], _MOST_KINKS), steps)
        tests = period * np.arange(start // period, end // period + 1)
        found.append((tests[:, None] + np.append(0, after)).ravel())
    times = np.unique(np.concatenate(found))
    return times[(start <= times) & (times <= end)]


def quadrature(corners: Floats, level: int) -> tuple[Floats, Floats]:
    """Gauss's times and weights, in segments that end at the `corners`."""
    even = np.linspace(corners[0], corners[-1], (_SEGMENTS << level) + 1)
    edges = np.unique(np.concatenate((corners, even)))
    # Between tests that lie closer than the even segments, only a higher order refines.
    nodes, weights = np.polynomial.legendre.leggauss(_ORDER if len(corners) == 2 else 1 + level)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()
