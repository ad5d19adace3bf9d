"""Pareto merge up the tree: a programme that is beaten within a piece is beaten in the object."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.control import Control, check, report
from engine.periodic.optimiser.fronts import Front, pairs, spread, unbeaten, unbeaten_at_both
from engine.periodic.optimiser.pieces import Piece
from engine.structure import LOST, opposite

_MOST_PAIRS = 4 * 10**8
_MOST_KEPT = 10**7
_MOST_AT_BOTH = 6 * 10**6
_MOST_COMBINATIONS = 2**18
_MOST_UPGRADES = 400

# Whether programmes of a piece, by their cost and hazards, can still be part of the answer.
Screen = Callable[[int, Floats, Floats], Flags]


class TooMany(Exception):
    """The exact fronts would take too long or too much memory."""


def additive(kind: str, hazard: Floats) -> Floats:
    """To the scale on which this kind of piece adds up, and back."""
    return np.minimum(hazard if kind == "series" else opposite(hazard), LOST)


class Merge:
    """The fronts of all pieces, judged at the `instants`, which are rows of the hazards.

    `costs` is by element and level, and `hazards` by instant, element and level. With `thin`,
    fronts are cut down as they grow. `exact` tells whether the result is still complete.
    """

    def __init__(
        self,
        pieces: list[Piece],
        costs: Floats,
        hazards: Floats,
        instants: Sequence[int],
        control: Control | None,
        *,
        thin: bool = False,
        screen: Screen | None = None,
    ) -> None:
        self.pieces, self.exact = pieces, True
        self.fronts: list[Front] = []
        self._instants, self._control, self._screen = list(instants), control, screen
        self._work, self._thin, self._hazards = 0, thin, hazards
        levels, kept = np.arange(costs.shape[1])[None], 0
        varying = {piece.inner[place] for piece in pieces for place, _ in piece.variants}
        sizes: list[int] = []
        for place, piece in enumerate(pieces):
            if place % 32 == 0:
                report(control, place / len(pieces), "Comparing programmes")
            sizes.append(sum(sizes[inner] for inner in piece.inner) or 1)
            if piece.kind == "element":
                front = Front(costs[piece.element], hazards[:, piece.element], levels)
                # A level that gains nothing while all is supplied may still gain in a variant.
                front = front if place in varying else self._best(front)
            else:
                front = self._block(piece) if piece.kind == "block" else self._join(piece)
            most = int(min(20 + 10 * sizes[-1] ** 0.5, 1000))
            if thin and len(front) > most:
                front = front.take(spread(front.cost, front.hazard[instants[-1]], most))
                self.exact = False
            self.fronts.append(front)
            kept += len(front)
            if kept > _MOST_KEPT and not thin:
                raise TooMany

    @property
    def front(self) -> Front:
        return self.fronts[-1]

    def levels(self, place: int) -> Ints:
        """Each element's level in this programme of the whole object."""
        chosen, pending = {}, [(len(self.pieces) - 1, place)]
        while pending:
            piece, place = pending.pop()
            picks = self.fronts[piece].picks[:, place].tolist()
            if self.pieces[piece].inner:
                pending += zip(self.pieces[piece].inner, picks, strict=True)
            else:
                chosen[self.pieces[piece].element] = picks[0]
        return np.array([chosen[element] for element in range(len(chosen))])

    def _best(self, front: Front) -> Front:
        return front.take(self._select(front.cost, front.hazard[self._instants]))

    def _select(self, cost: Floats, hazard: Floats) -> Ints:
        places = np.arange(len(cost))
        if self._screen:
            places = places[self._screen(len(self.fronts), cost, hazard)]
        if len(hazard) == 1:
            return places[unbeaten(cost[places], hazard[0, places])]
        self._pause(len(places) * (_MOST_PAIRS // _MOST_AT_BOTH))
        return places[unbeaten_at_both(cost[places], hazard[:, places])]

    def _pause(self, work: int) -> None:
        check(self._control)
        self._work += work
        if self._work > _MOST_PAIRS and not self._thin:
            raise TooMany

    def _join(self, piece: Piece) -> Front:
        first, kind = self.fronts[piece.inner[0]], piece.kind
        a = additive(kind, first.hazard)
        if len(piece.inner) == 1:
            places = np.arange(len(first))[None]
            return Front(first.cost, additive(kind, a * piece.counts[0]), places)
        second = self.fronts[piece.inner[1]]
        b = additive(kind, second.hazard)
        if not self._thin and self._work + len(first) * len(second) > _MOST_PAIRS:
            raise TooMany

        def select(left: Ints, right: Ints) -> Ints:
            cost = first.cost.take(left) + second.cost.take(right)
            sums = np.array([a[i].take(left) + b[i].take(right) for i in self._instants])
            if self._screen:
                return self._select(cost, additive(kind, sums))
            return unbeaten(cost, np.minimum(sums[0], LOST) * (1 if kind == "series" else -1))

        left, right = pairs(len(first), len(second), select, self._pause)
        hazard = additive(kind, a[:, left] + b[:, right])
        return Front(first.cost[left] + second.cost[right], hazard, np.array([left, right]))

    def _block(self, piece: Piece) -> Front:
        """Every combination of the members' programmes, if there are not too many."""
        sizes = [len(self.fronts[inner]) for inner in piece.inner]
        if math.prod(sizes) <= max(_MOST_COMBINATIONS // (64 if self._thin else 1), max(sizes)):
            strides = np.cumprod([1, *(max(size, 1) for size in sizes[:-1])])[:, None]
            picks = np.arange(math.prod(sizes)) // strides % np.maximum(sizes, 1)[:, None]
        else:
            picks, self.exact = self._greedy_path(piece, np.array(sizes)), False
        return self._best(self._combine(piece, picks))

    def _greedy_path(self, piece: Piece, sizes: Ints) -> Ints:
        """From the dearest combination down, always giving up what loses least for its cost.

        Going up instead would stall where no one upgrade helps without another.
        """
        stride = np.ceil(sizes / max(_MOST_UPGRADES // len(sizes), 2)).astype(np.int64)
        at_once = -(-len(sizes) // _MOST_UPGRADES)
        fronts, rule = [self.fronts[inner] for inner in piece.inner], piece.rule
        assert rule
        owners = [*range(len(fronts)), *(place for place, _ in piece.variants)]
        counts, path = np.array(piece.counts, dtype=float)[:, None, None], [sizes - 1]
        while path[-1].any():
            check(self._control)
            lower = np.maximum(path[-1] - stride, 0)
            steps = [f.take(np.array(p)) for f, *p in zip(fronts, path[-1], lower, strict=True)]
            hazard = self._members(piece, steps)[:, self._instants[-1]]
            slope = rule.slopes(hazard[:, None, :1], counts, self._control).ravel() * counts.ravel()
            loss = slope * np.exp(-hazard[:, 0]) * -np.expm1(np.minimum(-np.diff(hazard)[:, 0], 0))
            loss = np.bincount(owners, loss)
            saving = np.array([step.cost[0] - step.cost[1] for step in steps])
            movable = np.flatnonzero(path[-1])
            ratio = loss[movable] / np.maximum(saving[movable], 0.5)
            moved = movable[np.argsort(ratio, kind="stable")[:at_once]]
            path.append(path[-1].copy())
            path[-1][moved] = lower[moved]
        return np.array(path).T

    def _members(self, piece: Piece, chosen: list[Front]) -> Floats:
        """Hazards by member, instant and programme."""
        variants = [self._hazards[:, row, chosen[i].picks[0]] for i, row in piece.variants]
        return np.array([front.hazard for front in chosen] + variants)

    def _combine(self, piece: Piece, picks: Ints) -> Front:
        assert piece.rule
        if not picks.size:
            return Front(np.zeros(0), self.fronts[piece.inner[0]].hazard[:, :0], picks)
        chosen = [self.fronts[i].take(row) for i, row in zip(piece.inner, picks, strict=True)]
        members = self._members(piece, chosen).reshape(len(piece.counts), 1, -1)
        counts = np.array(piece.counts, dtype=float)[:, None, None]
        hazard = piece.rule.hazard(members, counts, self._control)
        cost = np.sum([front.cost for front in chosen], axis=0)
        return Front(cost, np.minimum(hazard, LOST).reshape(-1, len(cost)), picks)
