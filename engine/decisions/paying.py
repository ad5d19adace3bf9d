"""Whether a change earns its price, and the words for that."""

import numpy as np

from engine import formatting
from engine.arrays import Floats
from engine.decisions.comparison import Compared, negated
from engine.decisions.fair_hours import UNPRICED
from engine.formatting import HARDLY
from engine.model import HOURS_PER_YEAR
from engine.money import annuity
from engine.results import Estimate, Range
from engine.simulation import Likely

_COST, _ENDS = "total_cost_per_year", (0.05, 0.95)


def pays(scenario: Compared) -> bool | None:
    """Whether it earns its investment within the horizon. None where the interval allows both."""
    worth, settings = scenario.net_present_value, scenario.settings
    if scenario.withheld:
        return None
    if worth.value is None:
        saving = negated(scenario.difference["total_cost_per_year"])
        bounds = [s and s * annuity(settings) for s in (saving.low, saving.high)]
        low, high = (None if b is None else b - scenario.investment for b in bounds)
    else:
        low, high = worth.low, worth.high
    if high is not None and high < 0:
        return False
    return True if low is not None and low >= 0 else None


def paying_verdict(scenario: Compared) -> str:
    """Such as "Does not pay: 250,000 buys 7,500 a year." Empty if it has no price."""
    if scenario.withheld:
        return f"No verdict on cost: {scenario.withheld}."
    if not scenario.has_a_price:
        return ""
    currency = scenario.settings.currency
    price = formatting.money(Estimate(scenario.investment), currency, 12)
    saving = negated(scenario.difference["total_cost_per_year"])
    if scenario.investment <= 0:
        price = f"{formatting.money(Estimate(scenario.hours_price), currency, 12)} a year"
        saving = Estimate(
            *(None if s is None else s + scenario.hours_price for s in saving.to_dict().values())
        )
    amount = formatting.money(saving, currency, _digits(scenario)).removeprefix("-")
    gain = "no clear saving"
    if (saving.low or 0) > 0:
        gain = f"{amount} a year"
    elif (saving.high or 0) < 0:
        gain = f"no saving, and adds {amount} a year"
    verdict = {True: "Pays", False: "Does not pay", None: "May not pay"}[pays(scenario)]
    if (chance := scenario.chance_it_pays) is not None and (chance >= HARDLY or pays(scenario)):
        verdict = f"Pays in {'only ' * (HARDLY <= chance < 0.45)}{formatting.cases_of_ten(chance)}"
    return f"{verdict}: {price} buys {gain}."


def chance_sentence(scenario: Compared) -> str:
    """Empty where the lives are taken as exact, or `paying_verdict` says it."""
    if scenario.chance_it_pays is None or scenario.has_a_price:
        return ""
    verb = "pays" if scenario.investment or scenario.results.total_cost_per_year.value else "helps"
    cases = formatting.cases_of_ten(scenario.chance_it_pays)
    return f"Given the doubt in the lives, it {verb} in {cases}."


def payback_sentence(scenario: Compared) -> str:
    """When its investment comes back, and what it is worth. Empty if it needs none.

    Of hours that have no price, what they may cost.
    """
    if scenario.withheld == UNPRICED:
        return _worth_of_hours(scenario)
    if scenario.investment <= 0 or scenario.withheld:
        return ""
    settings, payback, worth = scenario.settings, scenario.payback_years, scenario.net_present_value
    price = formatting.money(Estimate(scenario.investment), settings.currency, 12)
    outlay = f"The investment of {price}"
    if payback.value is None and payback.low is None:
        text = f"{outlay} never pays back: it saves nothing."
    elif payback.value is None or payback.high is None:
        text = f"{outlay} brings no detectable saving."
    else:
        span = formatting.rough_duration(payback.value * HOURS_PER_YEAR)
        text = f"{outlay} pays back in {span}."
        if pays(scenario) is False:
            text = f"{outlay} would need {span} of savings, before any discount."
    if worth.value is None:
        return text
    rate, horizon = (
        formatting.percent(settings.discount_rate),
        formatting.duration(settings.horizon),
    )
    value = formatting.money(worth, settings.currency, _digits(scenario))
    return f"{text} Its net present value over {horizon} at {rate} is {value}."


def _worth_of_hours(scenario: Compared) -> str:
    saving, settings = negated(scenario.difference["total_cost_per_year"]), scenario.settings
    outlay = max(scenario.investment, 0) / annuity(settings)
    left = Estimate(*(None if s is None else s - outlay for s in saving.to_dict().values()))
    if (left.low or 0) <= 0:
        return "Even if the added hours were free, there would be no clear saving."
    most = formatting.money(left, settings.currency, _digits(scenario))
    return f"The added hours pay if they cost under {most} a year."


def likely_saving(before: Likely, after: Likely) -> Range | None:
    """A year's, in nine of ten draws of the lives. None where noise hides their effect."""
    if not (before.ranges and after.ranges):
        return None
    count = min(len(before.drawn), len(after.drawn))
    old, new = (each.drawn.halves[_COST][:count] for each in (before, after))
    savings, costs = _without_noise(old - new), _without_noise(old)
    if savings is None or costs is None:
        return None
    # So few draws miss today's range by a tenth or so. The savings go with the costs, so
    # they are moved as far as the costs must be to meet that range.
    (low, high), known = np.quantile(costs, _ENDS), before.ranges[_COST]
    if high > low:
        moved = known.low + (costs - low) * (known.high - known.low) / (high - low)
        savings += np.cov(savings, costs, ddof=0)[0, 1] / costs.var() * (moved - costs)
    return Range(*np.quantile(savings, _ENDS).tolist())


def _without_noise(halves: Floats) -> Floats | None:
    """A figure by draw, narrowed by as much as the simulation's noise has widened it."""
    values, noise = halves.mean(axis=1), np.mean(np.diff(halves) ** 2) / 4
    if values.var() <= 2 * noise:
        return None
    return values.mean() + np.sqrt(1 - noise / values.var()) * (values - values.mean())


def _digits(scenario: Compared) -> int:
    return 2 if scenario.ranges else 3
