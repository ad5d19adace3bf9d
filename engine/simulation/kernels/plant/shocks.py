"""Whom a shock strikes: one part in each member of its block."""

from engine.simulation.kernels.blocks import is_sound
from engine.simulation.kernels.draws import uniform
from engine.simulation.kernels.jit import compiled, wide
from engine.simulation.kernels.records import NOBODY, PART, Records


@compiled
def next_victim(nodes: Records, rows: Records, block: int, member: int) -> tuple[int, int]:
    """From this member on: the next part that the shock fails, and the member after its own.

    The part that it picks may have failed already, or be in the middle of a swap.
    """
    while member < nodes[block].end:
        end, total = wide(nodes[member].end), 0.0
        for index in range(member, end):
            total += rows[nodes[index].row].rate * (nodes[index].kind == PART)
        share, nodes[block].stream = uniform(nodes[block].stream)
        mark, victim = share * total, NOBODY
        for index in range(member, end):
            if nodes[index].kind == PART and rows[nodes[index].row].rate and mark >= 0:
                mark, victim = mark - rows[nodes[index].row].rate, index
        above = victim
        while above > block and not nodes[above].out:
            above = wide(nodes[above].parent)
        if above == block and is_sound(nodes[victim]):
            return victim, end
        member = end
    return NOBODY, member
