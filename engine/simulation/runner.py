"""Runs batches until the precision, the run limit or the time limit is reached."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import fields
from typing import Any

from engine import formatting
from engine.control import Control, report, stage
from engine.errors import InputError, Problem
from engine.model import Equipment, Tree
from engine.money import standing_costs
from engine.results import MEASURES, Figures
from engine.settings import Settings, settings_from
from engine.simulation.execution import compilation
from engine.simulation.execution.batches import Halt, tally_batches
from engine.simulation.execution.workers import POLL_SECONDS, Workers, tallies, workers_for
from engine.simulation.preparation.blueprint import Blueprint, blueprint_of
from engine.simulation.result import Simulation
from engine.simulation.statistics import breakdown
from engine.simulation.statistics.estimates import Sample, estimates_of
from engine.simulation.statistics.plant_tables import plant_tables, starved_renewals
from engine.simulation.statistics.stopping import (
    FEWEST_FAILURES,
    FEWEST_RUNS,
    has_enough_failures,
    least_precise,
)
from engine.simulation.statistics.tally import Tally
from engine.simulation.uncertainty.lives import is_uncertain
from engine.simulation.uncertainty.ranges import likely_of, simulated_draws, with_ranges

# In lives drawn: about 20 ms, of which the interpreter's share is then small.
_BATCH_WORK = 2_000_000
_LONGEST_BATCH = 2**15
# However short the time limit, the first batch gets this long.
_GRACE_SECONDS = 1.0
# For rough figures: about 15 ms of work, the fewest and the most runs, and the failures needed.
_ROUGH_WORK, _ROUGH_RUNS, _ROUGH_FAILURES, _ROUGH_SECONDS = 2_000_000, (10, 400), 30, 0.25


def simulate(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    control: Control | None = None,
    ranges: bool = True,
    **changes: Any,
) -> Simulation:
    """Simulates `obj` under `settings`, or the defaults, with `changes` to them by name.

    Batches run on `workers` threads (default: one per core), on an `executor`, or on the Dask
    `scheduler` at that address. The figures are the same in each case. Where lives are
    uncertain, it goes on to find their `ranges`, unless told not to.
    """
    tree, settings = obj.tree, settings_from(settings, changes)
    blueprint = blueprint_of(tree, settings, control)
    with workers_for(workers, executor, scheduler) as pool:
        if not (ranges and is_uncertain(tree, settings)):
            return run_blueprint(tree, blueprint, settings, pool, control)
        result = run_blueprint(tree, blueprint, settings, pool, stage(control, 0, 2))
        drawn = simulated_draws(tree, settings, result.runs, pool, stage(control, 1, 2), blueprint)
    return with_ranges(result, likely_of(tree, settings, drawn))


def rough_figures(tree: Tree, settings: Settings) -> Figures | None:
    """From the first few runs, on this thread and in a moment. None if that is too little to go
    by, or if the kernel would have to be waited for."""
    if not compilation.is_compiled(settings.model):
        return None
    blueprint = blueprint_of(tree, settings)
    runs = int(min(_ROUGH_WORK / blueprint.work, _ROUGH_RUNS[1], settings.runs or math.inf))
    if runs < _ROUGH_RUNS[0]:
        return None
    for tally in tally_batches(blueprint, [range(runs)], Halt(), _ROUGH_SECONDS):
        sample = breakdown.sample_of(tree, blueprint, settings, tally)
        if sample.only_slows or sample.seen_failures >= _ROUGH_FAILURES:
            found = estimates_of(sample)
            return Figures(**{each.name: found[each.name] for each in fields(Figures)})
    return None


def run_blueprint(
    tree: Tree,
    blueprint: Blueprint,
    settings: Settings,
    workers: Workers,
    control: Control | None = None,
) -> Simulation:
    report(control, 0.0)
    if workers.client is None:
        compilation.compile_kernel(control, blueprint.model)
    started = time.perf_counter()
    tally, stopped_by = _gather(tree, blueprint, settings, workers, control)
    seconds = time.perf_counter() - started

    sample = breakdown.sample_of(tree, blueprint, settings, tally)
    means = breakdown.mean_outcomes(blueprint, tally)
    costs = {
        "repair": max(means["repair_cost"], 0.0),
        "inspection": means["stops"] * settings.inspection_cost,
        "service": means["service_cost"],
    }
    years, lost = breakdown.years_of(sample), settings.downtime_cost * breakdown.lost_output(sample)
    yearly = {cause: float(cost / years) for cause, cost in (costs | {"lost_output": lost}).items()}
    plant = plant_tables(tree, blueprint, sample, tally) if settings.model == "plant" else {}
    worst = least_precise(sample)
    return Simulation(
        **estimates_of(sample),
        settings=settings,
        runs=tally.runs,
        failures=sample.counted_failures,
        precision=sample.precision,
        spread=tally.spread,
        converged=has_enough_failures(sample) and worst[1] <= settings.precision,
        stopped_by=stopped_by,
        seed=settings.seed,
        seconds=seconds,
        warnings=blueprint.warnings
        + _shortfall(sample, settings, stopped_by, *worst)
        + blueprint.caveats
        + starved_renewals(tree, settings, tally),
        cost_split={cause: cost / settings.horizon for cause, cost in costs.items()},
        yearly_cost_split=yearly | standing_costs(tree, settings),
        **plant,
        stops_per_run=means["stops"],
        by_row=breakdown.by_row(tree, blueprint, sample, tally),
        flow=breakdown.flow(settings, tree.machines, tally),
        spares=breakdown.spares(tree, blueprint, tally),
        _sample=sample,
    )


def batches_of(blueprint: Blueprint, runs: int) -> Iterator[range]:
    """Their ends are where precision is checked, so they depend on nothing but the blueprint."""
    # A batch also clears and adds up an account for each row, and copies the nodes that sleep.
    work = max(_BATCH_WORK, 20 * len(blueprint.rows), 150 * len(blueprint.site.sleepers))
    longest = int(min(work / blueprint.work, _LONGEST_BATCH)) or 1
    start = 0
    while start < runs:
        size = min(FEWEST_RUNS - start if start < FEWEST_RUNS else max(start // 5, 50), longest)
        yield range(start, min(start + size, runs))
        start += size


def _gather(
    tree: Tree, blueprint: Blueprint, settings: Settings, workers: Workers, control: Control | None
) -> tuple[Tally, str]:
    most_runs, started = settings.runs or settings.max_runs, time.monotonic()
    patience = max(settings.time_limit, _GRACE_SECONDS)
    total: Tally | None = None
    reported, width = -POLL_SECONDS, math.inf
    next_check = min(max(blueprint.enough_for_spares, FEWEST_RUNS), most_runs)
    with closing(
        tallies(blueprint, batches_of(blueprint, most_runs), workers, patience, control)
    ) as stream:
        for tally in stream:
            if total is None:
                total = tally
            elif tally is not None:
                total.add(tally)
            elapsed = time.monotonic() - started
            if total is not None and settings.runs is None and total.runs >= next_check:
                sample = breakdown.sample_of(tree, blueprint, settings, total)
                width = least_precise(sample)[1] if has_enough_failures(sample) else math.inf
                if width <= settings.precision:
                    return total, "precision"
                # No interval narrows faster than the runs grow.
                growth = min(width / settings.precision, 2) if width < math.inf else 1
                next_check = min(max(int(total.runs * growth), total.runs + 1), most_runs)
            if total is not None and total.runs == most_runs:
                return total, "runs" if settings.runs else "max_runs"
            if elapsed >= (patience if total is None else settings.time_limit):
                break
            if elapsed >= reported + POLL_SECONDS:
                reported = elapsed
                _report(control, total.runs if total else 0, width, settings, elapsed)
    if total is None:
        message = (
            f"No run finished within {formatting.number(patience)} s. "
            "Raise the time limit, or shorten the horizon."
        )
        raise InputError(Problem(message, "time_limit"))
    return total, "time_limit"


def _report(
    control: Control | None, runs: int, width: float, settings: Settings, spent: float
) -> None:
    done = max(spent / settings.time_limit, runs / (settings.runs or settings.max_runs))
    activity = formatting.counted(runs, "run") if runs else "First runs"
    if 0 < width < math.inf:
        activity += f", precision {formatting.percent(width)}"
        done = max(done, (settings.precision / width) ** 2)
    report(control, done, activity)


def _shortfall(
    sample: Sample, settings: Settings, stopped_by: str, worst: str, width: float
) -> tuple[str, ...]:
    runs, failures, warnings = formatting.counted(sample.runs, "run"), sample.seen_failures, []
    if stopped_by == "time_limit" or (stopped_by == "max_runs" and failures):
        limit = "the run limit"
        if stopped_by == "time_limit":
            limit = f"the time limit of {formatting.number(settings.time_limit)} s"
        reached = ""
        if width < math.inf:
            figure = MEASURES[worst].words
            figure = figure if figure.isupper() else figure.lower()
            reached = f", with a precision of {formatting.percent(width)} in the {figure}"
        warnings.append(f"Stopped at {limit} after {runs}{reached}. Raise the limit to go on.")
    if sample.only_slows:
        warnings.append("No failure can stop the object: each only lowers its output.")
    elif not sample.mean[0]:
        warnings.append(f"The object never failed in {runs}, so its MTBF has only a lower bound.")
    elif failures < FEWEST_FAILURES and sample.precision != 0 and not sample.is_foreseen:
        seen = formatting.counted(failures, "failure")
        warnings.append(f"The figures rest on only {seen}, so their intervals are rough.")
    return tuple(warnings)
