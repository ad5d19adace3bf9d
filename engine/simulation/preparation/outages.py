"""Roughly how long each part of a plant stays down after a failure."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.arrays import Floats, Ints
from engine.model import HOURS_PER_WEEK, Tree, week_of
from engine.settings import Settings, run_length, running_week
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.demand import Demand

_MOST_LOAD = 0.98


@dataclass(frozen=True, eq=False)
class Outages:
    """By row, in running hours."""

    mean: Floats
    usual: Floats  # the root mean square
    long: Floats
    longest_with_spare: Floats
    longest_work: Floats
    short: Floats  # the chance of finding the shelf empty
    load: float  # the share of time for which a crew is at work


def outages_of(tree: Tree, settings: Settings, rows: Records, demand: Demand) -> Outages:
    plant, unit, crews = tree.plant, rows["unit"], week_of(settings.crew_hours)
    work, cv = rows["repair_time"], plant.replace_cv[unit]
    if not (crews.is_always or settings.on_call):
        work = work / crews.share + (HOURS_PER_WEEK - crews.hours) / (2 * len(crews.stretches))
    stock, lead_time = plant.stock[unit], plant.lead_time[unit]
    pipeline = pipeline_of(tree, settings, unit, demand)[plant.shelf[unit]]
    # A copy that wears out is the less likely to have taken the last spare itself.
    own = np.flatnonzero(tree.lives.wears & (lead_time > 0) & (stock > 0))
    early = tree.lives.take(own).hazard(lead_time[own, None])[:, 0]
    pipeline[own] += np.minimum(early - lead_time[own] / tree.lives.mean[own], 0)
    pipeline = np.maximum(pipeline, 0)
    short = np.where(
        stock > 0, special.gammainc(np.maximum(stock, 1), pipeline), 1.0 * (lead_time > 0)
    )
    start, queue, load = settings.call_out + plant.test_every / 2, 0.0, 0.0
    if settings.crews:
        busy = demand.likely * tree.can_fail * work / run_length(settings)
        load = min(busy.sum() / settings.crews, _MOST_LOAD)
        left = busy @ (work * (1 + cv**2)) / 2 / (busy.sum() or 1)
        queue = left * load**settings.crews / settings.crews / (1 - load)
    mean = start + queue + work + short * lead_time / (1 + stock)
    usual = np.sqrt((work + start) ** 2 + (work * cv) ** 2 + short * lead_time**2 / (1 + stock))
    # A shelf that all but never runs out need not be allowed for.
    wait = np.maximum(settings.call_out, lead_time * (short > 1e-12))
    long, longest_work = plant.test_every + wait + work * (1 + 2 * cv), work * (1 + 4 * cv)
    share = running_week(settings).share

    def running(hours: Floats, slack: float = HOURS_PER_WEEK) -> Floats:
        return np.minimum(np.minimum(hours, share * (hours + slack)), settings.horizon)

    return Outages(
        mean=running(mean, 0),
        usual=running(usual, 0),
        long=running(long),
        longest_with_spare=running(plant.test_every + settings.call_out + longest_work),
        longest_work=running(longest_work),
        short=short,
        load=load,
    )


def pipeline_of(tree: Tree, settings: Settings, unit: Ints, demand: Demand) -> Floats:
    """By a shelf's first row: about how many spares are asked for within one lead time."""
    rates = np.maximum(demand.likely / run_length(settings), tree.copies / tree.lives.mean)
    asked = np.bincount(tree.plant.shelf[unit], rates * tree.can_fail, len(tree))
    return asked * tree.plant.lead_time
