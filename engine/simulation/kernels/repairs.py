"""What a part's failure leads to, under each repair policy."""

import numpy as np

from engine.simulation.kernels.blocks import (
    ABSORBED,
    OBJECT_DOWN,
    SURVIVED,
    chill,
    plan_part,
    queue,
    spread_failure,
)
from engine.simulation.kernels.calendar import earliest, replay
from engine.simulation.kernels.foresight import book_ideal_repairs, is_foreseen
from engine.simulation.kernels.jit import inlined, wide
from engine.simulation.kernels.ledger import (
    book_downtime,
    book_failures,
    book_instant,
    book_repairs,
    note,
)
from engine.simulation.kernels.lives import renew
from engine.simulation.kernels.records import (
    ALL,
    FAILURE,
    NO_REPAIR,
    NOBODY,
    ONLINE,
    PART_FAILURE,
    Records,
    Simulator,
)


@inlined
def _start_online(sim: Simulator, index: int) -> None:
    state, part = sim.state, sim.nodes[index]
    book_repairs(sim, wide(part.row), wide(1))
    queue(sim, wide(part.unit), state.now + state.paused + sim.rows[part.row].repair_time)
    if part.unit != index:
        sim.nodes[part.unit].out = True
        chill(sim, wide(part.unit), wide(1), wide(0))


@inlined
def _await_repairs(sim: Simulator, row: int) -> None:
    state = sim.state
    went_down = clock = state.now + state.paused
    while not sim.nodes[0].up:
        unit = earliest(sim.repairs)
        clock = max(clock, sim.nodes[unit].ready)
        renew(sim, unit)
    state.paused += clock - went_down
    book_downtime(sim, row, clock - went_down)


@inlined
def _list_as_failed(nodes: Records, index: int) -> None:
    """Chains the part to its outermost redundant block, so that no search is needed later."""
    part = nodes[index]
    if not part.listed:
        block = nodes[part.block]
        part.listed, part.next_failed, block.next_failed = True, block.next_failed, index


@inlined
def _repair_all(sim: Simulator, last: int) -> None:
    """Swaps the units that the block's failed parts call for, in row order.

    The calendar of repairs serves as the queue. Renewing a unit takes those within it off.
    """
    nodes = sim.nodes
    block = nodes[nodes[last].block]
    index, block.next_failed = block.next_failed, NOBODY
    while index != NOBODY:
        part = nodes[index]
        unit = nodes[part.unit]
        if not part.up:
            # One diagnosis per unit: of the part that failed last, else of its first failed part.
            earlier = unit.culprit != last and index < unit.culprit
            if unit.ready == np.inf or index == last or earlier:
                unit.culprit = index
            queue(sim, wide(part.unit), 0.0)
        part.listed, index = False, part.next_failed
    while earliest(sim.repairs) != NOBODY:
        place = earliest(sim.repairs)
        row = nodes[nodes[place].culprit].row
        book_repairs(sim, wide(row), wide(1))
        book_downtime(sim, row, sim.rows[row].repair_time)
        renew(sim, place)


@inlined
def fail(sim: Simulator, index: int) -> None:
    state, part = sim.state, sim.nodes[index]
    downtime, cost = state.downtime, state.repair_cost
    sim.accounts[part.row].part_failures += 1
    part.failed = True
    if is_foreseen(sim.rows[part.row], part.life):
        book_ideal_repairs(sim, wide(part.row), -1.0)
    outcome = spread_failure(sim, index, wide(NOBODY))
    if state.policy == ONLINE and outcome == SURVIVED and sim.nodes[part.unit].up:
        # The swap takes the whole unit out, even if a reserve within it had kept it working.
        outcome = spread_failure(sim, wide(part.unit), wide(NOBODY))
    stopped = outcome == OBJECT_DOWN
    together = state.policy == ALL and part.block != NOBODY and outcome != ABSORBED
    if together:
        _list_as_failed(sim.nodes, index)
    if stopped:
        book_failures(sim, wide(part.row), wide(1))
        book_instant(state, sim.instants, sim.flow, state.now)
    if stopped and state.policy == NO_REPAIR:
        state.first_failure = state.end = state.now
    elif stopped and together:
        _repair_all(sim, index)
    elif outcome == ABSORBED or (stopped and state.policy != ONLINE):
        book_repairs(sim, wide(part.row), wide(1))
        if stopped:
            book_downtime(sim, wide(part.row), sim.rows[part.row].repair_time)
        renew(sim, wide(part.unit))
    else:
        plan_part(sim, index)
        replay(sim.lives, index, index + 1)
        if state.policy == ONLINE:
            _start_online(sim, index)
            if stopped:
                _await_repairs(sim, part.row)
    kind = FAILURE if stopped else PART_FAILURE
    note(sim, kind, wide(part.row), state.downtime - downtime, state.repair_cost - cost)
