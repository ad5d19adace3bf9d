"""The compiled functions that Python calls: a batch of runs, for each model.

Each gives the runs done and the demands noted. A batch ends early when halted, or when the next
run's demands or its fed failures might not fit.
"""

from typing import Any

import numpy as np

from engine.simulation.kernels.bundles import is_set, width
from engine.simulation.kernels.draws import Stream, numbered, stream_of
from engine.simulation.kernels.feed import sort_fed
from engine.simulation.kernels.general import run_general
from engine.simulation.kernels.jit import entry, inlined, source_digest, wide
from engine.simulation.kernels.ledger import clear_totals, count_instants
from engine.simulation.kernels.plant.plant_records import Plant
from engine.simulation.kernels.plant.run import begin, finish, play, start_counting
from engine.simulation.kernels.records import (
    FLOW_BINS,
    SAME_INSTANT,
    Foresight,
    Harvest,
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
def _is_full(sim: Simulator, harvest: Harvest, run: int, noted: int) -> bool:
    return run < sim.state.sampled_runs and noted + len(sim.touched) > len(harvest.demands)


@inlined
def _close_run(sim: Simulator, harvest: Harvest, run: int, line: int, noted: int) -> int:
    state, outcomes = sim.state, harvest.outcomes
    outcomes[line, 0], outcomes[line, 1] = state.failures, state.downtime
    outcomes[line, 2], outcomes[line, 3] = state.service_time, state.repair_cost
    outcomes[line, 4], outcomes[line, 5] = state.service_cost, state.stops
    outcomes[line, 6], outcomes[line, width(outcomes) - 1] = state.foreseen, state.first_failure
    if state.failures:
        count_instants(state, sim.instants, sim.flow)
        for place in range(FLOW_BINS):
            count, sim.flow[place] = sim.flow[place], 0
            harvest.flow[0, place] += count
            harvest.flow[1, place] += count * count
    for place in range(state.touched):
        account = sim.accounts[sim.touched[place]]
        if run < state.sampled_runs:
            harvest.demands[noted] = sim.touched[place] << 32 | account.this_run
            noted += 1
        account.this_run = 0
    state.touched = 0
    return noted


def published_runs(
    first: int, sim: Simulator, series: Series, foresight: Foresight, harvest: Harvest
) -> tuple[int, int]:
    noted = wide(0)
    for done in range(len(harvest.outcomes)):
        if _is_full(sim, harvest, first + done, noted):
            return done, noted
        salt = _open_run(sim.state, first + done)
        if len(series.members):
            run_series(sim, series, salt)
        if len(sim.nodes):
            run_general(sim, foresight, salt)
        if is_set(sim.halt):
            return done, noted
        noted = _close_run(sim, harvest, first + done, done, noted)
    return len(harvest.outcomes), noted


def plant_runs(
    first: int, sim: Simulator, series: Series, foresight: Foresight, harvest: Harvest, plant: Plant
) -> tuple[int, int]:
    site, outcomes, noted = plant.site, harvest.outcomes, wide(0)
    for done in range(len(outcomes)):
        if _is_full(sim, harvest, first + done, noted):
            return done, noted
        salt = _open_run(sim.state, first + done)
        if len(series.members):
            run_series(sim, series, salt)
        if sim.state.fed > len(series.fed):
            return done, noted
        sort_fed(sim.state, series.fed)
        begin(sim, plant, salt)
        if site.start:
            play(sim, plant, foresight, series.fed, site.start)
        start_counting(sim, plant, foresight)
        play(sim, plant, foresight, series.fed, sim.state.horizon)
        finish(sim, plant)
        if is_set(sim.halt):
            return done, noted
        noted = _close_run(sim, harvest, first + done, done, noted)
        outcomes[done, 7], outcomes[done, 8] = site.partial, site.crew_hours
        outcomes[done, 9], outcomes[done, 10] = site.years_below, site.discounted
        outcomes[done, 11] = site.in_branches
        for place in range(width(harvest.years) if done < len(harvest.years) else 0):
            harvest.years[done, place] = plant.years[divmod(place, width(plant.years))]
    return len(outcomes), noted


FUNCTIONS: dict[str, Any] = {"published": published_runs, "plant": plant_runs}
for _function in FUNCTIONS.values():
    # numba names its cache files after the function, and notices changes to this file only.
    _function.__qualname__ += f"_{source_digest()}"
KERNELS = {model: entry(function) for model, function in FUNCTIONS.items()}
