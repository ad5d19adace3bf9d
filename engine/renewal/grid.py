"""Expected failures of every trigger, on one grid.

Counting outwards would take a renewal equation per trigger. This solves the adjoint, which takes
one per unit. Let V(s) be the expected number of a unit's cycles that would reach age s, were it not
for the unit's own triggers. Then V(s) = G(s) + integral of V(s + u) dF(u), where F is the cycle's
law and G is 1 for an outermost unit, or else V (1 - F) of the enclosing one. A trigger's failures
are the integral of V over its share of dF.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from engine.arrays import Flags, Floats
from engine.renewal.units import Forest

# The first step is halved this many times at most, for laws with much of their mass near zero.
_HALVINGS = (0, 4, 10, 24, 60)
_NEGLIGIBLE = 1e-7
# Two coarse grids can agree by accident, unless each step holds a small share of a cycle's law.
_MOST_IN_FIRST_STEP = 0.7
_MOST_IN_A_STEP = 0.2
_DAMPING = 1e-5
_FFT_NOISE = 1e-10


@dataclass(frozen=True)
class GridCounts:
    failures: Floats  # by trigger, all copies together
    doubt: Floats  # by trigger: the error that a finer grid would not show
    resolved: Flags  # by family


def count_failures(forest: Forest, horizon: float, steps: int) -> GridCounts:
    mesh, halvings = _mesh(forest, horizon / steps, steps)
    first_trigger = np.flatnonzero(np.diff(forest.trigger_unit, prepend=-1))
    hazard = _cumulative_hazard(forest, mesh)
    unit_hazard = np.add.reduceat(hazard, first_trigger)
    failed = -np.expm1(-unit_hazard)

    # Simpson's rule on each pair of intervals; the first step holds halvings + 1 pairs.
    areas = (failed[:, :-2:2] + 4 * failed[:, 1::2] + failed[:, 2::2]) * np.diff(mesh[::2]) / 6
    areas[:, halvings] = areas[:, : halvings + 1].sum(axis=1)
    at_nodes = failed[:, 2 * halvings :: 2].copy()
    at_nodes[:, 0] = 0
    reach = _cycles_reaching(forest, at_nodes, areas[:, halvings:] * steps / horizon)

    position = (mesh[1:] + mesh[:-1]) / 2 * steps / horizon
    node = position.astype(np.int64)
    between = reach[:, node] + (position - node) * np.diff(reach)[:, node]
    gain = np.diff(unit_hazard)
    ending = np.exp(-unit_hazard[:, :-1]) * -np.expm1(-gain)
    weight = between * np.divide(ending, gain, out=np.zeros_like(gain), where=gain > 0)
    unit = forest.trigger_unit
    failures = np.einsum("ij,ij->i", np.diff(hazard), weight[unit]) * forest.copies[unit]

    # Within the very first interval, nothing tells which of several triggers came first.
    unsplit = failed[:, 1] * (np.bincount(unit) > 1) * (halvings > 0)
    doubt = forest.copies * (unsplit * reach[:, 0] + _FFT_NOISE * failed[:, -1] * reach.max(axis=1))
    masses = np.diff(at_nodes)
    coarse = (masses[:, 0] > _MOST_IN_FIRST_STEP) | (masses[:, 1:].max(axis=1) > _MOST_IN_A_STEP)
    return GridCounts(failures, doubt[unit], np.bincount(forest.family, coarse) == 0)


def _mesh(forest: Forest, step: float, steps: int) -> tuple[Floats, int]:
    """The grid's nodes, denser within the first step, and the midpoints between all of them."""
    early = _cumulative_hazard(forest, step * 0.5 ** np.array(_HALVINGS)).max(axis=0)
    halvings = next(
        (count for count, share in zip(_HALVINGS, early, strict=True) if share < _NEGLIGIBLE),
        _HALVINGS[-1],
    )
    ends = step * np.concatenate(([0], 0.5 ** np.arange(halvings, 0, -1), np.arange(1, steps + 1)))
    mesh = np.empty(2 * len(ends) - 1)
    mesh[::2], mesh[1::2] = ends, (ends[1:] + ends[:-1]) / 2
    return mesh, halvings


def _cumulative_hazard(forest: Forest, times: Floats) -> Floats:
    survival, failed = forest.lives.probabilities(times)
    hazard = -np.log1p(-np.minimum(failed, 0.5))
    late = failed > 0.5
    hazard[late] = -np.log(np.maximum(survival[late], 1e-300))
    return hazard * forest.trigger_copies[:, None]


def _cycles_reaching(forest: Forest, failed: Floats, mean_failed: Floats) -> Floats:
    """V at the nodes, from F at the nodes and F's mean over each step.

    Each step's mass is split between its two ends so that the cycle's mean is kept. The equation
    is then a convolution, solved by FFT; damping the terms keeps them from wrapping round.
    """
    steps = mean_failed.shape[1]
    to_left = np.pad(mean_failed - failed[:, :-1], ((0, 0), (0, 1)))
    kernel = to_left + np.pad(failed[:, 1:] - mean_failed, ((0, 0), (1, 0)))
    damping = _DAMPING ** (np.arange(steps + 1) / steps)
    size = 5 * steps // 2
    reach = np.empty_like(failed)
    for level in range(int(forest.level.max()) + 1):
        units = np.flatnonzero(forest.level == level)
        above = forest.enclosing[units]
        source = (reach[above] * (1 - failed[above]))[:, ::-1] if level else np.ones((1, steps + 1))
        spectrum = fft.rfft((source - source[:, :1] * to_left[units]) * damping, size)
        # A cycle far shorter than a step would divide by zero; such a grid is discarded anyway.
        spectrum /= 1 + 1e-15 - fft.rfft(kernel[units] * damping, size)
        reach[units] = np.maximum(fft.irfft(spectrum, size)[:, : steps + 1] / damping, 0)[:, ::-1]
    return reach
