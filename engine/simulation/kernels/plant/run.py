"""One run of a plant, event by event.

Jobs, orders, tests and planned stops run on the calendar, `site.clock`. Lives run on `state.now`,
which counts only the running hours, and stands still while nothing ages.
"""

import numpy as np

from engine.simulation.kernels.blocks import is_renewed_first, now_of, plan_part
from engine.simulation.kernels.bundles import is_set
from engine.simulation.kernels.calendar import EMPTY, earliest, enter, replay
from engine.simulation.kernels.draws import Stream, life, life_beyond, scattered, stream_of, uniform
from engine.simulation.kernels.feed import next_fed
from engine.simulation.kernels.foresight import is_foreseen
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import note
from engine.simulation.kernels.lives import next_shock, set_age, start_run
from engine.simulation.kernels.plant.blame import blamed
from engine.simulation.kernels.plant.books import (
    book_crews,
    book_hours,
    close_year,
    count_stop,
    counts_now,
    open_books,
)
from engine.simulation.kernels.plant.branches import (
    begin_looking,
    branch,
    end_branch,
    leave_out,
    may_have_changed,
    review,
)
from engine.simulation.kernels.plant.crews import send_crews
from engine.simulation.kernels.plant.fleet import begin_fleet, book_fleet, review_fleet
from engine.simulation.kernels.plant.hours import hours_until, time_when
from engine.simulation.kernels.plant.jobs import hide, log_phase, make_new, open_job, step
from engine.simulation.kernels.plant.open_jobs import take_down, take_out
from engine.simulation.kernels.plant.plant_records import (
    DEFERRED,
    DUE,
    IDLE,
    IN_WORK,
    RENEWING,
    RUNNING_HOURS,
    Plant,
)
from engine.simulation.kernels.plant.probes import book_price, set_next_probe
from engine.simulation.kernels.plant.renewals import book_wait, drop_renewal, fall_due
from engine.simulation.kernels.plant.shocks import next_victim
from engine.simulation.kernels.plant.sleepers import clear_job, put_to_sleep
from engine.simulation.kernels.plant.supplies import settle
from engine.simulation.kernels.plant.ticks import is_ageing, tick
from engine.simulation.kernels.records import (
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

# In the place of a part whose life ends.
_LOOK = -2
# Beyond any horizon, and beyond the digits that tell the hour of the week.
_NEVER = 1e12


@inlined
def _fail(sim: Simulator, plant: Plant, fed: Records, index: int) -> int:
    """Of the part `index`, or with NOBODY, of the next that was fed. Gives its row."""
    site = plant.site
    if index == NOBODY:
        # The last node stands in for all of them: each stops the object, so they never overlap.
        sim.state.fed -= 1
        index, row = len(sim.nodes) - 1, fed[sim.state.fed].row
        bits = np.float64(fed[sim.state.fed].time).view(np.uint64)
        plant.jobs[index].stream = stream_of(site.salt, bits)
    else:
        row = wide(sim.nodes[index].row)
    part = sim.nodes[index]
    unit, job = wide(part.unit), plant.jobs[part.unit]
    length, job.stream = scattered(sim.rows[row].repair_time, plant.rows[row].scatter, job.stream)
    sim.accounts[row].part_failures += sim.state.weight
    # If somebody is coming to renew it, the failure cannot hide.
    hides = part.tested and (part.dormant > 0 or not plant.rows[row].shows)
    if hides and plant.jobs[index].phase not in (DUE, DEFERRED):
        hide(sim, plant, index, length)
    elif part.renews and plant.jobs[index].phase < IDLE:
        drop_renewal(sim, plant, index)
    part.failed = True
    if part.up:
        take_down(sim, plant, index, wide(NOBODY))
    plan_part(sim, index)
    replay(sim.lives, index, index + 1)
    if job.phase <= IDLE and not part.hidden:
        open_job(sim, plant, unit, row, length)
    if unit == index:
        # The processor works this out beside the next events, which need not wait for it.
        job.next_life, job.next_stream = life(sim.rows[part.row], part.stream)
    return row


@inlined
def _end_life(sim: Simulator, plant: Plant, foresight: Foresight, index: int) -> float:
    """A part's, or the wait for a block's shock. Gives the point of that shock."""
    node, point = sim.nodes[index], 0.0
    if node.shocks:
        next_shock(sim, index)
        replay(sim.lives, index, index + 1)
        point, node.stream = uniform(node.stream)
    elif sim.rows[node.row].is_probed and is_foreseen(sim.rows[node.row], node.life):
        book_price(sim, plant, wide(node.row), -1.0)
    if node.source != NOBODY and plant.site.look_gap < np.inf:
        leave_out(sim, plant, foresight, index, point)
    return point


@inlined
def _strike(sim: Simulator, plant: Plant, fed: Records, index: int, point: float) -> int:
    """Fails a part, or those at the point of a block's shock. Gives the row of the last."""
    block, member, row = index, index + 1, wide(NOBODY)
    struck = index != NOBODY and sim.nodes[index].shocks
    while True:
        if struck:
            index, member = next_victim(sim.nodes, plant, block, member, point)
            if index == NOBODY:
                return row
        row = _fail(sim, plant, fed, index)
        if not struck:
            return row


@inlined
def _expire(sim: Simulator, plant: Plant, index: int) -> None:
    """A node that has recovered meanwhile is still on the calendar, and is only taken off."""
    enter(plant.reserves, index, np.inf)
    replay(plant.reserves, index, index + 1)
    if sim.nodes[index].buffered:
        take_out(sim, plant, index, index)


@inlined
def _failed_by(sim: Simulator, plant: Plant) -> int:
    """The row that keeps the object down, or NOBODY if it is up or down only for a renewal."""
    if sim.nodes[0].up:
        return NOBODY
    job = plant.jobs[blamed(sim, plant, wide(0))]
    return NOBODY if job.phase == RENEWING else wide(job.cause)


@compiled
def _book_change(sim: Simulator, plant: Plant, row: int) -> None:
    """After an event. `row` is that of the part which failed in it, or NOBODY."""
    site, culprit, logged = plant.site, _failed_by(sim, plant), sim.state.logged
    if culprit != NOBODY and not site.failed and counts_now(plant):
        site.failed, site.went_down = True, site.clock
        stopped = max(len(sim.machines), 1) - site.machines_failed
        count_stop(sim, plant, culprit if row == NOBODY else row, stopped)
    if len(sim.machines):
        review_fleet(sim, plant, row, culprit != NOBODY)
    if culprit == NOBODY and site.failed:
        site.failed = False
        note(sim, wide(OUTAGE), wide(NOBODY), site.clock - site.went_down, 0.0)
    if row != NOBODY and sim.state.logged == logged:
        note(sim, wide(PART_FAILURE), row, 0.0, 0.0)


@inlined
def _next_life(sim: Simulator, plant: Plant, fed: Records, ageing: bool) -> tuple[float, int, bool]:
    """When the next life ends, whose it is (NOBODY for one that is fed), and if by a renewal."""
    state, site, nodes, part = sim.state, plant.site, sim.nodes, earliest(sim.lives)
    renews = part != NOBODY and is_renewed_first(nodes[part])
    due = np.inf if part == NOBODY else nodes[part].renew_at if renews else nodes[part].due
    if not ageing:
        # Lives that end together fail together.
        return site.clock if due <= state.now * (1 + SAME_INSTANT) else np.inf, part, renews
    if next_fed(state, fed) < due:
        part, due, renews = NOBODY, next_fed(state, fed), False
    if site.next_look < due:
        part, due, renews = _LOOK, site.next_look, False
    left = max(due - state.now, 0.0)
    if not site.has_running_hours:
        return site.clock + left, part, renews
    time = (
        time_when(plant.weeks, wide(RUNNING_HOURS), site.wanted + left) if left < _NEVER else np.inf
    )
    tested = earliest(sim.lives_by_calendar)
    if tested != NOBODY:
        sooner = site.clock + max(nodes[tested].due - state.now - state.lag, 0.0)
        if sooner < time:
            return sooner, tested, False
    return max(time, site.clock), part, renews


@inlined
def _advance(sim: Simulator, plant: Plant, until: float, ageing: bool) -> None:
    state, site = sim.state, plant.site
    wanted = (
        hours_until(plant.weeks, wide(RUNNING_HOURS), until) if site.has_running_hours else until
    )
    hours = max(wanted - site.wanted, 0.0)
    book_crews(plant, until, hours)
    if len(sim.machines):
        book_fleet(sim, plant, hours)
    else:
        book_hours(sim, plant, hours)
    if ageing:
        state.now += hours
        if site.has_running_hours:
            state.lag += until - site.clock - hours
    site.clock, site.wanted = until, wanted


@compiled
def play(sim: Simulator, plant: Plant, foresight: Foresight, fed: Records, until: float) -> None:
    state, site, nodes = sim.state, plant.site, sim.nodes
    last = until * (1 - SAME_INSTANT)
    # A first event that does nothing sends the crews that have come free since the last.
    site.next_tick = site.clock
    while not is_set(sim.halt) and state.end:
        unit, reserve = earliest(sim.repairs), earliest(plant.reserves)
        ageing = is_ageing(sim, plant)
        failure, part, renews = _next_life(sim, plant, fed, ageing)
        ready = np.inf if unit == NOBODY else nodes[unit].ready
        expiry = np.inf if reserve == NOBODY else plant.jobs[reserve].expires
        time = min(min(failure, ready), min(expiry, site.next_tick))

        reached = time if time < last else until
        if reached > site.clock:
            _advance(sim, plant, reached, ageing)
        if len(sim.log):
            state.log_shift = site.clock - site.start - state.now
        if time >= last:
            if not site.depth:
                return
            end_branch(sim, plant)
            continue
        # At one instant: jobs move on, then parts fail, reserves run out, and the stop begins.
        instant, row = site.clock * (1 + SAME_INSTANT), wide(NOBODY)
        if ready <= instant:
            step(sim, plant, unit)
        elif failure <= instant and renews:
            fall_due(sim, plant, part)
        elif failure <= instant:
            point = 0.0
            if part == _LOOK:
                part, point = branch(sim, plant, foresight)
                if part == NOBODY:
                    continue
            elif part != NOBODY:
                point = _end_life(sim, plant, foresight, part)
            row = _strike(sim, plant, fed, part, point)
        elif expiry <= instant:
            _expire(sim, plant, reserve)
        else:
            tick(sim, plant, foresight, instant)
        settle(sim, plant)
        if site.queued or (site.on_call and site.working):
            # Crews choose among all the jobs that get ready at one instant, as after a shock.
            unit = earliest(sim.repairs)
            if unit == NOBODY or nodes[unit].ready > instant:
                send_crews(sim, plant)
        if (not nodes[0].up) | site.failed | (len(sim.machines) + len(sim.log) > 0):
            _book_change(sim, plant, row)
        if site.looks and may_have_changed(plant):
            review(sim, plant)


@inlined
def _set_ages(sim: Simulator, plant: Plant) -> None:
    """Each part with an age is set working, whatever job had it out, and lives on from that age."""
    nodes = sim.nodes
    for place in range(len(plant.aged)):
        part = nodes[plant.aged[place]]
        above = plant.aged[place]
        while above != NOBODY:
            worked = plant.jobs[above].phase in (IN_WORK, RENEWING)
            if worked or (above == part.unit and part.failed):
                make_new(sim, plant, above)
            above = wide(nodes[above].parent)
    for place in range(len(plant.aged)):
        index = plant.aged[place]
        part, age = nodes[index], plant.rows[nodes[index].row].age
        if part.kind == PART:
            part.life, part.stream = life_beyond(sim.rows[part.row], age, part.stream)
            part.due = part.life - age + (0.0 if part.cold else now_of(sim.state, part))
        if part.renews:
            set_age(sim, part, age)
        plan_part(sim, index)
        replay(sim.lives, index, index + 1)


@inlined
def begin(sim: Simulator, plant: Plant, salt: Stream) -> None:
    site, nodes = plant.site, sim.nodes
    site.clock, site.stop_end, site.went_down, site.salt = 0.0, -1.0, 0.0, salt
    site.year_end = site.next_probe = site.next_look = site.look_gap = np.inf
    site.working = site.queued = site.deferred = site.last_queued = site.nonstop = site.lacking = 0
    site.wanted, site.failed, site.resting, site.machines_running = 0.0, False, False, 1
    site.first_open = site.last_open = site.first_weakened = NOBODY
    site.run, site.looks, sim.state.counting, sim.state.weight = site.run + 1, False, False, 0.0
    for place in range(len(sim.awake)):
        clear_job(plant, nodes[sim.awake[place]], sim.awake[place])
    for place in range(len(plant.reserves)):
        plant.reserves[place] = EMPTY
    put_to_sleep(sim, plant)
    start_run(sim, salt)
    if len(sim.machines):
        begin_fleet(sim, plant)


@inlined
def start_counting(sim: Simulator, plant: Plant, foresight: Foresight) -> None:
    _set_ages(sim, plant)
    if plant.site.start:
        _book_change(sim, plant, wide(NOBODY))
    open_books(sim.state, plant)
    plant.site.looks = len(plant.sources) > 0
    begin_looking(sim, plant)
    plant.site.probes, plant.site.probe_stream = (
        0 if len(foresight.nodes) else PROBES,
        ~plant.site.salt,
    )
    set_next_probe(plant)


@inlined
def finish(sim: Simulator, plant: Plant) -> None:
    state, site, more = sim.state, plant.site, plant.foreseen
    close_year(sim, plant)
    state.foreseen, site.in_branches = more.failures, more.in_branches
    state.downtime += more.downtime
    state.repair_cost += more.repair_cost
    site.partial += more.partial
    site.discounted += more.discounted
    state.service_time = site.planned

    # The timeline shows what is still going on.
    unit = site.first_open
    while unit != NOBODY:
        job = plant.jobs[unit]
        if job.phase < IDLE:
            book_wait(sim, plant, unit)
        log_phase(sim, plant, job)
        unit = wide(job.later)
    if site.failed:
        note(sim, wide(OUTAGE), wide(NOBODY), site.clock - site.went_down, 0.0)
