"""When a simulation has run enough: once every headline figure is as precise as was asked."""

import math

from engine.results import Estimate
from engine.simulation.statistics.estimates import Sample, estimates_of

FEWEST_RUNS = FEWEST_FAILURES = 100
# These are judged by what they lack of 1.
_SHARES = ("availability", "utilization")
_NEVER_SEEN = 1e-9


def least_precise(sample: Sample) -> tuple[str, float]:
    """The figure with the widest interval for its size, and half that width as a share of it."""
    widths = {"mtbf": math.inf if sample.precision is None else sample.precision}
    results, slopes = estimates_of(sample), sample.linearised()
    for name in ("mttr", *_SHARES, "cost_rate"):
        widths[name] = _width(name, results[name])
        if widths[name] == math.inf and name in slopes:
            # A figure of 0 need not wait for what no number of runs would show.
            harmful = sample.surprises.losses @ slopes[name][1] != 0
            if sample.surprises.rates[harmful].sum() < _NEVER_SEEN:
                widths[name] = 0.0
    return max(widths.items(), key=lambda item: item[1])


def has_enough_failures(sample: Sample) -> bool:
    return sample.runs >= FEWEST_RUNS and sample.counted_failures >= FEWEST_FAILURES


def _width(name: str, estimate: Estimate) -> float:
    if estimate.value is None or estimate.low is None or estimate.high is None:
        return math.inf
    half = (estimate.high - estimate.low) / 2
    size = 1 - estimate.value if name in _SHARES else estimate.value
    return half and (half / size if size > 0 else math.inf)
