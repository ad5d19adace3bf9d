"""The cheapest design within a budget and a number of hours down, as an integer programme.

A *layout* is a design's units and ages. Each family of rows, which shares no unit or shelf with
another, takes one of the layouts offered. Each of its shelves then takes one *option*: a stock,
with ages of renewal for the parts that draw on it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize
from scipy.sparse import coo_array, csr_array, vstack

from engine.arrays import Flags, Floats, Ints
from engine.planning.design import Design, linked, scopes, sums
from engine.planning.formulas import Formulas, Terms

_MOST_STEPS = 24
# Beyond so many options, families that the relaxed programme decides whole are left as decided.
_MOST_FREE, _MOST_NODES, _GAP = 2500, 2000, 3e-4
_DEAREST = 1e7


@dataclass(frozen=True, eq=False)
class Layout:
    """Designs with the same units, which differ in the ages of parts; the first has the most
    stock that is worth a thought."""

    designs: Sequence[Design]


def stock_levels(formulas: Formulas, design: Design) -> Iterator[Floats]:
    """For all shelves at once: from the least allowed, in even steps, to one more than its own."""
    choices, today = formulas.choices, formulas.today.stock
    drawn = np.isin(np.arange(len(today)), shelves_of(formulas, design)[formulas.tree.can_fail])
    free = choices.stocked | (choices.emptied & ~drawn)
    least = np.where(free, choices.least, today)
    most = np.maximum(np.where(choices.stocked & drawn, design.stock + 1, 0), least)
    steps = int(np.clip((most - least).max(), 1, _MOST_STEPS))
    for step in range(steps + 1):
        yield least + np.round((most - least) * step / steps)


def shelves_of(formulas: Formulas, design: Design) -> Ints:
    """The shelf that each part draws on; for another row, its own."""
    return formulas.tree.plant.shelf[design.unit]


class Knapsack:
    def __init__(self, formulas: Formulas, layouts: Sequence[Layout], terms: Terms) -> None:
        self.formulas, self.layouts, tree = formulas, layouts, formulas.tree
        every = [design for layout in layouts for design in layout.designs]
        self.family = linked(scopes(tree, *every), tree.plant.shelf)
        seen, found = np.empty((0, self.family.max() + 1)), []
        mixer = np.random.default_rng(0).uniform(1, 2, (2, len(tree)))
        for number, layout in enumerate(layouts):
            # A family is offered each of its layouts once.
            marks = [mixer[0] * d.unit + mixer[1] / d.age for d in layout.designs]
            mark = sums(self.family, np.sum(marks, axis=0) + layout.designs[0].stock * mixer[1])
            found.append(self._options(number, terms, (mark != seen).all(axis=0)[self.family]))
            seen = np.vstack((seen, mark))
        table = np.hstack(found)
        self.layout, self.variant, self.shelf = table[:3].astype(np.int64)
        self.stock, self.cost, self.hours = table[3:]
        self.value = self.stock * formulas.prices[self.shelf]
        # The variables are the options, and then the pairs of a family and a layout.
        slots, self._slot = np.unique(self.shelf * len(layouts) + self.layout, return_inverse=True)
        pair = self.family[slots // len(layouts)] * len(layouts) + slots % len(layouts)
        pairs, self._pair = np.unique(pair, return_inverse=True)
        self._owner = pairs // len(layouts)

    def least(self, amounts: Floats) -> float:
        """The least sum of these, by option, that any choice has."""
        by_slot, by_family = np.full(len(self._pair), np.inf), np.full(self._owner[-1] + 1, np.inf)
        np.minimum.at(by_slot, self._slot, amounts)
        np.minimum.at(by_family, self._owner, sums(self._pair, by_slot))
        return float(by_family.sum())

    def best(self, budget: float, hours: float, overrun: float) -> tuple[Design, float] | None:
        """And its hours down. Each hour over `hours` costs `overrun`; the budget is firm, as far as
        any choice can keep it."""
        count, slots, pairs = len(self.cost), len(self._pair), len(self._owner)
        size, scale = count + pairs + 1, max(self.least(self.cost), 1e-9)

        def ones(rows: Ints, first: int) -> csr_array:
            entries = np.ones(len(rows)), (rows, first + np.arange(len(rows)))
            return coo_array(entries, shape=(rows.max() + 1, size)).tocsr()

        chosen = coo_array((np.ones(slots), (np.arange(slots), count + self._pair)), (slots, size))
        equal = vstack((ones(self._slot, 0) - chosen, ones(self._owner, count)))
        sides = np.append(np.zeros(slots), np.ones(equal.shape[0] - slots))
        price, span = max(self.value.max(), 1e-9) / 1e4, max(self.least(self.hours), 1e-9) / 100
        weights = np.zeros((2, size))
        weights[:, :count], weights[1, -1] = (self.value / price, self.hours / span), -1
        most = max(budget, self.least(self.value)) / price, hours / span
        limits = [
            optimize.LinearConstraint(equal, sides, sides),
            optimize.LinearConstraint(np.minimum(weights, _DEAREST), -np.inf, most),
        ]
        costs = np.concatenate((self.cost, np.zeros(pairs), [overrun * span])) / scale
        owner = np.concatenate((self.family[self.shelf], self._owner))
        taken = _solved(np.minimum(100 * costs, _DEAREST), limits, owner)
        if taken is None:
            return None
        options = np.flatnonzero(taken[:count])
        return self._design(options), float(self.hours[options].sum())

    def _options(self, number: int, terms: Terms, offered: Flags) -> Floats:
        """A column for each: its layout, design within that, shelf, stock, cost and hours down."""
        formulas, designs, size = self.formulas, self.layouts[number].designs, len(self.family)
        shelf, today, found = shelves_of(formulas, designs[0]), formulas.today.stock, []
        levels = [*stock_levels(formulas, designs[0]), np.maximum(today, formulas.choices.least)]
        for variant, design in enumerate(designs):
            for stock in levels:
                costs = formulas.costs(replace(design, stock=stock), terms)
                cost = sums(shelf, costs.running, size) + terms.friction * (stock != today)
                cost += terms.holding_rate * stock * formulas.prices
                place = np.full(size, number), np.full(size, variant), np.arange(size)
                found.append((*place, stock, cost, sums(shelf, costs.stopped, size)))
        table = np.array(found).transpose(1, 0, 2)
        # An option is dropped if another is as good in every way; of equals, the first stays.
        useful = np.tile(offered, (len(found), 1))
        for other, own in enumerate(table[3:].transpose(1, 0, 2)):
            no_better = (table[3:] >= own[:, None]).all(axis=0)
            no_better[: other + 1] &= (table[3:, : other + 1] > own[:, None]).any(axis=0)
            useful &= ~no_better
        return table[:, useful]

    def _design(self, options: Ints) -> Design:
        design, size = self.layouts[0].designs[0], len(self.family)
        layout, variant, stock = np.zeros((3, size))
        shelves = self.shelf[options]
        layout[shelves], variant[shelves] = self.layout[options], self.variant[options]
        stock[shelves] = self.stock[options]
        for number, own in enumerate(self.layouts):
            by_row = variant[shelves_of(self.formulas, own.designs[0])]
            for place, other in enumerate(own.designs):
                design = design.taking(other, (layout == number) & (by_row == place))
        return replace(design, stock=stock)


def _solved(costs: Floats, limits: list[optimize.LinearConstraint], owner: Ints) -> Flags | None:
    """All variables but the last are 0 or 1, and belong to the family `owner`."""
    low, high = np.zeros(len(costs)), np.append(np.ones(len(owner)), np.inf)
    if len(owner) > _MOST_FREE:
        relaxed = optimize.milp(costs, constraints=limits, bounds=optimize.Bounds(low, high)).x
        if relaxed is None:
            return None
        whole = np.round(relaxed[:-1])
        split = sums(owner, np.abs(relaxed[:-1] - whole)) > 1e-6
        order = np.argsort(~split, kind="stable")
        fits = np.cumsum(np.bincount(owner)[order]) <= _MOST_FREE
        fixed = np.flatnonzero(~np.isin(owner, order[fits | split[order]]))
        low[fixed] = high[fixed] = whole[fixed]
    found = optimize.milp(
        costs, constraints=limits, bounds=optimize.Bounds(low, high),
        integrality=np.append(np.ones(len(owner)), 0),
        options={"mip_rel_gap": _GAP, "node_limit": _MOST_NODES},
    ).x  # fmt: skip
    return None if found is None else found > 0.5
