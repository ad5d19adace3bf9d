"""From the outcomes of runs to the six results and their 95% intervals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.arrays import Floats
from engine.results import Estimate

# With no failure seen, the mean count is below this with 95% confidence.
_UNSEEN_FAILURES = -np.log(0.05)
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
        if failures:
            results["mtbf"] = (horizon / failures, [-horizon / failures**2, 0, 0, 0])
            results["mttr"] = (repairs / failures, [-repairs / failures**2, 1 / failures, 0, 0])
        return {name: (float(value), np.array(slope)) for name, (value, slope) in results.items()}


def quantile(freedom: float) -> float:
    """Student's factor for a 95% interval: 1.96 for many runs, and more for few."""
    return float(special.stdtrit(freedom, 0.975))


def estimates_of(sample: Sample, worst_repair: tuple[float, float]) -> dict[str, Estimate]:
    """`worst_repair` is the most time and cost that one failure not yet seen could bring."""
    failures = round(sample.mean[0] * sample.runs)
    unseen = 0.0 if failures else _UNSEEN_FAILURES / sample.runs
    missed = unseen * np.array([0, worst_repair[0], 0, worst_repair[1]])
    results = {
        "mtbf": Estimate(None, float(sample.runs * sample.horizon / _UNSEEN_FAILURES)),
        "mttr": Estimate(None),
    }
    for name, (value, slope) in sample.linearised().items():
        if sample.runs < 2 or (name == "mttr" and failures < 2):
            results[name] = Estimate(value)
            continue
        variance = float(slope @ sample.covariance @ slope)
        # A ratio that is the same in every run leaves only the rounding of terms that cancel.
        if variance < ROUNDING * np.abs(slope) @ np.abs(sample.covariance) @ np.abs(slope):
            variance = 0.0
        half = quantile(sample.runs - 1) * (variance / sample.runs) ** 0.5
        half = half if half > ROUNDING * abs(value) else 0.0
        shift = float(slope @ missed)
        low, high = value - half + min(shift, 0), value + half + max(shift, 0)
        if name == "mtbf" and half:
            fewest, most = count_bounds(np.array(half / value))
            low, high = value / float(most), value / float(fewest)
        if name != "utilization_linear":
            low = max(low, 0.0)
        if name not in ("mtbf", "mttr", "cost_rate"):
            high = min(high, 1.0)
        results[name] = Estimate(value, low, high)
    return results


def count_bounds(relative: Floats) -> tuple[Floats, Floats]:
    """Bounds of a count, as shares of it, from the relative half-width of the delta method.

    They are Poisson's for the count that has this precision: 1 -+ `relative` for many failures,
    and still positive and honest for a handful.
    """
    count = (1.96 / relative) ** 2
    fewest, most = special.gammaincinv(count, 0.025), special.gammaincinv(count + 1, 0.975)
    return np.maximum(fewest / count, 1e-12), most / count
