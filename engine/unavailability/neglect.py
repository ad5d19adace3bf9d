"""About how far a calculation could be off, as a share of any of its totals."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model import NOBODY, Law, Shocked, Structure, Tree, outermost
from engine.settings import Settings, run_length


@dataclass(frozen=True, eq=False)
class Sums:
    """By row, over the horizon and with all copies together."""

    failures: Floats
    downtime: Floats
    cost: Floats
    partial: Floats
    part_failures: Floats
    # The object's failures per hour at the end, over their mean.
    growth: float

    @property
    def totals(self) -> Floats:
        return np.array([self.failures, self.downtime, self.cost, self.partial]).sum(axis=1)


def unresolved(tree: Tree, settings: Settings, cells: int) -> float:
    """Twins that wear out together fail together. A lattice that is too coarse smooths that away at
    every level alike, so comparing two levels would not show it."""
    twins = tree.lives.take(tree.is_protected & tree.lives.wears & (tree.plant.test_every == 0))
    smoothed = twins.cv * twins.mean < run_length(settings) / cells
    in_step = twins.mean / (6 * twins.cv**2) - settings.start_age
    return float(in_step[smoothed].max(initial=0) / settings.horizon)


def neglected(shocked: Shocked, settings: Settings, sums: Sums, outage: Floats) -> dict[str, float]:
    """What the calculation leaves out of the plant model, in words. `outage` is each row's mean."""
    found, in_repair = {}, sums.part_failures * outage / settings.horizon
    if not settings.ageing_while_down:
        stopped = _by_stopping(shocked.obj.tree, settings, sums, in_repair)
        found["that nothing ages while the object is down"] = stopped
    if shocked.blocks:
        found["that shocks renew parts, or find them failed"] = _by_shocks(
            shocked, settings, in_repair
        )
    return found


def _by_stopping(tree: Tree, settings: Settings, sums: Sums, in_repair: Floats) -> float:
    """Calculated parts go on ageing in a stop, and a further failure can prolong it."""
    share_down = sums.totals[1] / settings.horizon
    if tree.lives.wears.any():
        share_down *= max(sums.growth, 1) * run_length(settings) / settings.horizon
    block = outermost(tree.is_redundant, tree.parent)
    rows = np.flatnonzero(block != NOBODY)

    def by_block(values: np.ndarray) -> Floats:
        return np.bincount(block[rows], values[rows], len(tree)).astype(float)

    # A hidden failure prolongs nothing if one test finds all of them.
    periods, failing = tree.plant.test_every, tree.can_fail * 1.0
    usual = by_block(periods * failing) / np.maximum(by_block(failing), 1)
    mixed = by_block(failing * ~np.isclose(periods, usual[block])) > 0
    unseen = sums.part_failures * periods / 2 / settings.horizon
    out = (by_block(in_repair) + mixed * by_block(unseen)) / tree.copies
    out *= np.where(tree.is_group, tree.quantity, 1)
    # When parts in parallel are down, none is left to fail.
    nested = by_block(((~tree.is_part | tree.is_group) & (np.arange(len(tree)) != block)) * 1.0)
    out[(tree.structure == Structure.PARALLEL) & (nested == 0)] = 0
    return float(share_down + by_block(sums.downtime) @ out / 2 / (sums.totals[1] or 1))


def _by_shocks(shocked: Shocked, settings: Settings, in_repair: Floats) -> float:
    tree, overlaps = shocked.obj.tree, []
    for shock, block in shocked.blocks.items():
        rows = slice(block, tree.end[block])
        exposed = tree.plant.test_every[shocked.strikes[shock][0].rows[0]]
        if (tree.lives.law[rows] > Law.EXPONENTIAL).any():
            exposed += run_length(settings)
        overlaps.append(
            in_repair[rows].sum() / tree.copies[shock] + exposed / tree.lives.mean[shock]
        )
    return float(max(overlaps))
