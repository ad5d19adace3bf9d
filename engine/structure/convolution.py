"""The life of cold standby with one running member: the sum of the lives that get switched in."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.polynomial import legendre, polynomial

from engine.arrays import Floats
from engine.control import Control, check
from engine.structure.hazards import fails, hazard_of, works
from engine.structure.tabulated import POINTS, TO_POWERS, Tabulated, tabulate

_LEVELS = np.array([1e-24, 1e-19, 1e-15, 1e-11, 1e-8, 1e-5, 1e-3, 0.05, 0.7, 3, 8, 15, 24, 35, 48])
_LADDER = np.append(0.0, 0.5 / 5.0 ** np.arange(7))
_BESIDE_A_JUMP = 1 + np.array([[-2e-12], [2e-12]])
_MOST_PANELS = 40_000


def _stieltjes_weights() -> Floats:
    """W such that f @ W @ g is the integral of f dg, from values at POINTS and no density."""
    x, weights = legendre.leggauss(len(POINTS))
    values = polynomial.polyval(x, TO_POWERS)
    return (values * weights) @ polynomial.polyval(x, polynomial.polyder(TO_POWERS)).T


_WEIGHTS = _stieltjes_weights()


@dataclass(frozen=True)
class _Run:
    """Members used one after another, each followed by a switch-over. `whole` is their life if all
    the switch-overs succeed, which has the hazard `risk`; `cut` is their life if one does not."""

    whole: Tabulated
    cut: Tabulated
    risk: float


class Convolver:
    def __init__(self, tolerance: float, control: Control | None) -> None:
        self._tolerance, self._control = tolerance, control
        self.error = 0.0

    def standby(self, members: Sequence[tuple[Tabulated, int]], switch: float) -> Tabulated:
        """`members` are lives with their copies, in the order of use."""
        if switch == 0:
            return members[0][0]
        risk = -np.log(switch)
        runs = (self._repeat(_Run(life, life, risk), copies) for life, copies in members)
        run = reduce(self._join, runs)
        return self._mix(run.whole, np.exp(-run.risk), run.cut, -np.expm1(-run.risk))

    def _repeat(self, run: _Run, copies: int) -> _Run:
        """By doubling, so that a million copies take twenty steps."""
        total = run
        for digit in f"{copies:b}"[1:]:
            total = self._join(total, total)
            if digit == "1":
                total = self._join(total, run)
        return total

    def _join(self, first: _Run, second: _Run) -> _Run:
        # Members that are all but never reached change nothing.
        if first.risk > 80:
            return first
        whole = self._add(first.whole, second.whole)
        if first.risk == 0:
            return _Run(whole, whole, 0.0)
        later = whole if second.cut is second.whole else self._add(first.whole, second.cut)
        weight = np.exp(-first.risk) * -np.expm1(-second.risk)
        cut = self._mix(first.cut, -np.expm1(-first.risk), later, weight)
        return _Run(whole, cut, first.risk + second.risk)

    def _mix(self, first: Tabulated, weight: float, second: Tabulated, other: float) -> Tabulated:
        if not (weight and other):
            return first if weight else second
        a, b = weight / (weight + other), other / (weight + other)

        def hazard(times: Floats) -> Floats:
            x, y = first(times), second(times)
            return hazard_of(a * works(x) + b * works(y), a * fails(x) + b * fails(y))

        hints = np.concatenate([life.time_at(_LEVELS[[0, 8, -1]]) for life in (first, second)])
        breaks = np.append(first.breaks, second.breaks)
        return self._kept(tabulate(hazard, hints, breaks, self._tolerance, self._control))

    def _add(self, first: Tabulated, second: Tabulated) -> Tabulated:
        knots = _knots(first), _knots(second)
        width = max(_MOST_PANELS // (len(knots[0]) + len(knots[1]) + len(_LADDER)), 1)

        def some(times: Floats) -> Floats:
            # Split by which life is under half the time; the singular start of each is then apart.
            check(self._control)
            one = _half(first, second, *knots, times)
            other = one if first is second else _half(second, first, *knots[::-1], times)
            x, y = first(times / 2), second(times / 2)
            survived = one[0] + other[0] + works(x) * works(y)
            failed = one[1] + other[1] - fails(x) * fails(y)
            return hazard_of(np.maximum(survived, 0), np.maximum(failed, 0))

        def hazard(times: Floats) -> Floats:
            return np.concatenate([some(times[i : i + width]) for i in range(0, len(times), width)])

        levels = _LEVELS[[0, 2, 4, 6, 8, 10, -1]]
        hints = first.time_at(levels) + second.time_at(levels)
        breaks = np.add.outer(np.append(0, first.breaks), np.append(0, second.breaks)).ravel()
        hints = np.append(hints, [hints[0] / 1e4, hints[-1] * 2])
        return self._kept(tabulate(hazard, hints, breaks, self._tolerance, self._control))

    def _kept(self, life: Tabulated) -> Tabulated:
        self.error = max(self.error, life.error)
        return life


def _knots(life: Tabulated) -> Floats:
    """Times between which the probabilities themselves are smooth."""
    quantiles = life.time_at(_LEVELS)
    edges = np.exp(life.edges)
    edges = edges[(edges >= quantiles[0]) & (edges <= quantiles[-1])]
    knots = np.concatenate([quantiles, edges, (life.breaks * _BESIDE_A_JUMP).ravel()])
    return np.unique(knots[np.isfinite(knots)])


def _half(
    short: Tabulated, long: Tabulated, short_knots: Floats, long_knots: Floats, times: Floats
) -> tuple[Floats, Floats]:
    """The chances that `short` is at most half the time and the sum is over it, and is not."""
    t = times[:, None]
    own = np.where(short_knots > 1e-10 * t, short_knots, 0.0)
    edges = np.sort(np.clip(np.hstack([t * _LADDER, own, t - long_knots]), 0, t / 2), axis=1)
    which, panel = np.nonzero(np.diff(edges, axis=1))
    low, high = edges[which, panel, None], edges[which, panel + 1, None]
    used = low + (high - low) * (POINTS + 1) / 2
    spent, rest = short(used), long(t[which] - used)
    # The rise of Q within a panel, free of cancellation in both tails.
    with np.errstate(invalid="ignore"):
        rise = np.nan_to_num(works(spent[:, :1]) * fails(np.maximum(spent - spent[:, :1], -1)))
    mass = rise @ _WEIGHTS.T
    at_once, alone = -np.expm1(-short.start), long(times)
    survived, failed = (
        at_once * side(alone) + np.bincount(which, (side(rest) * mass).sum(axis=1), len(times))
        for side in (works, fails)
    )
    return survived, failed
