"""The state of the tree: how a failure spreads upwards, and how a renewal undoes it."""

import numpy as np

from engine.simulation.kernels.calendar import enter, replay
from engine.simulation.kernels.draws import Stream, life, stream_of, uniform
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.records import (
    CONDITION,
    FAILED,
    NETWORK,
    NOBODY,
    PART,
    PLANT,
    RUNNING,
    STANDBY,
    STUCK,
    WAITING,
    Record,
    Records,
    Simulator,
)

# BUFFERED is the plant model's: the time reserve of the node `state.buffered` has begun to run out.
SURVIVED, ABSORBED, BUFFERED, OBJECT_DOWN = range(4)


@inlined
def is_sound(node: Record) -> bool:
    return node.up and not node.buffered


@inlined
def plan_part(sim: Simulator, index: int) -> None:
    """Enters when the part will fail, and when an inspection would find it worn."""
    state, part = sim.state, sim.nodes[index]
    enter(sim.lives, index, part.due if is_sound(part) and part.cold == 0 else np.inf)
    if state.strategy < CONDITION or part.serviced == NOBODY:
        return
    worn = np.inf
    if not is_sound(part):
        # In a plant it has its job already.
        worn = np.inf if state.policy == PLANT else 0.0
    elif state.threshold == 0:
        worn = 0.0
    elif sim.rows[part.row].wears:
        worn = part.due - (1 - state.threshold) * part.life
        if part.cold:
            worn = 0.0 if worn <= 1e-12 * part.life else np.inf
    sim.worn[index] = worn
    state.next_worn = min(state.next_worn, worn)


@inlined
def queue(sim: Simulator, unit: int, ready: float) -> None:
    """Enters a unit in the calendar of repairs, or with an infinite time takes it off."""
    place = wide(unit)
    sim.nodes[place].ready = ready
    enter(sim.repairs, place, ready)
    replay(sim.repairs, place, place + 1)


@compiled
def chill(sim: Simulator, member: int, change: int) -> None:
    """Stops (+1) or resumes (-1) the ageing of a standby member, or of a unit in its swap."""
    end = wide(sim.nodes[member].end)
    for index in range(member, end):
        node = sim.nodes[index]
        was_cold = node.cold > 0
        node.cold += change
        if node.kind == PART and was_cold != (node.cold > 0):
            node.due = max(node.due - change * sim.state.now, 0.0)
            plan_part(sim, index)
    replay(sim.lives, member, end)


@compiled
def _connected(state: Record, nodes: Records, links: Records, network: int) -> bool:
    """Whether working members join the input to the output, by a depth-first search."""
    state.stamp = state.stamp % 2_000_000_000 + 1
    row, pending = 2 * nodes[network].row, NOBODY
    while True:
        for link in range(links[row], links[row + 1]):
            index = network + links[link]
            member = nodes[index]
            if member.alike > 0 and member.mark != state.stamp:
                member.mark, member.next_visit, pending = state.stamp, pending, index
        if pending == NOBODY:
            return False
        row, pending = 2 * nodes[pending].row + 1, nodes[pending].next_visit
        if links[row] == links[row + 1]:
            return True


@inlined
def _switch_over(sim: Simulator, block: Record, failed: int) -> None:
    nodes = sim.nodes
    if nodes[failed].role == WAITING:
        # A repair within it has begun.
        nodes[failed].role = FAILED
        block.waiting -= 1
        block.down -= 1
        return
    chill(sim, failed, wide(1))
    nodes[failed].role = FAILED
    if block.waiting == 0:
        block.vacant += 1
        return
    share, block.stream = uniform(block.stream)
    if share > sim.rows[block.row].switch:
        nodes[failed].role = STUCK
        return
    spare = wide(block.first_spare)
    while nodes[spare].role != WAITING:
        spare = nodes[spare].end
    nodes[spare].role, block.first_spare = RUNNING, nodes[spare].end
    block.waiting -= 1
    block.down -= 1
    chill(sim, spare, wide(-1))


