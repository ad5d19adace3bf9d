"""What is due by the calendar alone: a year's end, a probe, a stop's end or its beginning."""

import numpy as np

from engine.simulation.kernels.blocks import chill
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.books import close_year
from engine.simulation.kernels.plant.fleet import stop_machines
from engine.simulation.kernels.plant.hours import next_open
from engine.simulation.kernels.plant.plant_records import IDLE_HOURS, Plant
from engine.simulation.kernels.plant.probes import probe, set_next_probe
from engine.simulation.kernels.records import NOBODY, Foresight, Simulator
from engine.simulation.kernels.stops import stop


@inlined
def is_ageing(sim: Simulator, plant: Plant) -> bool:
    """In running hours, that is."""
    site = plant.site
    running = sim.nodes[0].up and site.clock >= site.stop_end and site.machines_running > 0
    return running or sim.state.ageing_while_down


@inlined
def _next_stop(sim: Simulator, plant: Plant) -> float:
    time = sim.state.next_stop
    waits = plant.site.stops_wait and time < np.inf
    return next_open(plant.weeks, wide(IDLE_HOURS), time) if waits else time


@inlined
def _end_rests(sim: Simulator, plant: Plant, instant: float) -> None:
    """Of the rows that were serviced while all else aged on."""
    site = plant.site
    site.resting = False
    for place in range(len(sim.serviced)):
        node = sim.nodes[sim.serviced[place]]
        own = -1.0 if node.machine == NOBODY else sim.machines[node.machine].stop_end
        if node.resting and max(site.stop_end, own) <= instant:
            node.resting = False
            chill(sim, sim.serviced[place], wide(-1), wide(0))
        site.resting |= node.resting


@compiled
def tick(sim: Simulator, plant: Plant, foresight: Foresight, instant: float) -> None:
    state, site = sim.state, plant.site
    if site.year_end <= instant:
        close_year(sim, plant)
    if site.next_probe <= instant:
        if is_ageing(sim, plant):
            probe(sim, plant, foresight)
        site.probes += 1
        set_next_probe(plant)
    if _next_stop(sim, plant) <= instant:
        state.paused, begins = 0.0, max(site.stop_end, site.clock)
        stop(sim)
        site.stop_end, site.resting = begins + state.paused, state.ageing_while_down
        if len(sim.machines):
            stop_machines(sim, plant, begins)
    if site.stop_end <= instant:
        site.stop_end = -1.0
        if site.resting:
            _end_rests(sim, plant, instant)
    stop_end = site.stop_end if site.stop_end >= 0 else np.inf
    site.next_tick = min(site.year_end, site.next_probe, _next_stop(sim, plant), stop_end)
