"""Who needs whom, as far as it bears on R(t), and which blocks those links cross."""

from collections.abc import Iterable

import numpy as np

from engine.errors import Problem
from engine.model import NOBODY, Structure, Tree, nearest

# Rows of which one must work.
Clause = tuple[int, ...]
# Of the clauses that lead out of a block, those that are taken to have failed.
Lost = frozenset[Clause]
NONE_LOST: Lost = frozenset()
# A block is solved for every combination of this many clauses at most.
MOST_CLAUSES = 6

_IN_STANDBY = (
    "Approximate, on the safe side: where a member of this standby block loses a supply, it is "
    "taken to have lacked it from the start."
)
_UNDER_A_RESERVE = (
    "Approximate, on the safe side: this time reserve is taken not to bridge the loss of a supply."
)
_NO_RESERVE = (
    "Approximate, on the safe side: this time reserve is left out, as the rows within it share "
    "supplies with rows outside."
)


class Supplies:
    """`standby` are the blocks with waiting members, and `custom` those with a user's formula."""

    def __init__(self, tree: Tree, standby: Iterable[int], custom: Iterable[int]) -> None:
        self._end = tree.end
        self.needs = _that_matter(tree, list(custom)) if tree.plant.needs else {}
        # By the lowest block above both ends of a link, the two members that it ties together.
        self.ties: dict[int, list[tuple[int, int]]] = {}
        self.exporting: set[int] = set()  # blocks with a supply within them for a row outside
        self._loads: dict[int, dict[int, None]] = {}  # by block, those within that need outside
        self.needed = {s for clauses in self.needs.values() for clause in clauses for s in clause}
        for load, clauses in self.needs.items():
            for supply in {supply for clause in clauses for supply in clause}:
                self._link(tree, load, supply)
        self.has_reserve = tree.time_reserve > 0
        linked = sorted({*self.needs, *self._loads, *self.exporting})
        reserves = [row for row in linked if self.has_reserve[row]]
        dropped = [r for r in reserves if r in self.exporting or len(self.inlets(r)) > MOST_CLAUSES]
        self.has_reserve[dropped] = False
        kept, waiting = self.has_reserve, sorted(self._loads.keys() & set(standby))
        self.caveats: list[Problem] = [
            *tree.problems(waiting, "structure", _IN_STANDBY),
            *tree.problems([r for r in reserves if kept[r]], "time_reserve", _UNDER_A_RESERVE),
            *tree.problems(dropped, "time_reserve", _NO_RESERVE),
        ]
        self.rough = frozenset({*waiting, *reserves})

    def is_linked(self, row: int) -> bool:
        """Whether any link leads into or out of it."""
        return any(row in rows for rows in (self.needs, self.needed, self._loads, self.exporting))

    def outside(self, row: int, clause: Clause) -> Clause:
        return tuple(supply for supply in clause if not row <= supply < self._end[row])

    def inlets(self, row: int) -> list[Clause]:
        """What the rows beneath this one need from outside it."""
        if row not in self._loads:
            return []
        clauses = (clause for load in self._loads[row] for clause in self.needs[load])
        return list(dict.fromkeys(filter(None, (self.outside(row, c) for c in clauses))))

    def _link(self, tree: Tree, load: int, supply: int) -> None:
        taker, giver = load, supply
        while not (block := tree.parent.item(taker)) <= supply < tree.end[block]:
            self._loads.setdefault(taker := block, {})[load] = None
        while tree.parent[giver] != block:
            self.exporting.add(giver := tree.parent.item(giver))
        self.ties.setdefault(block, []).append((taker, giver))


def _that_matter(tree: Tree, custom: list[int]) -> dict[int, tuple[Clause, ...]]:
    """Without the needs of rows that stop nothing, and those on rows that stop it all anyway."""
    detached = tree.plant.when_down > 0
    shields = tree.is_redundant | (tree.time_reserve > 0) | (tree.structure == Structure.FLEET)
    shields[custom] = True
    fatal = nearest(detached | np.append(shields, False)[tree.parent], tree.parent) == NOBODY
    if tree.fleet != NOBODY:
        fatal[tree.path(tree.fleet)] = True
    # By row, the loads that take it down.
    beneath: dict[int, list[int]] = {}
    for load in tree.plant.needs:
        row = load
        while row != NOBODY:
            beneath.setdefault(row, []).append(load)
            row = NOBODY if detached[row] else tree.parent.item(row)
    found: dict[int, tuple[Clause, ...]] = {}
    pending, seen = [0], {0}
    while pending:
        supply = pending.pop()
        for load in (*beneath.get(supply, ()), *tree.path(supply)):
            if load in tree.plant.needs and load not in found:
                clauses = (tuple(sorted(clause)) for clause in tree.plant.needs[load])
                found[load] = tuple(c for c in clauses if not fatal[list(c)].any())
                fresh = {s for clause in found[load] for s in clause} - seen
                seen |= fresh
                pending += fresh
    return {load: clauses for load, clauses in sorted(found.items()) if clauses}
