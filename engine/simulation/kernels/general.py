"""One run of any object, event by event."""

import numpy as np

from engine.simulation.kernels.bundles import is_set
from engine.simulation.kernels.calendar import earliest
from engine.simulation.kernels.draws import Stream
from engine.simulation.kernels.foresight import probe, probe_time
from engine.simulation.kernels.jit import compiled
from engine.simulation.kernels.lives import renew, start_run
from engine.simulation.kernels.records import NOBODY, PROBES, SAME_INSTANT, Foresight, Simulator
from engine.simulation.kernels.repairs import fail
from engine.simulation.kernels.stops import stop


@compiled
def run_general(sim: Simulator, foresight: Foresight, salt: Stream) -> None:
    state, nodes = sim.state, sim.nodes
    start_run(sim, salt)
    probes = 0 if len(foresight.nodes) else PROBES
    next_probe, stream = probe_time(probes, state.horizon, salt)

    while not is_set(sim.halt):
        part, unit = earliest(sim.lives), earliest(sim.repairs)
        failure = np.inf if part == NOBODY else nodes[part].due
        repair = np.inf if unit == NOBODY else nodes[unit].ready - state.paused
        time = min(failure, repair, state.next_stop)
        if next_probe < time:
            state.now = max(state.now, next_probe)
            probe(sim, foresight)
            probes += 1
            next_probe, stream = probe_time(probes, state.horizon, stream)
            continue
        if time >= state.end:
            return
        state.now = max(state.now, time)
        # At one instant: repairs end, then parts fail, then the stop begins.
        instant = state.now * (1 + SAME_INSTANT)
        if repair <= instant:
            renew(sim, unit)
        elif failure <= instant:
            fail(sim, part)
        else:
            stop(sim)
