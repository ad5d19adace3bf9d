"""Inspections and services, under each strategy."""

import numpy as np

from engine.simulation.kernels.blocks import now_of, plan_part
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import note
from engine.simulation.kernels.lives import freshen, renew
from engine.simulation.kernels.records import (
    ADAPTIVE,
    INSPECTION,
    NOBODY,
    PART,
    PLANT,
    SAME_INSTANT,
    SCHEDULED,
    SERVICE,
    Record,
    Simulator,
)

# An adaptive interval stays within this factor of the first one.
_ADAPTIVE_RANGE = 10.0


@inlined
def _book_service(sim: Simulator, node: Record) -> None:
    place = wide(node.row)
    state, row, account = sim.state, sim.rows[place], sim.accounts[place]
    if state.counting:
        account.services += 1
        account.downtime += row.service_time
        account.cost += row.service_cost
    state.service_time += row.service_time
    state.service_cost += row.service_cost
    if node.machine == NOBODY:
        state.paused += row.service_time
    else:
        sim.machines[node.machine].paused += row.service_time
    note(sim, wide(SERVICE), place, row.service_time, row.service_cost)


@inlined
def _renew(sim: Simulator, index: int) -> None:
    if sim.state.policy == PLANT:
        freshen(sim, index)
    else:
        renew(sim, index)


@inlined
def _service_due(sim: Simulator, number: int) -> None:
    renewed_until = 0
    for place in range(len(sim.serviced)):
        index = sim.serviced[place]
        node = sim.nodes[index]
        if sim.due[number, sim.rows[node.row].pattern]:
            _book_service(sim, node)
            if index >= renewed_until:
                _renew(sim, index)
                renewed_until = node.end


@inlined
def _service_worn(sim: Simulator) -> None:
    """All wear within an outermost serviced node is read before that node is renewed."""
    state, nodes, worn = sim.state, sim.nodes, sim.worn
    now = state.now * (1 + SAME_INSTANT)
    if state.next_worn > now:
        return
    state.next_worn, soonest, index = np.inf, np.inf, 0
    while index < len(worn):
        if worn[index] > now:
            soonest = min(soonest, worn[index])
            index += 1
            continue
        outermost, last_worn, end = NOBODY, NOBODY, index + 1
        while index < end:
            above = nodes[index].serviced if worn[index] <= now else NOBODY
            # A node that starts before the previous worn part holds it too, and is booked.
            while above > last_worn:
                _book_service(sim, nodes[above])
                if last_worn == NOBODY:
                    outermost, end = wide(above), nodes[above].end
                parent = nodes[above].parent
                above = NOBODY if parent == NOBODY else nodes[parent].serviced
            if worn[index] <= now:
                last_worn = index
            index += 1
        _renew(sim, outermost)
    state.next_worn = min(state.next_worn, soonest)


@inlined
def _is_watched(sim: Simulator, node: Record) -> bool:
    covered = node.kind == PART and node.serviced != NOBODY
    row = sim.rows[node.row]
    return covered and not (node.failed or node.cold) and (row.wears or row.warning_time >= 0)


@inlined
def _update_rates(sim: Simulator) -> None:
    smoothing = sim.state.smoothing
    for index in range(len(sim.nodes)):
        node = sim.nodes[index]
        if _is_watched(sim, node):
            # Wear over age is one over the life.
            node.rate = smoothing / node.life + (1 - smoothing) * node.rate


@inlined
def _adaptive_interval(sim: Simulator) -> float:
    state, least = sim.state, np.inf
    for index in range(len(sim.nodes)):
        node = sim.nodes[index]
        if _is_watched(sim, node):
            # Of a part with a warning time, an inspection can vouch for no more than that.
            left = sim.rows[node.row].warning_time
            if left < 0:
                left = (node.due - now_of(state, node)) / (node.life * node.rate)
            least = min(least, left if node.by_calendar else left * state.pace)
    shortest, longest = state.interval / _ADAPTIVE_RANGE, state.interval * _ADAPTIVE_RANGE
    return min(max(state.lead * least, shortest), longest)


@compiled
def stop(sim: Simulator) -> None:
    """Carries out the stop that is due now, and sets the next."""
    state = sim.state
    number = state.stop_number
    state.stop_number += 1
    state.stops += 1
    state.paused += state.inspection_time
    note(sim, wide(INSPECTION), wide(NOBODY), 0.0, 0.0)
    if state.strategy == SCHEDULED:
        _service_due(sim, number)
        state.next_stop = sim.stop_times[number + 1]
        return
    for index in range(len(sim.nodes) if state.lag and state.has_tests else 0):
        if sim.nodes[index].by_calendar:
            # Its wear is kept on the running clock, which has fallen behind since.
            plan_part(sim, index)
    if state.strategy == ADAPTIVE:
        _update_rates(sim)
    _service_worn(sim)
    if state.strategy == ADAPTIVE:
        state.next_stop += _adaptive_interval(sim)
    else:
        state.next_stop = (number + 2) * state.interval
