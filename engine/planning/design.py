"""One answer to the three questions, and the groups of rows that an answer ties together."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from engine.arrays import Flags, Floats, Ints
from engine.model import NOBODY, Tree, outermost, replaced_units
from engine.settings import Settings


@dataclass(frozen=True, eq=False)
class Design:
    """By row. A row that cannot fail is its own unit, and a stock stands on its shelf's first."""

    unit: Ints
    stock: Floats
    age: Floats  # of renewal; infinite for never

    def taking(self, other: "Design", rows: Flags) -> "Design":
        return Design(
            np.where(rows, other.unit, self.unit),
            np.where(rows, other.stock, self.stock),
            np.where(rows, other.age, self.age),
        )

    def differs(self, other: "Design") -> Flags:
        return (self.unit != other.unit) | (self.stock != other.stock) | (self.age != other.age)


def design_of(tree: Tree, settings: Settings) -> Design:
    plant, rows = tree.plant, np.arange(len(tree))
    unit = replaced_units(tree, settings.mode, settings.rule)[0]
    ages = np.where(plant.renew_every > 0, plant.renew_every, np.inf)
    return Design(np.where(tree.can_fail, unit, rows), plant.stock * (plant.shelf == rows), ages)


def tree_with(tree: Tree, design: Design) -> Tree:
    plant = replace(
        tree.plant,
        swap=np.where(tree.can_fail, design.unit, NOBODY),
        stock=design.stock[tree.plant.shelf],
        renew_every=np.where(np.isinf(design.age), 0.0, design.age),
    )
    return replace(tree, plant=plant)


def scopes(tree: Tree, *designs: Design, also: Flags | None = None) -> Ints:
    """Each row's outermost assembly that any of the designs swaps or renews, or else itself."""
    tied = np.zeros(len(tree), dtype=bool) if also is None else also.copy()
    for design in designs:
        tied[design.unit[tree.can_fail]] = True
        tied |= np.isfinite(design.age)
    found = outermost(tied, tree.parent)
    return np.where(found == NOBODY, np.arange(len(tree)), found)


def clusters(tree: Tree, *designs: Design) -> Ints:
    """A label by row. Rows of different clusters share no unit, no reserve and no shelf."""
    rows = np.arange(len(tree))
    scope = scopes(tree, *designs, also=tree.is_protected)
    ends = np.tile(rows, 2), np.concatenate((scope, tree.plant.shelf))
    links = coo_array((np.ones(2 * len(tree)), ends), shape=(len(tree), len(tree)))
    return connected_components(links, directed=False)[1].astype(np.int64)


def ranks(groups: Ints) -> Ints:
    """Each entry's place among those of its group."""
    order = np.argsort(groups, kind="stable")
    found = np.empty(len(groups), dtype=np.int64)
    found[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return found


def sums(groups: Ints, values: Floats, size: int = 0) -> Floats:
    return np.bincount(groups, values, size).astype(float, copy=False)
