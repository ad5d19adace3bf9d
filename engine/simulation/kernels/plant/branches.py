"""Foresight in a plant: rare, harmful failures are played out in branches of the run.

Now and then the run looks at what could fail. It saves its state, makes one of those failures
happen, plays on until that part is restored, and returns to where it was. The branch's losses
count with a small weight: the failure's chance, over that of its being picked. When such a failure
comes by itself, the run leaves out its own losses for just as long. So no mean is changed, and the
run itself goes exactly as it would without branches. A branch has branches of its own, which is how
the third failure in a triple is reached.

A failure's boost is how many times more often it is made to happen than it would by itself. It is
in proportion to the harm that may be expected of it, given the reserves that are left.
"""

import numpy as np

from engine.simulation.kernels.bundles import copy_line
from engine.simulation.kernels.draws import Stream, exponential, stream_of, uniform
from engine.simulation.kernels.foresight import failure_rate
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.books import book_foreseen
from engine.simulation.kernels.plant.plant_records import LEAST_BOOST, Plant
from engine.simulation.kernels.records import (
    NETWORK,
    NOBODY,
    PART,
    STANDBY,
    Foresight,
    Record,
    Simulator,
)

# A failure that is likelier than this between two looks is left to happen by itself.
_MOST_CHANCE = 0.25
# A look whose failures call for fewer branches than this makes one only by chance.
_FEWEST_BRANCHES = 0.25
_MOST_LOOKS, _ROUNDING = 2.0**30, 1e-3
# Reserves may be lost far more often than was thought, and then stops need less help. Past so many
# looks, each quarter as many more halves the boosts. Past so many branches, fewer weigh more.
_LOOKS_IN_A_RUN, _LOOKS_IN_A_BRANCH, _BRANCHES_IN_A_RUN = 128.0, 8.0, 256.0
_EXPONENT = 0x7FF << 52


@inlined
def _spares(sim: Simulator, block: Record) -> int:
    """How many more members it can lose. A network is taken to do without one."""
    if block.kind == STANDBY:
        return wide(block.waiting)
    return max((1 if block.kind == NETWORK else sim.rows[block.row].reserves) - block.down, 0)


@inlined
def _passing(sim: Simulator, plant: Plant, member: Record) -> float:
    """Roughly, the chance that the member's going down takes its block down."""
    block, row = sim.nodes[member.parent], plant.rows[member.row]
    exposure = row.exposure_in_group if block.row == member.row else row.exposure
    chance = 1.0
    for _ in range(1 if member.detached else _spares(sim, block)):
        chance *= exposure
    return max(chance, plant.rows[block.row].sticking)


@compiled
def _stopping(sim: Simulator, plant: Plant, index: int) -> float:
    """The same, for the object."""
    chance = 1.0
    while index and sim.nodes[index].up:
        chance *= _passing(sim, plant, sim.nodes[index])
        index = wide(sim.nodes[index].parent)
    return chance * sim.nodes[index].up


@compiled
def _boost(
    sim: Simulator, plant: Plant, foresight: Foresight, source: Record
) -> tuple[float, float]:
    """With the failure's chance between two looks. Both are 0 if it is not foreseen now."""
    reach, node = sim.state.weight * plant.site.zeal, sim.nodes[source.node]
    if reach * source.harm < LEAST_BOOST or node.cold:
        return 0.0, 0.0
    boost = reach * source.harm * _stopping(sim, plant, source.node)
    if boost < LEAST_BOOST:
        return 0.0, 0.0
    if node.kind == PART:
        rate = failure_rate(sim, foresight, node)
    else:
        rate = sim.rows[node.row].shock_rate * (source.end - source.start)
    chance = rate * plant.site.look_gap
    return (boost, chance) if 0 < chance <= _MOST_CHANCE else (0.0, 0.0)


@inlined
def _weakened_stakes(sim: Simulator, plant: Plant, reach: float) -> float:
    """The boosted failure rates in the blocks that lack a member. Strikes off the others."""
    nodes, stakes = sim.nodes, 0.0
    index, plant.site.first_weakened = plant.site.first_weakened, NOBODY
    while index != NOBODY:
        block, row = nodes[index], plant.rows[nodes[index].row]
        following = wide(block.next_failed)
        is_short = block.kind == STANDBY and block.waiting < sim.rows[block.row].reserves
        block.listed = is_short or block.down > 0
        if block.listed:
            block.next_failed, plant.site.first_weakened = plant.site.first_weakened, index
            chance = _passing(sim, plant, nodes[index + 1]) * _stopping(sim, plant, index)
            stakes += chance * row.stake * (reach * chance * row.peak >= LEAST_BOOST)
        index = following
    return stakes


