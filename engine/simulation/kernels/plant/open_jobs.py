"""What repairs and renewals share: the chain of open jobs, and taking a node out of service."""

from engine.simulation.kernels.blocks import (
    BUFFERED,
    spread_failure,
)
from engine.simulation.kernels.calendar import enter, replay
from engine.simulation.kernels.jit import compiled, inlined
from engine.simulation.kernels.plant.plant_records import (
    IDLE,
    Plant,
)
from engine.simulation.kernels.records import (
    NOBODY,
    Record,
    Simulator,
)


@inlined
def take_down(sim: Simulator, plant: Plant, index: int, expired: int) -> None:
    if spread_failure(sim, index, expired) == BUFFERED:
        node = sim.state.buffered
        expires = plant.site.clock + plant.rows[sim.nodes[node].row].time_reserve
        plant.jobs[node].expires = expires
        enter(plant.reserves, node, expires)
        replay(plant.reserves, node, node + 1)


@compiled
def take_out(sim: Simulator, plant: Plant, index: int, expired: int) -> None:
    """As `take_down`, off the hot path."""
    take_down(sim, plant, index, expired)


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
