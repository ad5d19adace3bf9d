"""Picks the failures that a plant's branches stand for, and how far each is boosted."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model import Law, Shocks, Tree, path_sums, subtree_sums
from engine.settings import Settings, run_length, running_week
from engine.simulation.kernels.plant.plant_records import LEAST_BOOST
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.demand import Demand
from engine.simulation.preparation.exposure import NEVER, Exposure, duty_of, exposure_of
from engine.simulation.preparation.outages import Outages
from engine.simulation.preparation.rare_losses import inspected_for_wear

# At most so many in a run for the hours and for the stops, and for each reserve on the way.
_BRANCHES, _MOST_DEPTH = 16, 6
# They about double a run's time, so the boosted failures must carry this share of the scatter.
_WORTH_BRANCHING = 0.4
# Rows that age, each of which needs a table of its failure rate. A narrower law would need a finer.
_MOST_CURVES, _LEAST_CV = 256, 0.1
# Each branch copies every node and shelf twice. Few are added for the sake of branches alone,
# unless those take away this share of the scatter.
_MOST_COPIED, _FREE_COPIES, _WORTH_SLOWING = 20_000, 500, 0.8


@dataclass(frozen=True, eq=False)
class Boosts:
    """By kind of failure: one for each row, and then one for each part that a shock can strike.

    See `plant_records.SOURCE`. A kind that is not `chosen` always happens by itself.
    """

    row: Ints  # the part, or the block that is shocked
    victim: Ints
    start: Floats
    end: Floats
    rate: Floats  # of one copy of `row`
    harm: Floats
    chance: Floats  # that the row stops the object while every reserve is whole
    inner: Floats  # that a shock's victim takes its member down
    reserves: Ints  # on its way
    chosen: Flags
    exposure: Exposure
    # Of the failure that does stop the object, at least; 1 where that may go unforeseen.
    last: Floats

    @property
    def depth(self) -> int:
        """Of branches within branches."""
        return int(min(self.reserves[self.chosen].max(initial=-2) + 2, _MOST_DEPTH))

    @cached_property
    def first(self) -> Floats:
        """While every reserve is whole; 1 where it is not foreseen then."""
        boost = self.harm * self.chance
        return np.where(self.chosen & (boost >= LEAST_BOOST), boost, 1.0)


def boosts_of(
    tree: Tree, settings: Settings, rows: Records, demand: Demand, shocks: Shocks,
    outages: Outages, added: Floats, copied: float,
) -> Boosts:  # fmt: skip
    """A branch has so many nodes `copied` in any case, and each row would have more `added`."""
    count, plant = len(tree), tree.plant
    rate = np.where(tree.can_fail, demand.likely / tree.copies / run_length(settings), 0.0)
    renewing = tree.renewal_terms[0] / np.where(plant.renew_every > 0, plant.renew_every, np.inf)
    duty = np.where(plant.test_every > 0, 1, duty_of(tree))
    exposure = exposure_of(tree, duty * rate * outages.mean + renewing)
    row, victim, start, end, rate, chance, inner = _kinds(shocks, exposure, rate)
    is_shock, reserves = np.arange(len(row)) >= count, path_sums(exposure.spares, tree.parent)[row]
    likely = rate * duty[row] * tree.copies[row] * run_length(settings)

    # A stop ends with the first of the repairs, and a time reserve may outlast it.
    buffer = path_sums(tree.time_reserve, tree.parent)
    stops = inner * np.exp(-buffer / np.maximum(outages.mean, 1e-9))[victim]
    share = stops / np.where(is_shock, 1, 1 + reserves)
    harm = np.maximum(
        _boosts(share * outages.usual[victim], share * outages.mean[victim], likely * chance),
        _boosts(stops, stops, likely * chance),
    )

    # A tested part that ages in idle hours too is not on the clock that looks go by.
    by_calendar = (plant.test_every > 0) & (not running_week(settings).is_always)
    smooth = (tree.lives.law != Law.FIXED) & (
        (tree.lives.cv >= _LEAST_CV) | (tree.lives.law == Law.WEIBULL)
    )
    possible = smooth & ~by_calendar & ~inspected_for_wear(tree, settings, rows)
    possible = np.where(is_shock, subtree_sums(by_calendar, tree.end)[row] == 0, possible[row])
    chosen = possible & (rate > 0) & (chance > 2 * NEVER) & (harm >= LEAST_BOOST)
    scatter = likely * chance * harm**2
    ages = ~is_shock & (tree.lives.law[row] != Law.EXPONENTIAL)
    chosen &= _within(scatter, chosen & ages, 1, _MOST_CURVES)
    shelves = float((plant.lead_time > 0) @ (1 + np.minimum(plant.stock, 1000) / 16)) / 2
    extra, room = added[row] * ~is_shock, _MOST_COPIED - copied - shelves
    dear = _within(scatter, chosen & (extra > 0), extra, room)
    if scatter[chosen & dear & (extra > 0)].sum() < _WORTH_SLOWING * scatter.sum():
        dear = _within(scatter, chosen & (extra > 0), extra, min(room, _FREE_COPIES))
    chosen &= dear & (room > 0)

    # Where one failure can stop a block that is whole, its boost is no more than it is then.
    abrupt = np.where(exposure.sticking > 0, exposure.sticking, 1.0)
    abrupt = np.exp(path_sums(np.log(abrupt), tree.parent)) / tree.machines**tree.in_machine
    last = harm * abrupt[row]
    last = np.where(chosen & (reserves < _MOST_DEPTH) & (last >= LEAST_BOOST), last, 1.0)
    return Boosts(
        row, victim, start, end, rate, harm, chance, inner, reserves, chosen, exposure, last
    )


def _kinds(shocks: Shocks, exposure: Exposure, rate: Floats) -> Iterator[Any]:
    """Their row, victim, start, end, rate, chance and inner chance."""
    rows, ones = np.arange(len(rate)), np.ones(len(rate))
    kinds = [(rows, rows, 0 * ones, ones, rate, exposure.within, ones)]
    for block, lines in shocks.lines.items():
        # That with the longest line stands for all the members.
        member = lines.member[lines.end.argmax()]
        own = lines.member == member
        victim, start, end = lines.row[own], lines.start[own], lines.end[own]
        same = np.full(len(victim), block)
        onwards = exposure.within if member == block else exposure.beyond
        inner = exposure.within[victim] / onwards[member]
        kinds.append(
            (same, victim, start, end, lines.rate * (end - start), exposure.beyond[same], inner)
        )
    return map(np.concatenate, zip(*kinds, strict=True))


def _boosts(loss: Floats, mean_loss: Floats, likely: Floats) -> Floats:
    """In proportion to the loss's root mean square, which leaves the least scatter. The unit is a
    power of two, so that a small change to the object leaves it as it is."""
    if (total := mean_loss @ likely) < NEVER**0.5:
        return 0 * loss
    boost = loss / 2 ** np.ceil(np.log2(total / _BRANCHES))
    while (boost * likely) @ (boost >= LEAST_BOOST) > _BRANCHES:
        boost /= 2
    scatter = likely * loss**2
    return boost * (scatter @ (boost >= LEAST_BOOST) >= _WORTH_BRANCHING * scatter.sum())


def _within(scatter: Floats, among: Flags, size: Floats | int, room: float) -> Flags:
    """False for those `among` that find no room, the ones with the most scatter going first."""
    order = np.flatnonzero(among)[np.argsort(-scatter[among], kind="stable")]
    fits = np.ones(len(among), dtype=bool)
    fits[order] = np.cumsum(np.broadcast_to(size, among.shape)[order]) <= room
    return fits


def branch_work(boosts: Boosts, copied: int) -> float:
    """In one run, about, in lives drawn."""
    return _BRANCHES / 2 * (copied + 40) * bool(boosts.chosen.any())
