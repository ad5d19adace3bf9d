"""The changes to a screened design that the formulas reject, but might be wrong about."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from engine.arrays import Floats, Ints
from engine.planning.design import Design, scopes, sums
from engine.planning.formulas import Costs, Formulas, Terms
from engine.planning.screening import single_swaps, turns, with_best_ages, with_units

# By how much the formulas may miss a change in the hours lost, and in the money spent.
_LOSS_ERROR, _SPENDING_ERROR = 1.0, 0.3
_MOST_PER_PROPOSAL = 200


@dataclass(frozen=True, eq=False)
class Doubt:
    """Giving `rows` the values of `design` should cost `expected` more a year, give or take
    `error`. `rare` is the variance of one simulated year that unseen long outages could hide."""

    scope: int
    rows: Ints
    design: Design  # of those rows alone
    expected: float
    error: float
    rare: float

    @property
    def promise(self) -> float:
        return float(_promise(np.array(self.expected), np.array(self.error)))

    def applied(self, design: Design) -> Design:
        unit, stock, age = design.unit.copy(), design.stock.copy(), design.age.copy()
        unit[self.rows], age[self.rows] = self.design.unit, self.design.age
        stock[self.rows] = self.design.stock
        return replace(design, unit=unit, stock=stock, age=age)

    def further(self, formulas: Formulas, before: Design) -> "Doubt | None":
        """Another step the same way, for a stock or an age that has just paid."""
        stock, age = self.design.stock, self.design.age
        renewable, offer = formulas.choices.renewable, formulas.ages(before)
        if (before.unit[self.rows] != self.design.unit).any():
            return None
        if (moved := age != before.age[self.rows]).any():
            if not (np.isfinite(age[moved]).all() and renewable[self.rows[moved]].all()):
                return None
            later = np.isfinite(before.age[self.rows]) & (age > before.age[self.rows])
            steps = (offer.stepped(age, step, usual=True) for step in (1, -1))
            age = np.where(moved, np.where(later, *steps), age)
        else:
            stock = stock + np.sign(stock - before.stock[self.rows])
            stock = np.maximum(stock, formulas.choices.least[self.rows])
        return replace(self, design=Design(self.design.unit, stock, age), expected=0.0)


def doubts_of(formulas: Formulas, design: Design, terms: Terms) -> list[Doubt]:
    """The most promising first."""
    tree, base = formulas.tree, formulas.costs(design, terms)
    found, stocked = [], formulas.choices.stocked
    by_shelf = tree.plant.shelf[design.unit]
    by_shelf = np.where(tree.can_fail, by_shelf, np.arange(len(tree)))
    for step in (1, -1):
        stock = np.maximum(design.stock + step * stocked, formulas.choices.least)
        tried = replace(design, stock=stock)
        found += _doubts(formulas, base, formulas.costs(tried, terms), by_shelf, terms)
    # With a spare fewer, a part is worth renewing sooner.
    sooner = with_best_ages(formulas, tried, formulas.choices.renewed[0], terms, restock=False)
    sooner = tried.taking(sooner, (tried.stock != design.stock)[by_shelf] & tree.can_fail)
    found += _doubts(formulas, base, formulas.costs(sooner, terms), by_shelf, terms)
    best_stock = formulas.costs(design, terms, restock=True).design.stock
    for proposal in _proposals(formulas, design, terms):
        if proposal.differs(design).any():
            stock = formulas.costs(proposal, terms, restock=True).design.stock
            proposal = replace(proposal, stock=np.where(stock == best_stock, design.stock, stock))
            scope = scopes(tree, design, proposal)
            found += _doubts(formulas, base, formulas.costs(proposal, terms), scope, terms)
    today = formulas.costs(design.taking(formulas.today, np.ones(len(tree), dtype=bool)), terms)
    found += _doubts(formulas, base, today, scopes(tree, design, formulas.today), terms)
    distinct = {(doubt.rows.tobytes(), doubt.design.key): doubt for doubt in found}
    return sorted(distinct.values(), key=lambda doubt: -doubt.promise)


def _proposals(formulas: Formulas, design: Design, terms: Terms) -> Iterator[Design]:
    for units in (*formulas.choices.units, *single_swaps(formulas)):
        yield with_units(design, units)
    family, offer = scopes(formulas.tree, design), formulas.ages(design)
    for level in formulas.choices.renewed:
        first = with_best_ages(formulas, design, level, terms, or_never=False, restock=False).age
        for rows in turns(formulas, level, family):
            now = design.age[rows]
            never = np.isinf(now)
            others = (np.where(never, now, offer.stepped(now, s, usual=True)) for s in (-1, 1))
            for ages in (*others, first[rows], np.full(len(rows), np.inf)):
                age = design.age.copy()
                age[rows] = ages
                yield replace(design, age=age)


def _doubts(
    formulas: Formulas, base: Costs, tried: Costs, scope: Ints, terms: Terms
) -> list[Doubt]:
    """One for each scope in which the designs differ."""
    size, changed = len(scope), np.flatnonzero(tried.design.differs(base.design))
    total, spent, lost, value = (
        sums(scope, getattr(tried, name) - getattr(base, name), size)
        for name in ("total", "spent", "lost", "stock_value")
    )
    error = _LOSS_ERROR * terms.price * np.abs(lost)
    # However wrong a further loss is, it stays a loss: at best, the money saved is all gain.
    saved = np.maximum(terms.price * lost - total, 0)
    error = np.where(lost > 0, np.minimum(error, 2 * saved), error)
    error += _SPENDING_ERROR * np.abs(spent)
    # A twin's shelf may be worth far more than the formulas see, as after a shock.
    error += 0.5 * terms.holding_rate * np.abs(value) + 1e-300
    longest = np.zeros(size)
    lead_time = formulas.tree.plant.lead_time
    np.maximum.at(longest, scope, np.maximum(lead_time[base.design.unit], tried.outage))
    promise = _promise(total, error)
    home = scope[changed]
    chosen = np.unique(home[promise[home] > terms.friction])
    found = []
    for top in chosen[np.argsort(-promise[chosen], kind="stable")][:_MOST_PER_PROPOSAL].tolist():
        rows, design = changed[home == top], tried.design
        piece = Design(design.unit[rows], design.stock[rows], design.age[rows])
        rare = terms.price**2 * abs(lost[top]) * longest[top]
        found.append(Doubt(top, rows, piece, total[top], error[top], rare))
    return found


def _promise(expected: Floats, error: Floats) -> Floats:
    """What knowing the true cost would save, on average."""
    z = np.clip(expected, -40 * error, 40 * error) / error
    return error * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - expected * special.ndtr(-z)
