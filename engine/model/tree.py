"""The validated object as flat arrays, one entry per row and none per copy."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import Problem, suggestion
from engine.model.ancestry import NOBODY, nearest, path_minima, subtree_sums
from engine.model.laws import Law, Lives
from engine.model.plant_rules import PlantData
from engine.model.shape import Structure, has_reserves


def label_of(row_id: str, name: str) -> str:
    """The name with the id, unless it ends with the id already."""
    if not (name and row_id):
        return name or row_id
    return name if f" {name}".endswith(f" {row_id}") else f"{name} ({row_id})"


@dataclass(frozen=True, eq=False)
class Tree:
    """Rows in depth-first order, siblings in table order: row i's subtree is `i:end[i]`.

    Row 0 is the root, always one copy of an assembly. Where the table has no such row, an implicit
    series root is added, with `position` -1. Times are hours.
    """

    ids: list[str]
    names: list[str]
    position: Ints  # place in the table, from 0
    row_number: Ints  # as messages quote it; 0 for an implicit root
    parent: Ints  # -1 for the root
    depth: Ints
    end: Ints
    quantity: Ints  # copies in one parent
    copies: Ints  # copies in the whole object
    is_part: Flags
    is_group: Flags  # a part whose copies form one member of the parent
    structure: Ints
    members: Ints  # of an assembly or a group; 1 for a plain part
    required: Ints  # members that must work: all in series, 1 in parallel and in a network
    switch: Floats
    fed_by: dict[int, tuple[int, ...]]  # network members that the input does not feed
    time_reserve: Floats  # 0 for none. On a group it covers the group, else each copy
    lives: Lives  # an assembly has the law NONE
    life_factor: Floats  # NaN for blank
    p0: Floats
    replace_time: Floats  # NaN for none
    replace_cost: Floats
    diagnose_time: Floats
    diagnose_cost: Floats
    replaceable: Flags  # has a time and is not marked "no"
    service: dict[int, tuple[str, ...]]  # rows that have any kind
    service_time: Floats
    service_cost: Floats
    replace_probability: Floats
    efficiency: Floats  # NaN for blank
    plant: PlantData

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        return {row_id: row for row, row_id in enumerate(self.ids)}

    @cached_property
    def labels(self) -> list[str]:
        """Unique, readable names for charts and sentences."""
        labels = list(map(label_of, self.ids, self.names))
        if len(set(labels)) < len(labels):
            return [f"{name} ({i})".strip() for i, name in zip(self.ids, self.names, strict=True)]
        return labels

    @cached_property
    def can_fail(self) -> Flags:
        """Parts that fail in time, as against only at the start or never."""
        return self.lives.law != Law.NONE

    @cached_property
    def is_redundant(self) -> Flags:
        """Blocks whose members are not simply in series."""
        return has_reserves(self.structure, self.members, self.required)

    @cached_property
    def places(self) -> Ints:
        """How many members each row gives its parent."""
        return np.where(self.is_group, 1, self.quantity)

    @cached_property
    def fleet(self) -> int:
        """Its row, or NOBODY."""
        return int(np.append(np.flatnonzero(self.structure == Structure.FLEET), NOBODY)[0])

    @cached_property
    def machines(self) -> int:
        """1 without a fleet."""
        return 1 if self.fleet == NOBODY else int(self.members[self.fleet])

    @cached_property
    def in_machine(self) -> Flags:
        """Rows whose copies are machines of the fleet, or lie within them."""
        found = np.zeros(len(self), dtype=bool)
        if self.fleet != NOBODY:
            found[self.fleet + (not self.is_group[self.fleet]) : self.end[self.fleet]] = True
        return found

    @cached_property
    def is_needed(self) -> Flags:
        found = np.zeros(len(self), dtype=bool)
        found[[s for needs in self.plant.needs.values() for clause in needs for s in clause]] = True
        return found

    @cached_property
    def feeds(self) -> Flags:
        """Rows whose outage can cut a supply: those above, at or within a needed row."""
        within = nearest(self.is_needed, self.parent) != NOBODY
        return within | (subtree_sums(self.is_needed, self.end) > 0)

    @cached_property
    def beyond_a_tree(self) -> tuple[str, ...]:
        """What it has of the things that only the plant's simulator can play."""
        found = {
            "needs": bool(self.plant.needs),
            "when_down": self.plant.when_down.any(),
            "a fleet": self.fleet != NOBODY,
        }
        return tuple(name for name, present in found.items() if present)

    @cached_property
    def is_protected(self) -> Flags:
        """Rows at or beneath a redundant block, a time reserve, a `when_down` or a machine."""
        buffers = self.is_redundant | (self.time_reserve > 0) | (self.plant.when_down > 0)
        return (nearest(buffers, self.parent) != NOBODY) | self.in_machine

    @cached_property
    def only_slows(self) -> bool:
        """Whether every failure leaves some output, so that the object itself never stops."""
        tied = nearest(self.plant.when_down > 0, self.parent) == NOBODY
        can_stop = (tied & self.can_fail).any() or tied[list(self.plant.needs)].any()
        return bool(self.plant.when_down.any() and not can_stop)

    @cached_property
    def is_graded(self) -> Flags:
        """Blocks that can give part of their output: those with a fleet or a capacity on or
        beneath them, or beneath them a row that leaves some output when it is down."""
        given, left = ~np.isnan(self.plant.capacity), self.plant.when_down
        within = (given & self.is_group) | (self.structure == Structure.FLEET)
        given |= within | ((left > 0) & (left < 1))
        return (subtree_sums(given, self.end) > given) | within

    @cached_property
    def shares(self) -> Floats:
        """Of its block's duty, what one copy of each row carries. For a group, within the group."""
        block = np.where(self.is_group, np.arange(len(self)), self.parent)
        return np.where(
            np.isnan(self.plant.capacity), 1 / self.required[block], self.plant.capacity
        )

    @cached_property
    def is_covered(self) -> Flags:
        """Rows at or beneath one that is marked for service."""
        marked = np.zeros(len(self), dtype=bool)
        marked[list(self.service)] = True
        return nearest(marked, self.parent) != NOBODY

    @cached_property
    def service_efficiency(self) -> Floats:
        """A part's own, or the nearest above it, or 1. For an assembly, the least within it."""
        given = nearest(~np.isnan(self.efficiency), self.parent)
        found = np.where(self.can_fail, np.append(self.efficiency, 1.0)[given], 1.0)
        for depth in np.unique(self.depth[1:])[::-1] if (found < 1).any() else ():
            rows = np.flatnonzero(self.depth == depth)
            np.minimum.at(found, self.parent[rows], found[rows])
        return found

    @cached_property
    def renewal_terms(self) -> tuple[Floats, Floats]:
        """A planned renewal's time and cost. A blank is a service's, or with neither of those
        given, a swap's."""
        has_service = (self.service_time > 0) | (self.service_cost > 0)
        share = np.where(has_service, self.replace_probability, 1.0)
        hours = self.service_time + share * np.nan_to_num(self.replace_time)
        cost, own = self.service_cost + share * self.replace_cost, self.plant
        return (
            np.where(np.isnan(own.renew_time), hours, own.renew_time),
            np.where(np.isnan(own.renew_cost), cost, own.renew_cost),
        )

    @cached_property
    def renewed_by(self) -> Floats:
        """The least `renew_every` at or above each row; infinite for none."""
        ages = self.plant.renew_every
        return path_minima(np.where(ages > 0, ages, np.inf), self.parent)

    def stops_when_swapped(self, unit: Ints) -> Flags:
        """Whether the object goes down while the unit of each row is out of service."""
        above = np.append(self.is_protected, False)[self.parent]
        own = (self.is_group & self.is_redundant) | (self.time_reserve > 0)
        return ~(above | own | (self.plant.when_down > 0) | self.in_machine)[unit]

    @cached_property
    def outage_share(self) -> Floats:
        """The probability q that an outage outlasts the row's time reserve; 1 without one."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            share = np.exp(-self.time_reserve / (self.diagnose_time + self.replace_time))
        return np.where(self.time_reserve > 0, share, 1.0)

    @cached_property
    def service_kinds(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(kind for kinds in self.service.values() for kind in kinds))

    def with_lives(self, lives: Lives) -> "Tree":
        """With other means for the same laws, on which nothing that is cached depends."""
        tree = replace(self, lives=lives)
        vars(tree).update(vars(self) | {"lives": lives})
        return tree

    def children(self, row: int) -> list[int]:
        found, child, end = [], row + 1, self.end[row]
        while child < end:
            found.append(child)
            child = int(self.end[child])
        return found

    def path(self, row: int) -> list[int]:
        """The rows from the root down to `row`."""
        rows = [row]
        while rows[-1]:
            rows.append(int(self.parent[rows[-1]]))
        return rows[::-1]

    def problems(self, rows: Iterable[int], column: str, message: str) -> list[Problem]:
        return [Problem(message, column, int(self.row_number[i]), self.ids[i]) for i in rows]

    def unknown_id(self, row_id: str, setting: str) -> Problem:
        hint = suggestion(row_id, self.ids) or " Use an id from the table."
        return Problem(f'No row has the id "{row_id}".{hint}', setting)
