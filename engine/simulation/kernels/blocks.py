"""The state of the tree: how a failure spreads upwards, and how a recovery undoes it."""

import numpy as np

from engine.arrays import Ints
from engine.simulation.kernels.calendar import enter, replay
from engine.simulation.kernels.draws import uniform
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
def is_renewed_first(node: Record) -> bool:
    return node.renews and (node.renew_at < node.due or node.failed or node.by_calendar)


@inlined
def now_of(state: Record, node: Record) -> float:
    """On the clock by which its life runs."""
    return state.now + state.lag if node.by_calendar else state.now


@inlined
def new_stamp(state: Record) -> int:
    state.stamp = state.stamp % 2_000_000_000 + 1
    return state.stamp


@compiled
def _plan_by_calendar(lives: Ints, part: Record, index: int) -> None:
    enter(lives, index, np.inf if part.failed or part.cold else part.due)
    replay(lives, index, index + 1)


@inlined
def plan_part(sim: Simulator, index: int) -> None:
    """Enters when it will fail or be due for renewal, and when an inspection would find it worn."""
    state, part = sim.state, sim.nodes[index]
    due = part.renew_at if is_renewed_first(part) else part.due
    alive = part.renews or not (part.failed or part.by_calendar)
    enter(sim.lives, index, due if alive and part.cold == 0 else np.inf)
    if part.by_calendar:
        _plan_by_calendar(sim.lives_by_calendar, part, index)
    if state.strategy >= CONDITION and part.serviced != NOBODY and part.kind == PART:
        _plan_wear(sim, index)


@compiled
def _plan_wear(sim: Simulator, index: int) -> None:
    state, part = sim.state, sim.nodes[index]
    worn, warning_time = np.inf, sim.rows[part.row].warning_time
    if part.failed:
        # In a plant it has its job already, unless nobody knows of it.
        worn = np.inf if state.policy == PLANT and not part.hidden else 0.0
    elif warning_time >= 0:
        worn = part.due - warning_time
        if part.cold:
            worn = 0.0 if worn <= 0 else np.inf
    elif state.threshold == 0:
        worn = 0.0
    elif sim.rows[part.row].wears:
        worn = part.due - (1 - state.threshold) * part.life
        if part.cold:
            worn = 0.0 if worn <= 1e-12 * part.life else np.inf
    if part.by_calendar and not part.cold:
        worn -= state.lag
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
def chill(sim: Simulator, member: int, change: int, waits: int) -> None:
    """Stops (+1) or resumes (-1) the ageing of a standby member, or of a unit in its swap.

    `waits` is +1 or -1 as a member begins or ceases to wait, which a tested part ages through.
    """
    end = wide(sim.nodes[member].end)
    for index in range(member, end):
        node = sim.nodes[index]
        was_cold = node.cold > 0
        node.dormant += waits
        node.cold += change - waits * node.tested
        if (node.kind == PART or node.shocks or node.renews) and was_cold != (node.cold > 0):
            sign = 1.0 if was_cold else -1.0
            node.due = max(node.due + sign * now_of(sim.state, node), 0.0)
            node.renew_at = max(node.renew_at + sign * sim.state.now, 0.0)
            plan_part(sim, index)
    replay(sim.lives, member, end)


@compiled
def _connected(state: Record, nodes: Records, links: Records, network: int) -> bool:
    """Whether working members join the input to the output, by a depth-first search."""
    new_stamp(state)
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
def reveal(sim: Simulator, start: int, end: int) -> None:
    """Brings forward to now the tests of the hidden failures among these nodes."""
    for index in range(start, end):
        if sim.nodes[index].hidden:
            queue(sim, index, 0.0)


@compiled
def call_on(sim: Simulator, member: int) -> None:
    """Starting a member shows all that has failed in it. A block that itself waits starts none."""
    if not sim.nodes[sim.nodes[member].parent].dormant:
        reveal(sim, member, wide(sim.nodes[member].end))


