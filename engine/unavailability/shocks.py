"""What a shock costs. Its block is down until enough of the members that it struck are back."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model import Shocked, Strike, Structure, Tree
from engine.structure import Scheme, fails
from engine.unavailability.outages import Outages
from engine.unavailability.output import partial_losses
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
    if shocked.caveats:
        raise NotCalculable("the calculation covers only shocks that each fail their whole block")
    for shock, strikes in shocked.strikes.items():
        if np.ptp(periods := tree.plant.test_every[np.concatenate([s.rows for s in strikes])]):
            raise NotCalculable("parts that share a common cause are not tested together")
        found.test_every[shock] = periods[0]
    # Blocks do not overlap, so each can follow one kind of its shocks in the same pass.
    by_block: dict[int, list[tuple[int, Strike]]] = {}
    for shock, strikes in shocked.strikes.items():
        by_block.setdefault(shocked.blocks[shock], []).extend((shock, s) for s in strikes)
    for turn in range(max(map(len, by_block.values()), default=0)):
        some = {block: kinds[turn] for block, kinds in by_block.items() if turn < len(kinds)}
        lost = _hours_lost(tree, scheme, outages, {b: s for b, (_, s) in some.items()}, level)
        for block, (shock, strike) in some.items():
            share = strike.rate * tree.lives.mean[shock]
            found.outage[shock] += share * lost[block][0]
            found.partial[shock] += share * lost[block][1]
            found.cost[shock] += share * strike.members @ cost[strike.rows]
    return found


def _hours_lost(
    tree: Tree, scheme: Scheme, outages: Outages, strikes: dict[int, Strike], level: int
) -> dict[int, tuple[float, float]]:
    """By block: how long it is down after this shock, and the output that it loses after that."""
    edges = np.linspace(0, 1, (_STEPS << level) + 1) ** 2
    hazard, spans = np.zeros((len(scheme), len(edges) - 1)), {}
    node = np.zeros(len(tree), dtype=np.int64)
    node[scheme.row[: len(scheme.lives)]] = np.arange(len(scheme.lives))
    for block, strike in strikes.items():
        spans[block] = outages.longest[strike.rows].max()
        down = outages.take(strike.rows).beyond(spans[block] * (edges[1:] + edges[:-1]) / 2)
        # The member is a series, so all the row's copies in it can stand for the one struck.
        share = tree.copies[block] * strike.members / tree.copies[strike.rows]
        if tree.is_group[block]:
            share = np.ones(1)
        hazard[node[strike.rows]] = -np.log1p(-np.minimum(down, 1 - 1e-15)) * share[:, None]
    hazard = scheme.reduced(hazard)
    graded = tree.is_graded[list(strikes)].any()
    partial = partial_losses(tree, scheme, hazard) if graded else {}
    whole = partial_losses(tree, scheme, 0 * hazard[:, :1]) if graded else {}
    found = {}
    for block, span in spans.items():
        widths, down = span * np.diff(edges), fails(hazard[scheme.top[block]])
        after = widths @ (partial[block] - whole[block] * (1 - down)) if block in partial else 0.0
        found[block] = float(widths @ down), max(float(after), 0.0)
        in_series = (tree.structure[tree.path(block)[:-1]] == Structure.SERIES).all()
        if after > 1e-3 * found[block][0] and not in_series:
            raise NotCalculable("a block with capacities and a common cause has a reserve above")
    return found
