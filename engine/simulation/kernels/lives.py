"""New lives: at the start of a run, after a swap, and by a service."""

import numpy as np

from engine.simulation.kernels.blocks import chill, come_up, now_of, plan_part, queue, reveal
from engine.simulation.kernels.calendar import replay
from engine.simulation.kernels.draws import Stream, exponential, life, stream_of, uniform
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.records import NOBODY, PART, RUNNING, WAITING, Record, Simulator


@inlined
def set_age(sim: Simulator, node: Record, age: float) -> None:
    """That which counts towards its planned renewal."""
    left = max(sim.rows[node.row].renew_every - age, 0.0)
    node.renew_at = left if node.cold else sim.state.now + left


@inlined
def _begin_life(sim: Simulator, index: int, length: float) -> None:
    part = sim.nodes[index]
    if part.renews:
        set_age(sim, part, 0.0)
    part.life, part.due = length, length if part.cold else now_of(sim.state, part) + length
    plan_part(sim, index)


@inlined
def _new_life(sim: Simulator, index: int) -> None:
    part = sim.nodes[index]
    length, part.stream = life(sim.rows[part.row], part.stream)
    _begin_life(sim, index, length)


@inlined
def next_shock(sim: Simulator, index: int) -> None:
    block = sim.nodes[index]
    gap, block.stream = exponential(block.stream)
    block.due = gap / sim.rows[block.row].shock_rate
    block.due += 0.0 if block.cold else now_of(sim.state, block)
    plan_part(sim, index)


@compiled
def _as_new(sim: Simulator, assembly: int) -> None:
    set_age(sim, sim.nodes[assembly], 0.0)
    plan_part(sim, assembly)


@inlined
def renew_part(sim: Simulator, index: int, length: float) -> None:
    """As `renew`, for a part that is swapped alone. That is most repairs, and it spares a call."""
    part = sim.nodes[index]
    part.failed = False
    queue(sim, index, np.inf)
    _begin_life(sim, index, length)
    replay(sim.lives, index, index + 1)
    if not part.lacks:
        come_up(sim, index)


@inlined
def _make_new(sim: Simulator, index: int, with_parent: bool) -> None:
    node, row = sim.nodes[index], sim.rows[sim.nodes[index].row]
    node.out, node.hidden, node.failed = False, False, False
    if with_parent:
        parent = sim.nodes[node.parent]
        node.up, node.buffered, node.lacks = True, False, False
        node.role = WAITING if node.starts_waiting else RUNNING
        node.dormant = parent.dormant + node.starts_waiting
        node.cold = parent.cold + node.starts_waiting + node.resting - node.dormant * node.tested
        node.alike = row.quantity
    if node.ready < np.inf:
        queue(sim, index, np.inf)
    if node.kind == PART:
        _new_life(sim, index)
    else:
        node.down, node.vacant = 0, 0
        node.waiting, node.first_spare = row.reserves, index + 1
        if node.shocks:
            next_shock(sim, index)
        if node.renews:
            _as_new(sim, index)


@compiled
def renew(sim: Simulator, unit: int) -> None:
    """Makes a node and all beneath it new. Its own place in a standby block is kept.

    While supplies are unsettled, it is left to `recover` to bring it up.
    """
    end = wide(sim.nodes[unit].end)
    sim.nodes[unit].cold -= sim.nodes[unit].out
    for index in range(unit, end):
        _make_new(sim, index, index > unit)
    replay(sim.lives, unit, end)
    if not sim.state.unsettled:
        come_up(sim, unit)


@compiled
def freshen(sim: Simulator, serviced: int) -> None:
    """A service in a plant: the working parts become new, each with the chance of its efficiency,
    and the failed stay with their jobs."""
    state, end = sim.state, wide(sim.nodes[serviced].end)
    if state.ageing_while_down and not sim.nodes[serviced].resting:
        sim.nodes[serviced].resting = True
        chill(sim, serviced, wide(1), wide(0))
    for index in range(serviced, end):
        part = sim.nodes[index]
        efficiency, luck = sim.rows[part.row].efficiency, 0.0
        if part.kind == PART and not part.failed:
            if efficiency < 1:
                luck, part.stream = uniform(part.stream)
            if luck < efficiency:
                _new_life(sim, index)
            else:
                plan_part(sim, index)
        elif part.kind != PART and part.renews and efficiency == 1:
            _as_new(sim, index)
    replay(sim.lives, serviced, end)
    reveal(sim, serviced, end)


@inlined
def start_run(sim: Simulator, salt: Stream) -> None:
    """Everything is new."""
    state, root = sim.state, sim.nodes[0]
    state.now, state.lag, state.paused, state.stop_number = 0.0, 0.0, 0.0, 0
    state.next_stop, state.next_worn, state.unsettled = sim.stop_times[0], np.inf, False
    root.cold, root.up, root.buffered, root.lacks = 0, True, False, False
    for place in range(len(sim.awake)):
        index = sim.awake[place]
        node = sim.nodes[index]
        node.stream = stream_of(salt, node.key)
        node.rate = 1 / sim.rows[node.row].mean
        node.listed, node.resting, node.next_failed = False, False, NOBODY
        _make_new(sim, index, index > 0)
    replay(sim.lives, 0, len(sim.nodes))
