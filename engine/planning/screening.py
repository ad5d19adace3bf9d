"""The cheapest design by the formulas.

Each proposal changes the whole object at once, and is kept wherever it pays. So the number of
proposals depends on the depth of the tree and on the size of its assemblies, not on its rows.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.model import NOBODY, nearest, subtree_sums
from engine.planning.design import Design, ranks, scopes
from engine.planning.formulas import Costs, Formulas, Terms
from engine.planning.periods import PERIODS

# The first ages to try, in mean lives.
_FRACTIONS = (0.025, 0.06, 0.13, 0.25, 0.4, 0.6, 0.85, 1.2)
_MOST_RANKS, _FEWEST_RANKS, _ROWS_AT_FULL_EFFORT = 32, 6, 1000
_BISECTIONS = 24


def screened(
    formulas: Formulas, start: Design, terms: Terms, budget: float, passes: int = 2
) -> tuple[Design, Terms]:
    """And the terms with that design's shares."""
    design = start
    for _ in range(passes):
        for _ in range(2):
            best = stocked_within(formulas, design, terms, budget)[0]
            terms = replace(terms, shares=np.sqrt(terms.shares * formulas.shares(best)))
        design = _descended(formulas, design, stocked_within(formulas, design, terms, budget)[1])
    best = stocked_within(formulas, design, terms, budget)[0]
    return _with_needed_spares_kept(formulas, best, terms, budget), terms


def _with_needed_spares_kept(
    formulas: Formulas, found: Costs, terms: Terms, budget: float
) -> Design:
    """A reserve's spare looks idle while it is there, since the twin is then seldom out. So a spare
    is given up only if it would not be bought back once it is gone."""
    design = found.design
    again = formulas.costs(design, replace(terms, shares=formulas.shares(found)), restock=True)
    stock = np.maximum(design.stock, np.minimum(again.design.stock, formulas.today.stock))
    kept = replace(design, stock=stock)
    return kept if formulas.value(kept) <= budget else design


def stocked_within(
    formulas: Formulas, design: Design, terms: Terms, budget: float
) -> tuple[Costs, Terms]:
    """The best stocks that the budget allows, and the dearer holding rate that leads to them."""
    best = formulas.costs(design, terms, restock=True)
    if formulas.value(best.design) <= budget:
        return best, terms
    low, high = math.log(terms.holding_rate), math.log(terms.holding_rate) + 30
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        tried = formulas.costs(design, replace(terms, holding_rate=math.exp(middle)), restock=True)
        low, high = (low, middle) if formulas.value(tried.design) <= budget else (middle, high)
    dearer = replace(terms, holding_rate=math.exp(high))
    design = formulas.costs(design, dearer, restock=True).design
    return _filled(formulas, formulas.costs(design, terms), terms, budget), dearer


def _filled(formulas: Formulas, costs: Costs, terms: Terms, budget: float) -> Costs:
    """The spare that did not fit leaves room for cheaper ones."""
    shelf, prices = formulas.tree.plant.shelf[costs.design.unit], formulas.prices
    for _ in range(_MOST_RANKS):
        stock, left = costs.design.stock, budget - formulas.value(costs.design)
        fits = formulas.choices.stocked & (prices <= left)
        more = formulas.costs(replace(costs.design, stock=stock + fits), terms)
        gain = np.bincount(shelf, costs.total - more.total, len(shelf)) * fits
        order = np.flatnonzero(gain > 0)
        order = order[np.argsort(-gain[order] / prices[order], kind="stable")]
        if not len(order):
            break
        bought = np.bincount(order[np.cumsum(prices[order]) <= left], minlength=len(shelf))
        costs = formulas.costs(replace(costs.design, stock=stock + bought), terms)
    return costs


