"""By how much two simulations differ, with intervals that use their shared random numbers."""

import numpy as np

from engine.arrays import Floats
from engine.results import MEASURES, Estimate
from engine.simulation.result import Simulation
from engine.simulation.statistics.estimates import ROUNDING, Sample, quantile


def differences(first: Simulation, second: Simulation) -> dict[str, Estimate]:
    """The six results of `second` minus those of `first`, each with its 95% interval.

    Each block of runs adds its own independent piece to the error of the difference. With equal
    seeds, what the two have in common cancels within the blocks that both have run.
    """
    samples = first._sample, second._sample
    results = [sample.linearised() for sample in samples]
    found = {}
    for name in MEASURES:
        if not all(name in result for result in results):
            found[name] = Estimate(None)
            continue
        (before, slope_before), (after, slope_after) = (result[name] for result in results)
        if min(first.runs, second.runs) < 2:
            found[name] = Estimate(after - before)
            continue
        errors = np.zeros(max(len(sample.block_runs) for sample in samples))
        for sample, slope in zip(samples, (-slope_before, slope_after), strict=True):
            errors[: len(sample.block_runs)] += _block_errors(sample, slope)
        found[name] = _estimate(after - before, errors, ROUNDING * max(abs(before), abs(after)))
    return found


def _block_errors(sample: Sample, slope: Floats) -> Floats:
    deviations = sample.block_sums - np.outer(sample.block_runs, sample.mean)
    return (deviations * slope).sum(axis=1) / np.sqrt(sample.runs * (sample.runs - 1.0))


def _estimate(difference: float, errors: Floats, rounding: float) -> Estimate:
    difference = difference if abs(difference) > rounding else 0.0
    error = float(np.sqrt((errors**2).sum()))
    if error <= rounding:
        return Estimate(difference, difference, difference)
    # Satterthwaite's degrees of freedom: few where only a few runs differ.
    half = quantile(1 / ((errors / error) ** 4).sum()) * error
    return Estimate(difference, difference - half, difference + half)
