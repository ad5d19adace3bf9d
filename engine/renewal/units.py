"""The replaced units as a forest of nested renewal processes."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model import Law, Lives, Tree


@dataclass(frozen=True)
class Forest:
    """Units in depth-first order, and their triggers grouped by unit.

    A family is an outermost unit with all that is nested in it. Families are independent.
    """

    copies: Floats
    enclosing: Ints  # the nearest unit above, or -1
    level: Ints
    family: Ints  # counts from 0
    trigger_row: Ints
    trigger_unit: Ints
    trigger_copies: Floats  # in one copy of the unit
    lives: Lives

    @property
    def families(self) -> int:
        return int(self.family[-1]) + 1 if len(self.family) else 0

    @property
    def trigger_family(self) -> Ints:
        return self.family[self.trigger_unit]

    def of_families(self, chosen: Flags) -> tuple["Forest", Flags]:
        """The chosen families, and which of this forest's triggers are theirs."""
        units = chosen[self.family]
        triggers = units[self.trigger_unit]
        place = np.append(np.cumsum(units) - 1, -1)
        forest = Forest(
            self.copies[units],
            place[self.enclosing[units]],
            self.level[units],
            (np.cumsum(chosen) - 1)[self.family[units]],
            self.trigger_row[triggers],
            place[self.trigger_unit[triggers]],
            self.trigger_copies[triggers],
            self.lives.take(triggers),
        )
        return forest, triggers


def forest_of(tree: Tree, unit: Ints, parts: Flags) -> Forest:
    """The units that decide how often the ageing ones among `parts` fail."""
    ageing_units = np.zeros(len(tree), dtype=np.int64)
    ageing_units[unit[parts & (tree.lives.law != Law.EXPONENTIAL)]] = 1
    running = np.concatenate(([0], np.cumsum(ageing_units)))
    holds_ageing = running[tree.end] > running[:-1]
    triggers = np.flatnonzero(parts & holds_ageing[unit])
    triggers = triggers[np.argsort(unit[triggers], kind="stable")]
    rows, trigger_unit = np.unique(unit[triggers], return_inverse=True)

    enclosing, level, ends = [], [], tree.end[rows].tolist()
    open_units: list[int] = []
    for place, row in enumerate(rows.tolist()):
        while open_units and ends[open_units[-1]] <= row:
            open_units.pop()
        enclosing.append(open_units[-1] if open_units else -1)
        level.append(len(open_units))
        open_units.append(place)
    levels = np.array(level, dtype=np.int64)
    return Forest(
        copies=tree.copies[rows].astype(float),
        enclosing=np.array(enclosing, dtype=np.int64),
        level=levels,
        family=np.cumsum(levels == 0) - 1,
        trigger_row=triggers,
        trigger_unit=trigger_unit,
        trigger_copies=tree.copies[triggers] / tree.copies[unit[triggers]],
        lives=tree.lives.take(triggers),
    )
