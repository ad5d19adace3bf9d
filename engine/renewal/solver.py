"""The results without random numbers, wherever the renewal equations reach."""

import time
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.control import Control
from engine.model import HOURS_PER_YEAR, Equipment, Law, Tree, replaced_units, swapped_past_a_unit
from engine.money import annuity, standing_costs
from engine.renewal.refinement import settled_failures
from engine.renewal.units import forest_of
from engine.results import MEASURES, Estimate, Ranged
from engine.settings import Settings
from engine.simulation import (
    PRESENT_VALUE,
    Terms,
    caveats,
    check_published,
    check_settings,
    short_horizon,
    unused_inputs,
)

_LARGEST_ERROR = 1e-3
# Fewer expected failures than this are lost in underflow.
_FEWEST_FAILURES = 1e-250
# Events: a few seconds' worth.
_QUICKLY_SIMULATED = 3e7


class NotExact(Exception):
    """The exact solver does not cover the case. The message completes "Simulated, because"."""


@dataclass(frozen=True)
class Solution(Ranged):
    """`method` is "exact", with bounds that are the numerical error; "calculation", whose bounds
    also cover what it neglects; or "simulation", with 95% intervals and the `reason` for it.
    `by_row` has each part's expected failures in the horizon."""

    settings: Settings
    present_value: Estimate
    method: str
    reason: str | None
    by_row: pd.DataFrame = field(repr=False, compare=False)
    seconds: float = field(compare=False)
    # Whether to prefer it to a simulation, which in the plant model has more to show.
    _is_better: bool = field(repr=False)
    _level: int = field(default=0, repr=False)  # of fineness, from which a calculation stood still

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Results": self.summary(), "Failures by row": self.by_row, **self.range_tables()}

    def to_dict(self) -> dict[str, Any]:
        names = ("method", "reason", "seconds")
        more = {name: getattr(self, name) for name in names}
        more[PRESENT_VALUE] = self.present_value.to_dict()
        return super().to_dict() | more | {"warnings": list(self.warnings)}


def is_better_than_simulating(solution: Solution) -> bool:
    return solution._is_better


def solve_exactly(obj: Equipment, settings: Settings, control: Control | None = None) -> Solution:
    """Raises NotExact where simulation has to take over."""
    if settings.model == "plant":
        return _calculated(obj, settings, control)
    started = time.perf_counter()
    tree = obj.tree
    unit, warnings = replaced_units(tree, settings.mode, settings.rule)
    _check_scope(tree, settings, unit)
    losses, error = exact_losses(tree, unit, settings, control)
    if (tree.p0 < 1).any():
        warnings += ("The column p0 is ignored here: every part works at the start.",)
    warnings += unused_inputs(tree, settings) + short_horizon(tree, settings, unit)
    return Solution(
        **_estimates(Terms(settings, 0.0), np.append(losses.sum(axis=1), 0), np.append(error, 0)),
        settings=settings,
        method="exact",
        _is_better=True,
        reason=None,
        by_row=_by_row(tree, settings, losses),
        seconds=time.perf_counter() - started,
        warnings=warnings,
    )


def exact_losses(
    tree: Tree, unit: Ints, settings: Settings, control: Control | None
) -> tuple[Floats, Floats]:
    """Each row's failures, hours down and cost within the horizon; and the errors of their sums."""
    parts = tree.can_fail
    weights = np.where(
        parts,
        [
            np.ones(len(tree)),
            tree.diagnose_time + tree.replace_time[unit],
            tree.diagnose_cost + tree.replace_cost[unit],
        ],
        0.0,
    )
    failures, error = _expected_failures(tree, unit, settings.horizon, weights, control)
    totals = weights @ failures
    if not (error <= _LARGEST_ERROR * totals + _FEWEST_FAILURES).all():
        raise NotExact("the exact solver's grid cannot be made fine enough for these lives")
    return weights * failures, error


def _by_row(tree: Tree, settings: Settings, losses: Floats) -> pd.DataFrame:
    """`losses` are each row's failures, hours down and cost within the horizon."""
    failures, downtime, cost = losses * HOURS_PER_YEAR / (settings.horizon + losses[1].sum())
    columns = {
        "id": np.array(tree.ids, dtype=object),
        "name": np.array(tree.names, dtype=object),
        "failures": losses[0],
        "part_failures": losses[0],
        "downtime": losses[1],
        "cost": losses[2],
        "failures_per_year": failures,
        "downtime_per_year": downtime,
        "lost_output_per_year": downtime,
        "total_cost_per_year": cost + settings.downtime_cost * downtime,
    }
    return pd.DataFrame({name: values[tree.can_fail] for name, values in columns.items()})


