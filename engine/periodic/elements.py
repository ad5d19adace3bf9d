"""What a service acts on: the parts, with each standby or time-reserve block as one part."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.control import Control
from engine.errors import describe
from engine.model import Equipment, Tree, with_cells
from engine.options import Options
from engine.structure import Reduction, assemble, life_hazard, own_nodes, within


@dataclass(frozen=True, eq=False)
class Elements:
    """Arrays are by element, in tree order, unless their names say otherwise."""

    tree: Tree
    reduction: Reduction
    control: Control | None = None

    @cached_property
    def _is_block(self) -> Flags:
        """By row."""
        flags = self.reduction.solved.supplies.has_reserve.copy()
        flags[list(self.reduction.solved.standby)] = True
        return flags

    @cached_property
    def _is_inside(self) -> Flags:
        """By row."""
        covered = within(self.tree, np.flatnonzero(self._is_block))
        return covered[self.tree.parent] & (self.tree.parent >= 0)

    @cached_property
    def rows(self) -> Ints:
        return np.flatnonzero((self.tree.is_part | self._is_block) & ~self._is_inside)

    @cached_property
    def is_block(self) -> Flags:
        return self._is_block[self.rows]

    @property
    def warnings(self) -> tuple[str, ...]:
        left_out = "The periodic curves leave common cause out, and so flatter redundancy."
        return self.reduction.warnings + (left_out,) * bool(
            (self.tree.plant.common_cause > 0).any()
        )

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def ids(self) -> list[str]:
        return [self.tree.ids[row] for row in self.rows.tolist()]

    @cached_property
    def nodes(self) -> Ints:
        """In the object's scheme."""
        scheme = self.reduction.scheme
        nodes = own_nodes(self.tree, scheme)[self.rows]
        blocks = self._is_block[self.rows]
        nodes[blocks] = [scheme.top[row] for row in self.rows[blocks].tolist()]
        return nodes

    @cached_property
    def ages(self) -> Flags:
        """Whether a service could change anything."""
        return self._total(self.tree.can_fail) > 0

    @cached_property
    def idle(self) -> Flags:
        """Whether the object does without it: its network does not need it, or it stops nothing."""
        return ~self.reduction.scheme.matters[self.nodes]

    @cached_property
    def variants(self) -> dict[int, int]:
        """By node, the element that it stands for when that lacks supplies."""
        scheme, places = self.reduction.scheme, {n: e for e, n in enumerate(self.nodes.tolist())}
        return {node: places[sound] for node, sound in scheme.variants.items() if sound in places}

    @cached_property
    def full_cost(self) -> Floats:
        """Of one service of all copies at d = 1. A block without a cost takes its parts'."""
        costs = self.tree.service_cost * self.tree.copies
        return np.where(costs[self.rows] > 0, costs[self.rows], self._total(costs))

    def element_of(self, rows: Ints) -> Ints:
        """For rows that are an element or lie inside one."""
        return np.searchsorted(self.rows, rows, side="right") - 1

    def hazards(self, ages: Floats) -> Floats:
        """Of every node of the object's scheme, with each element at its own ages."""
        return self.reduction.scheme.hazards(ages, self.control, self._clock)

    def object_hazard(self, ages: Floats) -> Floats:
        scheme = self.reduction.scheme
        slices = scheme.slices(ages.shape[1])
        return np.concatenate([self.hazards(ages[:, some])[scheme.top[0]] for some in slices])

    def hazard_function(self, chosen: Ints) -> Callable[[Floats], Floats]:
        """The unmaintained hazards of the `chosen` elements, in order, from a row of ages each."""
        tree, rows = self.tree, self.rows[chosen]
        whole = self._is_block[rows]
        lives, blocks = tree.lives.take(rows[~whole]), rows[whole].tolist()
        with np.errstate(divide="ignore"):
            at_start = -np.log(tree.p0[rows[~whole], None])
        scheme = assemble(tree, self.reduction.solved, blocks)
        clock = np.searchsorted(blocks, scheme.row, side="right") - 1
        tops = [scheme.top[row] for row in blocks]

        def hazard(ages: Floats) -> Floats:
            found = np.empty(ages.shape)
            found[~whole] = life_hazard(lives, ages[~whole]) + at_start
            if blocks:
                found[whole] = scheme.hazards(ages[whole], self.control, clock)[tops]
            return found

        return hazard

    def efficiencies(self, changes: Mapping[int, float]) -> Floats:
        """The table's, after these changes by row. A blank follows the parent, else it is 1."""
        cells = self.tree.efficiency.copy()
        cells[list(changes)] = list(changes.values())
        found, parent = [*cells.tolist(), 1.0], self.tree.parent.tolist()
        for row in np.flatnonzero(np.isnan(cells)).tolist():
            found[row] = found[parent[row]]
        return np.array(found)[self.rows]

    def depth_of_control(self, efficiency: Floats) -> tuple[float, float | None]:
        """The share of the parts that are serviced, by count and by failure rate."""
        counts = self._total(self.tree.copies)
        rates = self._total(self.tree.copies / self.tree.lives.mean)
        by_rate = float(rates[efficiency > 0].sum() / rates.sum()) if rates.any() else None
        return float(counts[efficiency > 0].sum() / counts.sum()), by_rate

    def table(self) -> pd.DataFrame:
        names = [self.tree.names[row] for row in self.rows.tolist()]
        return pd.DataFrame({"id": self.ids, "name": names})

    def unused_efficiencies(self, changes: Mapping[int, float]) -> tuple[str, ...]:
        given = ~np.isnan(self.tree.efficiency)
        given[list(changes)] = True
        message = (
            "Ignored: a standby or time-reserve block is serviced as one part. "
            "Give the efficiency on the block's own row."
        )
        rows = np.flatnonzero(given & self._is_inside).tolist()
        return tuple(describe(self.tree.problems(rows, "efficiency", message), most_rows=10))

    def doubtful_costs(self) -> tuple[str, ...]:
        tree = self.tree
        above = ~tree.is_part & (tree.service_cost > 0) & ~np.isin(np.arange(len(tree)), self.rows)
        problems = tree.problems(
            np.flatnonzero(above).tolist(),
            "service_cost",
            "Not counted: a programme is costed by its parts. Give the cost on the parts' rows.",
        ) + tree.problems(
            self.rows[self.ages & (self.full_cost == 0)].tolist(),
            "service_cost",
            "No cost is given, so the service counts as free.",
        )
        partial = (tree.plant.when_down > 0) & (tree.plant.when_down < 1)
        unseen = self.ages & self.idle & within(tree, np.flatnonzero(partial))[self.rows]
        problems += tree.problems(
            self.rows[unseen].tolist(),
            "when_down",
            "The curve counts stops and not lost output, so servicing this gains nothing here.",
        )
        return tuple(describe(problems, most_rows=5))

    @cached_property
    def _clock(self) -> Ints:
        return self.element_of(self.reduction.scheme.row)

    def _total(self, by_row: np.ndarray) -> Floats:
        """Summed over each element's parts."""
        parts = np.flatnonzero(self.tree.is_part)
        return np.bincount(self.element_of(parts), by_row[parts], len(self)).astype(float)


def read_efficiencies(
    options: Options, tree: Tree, efficiency: Mapping[str, float | str] | None
) -> dict[int, float]:
    if not isinstance(efficiency, Mapping | None):
        options.refuse("efficiency", 'Give efficiencies by id, as in {"pump": 0.5}.')
        return {}
    changes = {}
    for name, value in (efficiency or {}).items():
        if str(name) in tree.index:
            changes[tree.index[str(name)]] = options.number(f"efficiency of {name}", value, 0, 1)
        else:
            options.problems.append(tree.unknown_id(str(name), "efficiency"))
    return changes


def with_efficiencies(obj: Equipment, efficiency: Mapping[str, float | None]) -> pd.DataFrame:
    """The object's table with these cells rewritten. None leaves a blank."""
    positions = obj.tree.position[[obj.tree.index[name] for name in efficiency]].tolist()
    texts = ["" if value is None else f"{value:.15g}" for value in efficiency.values()]
    return with_cells(obj.table, "efficiency", positions, texts)
