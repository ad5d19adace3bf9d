"""Parts that mostly outlive the run. They are not set up for it until something happens to them.

That is most of the work in a large plant whose failures cannot be fed.
"""

import numpy as np

from engine.simulation.kernels.blocks import plan_part, queue
from engine.simulation.kernels.draws import early_life, stream_of
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.plant_records import IDLE, Plant
from engine.simulation.kernels.records import Record, Simulator

JOB_SALT = np.uint64(0x2545F4914F6CDD1D)


@inlined
def clear_job(plant: Plant, node: Record, index: int) -> None:
    job = plant.jobs[index]
    job.phase, job.nonstop, job.left_off = IDLE, False, False
    job.stream = stream_of(plant.site.salt, node.key ^ JOB_SALT)


@compiled
def wake(sim: Simulator, plant: Plant, start: int, end: int) -> None:
    """Those among the nodes `start:end`, before they are touched."""
    site = plant.site
    for index in range(start, end):
        part = sim.nodes[index]
        if part.asleep:
            part.asleep, part.stream = False, stream_of(site.salt, part.key)
            clear_job(plant, part, index)
            plant.woken[site.woken] = index
            site.woken += 1


@inlined
def put_to_sleep(sim: Simulator, plant: Plant) -> None:
    """Those that the last run woke, and then wakes those that will fail in this one. The calendar
    of lives must be replayed afterwards."""
    site = plant.site
    for place in range(site.woken):
        index = plant.woken[place]
        part = sim.nodes[index]
        part.asleep, part.up, part.failed, part.cold, part.due = True, True, False, 0, np.inf
        clear_job(plant, part, index)
        plan_part(sim, index)
        if part.ready < np.inf:
            queue(sim, index, np.inf)
    site.woken = 0
    for place in range(len(plant.sleepers)):
        sleeper = plant.sleepers[place]
        if stream_of(~site.salt, sleeper.key) < sleeper.bound:
            wake(sim, plant, wide(sleeper.node), sleeper.node + 1)
            part = sim.nodes[sleeper.node]
            hazard = -np.log1p(sleeper.bound * -(2.0**-64))
            part.life, part.stream = early_life(
                sim.rows[part.row], hazard, sim.state.horizon, part.stream
            )
            part.due = part.life
            plan_part(sim, wide(sleeper.node))
