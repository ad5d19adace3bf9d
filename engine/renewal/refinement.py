"""Halves each family's grid until its totals settle, and estimates what error is left."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.control import Control, report
from engine.renewal.grid import count_failures
from engine.renewal.units import Forest

_TARGET = 2e-5
_FEWEST_STEPS = 16
# In triggers times steps: the whole effort (a few seconds), one family's memory, and one batch.
_BUDGET = 2e7
_LARGEST_FAMILY = 2**22
_BATCH = 2**17


def settled_failures(
    forest: Forest, horizon: float, weights: Floats, control: Control | None
) -> tuple[Floats, Floats]:
    """Failures by trigger, and the error of each total `weights @ failures`.

    The error is infinite where the grids that it would take are out of reach.
    """
    family = forest.trigger_family
    sizes = np.bincount(family)
    steps = _first_steps(forest, horizon)
    # By trigger, on the three finest grids so far.
    history, doubt = np.zeros((3, len(family))), np.zeros(len(family))
    grids = np.zeros(forest.families, dtype=np.int64)
    error = np.full((len(weights), forest.families), np.inf)
    active = np.ones(forest.families, dtype=bool)
    spent = 0.0

    def totals(by_trigger: Floats) -> Floats:
        return np.array([np.bincount(family, weight * by_trigger) for weight in weights])

    while active.any():
        to_come = np.where(grids < 3, 2 ** (3 - np.minimum(grids, 3)) - 1, 1)
        if spent + (sizes * steps * to_come)[active].sum() > _BUDGET:
            break
        for batch in _batches(active, steps, sizes):
            report(control, spent / _BUDGET)
            part, triggers = forest.of_families(batch)
            counts = count_failures(part, horizon, int(steps[batch][0]))
            history[:, triggers] = np.vstack((history[1:, triggers], counts.failures))
            doubt[triggers] = counts.doubt
            grids[batch] = np.where(counts.resolved, grids[batch] + 1, 0)
            spent += float((sizes * steps)[batch].sum())
        coarse, middle, fine = (totals(counts) for counts in history)
        shrinking = _error(middle - coarse, fine - middle)
        error = np.where(grids >= 3, shrinking + totals(doubt), np.inf)
        allowed = _TARGET * np.maximum(fine, fine.mean(axis=1, keepdims=True))
        steps[active] *= 2
        active &= (grids < 3) | (shrinking > np.maximum(allowed, totals(doubt))).any(axis=0)
        active &= sizes * steps <= _LARGEST_FAMILY
    extrapolated = history[2] + (history[2] - history[1]) / 3
    return np.maximum(extrapolated, 0), error.sum(axis=1)


def _first_steps(forest: Forest, horizon: float) -> Floats:
    """For each family, a power of two that puts two steps into its narrowest law's scatter."""
    scatter = np.minimum(forest.lives.cv, 1) * forest.lives.mean
    steps = np.full(forest.families, float(_FEWEST_STEPS))
    np.maximum.at(steps, forest.trigger_family, 2 * horizon / scatter)
    return 2 ** np.ceil(np.log2(steps))


def _batches(active: Flags, steps: Floats, sizes: Ints) -> Iterator[Flags]:
    """Families that share a grid, few enough at a time to stay in the processor's cache."""
    for count in np.unique(steps[active]):
        alike = active & (steps == count)
        batch = np.cumsum(sizes * alike) * count // _BATCH
        for number in np.unique(batch[alike]):
            yield alike & (batch == number)


def _error(earlier: Floats, later: Floats) -> Floats:
    """From two successive changes: twice the rest of their geometric series.

    Smooth laws shrink the change fourfold, and are then extrapolated to far less than this. A
    later change below that is luck, and is not trusted. Nor is one that turns round: a slower
    term of the other sign has then just taken over.
    """
    change = np.maximum(np.abs(later), np.abs(earlier) / 4)
    ratio = np.divide(np.abs(earlier), change, out=np.full_like(change, 3), where=change > 0)
    return 2 * change / (np.clip(ratio, 1.1, np.where(earlier * later < 0, 1.5, 3)) - 1)
