"""The compiled functions that Python calls: a batch of runs, for each model.

Each fills a line of `outcomes` per run, and gives the runs done and the `demands` noted. `flow`
gathers each bin's failures and their squares. A demand is a row and its replacements in one run. A
batch ends early when halted, or when the next run's demands or its fed failures might not fit.
"""

from typing import Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.simulation.kernels.draws import Stream, numbered, stream_of
from engine.simulation.kernels.general import run_general
from engine.simulation.kernels.jit import entry, inlined, is_set, source_digest, wide
from engine.simulation.kernels.ledger import clear_totals, count_instants
from engine.simulation.kernels.plant.plant_records import Plant
from engine.simulation.kernels.plant.run import begin, finish, play, start_counting
from engine.simulation.kernels.records import (
    FLOW_BINS,
    SAME_INSTANT,
    Foresight,
    Record,
    Series,
    Simulator,
)
from engine.simulation.kernels.series import run_series


@inlined
def _open_run(state: Record, run: int) -> Stream:
    clear_totals(state)
    state.end, state.first_failure, state.fed = state.horizon * (1 - SAME_INSTANT), np.inf, 0
    return stream_of(numbered(state.seed, run), state.seed)


@inlined
def _is_full(sim: Simulator, run: int, demands: Ints, noted: int) -> bool:
    return run < sim.state.sampled_runs and noted + len(sim.touched) > len(demands)


@inlined
def _close_run(
    sim: Simulator, run: int, outcomes: Floats, flow: Floats, demands: Ints, noted: int
) -> int:
    state = sim.state
    outcomes[0], outcomes[1], outcomes[2] = state.failures, state.downtime, state.service_time
    outcomes[3], outcomes[4], outcomes[5] = state.repair_cost, state.service_cost, state.stops
    outcomes[6], outcomes[-1] = state.foreseen, state.first_failure
    if state.failures:
        count_instants(state, sim.instants, sim.flow)
        for place in range(FLOW_BINS):
            count, sim.flow[place] = sim.flow[place], 0
            flow[0, place] += count
            flow[1, place] += count * count
    for place in range(state.touched):
        account = sim.accounts[sim.touched[place]]
        if run < state.sampled_runs:
            demands[noted] = sim.touched[place] << 32 | account.this_run
            noted += 1
        account.replacements += account.this_run
        account.this_run = 0
    state.touched = 0
    return noted


def published_runs(
    sim: Simulator, series: Series, foresight: Foresight,
    first: int, outcomes: Floats, flow: Floats, demands: Ints,
) -> tuple[int, int]:  # fmt: skip
    noted = wide(0)
    for done in range(len(outcomes)):
        if _is_full(sim, first + done, demands, noted):
            return done, noted
        salt = _open_run(sim.state, first + done)
        if len(series.members):
            run_series(sim, series, salt)
        if len(sim.nodes):
            run_general(sim, foresight, salt)
        if is_set(sim.halt):
            return done, noted
        noted = _close_run(sim, first + done, outcomes[done], flow, demands, noted)
    return len(outcomes), noted


def plant_runs(
    sim: Simulator, series: Series, foresight: Foresight,
    first: int, outcomes: Floats, flow: Floats, demands: Ints,
    uncounted: Simulator, plant: Plant, years: Floats,
) -> tuple[int, int]:  # fmt: skip
    """`uncounted` is `sim` with accounts that nobody reads, for the time before the start. `years`
    has a line for as many runs as are sampled."""
    site, noted = plant.site, wide(0)
    for done in range(len(outcomes)):
        if _is_full(sim, first + done, demands, noted):
            return done, noted
        salt = _open_run(sim.state, first + done)
        if len(series.members):
            run_series(sim, series, salt)
        if sim.state.fed > len(series.fed):
            return done, noted
        begin(sim, plant, salt)
        if site.start:
            play(uncounted, plant, foresight, series.fed, site.start)
        start_counting(uncounted, plant, foresight)
        play(sim, plant, foresight, series.fed, sim.state.horizon)
        finish(sim, plant)
        if is_set(sim.halt):
            return done, noted
        line = outcomes[done]
        noted = _close_run(sim, first + done, line, flow, demands, noted)
        line[7], line[8] = site.partial, site.crew_hours
        line[9], line[10] = site.years_below, site.discounted
        for year in range(len(plant.years) if done < len(years) else 0):
            for total in range(plant.years.shape[1]):
                years[done, year, total] = plant.years[year, total]
    return len(outcomes), noted


FUNCTIONS: dict[str, Any] = {"published": published_runs, "plant": plant_runs}
for _function in FUNCTIONS.values():
    # numba names its cache files after the function, and notices changes to this file only.
    _function.__qualname__ += f"_{source_digest()}"
KERNELS = {model: entry(function) for model, function in FUNCTIONS.items()}
