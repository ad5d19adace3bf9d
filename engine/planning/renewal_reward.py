"""How often each row fails and is renewed under a design, by formula.

A row's *exposure* at an age is how many of its cycles in the horizon last beyond that age. It is
the row's survival times the cycles that could last so long: those that begin with a cycle of its
parent, and those that begin later, at an even rate that makes all its cycles fill the horizon.
That is exact for exponential lives and in the long run.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.model import Law, Tree, path_minima, shocks_of
from engine.planning.design import Design
from engine.settings import Settings, run_length

_STEP, _MOST_CELLS, _FIRST_SHARE = 1.1, 120, 0.02
_CERTAIN = 30.0


@dataclass(frozen=True, eq=False)
class Counts:
    """By row, for all its copies over the horizon."""

    failures: Floats
    renewals: Floats


class Cycles:
    def __init__(self, tree: Tree, settings: Settings) -> None:
        self.tree, self.horizon, span = tree, settings.horizon, run_length(settings)
        self.lives = shocks_of(tree).lives
        first = _FIRST_SHARE * min(self.lives.mean.min(), span)
        cells = min(math.ceil(math.log(span / first) / math.log(_STEP)), _MOST_CELLS)
        self.edges = np.append(0, np.geomspace(first, span, cells))
        self.width = np.diff(self.edges)
        self.hazard = np.minimum(
            np.diff(np.minimum(self.lives.hazard(self.edges), 1e12), axis=1), _CERTAIN
        )
        self._passed = np.cumsum(self.hazard, axis=1)
        self.window = np.clip((self.edges[1:] - settings.start_age) / self.width, 0, 1)
        self.levels = [np.flatnonzero(tree.depth == depth) for depth in np.unique(tree.depth)]
        self.serviced = np.full(len(tree), np.inf)
        periods = dict(settings.schedule) if settings.strategy == "scheduled" else {}
        for row, kinds in tree.service.items() if periods else ():
            self.serviced[row] = min(periods.get(kind, np.inf) for kind in kinds)
        if settings.partial_service:
            # A part is made new about that much more seldom.
            self.serviced /= np.maximum(tree.service_efficiency, 1e-9)

    def counts(self, design: Design) -> Counts:
        tree, age = self.tree, np.minimum(design.age, self.serviced)
        is_exponential = self.lives.law == Law.EXPONENTIAL
        ending = self._ending(design.unit, age)
        cycling = np.isfinite(age) | (ending.any(axis=1) & ~is_exponential)
        # The extra last line is the root's parent.
        exposure, renewals = np.empty((len(tree) + 1, len(self.width))), np.zeros(len(tree))
        exposure[-1] = self.window
        for rows in self.levels:
            exposure[rows] = exposure[tree.parent[rows]]
            if len(rows := rows[cycling[rows]]):
                exposure[rows], renewals[rows] = self._within(
                    exposure[rows], ending[rows], age[rows]
                )
        failures = np.einsum("rc,rc->r", self.hazard, exposure[:-1])
        failures = np.where(is_exponential, self.horizon / self.lives.mean, failures)
        return Counts(failures * tree.copies, renewals * tree.copies * (design.age < self.serviced))

    def _ending(self, unit: Ints, age: Floats) -> Floats:
        """By row and cell: the hazard of the failures for which the row is swapped."""
        tree, rows = self.tree, np.arange(len(unit))
        hazard, limit = self.hazard, path_minima(age, tree.parent)
        if len(early := np.flatnonzero(limit < limit[unit])):
            # Renewed within its unit, a part goes on failing at the mean rate of its youth.
            young = self._share_before(limit[early])
            rate = (hazard[early] * young).sum(axis=1) / limit[early]
            hazard = hazard.copy()
            hazard[early] = hazard[early] * young + np.outer(rate, self.width) * (1 - young)
        copies = tree.copies / tree.copies[unit]
        return csr_array((copies, (unit, rows)), shape=(len(rows), len(rows))) @ hazard

    def _share_before(self, age: Floats) -> Floats:
        return np.clip((age[:, None] - self.edges[:-1]) / self.width, 0, 1)

    def _within(self, outer: Floats, ending: Floats, age: Floats) -> tuple[Floats, Floats]:
        """The exposure, and the cycles that reach the age of renewal."""
        before = self._share_before(age)
        ending = ending * before + 1e-300
        passed = np.cumsum(ending, axis=1)
        alive = np.exp(ending - passed) * -np.expm1(-ending) / ending * before
        hours = outer * self.width
        tail = np.cumsum(hours[:, ::-1], axis=1)[:, ::-1] - hours / 2
        left = np.maximum(self.horizon - (alive * hours).sum(axis=1), 0)
        rate = left / np.maximum((alive * tail) @ self.width, 1e-300)
        possible = outer + rate[:, None] * tail
        cell = np.searchsorted(self.edges, age * (1 + 1e-9), side="right") - 1
        reached = possible[np.arange(len(age)), np.minimum(cell, len(self.width) - 1)]
        return alive * possible, np.exp(-passed[:, -1]) * reached * (age < self.edges[-1])

    def early_hazard(self, age: Floats) -> Floats:
        """Each row's cumulative hazard up to its own `age`."""
        cell = np.minimum(np.searchsorted(self.edges, age, side="right"), len(self.width)) - 1
        rows, share = (
            np.arange(len(age)),
            np.minimum((age - self.edges[cell]) / self.width[cell], 1),
        )
        return self._passed[rows, cell] - (1 - share) * self.hazard[rows, cell]
