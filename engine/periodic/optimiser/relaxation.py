"""A Lagrangian bound on the top of the tree, for objects whose whole front is too large to hold.

With a price on hazard, each member has a best programme of its own. Only programmes that are nearly
that good can be part of the answer, and they are few.
"""

import numpy as np

from engine.arrays import Flags, Floats
from engine.periodic.optimiser.merging import Merge, Screen, additive
from engine.periodic.optimiser.pieces import Piece


def top_joins(pieces: list[Piece]) -> set[int]:
    """The pieces that only add up the members of the outermost series or parallel block."""
    kind, found, pending = pieces[-1].kind, set(), [len(pieces) - 1]
    while pending and kind in ("series", "parallel"):
        place = pending.pop()
        if pieces[place].kind == kind and len(pieces[place].inner) == 2:
            found.add(place)
            pending += pieces[place].inner
    return found


class Relaxation:
    """`merge` holds the complete fronts of the members beneath the `joins`, at this instant."""

    def __init__(self, merge: Merge, joins: set[int], instant: int) -> None:
        self._pieces, self._joins = merge.pieces, sorted(joins)
        self._kind = merge.pieces[-1].kind
        self._members = [m for j in self._joins for m in merge.pieces[j].inner if m not in joins]
        fronts = [merge.fronts[member] for member in self._members]
        self._starts = np.cumsum([0, *map(len, fronts[:-1])])
        self._cost = np.concatenate([front.cost for front in fronts])
        self._load = self._load_of(np.concatenate([front.hazard[instant] for front in fronts]))

    def least_cost(self, most_hazard: float) -> float:
        """No programme with at most this hazard is cheaper."""
        return self._priced(most_hazard)[2]

    def least_hazard(self, budget: float, reached: float) -> float:
        """Near the lowest hazard that the budget might buy, given one that it does."""
        low, high = 0.0, reached
        for _ in range(24):
            middle = (low + high) / 2
            low, high = (low, middle) if self.least_cost(middle) <= budget else (middle, high)
        return low

    def screen(self, most_hazard: float, most_cost: float) -> Screen:
        price, least, bound = self._priced(most_hazard)
        floor = dict(zip(self._members, least.tolist(), strict=True))
        for join in self._joins:
            floor[join] = sum(floor[inner] for inner in self._pieces[join].inner)
        gap = most_cost - bound + 1e-11 * (np.abs(least).sum() + most_cost)

        def admits(piece: int, cost: Floats, hazard: Floats) -> Flags:
            return cost + price * self._load_of(hazard) - floor.get(piece, np.inf) <= gap

        return admits

    def _load_of(self, hazard: Floats) -> Floats:
        """Adds up over the members, and the less the better."""
        return additive(self._kind, hazard) * (1 if self._kind == "series" else -1)

    def _priced(self, most_hazard: float) -> tuple[float, Floats, float]:
        """The price that gives the highest bound, each member's least priced cost, the bound."""
        allowed = float(self._load_of(np.array(most_hazard)))
        sizes = np.diff(self._starts, append=len(self._cost))
        low, high = -60.0, 200.0
        for _ in range(45):
            price = float(np.exp((low + high) / 2))
            priced = self._cost + price * self._load
            least = np.minimum.reduceat(priced, self._starts)
            loads = np.where(priced == np.repeat(least, sizes), self._load, np.inf)
            too_much = np.minimum.reduceat(loads, self._starts).sum() > allowed
            low, high = (np.log(price), high) if too_much else (low, np.log(price))
        return price, least, float(least.sum() - price * allowed)
