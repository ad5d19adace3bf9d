"""The state of the tree: how a failure spreads upwards, and how a renewal undoes it."""

import numpy as np

from engine.simulation.kernels.calendar import enter, replay
from engine.simulation.kernels.draws import Stream, exponential, life, stream_of, uniform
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
def is_renewed_first(node: Record) -> bool:
    return node.renews and (node.renew_at < node.due or not (is_sound(node) or node.shocks))


@inlined
def plan_part(sim: Simulator, index: int) -> None:
    """Enters when it will fail or be due for renewal, and when an inspection would find it worn."""
    state, part = sim.state, sim.nodes[index]
    due = part.renew_at if is_renewed_first(part) else part.due
    alive = is_sound(part) or part.shocks or part.renews
    enter(sim.lives, index, due if alive and part.cold == 0 else np.inf)
    if state.strategy < CONDITION or part.serviced == NOBODY or part.kind != PART:
        return
    worn, warning_time = np.inf, sim.rows[part.row].warning_time
    if not is_sound(part):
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
            shift = sim.state.now if was_cold else -sim.state.now
            node.due, node.renew_at = max(node.due + shift, 0.0), max(node.renew_at + shift, 0.0)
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
        chill(sim, restored, wide(-1), wide(0))
        if sim.state.has_tests:
            call_on(sim, restored)
    else:
        if sim.state.has_tests:
            chill(sim, restored, wide(0), wide(1))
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
def set_age(sim: Simulator, node: Record, age: float) -> None:
    """That which counts towards its planned renewal."""
    left = max(sim.rows[node.row].renew_every - age, 0.0)
    node.renew_at = left if node.cold else sim.state.now + left


@inlined
def _new_life(sim: Simulator, index: int) -> None:
    part = sim.nodes[index]
    if part.renews:
        set_age(sim, part, 0.0)
    part.life, part.stream = life(sim.rows[part.row], part.stream)
    part.due = part.life if part.cold else sim.state.now + part.life
    plan_part(sim, index)


@inlined
def next_shock(sim: Simulator, index: int) -> None:
    block = sim.nodes[index]
    gap, block.stream = exponential(block.stream)
    block.due = gap / sim.rows[block.row].shock_rate + (0.0 if block.cold else sim.state.now)
    plan_part(sim, index)


@compiled
def _as_new(sim: Simulator, assembly: int) -> None:
    set_age(sim, sim.nodes[assembly], 0.0)
    plan_part(sim, assembly)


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
        node.up, node.out, node.buffered, node.hidden = True, False, False, False
        if index > unit:
            node.role = WAITING if node.starts_waiting else RUNNING
            node.cold = nodes[node.parent].cold + node.starts_waiting + node.resting
            node.dormant = nodes[node.parent].dormant + node.starts_waiting
            node.cold -= node.dormant * node.tested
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
    replay(sim.lives, unit, end)
    if not was_up:
        _spread_recovery(sim, unit)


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
        if part.kind == PART and is_sound(part):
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
