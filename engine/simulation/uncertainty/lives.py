"""Draws of the lives: the same for a row in any design of an object, given the seed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from engine.arrays import Floats, Ints
from engine.model import Tree
from engine.settings import Settings

_BITS = 7
DRAWS = 2**_BITS
# Nine times in ten, a normal number lies within this of 0.
NINE_IN_TEN = float(special.ndtri(0.95))
# Equally likely normal scores. Over all draws, a row takes each once: a Latin hypercube.
_SCORES = special.ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
_SCORES /= _SCORES.std()
# The plant's own come in van der Corput's order, so that the first few are spread evenly too.
PLANT_SCORES = _SCORES[[int(f"{d:0{_BITS}b}"[::-1], 2) ^ 0b0101010 for d in range(DRAWS)]]


def life_factors(tree: Tree, settings: Settings) -> Floats:
    """By row, with the setting for the blanks; 1 for a row that never fails."""
    return np.where(tree.can_fail, np.nan_to_num(tree.life_factor, nan=settings.life_factor), 1.0)


def is_uncertain(tree: Tree, settings: Settings) -> bool:
    return bool((life_factors(tree, settings) > 1).any())


@dataclass(frozen=True, eq=False)
class Doubt:
    """The rows whose lives are uncertain. Those of one `source`, a shelf, are drawn together."""

    rows: Ints
    spread: Floats  # the standard deviation of the logarithm of each one's life
    source: Ints
    keys: Ints  # by source

    def scores(self, draws: Ints | int, sources: Ints | slice = slice(None)) -> Floats:
        """The sources' own, by draw. Each key shuffles the draws by steps that can be undone."""
        keys, place = self.keys[sources], np.asarray(draws)[..., None]
        for step in range(4):
            bits = keys >> (2 * _BITS * step)
            place = (place * (bits & (DRAWS - 1) | 1) + (bits >> _BITS)) & (DRAWS - 1)
            place ^= place >> 3
        return _SCORES[place]

    def shifts(self, draw: int) -> Floats:
        """Of each source's life, in standard deviations. Half of the variance is the plant's."""
        return self._all_shifts[draw] if len(self.keys) < 1000 else self._shifts(draw)

    def drawn(self, tree: Tree, draw: int) -> Tree:
        mean = tree.lives.mean.copy()
        mean[self.rows] *= np.exp(self.spread * self.shifts(draw)[self.source])
        return tree.with_lives(replace(tree.lives, mean=mean))

    def _shifts(self, draws: Ints | int) -> Floats:
        return (PLANT_SCORES[draws, None] + self.scores(draws)) / np.sqrt(2)

    @cached_property
    def _all_shifts(self) -> Floats:
        return self._shifts(np.arange(DRAWS))


def doubt_of(tree: Tree, settings: Settings) -> Doubt:
    factors, plant = life_factors(tree, settings), tree.plant
    rows = np.flatnonzero(factors > 1)
    names = [
        f"{settings.seed} shelf {plant.shelf_names[shelf]}"
        if shelf in plant.shelf_names
        else f"{settings.seed} row {tree.ids[row]}"
        for row, shelf in zip(rows.tolist(), plant.shelf[rows].tolist(), strict=True)
    ]
    hashes = pd.util.hash_array(np.array(names, dtype=object), categorize=False)
    keys, source = np.unique((hashes >> np.uint64(1)).astype(np.int64), return_inverse=True)
    return Doubt(rows, np.log(factors[rows]) / NINE_IN_TEN, source, keys)
