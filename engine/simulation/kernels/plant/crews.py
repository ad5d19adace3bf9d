"""Which job a crew takes next, and how the work advances through the crews' hours."""

import numpy as np

from engine.simulation.kernels.blocks import queue
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import book_repairs
from engine.simulation.kernels.plant.blame import CAN_WAIT, urgency_of
from engine.simulation.kernels.plant.hours import (
    EDGE,
    hours_between,
    next_stretch,
    time_after,
    wake_at,
)
from engine.simulation.kernels.plant.jobs import log_phase
from engine.simulation.kernels.plant.open_jobs import put_out
from engine.simulation.kernels.plant.plant_records import (
    CREW_HOURS,
    DUE,
    IN_WORK,
    QUEUED,
    RENEWING,
    Plant,
)
from engine.simulation.kernels.plant.renewals import begin_renewal, may_begin
from engine.simulation.kernels.plant.supplies import settle
from engine.simulation.kernels.records import NOBODY, PART, Simulator


@inlined
def _next_for_a_crew(sim: Simulator, plant: Plant, on_shift: bool) -> int:
    """The most urgent; among those one that was left off, and else the oldest. Or NOBODY."""
    site, jobs = plant.site, plant.jobs
    if on_shift and site.queued == 1 and jobs[site.last_queued].phase == QUEUED:
        return site.last_queued
    found, highest, unit = NOBODY, -1, site.first_open
    while unit != NOBODY:
        job = jobs[unit]
        if job.phase == QUEUED or job.phase == DUE or job.left_off:
            urgency = urgency_of(sim, plant, unit) if job.phase >= QUEUED else CAN_WAIT
            # While a tree is up, no job is urgent.
            if site.is_tree and not site.has_crew_hours and (urgency or sim.nodes[0].up):
                return unit
            in_shutdown = job.phase == DUE and plant.rows[job.cause].awaits_shutdown
            may_work = on_shift or in_shutdown or (site.on_call and urgency > CAN_WAIT)
            if may_work and 2 * urgency + job.left_off > highest:
                found, highest = unit, 2 * urgency + job.left_off
        unit = wide(job.later)
    return found


@compiled
def _work_on(sim: Simulator, plant: Plant, unit: int, nonstop: bool) -> None:
    """Sets when the `length` that is left will be done."""
    site, job = plant.site, plant.jobs[unit]
    job.nonstop = nonstop
    site.nonstop += nonstop
    if nonstop:
        queue(sim, unit, site.clock + job.length)
    else:
        queue(sim, unit, time_after(plant.weeks, wide(CREW_HOURS), site.clock, job.length))


@compiled
def _take_stock(sim: Simulator, plant: Plant, unit: int) -> None:
    """The reverse of `_work_on`."""
    site, job, ready = plant.site, plant.jobs[unit], sim.nodes[unit].ready
    job.length = ready - site.clock
    if not job.nonstop:
        job.length = hours_between(plant.weeks, wide(CREW_HOURS), site.clock, ready)
    site.nonstop -= job.nonstop
    job.nonstop = False
    queue(sim, unit, np.inf)


@compiled
def _review_work(sim: Simulator, plant: Plant) -> int:
    """On call, repairs go on round the clock for as long as they are urgent. Gives the latest job
    that has a crew, and stands still outside the hours; or NOBODY."""
    found, unit = NOBODY, plant.site.first_open
    while unit != NOBODY:
        job = plant.jobs[unit]
        if job.phase in (IN_WORK, RENEWING) and not job.left_off:
            if plant.site.on_call and job.phase == IN_WORK:
                nonstop = urgency_of(sim, plant, unit) > CAN_WAIT
                if nonstop != job.nonstop:
                    _take_stock(sim, plant, unit)
                    _work_on(sim, plant, unit, nonstop)
            found = found if job.nonstop else unit
        unit = wide(job.later)
    return found


@inlined
def _begin(sim: Simulator, plant: Plant, unit: int) -> None:
    site, job = plant.site, plant.jobs[unit]
    nonstop = job.phase == DUE and plant.rows[job.cause].awaits_shutdown
    site.working += 1
    if job.left_off:
        job.left_off = False
    elif job.phase == DUE:
        begin_renewal(sim, plant, unit)
    else:
        log_phase(sim, plant, job)
        job.phase = IN_WORK
        book_repairs(sim, wide(job.cause), wide(1))
        if sim.nodes[unit].kind != PART:
            put_out(sim, plant, unit)
    settle(sim, plant)
    if site.on_call and job.phase == IN_WORK:
        nonstop = urgency_of(sim, plant, unit) > CAN_WAIT
    if site.has_crew_hours:
        _work_on(sim, plant, unit, nonstop)
    else:
        queue(sim, unit, site.clock + job.length)


@inlined
def send_crews(sim: Simulator, plant: Plant) -> None:
    site, on_shift, change = plant.site, True, np.inf
    can_work_late = site.on_call or site.shutdown_every > 0
    if site.has_crew_hours and site.queued:
        opens, closes = next_stretch(plant.weeks, wide(CREW_HOURS), site.clock)
        on_shift = opens <= site.clock + EDGE
        change = opens if not on_shift else closes if can_work_late else np.inf
    while True:
        in_doubt = site.has_crew_hours and can_work_late and site.working
        standing = _review_work(sim, plant) if in_doubt else NOBODY
        is_free = site.working < site.crews
        if not site.queued or not (is_free or (standing != NOBODY and not on_shift)):
            break
        unit = _next_for_a_crew(sim, plant, on_shift) if on_shift or can_work_late else NOBODY
        if unit == NOBODY:
            break
        site.queued -= 1
        if plant.jobs[unit].phase == DUE and not may_begin(sim, plant, unit):
            continue
        if not is_free:
            # A job that stands still keeps no crew from one that can go on.
            _take_stock(sim, plant, standing)
            plant.jobs[standing].left_off = True
            site.working, site.queued = site.working - 1, site.queued + 1
        _begin(sim, plant, unit)
        if not site.queued and site.working == 1:
            break
    if site.queued:
        wake_at(site, change)
