"""A design's yearly costs by formula: rough, but a thousand times quicker than a simulation."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.control import Control, check
from engine.model import HOURS_PER_YEAR, Tree
from engine.money import shelf_prices
from engine.planning.backorders import best_stock, waiting_share
from engine.planning.choices import Choices
from engine.planning.design import Design, sums
from engine.planning.outage_shares import shares_of_outages, shares_of_renewals
from engine.planning.renewal_reward import Counts, Cycles
from engine.settings import Settings

# The formulas' count of a row's failures weighs as much as so many simulated ones.
_TRUST = 30
_LEAST_HOLDING_RATE = 0.005


@dataclass(frozen=True, eq=False)
class Terms:
    """What a search holds fixed."""

    price: float  # of a lost hour
    holding_rate: float
    friction: float  # what an action must save to be worth a line in the plan
    shares: Floats


@dataclass(frozen=True, eq=False)
class Costs:
    """By row, a year's. A shelf's cost goes to the parts that draw on it."""

    design: Design
    spent: Floats
    lost: Floats  # hours of full output
    stock_value: Floats
    total: Floats  # on the terms of the search
    down: Floats  # the share of time that a copy is out,
    outage: Floats  # and for how long each time


class Formulas:
    def __init__(
        self, tree: Tree, settings: Settings, today: Design, choices: Choices,
        control: Control | None,
    ) -> None:  # fmt: skip
        self.tree, self.settings, self.today, self.choices = tree, settings, today, choices
        self.cycles, self.control = Cycles(tree, settings), control
        self.prices, self.planned_shares = shelf_prices(tree), shares_of_renewals(tree)
        self.correction = np.ones(len(tree))
        by_shocks = 1 / tree.lives.mean - 1 / self.cycles.lives.mean
        self._struck = tree.copies * by_shocks * settings.horizon
        self._last = today, self.cycles.counts(today)

    def calibrate(self, failures: Floats, runs: int) -> None:
        """On today's simulated failures a run, which know of cold spares, ages and inspections."""
        expected = self._counts(self.today).failures + self._struck
        self.correction = (np.maximum(failures, 0) * runs + _TRUST) / (expected * runs + _TRUST)

    def first_terms(self) -> Terms:
        rate = max(self.settings.holding_rate, _LEAST_HOLDING_RATE)
        terms = Terms(self.settings.downtime_cost, rate, 0.0, np.ones(len(self.tree)))
        return replace(terms, shares=self.shares(self.costs(self.today, terms)))

    def shares(self, costs: Costs) -> Floats:
        return shares_of_outages(self.tree, costs.down, costs.outage)

    def value(self, design: Design) -> float:
        return float(design.stock @ self.prices)

    def costs(self, design: Design, terms: Terms, *, restock: bool = False) -> Costs:
        """With `restock`, of the design with the best stocks for its units and ages."""
        check(self.control)
        tree, plant, settings, size = self.tree, self.tree.plant, self.settings, len(self.tree)
        counts, per_year = self._counts(design), HOURS_PER_YEAR / settings.horizon
        failures = (counts.failures + self._struck) * self.correction * per_year
        unit, shelf = design.unit, plant.shelf[design.unit]
        demand = sums(shelf, failures, size)
        beyond_call_out = np.clip(plant.lead_time - settings.call_out, 0, settings.horizon)
        at_stake = sums(shelf, failures * terms.shares, size) * beyond_call_out * terms.price
        used = np.flatnonzero((demand > 0) & (plant.lead_time > 0))
        pipeline = self._pipelines(design, failures, demand)[used]
        if restock:
            stock = np.where(self.choices.emptied & (demand == 0), 0.0, self.today.stock)
            stock[self.choices.stocked & (plant.lead_time == 0)] = 0
            holding, now = self.prices[used] * terms.holding_rate, self.today.stock[used]
            best = best_stock(pipeline, at_stake[used], holding)
            saving = at_stake[used] * (waiting_share(now, pipeline) - waiting_share(best, pipeline))
            pays = saving - holding * (best - now) > terms.friction
            stock[used] = np.where(pays & self.choices.stocked[used], best, now)
            idle = (demand == 0) & (
                self.today.stock * self.prices * terms.holding_rate < terms.friction
            )
            design = replace(design, stock=np.where(idle, self.today.stock, stock))

        wait = np.zeros(size)
        wait[used] = waiting_share(design.stock[used], pipeline) * beyond_call_out[used]
        before_work = plant.test_every / 2 + settings.call_out + wait[shelf]
        work = tree.diagnose_time + np.nan_to_num(tree.replace_time[unit])
        renewals, (hours, cost) = counts.renewals * per_year, tree.renewal_terms
        spent = failures * (tree.diagnose_cost + tree.replace_cost[unit]) + renewals * cost
        lost = failures * (terms.shares * before_work + terms.shares[unit] * work)
        lost += renewals * hours * self.planned_shares

        def shared(by_shelf: Floats) -> Floats:
            part = failures / np.maximum(demand[shelf], 1e-300)
            return by_shelf[shelf] * part + by_shelf * (demand == 0)

        value = shared(design.stock * self.prices)
        actions = shared(1.0 * (design.stock != self.today.stock))
        actions += 1.0 * (unit != self.today.unit) + (design.age != self.today.age)
        total = spent + terms.price * lost + terms.holding_rate * value + terms.friction * actions
        outage = before_work + work
        down = failures * outage / tree.copies / HOURS_PER_YEAR
        return Costs(design, spent, lost, value, total, down, outage)

    def _counts(self, design: Design) -> Counts:
        if design.unit is not self._last[0].unit or design.age is not self._last[0].age:
            self._last = design, self.cycles.counts(design)
        return self._last[1]

    def _pipelines(self, design: Design, failures: Floats, demand: Floats) -> Floats:
        """The demands in the lead time before one. A new copy that wears seldom adds its own."""
        tree, plant, size = self.tree, self.tree.plant, len(self.tree)
        lead, shelf = plant.lead_time[design.unit], plant.shelf[design.unit]
        own = failures / tree.copies[design.unit] * lead / HOURS_PER_YEAR
        early = self.cycles.early_hazard(lead) * tree.copies / tree.copies[design.unit]
        spared = sums(design.unit, np.maximum(own - early, 0) * tree.lives.wears, size)
        spared = sums(shelf, failures * spared[design.unit], size) / np.maximum(demand, 1e-300)
        return np.maximum(demand * plant.lead_time / HOURS_PER_YEAR - spared, 1e-9)
