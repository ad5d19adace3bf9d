"""From the outcomes of runs to the results and their 95% intervals."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from engine.arrays import Floats
from engine.model import HOURS_PER_YEAR
from engine.money import annuity
from engine.results import LOST_OUTPUT, MEASURES, SHARES, Estimate
from engine.settings import Settings, hours_wanted
from engine.simulation.preparation.surprises import Surprises

# With no failure seen, the mean count is below this with 95% confidence.
_UNSEEN_FAILURES = -np.log(0.05)
# An interval allows for so many events that did not occur, as Wilson's does: 1.96 squared.
_UNLUCKY_EVENTS = 3.84
# The gravest so many kinds of event are nearly always enough to supply them.
_MOST_SORTED = 1000
# Scatter below this share of a figure is rounding.
ROUNDING = 1e-13


PRESENT_VALUE = "present_value"
_STEP = 1e-30


@dataclass(frozen=True)
class Terms:
    """What turns the totals of a run into figures."""

    settings: Settings
    standing_cost: float  # a year's

    def per_year(self, down: Any) -> Any:
        """Runs in a year. The published model's horizon leaves out the hours `down`."""
        return HOURS_PER_YEAR / (self.settings.horizon + down * (self.settings.model != "plant"))

    def results(self, totals: Any) -> dict[str, Any]:
        """Those that have a value. The totals may be complex, for the sake of gradients."""
        failures, repairs, services, cost, years_below, discounted, partial = totals
        settings, horizon, down = self.settings, self.settings.horizon, repairs + services
        is_plant = settings.model == "plant"
        wanted = hours_wanted(settings)
        up, in_all = (wanted - down, wanted) if is_plant else (horizon, horizon + down)
        per_year = self.per_year(down)
        total_cost = (
            cost + settings.downtime_cost * (down + partial)
        ) * per_year + self.standing_cost
        level_cost = self.standing_cost if is_plant else total_cost
        results = {
            "utilization": up / in_all,
            "utilization_linear": 1 - down / wanted,
            "cost_rate": cost / horizon,
            "failures_per_year": failures * per_year,
            "downtime_per_year": down * per_year,
            "output": (up - partial) / in_all,
            LOST_OUTPUT: (down + partial) * per_year,
            "total_cost_per_year": total_cost,
            PRESENT_VALUE: settings.investment + discounted + level_cost * annuity(settings),
        }
        if np.all(np.real(up + repairs) > 0):
            results["availability"] = up / (up + repairs)
        if np.all(np.real(failures) > 0):
            results |= {"mtbf": up / failures, "mttr": repairs / failures}
        whole_years = int(horizon / HOURS_PER_YEAR + 1e-9)
        if is_plant and settings.target is not None and whole_years:
            results["chance_below_target"] = years_below / whole_years
        return results


@dataclass(frozen=True, eq=False)
class Sample:
    """The totals of a run: failures, repair downtime, service downtime and cost; and in the plant
    model, the years below target, the discounted cost, and the output lost while running."""

    terms: Terms
    runs: int
    mean: Floats
    covariance: Floats
    block_runs: Floats
    block_sums: Floats
    surprises: Surprises
    counted_failures: int
    seen_failures: int  # with those in branches
    is_foreseen: bool  # whether some failures enter by their chances alone
    only_slows: bool

    @property
    def precision(self) -> float | None:
        """1.96 standard errors of the mean count of failures, as a share of it."""
        if self.runs < 2 or self.mean[0] <= 0:
            return None
        return float(1.96 * np.sqrt(max(self.covariance[0, 0], 0) / self.runs) / self.mean[0])

    @cached_property
    def linearised(self) -> dict[str, tuple[float, Floats]]:
        """Each result that has a value, with its gradient in the means, by the complex step."""
        stepped = self.terms.results(self.mean[:, None] + _STEP * 1j * np.eye(len(self.mean)))
        return {
            name: (float(value), stepped[name].imag / _STEP)
            for name, value in self.terms.results(self.mean).items()
        }


