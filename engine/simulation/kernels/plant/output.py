"""How much of its output a running object gives, and who is to blame for the rest."""

from engine.simulation.kernels.jit import compiled, inlined
from engine.simulation.kernels.records import NOBODY, RUNNING, STANDBY, Record, Records

# Three thirds are a whole.
_FULL = 1 - 1e-9


@inlined
def _output(nodes: Records, graded: Records, share: Record) -> float:
    if not nodes[share.node].up:
        return 0.0
    return 1.0 if share.inner == NOBODY else graded[share.inner].output


@compiled
def output_of(nodes: Records, graded: Records, shares: Records) -> float:
    """A block that lives on its time reserve still gives all."""
    for entry in range(len(graded)):
        block, node = graded[entry], nodes[graded[entry].node]
        total = 1.0 if block.is_series else 0.0
        for place in range(block.first, block.end):
            share = shares[place]
            if block.is_series:
                total = min(total, _output(nodes, graded, share))
            elif node.kind != STANDBY or nodes[share.node].role == RUNNING:
                total += share.capacity * _output(nodes, graded, share)
        block.output = 1.0 if total > _FULL or node.buffered else total
    return graded[len(graded) - 1].output


@compiled
def weakest(nodes: Records, graded: Records, shares: Records) -> int:
    """Follows the member that costs the most output, to a node that is down or to a block that is
    too small even when whole. `output_of` must have run."""
    block = graded[len(graded) - 1]
    while True:
        worst, most = NOBODY, 0.0
        for place in range(block.first, block.end):
            share = shares[place]
            lost = (1 - _output(nodes, graded, share)) * (
                1.0 if block.is_series else share.capacity
            )
            if lost > most:
                worst, most = place, lost
        if worst == NOBODY:
            return block.node
        if not nodes[shares[worst].node].up:
            return shares[worst].node
        block = graded[shares[worst].inner]
