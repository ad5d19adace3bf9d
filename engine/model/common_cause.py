"""Common cause: shocks that strike the members of a redundant block in their like parts.

Each member's parts lie end to end on a line, each as long as its failure rate and the gravest
first. A shock draws one point, and fails the part at that point in every member that reaches it.
So a frequent, harmless failure cannot hide a grave one, and a further member changes nothing for
the others. For identical exponential members this is the beta-factor model, part by part.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.model.ancestry import nearest, path_sums, subtree_sums
from engine.model.equipment import Equipment
from engine.model.laws import Lives
from engine.model.numbers import to_text
from engine.model.table import with_cells
from engine.model.tree import Tree
from engine.model.validation import validate

USUAL_BETA = 0.05
# Lines that differ by less than this share of their length differ by rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Lines:
    """Of one block, member after member: the stretch of each row of parts, between 0 and 1.

    The `copies` that a row has in one member share its stretch evenly.
    """

    rate: float  # of the shocks on one copy of the block
    member: Ints
    row: Ints
    copies: Ints
    start: Floats
    end: Floats

    def pieces(self) -> list[tuple[float, Ints]]:
        """From 0 on: the rate of each kind of shock, and the entries that it strikes."""
        cuts = np.unique(np.append(self.end, 0))
        cuts = cuts[np.diff(cuts, prepend=-1) > _ROUNDING * cuts]
        return [
            (self.rate * width, np.flatnonzero((self.start <= point) & (point < self.end)))
            for width, point in zip(np.diff(cuts).tolist(), (cuts[1:] + cuts[:-1]) / 2, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Shocks:
    lines: dict[int, Lines]  # by block
    # The parts' own, stretched by the share of their failures that the shocks now bring.
    lives: Lives

    @property
    def rates(self) -> Floats:
        """By row."""
        rates = np.zeros(len(self.lives))
        rates[list(self.lines)] = [lines.rate for lines in self.lines.values()]
        return rates


def shocks_of(tree: Tree, unit: Ints | None = None) -> Shocks:
    """`unit` is the row swapped for each part, by default the part itself."""
    beta, found = np.nan_to_num(tree.plant.common_cause), {}
    if not beta.any():
        return Shocks({}, tree.lives)
    rows, plant = np.arange(len(tree)), tree.plant
    unit = rows if unit is None else np.where(tree.can_fail, unit, rows)
    outage = plant.test_every / 2 + (plant.lead_time * (plant.stock == 0))[unit]
    outage += tree.diagnose_time + np.nan_to_num(tree.replace_time[unit])
    outage = np.round(outage - path_sums(tree.time_reserve, tree.parent), 9)
    behind = nearest(tree.is_redundant | (plant.when_down > 0), tree.parent)
    # Outer blocks come first, and an inner one shares out what they leave.
    own = np.ones(len(tree))
    for block in np.flatnonzero(beta).tolist():
        parts = block + np.flatnonzero(tree.can_fail[block : tree.end[block]])
        members = np.array(tree.children(block) or [block])
        place = np.searchsorted(members, parts, side="right") - 1
        order = np.lexsort((-outage[parts], behind[parts] > block, place))
        parts, place = parts[order], place[order]
        counts = member_counts(tree, block, members)
        each = tree.copies[block] * (1 if tree.is_group[block] else counts[place])
        copies = tree.copies[parts] // each
        lengths = copies * own[parts] / tree.lives.mean[parts]
        totals = np.bincount(place, lengths, len(members))
        reach = np.sort(np.repeat(totals, np.minimum(counts, 2)))[-2:].min()
        if not reach or counts.sum() < 2:
            continue
        # Summed member by member, so that like members get the very same places.
        ends = np.concatenate([np.cumsum(s) for s in np.split(lengths, _firsts(place)[1:])])
        starts = np.append(0, ends[:-1])
        starts[_firsts(place)] = 0
        start, end = (np.where(x < reach * (1 - _ROUNDING), x / reach, 1.0) for x in (starts, ends))
        own[parts] *= 1 - beta[block] * np.minimum((end - start) * reach / lengths, 1)
        hit = end > start
        found[block] = Lines(
            beta[block] * reach, members[place[hit]], parts[hit], copies[hit], start[hit], end[hit]
        )
    return Shocks(found, replace(tree.lives, mean=tree.lives.mean / own))


def member_counts(tree: Tree, block: int, members: Ints) -> Ints:
    """How many of the block's members each of these rows stands for."""
    return np.where(members == block, tree.members[block], tree.places[members])


def _firsts(groups: Ints) -> Ints:
    return np.flatnonzero(np.diff(groups, prepend=-1))


def with_usual_beta(obj: Equipment) -> Equipment | None:
    """With a common cause on each redundant row that states none; None if there is no such row."""
    tree = obj.tree
    failing = subtree_sums(tree.can_fail, tree.end) > 0
    rows = np.flatnonzero(tree.is_redundant & failing & np.isnan(tree.plant.common_cause))
    if not len(rows):
        return None
    places = tree.position[rows].tolist()
    return validate(with_cells(obj.table, "common_cause", places, f"{to_text(100 * USUAL_BETA)}%"))
