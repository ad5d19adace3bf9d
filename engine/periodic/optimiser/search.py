"""Picks the best programme from the fronts, and knows whether that is proven.

The lowest point is at the end of the life or just before the last service. Where the life is a
whole number of periods it is always at the end, and one front decides. Otherwise each instant gets
its own front, and only if neither's best satisfies the other are both searched together.
Where the fronts grow too large, thinned ones give a good programme, and a bound finds the best.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Flags, Floats
from engine.control import Control, stage
from engine.periodic.elements import Elements
from engine.periodic.optimiser.bounds import Outside
from engine.periodic.optimiser.fronts import Front
from engine.periodic.optimiser.merging import Merge, TooMany
from engine.periodic.optimiser.pieces import Piece, pieces_of
from engine.periodic.optimiser.relaxation import Relaxation, top_joins
from engine.structure import LOST

BEFORE, END = 0, -1
_MOST_FOR_WHOLE_FRONTS, _MOST_FOR_A_PROOF = 400, 20_000
_WIDENING = (0.0, 1 / 4096, 1 / 1024, 1 / 256, 1 / 64, 1 / 16, 1 / 4, 1.0)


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
    instant, element and level. `proven` holds for all the answers given so far."""

    def __init__(
        self, elements: Elements, costs: Floats, hazards: Floats, most_hazard: float,
        control: Control | None,
    ) -> None:  # fmt: skip
        self._options = costs, np.minimum(hazards, LOST)
        self._most_hazard, self._control = min(most_hazard, LOST), control
        self._relaxations: list[Relaxation] = []
        self._pieces = pieces_of(elements, balanced=False)
        try:
            if len(elements) > _MOST_FOR_WHOLE_FRONTS:
                raise TooMany
            self._merges = self._by_instant(self._pieces)
        except TooMany:
            self._merges = self._by_instant(pieces_of(elements, balanced=True), thin=True)
            self._relaxations = self._relax() if len(elements) <= _MOST_FOR_A_PROOF else []
        self._complete = all(merge.exact for merge in self._merges)
        self.proven = self._complete or bool(self._relaxations)

    def candidates(self) -> Front:
        """The programmes of all fronts, without their picks."""
        cost = np.concatenate([merge.front.cost for merge in self._merges])
        hazard = np.hstack([merge.front.hazard for merge in self._merges])
        return Front(cost, hazard, np.zeros((0, len(cost)), dtype=np.int64))

    def cheapest(self) -> Choice | None:
        """That meets the requirement; of equally cheap ones, the best at the end."""
        known, most = self._first(self._merges, math.inf, by_cost=True), self._most_hazard
        if known is None or not self.proven:
            return known
        if self._complete:
            fronts = [merge.front for merge in self._merges]
            least = max(f.cost[f.hazard[instant] <= most][0] for instant, f in enumerate(fronts))
            if known.cost == least and known.merge is self._merges[END]:
                return known
        else:
            least = max(relaxation.least_cost(most) for relaxation in self._relaxations)
        costs = [math.ceil(least + share * (known.cost - least)) for share in _WIDENING]
        return self._close_in([(cost, most) for cost in costs], by_cost=True) or known

    def best_within(self, budget: float, cheapest: Choice) -> Choice:
        """The best at the end that meets the requirement, given that `cheapest` is affordable."""
        known = self._first([*self._merges, cheapest.merge], budget, by_cost=False) or cheapest
        if not self.proven:
            return known
        front, reached = self._merges[END].front, known.hazard[END]
        budget = min(budget, self._options[0][:, -1].sum())
        if self._complete:
            best = front.hazard[END, front.cost <= budget].min()
            if reached <= best and known.merge is self._merges[END]:
                return known
        else:
            best = self._relaxations[END].least_hazard(budget, reached)
        ends = [best + share * (reached - best) for share in _WIDENING[1:]]
        return self._close_in([(budget, end) for end in ends], by_cost=False) or known

    def closest(self, budget: float) -> Choice:
        """Where nothing passes: the highest lowest point within the budget, else the cheapest."""
        choices = []
        for merge in self._merges:
            worst = merge.front.hazard.max(axis=0)[merge.front.cost <= budget]
            choices.append(Choice(merge, int(worst.argmin()) if len(worst) else 0))
        return min(choices, key=lambda choice: (choice.hazard.max(), choice.cost))

    def _by_instant(self, pieces: list[Piece], **how: Any) -> list[Merge]:
        count = len(self._options[1])
        return [
            Merge(pieces, *self._options, [instant], stage(self._control, instant, count), **how)
            for instant in range(count)
        ]

    def _relax(self) -> list[Relaxation]:
        if not (joins := top_joins(self._pieces)):
            return []
        try:
            merges = self._by_instant(
                self._pieces, screen=lambda piece, cost, _: np.full(len(cost), piece not in joins)
            )
        except TooMany:
            return []
        exact = all(merge.exact for merge in merges)
        return [Relaxation(merge, joins, i) for i, merge in enumerate(merges) if exact]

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

    def _close_in(self, targets: list[tuple[float, float]], *, by_cost: bool) -> Choice | None:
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
        instants = range(len(self._merges))
        limits = [self._most_hazard, at_end][-len(instants) :]
        screens = [
            Outside(self._merges[instant], instant, most, most_cost, self._control).admits
            if self._complete
            else self._relaxations[instant].screen(most, most_cost)
            for instant, most in zip(instants, limits, strict=True)
        ]

        def screen(piece: int, cost: Floats, hazard: Floats) -> Flags:
            return screens[BEFORE](piece, cost, hazard[BEFORE]) & screens[END](
                piece, cost, hazard[END]
            )

        return Merge(self._pieces, *self._options, instants, self._control, screen=screen)
