"""How often each row fails and is renewed under a design, by formula.

A row's *exposure* at an age is how many of its cycles in the horizon last beyond that age. It is
the row's survival times the cycles that could last so long: those that begin with a cycle of its
parent, and those that begin later, at an even rate that makes all its cycles fill the horizon.
That is exact for exponential lives and in the long run.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.model import Law, Tree, path_minima, shocks_of
from engine.planning.design import Design
from engine.settings import Settings, hours_wanted, running_week

_STEP, _MOST_CELLS, _FIRST_SHARE, _LAST_SHARE = 1.13, 100, 0.03, 6
# A larger object has fewer cells, down to the least.
_CELLS_IN_ALL, _FEWEST_CELLS = 450_000, 40
_CERTAIN = 30.0


@dataclass(frozen=True, eq=False)
class Counts:
    """By set of lives and by row, for all its copies over the horizon."""

    failures: Floats
    renewals: Floats


class Cycles:
    """In running hours. `stretch` has a line for each set of lives: by row, the multiple of its
    typed life. The large arrays are by set, row and cell of age."""

    def __init__(self, tree: Tree, settings: Settings, stretch: Floats | None = None) -> None:
        share, lives = running_week(settings).share, shocks_of(tree).lives
        self.tree, self.horizon, start = tree, hours_wanted(settings), settings.start_age * share
        # A tested part ages on the calendar.
        pace = np.where(tree.plant.test_every > 0, share, 1)
        self.mean = lives.mean * pace * (np.ones((1, len(tree))) if stretch is None else stretch)
        by_shocks = lives.mean[tree.can_fail] / tree.lives.mean[tree.can_fail] - 1
        self.struck = by_shocks / self.mean[:, tree.can_fail]
        self.wears = lives.wears
        self.is_exponential, span = lives.law == Law.EXPONENTIAL, start + self.horizon
        ageing = self.mean[:, tree.can_fail & ~self.is_exponential]
        first = _FIRST_SHARE * min(np.minimum(self.mean, tree.renewed_by).min(), span)
        last = min(max(_LAST_SHARE * ageing.max(initial=0), 2 * first), span)
        most = np.clip(_CELLS_IN_ALL // self.mean.size, _FEWEST_CELLS, _MOST_CELLS)
        cells = min(math.ceil(math.log(last / first) / math.log(_STEP)) + 1, most)
        ends = np.append(np.geomspace(first, last, cells), np.geomspace(last, span, 8))
        self.edges = np.unique(np.append(0, ends))
        self.width = np.diff(self.edges)
        passed = np.array([replace(lives, mean=mean).hazard(self.edges) for mean in self.mean])
        hazard = np.diff(np.minimum(passed, 1e12))
        # Past the last ages that a float can tell apart, it fails for certain.
        self.hazard = np.where(passed[..., 1:] < 1e12, np.minimum(hazard, _CERTAIN), _CERTAIN)
        self._passed = np.cumsum(self.hazard, axis=-1)
        self.window = np.clip((self.edges[1:] - start) / self.width, 0, 1)
        self.levels = [np.flatnonzero(tree.depth == depth) for depth in np.unique(tree.depth)]
        self.serviced = np.full(len(tree), np.inf)
        periods = dict(settings.schedule) if settings.strategy == "scheduled" else {}
        for row, kinds in tree.service.items() if periods else ():
            self.serviced[row] = share * min(periods.get(kind, np.inf) for kind in kinds)
        if settings.partial_service:
            # A part is made new about that much more seldom.
            self.serviced /= np.maximum(tree.service_efficiency, 1e-9)

    def counts(self, design: Design) -> Counts:
        tree, age, sets = self.tree, np.minimum(design.age, self.serviced), len(self.mean)
        ending = self._ending(design.unit, age)
        is_unit = np.bincount(design.unit, tree.can_fail, len(tree)) > 0
        cycling = np.isfinite(age) | (is_unit & ~self.is_exponential)
        # The extra last row is the root's parent.
        exposure = np.empty((sets, len(tree) + 1, len(self.width)))
        exposure[:, -1], renewals = self.window, np.zeros(self.mean.shape)
        for rows in self.levels:
            exposure[:, rows] = exposure[:, tree.parent[rows]]
            if len(rows := rows[cycling[rows]]):
                exposure[:, rows], renewals[:, rows] = self._within(
                    exposure[:, rows], ending[:, rows], age[rows]
                )
        failures = np.einsum("src,src->sr", self.hazard, exposure[:, :-1])
        failures = np.where(self.is_exponential, self.horizon / self.mean, failures)
        failures[:, tree.can_fail] += self.struck * self.horizon
        return Counts(failures * tree.copies, renewals * tree.copies * (design.age < self.serviced))

    def _ending(self, unit: Ints, age: Floats) -> Floats:
        """The hazard of the failures for which a row is swapped."""
        tree, rows = self.tree, np.arange(len(unit))
        hazard, limit = self.hazard, path_minima(age, tree.parent)
        if len(early := np.flatnonzero(limit < limit[unit])):
            # Renewed within its unit, a part goes on failing at the mean rate of its youth.
            young = self._share_before(limit[early])
            youth = hazard[:, early] * young
            rate = youth.sum(axis=-1, keepdims=True) / limit[early, None]
            hazard = hazard.copy()
            hazard[:, early] = youth + rate * self.width * (1 - young)
        if not len(moved := np.flatnonzero(unit != rows)):
            return hazard
        moved = moved[np.argsort(unit[moved], kind="stable")]
        units, firsts = np.unique(unit[moved], return_index=True)
        own = hazard[:, moved] * (tree.copies[moved] / tree.copies[unit[moved]])[:, None]
        ending = hazard * (unit == rows)[:, None]
        ending[:, units] = np.add.reduceat(own, firsts, axis=1)
        return ending

    def _share_before(self, age: Floats) -> Floats:
        return np.clip((age[:, None] - self.edges[:-1]) / self.width, 0, 1)

    def _within(self, outer: Floats, ending: Floats, age: Floats) -> tuple[Floats, Floats]:
        """The exposure, and the cycles that reach the age of renewal."""
        before = self._share_before(age)
        ending = ending * before + 1e-100
        passed = np.cumsum(ending, axis=-1)
        alive = np.exp(np.maximum(ending - passed, -200)) * -np.expm1(-ending) / ending * before
        hours = outer * self.width
        tail = np.cumsum(hours[..., ::-1], axis=-1)[..., ::-1] - hours / 2
        left = np.maximum(self.horizon - np.einsum("src,src->sr", alive, hours), 0)
        rate = left / np.maximum((alive * tail) @ self.width, 1e-300)
        possible = outer + rate[..., None] * tail
        cell = np.searchsorted(self.edges, age * (1 + 1e-9), side="right") - 1
        reached = possible[:, np.arange(len(age)), np.minimum(cell, len(self.width) - 1)]
        return alive * possible, np.exp(-passed[..., -1]) * reached * (age < self.edges[-1])

    def early_hazard(self, age: Floats) -> Floats:
        """Each row's cumulative hazard up to its own `age`."""
        cell = np.minimum(np.searchsorted(self.edges, age, side="right"), len(self.width)) - 1
        rows, share = np.arange(len(age)), (age - self.edges[cell]) / self.width[cell]
        ahead = 1 - np.minimum(share, 1)
        return self._passed[:, rows, cell] - ahead * self.hazard[:, rows, cell]
