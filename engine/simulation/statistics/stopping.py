"""When a simulation has run enough: once every headline figure is as precise as was asked."""

import math

from engine.results import SHARES, Estimate
from engine.simulation.statistics.estimates import Sample, estimates_of

FEWEST_RUNS = FEWEST_FAILURES = 100
_NEVER_SEEN = 1e-9


def least_precise(sample: Sample) -> tuple[str, float]:
    """The figure with the widest interval for its size, and half that width as a share of it."""
    widths = {"mtbf": math.inf if sample.precision is None else sample.precision}
    results, slopes = estimates_of(sample), sample.linearised
    for name in (
        "mttr",
        "downtime_per_year",
        "availability",
        "output",
        "cost_rate",
        "total_cost_per_year",
    ):
        widths[name] = _width(name, results[name])
        if widths[name] == math.inf and name in slopes:
            # A figure of 0 need not wait for what no number of runs would show.
            harmful = sample.surprises.losses @ slopes[name][1] != 0
            if sample.surprises.rates[harmful].sum() < _NEVER_SEEN:
                widths[name] = 0.0
    unplanned, planned = sample.mean[1:3]
    if sample.terms.settings.model == "plant" and unplanned:
        # A plant is judged by all its lost hours, of which these two see only the unplanned.
        for name in ("mttr", "availability"):
            widths[name] *= unplanned / (unplanned + planned)
    if sample.only_slows:
        widths = {name: widths[name] for name in ("output", "cost_rate", "total_cost_per_year")}
    chance = results["chance_below_target"]
    if chance.low is not None and chance.high is not None:
        # In points, not as a share of itself: a chance of 1 in 10,000 need not be known to 1%.
        widths["chance_below_target"] = (chance.high - chance.low) / 2
    name = max(widths, key=widths.__getitem__)
    return name, float(widths[name])


def has_enough_failures(sample: Sample) -> bool:
    enough = sample.only_slows or sample.seen_failures >= FEWEST_FAILURES
    return sample.runs >= FEWEST_RUNS and enough


def _width(name: str, estimate: Estimate) -> float:
    if estimate.value is None or estimate.low is None or estimate.high is None:
        return math.inf
    half = (estimate.high - estimate.low) / 2
    size = 1 - estimate.value if name in SHARES else estimate.value
    return half and (half / size if size > 0 else math.inf)
