"""One run of a plant, event by event.

There are two clocks. Lives run on `state.now`, which stands still while nothing ages. Jobs, orders,
time reserves and planned stops run on the calendar, `site.clock`.
"""

import numpy as np

from engine.simulation.kernels.blocks import (
    chill,
    is_renewed_first,
    is_sound,
    next_shock,
    plan_part,
    renew,
    set_age,
    start_run,
)
from engine.simulation.kernels.calendar import EMPTY, earliest, enter, replay
from engine.simulation.kernels.draws import Stream, life_beyond, scattered, stream_of, uniform
from engine.simulation.kernels.feed import next_fed, take_fed
from engine.simulation.kernels.foresight import is_foreseen, probe_time
from engine.simulation.kernels.jit import compiled, inlined, is_set, wide
from engine.simulation.kernels.ledger import book_failures, book_instant, note
from engine.simulation.kernels.plant.books import book_hours, close_year, foresee, open_books, probe
from engine.simulation.kernels.plant.jobs import (
    blamed,
    hide,
    log_phase,
    make_new,
    open_job,
    send_crews,
    step,
)
from engine.simulation.kernels.plant.open_jobs import take_down, take_out
from engine.simulation.kernels.plant.plant_records import IDLE, IN_WORK, RENEWING, Plant
from engine.simulation.kernels.plant.renewals import drop_renewal, fall_due
from engine.simulation.kernels.plant.shocks import next_victim
from engine.simulation.kernels.records import (
    FAILURE,
    NOBODY,
    OUTAGE,
    PART,
    PART_FAILURE,
    PROBES,
    SAME_INSTANT,
    Foresight,
    Records,
    Simulator,
)
from engine.simulation.kernels.stops import stop

JOB_SALT = np.uint64(0x2545F4914F6CDD1D)


@inlined
def _is_ageing(sim: Simulator, plant: Plant) -> bool:
    running = sim.nodes[0].up and plant.site.clock >= plant.site.stop_end
    return running or sim.state.ageing_while_down


@inlined
def _fail(sim: Simulator, plant: Plant, fed: Records, index: int, struck: bool) -> int:
    """Of the part `index`, by itself or `struck` by a shock; or with NOBODY, of the next that was
    fed. Gives its row."""
    site = plant.site
    if index == NOBODY:
        # The last node stands in for all of them: each stops the object, so they never overlap.
        index, bits = len(sim.nodes) - 1, np.float64(fed[0].time).view(np.uint64)
        plant.jobs[index].stream = stream_of(site.salt, bits)
        row = take_fed(sim.state, fed)
    else:
        row = wide(sim.nodes[index].row)
    part = sim.nodes[index]
    unit, job = wide(part.unit), plant.jobs[part.unit]
    length, job.stream = scattered(sim.rows[row].repair_time, plant.rows[row].scatter, job.stream)
    sim.accounts[row].part_failures += 1
    if site.counting and is_foreseen(sim.rows[row], part.life) and not struck:
        foresee(sim, plant, row, -1.0, length)
    if part.renews and plant.jobs[index].phase < IDLE:
        # Somebody was coming to renew it, so the failure cannot hide.
        drop_renewal(plant, plant.jobs[index])
    elif part.tested and (part.dormant or not plant.rows[row].shows):
        hide(sim, plant, index, length)
    take_down(sim, plant, index, wide(NOBODY))
    plan_part(sim, index)
    replay(sim.lives, index, index + 1)
    if job.phase <= IDLE and not part.hidden:
        open_job(sim, plant, unit, row, length)
    return row


@inlined
def _end_life(sim: Simulator, plant: Plant, fed: Records, index: int) -> int:
    """A part's life has ended, or a block is shocked. Gives the row of the last part to fail."""
    block, member, row, point = index, index + 1, wide(NOBODY), 0.0
    struck = index != NOBODY and sim.nodes[index].shocks
    if struck:
        next_shock(sim, block)
        replay(sim.lives, block, block + 1)
        point, sim.nodes[block].stream = uniform(sim.nodes[block].stream)
    while True:
        if struck:
            index, member = next_victim(sim.nodes, plant, block, member, point)
            if index == NOBODY:
                return row
        row = _fail(sim, plant, fed, index, struck)
        if not struck:
            return row


