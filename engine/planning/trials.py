"""Simulates designs on shared random numbers, with their costs by row."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Floats
from engine.control import Control
from engine.model import HOURS_PER_YEAR, Tree
from engine.money import shelf_prices
from engine.planning.design import Design, settings_with, tree_with
from engine.planning.long_run import long_run, without_ages
from engine.settings import Settings, hours_wanted_a_year
from engine.simulation import RowLosses, Workers, blueprint_of, is_uncertain, row_losses

BLOCKS = 12
# In the simulator's units of work: one trial of an object of up to `_SMALL` rows.
TRIAL_WORK, _SMALL = 6e6, 1500
_MOST_RUNS, _RUNS_FOR_DRAWS = 24_000, 48
_KEPT = 8
# Sets the confirmation's seed far from any that people type.
_FRESH = 982_451_653


@dataclass(frozen=True, eq=False)
class Trial:
    """Each figure is a year's, with a line for each block of runs."""

    design: Design
    losses: RowLosses
    cost: Floats  # by row, with the stock held
    total: Floats  # with the crews too
    share_down: Floats

    @property
    def down(self) -> float:
        """On the safe side of this trial's luck."""
        return float(self.share_down.mean() + math.sqrt(variance_of_mean(self.share_down)))


@dataclass(frozen=True, eq=False)
class Trials:
    """Their number and length follow from the object alone, so a seed always gives one plan.

    If `drawn`, they average over the life factors.
    """

    tree: Tree
    settings: Settings
    runs: int
    drawn: bool
    work: float  # of one trial
    workers: Workers
    control: Control | None
    _recent: dict[object, Trial] = field(default_factory=dict, init=False)

    @property
    def years(self) -> float:
        return self.runs * self.settings.horizon / HOURS_PER_YEAR

    def __call__(self, design: Design) -> Trial:
        found = self._recent.pop(design.key, None) or self._simulated(design)
        self._recent[design.key] = found
        if len(self._recent) > _KEPT:
            del self._recent[next(iter(self._recent))]
        return found

    def afresh(self, times: int = 1) -> "Trials":
        """On random numbers that these never saw, and so many `times` as long."""
        return replace(self, settings=fresh(self.settings), runs=times * self.runs)

    def _simulated(self, design: Design) -> Trial:
        tree, settings = tree_with(self.tree, design), settings_with(self.settings, design)
        losses = row_losses(
            tree, settings, self.runs, BLOCKS, self.workers, self.control, drawn=self.drawn
        )
        holding = design.stock * shelf_prices(tree) * settings.holding_rate
        cost = losses.spent + settings.downtime_cost * losses.lost + holding
        total = cost.sum(axis=1) + (design.crews or 0) * settings.crew_cost
        return Trial(design, losses, cost, total, losses.down / hours_wanted_a_year(settings))


@dataclass(frozen=True)
class Bench:
    """Where trials run, and whether the plant really closes at the horizon."""

    tree: Tree
    settings: Settings
    until_horizon: bool
    workers: Workers
    control: Control | None

    @property
    def effort(self) -> float:
        return max(len(self.tree) / _SMALL, 1)

    @property
    def confirming(self) -> int:
        """A confirmation is as long as so many trials. A large object's rows average out in one."""
        return 3 if self.effort == 1 else 1

    def judging(self, *designs: Design) -> Trials:
        """Of the cost that the plan minimises, sized for the busiest of these designs."""
        tree, settings = self.tree, self.settings
        if not self.until_horizon:
            tree = without_ages(tree)
            runs = _RUNS_FOR_DRAWS if is_uncertain(tree, settings) and self.effort == 1 else BLOCKS
            each = self.effort * TRIAL_WORK / runs
            runs_of = (long_run(tree_with(tree, design), settings, each) for design in designs)
            settings = min(runs_of, key=lambda own: own.horizon)
        return self._sized(tree, settings, designs, 1, drawn=True)

    def as_typed(self, *designs: Design, share: float = 1) -> Trials:
        """Over the horizon, with the typed lives."""
        return self._sized(self.tree, self.settings, designs, share, drawn=False)

    def _sized(
        self, tree: Tree, settings: Settings, designs: tuple[Design, ...], share: float, drawn: bool
    ) -> Trials:
        work = max(blueprint_of(tree_with(tree, design), settings).work for design in designs)
        runs = min(share * self.effort * TRIAL_WORK / work, _MOST_RUNS)
        least = _RUNS_FOR_DRAWS * (drawn and self.effort == 1 and is_uncertain(tree, settings))
        runs = BLOCKS * max(round(max(runs, least) / BLOCKS), 1)
        return Trials(tree, settings, runs, drawn, runs * work, self.workers, self.control)


def fresh(settings: Settings) -> Settings:
    return replace(settings, seed=(settings.seed + _FRESH) % 10**15)


def variance_of_mean(blocks: Floats) -> Floats:
    return np.var(blocks, axis=0, ddof=1) / len(blocks)
