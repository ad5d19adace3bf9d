"""Shares the output that a running object loses among its parts."""

import numpy as np

from engine.arrays import Floats
from engine.model import Structure, Tree
from engine.structure import Scheme
from engine.unavailability.output import members_of, node_of


def partial_by_row(
    tree: Tree, scheme: Scheme, partial: dict[int, float], down: Floats, blame: Floats
) -> Floats:
    """From the top down, each block's loss goes to its members by the capacity that they lose.

    `partial` is by graded row and `down` by node, both in hours. Within a member that is down, the
    parts share by their `blame`.
    """
    found, due = np.zeros(len(tree)), {0: partial[0]}
    for row in sorted(partial):
        members, weights = members_of(tree, row), []
        in_series = tree.structure[row] == Structure.SERIES
        for member, copies, capacity in members:
            stopped = 0.0 if in_series else down[node_of(scheme, row, member)]
            reduced = partial.get(member, 0.0) * (member != row)
            weights.append(copies * capacity * np.array([stopped, reduced]))
        if not (total := np.sum(weights)):
            found[row] += due[row]
        for (member, _, _), weight in zip(members, weights, strict=True):
            stopped, reduced = weight * due[row] / (total or 1)
            rows = slice(member, tree.end[member])
            found[rows] += stopped * blame[rows] / (blame[rows].sum() or 1)
            if member != row:
                due[member] = reduced
    return found
