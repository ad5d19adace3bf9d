"""How much memory a job will need. A child process that outgrows this is still caught."""

from collections.abc import Iterable

from dashboard.running.budget import GB, processors
from engine import limits
from engine.model import Equipment, Law

BYTES_PER_ROW = 4000
_BYTES_PER_COPY = 500


def memory_for(objects: Iterable[Equipment], *, simulates: bool = True) -> int:
    """In bytes, for a job that takes these objects one after another."""
    needs = [0]
    for obj in objects:
        one_thread = _BYTES_PER_COPY * _expanded_copies(obj) if simulates else 0
        # The simulator uses fewer threads for a large object.
        nodes = min(one_thread * processors(), one_thread + GB)
        needs.append(BYTES_PER_ROW * obj.rows + nodes)
    return max(needs)


def _expanded_copies(obj: Equipment) -> int:
    """The most that the simulator holds one by one, under any settings."""
    tree = obj.tree
    coupled = tree.is_redundant | (tree.time_reserve > 0) | (tree.lives.law == Law.FIXED)
    # The plant model holds every copy where parts age in a stop, but refuses too many.
    if not (coupled.any() or tree.service) and obj.parts > limits.EXPANDED_COPIES:
        return 0
    return int(min(tree.copies.sum(dtype=float), limits.EXPANDED_COPIES))
