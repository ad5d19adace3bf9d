"""The cheapest design by the formulas.

Each proposal changes the whole object at once, and is kept wherever it pays. So the number of
proposals depends on the depth of the tree and on the size of its assemblies, not on its rows.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.model import NOBODY, nearest, subtree_sums
from engine.planning.design import Design, ranks, scopes
from engine.planning.formulas import Costs, Formulas, Terms

# The first ages to try, in mean lives.
_FRACTIONS = (0.025, 0.07, 0.16, 0.3, 0.5, 0.85)
_MOST_RANKS, _FEWEST_RANKS, _ROWS_AT_FULL_EFFORT = 32, 6, 1000


def screened(formulas: Formulas, start: Design, terms: Terms) -> tuple[Design, Terms]:
    """And the terms with that design's shares."""
    for _ in range(2):
        terms = with_shares_of(formulas, formulas.costs(start, terms, restock=True), terms)
    best = formulas.costs(descended(formulas, start, terms), terms, restock=True)
    # A reserve's spare looks idle while it is there, since the twin is then seldom out. So a spare
    # is given up only if it would not be bought back once it is gone.
    design = best.design
    again = formulas.costs(design, replace(terms, shares=formulas.shares(best)), restock=True)
    stock = np.maximum(design.stock, np.minimum(again.design.stock, formulas.today.stock))
    return replace(design, stock=stock), terms


def with_shares_of(formulas: Formulas, costs: Costs, terms: Terms) -> Terms:
    """Half way there: the stocks and the shares answer each other, and would swing."""
    return replace(terms, shares=np.sqrt(terms.shares * formulas.shares(costs)))


def descended(
    formulas: Formulas, design: Design, terms: Terms, *, restock: bool = True, swaps: bool = True
) -> Design:
    """With better ages and `swaps`, and with the best stocks for them or else its own."""
    best = formulas.costs(design, terms, restock=restock)
    parts, *assemblies = formulas.choices.renewed

    def consider(proposal: Design) -> None:
        nonlocal best
        if not proposal.differs(best.design).any():
            return
        tried = formulas.costs(proposal, terms, restock=restock)
        scope = scopes(formulas.tree, best.design, proposal)
        pays = (np.bincount(scope, best.total - tried.total, len(scope)) > 0)[scope]
        if (pays & proposal.differs(best.design)).any():
            mixed = formulas.costs(best.design.taking(proposal, pays), terms, restock=restock)
            best = min(best, mixed, tried, key=lambda costs: costs.total.sum())

    def aged(design: Design, rows: Ints) -> Design:
        return with_best_ages(formulas, design, rows, terms, restock=restock)

    consider(aged(best.design, parts))
    first = best
    for units in formulas.choices.units if swaps else ():
        if ((units != NOBODY) & (units != best.design.unit)).any():
            consider(aged(with_units(best.design, units), parts))
    for rows in assemblies:
        consider(aged(best.design, rows))
    for units in single_swaps(formulas) if swaps else ():
        consider(with_units(best.design, units))
    if best is not first:
        consider(aged(best.design, parts))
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
    formulas: Formulas, design: Design, rows: Ints, terms: Terms, *, or_never: bool = True,
    restock: bool = True,
) -> Design:  # fmt: skip
    """For rows of which none holds another. An assembly's renewal replaces those within it."""
    if not len(rows):
        return design
    tree, least, chosen = formulas.tree, np.full(len(rows), np.inf), design.age[rows]
    holder, offer = nearest(np.isin(np.arange(len(tree)), rows), tree.parent), formulas.ages(design)
    cleared = np.where((holder != NOBODY) & formulas.choices.renewable, np.inf, design.age)
    tried: list[Floats] = []

    def aged(ages: Floats) -> Design:
        age = cleared.copy()
        age[rows] = ages
        return replace(design, age=age)

    def attempt(ages: Floats) -> None:
        nonlocal least, chosen
        if tried and (ages == np.array(tried)).any(axis=0).all():
            return
        tried.append(ages)
        costs = formulas.costs(aged(ages), terms, restock=restock)
        total = subtree_sums(costs.total, tree.end)[rows]
        least, chosen = np.minimum(total, least), np.where(total < least, ages, chosen)

    life = np.full(len(tree) + 1, np.inf)
    np.minimum.at(life, holder, np.where(tree.lives.wears, tree.lives.mean, np.inf))
    for fraction in _FRACTIONS:
        attempt(offer.stepped(fraction * life[rows], 0, usual=True))
    for step in (-1, 1):
        attempt(offer.stepped(chosen, step, usual=True))
    for step in (-offer.stride, offer.stride, -1, 1):
        attempt(offer.stepped(chosen, step))
    if or_never:
        attempt(np.full(len(rows), np.inf))
        if np.isfinite(formulas.today.age[rows]).any():
            attempt(formulas.today.age[rows])
    return aged(chosen)
