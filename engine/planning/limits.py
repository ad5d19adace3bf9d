"""Brings a design within a stock budget and a least utilization."""

from dataclasses import dataclass, replace

import numpy as np

from engine.control import Control, report
from engine.model import NOBODY
from engine.planning.design import Design
from engine.planning.formulas import Formulas, Terms
from engine.planning.knapsack import Knapsack, Layout
from engine.planning.screening import descended, with_best_ages, with_shares_of, with_units
from engine.planning.trials import Trial, Trials
from engine.settings import hours_wanted_a_year

# Layouts are made for holding rates so many times the true one, and for ever dearer hours.
_SCARCITIES = (4, 20, 150, 1e6)
_PRICE_STEP, _PRICE_STEPS = 4.0, 10
_ROUNDS = 4
# Out of reach of the floor, hours down within this share of the least are as good.
_AS_GOOD = 0.03


@dataclass(frozen=True)
class Limits:
    budget: float = np.inf
    floor: float = 0.0

    def shortfall(self, trial: Trial) -> float:
        return max(trial.down - (1 - self.floor), 0) if self.floor else 0.0

    def allow(self, formulas: Formulas, trials: Trials, design: Design) -> bool:
        is_paid = formulas.value(design) <= self.budget * (1 + 1e-9)
        return is_paid and not (self.floor and self.shortfall(trials(design)))

    def cheapest(self, tried: list[Trial]) -> Trial:
        """Of those that reach the floor, or else of those that come nearest."""
        nearest = min(trial.down for trial in tried) * (1 + _AS_GOOD)
        fit = [trial for trial in tried if not self.shortfall(trial)]
        fit = fit or [trial for trial in tried if trial.down <= nearest]
        return min(fit, key=lambda trial: trial.total.mean())


def within_limits(
    trials: Trials, formulas: Formulas, free: Design, terms: Terms, limits: Limits,
    control: Control | None,
) -> tuple[Design, Terms]:  # fmt: skip
    """The knapsack's answers are simulated, and correct the shares and the hours for the next."""
    if limits.allow(formulas, trials, free):
        return free, terms
    report(control, 0.0, "Keeping within the limits")
    layouts, overrun = _layouts(trials, formulas, free, terms, limits)
    allowed = hours_wanted_a_year(trials.settings) * (1 - limits.floor)
    tried: dict[Trial, Terms] = {}
    hours = np.inf
    if limits.floor:
        by_formula = formulas.costs(free, terms).stopped.sum()
        hours = by_formula * (1 - limits.floor) / max(trials(free).down, 1e-300)
    for number in range(_ROUNDS * (1 + bool(limits.floor))):
        report(control, number / _ROUNDS, "Keeping within the limits")
        if not number or number < _ROUNDS:
            sack = Knapsack(formulas, layouts, terms)
        if not (found := sack.best(limits.budget, hours, overrun)):
            break
        design, expected = found
        is_known = any(design.key == trial.design.key for trial in tried)
        tried[trial := trials(design)] = terms
        if is_known and not limits.shortfall(trial):
            break
        if limits.floor:
            seen = trial.down * allowed / (1 - limits.floor) if limits.floor < 1 else np.inf
            hours = min(expected, hours * 1.5) * allowed / max(seen, 1e-300) * 0.995
        if number + 1 < _ROUNDS:
            terms = with_shares_of(formulas, formulas.costs(design, terms), terms)
            if not limits.floor:
                layouts = [*layouts, Layout([descended(formulas, design, terms, restock=False)])]
    today = free.taking(formulas.today, np.ones(len(free.unit), dtype=bool))
    for design in (today, *[layouts[-1].designs[0]] * bool(limits.floor)):
        if formulas.value(design) <= limits.budget or not tried:
            tried.setdefault(trials(design), terms)
    best = limits.cheapest(list(tried))
    return best.design, tried[best]


def _layouts(
    trials: Trials, formulas: Formulas, free: Design, terms: Terms, limits: Limits
) -> tuple[list[Layout], float]:
    """And the dearest price of an hour down that they were made for."""
    parts, everything = formulas.choices.renewed[0], np.ones(len(free.unit), dtype=bool)

    def layout(design: Design, terms: Terms) -> Layout:
        best = formulas.costs(design, terms, restock=True).design
        designs = [replace(design, stock=np.maximum(best.stock, design.stock))]
        # A part with few spares or none is worth renewing sooner.
        for most in (0, 1) if limits.budget < np.inf and len(parts) else ():
            scarce = replace(design, stock=np.minimum(designs[0].stock, most))
            age = with_best_ages(formulas, scarce, parts, terms, restock=False).age
            designs.append(replace(scarce, age=age))
        return Layout(designs)

    def scarce(design: Design, terms: Terms, times: tuple[float, ...]) -> list[Layout]:
        dearer = (replace(terms, holding_rate=terms.holding_rate * n) for n in times)
        is_over = formulas.value(design) > limits.budget
        return [layout(descended(formulas, design, own), terms) for own in dearer if is_over]

    found = [layout(free.taking(formulas.today, everything), terms)]
    for units in formulas.choices.units[:2]:
        if ((units != NOBODY) & (units != free.unit)).any():
            swapped = with_best_ages(formulas, with_units(free, units), parts, terms)
            found.append(layout(swapped, terms))
    found += [*scarce(free, terms, _SCARCITIES), layout(free, terms)]
    if not limits.floor:
        return found, 0.0
    costs, design = formulas.costs(free, terms), free
    hours = max(costs.stopped.sum(), 1e-9)
    wanted = hours * (1 - limits.floor) / max(trials(free).down, 1e-300)
    price = max(terms.price / 4, 0.01 * costs.total.sum() / hours, 1e-9)
    for _ in range(_PRICE_STEPS):
        dearer = replace(terms, stop_price=(price := price * _PRICE_STEP) / _PRICE_STEP)
        design = descended(formulas, design, dearer)
        found += [*scarce(design, dearer, _SCARCITIES[1::2]), layout(design, dearer)]
        is_paid = formulas.value(design) <= limits.budget
        if is_paid and formulas.costs(design, terms).stopped.sum() < 0.7 * wanted:
            break
    return found, price * _PRICE_STEP