def _calculated(obj: Equipment, settings: Settings, control: Control | None) -> Solution:
    # Imported here: the first page should not wait for networkx.
    from engine.unavailability import NotCalculable, calculate

    started, tree = time.perf_counter(), obj.tree
    warnings = check_settings(tree, settings)
    unit, more_warnings = replaced_units(tree, settings.mode, settings.rule)
    try:
        found = calculate(obj, settings, control)
    except NotCalculable as obstacle:
        raise NotExact(str(obstacle)) from None
    note = "Calculated, not simulated."
    if found.neglected:
        note += f" It neglects {' and '.join(found.neglected)}; the bounds allow for that."
    if settings.target is not None:
        note += " Only a simulation gives the chance of a year below target."
    runs = (1.96 / settings.precision) ** 2 / max(found.totals[0], _FEWEST_FAILURES)
    events = found.part_failures + settings.horizon / HOURS_PER_YEAR + obj.parts / 4
    terms = Terms(settings, sum(standing_costs(tree, settings).values()))
    return Solution(
        **_estimates(terms, found.totals, found.error * found.totals),
        settings=settings,
        method="calculation",
        reason=None,
        by_row=found.by_row,
        seconds=time.perf_counter() - started,
        warnings=(note, *more_warnings, *warnings, *caveats(tree, settings, unit)),
        _level=found.level,
        _is_better=bool(runs > settings.max_runs or runs * events > _QUICKLY_SIMULATED),
    )


def _check_scope(tree: Tree, settings: Settings, unit: Ints) -> None:
    check_published(tree)
    if settings.strategy != "none":
        raise NotExact("the exact solver does not cover maintenance")
    if tree.is_redundant.any():
        raise NotExact("the exact solver does not cover redundancy")
    if (tree.time_reserve > 0).any():
        raise NotExact("the exact solver does not cover time reserves")
    if swapped_past_a_unit(tree, unit).any():
        raise NotExact("the exact solver does not cover a swap that passes over another unit")


def _expected_failures(
    tree: Tree, unit: Ints, horizon: float, weights: Floats, control: Control | None
) -> tuple[Floats, Floats]:
    """By row, and the error of each weighted total."""
    law, lifetimes = tree.lives.law, horizon / tree.lives.mean
    fixed = _lone_fixed_lives(tree, unit)
    # An exponential part fails at its own rate, whatever renews it.
    failures: Floats = np.where(fixed, np.ceil(lifetimes * (1 - 1e-14)) - 1, lifetimes)
    failures *= tree.copies
    forest = forest_of(tree, unit, tree.can_fail & ~fixed)
    if not forest.families:
        return failures, np.zeros(len(weights))
    rows = forest.trigger_row
    ageing = law[rows] != Law.EXPONENTIAL
    counts, error = settled_failures(forest, horizon, weights[:, rows] * ageing, control)
    failures[rows[ageing]] = counts[ageing]
    return failures, error


def _lone_fixed_lives(tree: Tree, unit: Ints) -> Flags:
    """The parts with a fixed life. No grid can hold their jumps, so they must stand alone."""
    fixed = tree.lives.law == Law.FIXED
    assemblies = np.unique(unit[tree.can_fail & ~tree.is_part[unit]])
    covering = np.zeros(len(tree) + 1, dtype=np.int64)
    np.add.at(covering, assemblies, 1)
    np.add.at(covering, tree.end[assemblies], -1)
    if (fixed & (np.cumsum(covering)[:-1] > 0)).any():
        raise NotExact("the exact solver does not cover a fixed life inside a swapped assembly")
    return fixed


def _estimates(terms: Terms, totals: Floats, error: Floats) -> dict[str, Any]:
    """From a run's failures, hours down, cost, and output lost while running."""
    # Each holds the value, and then every combination of the least and the most.
    corners = np.array([(0, 0, 0, 0), *product((-1, 1), repeat=4)]).T
    found = figures_from(terms, np.maximum(totals[:, None] + error[:, None] * corners, 0))
    found.pop("chance_below_target", None)
    results = dict.fromkeys(MEASURES, Estimate(None))
    results["mtbf"] = Estimate(None, terms.settings.horizon * 1e12)
    return results | {
        name: Estimate(float(values[0]), float(values.min()), float(values.max()))
        for name, values in found.items()
    }


def figures_from(terms: Terms, totals: Floats) -> dict[str, Any]:
    """`totals` has a column for each case."""
    failures, downtime, cost, partial = totals
    settings, nothing, fails = terms.settings, 0 * cost, failures.min() > _FEWEST_FAILURES
    # The costs are taken to be level over the years.
    yearly = (
        (cost + settings.downtime_cost * (downtime + partial)) * HOURS_PER_YEAR / settings.horizon
    )
    discounted = yearly * annuity(settings) * (settings.model == "plant")
    return terms.results((failures * fails, downtime, nothing, cost, nothing, discounted, partial))
