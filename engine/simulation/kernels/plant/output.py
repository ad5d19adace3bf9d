"""How much of its output a running block gives, and which member costs the most of it."""

from engine.simulation.kernels.jit import compiled, inlined
from engine.simulation.kernels.records import NOBODY, RUNNING, STANDBY, Record, Records

# Three thirds are a whole.
FULL = 1 - 1e-9


@inlined
def _output(nodes: Records, graded: Records, share: Record) -> float:
    if not nodes[share.node].up:
        return 0.0
    return 1.0 if share.inner == NOBODY else graded[share.inner].output


@compiled
def grade(nodes: Records, graded: Records, shares: Records, first: int, end: int) -> None:
    """Sets the output of these entries. A block that lives on its time reserve still gives all."""
    for entry in range(first, end):
        block, node = graded[entry], nodes[graded[entry].node]
        total, least = 1.0 if block.is_series else 0.0, 1.0
        for place in range(block.first, block.end):
            share = shares[place]
            output = _output(nodes, graded, share)
            if block.is_series and nodes[share.node].detached:
                total -= share.capacity * (1 - output)
            elif block.is_series:
                least = min(least, output)
            elif node.kind != STANDBY or nodes[share.node].role == RUNNING:
                total += share.capacity * output
        total = max(min(total, least), 0.0)
        block.output = 1.0 if total > FULL or node.buffered else total


@compiled
def weakest(nodes: Records, graded: Records, shares: Records, entry: int) -> int:
    """Follows the member that costs the most output, to a node that is down, to a block that is
    too small even when whole, or to the fleet. All must have been graded."""
    block = graded[entry]
    while True:
        worst, most = NOBODY, 0.0
        for place in range(block.first, block.end):
            share = shares[place]
            lost = (1 - _output(nodes, graded, share)) * share.capacity
            if lost > most:
                worst, most = place, lost
        if worst == NOBODY:
            return block.node
        if not nodes[shares[worst].node].up:
            return shares[worst].node
        block = graded[shares[worst].inner]
