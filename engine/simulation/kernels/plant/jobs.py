"""A job's way: it opens on a unit, gets its spare, waits for its work, and renews the unit."""

import numpy as np

from engine.simulation.kernels.blocks import plan_part, queue, recover
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import note
from engine.simulation.kernels.lives import renew, renew_part
from engine.simulation.kernels.plant.open_jobs import chain, unchain
from engine.simulation.kernels.plant.plant_records import (
    BOOKED,
    CALLED_OUT,
    IDLE,
    IN_WORK,
    NO_SPARE,
    QUEUED,
    RENEWING,
    UNSEEN,
    Plant,
)
from engine.simulation.kernels.plant.renewals import call_up, drop_renewal, release
from engine.simulation.kernels.plant.shelves import ask, leave_line, receive
from engine.simulation.kernels.plant.sleepers import wake
from engine.simulation.kernels.plant.supplies import settle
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
    Simulator,
)


@inlined
def log_phase(sim: Simulator, plant: Plant, job: Record) -> None:
    """For the timeline, as a wait or the work ends."""
    if len(sim.log):
        _log_phase(sim, plant, job)


@compiled
def _log_phase(sim: Simulator, plant: Plant, job: Record) -> None:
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
    """Until its next test, or the renewal for which it is booked. `length` is the repair's."""
    part = sim.nodes[index]
    period = plant.rows[part.row].test_every
    test = period * np.ceil(plant.site.clock / period * (1 - SAME_INSTANT))
    chain(plant, index, wide(part.row), length)
    plant.jobs[index].phase, part.hidden = UNSEEN, True
    queue(sim, index, min(test, part.ready))


@inlined
def open_job(sim: Simulator, plant: Plant, unit: int, cause: int, length: float) -> None:
    job = plant.jobs[unit]
    if job.phase < IDLE:
        drop_renewal(sim, plant, unit)
    chain(plant, unit, cause, length)
    shelf = plant.rows[cause].shelf
    if shelf == NOBODY or ask(sim, plant, plant.shelves[shelf], unit):
        _has_spare(sim, plant, unit)
    else:
        job.phase = NO_SPARE


@inlined
def _dismiss(site: Record, job: Record) -> None:
    """The crew of a job that was begun."""
    site.working -= not job.left_off
    site.queued -= job.left_off
    site.nonstop -= job.nonstop
    job.left_off = job.nonstop = False


@compiled
def end_jobs(sim: Simulator, plant: Plant, start: int, end: int) -> None:
    """Those on the nodes `start:end`, done or not. An unused spare goes back to its shelf."""
    site = plant.site
    for unit in range(start, end):
        job = plant.jobs[unit]
        if job.phase < IDLE:
            drop_renewal(sim, plant, unit)
        if job.phase == IDLE:
            continue
        log_phase(sim, plant, job)
        if job.phase in (IN_WORK, RENEWING):
            _dismiss(site, job)
        site.queued -= job.phase == QUEUED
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
    if len(plant.sleepers):
        wake(sim, plant, unit, wide(sim.nodes[unit].end))
    end_jobs(sim, plant, unit, wide(sim.nodes[unit].end))
    sim.state.unsettled = has_needs = len(plant.needs) > 0
    renew(sim, unit)
    if has_needs:
        settle(sim, plant)
        recover(sim, unit)
        settle(sim, plant)
    if plant.site.deferred:
        release(sim, plant, unit)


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
        _dismiss(plant.site, job)
        unchain(plant, job)
        sim.nodes[unit].stream = job.next_stream
        renew_part(sim, unit, job.next_life)
        if plant.site.deferred:
            release(sim, plant, unit)
    elif job.phase in (IN_WORK, RENEWING):
        make_new(sim, plant, unit)
    elif job.phase == BOOKED:
        call_up(sim, plant, unit)
    elif job.phase == UNSEEN:
        _find(sim, plant, unit)
    elif job.phase == CALLED_OUT:
        queue(sim, unit, np.inf)
        _join_queue(plant.site, job, unit)
    else:
        shelf = plant.shelves[plant.rows[job.cause].shelf]
        receive(shelf)
        _serve_first(sim, plant, shelf)
