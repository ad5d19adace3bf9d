"""Planned renewals: one falls due, waits for its hours, a crew and its twins, and is worked."""

import numpy as np

from engine.model import HOURS_PER_WEEK
from engine.simulation.kernels.blocks import plan_part, queue
from engine.simulation.kernels.calendar import replay
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.blame import standing_in_the_way
from engine.simulation.kernels.plant.hours import EDGE, next_stretch
from engine.simulation.kernels.plant.open_jobs import chain, is_known, put_out, unchain
from engine.simulation.kernels.plant.plant_records import (
    BOOKED,
    CREW_HOURS,
    DEFERRED,
    DUE,
    IDLE,
    IDLE_HOURS,
    RENEWING,
    Plant,
)
from engine.simulation.kernels.records import NOBODY, PART, Record, Records, Simulator

# A renewal that has found no idle hours for so long takes running ones.
_PATIENCE = 2 * HOURS_PER_WEEK


@inlined
def _next_shutdown(site: Record, time: float) -> float:
    """Where there are idle hours, it waits for its hour of the week."""
    time = site.shutdown_every * np.ceil(time / site.shutdown_every)
    if site.has_idle_hours:
        return time + (site.shutdown_hour - time + EDGE) % HOURS_PER_WEEK - EDGE
    return time


@compiled
def _book(sim: Simulator, plant: Plant, unit: int, time: float) -> None:
    plant.jobs[unit].phase = BOOKED
    queue(sim, unit, time)


@compiled
def call_up(sim: Simulator, plant: Plant, unit: int) -> None:
    """The renewal now waits for a crew, unless a service has made the unit new meanwhile."""
    node = sim.nodes[unit]
    queue(sim, unit, np.inf)
    plant.jobs[unit].phase = IDLE
    if node.renew_at == np.inf:
        chain(plant, unit, wide(node.row), plant.rows[node.row].renewal_time)
        plant.jobs[unit].phase = DUE
        plant.site.queued += 1
    elif plant.site.deferred:
        release(sim, plant, unit)


@compiled
def fall_due(sim: Simulator, plant: Plant, index: int) -> None:
    """A node has reached its age of renewal. If it has a job or has failed, a repair sees to it."""
    site, node, job = plant.site, sim.nodes[index], plant.jobs[index]
    node.renew_at = np.inf
    plan_part(sim, index)
    replay(sim.lives, index, index + 1)
    awaits_shutdown = plant.rows[node.row].awaits_shutdown
    time = _next_shutdown(site, site.clock + EDGE) if awaits_shutdown else 0.0
    if node.hidden:
        queue(sim, index, min(time, node.ready))
    elif job.phase == IDLE and not node.failed:
        sim.accounts[node.row].fell_due += sim.state.counting
        job.fell_due = max(time, site.clock)
        if awaits_shutdown:
            _book(sim, plant, index, time)
        else:
            call_up(sim, plant, index)


@inlined
def book_wait(sim: Simulator, plant: Plant, unit: int) -> None:
    overdue = max(plant.site.clock - plant.jobs[unit].fell_due, 0.0)
    sim.accounts[sim.nodes[unit].row].overdue += overdue * sim.state.counting


@compiled
def drop_renewal(sim: Simulator, plant: Plant, unit: int) -> None:
    job = plant.jobs[unit]
    book_wait(sim, plant, unit)
    if job.phase == BOOKED:
        job.phase = IDLE
        queue(sim, unit, np.inf)
        return
    plant.site.deferred -= job.phase == DEFERRED
    plant.site.queued -= job.phase == DUE
    unchain(plant, job)


@inlined
def _oldest_in_block(nodes: Records, plant: Plant, unit: int, deferred: bool) -> int:
    """Around the unit: the oldest deferred renewal, or else the oldest job that defers one."""
    block, other = nodes[unit].block, plant.site.first_open
    while block != NOBODY and other != NOBODY:
        job = plant.jobs[other]
        wanted = job.phase == DEFERRED if deferred else is_known(job)
        if wanted and block <= other < nodes[block].end:
            return other
        other = wide(job.later)
    return NOBODY


@inlined
def _first_chance(plant: Plant, job: Record) -> float:
    """Now if it fits in the rest of its stretch of hours; else when it is worth looking again.

    One that is too long for any may begin with a stretch: of idle hours, with the longest.
    """
    site, latest = plant.site, job.fell_due + _PATIENCE
    when_idle = site.has_idle_hours and plant.rows[job.cause].lowers_output
    when_idle = when_idle and site.clock < latest - EDGE
    if not (when_idle or site.has_crew_hours):
        return site.clock
    kind = wide(IDLE_HOURS if when_idle else CREW_HOURS)
    opens, closes = next_stretch(plant.weeks, kind, site.clock)
    will_do = not when_idle or closes - opens > site.longest_idle - EDGE
    if opens < site.clock + EDGE:
        if site.clock + job.length < closes + EDGE or (will_do and opens > site.clock - EDGE):
            return site.clock
        opens = next_stretch(plant.weeks, kind, closes)[0]
    return min(opens, latest) if when_idle else opens


@compiled
def may_begin(sim: Simulator, plant: Plant, unit: int) -> bool:
    """If not, the renewal is deferred or booked for later."""
    site, job, row = plant.site, plant.jobs[unit], plant.rows[sim.nodes[unit].row]
    twin = NOBODY
    if sim.nodes[unit].block != unit:
        twin = _oldest_in_block(sim.nodes, plant, unit, False)
    if twin == NOBODY and len(plant.needs) and not row.stops_alone:
        twin = standing_in_the_way(sim, plant, unit)
    time = site.clock if row.awaits_shutdown or twin != NOBODY else _first_chance(plant, job)
    if row.awaits_shutdown and twin != NOBODY and plant.jobs[twin].phase != RENEWING:
        time = _next_shutdown(site, site.clock + 2 * EDGE)
    if time > site.clock + EDGE:
        unchain(plant, job)
        _book(sim, plant, unit, time)
        if site.deferred and twin == NOBODY:
            release(sim, plant, unit)
    elif twin != NOBODY:
        job.phase = DEFERRED
        site.deferred += 1
    return job.phase == DUE


@compiled
def begin_renewal(sim: Simulator, plant: Plant, unit: int) -> None:
    job, node = plant.jobs[unit], sim.nodes[unit]
    job.phase, job.since = RENEWING, plant.site.clock
    book_wait(sim, plant, unit)
    account, cost = sim.accounts[node.row], plant.rows[node.row].renewal_cost
    account.renewals += sim.state.counting
    account.cost += cost * sim.state.counting
    sim.state.service_cost += cost
    node.failed = node.kind == PART
    put_out(sim, plant, unit)
    if node.kind == PART:
        plan_part(sim, unit)


@compiled
def release(sim: Simulator, plant: Plant, ended: int) -> None:
    """Where only a block ties them and any hour will do, one is enough: either it starts, or the
    job that defers it again will release it."""
    site = plant.site
    one_only = not (len(plant.needs) or site.has_crew_hours or site.has_idle_hours)
    one_only = one_only and not site.shutdown_every
    unit = _oldest_in_block(sim.nodes, plant, ended, True) if one_only else site.first_open
    while unit != NOBODY:
        job = plant.jobs[unit]
        if job.phase == DEFERRED:
            job.phase = DUE
            site.deferred, site.queued = site.deferred - 1, site.queued + 1
        unit = NOBODY if one_only else wide(job.later)
