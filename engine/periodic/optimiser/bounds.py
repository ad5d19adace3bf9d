"""What the rest of the object must cost at least, which keeps a search at two instants small."""

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.control import Control, check
from engine.periodic.optimiser.fronts import Front, pairs, unbeaten
from engine.periodic.optimiser.merging import Merge, additive

# Bounds lean this much towards keeping a programme, so that rounding drops none.
_SLACK = 1 + 1e-11
_SMALL_FRONT = 12


class Outside:
    """For each piece, the cheapest way for the rest to meet `most_hazard` at one instant, as a
    staircase of costs against the highest hazard that the piece may then have."""

    def __init__(
        self, merge: Merge, instant: int, most_hazard: float, most_cost: float,
        control: Control | None,
    ) -> None:  # fmt: skip
        self._merge, self._instant, self._most_cost = merge, instant, most_cost
        self._control = control
        self._stairs = {len(merge.pieces) - 1: (np.zeros(1), np.array([most_hazard * _SLACK]))}
        for place, piece in reversed(list(enumerate(merge.pieces))):
            if place not in self._stairs or piece.kind not in ("series", "parallel"):
                continue
            cost, allowed = self._stairs[place]
            room = additive(piece.kind, allowed)
            if len(piece.inner) == 1:
                allowed = additive(piece.kind, room / piece.counts[0]) * _SLACK
                self._stairs[piece.inner[0]] = cost, allowed
                continue
            for inner, sibling in (piece.inner, piece.inner[::-1]):
                # A small front is cheaper to keep whole than to bound.
                if len(merge.fronts[inner]) > _SMALL_FRONT:
                    self._stairs[inner] = self._beside(piece.kind, cost, room, inner, sibling)

    def admits(self, piece: int, cost: Floats, hazard: Floats) -> Flags:
        if piece not in self._stairs:
            return cost <= self._most_cost
        costs, allowed = self._stairs[piece]
        rest = np.append(costs, np.inf)[np.searchsorted(allowed, hazard)]
        return cost + rest <= self._most_cost

    def _beside(
        self, kind: str, cost: Floats, room: Floats, inner: int, sibling: int
    ) -> tuple[Floats, Floats]:
        own, other = self._merge.fronts[inner], self._merge.fronts[sibling]
        taken = additive(kind, other.hazard[self._instant])

        def stairs(left: Ints, right: Ints) -> tuple[Floats, Floats]:
            if kind == "series":
                allowed = room[left] * _SLACK - taken[right]
            else:
                allowed = additive(kind, np.maximum(room[left] / _SLACK - taken[right], 0)) * _SLACK
            return cost[left] + other.cost[right], allowed

        def select(left: Ints, right: Ints) -> Ints:
            costs, allowed = stairs(left, right)
            places = np.flatnonzero(costs + self._least_cost(own, allowed) <= self._most_cost)
            return places[unbeaten(costs[places], -allowed[places])]

        return stairs(*pairs(len(cost), len(other), select, lambda _: check(self._control)))

    def _least_cost(self, front: Front, allowed: Floats) -> Floats:
        first = np.searchsorted(-front.hazard[self._instant], -allowed)
        return np.append(front.cost, np.inf)[first]