@compiled
def _try_dead_spares(sim: Simulator, failed: int) -> None:
    """Those that come before the first sound one."""
    nodes = sim.nodes
    member, end = wide(nodes[failed].parent) + 1, nodes[nodes[failed].parent].end
    while member < end and nodes[member].role != WAITING:
        if nodes[member].role == FAILED:
            call_on(sim, member)
        member = wide(nodes[member].end)


@inlined
def _switch_over(sim: Simulator, block: Record, failed: int) -> None:
    nodes = sim.nodes
    if nodes[failed].role == WAITING:
        # By a hidden failure, a shock, or a repair that has begun within it.
        nodes[failed].role = FAILED
        block.waiting -= 1
        block.down -= 1
        if sim.state.has_tests:
            chill(sim, failed, wide(0), wide(-1))
        return
    chill(sim, failed, wide(1), wide(0))
    nodes[failed].role = FAILED
    if sim.state.has_tests:
        _try_dead_spares(sim, failed)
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
    chill(sim, spare, wide(-1), wide(-1))
    if sim.state.has_tests:
        call_on(sim, spare)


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
        sim.state.unsettled |= node.needed
        if node.parent == NOBODY:
            return OBJECT_DOWN
        if node.detached:
            return SURVIVED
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


@compiled
def _switched_back(sim: Simulator, restored: int) -> bool:
    """It takes over from the last running member, if that comes after it."""
    nodes = sim.nodes
    block, member, last = nodes[nodes[restored].parent], restored, NOBODY
    while member < block.end:
        last = member if nodes[member].role == RUNNING else last
        member = wide(nodes[member].end)
    if last == NOBODY:
        return False
    nodes[last].role, nodes[restored].role = WAITING, RUNNING
    block.waiting += 1
    block.first_spare = min(block.first_spare, last)
    chill(sim, last, wide(1), wide(1))
    chill(sim, restored, wide(-1), wide(0))
    if sim.state.has_tests:
        call_on(sim, restored)
    return True


@inlined
def _rejoin(sim: Simulator, block: Record, restored: int) -> None:
    member = sim.nodes[restored]
    if member.role == STUCK or block.vacant > 0:
        block.vacant -= member.role != STUCK
        block.down -= 1
        member.role = RUNNING
        chill(sim, restored, wide(-1), wide(0))
        if sim.state.has_tests:
            call_on(sim, restored)
    elif not (block.switches_back and _switched_back(sim, restored)):
        if sim.state.has_tests:
            chill(sim, restored, wide(0), wide(1))
        member.role = WAITING
        block.waiting += 1
        block.first_spare = min(block.first_spare, restored)


@inlined
def come_up(sim: Simulator, index: int) -> None:
    """A node that works again, and each block above it that had only waited for it."""
    nodes = sim.nodes
    while True:
        node = nodes[index]
        was_up, node.up, node.buffered = node.up, True, False
        sim.state.unsettled |= node.needed
        if was_up or node.parent == NOBODY or node.detached:
            return
        above = wide(nodes[index].parent)
        block = nodes[above]
        if block.kind == STANDBY:
            _rejoin(sim, block, index)
            works = block.down == 0
        elif block.kind == NETWORK:
            block.down -= 1
            nodes[nodes[index].lead].alike += 1
            was_whole = block.up and not block.buffered
            works = was_whole or _connected(sim.state, nodes, sim.links, above)
        else:
            block.down -= 1
            works = block.down <= sim.rows[block.row].reserves
        if not works or block.out or block.lacks:
            return
        index = above


@compiled
def recover(sim: Simulator, index: int) -> None:
    """Brings a node up, unless something still keeps it down."""
    node = sim.nodes[index]
    if node.failed or node.out or node.lacks:
        return
    if node.kind == NETWORK:
        works = _connected(sim.state, sim.nodes, sim.links, index)
    else:
        works = node.down <= (0 if node.kind == STANDBY else sim.rows[node.row].reserves)
    if works:
        come_up(sim, index)
