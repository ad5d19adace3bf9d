"""What it does to the object when one copy of a row is out, and all else works."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.model.ancestry import NOBODY
from engine.model.shape import Structure
from engine.model.tree import Tree

# Three thirds are a whole.
_FULL = 1 - 1e-9


class Effect(NamedTuple):
    stops: bool  # the object, or in a fleet a machine
    output: float


_NONE, _DOWN = Effect(False, 1.0), Effect(True, 0.0)


def effects_of(tree: Tree, rows: Iterable[int], hours: Iterable[float] = ()) -> list[Effect]:
    """Of each row in turn, out for so many `hours`: by default, longer than any time reserve."""
    lengths = iter(hours)
    return [_Outage(tree, row, next(lengths, math.inf)).effect for row in rows]


def is_connected(tree: Tree, network: int, lost: Iterable[int]) -> bool:
    """Whether a path joins its input to its output without these members."""
    members = tree.children(network)
    left = set(members).difference(lost)
    reached = {member for member in left if member not in tree.fed_by}
    while more := {m for m in left - reached if not reached.isdisjoint(tree.fed_by[m])}:
        reached |= more
    return not reached <= {feeder for member in members for feeder in tree.fed_by.get(member, ())}


def whole_capacity(tree: Tree, block: int) -> float:
    """The share of its duty that it carries with all its members working, up to 1."""
    return _carried(tree, block, {}, {})


def _carried(tree: Tree, block: int, changed: dict[int, Effect], counts: dict[int, int]) -> float:
    total = 0.0
    is_standby = tree.structure[block] == Structure.STANDBY
    vacant = tree.required[block] if is_standby else np.inf
    for member in tree.children(block) or [block]:
        copies = tree.members[block] if member == block else tree.places[member]
        whole_group = tree.is_group[member] and member != block
        capacity = 1 / tree.required[block] if whole_group else tree.shares[member]
        effect, hit = changed.get(member, _NONE), counts.get(member, 0)
        for count, output in ((hit * (not effect.stops), effect.output), (copies - hit, 1)):
            running = min(count, vacant)
            total, vacant = total + running * capacity * output, vacant - running
    return float(min(total, 1))


class _Outage:
    def __init__(self, tree: Tree, row: int, hours: float) -> None:
        self._tree, self._hours, self._path = tree, hours, set(tree.path(row))
        self._changed: dict[int, dict[int, Effect]] = {}  # by block and member
        self._cut: set[int] = set()
        self._stops_a_machine = False
        if tree.is_group[row]:
            self._enter(row, self._block(row, {row: _DOWN}))
        else:
            self._lose(row)
        for load, clauses in tree.plant.needs.items() if tree.feeds[row] else ():
            if any(all(map(self._is_dead, clause)) for clause in clauses):
                self._lose(load)
        whole = self._changed[NOBODY][0]
        self.effect = Effect(whole.stops or self._stops_a_machine, whole.output)

    def _is_dead(self, supply: int) -> bool:
        own = self._changed.get(int(self._tree.parent[supply]), {}).get(supply, _NONE)
        return own.stops or not self._cut.isdisjoint(self._tree.path(supply)[:-1])

    def _lose(self, row: int) -> None:
        self._cut.add(row)
        self._enter(row, _DOWN)

    def _enter(self, row: int, effect: Effect) -> None:
        while row != NOBODY:
            effect = _DOWN if row in self._cut else effect
            if effect.stops and self._hours <= self._tree.time_reserve[row]:
                effect = _NONE
            above = int(self._tree.parent[row])
            members = self._changed.setdefault(above, {})
            members[row] = effect
            row, effect = above, effect if above == NOBODY else self._block(above, members)

    def _block(self, block: int, changed: dict[int, Effect]) -> Effect:
        tree, kind = self._tree, self._tree.structure[block]
        # A supply serves all the copies of its load.
        counts = {m: 1 if m in self._path else int(tree.places[m]) for m in changed}
        if kind == Structure.SERIES:
            left = {m: 0.0 if m == block else tree.plant.when_down[m] for m in changed}
            lost = sum(counts[m] * (1 - s) * (1 - changed[m].output) for m, s in left.items() if s)
            tied = [changed[m] for m, s in left.items() if not s]
            output = min([max(1 - lost, 0), *(effect.output for effect in tied)])
            return Effect(any(effect.stops for effect in tied), output)
        down = {m: count for m, count in counts.items() if changed[m].stops}
        if kind == Structure.NETWORK:
            gone = [m for m, count in down.items() if count == tree.places[m]]
            return _NONE if is_connected(tree, block, gone) else _DOWN
        if kind == Structure.FLEET:
            self._stops_a_machine |= bool(down)
        elif tree.members[block] - sum(down.values()) < tree.required[block]:
            return _DOWN
        given, whole = _carried(tree, block, changed, counts), whole_capacity(tree, block)
        return Effect(False, 1.0 if given >= _FULL * whole else given / whole)
