"""The last spare is not given up on the strength of a new renewal that nobody can vouch for.

That would stake a long outage on the early tail of a life that nobody has seen end often, or on
a renewal so cheap that it may be none.
"""

from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.control import Control, stage
from engine.model import NOBODY, nearest, subtree_sums
from engine.planning.design import Design, sums
from engine.planning.formulas import Formulas, Terms
from engine.planning.knapsack import shelves_of
from engine.planning.limits import Limits, within_limits
from engine.planning.renewal_prices import suspiciously_cheap
from engine.planning.trials import Trials

# Demands a year, below which a spare is held as insurance.
_SELDOM = 0.1


def insure(formulas: Formulas, design: Design, terms: Terms) -> bool:
    """Keeps in the choices the staked spares that pay without new renewals. Were there any?"""
    staked, pays = _staked(formulas, design, terms)
    _keep(formulas, staked & pays)
    return bool((staked & pays).any())


def insured_within_limits(
    trials: Trials, formulas: Formulas, free: Design, terms: Terms, limits: Limits,
    control: Control | None,
) -> tuple[Design, Terms]:  # fmt: skip
    """A limit takes a staked spare only if that is better without counting on the renewal."""
    design, own = within_limits(trials, formulas, free, terms, limits, stage(control, 0, 2))
    if design is free or not (staked := _staked(formulas, design, own)[0]).any():
        return design, own
    choices, tree = formulas.choices, formulas.tree
    _keep(formulas, staked)
    kept = within_limits(trials, formulas, free, terms, limits, stage(control, 1, 2))
    holds = subtree_sums(staked[shelves_of(formulas, design)], tree.end) > 0
    bare = trials(replace(design, age=np.where(holds, formulas.today.age, design.age)))
    is_paid = formulas.value(kept[0]) <= limits.budget * (1 + 1e-9)
    if is_paid and limits.cheapest([trials(kept[0]), bare]) is not bare:
        return kept
    formulas.choices = choices
    return design, own


def _staked(formulas: Formulas, design: Design, terms: Terms) -> tuple[Flags, Flags]:
    """The shelves that the design empties so, and those that are worth a spare without renewals."""
    tree, today, shelves = formulas.tree, formulas.today, shelves_of(formulas, design)
    unrenewed = formulas.costs(replace(design, age=today.age), terms, restock=True)
    demand = sums(shelves, unrenewed.failures, len(tree))

    def shelves_under(rows: Flags) -> Flags:
        return sums(shelves, 1.0 * (nearest(rows, tree.parent) != NOBODY), len(tree)) > 0

    is_new = design.age != today.age
    planned = replace(tree, plant=replace(tree.plant, renew_every=design.age))
    is_doubtful = (demand < _SELDOM) | shelves_under(suspiciously_cheap(planned) & is_new)
    is_emptied = (today.stock > 0) & (design.stock == 0) & (demand > 0)
    return is_emptied & is_doubtful & shelves_under(is_new), unrenewed.design.stock > 0


def _keep(formulas: Formulas, shelves: Flags) -> None:
    formulas.choices = replace(formulas.choices, least=np.maximum(formulas.choices.least, shelves))
