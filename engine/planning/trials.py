"""Simulates designs on shared random numbers, and keeps the changes that pay."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.control import Control, report
from engine.model import HOURS_PER_YEAR, Tree
from engine.money import shelf_prices
from engine.planning.design import Design, clusters, tree_with
from engine.planning.doubts import Doubt, doubts_of
from engine.planning.formulas import Formulas, Terms
from engine.settings import SETTINGS, Settings
from engine.simulation import RowLosses, Workers, blueprint_of, row_losses

BLOCKS = 12
# In the simulator's units of work, for an object of up to `_SMALL` rows: one trial, and all.
_TRIAL_WORK, _ALL_WORK, _SMALL = 1.2e7, 2e8, 2500
_MOST_RUNS, _MOST_ROUNDS = 24_000, 26


@dataclass(frozen=True, eq=False)
class Trial:
    design: Design
    losses: RowLosses
    cost: Floats  # by block and row, a year's, with the stock held


class Trials:
    """Their number and length follow from the object alone, so a seed always gives one plan."""

    def __init__(
        self, tree: Tree, settings: Settings, workers: Workers, control: Control | None
    ) -> None:
        self.tree, self.settings, self.workers, self.control = tree, settings, workers, control
        self.effort, self.work = max(len(tree) / _SMALL, 1), blueprint_of(tree, settings).work
        self._holding = shelf_prices(tree) * settings.holding_rate

    @property
    def runs(self) -> int:
        runs = min(self.effort * _TRIAL_WORK / self.work, _MOST_RUNS)
        return BLOCKS * math.ceil(runs / BLOCKS)

    def allow_for(self, design: Design) -> None:
        """Its renewals may be many times today's failures."""
        self.work = max(self.work, blueprint_of(tree_with(self.tree, design), self.settings).work)

    def __call__(self, design: Design, crews: int | None = None) -> Trial:
        settings = replace(self.settings, crews=crews) if crews else self.settings
        tree = tree_with(self.tree, design)
        losses = row_losses(tree, settings, self.runs, BLOCKS, self.workers, self.control)
        cost = losses.spent + settings.downtime_cost * losses.lost + design.stock * self._holding
        return Trial(design, losses, cost)

    def best_crews(self, design: Design, most_hours: float) -> tuple[int, float]:
        """And what that number saves a year on the present one, if there is one."""
        tried: dict[int, tuple[float, float]] = {}

        def worth(crews: int) -> tuple[float, float]:
            if crews not in tried:
                trial = self(design, crews)
                cost = trial.cost.sum(axis=1).mean() + crews * self.settings.crew_cost
                tried[crews] = max(hours_down(trial) - most_hours, 0), cost
            return tried[crews]

        best = start = self.settings.crews or math.ceil(self(design).losses.crews_at_work + 0.01)
        # No more can ever be at work than there are rows to work on.
        best = min(best, int(self.tree.copies.sum(dtype=float)))
        step, most = max(best // 2, 1), int(SETTINGS["crews"].high)
        while step:
            better = min((best, max(best - step, 1), min(best + step, most)), key=worth)
            best, step = better, step if better != best else step // 2
        best = min(start, best, key=worth)
        return best, worth(start)[1] - worth(best)[1]


def hours_down(trial: Trial) -> float:
    """A year's, on the safe side of this trial's luck and of the confirmation's."""
    down = trial.losses.down
    return float(down.mean() + 2 * down.std(ddof=1) / math.sqrt(len(down)))


def refined(
    trials: Trials, formulas: Formulas, base: Trial, terms: Terms, budget: float,
    most_hours: float, control: Control | None,
) -> Trial:  # fmt: skip
    """Each round tries one doubt in each cluster, and judges it by that cluster's costs."""
    tree, years = trials.tree, trials.runs * trials.settings.horizon / HOURS_PER_YEAR
    cluster = clusters(tree, formulas.today, base.design)
    renewable = np.isin(np.arange(len(tree)), np.concatenate(formulas.choices.renewed))
    doubts = doubts_of(formulas, base.design, terms)
    doubts = [doubt for doubt in doubts if doubt.rare / years < doubt.error**2]
    rounds = int(min(trials.effort * _ALL_WORK / (trials.runs * trials.work), _MOST_ROUNDS))
    while rounds > 0 and doubts:
        report(control, 1 - rounds / _MOST_ROUNDS, "Trying changes")
        # Where there is time for each by itself, its effects on all other rows count too.
        alone = len(doubts) < rounds or most_hours < np.inf
        design, taken, waiting = base.design, set[int](), []
        chosen: list[tuple[Doubt, Flags]] = []
        for doubt in doubts:
            own = set(cluster[doubt.scope : tree.end[doubt.scope]].tolist())
            if own & taken or (alone and chosen):
                waiting.append(doubt)
                continue
            changed = doubt.applied(design)
            fits = formulas.value(changed) <= max(budget, formulas.value(design))
            if fits and changed.differs(design).any():
                design, taken = changed, taken | own
                chosen.append((doubt, np.isin(cluster, list(own))))
        doubts = waiting
        if not chosen:
            break
        tried, rounds, kept = trials(design), rounds - 1, []
        for doubt, rows in chosen:
            gaps = (tried.cost - base.cost)[:, rows | (len(chosen) == 1)].sum(axis=1)
            if _pays(doubt, gaps, years, terms.friction):
                kept.append(doubt)
        design = base.design
        for doubt in kept:
            design = doubt.applied(design)
        if not kept or formulas.value(design) > max(budget, formulas.value(base.design)):
            continue
        if len(kept) < len(chosen):
            tried, rounds = trials(design), rounds - 1
        if hours_down(tried) <= max(most_hours, hours_down(base)):
            settled = design.differs(base.design)
            further = filter(None, (doubt.further(base.design, renewable) for doubt in kept))
            doubts = [*further, *(doubt for doubt in doubts if not settled[doubt.rows].any())]
            base = tried
    return base


def _pays(doubt: Doubt, gaps: Floats, years: float, friction: float) -> bool:
    """Weighs the simulated change against the formulas', each by its precision."""
    variance = max(gaps.var(ddof=1) / len(gaps), doubt.rare / years)
    weight = doubt.error**2 / (doubt.error**2 + variance + 1e-300)
    change = weight * gaps.mean() + (1 - weight) * doubt.expected
    return bool(change + 0.5 * math.sqrt(weight * variance) < -friction)
