"""By how much two simulations differ, with intervals that use their shared random numbers."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.results import LOST_OUTPUT, MEASURES, Estimate
from engine.simulation.preparation.surprises import Surprises
from engine.simulation.result import Simulation
from engine.simulation.statistics.estimates import (
    PRESENT_VALUE,
    ROUNDING,
    Sample,
    margins,
    quantile,
)


def differences(first: Simulation, second: Simulation) -> dict[str, Estimate]:
    """The results and present value of `second` minus those of `first`, with 95% intervals.

    Each block of runs adds its own independent piece to the error of the difference. With equal
    seeds, what the two have in common cancels within the blocks that both have run.
    """
    samples = first._sample, second._sample
    results = [sample.linearised for sample in samples]
    runs = min(first.runs, second.runs)
    kinds, rates = _merged(first._sample.surprises, second._sample.surprises)
    found = {}
    for name in (*MEASURES, LOST_OUTPUT, PRESENT_VALUE):
        if name == "chance_below_target" and not any(name in result for result in results):
            found[name] = Estimate(0.0, 0.0, 0.0)
            continue
        if not all(name in result for result in results):
            found[name] = Estimate(None)
            continue
        (before, slope_before), (after, slope_after) = (result[name] for result in results)
        if runs < 2:
            found[name] = Estimate(after - before)
            continue
        errors = np.zeros(max(len(sample.block_runs) for sample in samples))
        for sample, slope in zip(samples, (-slope_before, slope_after), strict=True):
            errors[: len(sample.block_runs)] += _block_errors(sample, slope)
        shifts = np.zeros(len(rates))
        for sample, slope, places in zip(samples, (-slope_before, slope_after), kinds, strict=True):
            shifts[places] += sample.surprises.losses @ slope
        size = max(abs(before), abs(after))
        difference = after - before if abs(after - before) > ROUNDING * size else 0.0
        below, above = margins(_half_width(errors), shifts, rates, runs, size)
        found[name] = Estimate(difference, difference - below, difference + above)
    return found


def _block_errors(sample: Sample, slope: Floats) -> Floats:
    deviations = sample.block_sums - np.outer(sample.block_runs, sample.mean)
    return (deviations * slope).sum(axis=1) / np.sqrt(sample.runs * (sample.runs - 1.0))


def _half_width(errors: Floats) -> float:
    error = float(np.sqrt((errors**2).sum()))
    # Satterthwaite's degrees of freedom: few where only a few runs differ.
    return error and quantile(1 / ((errors / error) ** 4).sum()) * error


def _merged(first: Surprises, second: Surprises) -> tuple[list[Ints], Floats]:
    """The places of each one's events in a joint list, and that list's rates.

    An event that both expect equally often, and have both missed, shifts only their difference.
    """
    keys, places = np.unique(np.concatenate((first.keys, second.keys)), return_inverse=True)
    rates = np.empty(len(keys))
    rates[places] = np.concatenate((first.rates, second.rates))
    return np.split(places, [len(first.keys)]), rates
