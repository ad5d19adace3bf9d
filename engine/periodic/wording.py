"""The verdicts in one sentence each, for the command line, the dashboard and the report."""

import math

from engine.formatting import chance, duration, number, percent, period
from engine.model import HOURS_PER_YEAR
from engine.periodic.analysis import Curves
from engine.periodic.optimiser.optimum import Optimum

MEANING = (
    "The curve is the chance that the object works at that moment. A service also mends what has "
    "failed, so the chance of no failure at all is lower."
)


def verdict(result: Curves) -> str:
    required = percent(result.required, 10)
    lowest = beside(result.minimum, result.required, is_rough=not result.exact)
    opening = f"Serviced every {period(result.period)}," if result.services else "With no service,"
    about, subject = "" if result.exact else "about ", "a machine" if result.machines else "it"
    if result.first_breach is None:
        return (
            f"{opening} {subject} stays at or above {required} for {duration(result.life)}: "
            f"its lowest point is {lowest}."
        )
    if result.first_breach == 0 and result.initial < result.required:
        start = beside(result.initial, result.required)
        return (
            f"{subject.capitalize()} starts at {start}, below the required {required}, and no "
            "service can mend that."
        )
    return (
        f"{opening} {subject} falls below {required} after {about}{span(result.first_breach)}: "
        f"its lowest point is {lowest}."
    )


def advice(result: Optimum) -> str:
    required, lowest = percent(result.required, 10), beside(result.minimum, result.required)
    required += " for a machine" * bool(result.machines)
    found = "" if result.proven else " found"
    if result.least_budget is None:
        return (
            f"No budget is enough to hold {required}: even the fullest service falls short. "
            "Shorten the period or lower the requirement."
        )
    if not result.feasible:
        return (
            f"No programme{found} holds {required} within {money(result.budget)}: "
            f"the least sufficient budget{found} is {money(result.least_budget)}."
        )
    if result.budget is None:
        return f"The cheapest programme{found} that holds {required} costs {money(result.cost)}."
    return (
        f"The best programme{found} within {money(result.budget)} costs {money(result.cost)} "
        f"and has a lowest point of {lowest}."
    )


def longest_text(period: float | None, life: float) -> str:
    if period is None or period == life:
        return "none" if period is None else "any"
    # Rounded down, so that the period shown still passes.
    unit = HOURS_PER_YEAR if period >= HOURS_PER_YEAR else 1.0
    digit = 10.0 ** (math.floor(math.log10(period / unit)) - 3)
    return span(math.floor(period / unit / digit * (1 + 1e-7)) * digit * unit)


def span(hours: float) -> str:
    """A time that is no round number, in years from one year on."""
    return f"{number(hours / HOURS_PER_YEAR)} years" if hours > HOURS_PER_YEAR else duration(hours)


def money(amount: float | None) -> str:
    """In full: a rounded budget could be too small."""
    return number(amount, 12)


def beside(value: float, required: float, *, is_rough: bool = False) -> str:
    """In per cent, with enough digits to tell it from the requirement."""
    apart = (digits for digits in range(5, 11) if number(value, digits) != number(required, digits))
    return chance(value, next(apart, 5), is_rough=is_rough)
