"""Which job holds what down: by chains of rows that are down, through parents and through needs.

A search marks the nodes that it reaches with its stamp, and as `cut` those that supply nothing from
within because of it.
"""

from engine.simulation.kernels.blocks import new_stamp
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.open_jobs import is_known, watch
from engine.simulation.kernels.plant.plant_records import IDLE, IN_WORK, RENEWING, Plant
from engine.simulation.kernels.plant.supplies import is_live
from engine.simulation.kernels.records import NETWORK, NOBODY, PART, Records, Simulator

# How urgent a job is.
CAN_WAIT, COSTS_OUTPUT, STOPS_A_MACHINE, STOPS_ALL = range(4)


@inlined
def _is_down_to(nodes: Records, unit: int, top: int) -> bool:
    """Whether the unit is down with every row above it, up to the node `top`."""
    if not top <= unit < nodes[top].end and top:
        return False
    while unit >= top and not nodes[unit].up:
        unit = wide(nodes[unit].parent)
    return unit < top


@inlined
def _would_hold(sim: Simulator, block: int) -> bool:
    """Without its marked members. A network is trusted to do without one."""
    nodes = sim.nodes
    spare = 1 if nodes[block].kind == NETWORK else sim.rows[nodes[block].row].reserves
    member, end = block + 1, nodes[block].end if spare else 0
    while member < end:
        spare -= nodes[member].mark == sim.state.stamp
        member = wide(nodes[member].end)
    return end > 0 and spare >= 0


@compiled
def _climb(sim: Simulator, plant: Plant, index: int, unit: int) -> int:
    """Marks upwards what is down, for the job on `unit`; or with NOBODY, what would be."""
    nodes, stamp = sim.nodes, sim.state.stamp
    while nodes[index].mark != stamp and (unit == NOBODY or not nodes[index].up):
        node = nodes[index]
        node.mark = stamp
        if node.parent == NOBODY:
            return STOPS_ALL
        if node.detached and node.machine != NOBODY and nodes[node.parent].machine == NOBODY:
            machine = sim.machines[node.machine]
            if unit != NOBODY:
                watch(sim, plant.site, wide(node.machine))
                first = machine.culprit == NOBODY
                if first or plant.jobs[unit].phase > plant.jobs[machine.culprit].phase:
                    machine.culprit = unit
            return STOPS_A_MACHINE
        if node.detached:
            return COSTS_OUTPUT if plant.rows[node.row].costs_output else CAN_WAIT
        index = wide(node.parent)
        if unit == NOBODY and _would_hold(sim, index):
            break
    return CAN_WAIT


@compiled
def _follow_needs(sim: Simulator, plant: Plant, unit: int) -> int:
    """Climbs on from each load that the marked nodes leave without a supply."""
    nodes, stamp, urgency = sim.nodes, sim.state.stamp, CAN_WAIT
    is_met = is_touched = is_cut = False
    for place in range(len(plant.needs)):
        need = plant.needs[place]
        if unit != NOBODY and not nodes[need.load].lacks:
            continue
        above = nodes[need.supply].parent
        while above != NOBODY and nodes[above].cut != stamp:
            above = nodes[above].parent
        if above != NOBODY or nodes[need.supply].mark == stamp:
            is_touched = True
        elif unit == NOBODY or is_live(nodes, need.supply):
            is_met = True
        if need.ends_clause:
            is_cut, is_met, is_touched = is_cut or (is_touched and not is_met), False, False
        if need.ends_load and is_cut:
            nodes[need.load].cut, is_cut = stamp, False
            urgency = max(urgency, _climb(sim, plant, need.load, unit))
    return urgency


@compiled
def trace(sim: Simulator, plant: Plant, unit: int) -> int:
    """Marks all that the unit's job holds down, and gives its urgency."""
    nodes, stamp = sim.nodes, new_stamp(sim.state)
    urgency = _climb(sim, plant, unit, unit)
    if nodes[unit].out:
        nodes[unit].cut = stamp
    elif nodes[unit].kind != PART:
        # A part may be missed elsewhere while the unit that waits to be swapped for it runs on.
        for index in range(unit, wide(nodes[unit].end)):
            if nodes[index].failed and nodes[index].unit == unit and not nodes[index].hidden:
                urgency = max(urgency, _climb(sim, plant, index, unit))
    return max(urgency, _follow_needs(sim, plant, unit)) if plant.site.lacking else urgency


@inlined
def urgency_of(sim: Simulator, plant: Plant, unit: int) -> int:
    if plant.site.is_tree:
        return STOPS_ALL if _is_down_to(sim.nodes, unit, wide(0)) else CAN_WAIT
    return trace(sim, plant, unit)


@compiled
def _blamed_in_tree(nodes: Records, jobs: Records, first_open: int, top: int) -> int:
    found, furthest, unit = NOBODY, IDLE, first_open
    while unit != NOBODY and furthest != IN_WORK:
        if jobs[unit].phase > furthest and _is_down_to(nodes, unit, top):
            found, furthest = unit, wide(jobs[unit].phase)
        unit = wide(jobs[unit].later)
    return found


@compiled
def _blamed_by_tracing(sim: Simulator, plant: Plant, top: int) -> int:
    found, furthest, unit = NOBODY, IDLE, plant.site.first_open
    while unit != NOBODY and furthest != IN_WORK:
        if plant.jobs[unit].phase > furthest:
            trace(sim, plant, unit)
            if sim.nodes[top].mark == sim.state.stamp:
                found, furthest = unit, wide(plant.jobs[unit].phase)
        unit = wide(plant.jobs[unit].later)
    return found


@inlined
def blamed(sim: Simulator, plant: Plant, top: int) -> int:
    """Of the jobs that keep the node `top` down, the furthest along and then the oldest."""
    if plant.site.is_tree:
        return _blamed_in_tree(sim.nodes, plant.jobs, plant.site.first_open, top)
    return _blamed_by_tracing(sim, plant, top)


@compiled
def standing_in_the_way(sim: Simulator, plant: Plant, unit: int) -> int:
    """If the unit, out together with the other jobs' units, would stop the object or a machine:
    one of those jobs, a repair if there is one. Else NOBODY."""
    nodes, stamp, found = sim.nodes, new_stamp(sim.state), NOBODY
    nodes[unit].cut, own = stamp, nodes[unit].machine
    urgency, other = _climb(sim, plant, unit, wide(NOBODY)), plant.site.first_open
    while other != NOBODY:
        node, job = nodes[other], plant.jobs[other]
        elsewhere = own != NOBODY and node.machine != NOBODY and node.machine != own
        if is_known(job) and not elsewhere and not _stops_alone(sim, plant, other):
            node.cut = stamp
            urgency = max(urgency, _climb(sim, plant, other, wide(NOBODY)))
            found = other if found == NOBODY or job.phase != RENEWING else found
        other = wide(job.later)
    if found != NOBODY:
        urgency = max(urgency, _follow_needs(sim, plant, wide(NOBODY)))
    return found if urgency >= STOPS_A_MACHINE else NOBODY


@inlined
def _stops_alone(sim: Simulator, plant: Plant, unit: int) -> bool:
    return plant.rows[sim.nodes[unit].row].stops_alone
