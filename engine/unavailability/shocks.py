"""What a shock costs. Its block is down until enough of the members that it struck are back."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model import Shocked, Structure
from engine.structure import Scheme, fails
from engine.unavailability.outages import Outages
from engine.unavailability.output import members_of, partial_losses
from engine.unavailability.scope import NotCalculable

_STEPS = 64


@dataclass(frozen=True, eq=False)
class Aftermath:
    """By row of the tree, and 0 but for the shocks."""

    outage: Floats
    partial: Floats  # hours of output lost once the block runs again
    cost: Floats
    test_every: Floats


def aftermath(
    shocked: Shocked, scheme: Scheme, outages: Outages, cost: Floats, level: int
) -> Aftermath:
    """`outages` and `cost` are by row of the tree."""
    tree = shocked.obj.tree
    found = Aftermath(*np.zeros((4, len(tree))))
    if not shocked.blocks:
        return found
    if shocked.caveats:
        raise NotCalculable("the calculation does not cover a common cause over nested reserves")
    edges = np.linspace(0, 1, (_STEPS << level) + 1) ** 2
    hazard, spans = np.zeros((len(scheme), len(edges) - 1)), {}
    node = dict(
        zip(scheme.row[: len(scheme.lives)].tolist(), range(len(scheme.lives)), strict=True)
    )
    for shock, block in shocked.blocks.items():
        inside = np.arange(block, tree.end[block])[tree.can_fail[block : tree.end[block]]]
        if np.ptp(tree.plant.test_every[inside]):
            raise NotCalculable("parts that share a common cause are not tested together")
        found.test_every[shock] = tree.plant.test_every[inside[0]]
        spans[shock] = outages.longest[inside].max()
        times = spans[shock] * (edges[1:] + edges[:-1]) / 2
        blocks = tree.copies[shock]
        for member, copies, _ in members_of(tree, block):
            parts = inside[(member <= inside) & (inside < tree.end[member])]
            if len(parts):
                picked = tree.copies[parts] / tree.lives.mean[parts]
                picked /= picked.sum()
                found.cost[shock] += copies * picked @ cost[parts]
                # The member is a series, so any one of its parts can stand for the one struck.
                down = np.minimum(picked @ outages.take(parts).beyond(times), 1 - 1e-15)
                hazard[node[parts[0]]] = -np.log1p(-down) * blocks * copies / tree.copies[parts[0]]
    hazard = scheme.reduced(hazard)
    graded = any(tree.is_graded[block] for block in shocked.blocks.values())
    partial = partial_losses(tree, scheme, hazard) if graded else {}
    whole = partial_losses(tree, scheme, 0 * hazard[:, :1]) if graded else {}
    for shock, block in shocked.blocks.items():
        widths, down = spans[shock] * np.diff(edges), fails(hazard[scheme.top[block]])
        found.outage[shock] = widths @ down
        if block in partial:
            found.partial[shock] = max(widths @ (partial[block] - whole[block] * (1 - down)), 0)
            in_series = (tree.structure[tree.path(block)[:-1]] == Structure.SERIES).all()
            if found.partial[shock] > 1e-3 * found.outage[shock] and not in_series:
                raise NotCalculable(
                    "a block with capacities and a common cause has a reserve above"
                )
    return found
