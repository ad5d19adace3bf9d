"""Picks the rare, costly parts whose failures the kernel foresees."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model import NOBODY, Law, Tree, nearest, subtree_sums
from engine.settings import Settings
from engine.simulation.kernels.records import PROBES, Records
from engine.simulation.preparation.demand import Demand

_MOST_ROWS, _MOST_COPIES, _MOST_EXPANDED = 64, 512, 20_000
_KNOTS, _YOUNGEST_SHARE = 512, 1e-4
# Rare: so many failures in a run at most, and this chance between two probes for one copy.
_MOST_FAILURES, _MOST_CHANCE = 10, 0.25
# Costly: so many times the loss of a usual failure. And it matters if it adds this to the squared
# scatter of a run's total, or if one failure is this share of that total.
_TIMES_USUAL, _SCATTER, _SHARE = 3, 1e-3, 0.25
# Following more copies than this slows a large, quiet object many times over. That pays only if
# it takes away this share of the scatter.
_FREE_COPIES, _WORTH_SLOWING = 500, 0.8


@dataclass(frozen=True, eq=False)
class RareParts:
    rows: Ints
    log_hazards: Floats  # of those that age


def rare_parts(
    tree: Tree, settings: Settings, rows: Records, module: Ints, demand: Demand,
    boosted: Flags, always: Flags,
) -> RareParts:  # fmt: skip
    """Enters them in `rows`. A plant's branches stand for those that are `boosted`, some `always`.

    Only a loss that every failure of the part brings can be foreseen.
    """
    charged, stops = nearest(tree.is_redundant, tree.parent) == NOBODY, ~tree.is_protected
    if settings.model == "plant":
        charged, stops = tree.can_fail, np.zeros(len(tree), dtype=bool)
    elif settings.group_repair == "online":
        delayed = nearest(tree.time_reserve > 0, tree.parent) != NOBODY
        charged, stops = tree.can_fail, tree.stops_when_swapped(rows["unit"]) & ~delayed
    losses = np.array([stops * rows["repair_time"], charged * rows["repair_cost"]])
    possible = charged & ~inspected_for_wear(tree, settings, rows)
    if settings.model == "plant":
        possible &= ~always & (tree.plant.test_every == 0)
    probed = _chosen(tree, demand, losses, possible, module_sizes(tree, module), settings.horizon)
    rows["stops_object"], rows["is_probed"][probed] = stops, True
    parts = np.append(probed, np.flatnonzero(boosted & ~rows["is_probed"]))
    mean, cv, oldest = tree.lives.mean[parts], tree.lives.cv[parts], demand.oldest[parts]
    # Hardly a copy gets older, and the table of its failure rate is the finer for it.
    oldest = np.where(
        boosted[parts], np.minimum(oldest, mean * (1 + 12 * cv) * (1 + cv**2)), oldest
    )
    ages = tree.lives.law[parts] != Law.EXPONENTIAL
    rows["youngest"][parts] = ages * oldest * _YOUNGEST_SHARE
    rows["oldest"][parts] = np.where(ages, oldest, np.inf)
    rows["curve"][parts[ages]] = np.arange(ages.sum())
    return RareParts(parts, _log_hazards(tree, parts[ages], oldest[ages]))


def inspected_for_wear(tree: Tree, settings: Settings, rows: Records) -> Flags:
    """An inspection knows more of these parts than their age, so that gives no failure rate."""
    is_read = tree.is_covered & (tree.lives.wears | (rows["warning_time"] >= 0))
    return is_read & (settings.strategy in ("condition", "adaptive"))


def module_sizes(tree: Tree, module: Ints) -> Floats:
    """The copies that following a row puts on the general kernel, beside its own."""
    return np.append(subtree_sums(tree.copies.astype(float), tree.end), 0)[module]


def no_rare_parts() -> RareParts:
    return RareParts(np.zeros(0, np.int64), np.zeros((0, _KNOTS)))


def _chosen(
    tree: Tree, demand: Demand, losses: Floats, possible: Flags, size: Floats, horizon: float
) -> Ints:
    likely = np.where(tree.can_fail, demand.likely, 0.0)
    rare = possible & (tree.lives.law != Law.FIXED) & (likely > 0) & (likely < _MOST_FAILURES)
    rare &= (demand.hazard < PROBES * _MOST_CHANCE) & (tree.copies <= _MOST_COPIES)
    scatter, whole = np.zeros(len(tree)), 0.0
    for loss in losses:
        if total := likely @ loss:
            share = loss / total
            whole += likely @ share**2
            costly = share * likely.sum() >= _TIMES_USUAL
            matters = (likely * share**2 >= _SCATTER) | (share >= _SHARE)
            scatter += (rare & costly & matters & (size <= _MOST_EXPANDED)) * likely * share**2
    rows = np.flatnonzero(scatter)
    rows = rows[np.argsort(-scatter[rows], kind="stable")[:_MOST_ROWS]]
    log_hazards = _log_hazards(tree, rows, demand.oldest[rows])
    steady = np.exp(log_hazards.max(axis=1, initial=-np.inf)) * horizon <= PROBES * _MOST_CHANCE
    for amount, most in ((tree.copies, _MOST_COPIES), (size, _MOST_EXPANDED)):
        steady &= np.cumsum(steady * amount[rows]) <= most
    slows = size[rows[steady]].sum() + PROBES * steady.sum() > _FREE_COPIES + 20 * likely.sum()
    if slows and len(tree) > _FREE_COPIES and scatter[rows[steady]].sum() < _WORTH_SLOWING * whole:
        steady[:] = False
    return rows[steady]


def _log_hazards(tree: Tree, rows: Ints, oldest: Floats) -> Floats:
    """Logarithms of the failure rate. Against log age, a Weibull law's is a straight line."""
    steps = np.linspace(np.log(_YOUNGEST_SHARE), 0, _KNOTS)
    ages = oldest[:, None] * np.exp(steps)
    logs = np.log(np.maximum(tree.lives.take(rows).hazard(ages), 1e-100))
    slopes = np.gradient(logs, steps[1] - steps[0], axis=1, edge_order=2)
    return logs + np.log(np.maximum(slopes, 1e-9) / ages)