@compiled
def _plan_looks(sim: Simulator, plant: Plant) -> None:
    """Looks fall on a lattice that is shifted at random, so each stands for one gap. It halves as
    the stakes double, and two scenarios share its points."""
    state, site = sim.state, plant.site
    site.looks_left -= (state.now - site.planned_at) / site.look_gap
    if site.looks_left < _ROUNDING:
        site.zeal /= 2
        site.looks_left = _LOOKS_IN_A_BRANCH / 4 if site.depth else _LOOKS_IN_A_RUN / 4
    reach, gap = state.weight * site.zeal, np.inf
    stakes = reach * (site.stake + _weakened_stakes(sim, plant, reach))
    if stakes and site.depth < len(plant.followed):
        looks = min(max(1.5 * stakes * site.hours_wanted, 1.0), _MOST_LOOKS)
        whole_power = np.int64(np.float64(looks).view(np.int64) & _EXPONENT).view(np.float64)
        gap = site.hours_wanted / whole_power
    site.planned_at, site.look_gap = state.now, gap
    site.next_look = site.next_plan = state.now + gap * site.looks_left
    if gap < np.inf:
        point = site.shift + gap * (np.floor((state.now - site.shift) / gap) + 1)
        site.next_look = min(point, site.next_plan)


@inlined
def _set_out(sim: Simulator, plant: Plant, salt: Stream, looks: float) -> None:
    site = plant.site
    share, site.look_salt = uniform(salt)
    site.shift, site.look_gap, site.next_look = share * site.hours_wanted, np.inf, np.inf
    site.planned_at, site.looks_left, site.left_out = sim.state.now, looks, False


@inlined
def begin_looking(sim: Simulator, plant: Plant) -> None:
    plant.site.zeal, plant.foreseen.branches = 1.0, 0.0
    _set_out(sim, plant, plant.site.salt, _LOOKS_IN_A_RUN)


@compiled
def branch(sim: Simulator, plant: Plant, foresight: Foresight) -> tuple[int, float]:
    """At a look. Gives the part that is to fail, or the block and its shock's point; or NOBODY."""
    state, site, nodes = sim.state, plant.site, sim.nodes
    if site.next_look == site.next_plan:
        site.looks_left = 0.0
        _plan_looks(sim, plant)
        return NOBODY, 0.0
    number = np.rint((site.next_look - site.shift) / site.hours_wanted * _MOST_LOOKS)
    salt = stream_of(site.look_salt, np.uint64(np.int64(number)))
    site.next_look = min(site.next_look + site.look_gap, site.next_plan)
    # A race, in which each runs on numbers of its own: another scenario mostly picks the same.
    wanted, best, picked, its_boost = 0.0, np.inf, NOBODY, 0.0
    for place in range(len(plant.sources)):
        boost, chance = _boost(sim, plant, foresight, plant.sources[place])
        if chance:
            wanted += boost * chance
            time = exponential(stream_of(salt, plant.sources[place].key))[0] / (boost * chance)
            if time < best:
                best, picked, its_boost = time, place, boost
    luck, salt = uniform(salt)
    crowd = max(plant.foreseen.branches / _BRANCHES_IN_A_RUN, 1.0)
    stands_for = max(wanted, _FEWEST_BRANCHES) * crowd * crowd
    if luck * stands_for >= wanted:
        return NOBODY, 0.0
    plant.foreseen.branches += 1

    book_foreseen(sim, plant)
    copy_line(plant.memory, 0, site.depth + 1)
    source = plant.sources[picked]
    plant.followed[site.depth] = source.node
    site.depth += 1
    state.weight *= stands_for / its_boost
    state.counting = False
    share, salt = uniform(salt)
    _set_out(sim, plant, stream_of(~salt, source.key), _LOOKS_IN_A_BRANCH)
    # Else every branch of a run would get the same repair time and the same switch-over.
    index = source.node
    while index != NOBODY:
        nodes[index].stream = stream_of(salt, nodes[index].key)
        plant.jobs[index].stream = stream_of(salt, ~nodes[index].key)
        index = wide(nodes[index].parent)
    return source.node, source.start + share * (source.end - source.start)


@compiled
def leave_out(sim: Simulator, plant: Plant, foresight: Foresight, index: int, point: float) -> None:
    """Before a part fails by itself, or a block is shocked: if branches stand for that, the losses
    do not count until it is restored."""
    state, site, place = sim.state, plant.site, wide(sim.nodes[index].source)
    while place < len(plant.sources) and plant.sources[place].node == index:
        source = plant.sources[place]
        if source.start <= point < source.end and _boost(sim, plant, foresight, source)[1]:
            book_foreseen(sim, plant)
            plant.followed[site.depth], site.left_out = index, True
            site.weight_before, state.weight = state.weight, 0.0
            return
        place += 1


@compiled
def end_branch(sim: Simulator, plant: Plant) -> None:
    book_foreseen(sim, plant)
    copy_line(plant.memory, plant.site.depth, 0)


@inlined
def _is_restored(sim: Simulator, plant: Plant, depth: int) -> bool:
    node = sim.nodes[plant.followed[depth]]
    return sim.nodes[0].up and node.up and not (node.failed or node.buffered)


@inlined
def may_have_changed(plant: Plant) -> bool:
    """Whether there is anything to `review`."""
    site = plant.site
    is_apart = site.depth > 0 or site.left_out
    return is_apart or site.first_weakened != NOBODY or site.look_gap == np.inf


@compiled
def review(sim: Simulator, plant: Plant) -> None:
    """After an event. A branch also ends when one that it stems from would."""
    site = plant.site
    for depth in range(site.depth):
        if _is_restored(sim, plant, depth):
            end_branch(sim, plant)
            return
    if site.left_out and _is_restored(sim, plant, site.depth):
        book_foreseen(sim, plant)
        sim.state.weight, site.left_out = site.weight_before, False
    _plan_looks(sim, plant)