def quantile(freedom: float) -> float:
    """Student's factor for a 95% interval: 1.96 for many runs, and more for few."""
    return float(special.stdtrit(freedom, 0.975))


def estimates_of(sample: Sample) -> dict[str, Any]:
    """An `Estimate` of each of the results and of the present value, by the names of fields."""
    results = dict.fromkeys(MEASURES, Estimate(None))
    horizon = hours_wanted(sample.terms.settings)
    up = horizon - (sample.terms.settings.model == "plant") * sample.mean[1:3].sum()
    results["mtbf"] = Estimate(None, float(max(sample.runs * up, 0) / _UNSEEN_FAILURES))
    too_few = sample.seen_failures < 2 and not sample.is_foreseen
    for name, (value, slope) in sample.linearised.items():
        if sample.runs < 2 or (name == "mttr" and too_few):
            results[name] = Estimate(value)
            continue
        variance = float(slope @ sample.covariance @ slope)
        # A ratio that is the same in every run leaves only the rounding of terms that cancel.
        if variance < ROUNDING * np.abs(slope) @ np.abs(sample.covariance) @ np.abs(slope):
            variance = 0.0
        half = quantile(sample.runs - 1) * (variance / sample.runs) ** 0.5
        shifts = sample.surprises.losses @ slope
        below, above = margins(half, shifts, sample.surprises.rates, sample.runs, abs(value))
        low, high = value - below, value + above
        if name == "mtbf" and value > 0:
            # Its reciprocal is the count, whose bounds are lopsided.
            fewest, most = count_bounds(np.array([max(above / value, ROUNDING)]))
            low = value / max(float(most[0]), 1 + below / value) if below else value
            high = value / float(fewest[0]) if above else value
        if name != "utilization_linear" or sample.terms.settings.model == "plant":
            low, value = max(low, 0.0), max(value, 0.0)
        if name in (*SHARES, "chance_below_target"):
            high = min(high, 1.0)
        results[name] = Estimate(value, low, high)
    return results


def margins(
    half: float, shifts: Floats, rates: Floats, runs: int, size: float
) -> tuple[float, float]:
    """How far the truth may lie below and above an estimate of about this `size`.

    `half` follows from the scatter between runs, which knows only of events that have occurred.
    One event of each kind would shift its run's figure by `shifts`, and is due at most `rates`
    times in a run.
    """
    below, above = (_margin(half, harm, rates, runs) for harm in (-shifts, shifts))
    return below * (below > ROUNDING * size), above * (above > ROUNDING * size)


def _margin(half: float, harm: Floats, rates: Floats, runs: int) -> float:
    if not len(harm) or harm[worst := harm.argmax()] <= 0:
        return half
    budget = _UNLUCKY_EVENTS / runs
    unlucky = float(harm[worst] * budget / 2)
    margin = unlucky + float(np.hypot(half, unlucky))
    if rates[worst] >= budget:
        return margin
    # No kind of event can be missing more often than it is due.
    order = np.flatnonzero(harm > 0)
    if len(order) > _MOST_SORTED:
        gravest = np.argpartition(harm, -_MOST_SORTED)[-_MOST_SORTED:]
        order = gravest if rates[gravest].sum() >= budget else order
    order = order[np.argsort(-harm[order])]
    taken = np.minimum(np.cumsum(np.minimum(rates[order], budget)), budget)
    return min(margin, half + float((harm[order] * np.diff(taken, prepend=0)).sum()))


def count_bounds(relative: Floats) -> tuple[Floats, Floats]:
    """Bounds of a count, as shares of it, from the relative half-width of the delta method.

    They are Poisson's for the count that has this precision: 1 -+ `relative` for many failures,
    and still positive and honest for a handful.
    """
    count = (1.96 / relative) ** 2
    fewest, most = special.gammaincinv(count, 0.025), special.gammaincinv(count + 1, 0.975)
    return np.maximum(fewest / count, 1e-12), most / count
