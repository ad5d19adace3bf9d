"""A job's way: it opens on a unit, gets its spare, gets a crew, is worked, and renews the unit."""

import numpy as np

from engine.simulation.kernels.blocks import (
    chill,
    plan_part,
    queue,
    renew,
    renew_part,
)
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import book_repairs, note
from engine.simulation.kernels.plant.open_jobs import chain, take_out, unchain
from engine.simulation.kernels.plant.plant_records import (
    CALLED_OUT,
    DEFERRED,
    DUE,
    IDLE,
    IN_WORK,
    NO_SPARE,
    QUEUED,
    RENEWING,
    UNSEEN,
    Plant,
)
from engine.simulation.kernels.plant.renewals import drop_renewal, release, try_renewal
from engine.simulation.kernels.plant.shelves import ask, leave_line, receive
from engine.simulation.kernels.records import (
    CREW_WAIT,
    HIDDEN,
    NOBODY,
    PART,
    RENEWAL,
    REPAIR,
    SAME_INSTANT,
    SPARE_WAIT,
    Record,
    Records,
    Simulator,
)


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
        elif job.phase == RENEWING:
            kind, cost = RENEWAL, plant.rows[job.cause].renewal_cost
        if (hours > 0 and job.phase > IDLE) or kind in (REPAIR, RENEWAL):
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


@compiled
def hide(sim: Simulator, plant: Plant, index: int, length: float) -> None:
    """Until its next test. `length` is that of the repair to come."""
    part = sim.nodes[index]
    period = plant.rows[part.row].test_every
    chain(plant, index, wide(part.row), length)
    plant.jobs[index].phase, part.hidden = UNSEEN, True
    queue(sim, index, period * np.ceil(plant.site.clock / period * (1 - SAME_INSTANT)))


@inlined
def open_job(sim: Simulator, plant: Plant, unit: int, cause: int, length: float) -> None:
    job = plant.jobs[unit]
    if job.phase < IDLE:
        drop_renewal(plant, job)
    chain(plant, unit, cause, length)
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
        is_repair = jobs[unit].phase == QUEUED
        if is_repair or jobs[unit].phase == DUE:
            # While the object is up, no job is urgent.
            if sim.nodes[0].up or (is_repair and is_urgent(sim.nodes, unit, wide(0))):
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
        site.queued -= 1
        if job.phase == DUE:
            try_renewal(sim, plant, unit)
            continue
        log_phase(sim, plant, job)
        job.phase = IN_WORK
        site.working += 1
        book_repairs(sim, wide(job.cause), wide(1))
        queue(sim, unit, site.clock + job.length)
        if node.kind != PART:
            if node.up:
                take_out(sim, plant, unit, wide(NOBODY))
            node.out = True
            chill(sim, unit, wide(1), wide(0))


@compiled
def end_jobs(sim: Simulator, plant: Plant, start: int, end: int) -> None:
    """Those on the nodes `start:end`, done or not. An unused spare goes back to its shelf."""
    site = plant.site
    for unit in range(start, end):
        job = plant.jobs[unit]
        if job.phase == IDLE:
            continue
        log_phase(sim, plant, job)
        site.working -= job.phase in (IN_WORK, RENEWING)
        site.queued -= job.phase in (QUEUED, DUE)
        site.deferred -= job.phase == DEFERRED
        if UNSEEN < job.phase < IN_WORK and plant.rows[job.cause].shelf != NOBODY:
            shelf = plant.shelves[plant.rows[job.cause].shelf]
            if job.phase == NO_SPARE:
                leave_line(sim, plant, shelf, unit)
            elif shelf.waiting:
                _serve_first(sim, plant, shelf)
            else:
                shelf.on_hand += 1
        unchain(plant, job)


@compiled
def make_new(sim: Simulator, plant: Plant, unit: int) -> None:
    end_jobs(sim, plant, unit, wide(sim.nodes[unit].end))
    renew(sim, unit)
    if plant.site.deferred:
        release(sim.nodes, plant, unit)


@compiled
def _find(sim: Simulator, plant: Plant, index: int) -> None:
    part, job = sim.nodes[index], plant.jobs[index]
    log_phase(sim, plant, job)
    unchain(plant, job)
    queue(sim, index, np.inf)
    part.hidden = False
    plan_part(sim, index)
    if plant.jobs[part.unit].phase <= IDLE:
        open_job(sim, plant, wide(part.unit), wide(part.row), job.length)


@inlined
def step(sim: Simulator, plant: Plant, unit: int) -> None:
    """The unit's time on the calendar of repairs has come."""
    job = plant.jobs[unit]
    if job.phase == IN_WORK and sim.nodes[unit].kind == PART:
        log_phase(sim, plant, job)
        plant.site.working -= 1
        unchain(plant, job)
        renew_part(sim, unit)
        if plant.site.deferred:
            release(sim.nodes, plant, unit)
    elif job.phase in (IN_WORK, RENEWING):
        make_new(sim, plant, unit)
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
