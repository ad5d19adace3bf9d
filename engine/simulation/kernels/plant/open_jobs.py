"""What repairs and renewals share: the chain of open jobs, and taking a node out of service."""

from engine.simulation.kernels.blocks import BUFFERED, chill, spread_failure
from engine.simulation.kernels.calendar import enter, replay
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.hours import time_after
from engine.simulation.kernels.plant.plant_records import (
    IDLE,
    RENEWING,
    RUNNING_HOURS,
    UNSEEN,
    Plant,
)
from engine.simulation.kernels.plant.sleepers import wake
from engine.simulation.kernels.records import NOBODY, PART, Record, Simulator


@inlined
def is_known(job: Record) -> bool:
    """A repair that has been seen to be needed, or a renewal under way."""
    return job.phase > UNSEEN or job.phase == RENEWING


@inlined
def watch(sim: Simulator, site: Record, number: int) -> None:
    """Lists the machine of this number, if any, among those that have something the matter."""
    if number != NOBODY:
        machine = sim.machines[number]
        machine.troubled = True
        if not machine.watched:
            machine.watched, machine.next_watched = True, site.first_watched
            site.first_watched = number


@inlined
def _note_weakened(sim: Simulator, plant: Plant, index: int) -> None:
    """Lists the block that has held, for `branches` to look at more often."""
    while index and not sim.nodes[index].up:
        index = wide(sim.nodes[index].parent)
    block = sim.nodes[index]
    if block.kind != PART and plant.rows[block.row].stake and not block.listed:
        block.listed, block.next_failed = True, plant.site.first_weakened
        plant.site.first_weakened = index


@inlined
def take_down(sim: Simulator, plant: Plant, index: int, expired: int) -> None:
    if spread_failure(sim, index, expired) == BUFFERED:
        node = sim.state.buffered
        clock, reserve = plant.site.clock, plant.rows[sim.nodes[node].row].time_reserve
        expires = clock + reserve
        if plant.site.has_running_hours:
            expires = time_after(plant.weeks, wide(RUNNING_HOURS), clock, reserve)
        plant.jobs[node].expires = expires
        enter(plant.reserves, node, expires)
        replay(plant.reserves, node, node + 1)
    if len(plant.sources):
        _note_weakened(sim, plant, index)


@compiled
def take_out(sim: Simulator, plant: Plant, index: int, expired: int) -> None:
    """As `take_down`, off the hot path."""
    take_down(sim, plant, index, expired)


@compiled
def put_out(sim: Simulator, plant: Plant, unit: int) -> None:
    """For its swap or its renewal, even if a reserve within it had kept it working."""
    if len(plant.sleepers):
        wake(sim, plant, unit, wide(sim.nodes[unit].end))
    if sim.nodes[unit].up:
        take_out(sim, plant, unit, wide(NOBODY))
    sim.nodes[unit].out, sim.state.unsettled = True, len(plant.needs) > 0
    chill(sim, unit, wide(1), wide(0))


@inlined
def chain(plant: Plant, unit: int, cause: int, length: float) -> None:
    site, job = plant.site, plant.jobs[unit]
    job.opened, job.since, job.length, job.cause = site.clock, site.clock, length, cause
    job.earlier, job.later = site.last_open, NOBODY
    if site.last_open == NOBODY:
        site.first_open = unit
    else:
        plant.jobs[site.last_open].later = unit
    site.last_open = unit


@inlined
def unchain(plant: Plant, job: Record) -> None:
    job.phase = IDLE
    if job.earlier == NOBODY:
        plant.site.first_open = job.later
    else:
        plant.jobs[job.earlier].later = job.later
    if job.later == NOBODY:
        plant.site.last_open = job.earlier
    else:
        plant.jobs[job.later].earlier = job.earlier