@inlined
def _expire(sim: Simulator, plant: Plant, index: int) -> None:
    """A node that has recovered meanwhile is still on the calendar, and is only taken off."""
    enter(plant.reserves, index, np.inf)
    replay(plant.reserves, index, index + 1)
    if sim.nodes[index].buffered:
        take_out(sim, plant, index, index)


@compiled
def _tick(sim: Simulator, plant: Plant, foresight: Foresight, instant: float) -> None:
    """What is due by the calendar alone: a year's end, a probe, a stop's end or its beginning."""
    state, site = sim.state, plant.site
    if site.year_end <= instant:
        close_year(sim, plant)
    if site.next_probe <= instant:
        if _is_ageing(sim, plant):
            probe(sim, plant, foresight)
        site.probes += 1
        site.next_probe, site.probe_stream = probe_time(
            site.probes, site.start, state.horizon - site.start, site.probe_stream
        )
    if state.next_stop <= instant:
        state.paused = 0.0
        stop(sim)
        site.stop_end = max(site.stop_end, site.clock) + state.paused
    if 0 <= site.stop_end <= instant:
        site.stop_end = -1.0
        for place in range(len(sim.serviced) if state.ageing_while_down else 0):
            if sim.nodes[sim.serviced[place]].resting:
                sim.nodes[sim.serviced[place]].resting = False
                chill(sim, sim.serviced[place], wide(-1), wide(0))
    _set_next_tick(sim, plant)


@inlined
def _set_next_tick(sim: Simulator, plant: Plant) -> None:
    site = plant.site
    stop_end = site.stop_end if site.stop_end >= 0 else np.inf
    site.next_tick = min(site.year_end, site.next_probe, sim.state.next_stop, stop_end)


@inlined
def _failed_by(sim: Simulator, plant: Plant) -> int:
    """The row that keeps the object down, or NOBODY if it is up or down only for a renewal."""
    if sim.nodes[0].up:
        return NOBODY
    job = plant.jobs[blamed(sim.nodes, plant.jobs, plant.site.first_open, wide(0))]
    return NOBODY if job.phase == RENEWING else wide(job.cause)


@inlined
def _book_change(sim: Simulator, plant: Plant, row: int) -> None:
    """After an event. `row` is that of the part which failed in it, or NOBODY."""
    site, culprit = plant.site, _failed_by(sim, plant)
    had_failed, site.failed = site.failed, culprit != NOBODY
    if site.failed and not had_failed:
        row = culprit if row == NOBODY else row
        site.went_down = site.clock
        if site.counting:
            book_failures(sim, row, wide(1))
            book_instant(sim.state, sim.instants, sim.flow, site.clock - site.start)
            note(sim, wide(FAILURE), row, 0.0, 0.0)
    elif row != NOBODY:
        note(sim, wide(PART_FAILURE), row, 0.0, 0.0)
    elif had_failed and not site.failed:
        note(sim, wide(OUTAGE), wide(NOBODY), site.clock - site.went_down, 0.0)


