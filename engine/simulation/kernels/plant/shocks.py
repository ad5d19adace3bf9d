"""Whom a shock strikes: in each member of its block, the part that lies at its point."""

from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.hours import next_open
from engine.simulation.kernels.plant.plant_records import RUNNING_HOURS, Plant
from engine.simulation.kernels.records import NOBODY, PART, Records


@inlined
def _part_at(nodes: Records, plant: Plant, member: int, point: float) -> int:
    """NOBODY if the member's line ends before the point."""
    block, row = plant.rows[nodes[nodes[member].parent].row], nodes[member].row
    for place in range(block.first_target, block.end_target):
        target = plant.targets[place]
        if target.member == row and target.start <= point < target.end:
            copy = int((point - target.start) / (target.end - target.start) * target.copies)
            for index in range(member, wide(nodes[member].end)):
                if nodes[index].row == target.row and nodes[index].kind == PART:
                    if copy == 0:
                        return index
                    copy -= 1
    return NOBODY


@compiled
def next_victim(
    nodes: Records, plant: Plant, block: int, member: int, point: float
) -> tuple[int, int]:
    """From this member on: the next part that the shock fails, and the member after its own.

    The part at the point may have failed already, or be in the middle of a swap. Outside the
    running hours, only tested parts can fail.
    """
    clock = plant.site.clock
    is_wanted = not nodes[block].by_calendar
    is_wanted = is_wanted or next_open(plant.weeks, wide(RUNNING_HOURS), clock) == clock
    while member < nodes[block].end:
        victim = above = _part_at(nodes, plant, member, point)
        member = wide(nodes[member].end)
        while above > block and not nodes[above].out:
            above = wide(nodes[above].parent)
        if above == block and not nodes[victim].failed and (nodes[victim].tested or is_wanted):
            return victim, member
    return NOBODY, member
