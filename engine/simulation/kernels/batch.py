"""The one compiled function that Python calls: a batch of runs."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.simulation.kernels.draws import numbered, stream_of
from engine.simulation.kernels.general import run_general
from engine.simulation.kernels.jit import entry, is_set, source_digest
from engine.simulation.kernels.ledger import count_instants
from engine.simulation.kernels.records import FLOW_BINS, SAME_INSTANT, Foresight, Series, Simulator
from engine.simulation.kernels.series import run_series


def simulate_runs(
    sim: Simulator,
    series: Series,
    foresight: Foresight,
    first: int,
    outcomes: Floats,
    flow: Floats,
    demands: Ints,
) -> tuple[int, int]:
    """Fills a line of `outcomes` per run; gives the runs done and the `demands` noted.

    `flow` gathers each bin's failures and their squares. A demand is a row and its replacements in
    one run. The batch ends early when halted, or when the next run's demands might not fit.
    """
    state, noted = sim.state, 0
    for done in range(len(outcomes)):
        sampled = first + done < state.sampled_runs
        if sampled and noted + len(sim.touched) > len(demands):
            return done, noted
        state.failures = state.downtime = state.service_time = 0.0
        state.repair_cost = state.service_cost = state.stops = state.foreseen = 0.0
        state.end, state.first_failure = state.horizon * (1 - SAME_INSTANT), np.inf
        salt = stream_of(numbered(state.seed, first + done), state.seed)
        if len(series.members):
            run_series(sim, series, salt)
        if len(sim.nodes):
            run_general(sim, foresight, salt)
        if is_set(sim.halt):
            return done, noted

        outcomes[done, 0], outcomes[done, 1] = state.failures, state.downtime
        outcomes[done, 2], outcomes[done, 3] = state.service_time, state.repair_cost
        outcomes[done, 4], outcomes[done, 5] = state.service_cost, state.stops
        outcomes[done, 6], outcomes[done, 7] = state.foreseen, state.first_failure
        if state.failures:
            count_instants(state, sim.instants, sim.flow)
            for place in range(FLOW_BINS):
                count, sim.flow[place] = sim.flow[place], 0
                flow[0, place] += count
                flow[1, place] += count * count
        for place in range(state.touched):
            account = sim.accounts[sim.touched[place]]
            if sampled:
                demands[noted] = sim.touched[place] << 32 | account.this_run
                noted += 1
            account.replacements += account.this_run
            account.this_run = 0
        state.touched = 0
    return len(outcomes), noted


# numba names its cache files after the function, and notices changes to this file only.
simulate_runs.__qualname__ += f"_{source_digest()}"
kernel = entry(simulate_runs)
