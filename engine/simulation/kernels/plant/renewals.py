"""Planned renewals: one falls due, waits for a crew and for its twins, and is worked."""

import numpy as np

from engine.simulation.kernels.blocks import (
    chill,
    is_sound,
    plan_part,
    queue,
)
from engine.simulation.kernels.calendar import replay
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.open_jobs import chain, take_out, unchain
from engine.simulation.kernels.plant.plant_records import (
    DEFERRED,
    DUE,
    IDLE,
    RENEWING,
    UNSEEN,
    Plant,
)
from engine.simulation.kernels.records import (
    NOBODY,
    PART,
    Record,
    Records,
    Simulator,
)


@compiled
def fall_due(sim: Simulator, plant: Plant, index: int) -> None:
    """A node has reached its age of renewal. If it has a job or has failed, a repair sees to it."""
    node, job = sim.nodes[index], plant.jobs[index]
    node.renew_at = np.inf
    plan_part(sim, index)
    replay(sim.lives, index, index + 1)
    if node.hidden:
        queue(sim, index, 0.0)
    elif job.phase == IDLE and (node.kind != PART or is_sound(node)):
        chain(plant, index, wide(node.row), plant.rows[node.row].renewal_time)
        job.phase = DUE
        plant.site.queued += 1


@compiled
def drop_renewal(plant: Plant, job: Record) -> None:
    plant.site.queued -= job.phase == DUE
    plant.site.deferred -= job.phase == DEFERRED
    unchain(plant, job)


@inlined
def _oldest_in_block(nodes: Records, plant: Plant, unit: int, deferred: bool) -> int:
    """Around the unit: the oldest deferred renewal, or else the oldest job that defers one."""
    block, other = nodes[unit].block, plant.site.first_open
    while block != NOBODY and other != NOBODY:
        phase = plant.jobs[other].phase
        wanted = phase == DEFERRED if deferred else phase > UNSEEN or phase == RENEWING
        if wanted and block <= other < nodes[block].end:
            return other
        other = wide(plant.jobs[other].later)
    return NOBODY


@compiled
def try_renewal(sim: Simulator, plant: Plant, unit: int) -> None:
    site, job, node = plant.site, plant.jobs[unit], sim.nodes[unit]
    if node.block != unit and _oldest_in_block(sim.nodes, plant, unit, False) != NOBODY:
        job.phase = DEFERRED
        site.deferred += 1
        return
    job.phase, job.since = RENEWING, site.clock
    site.working += 1
    account, cost = sim.accounts[node.row], plant.rows[node.row].renewal_cost
    account.renewals += 1
    account.cost += cost
    sim.state.service_cost += cost
    queue(sim, unit, site.clock + job.length)
    if node.up:
        take_out(sim, plant, unit, wide(NOBODY))
    node.out = True
    chill(sim, unit, wide(1), wide(0))
    if node.kind == PART:
        plan_part(sim, unit)


@compiled
def release(nodes: Records, plant: Plant, ended: int) -> None:
    """One is enough: either it starts, or the job that defers it again will release it."""
    unit = _oldest_in_block(nodes, plant, ended, True)
    if unit != NOBODY:
        plant.jobs[unit].phase = DUE
        plant.site.deferred -= 1
        plant.site.queued += 1
