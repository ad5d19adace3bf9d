"""A design's yearly costs by formula: rough, but a hundred times quicker than a simulation."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from engine.arrays import Floats, Ints
from engine.control import Control, check
from engine.model import HOURS_PER_YEAR, NOBODY, Structure, Tree, nearest, subtree_sums
from engine.money import shelf_prices
from engine.planning.backorders import best_stock, waiting_share
from engine.planning.choices import Choices
from engine.planning.design import Design, sums
from engine.planning.outage_shares import OUTPUT, OutageShares
from engine.planning.periods import Ages, ages_for
from engine.planning.renewal_reward import Counts, Cycles
from engine.planning.trials import Trials
from engine.planning.working_time import renewal_hours, repair_hours
from engine.settings import Settings, hours_wanted_a_year, running_week
from engine.simulation import doubt_of

# The formulas' count of a row's failures weighs as much as so many simulated ones.
_TRUST = 30
_LEAST_HOLDING_RATE = 0.005
# Gauss and Hermite's three points: short, typed and long lives, in standard deviations.
_SCORES, _WEIGHTS = np.sqrt(3) * np.array([-1, 0, 1]), np.array([1, 4, 1]) / 6
# A period that is not a usual one must save as much again as so many actions.
_ODD_PERIOD = 4


@dataclass(frozen=True, eq=False)
class Terms:
    """What a search holds fixed."""

    price: float  # of a lost hour
    holding_rate: float
    friction: float  # what an action must save to be worth a line in the plan
    shares: Floats  # as `OutageShares` gives them
    stop_price: float = 0.0  # of an hour down, by which a least utilization is approached
    overlap: Floats | float = 1.0  # the share of a renewal's hours that lengthens a shutdown


@dataclass(frozen=True, eq=False)
class Costs:
    """By row, a year's, averaged over the lives. A shelf's cost goes to the parts that draw on
    it."""

    design: Design
    spent: Floats
    lost: Floats  # hours of full output
    stopped: Floats  # hours down
    stock_value: Floats
    running: Floats  # on the terms of the search, without the shelves' own costs
    total: Floats  # with them
    by_lives: Floats  # `spent`, and `lost` at its price, for each set of lives
    failures: Floats
    renewals: Floats
    down: Floats  # the share of time that a copy is out,
    outage: Floats  # and for how long each time


class Formulas:
    def __init__(
        self, tree: Tree, settings: Settings, today: Design, choices: Choices,
        control: Control | None,
    ) -> None:  # fmt: skip
        self.tree, self.settings, self.today, self.choices = tree, settings, today, choices
        doubt, spread = doubt_of(tree, settings), np.zeros(len(tree))
        spread[doubt.rows] = doubt.spread
        scores = _SCORES if spread.any() else np.zeros(1)
        self.weights: Floats = _WEIGHTS if spread.any() else np.ones(1)
        self.stretch = np.exp(np.outer(scores, spread))
        self.cycles, self.control = Cycles(tree, settings, self.stretch), control
        self.prices, self.outages = shelf_prices(tree), OutageShares(tree)
        self.planned_shares = self.outages.of_renewals()
        self.running_share = running_week(settings).share
        self.correction, self.duty = np.ones((2, len(tree)))
        self._last = today, self.cycles.counts(today)
        self._work = today.unit, self._repair_hours(today)
        self.planned_hours = lru_cache(self._planned_hours)

    def calibrate(self, trials: Trials, design: Design) -> None:
        """On the design's simulated failures, which know of cold spares, ages and inspections.

        Rows that it renews anew keep their correction: their few failures tell too little.
        """
        tree, trial = self.tree, trials(design)
        counts = Cycles(tree, trials.settings, self.stretch).counts(design)
        # Nothing ages in a stop, and another design has other stops.
        up = 1 if self.settings.ageing_while_down else 1 - trial.share_down.mean()
        seen = np.maximum(trial.losses.failures, 0) * trials.runs
        expected = self.weights @ counts.failures * trials.runs * up
        kept = nearest(design.age != self.today.age, tree.parent) != NOBODY
        self.correction = np.where(kept, self.correction, (seen + _TRUST) / (expected + _TRUST))
        # What waits cold is renewed as much more seldom as it fails.
        cold = nearest(tree.structure == Structure.STANDBY, tree.parent) != NOBODY
        seen, expected = (subtree_sums(count, tree.end) + _TRUST for count in (seen, expected))
        self.duty = np.where(cold & ~kept, np.minimum(seen / expected, 1), self.duty)

    def first_terms(self) -> Terms:
        rate = max(self.settings.holding_rate, _LEAST_HOLDING_RATE)
        terms = Terms(self.settings.downtime_cost, rate, 0.0, np.ones((2, len(self.tree))))
        return replace(terms, shares=self.shares(self.costs(self.today, terms)))

    def shares(self, costs: Costs) -> Floats:
        return self.outages.of_outages(costs.down, costs.outage)

    def value(self, design: Design) -> float:
        return float(design.stock @ self.prices)

    def ages(self, design: Design) -> Ages:
        return ages_for(self.running_share, design.shutdown_every)

    def costs(self, design: Design, terms: Terms, *, restock: bool = False) -> Costs:
        """With `restock`, of the design with the best stocks for its units and ages."""
        check(self.control)
        tree, plant, settings, size = self.tree, self.tree.plant, self.settings, len(self.tree)
        counts, per_year = self._counts(design), HOURS_PER_YEAR / settings.horizon
        failures = counts.failures * self.correction * per_year
        unit, shelf, weights = design.unit, plant.shelf[design.unit], self.weights
        demand, hour = sums(shelf, failures, size), np.array([terms.price, terms.stop_price])
        beyond_call_out = np.clip(plant.lead_time - settings.call_out, 0, settings.horizon)
        beyond_call_out *= self.running_share
        mean_failures, mean_demand = weights @ failures, weights @ demand
        used = np.flatnonzero((mean_demand > 0) & (plant.lead_time > 0))
        pipeline = self._pipelines(design, failures, demand)[:, used]
        if restock:
            at_stake = sums(shelf, failures * (hour @ terms.shares), size) * beyond_call_out
            at_stake = at_stake[:, used] * weights[:, None]
            design = replace(
                design, stock=self._stocks(mean_demand, used, pipeline, at_stake, terms)
            )

        wait = np.zeros(demand.shape)
        wait[:, used] = waiting_share(design.stock[used], pipeline) * beyond_call_out[used]
        if unit is not self._work[0]:
            self._work = unit, self._repair_hours(design)
        before_work, work = self._work[1]
        before_work = before_work + wait[:, shelf]
        renewals, shares = counts.renewals * self.duty * per_year, terms.shares[:, None]
        planned = self.planned_hours(bool(design.shutdown_every)) * terms.overlap
        hours = failures * (shares * before_work + shares[..., unit] * work)
        hours += renewals * planned[:, None]
        spent = failures * (tree.diagnose_cost + tree.replace_cost[unit])
        spent += renewals * tree.renewal_terms[1]
        by_lives, (lost, stopped) = spent + terms.price * hours[OUTPUT], weights @ hours

        part = mean_failures / np.maximum(mean_demand[shelf], 1e-300)
        by_shelf = np.array([design.stock * self.prices, design.stock != self.today.stock])
        value, restocked = by_shelf[:, shelf] * part + by_shelf * (mean_demand == 0)
        aged = (design.age != self.today.age) * (
            1.0 + _ODD_PERIOD * self.ages(design).is_odd(design.age)
        )
        running = weights @ by_lives + terms.stop_price * stopped
        running += terms.friction * (aged + (unit != self.today.unit))
        total = running + terms.holding_rate * value + terms.friction * restocked
        outage = weights @ (before_work + work)
        out = weights @ (failures * (before_work + work))
        down = out / tree.copies / hours_wanted_a_year(settings)
        return Costs(
            design, weights @ spent, lost, stopped, value, running, total, by_lives,
            mean_failures, weights @ renewals, down, outage,
        )  # fmt: skip

    def _stocks(
        self, demand: Floats, used: Ints, pipeline: Floats, at_stake: Floats, terms: Terms
    ) -> Floats:
        choices, today = self.choices, self.today.stock
        idle = (choices.emptied & (demand == 0)) | (
            choices.stocked & (self.tree.plant.lead_time == 0)
        )
        stock = np.where(
            idle & (today * self.prices * terms.holding_rate > terms.friction), 0, today
        )
        holding, now = self.prices[used] * terms.holding_rate, today[used]
        best = best_stock(pipeline, at_stake, holding)
        saving = at_stake * (waiting_share(now, pipeline) - waiting_share(best, pipeline))
        pays = saving.sum(axis=0) - holding * (best - now) > terms.friction
        stock[used] = np.where(pays & choices.stocked[used], best, now)
        return np.maximum(stock, choices.least)

    def _repair_hours(self, design: Design) -> tuple[Floats, Floats]:
        """With the spare at hand: the running hours before the work, and those of the work."""
        tree = self.tree
        work = tree.diagnose_time + np.nan_to_num(tree.replace_time[design.unit])
        hours = repair_hours(self.settings, np.append(work, 0))
        unseen = tree.plant.test_every / 2 * self.running_share
        return unseen + hours[-1], hours[:-1] - hours[-1]

    def _planned_hours(self, in_shutdown: bool) -> Floats:
        """What one renewal loses of the output and of the time up."""
        hours = renewal_hours(self.settings, self.tree.renewal_terms[0], in_shutdown)
        return hours * self.planned_shares

    def _counts(self, design: Design) -> Counts:
        if design.unit is not self._last[0].unit or design.age is not self._last[0].age:
            self._last = design, self.cycles.counts(design)
        return self._last[1]

    def _pipelines(self, design: Design, failures: Floats, demand: Floats) -> Floats:
        """The demands in the lead time before one. A new copy that wears seldom adds its own."""
        tree, plant, size = self.tree, self.tree.plant, len(self.tree)
        lead, shelf = plant.lead_time[design.unit], plant.shelf[design.unit]
        own = failures / tree.copies[design.unit] * lead / HOURS_PER_YEAR
        early = self.cycles.early_hazard(lead * self.running_share)
        early *= tree.copies / tree.copies[design.unit]
        spared = sums(design.unit, np.maximum(own - early, 0) * self.cycles.wears, size)
        spared = sums(shelf, failures * spared[:, design.unit], size) / np.maximum(demand, 1e-300)
        return np.maximum(demand * plant.lead_time / HOURS_PER_YEAR - spared, 1e-9)
