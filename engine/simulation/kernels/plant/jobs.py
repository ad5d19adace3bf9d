"""A job's way: it opens on a unit, gets its spare, gets a crew, is worked, and renews the unit."""

import numpy as np

from engine.simulation.kernels.blocks import (
    BUFFERED,
    chill,
    plan_part,
    queue,
    renew,
    renew_part,
    spread_failure,
)
from engine.simulation.kernels.calendar import enter, replay
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import book_repairs, note
from engine.simulation.kernels.plant.plant_records import (
    CALLED_OUT,
    IDLE,
    IN_WORK,
    NO_SPARE,
    QUEUED,
    UNSEEN,
    Plant,
)
from engine.simulation.kernels.plant.shelves import ask, leave_line, receive
from engine.simulation.kernels.records import (
    CREW_WAIT,
    HIDDEN,
    NOBODY,
    PART,
    REPAIR,
    SAME_INSTANT,
    SPARE_WAIT,
    Record,
    Records,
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
def log_phase(sim: Simulator, plant: Plant, job: Record) -> None:
    """For the timeline, as a wait or the work ends."""
    if len(sim.log):
        hours, cost, kind = plant.site.clock - job.since, 0.0, CREW_WAIT
        if job.phase == NO_SPARE:
            kind = SPARE_WAIT
        elif job.phase == UNSEEN:
            kind = HIDDEN
        elif job.phase == IN_WORK:
            kind, cost = REPAIR, sim.rows[job.cause].repair_cost
        if hours > 0 or job.phase == IN_WORK:
            note(sim, kind, wide(job.cause), hours, cost)
    job.since = plant.site.clock


@inlined
def _join_queue(site: Record, job: Record, unit: int) -> None:
    job.phase, site.last_queued = QUEUED, unit
    site.queued += 1


@inlined
def _has_spare(sim: Simulator, plant: Plant, unit: int) -> None:
    site, job = plant.site, plant.jobs[unit]
    if job.opened + site.call_out > site.clock:
        job.phase = CALLED_OUT
        queue(sim, unit, job.opened + site.call_out)
    else:
        _join_queue(site, job, unit)


@compiled
def _serve_first(sim: Simulator, plant: Plant, shelf: Record) -> None:
    unit = shelf.first_job
    leave_line(sim, plant, shelf, unit)
    log_phase(sim, plant, plant.jobs[unit])
    _has_spare(sim, plant, unit)


@inlined
def _chain(plant: Plant, unit: int, cause: int, length: float) -> None:
    site, job = plant.site, plant.jobs[unit]
    job.opened, job.since, job.length, job.cause = site.clock, site.clock, length, cause
    job.earlier, job.later = site.last_open, NOBODY
    if site.last_open == NOBODY:
        site.first_open = unit
    else:
        plant.jobs[site.last_open].later = unit
    site.last_open = unit


@compiled
def hide(sim: Simulator, plant: Plant, index: int, length: float) -> None:
    """Until its next test. `length` is that of the repair to come."""
    part = sim.nodes[index]
    period = plant.rows[part.row].test_every
    _chain(plant, index, wide(part.row), length)
    plant.jobs[index].phase, part.hidden = UNSEEN, True
    queue(sim, index, period * np.ceil(plant.site.clock / period * (1 - SAME_INSTANT)))


@inlined
def open_job(sim: Simulator, plant: Plant, unit: int, cause: int, length: float) -> None:
    job = plant.jobs[unit]
    _chain(plant, unit, cause, length)
    shelf = plant.rows[cause].shelf
    if shelf == NOBODY or ask(sim, plant, plant.shelves[shelf], unit):
        _has_spare(sim, plant, unit)
    else:
        job.phase = NO_SPARE


@inlined
def is_urgent(nodes: Records, unit: int, top: int) -> bool:
    """Whether the unit is down with every row above it, up to the node `top`."""
    if not top <= unit < nodes[top].end and top:
        return False
    while unit >= top and not nodes[unit].up:
        unit = wide(nodes[unit].parent)
    return unit < top


@inlined
def _next_for_a_crew(sim: Simulator, plant: Plant) -> int:
    site, jobs = plant.site, plant.jobs
    if site.queued == 1 and jobs[site.last_queued].phase == QUEUED:
        return site.last_queued
    oldest, unit = NOBODY, site.first_open
    while unit != NOBODY:
        if jobs[unit].phase == QUEUED:
            # While the object is up, no job is urgent.
            if sim.nodes[0].up or is_urgent(sim.nodes, unit, wide(0)):
                return unit
            oldest = unit if oldest == NOBODY else oldest
        unit = wide(jobs[unit].later)
    return oldest


@inlined
def send_crews(sim: Simulator, plant: Plant) -> None:
    site = plant.site
    while site.queued and site.working < site.crews:
        unit = _next_for_a_crew(sim, plant)
        job, node = plant.jobs[unit], sim.nodes[unit]
        log_phase(sim, plant, job)
        job.phase = IN_WORK
        site.queued -= 1
        site.working += 1
        book_repairs(sim, wide(job.cause), wide(1))
        queue(sim, unit, site.clock + job.length)
        if node.kind != PART:
            if node.up:
                take_out(sim, plant, unit, wide(NOBODY))
            node.out = True
            chill(sim, unit, wide(1), wide(0))


@inlined
def _unchain(plant: Plant, job: Record) -> None:
    job.phase = IDLE
    if job.earlier == NOBODY:
        plant.site.first_open = job.later
    else:
        plant.jobs[job.earlier].later = job.later
    if job.later == NOBODY:
        plant.site.last_open = job.earlier
    else:
        plant.jobs[job.later].earlier = job.earlier


@compiled
def end_jobs(sim: Simulator, plant: Plant, start: int, end: int) -> None:
    """Those on the nodes `start:end`, done or not. An unused spare goes back to its shelf."""
    site = plant.site
    for unit in range(start, end):
        job = plant.jobs[unit]
        if job.phase == IDLE:
            continue
        log_phase(sim, plant, job)
        site.working -= job.phase == IN_WORK
        site.queued -= job.phase == QUEUED
        if UNSEEN < job.phase < IN_WORK and plant.rows[job.cause].shelf != NOBODY:
            shelf = plant.shelves[plant.rows[job.cause].shelf]
            if job.phase == NO_SPARE:
                leave_line(sim, plant, shelf, unit)
            elif shelf.waiting:
                _serve_first(sim, plant, shelf)
            else:
                shelf.on_hand += 1
        _unchain(plant, job)


@compiled
def _find(sim: Simulator, plant: Plant, index: int) -> None:
    part, job = sim.nodes[index], plant.jobs[index]
    log_phase(sim, plant, job)
    _unchain(plant, job)
    queue(sim, index, np.inf)
    part.hidden = False
    plan_part(sim, index)
    if plant.jobs[part.unit].phase == IDLE:
        open_job(sim, plant, wide(part.unit), wide(part.row), job.length)


@inlined
def step(sim: Simulator, plant: Plant, unit: int) -> None:
    """The unit's time on the calendar of repairs has come."""
    job = plant.jobs[unit]
    if job.phase == IN_WORK:
        log_phase(sim, plant, job)
        plant.site.working -= 1
        _unchain(plant, job)
        if sim.nodes[unit].kind == PART:
            renew_part(sim, unit)
        else:
            end_jobs(sim, plant, unit + 1, wide(sim.nodes[unit].end))
            renew(sim, unit)
    elif job.phase == UNSEEN:
        _find(sim, plant, unit)
    elif job.phase == CALLED_OUT:
        queue(sim, unit, np.inf)
        _join_queue(plant.site, job, unit)
    else:
        shelf = plant.shelves[plant.rows[job.cause].shelf]
        receive(shelf)
        _serve_first(sim, plant, shelf)


@compiled
def blamed(nodes: Records, jobs: Records, first_open: int, top: int) -> int:
    """Of the jobs that keep the node `top` down, the furthest along and then the oldest."""
    found, furthest, unit = NOBODY, IDLE, first_open
    while unit != NOBODY and furthest != IN_WORK:
        if jobs[unit].phase > furthest and is_urgent(nodes, unit, top):
            found, furthest = unit, wide(jobs[unit].phase)
        unit = wide(jobs[unit].later)
    return found
