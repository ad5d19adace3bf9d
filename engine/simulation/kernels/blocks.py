"""The state of the tree: how a failure spreads upwards, and how a renewal undoes it."""

import numpy as np

from engine.simulation.kernels.calendar import enter, replay
from engine.simulation.kernels.draws import life, uniform
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.records import (
    CONDITION,
    FAILED,
    NETWORK,
    NOBODY,
    PART,
    RUNNING,
    STANDBY,
    STUCK,
    WAITING,
    Record,
    Records,
    Simulator,
)

SURVIVED, ABSORBED, OBJECT_DOWN = range(3)


@inlined
def plan_part(sim: Simulator, index: int) -> None:
    """Enters when the part will fail, and when an inspection would find it worn."""
    state, part = sim.state, sim.nodes[index]
    enter(sim.lives, index, part.due if part.up and part.cold == 0 else np.inf)
    if state.strategy < CONDITION or part.serviced == NOBODY:
        return
    worn = np.inf
    if not part.up or state.threshold == 0:
        worn = 0.0
    elif sim.rows[part.row].wears:
        worn = part.due - (1 - state.threshold) * part.life
        if part.cold:
            worn = 0.0 if worn <= 1e-12 * part.life else np.inf
    sim.worn[index] = worn
    state.next_worn = min(state.next_worn, worn)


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
def spread_failure(sim: Simulator, index: int) -> int:
    """Takes a part down, and each block above it that cannot do without."""
    nodes = sim.nodes
    while True:
        node = nodes[index]
        if node.has_reserve:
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
            works = block.up or _connected(sim.state, nodes, sim.links, above)
        else:
            block.down -= 1
            works = block.down <= sim.rows[block.row].reserves
        if block.up or not works or block.out:
            return
        block.up = True
        index = above


@compiled
def renew(sim: Simulator, unit: int) -> None:
    """Makes a node and all beneath it new. Its own place in a standby block is kept."""
    state, nodes = sim.state, sim.nodes
    was_up, end = nodes[unit].up, wide(nodes[unit].end)
    nodes[unit].cold -= nodes[unit].out
    for index in range(unit, end):
        node = nodes[index]
        row = sim.rows[node.row]
        node.up, node.out = True, False
        if index > unit:
            node.role = WAITING if node.starts_waiting else RUNNING
            node.cold = nodes[node.parent].cold + node.starts_waiting
            node.alike = row.quantity
        if node.ready < np.inf:
            node.ready = np.inf
            enter(sim.repairs, index, np.inf)
            replay(sim.repairs, index, index + 1)
        if node.kind == PART:
            node.life, node.stream = life(row, node.stream)
            node.due = node.life if node.cold else state.now + node.life
            plan_part(sim, index)
        else:
            node.down, node.vacant = 0, 0
            node.waiting, node.first_spare = row.reserves, index + 1
    replay(sim.lives, unit, end)
    if not was_up:
        _spread_recovery(sim, unit)
