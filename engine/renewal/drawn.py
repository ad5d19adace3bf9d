"""The likely ranges of any result, by the method that gave it."""

from collections.abc import Iterator
from dataclasses import replace
from time import monotonic
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.control import Control, muted, report
from engine.model import COLUMNS, Equipment, header_of, replaced_units, with_cells
from engine.money import standing_costs
from engine.renewal.solver import NotExact, Solution, exact_losses, figures_from, solve_exactly
from engine.results import Range
from engine.settings import Settings, hours_wanted_a_year
from engine.simulation import (
    Doubt,
    Draw,
    Likely,
    Simulation,
    Terms,
    doubt_of,
    gathered,
    is_uncertain,
    likely_of,
    simulated_draws,
    workers_for,
)

# Without noise, fewer draws do. Beyond so many rows, or with shocks, each is dear.
_DRAWS, _MANY_ROWS = 64, 200
# With so many failures in all, a simulation of the draws is as good as solving them, and quicker.
_ENOUGH_FAILURES, _MOST_RUNS = 20_000, 20_000


def likely_for(
    obj: Equipment, result: Solution | Simulation, control: Control | None = None, **computing: Any
) -> Likely:
    """`computing` is as for `simulate`."""
    tree, settings = obj.tree, result.settings
    runs = result.runs if isinstance(result, Simulation) else _runs_for(result)
    if isinstance(result, Solution) and (result.method == "calculation" or runs > _MOST_RUNS):
        doubt = doubt_of(tree, settings)
        try:
            return likely_of(tree, settings, gathered(doubt, _solved(obj, result, doubt, control)))
        except NotExact:
            runs = _MOST_RUNS
    with workers_for(**computing) as workers:
        return likely_of(tree, settings, simulated_draws(tree, settings, runs, workers, control))


def likely_pfd(function: Equipment, settings: Settings, control: Control | None) -> Range | None:
    """Of a protective function that can be calculated. None if its lives are taken as exact."""
    if not is_uncertain(function.tree, settings):
        return None
    likely = likely_for(function, solve_exactly(function, settings, control), control)
    down, wanted = likely.ranges.get("downtime_per_year"), hours_wanted_a_year(settings)
    return down and Range(down.low / wanted, down.high / wanted)


def _runs_for(solution: Solution) -> int:
    """Enough for the failures, and for the hours and the money, to which rare ones may add most."""
    failures, needed = solution.by_row["failures"].to_numpy(), 0.0
    for name in ("failures", "downtime", "cost"):
        losses = solution.by_row[name].to_numpy()[failures > 0]
        if losses.any():
            shares = losses / losses.sum()
            needed = max(needed, _ENOUGH_FAILURES * (shares**2 / failures[failures > 0]).sum())
    return int(np.clip(needed or np.inf, 256, 2 * _MOST_RUNS))


def _solved(
    obj: Equipment, solution: Solution, doubt: Doubt, control: Control | None
) -> Iterator[Draw]:
    settings, started = solution.settings, monotonic()
    terms = Terms(settings, sum(standing_costs(obj.tree, settings).values()))
    unit = replaced_units(obj.tree, settings.mode, settings.rule)[0]
    draws = _DRAWS // (1 + (obj.rows > _MANY_ROWS or _has_shocks(obj)))
    for draw in range(draws):
        if monotonic() > started + settings.time_limit:
            return
        report(control, draw / draws, "Drawing the lives")
        if solution.method == "exact":
            losses = exact_losses(doubt.drawn(obj.tree, draw), unit, settings, muted(control))[0]
            losses = np.vstack((losses, np.zeros(len(obj.tree))))
        else:
            losses = _calculated(
                _drawn_object(obj, doubt, draw), settings, solution._level, control
            )
        failures, down, cost, partial = losses
        lost, twice = down + partial, np.repeat(losses.sum(axis=1, keepdims=True), 2, axis=1)
        by_row = np.array([failures, down, lost, cost + settings.downtime_cost * lost])
        yield figures_from(terms, twice), by_row * terms.per_year(down.sum())


def _calculated(obj: Equipment, settings: Settings, level: int, control: Control | None) -> Floats:
    from engine.unavailability import NotCalculable, rough_losses

    try:
        return rough_losses(obj, settings, level, muted(control))
    except NotCalculable as obstacle:
        raise NotExact(str(obstacle)) from None


def _has_shocks(obj: Equipment) -> bool:
    return bool((obj.tree.plant.common_cause > 0).any())


def _drawn_object(obj: Equipment, doubt: Doubt, draw: int) -> Equipment:
    tree = doubt.drawn(obj.tree, draw)
    if not _has_shocks(obj):
        return replace(obj, tree=tree)
    # Shocks become parts by way of the table.
    table, places = obj.table, tree.position[doubt.rows].tolist()
    for name in ("failure_rate", "scale"):
        table = with_cells(table, name, places, "") if header_of(table, name) else table
    lives = tree.lives.mean[doubt.rows].clip(1e-6, 1e15).tolist()
    table = with_cells(table, "mean_life", places, [f"{life!r} h" for life in lives])
    laws = [COLUMNS["law"].choices[law] for law in tree.lives.law[doubt.rows].tolist()]
    return replace(obj, table=with_cells(table, "law", places, laws), tree=tree)