@compiled
def play(sim: Simulator, plant: Plant, foresight: Foresight, fed: Records, until: float) -> None:
    state, site, nodes = sim.state, plant.site, sim.nodes
    last = until * (1 - SAME_INSTANT)
    # A first event that does nothing sends the crews that have come free since the last.
    site.next_tick, site.failed = site.clock, _failed_by(sim, plant) != NOBODY
    while not is_set(sim.halt) and state.end:
        part, unit, reserve = earliest(sim.lives), earliest(sim.repairs), earliest(plant.reserves)
        due, ageing = np.inf if part == NOBODY else nodes[part].due, _is_ageing(sim, plant)
        renews = part != NOBODY and is_renewed_first(nodes[part])
        due = nodes[part].renew_at if renews else due
        if ageing and next_fed(state, fed) < due:
            part, due, renews = NOBODY, fed[0].time, False
        failure = site.clock + max(due - state.now, 0.0)
        if not ageing:
            # Lives that end together fail together.
            failure = site.clock if due <= state.now * (1 + SAME_INSTANT) else np.inf
        ready = np.inf if unit == NOBODY else nodes[unit].ready
        expiry = np.inf if reserve == NOBODY else plant.jobs[reserve].expires
        time = min(min(failure, ready), min(expiry, site.next_tick))

        reached = max(time if time < last else until, site.clock)
        if reached > site.clock:
            book_hours(sim, plant, reached - site.clock)
            state.now += (reached - site.clock) if ageing else 0.0
            site.clock = reached
        state.log_shift = site.clock - site.start - state.now
        if time >= last:
            return
        # At one instant: jobs move on, then parts fail, reserves run out, and the stop begins.
        instant, row = site.clock * (1 + SAME_INSTANT), NOBODY
        if ready <= instant:
            step(sim, plant, unit)
        elif failure <= instant and renews:
            fall_due(sim, plant, part)
        elif failure <= instant:
            row = _end_life(sim, plant, fed, part)
        elif expiry <= instant:
            _expire(sim, plant, reserve)
        else:
            _tick(sim, plant, foresight, instant)
        if site.queued:
            # Crews choose among all the jobs that get ready at one instant, as after a shock.
            unit = earliest(sim.repairs)
            if unit == NOBODY or nodes[unit].ready > instant:
                send_crews(sim, plant)
        _book_change(sim, plant, row)


@inlined
def _set_ages(sim: Simulator, plant: Plant) -> None:
    """Each part with an age is set working, whatever job had it out, and lives on from that age."""
    nodes = sim.nodes
    for place in range(len(plant.aged)):
        part = nodes[plant.aged[place]]
        above = plant.aged[place]
        while above != NOBODY:
            worked = plant.jobs[above].phase in (IN_WORK, RENEWING)
            if worked or (above == part.unit and not is_sound(part)):
                make_new(sim, plant, above)
            above = wide(nodes[above].parent)
    for place in range(len(plant.aged)):
        index = plant.aged[place]
        part, age = nodes[index], plant.rows[nodes[index].row].age
        if part.kind == PART:
            part.life, part.stream = life_beyond(sim.rows[part.row], age, part.stream)
            part.due = part.life - age + (0.0 if part.cold else sim.state.now)
        if part.renews:
            set_age(sim, part, age)
        plan_part(sim, index)
        replay(sim.lives, index, index + 1)


@inlined
def begin(sim: Simulator, plant: Plant, salt: Stream) -> None:
    site, nodes = plant.site, sim.nodes
    site.clock, site.stop_end, site.went_down, site.salt = 0.0, -1.0, 0.0, salt
    site.year_end = site.next_probe = np.inf
    site.working = site.queued = site.deferred = site.last_queued = 0
    site.first_open = site.last_open = NOBODY
    site.run, site.counting = site.run + 1, False
    for index in range(len(nodes)):
        plant.jobs[index].phase = IDLE
        plant.jobs[index].stream = stream_of(salt, nodes[index].key ^ JOB_SALT)
    for place in range(len(plant.reserves)):
        plant.reserves[place] = EMPTY
    if nodes[0].end < len(nodes):
        renew(sim, len(nodes) - 1)
    start_run(sim, salt)


@inlined
def start_counting(uncounted: Simulator, plant: Plant, foresight: Foresight) -> None:
    state, site = uncounted.state, plant.site
    _set_ages(uncounted, plant)
    for place in range(state.touched):
        uncounted.accounts[uncounted.touched[place]].this_run = 0
    state.touched = 0

    open_books(state, site)
    site.probes = 0 if len(foresight.nodes) else PROBES
    site.next_probe, site.probe_stream = probe_time(
        site.probes, site.start, state.horizon - site.start, site.salt
    )


@inlined
def finish(sim: Simulator, plant: Plant) -> None:
    state, site = sim.state, plant.site
    close_year(sim, plant)
    state.downtime += site.extra_hours
    state.service_time = site.planned

    # The timeline shows what is still going on.
    unit = site.first_open if len(sim.log) else NOBODY
    while unit != NOBODY:
        log_phase(sim, plant, plant.jobs[unit])
        unit = wide(plant.jobs[unit].later)
    if site.failed:
        note(sim, wide(OUTAGE), wide(NOBODY), site.clock - site.went_down, 0.0)
