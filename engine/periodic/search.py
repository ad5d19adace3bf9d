"""Picks the best programme from the fronts, and knows whether that is proven.

The lowest point is at the end of the life or just before the last service. Where the life is a
whole number of periods it is always at the end, and one front decides. Otherwise each instant gets
its own front, and only if neither's best satisfies the other are both searched together.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.control import Control, stage
from engine.periodic.bounds import Outside
from engine.periodic.fronts import Front
from engine.periodic.merging import Merge, TooMany
from engine.periodic.pieces import pieces_of
from engine.structure.hazards import LOST
from engine.structure.scheme import Scheme

BEFORE, END = 0, -1
_MOST_ELEMENTS = 3000
_WIDENING = (0.0, 1 / 256, 1 / 64, 1 / 16, 1 / 4, 1.0)


@dataclass(frozen=True)
class Choice:
    merge: Merge
    place: int

    @property
    def cost(self) -> float:
        return float(self.merge.front.cost[self.place])

    @property
    def hazard(self) -> Floats:
        return self.merge.front.hazard[:, self.place]


class Search:
    """`costs` are whole numbers by element and level, so that equal sums are equal. `hazards` is by
    instant, element and level."""

    def __init__(
        self, scheme: Scheme, nodes: Ints, costs: Floats, hazards: Floats, most_hazard: float,
        control: Control | None,
    ) -> None:  # fmt: skip
        self._options = costs, np.minimum(hazards, LOST)
        self._most_hazard, self._control = min(most_hazard, LOST), control
        try:
            if len(nodes) > _MOST_ELEMENTS:
                raise TooMany
            self._merges = self._by_instant(scheme, nodes, thin=False)
        except TooMany:
            self._merges = self._by_instant(scheme, nodes, thin=True)
        self.proven = all(merge.exact for merge in self._merges)

    def candidates(self) -> Front:
        """The programmes of all fronts, without their picks."""
        cost = np.concatenate([merge.front.cost for merge in self._merges])
        hazard = np.hstack([merge.front.hazard for merge in self._merges])
        return Front(cost, hazard, np.zeros((0, len(cost)), dtype=np.int64))

    def cheapest(self) -> Choice | None:
        """That meets the requirement; of equally cheap ones, the best at the end."""
        known = self._first(self._merges, math.inf, by_cost=True)
        if known is None or len(self._merges) == 1 or not self.proven:
            return known
        least = max(
            merge.front.cost[merge.front.hazard[instant] <= self._most_hazard][0]
            for instant, merge in enumerate(self._merges)
        )
        if known.cost == least and known.merge is self._merges[END]:
            return known
        costs = [math.ceil(least + share * (known.cost - least)) for share in _WIDENING]
        return self._at_both([(cost, self._most_hazard) for cost in costs], by_cost=True) or known

    def best_within(self, budget: float, cheapest: Choice) -> Choice:
        """The best at the end that meets the requirement, given that `cheapest` is affordable."""
        known = self._first([*self._merges, cheapest.merge], budget, by_cost=False) or cheapest
        front = self._merges[END].front
        best = front.hazard[END, front.cost <= budget].min(initial=LOST)
        if not self.proven or (known.hazard[END] <= best and known.merge is self._merges[END]):
            return known
        ends = [best + share * (known.hazard[END] - best) for share in _WIDENING[1:]]
        return self._at_both([(budget, end) for end in ends], by_cost=False) or known

    def closest(self, budget: float) -> Choice:
        """Where nothing passes: the highest lowest point within the budget, else the cheapest."""
        choices = []
        for merge in self._merges:
            worst = merge.front.hazard.max(axis=0)[merge.front.cost <= budget]
            choices.append(Choice(merge, int(worst.argmin()) if len(worst) else 0))
        return min(choices, key=lambda choice: (choice.hazard.max(), choice.cost))

    def _by_instant(self, scheme: Scheme, nodes: Ints, *, thin: bool) -> list[Merge]:
        pieces, count = pieces_of(scheme, nodes, balanced=thin), len(self._options[1])
        return [
            Merge(pieces, *self._options, [i], stage(self._control, i, count), thin=thin)
            for i in range(count)
        ]

    def _first(self, merges: list[Merge], budget: float, *, by_cost: bool) -> Choice | None:
        choices = []
        # The front of the end comes first among equals: only its best is known to be the best.
        for merge in sorted(merges, key=lambda merge: merge is not self._merges[END]):
            front = merge.front
            passing = (front.hazard.max(axis=0) <= self._most_hazard) & (front.cost <= budget)
            places = np.flatnonzero(passing)
            keys = front.hazard[END, places], front.cost[places]
            best = places[np.lexsort(keys if by_cost else keys[::-1])[:1]]
            choices += [Choice(merge, place) for place in best.tolist()]
        order = 1 if by_cost else -1
        return min(choices, key=lambda c: (c.cost, c.hazard[END])[::order], default=None)

    def _at_both(self, targets: list[tuple[float, float]], *, by_cost: bool) -> Choice | None:
        """Each target is a highest cost and hazard at the end. The first one met decides."""
        for cost, at_end in dict.fromkeys(targets):
            try:
                merge = self._screened(cost, at_end)
            except TooMany:
                break
            self.proven &= merge.exact
            found = self._first([merge], cost, by_cost=by_cost)
            if found and found.hazard[END] <= at_end * (1 + 1e-12):
                return found
        self.proven = False
        return None

    def _screened(self, most_cost: float, at_end: float) -> Merge:
        before, end = (
            Outside(self._merges[instant], instant, most, most_cost, self._control)
            for instant, most in enumerate((self._most_hazard, at_end))
        )

        def screen(piece: int, cost: Floats, hazard: Floats) -> Flags:
            return before.admits(piece, cost, hazard[BEFORE]) & end.admits(piece, cost, hazard[END])

        pieces = self._merges[END].pieces
        return Merge(pieces, *self._options, [0, 1], self._control, screen=screen)