def _descended(formulas: Formulas, design: Design, terms: Terms) -> Design:
    best, (parts, *assemblies) = (
        formulas.costs(design, terms, restock=True),
        formulas.choices.renewed,
    )

    def consider(proposal: Design) -> None:
        nonlocal best
        if not proposal.differs(best.design).any():
            return
        tried = formulas.costs(proposal, terms, restock=True)
        scope = scopes(formulas.tree, best.design, proposal)
        pays = (np.bincount(scope, best.total - tried.total, len(scope)) > 0)[scope]
        if (pays & proposal.differs(best.design)).any():
            mixed = formulas.costs(best.design.taking(proposal, pays), terms, restock=True)
            best = min(best, mixed, tried, key=lambda costs: costs.total.sum())

    consider(with_best_ages(formulas, best.design, parts, terms))
    for units in formulas.choices.units:
        if ((units != NOBODY) & (units != best.design.unit)).any():
            consider(with_best_ages(formulas, with_units(best.design, units), parts, terms))
    for rows in assemblies:
        consider(with_best_ages(formulas, best.design, rows, terms))
    for units in single_swaps(formulas):
        consider(with_units(best.design, units))
    consider(with_best_ages(formulas, best.design, parts, terms))
    return best.design


def with_units(design: Design, units: Ints) -> Design:
    return replace(design, unit=np.where(units == NOBODY, design.unit, units))


def turns(formulas: Formulas, rows: Ints, family: Ints) -> Iterator[Ints]:
    """The rows in sets that hold one of each family, or several of a large one."""
    most = max(_MOST_RANKS * min(_ROWS_AT_FULL_EFFORT / len(formulas.tree), 1), _FEWEST_RANKS)
    rank = ranks(family[rows]) % int(most)
    return (rows[rank == turn] for turn in np.unique(rank))


def single_swaps(formulas: Formulas) -> Iterator[Ints]:
    """Units, or NOBODY, by row: each gives another unit to one part of each assembly."""
    options = formulas.choices.units
    if not options:
        return
    offered = np.zeros(len(formulas.tree), dtype=bool)
    for units in options:
        offered[units[units != NOBODY]] = True
    family = scopes(formulas.tree, formulas.today, also=offered)
    for units in options:
        for rows in turns(formulas, np.flatnonzero(units != NOBODY), family):
            single = np.full(len(units), NOBODY)
            single[rows] = units[rows]
            yield single


def with_best_ages(
    formulas: Formulas, design: Design, rows: Ints, terms: Terms, *, or_never: bool = True
) -> Design:
    """For rows of which none holds another. An assembly's renewal replaces those within it."""
    if not len(rows):
        return design
    tree, least, chosen = formulas.tree, np.full(len(rows), np.inf), design.age[rows]
    may_change = np.isin(np.arange(len(tree)), np.concatenate(formulas.choices.renewed))
    holder = nearest(np.isin(np.arange(len(tree)), rows), tree.parent)
    cleared = np.where((holder != NOBODY) & may_change, np.inf, design.age)

    def aged(ages: Floats) -> Design:
        age = cleared.copy()
        age[rows] = ages
        return replace(design, age=age)

    def attempt(ages: Floats) -> None:
        nonlocal least, chosen
        total = subtree_sums(formulas.costs(aged(ages), terms, restock=True).total, tree.end)[rows]
        least, chosen = np.minimum(total, least), np.where(total < least, ages, chosen)

    life = np.full(len(tree) + 1, np.inf)
    np.minimum.at(life, holder, np.where(tree.lives.wears, tree.lives.mean, np.inf))
    for fraction in _FRACTIONS:
        attempt(stepped(fraction * life[rows], 0))
    for step in (-2, 2, -1, 1):
        attempt(stepped(chosen, step))
    if or_never:
        attempt(np.full(len(rows), np.inf))
        if np.isfinite(formulas.today.age[rows]).any():
            attempt(formulas.today.age[rows])
    return aged(chosen)


def stepped(ages: Floats, steps: int) -> Floats:
    """So many of a planner's periods further on."""
    return PERIODS[np.clip(np.searchsorted(PERIODS, ages) + steps, 0, len(PERIODS) - 1)]
