"""A fleet's machines: each stops, ages and is counted on its own.

Only the machines that have something the matter are watched, so an event costs no more in a large
fleet than its open jobs make it.
"""

from engine.simulation.kernels.blocks import chill, is_renewed_first
from engine.simulation.kernels.calendar import earliest
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.blame import blamed, trace
from engine.simulation.kernels.plant.books import (
    book_down,
    book_partial,
    book_planned_partial,
    book_shortfall,
    count_stop,
    counts_now,
)
from engine.simulation.kernels.plant.hours import wake_at
from engine.simulation.kernels.plant.open_jobs import watch
from engine.simulation.kernels.plant.output import FULL, grade, weakest
from engine.simulation.kernels.plant.plant_records import IDLE, RENEWING, Plant
from engine.simulation.kernels.records import NOBODY, SAME_INSTANT, Record, Simulator


@inlined
def _output(sim: Simulator, plant: Plant, machine: Record) -> float:
    if machine.first_entry == machine.end_entry:
        return 1.0
    grade(sim.nodes, plant.graded, plant.shares, machine.first_entry, machine.end_entry)
    return plant.graded[machine.end_entry - 1].output


@compiled
def begin_fleet(sim: Simulator, plant: Plant) -> None:
    site = plant.site
    site.first_watched, site.machines_failed, site.whole_fleet = NOBODY, 0, 0.0
    for number in range(len(sim.machines)):
        machine = sim.machines[number]
        machine.watched = machine.failed = False
        machine.stop_end, machine.paused, machine.culprit = -1.0, 0.0, NOBODY
        machine.whole = _output(sim, plant, machine)
        site.whole_fleet += machine.capacity * machine.whole


@compiled
def stop_machines(sim: Simulator, plant: Plant, begins: float) -> None:
    """Each stays out for its own services, after the part of the stop that all share."""
    for number in range(len(sim.machines)):
        machine = sim.machines[number]
        if machine.paused or machine.stop_end > plant.site.clock:
            machine.stop_end = max(machine.stop_end, begins) + sim.state.paused + machine.paused
            machine.paused = 0.0
            watch(sim, plant.site, number)


@inlined
def _find_troubles(sim: Simulator, plant: Plant) -> None:
    site, number = plant.site, plant.site.first_watched
    while number != NOBODY:
        machine = sim.machines[number]
        machine.culprit, machine.troubled, number = NOBODY, False, machine.next_watched
    unit = site.first_open
    while unit != NOBODY:
        if plant.jobs[unit].phase > IDLE:
            trace(sim, plant, unit)
            watch(sim, site, wide(sim.nodes[unit].machine))
        unit = wide(plant.jobs[unit].later)
    for place in range(len(plant.needs) if site.lacking else 0):
        load = sim.nodes[plant.needs[place].load]
        if load.lacks:
            watch(sim, site, wide(load.machine))


@compiled
def review_fleet(sim: Simulator, plant: Plant, row: int, all_failed: bool) -> None:
    """After an event. `row` is that of the part which failed in it, or NOBODY. An outage of its own
    and one of `all` that overlap are one stop."""
    state, site, nodes = sim.state, plant.site, sim.nodes
    _find_troubles(sim, plant)
    # Lives that end together fail together, so no machine stops ageing before they all have.
    part = earliest(sim.lives)
    is_last = part == NOBODY or is_renewed_first(nodes[part])
    is_last = is_last or nodes[part].due > state.now * (1 + SAME_INSTANT)
    number, site.first_watched = site.first_watched, NOBODY
    site.machines_running, site.fleet_lacks = len(sim.machines), 0.0
    while number != NOBODY:
        machine = sim.machines[number]
        node, following = nodes[machine.node], machine.next_watched
        in_stop = machine.stop_end > site.clock * (1 + SAME_INSTANT)
        machine.in_stop, is_still = in_stop, in_stop or not node.up
        if in_stop:
            wake_at(site, machine.stop_end)
        if not state.ageing_while_down and node.resting != is_still and (is_last or node.resting):
            node.resting = is_still
            chill(sim, machine.node, wide(1 if is_still else -1), wide(0))
        machine.lacks = machine.whole - (0.0 if is_still else _output(sim, plant, machine))
        machine.lacks *= machine.capacity
        site.fleet_lacks += machine.lacks
        site.machines_running -= is_still

        job = plant.jobs[max(machine.culprit, 0)]
        has_failed = machine.culprit != NOBODY and job.phase != RENEWING
        has_failed |= machine.failed and all_failed and not site.failed
        if has_failed != machine.failed and (machine.failed or site.failed or counts_now(plant)):
            machine.failed = has_failed
            site.machines_failed += 1 if has_failed else -1
            if has_failed and not site.failed:
                count_stop(sim, plant, wide(job.cause) if row == NOBODY else row, wide(1))
        machine.watched = False
        # A sound machine may go on running on a spare of another size.
        if machine.troubled or machine.failed or is_still or machine.lacks != 0:
            watch(sim, site, number)
        number = following


@inlined
def _book_lost(sim: Simulator, plant: Plant, lost: float) -> None:
    """The machines share it by what each lacks."""
    site, number = plant.site, plant.site.first_watched
    while number != NOBODY:
        machine = sim.machines[number]
        share, number = lost * machine.lacks / site.fleet_lacks, machine.next_watched
        if machine.culprit != NOBODY:
            book_partial(sim, plant, plant.jobs[machine.culprit], share)
        elif machine.in_stop:
            book_planned_partial(sim, plant, share)
        elif share:
            top = weakest(sim.nodes, plant.graded, plant.shares, machine.end_entry - 1)
            book_shortfall(sim, plant, top, share)


@compiled
def book_fleet(sim: Simulator, plant: Plant, hours: float) -> None:
    """Hours down are the mean machine's. The output lost differs from them by the `partial`."""
    site, jobs, graded = plant.site, plant.jobs, plant.graded
    whole = NOBODY if sim.nodes[0].up else blamed(sim, plant, wide(0))
    runs = whole == NOBODY and site.clock >= site.stop_end
    each, left, number = hours / len(sim.machines), len(sim.machines), site.first_watched
    while number != NOBODY:
        machine = sim.machines[number]
        unit, number = machine.culprit, machine.next_watched
        if unit != NOBODY and (whole == NOBODY or jobs[unit].phase > jobs[whole].phase):
            book_down(sim, plant, jobs[unit], each)
            book_partial(sim, plant, jobs[unit], -each * runs)
            left -= 1
        elif runs and machine.in_stop:
            site.planned += each
            book_planned_partial(sim, plant, -each)
    if whole != NOBODY:
        book_down(sim, plant, jobs[whole], each * left)
    elif not runs:
        site.planned += each * left
    else:
        fleet, given = graded[site.fleet_entry], site.whole_fleet - site.fleet_lacks
        fleet.output = 1.0 if given > FULL else max(given, 0.0)
        grade(
            sim.nodes,
            graded,
            plant.shares,
            wide(0),
            sim.machines[len(sim.machines) - 1].first_entry,
        )
        grade(sim.nodes, graded, plant.shares, site.fleet_entry + 1, len(graded))
        lost = hours * (1 - graded[len(graded) - 1].output)
        top = weakest(sim.nodes, graded, plant.shares, len(graded) - 1) if lost else NOBODY
        if top == fleet.node and site.fleet_lacks > 0:
            _book_lost(sim, plant, lost)
        elif lost:
            book_shortfall(sim, plant, top, lost)