@inlined
def spread_failure(sim: Simulator, index: int, expired: int) -> int:
    """Takes a node down, and each block above it that cannot do without.

    `expired` is the node whose time reserve has run out, or NOBODY.
    """
    nodes = sim.nodes
    while True:
        node = nodes[index]
        if node.has_reserve and sim.state.policy == PLANT:
            if index != expired:
                outcome = SURVIVED if node.buffered else BUFFERED
                node.buffered, sim.state.buffered = True, index
                return outcome
            node.buffered = False
        elif node.has_reserve:
            share, node.stream = uniform(node.stream)
            if share > sim.rows[node.row].outage_share:
                # The node stays up, so the repair that follows stops spreading here as well.
                return ABSORBED
        node.up = False
        if node.parent == NOBODY:
            return OBJECT_DOWN
        above = wide(node.parent)
        block = nodes[above]
        block.down += 1
        if block.kind == STANDBY:
            _switch_over(sim, block, index)
            holds = block.down == 0
        elif block.kind == NETWORK:
            nodes[node.lead].alike -= 1
            holds = block.up and (
                nodes[node.lead].alike > 0 or _connected(sim.state, nodes, sim.links, above)
            )
        else:
            holds = block.down <= sim.rows[block.row].reserves
        if holds or not block.up:
            return SURVIVED
        index = above


@inlined
def _rejoin(sim: Simulator, block: Record, restored: int) -> None:
    member = sim.nodes[restored]
    if member.role == STUCK or block.vacant > 0:
        block.vacant -= member.role != STUCK
        block.down -= 1
        member.role = RUNNING
        chill(sim, restored, wide(-1))
    else:
        member.role = WAITING
        block.waiting += 1
        block.first_spare = min(block.first_spare, restored)


@inlined
def _spread_recovery(sim: Simulator, index: int) -> None:
    nodes = sim.nodes
    while nodes[index].parent != NOBODY:
        above = wide(nodes[index].parent)
        block = nodes[above]
        if block.kind == STANDBY:
            _rejoin(sim, block, index)
            works = block.down == 0
        elif block.kind == NETWORK:
            nodes[nodes[index].lead].alike += 1
            works = is_sound(block) or _connected(sim.state, nodes, sim.links, above)
        else:
            block.down -= 1
            works = block.down <= sim.rows[block.row].reserves
        if not works or block.out:
            return
        if block.up:
            block.buffered = False
            return
        block.up = True
        index = above


@inlined
def _new_life(sim: Simulator, index: int) -> None:
    part = sim.nodes[index]
    part.life, part.stream = life(sim.rows[part.row], part.stream)
    part.due = part.life if part.cold else sim.state.now + part.life
    plan_part(sim, index)


@inlined
def renew_part(sim: Simulator, index: int) -> None:
    """As `renew`, for a part that is swapped alone. That is most repairs, and it spares a call."""
    part = sim.nodes[index]
    was_up, part.up, part.buffered = part.up, True, False
    queue(sim, index, np.inf)
    _new_life(sim, index)
    replay(sim.lives, index, index + 1)
    if not was_up:
        _spread_recovery(sim, index)


@compiled
def renew(sim: Simulator, unit: int) -> None:
    """Makes a node and all beneath it new. Its own place in a standby block is kept."""
    nodes = sim.nodes
    was_up, end = nodes[unit].up, wide(nodes[unit].end)
    nodes[unit].cold -= nodes[unit].out
    for index in range(unit, end):
        node = nodes[index]
        row = sim.rows[node.row]
        node.up, node.out, node.buffered = True, False, False
        if index > unit:
            node.role = WAITING if node.starts_waiting else RUNNING
            node.cold = nodes[node.parent].cold + node.starts_waiting + node.resting
            node.alike = row.quantity
        if node.ready < np.inf:
            queue(sim, index, np.inf)
        if node.kind == PART:
            _new_life(sim, index)
        else:
            node.down, node.vacant = 0, 0
            node.waiting, node.first_spare = row.reserves, index + 1
    replay(sim.lives, unit, end)
    if not was_up:
        _spread_recovery(sim, unit)


@compiled
def freshen(sim: Simulator, serviced: int) -> None:
    """A service in a plant: the working parts become new, and the failed stay with their jobs."""
    state, end = sim.state, wide(sim.nodes[serviced].end)
    if state.ageing_while_down and not sim.nodes[serviced].resting:
        sim.nodes[serviced].resting = True
        chill(sim, serviced, wide(1))
    for index in range(serviced, end):
        part = sim.nodes[index]
        if part.kind == PART and is_sound(part):
            _new_life(sim, index)
    replay(sim.lives, serviced, end)


@inlined
def start_run(sim: Simulator, salt: Stream) -> None:
    """Everything is new."""
    state, nodes = sim.state, sim.nodes
    state.now, state.paused, state.stop_number = 0.0, 0.0, 0
    state.next_stop, state.next_worn = sim.stop_times[0], np.inf
    for index in range(len(nodes)):
        node = nodes[index]
        node.stream = stream_of(salt, node.key)
        node.rate = 1 / sim.rows[node.row].mean
        node.listed, node.resting, node.next_failed = False, False, NOBODY
    nodes[0].cold = nodes[0].out
    renew(sim, wide(0))
