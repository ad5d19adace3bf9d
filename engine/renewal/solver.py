"""The results without random numbers, wherever the renewal equations reach."""

import time
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.control import Control
from engine.model import Equipment, Law, Tree, replaced_units
from engine.renewal.refinement import settled_failures
from engine.renewal.units import forest_of
from engine.results import MEASURES, Estimate, Figures
from engine.settings import Settings, settings_from
from engine.simulation import PRESENT_VALUE, Terms, short_horizon, simulate, unused_inputs

_LARGEST_ERROR = 1e-3
# Fewer expected failures than this are lost in underflow.
_FEWEST_FAILURES = 1e-250


class NotExact(Exception):
    """The exact solver does not cover the case. The message completes "Simulated, because"."""


@dataclass(frozen=True)
class Solution(Figures):
    """`method` is "exact", with bounds that are the numerical error, or "simulation", with 95%
    intervals and the `reason` for it. `by_row` has each part's expected failures in the horizon."""

    settings: Settings
    present_value: Estimate
    method: str
    reason: str | None
    by_row: pd.DataFrame = field(repr=False, compare=False)
    seconds: float = field(compare=False)
    warnings: tuple[str, ...]

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Results": self.summary(), "Failures by row": self.by_row}

    def to_dict(self) -> dict[str, Any]:
        names = ("method", "reason", "seconds")
        more = {name: getattr(self, name) for name in names}
        more[PRESENT_VALUE] = self.present_value.to_dict()
        return super().to_dict() | more | {"warnings": list(self.warnings)}


def solve(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    control: Control | None = None,
    **changes: Any,
) -> Solution:
    """Exact for a series object without maintenance. Anything else is simulated, and says so."""
    settings = settings_from(settings, changes)
    try:
        return solve_exactly(obj, settings, control)
    except NotExact as obstacle:
        reason = str(obstacle)
    run = simulate(obj, settings, control=control)
    return Solution(
        **{name: getattr(run, name) for name in (*MEASURES, PRESENT_VALUE)},
        settings=settings,
        method="simulation",
        reason=reason,
        by_row=run.by_row[["id", "name", "failures"]],
        seconds=run.seconds,
        warnings=(f"Simulated, because {reason}.", *run.warnings),
    )


def solve_exactly(obj: Equipment, settings: Settings, control: Control | None = None) -> Solution:
    """Raises NotExact where simulation has to take over."""
    started = time.perf_counter()
    tree, horizon = obj.tree, settings.horizon
    unit, warnings = replaced_units(tree, settings.mode, settings.rule)
    _check_scope(tree, settings)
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
    failures, error = _expected_failures(tree, unit, horizon, weights, control)
    totals = weights @ failures
    if not (error <= _LARGEST_ERROR * totals + _FEWEST_FAILURES).all():
        raise NotExact("the exact solver's grid cannot be made fine enough for these lives")

    if (tree.p0 < 1).any():
        warnings += ("The column p0 is ignored here: every part works at the start.",)
    warnings += unused_inputs(tree, settings) + short_horizon(tree, settings, unit)
    ids, names = np.array(tree.ids, dtype=object), np.array(tree.names, dtype=object)
    return Solution(
        **_estimates(settings, totals, error),
        settings=settings,
        method="exact",
        reason=None,
        by_row=pd.DataFrame({"id": ids[parts], "name": names[parts], "failures": failures[parts]}),
        seconds=time.perf_counter() - started,
        warnings=warnings,
    )


def _check_scope(tree: Tree, settings: Settings) -> None:
    if settings.model == "plant":
        raise NotExact("the exact solver does not cover the plant model")
    if settings.strategy != "none":
        raise NotExact("the exact solver does not cover maintenance")
    if tree.is_redundant.any():
        raise NotExact("the exact solver does not cover redundancy")
    if (tree.time_reserve > 0).any():
        raise NotExact("the exact solver does not cover time reserves")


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


def _estimates(settings: Settings, totals: Floats, error: Floats) -> dict[str, Estimate]:
    # Each holds the value, and then every combination of the least and the most.
    corners = np.array([(0, 0, 0), *product((-1, 1), repeat=3)]).T
    failures, downtime, cost = np.maximum(totals[:, None] + error[:, None] * corners, 0)
    nothing, fails = 0 * cost, failures.min() > _FEWEST_FAILURES
    found = Terms(settings, 0.0).results(
        (failures * fails, downtime, nothing, cost, nothing, nothing)
    )
    results = dict.fromkeys(MEASURES, Estimate(None))
    results["mtbf"] = Estimate(None, settings.horizon * 1e12)
    return results | {
        name: Estimate(float(values[0]), float(values.min()), float(values.max()))
        for name, values in found.items()
    }
