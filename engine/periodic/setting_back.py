"""Finds the age at which only a share of an element's present loss had occurred."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from engine.arrays import Floats, Ints
from engine.periodic.elements import Elements
from engine.structure import fails, life_hazard

TINY = 1e-300
_SECANT_STEPS = 7

# The wear at these ages of these cells, which count through elements and programmes.
_Wear = Callable[[Floats, Ints], Floats]


def wear_function(elements: Elements, chosen: Ints) -> Callable[[Floats], Floats]:
    """The hazard that has come with age, on top of that of p0."""
    hazard = elements.hazard_function(chosen)
    at_start = hazard(np.zeros((len(chosen), 1)))

    def worn(ages: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(hazard(ages) - at_start, nan=0.0, posinf=1 / TINY)

    return worn


class ExactSetBack:
    """Call it for one service after another: each search starts from the last one's answer."""

    def __init__(self, elements: Elements, chosen: Ints, programmes: int) -> None:
        self._wear = _by_cell(elements, chosen, programmes)
        # The logarithm of the wear after the last service, where that is known.
        self._reached = np.full(len(chosen) * programmes, np.nan)
        self._moving = np.arange(len(self._reached))

    def __call__(self, left: Floats, previous: Floats, present: Floats) -> Floats:
        ages, cells = previous.flatten(), self._moving
        share, before, now = left.ravel()[cells], ages[cells], present.ravel()[cells]
        wear = self._wear(now, cells)
        found = np.where(share == 0, 0.0, now)
        # A curve that has not yet fallen, such as a fixed life's, keeps its age: narrow laws too.
        some = np.flatnonzero((share > 0) & (share < 1) & (wear > TINY))
        target = np.log(-np.log1p(-share[some] * fails(wear[some])))
        log_age = self._search(cells[some], target, before[some], now[some], wear[some])
        found[some] = np.minimum(np.exp(log_age), now[some])
        ages[cells], self._moving = found, cells[found > before * (1 + 1e-12)]
        return ages.reshape(previous.shape)

    def _excess(self, log_age: Floats, cells: Ints, target: Floats) -> Floats:
        return np.log(np.maximum(self._wear(np.exp(log_age), cells), TINY)) - target

    def _search(
        self, cells: Ints, target: Floats, previous: Floats, present: Floats, wear: Floats
    ) -> Floats:
        """Wear against age is nearly straight in logarithms, so a secant mostly needs one trial."""
        with np.errstate(divide="ignore"):
            x0, x1 = np.log(present), np.log(previous)
        # Ages never fall from one service to the next, which brackets each closely.
        oldest = x0 + 1e-12
        youngest = np.maximum(x1 - 1e-9, oldest - 200)
        f0, f1 = np.log(wear) - target, self._reached[cells] - target
        if (new := np.flatnonzero(np.isnan(f1))).size:
            x1[new] = np.maximum(x0[new] - f0[new] / 4, youngest[new])
            f1[new] = self._excess(x1[new], cells[new], target[new])
        root, open_ = np.full(len(cells), np.nan), np.arange(len(cells))
        for trial in range(_SECANT_STEPS):
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                step = np.nan_to_num(f1 * (x0 - x1) / (f1 - f0))
                near = (np.abs(f1) < 1e-6) & (np.abs(step * (x1 - x0)) < 1e-15) & (step != 0)
            x2 = np.minimum(np.maximum(x1 + step, youngest[open_]), oldest[open_])
            hit = np.abs(f1) < 1e-14
            done = (hit | near) & (trial > 0)
            root[open_[done]] = np.where(hit, x1, x2)[done]
            open_, x0, f0, x1 = open_[~done], x1[~done], f1[~done], x2[~done]
            if not open_.size:
                break
            f1 = self._excess(x1, cells[open_], target[open_])
        self._reached[cells] = np.where(np.isnan(root), np.nan, target)
        if open_.size:
            root[open_] = self._bracketed(
                cells[open_], target[open_], youngest[open_], oldest[open_]
            )
        return root

    def _bracketed(self, cells: Ints, target: Floats, youngest: Floats, oldest: Floats) -> Floats:
        found = elementwise.find_root(
            self._excess, (youngest, oldest), args=(cells, target),
            tolerances={"xatol": 1e-13, "xrtol": 1e-15, "fatol": 1e-12},
        )  # fmt: skip
        # At a jump there is no root; the far side is the limit of ever narrower laws.
        log_age = np.where(np.abs(found.f_x) < 1e-6, found.x, found.bracket[1])
        return np.where(found.success, log_age, np.where(found.f_bracket[0] > 0, youngest, oldest))


def _by_cell(elements: Elements, chosen: Ints, programmes: int) -> _Wear:
    """Plain parts are computed only where asked; blocks share a scheme, and go all together."""
    tree, whole = elements.tree, elements.is_block[chosen]
    rows, of_blocks = elements.rows[chosen], wear_function(elements, chosen[whole])
    lives, starts = tree.lives.take(rows), tree.p0[rows] > 0
    place_among_blocks = np.cumsum(whole) - 1

    def wear(ages: Floats, cells: Ints) -> Floats:
        element = cells // programmes
        found = life_hazard(lives.take(element), ages[:, None])[:, 0]
        found = np.where(starts[element], np.fmin(found, 1 / TINY), 0.0)
        if (inside := np.flatnonzero(whole[element])).size:
            places = place_among_blocks[element[inside]], cells[inside] % programmes
            trial = np.zeros((whole.sum(), programmes))
            trial[places] = ages[inside]
            found[inside] = of_blocks(trial)[places]
        return found

    return wear
