"""How much memory a job will need. A child process that outgrows this is still caught."""

from collections.abc import Iterable

from dashboard.running.budget import GB, processors
from engine import limits
from engine.model import Equipment, Law

BYTES_PER_ROW = 4000
_BYTES_PER_COPY = 500


def memory_for(
    objects: Iterable[Equipment], *, simulates: bool = True, ageing_while_down: bool = False
) -> int:
    """In bytes, for a job that takes these objects one after another."""
    needs = [0]
    for obj in objects:
        one_thread = _BYTES_PER_COPY * _expanded_copies(obj, ageing_while_down) if simulates else 0
        # The simulator uses fewer threads for a large object.
        nodes = min(one_thread * processors(), one_thread + GB)
        needs.append(BYTES_PER_ROW * obj.rows + nodes)
    return max(needs)


def _expanded_copies(obj: Equipment, ageing_while_down: bool) -> int:
    """The most that the simulator holds one by one, whatever the other settings."""
    tree = obj.tree
    coupled = tree.is_redundant | (tree.time_reserve > 0) | (tree.lives.law == Law.FIXED)
    if not (ageing_while_down or coupled.any() or tree.service or tree.plant.filled):
        return 0
    return int(min(tree.copies.sum(dtype=float), limits.EXPANDED_COPIES))
