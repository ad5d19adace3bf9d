"""One answer to the plan's questions, and the groups of rows that an answer ties together."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from engine.arrays import Flags, Floats, Ints
from engine.model import NOBODY, Tree, outermost, replaced_units
from engine.settings import Settings

# The settings that a design holds, under the same names.
CREWS, SHUTDOWN = "crews", "shutdown_every"


@dataclass(frozen=True, eq=False)
class Design:
    """By row. A row that cannot fail is its own unit, and a stock stands on its shelf's first."""

    unit: Ints
    stock: Floats
    age: Floats  # of renewal, in running hours; infinite for never
    crews: int | None = None
    shutdown_every: float | None = None

    def taking(self, other: "Design", rows: Flags) -> "Design":
        return replace(
            self,
            unit=np.where(rows, other.unit, self.unit),
            stock=np.where(rows, other.stock, self.stock),
            age=np.where(rows, other.age, self.age),
        )

    def differs(self, other: "Design") -> Flags:
        return (self.unit != other.unit) | (self.stock != other.stock) | (self.age != other.age)

    @property
    def key(self) -> tuple[object, ...]:
        rows = self.unit.tobytes(), (self.stock + 0.0).tobytes(), self.age.tobytes()
        return *rows, self.crews, self.shutdown_every


def design_of(tree: Tree, settings: Settings) -> Design:
    plant, rows = tree.plant, np.arange(len(tree))
    unit = np.where(tree.can_fail, replaced_units(tree, settings.mode, settings.rule)[0], rows)
    ages = np.where(plant.renew_every > 0, plant.renew_every, np.inf)
    stock = plant.stock * (plant.shelf == rows)
    return Design(unit, stock, ages, settings.crews, settings.shutdown_every)


def tree_with(tree: Tree, design: Design) -> Tree:
    plant = replace(
        tree.plant,
        swap=np.where(tree.can_fail, design.unit, NOBODY),
        stock=design.stock[tree.plant.shelf],
        renew_every=np.where(np.isinf(design.age), 0.0, design.age),
    )
    return replace(tree, plant=plant)


def settings_with(settings: Settings, design: Design) -> Settings:
    return replace(settings, crews=design.crews, shutdown_every=design.shutdown_every)


def scopes(tree: Tree, *designs: Design, also: Flags | None = None) -> Ints:
    """Each row's outermost assembly that any of the designs swaps or renews, or else itself."""
    tied = np.zeros(len(tree), dtype=bool) if also is None else also.copy()
    for design in designs:
        tied[design.unit[tree.can_fail]] = True
        tied |= np.isfinite(design.age)
    found = outermost(tied, tree.parent)
    return np.where(found == NOBODY, np.arange(len(tree)), found)


def clusters(tree: Tree, *designs: Design, together: Flags | None = None) -> Ints:
    """A label by row. Rows of different clusters share no unit, no reserve and no shelf, and
    neither supplies a reserve of the other. The rows `together` are in one."""
    scope = scopes(tree, *designs, also=tree.is_redundant)
    supplies = np.arange(len(tree))
    in_reserve = outermost(tree.is_redundant, tree.parent) != NOBODY
    links = [scope, tree.plant.shelf]
    for load, clauses in tree.plant.needs.items():
        for clause in clauses:
            tied = [*clause, *[load] * bool(in_reserve[load])]
            rows = np.concatenate([np.arange(row, tree.end[row]) for row in tied])
            if len(tied) > 1:
                supplies[np.isin(supplies, supplies[rows])] = supplies[rows[0]]
    if together is not None:
        links.append(np.where(together, together.argmax(), scope))
    return linked(*links, supplies)


def linked(*others: Ints) -> Ints:
    """A label by row, shared with the row that each of `others` gives for it."""
    size = len(others[0])
    ends = np.tile(np.arange(size), len(others)), np.concatenate(others)
    links = coo_array((np.ones(len(ends[0])), ends), shape=(size, size))
    return connected_components(links, directed=False)[1].astype(np.int64)


def ranks(groups: Ints) -> Ints:
    """Each entry's place among those of its group."""
    order = np.argsort(groups, kind="stable")
    found = np.empty(len(groups), dtype=np.int64)
    found[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return found


def sums(groups: Ints, values: Floats, size: int = 0) -> Floats:
    """By group, for each line of `values` if it has several."""
    if values.ndim > 1:
        return np.array([np.bincount(groups, line, size) for line in values], dtype=float)
    return np.bincount(groups, values, size).astype(float, copy=False)
