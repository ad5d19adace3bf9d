"""From the outcomes of runs to the six results and their 95% intervals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.arrays import Floats
from engine.results import Estimate
from engine.simulation.preparation.surprises import Surprises

# With no failure seen, the mean count is below this with 95% confidence.
_UNSEEN_FAILURES = -np.log(0.05)
# An interval allows for so many events that did not occur, as Wilson's does: 1.96 squared.
_UNLUCKY_EVENTS = 3.84
# Scatter below this share of a figure is rounding.
ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Sample:
    """Four totals of a run: failures, repair downtime, service downtime and cost."""

    horizon: float
    runs: int
    mean: Floats
    covariance: Floats
    block_runs: Floats
    block_sums: Floats
    surprises: Surprises
    counted_failures: int
    is_foreseen: bool  # whether some failures enter by their chances

    @property
    def precision(self) -> float | None:
        """1.96 standard errors of the mean count of failures, as a share of it."""
        if self.runs < 2 or self.mean[0] <= 0:
            return None
        return float(1.96 * np.sqrt(max(self.covariance[0, 0], 0) / self.runs) / self.mean[0])

    def linearised(self) -> dict[str, tuple[float, Floats]]:
        """Each result that has a value, with its gradient in the four means."""
        failures, repairs, services, cost = self.mean
        horizon = self.horizon
        up, used = horizon / (horizon + repairs), horizon / (horizon + repairs + services)
        results = {
            "availability": (up, [0, -(up**2) / horizon, 0, 0]),
            "utilization": (used, [0, -(used**2) / horizon, -(used**2) / horizon, 0]),
            "utilization_linear": (
                1 - (repairs + services) / horizon,
                [0, -1 / horizon, -1 / horizon, 0],
            ),
            "cost_rate": (cost / horizon, [0, 0, 0, 1 / horizon]),
        }
        if failures > 0:
            results["mtbf"] = (horizon / failures, [-horizon / failures**2, 0, 0, 0])
            results["mttr"] = (repairs / failures, [-repairs / failures**2, 1 / failures, 0, 0])
        return {name: (float(value), np.array(slope)) for name, (value, slope) in results.items()}


def quantile(freedom: float) -> float:
    """Student's factor for a 95% interval: 1.96 for many runs, and more for few."""
    return float(special.stdtrit(freedom, 0.975))


def estimates_of(sample: Sample) -> dict[str, Estimate]:
    results = {
        "mtbf": Estimate(None, float(sample.runs * sample.horizon / _UNSEEN_FAILURES)),
        "mttr": Estimate(None),
    }
    too_few = sample.counted_failures < 2 and not sample.is_foreseen
    for name, (value, slope) in sample.linearised().items():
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
        if name == "mtbf":
            # Its reciprocal is the count, whose bounds are lopsided.
            fewest, most = count_bounds(np.array([max(above / value, ROUNDING)]))
            low = value / max(float(most[0]), 1 + below / value) if below else value
            high = value / float(fewest[0]) if above else value
        if name != "utilization_linear":
            low = max(low, 0.0)
        if name not in ("mtbf", "mttr", "cost_rate"):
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
