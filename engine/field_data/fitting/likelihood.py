"""Maximum likelihood for one law, with any censoring and with entry ages."""

import math
from typing import Any

import numpy as np
import scipy

from engine.arrays import Floats, Ints
from engine.field_data.fitting.families import FAMILIES
from engine.field_data.records import Sample

# What the object table accepts.
LEAST_CV, MOST_CV = 0.01, 10.0
# The search goes further, to learn whether the best fit lies outside.
_SEARCHED_CV = 0.004, 100.0
_DROP = scipy.special.chdtri(1, 0.05) / 2
_FARTHEST_BOUND = math.log(1e6)
_IMPOSSIBLE = -1e300
_BINS = 3000


class Likelihood:
    def __init__(self, law: str, sample: Sample) -> None:
        self._law, self._family, self._sample = law, FAMILIES[law], sample
        low, high, counts = sample.low, sample.high, sample.counts
        exact, late = low == high, sample.entry > 0
        between = sample.failed & ~exact
        groups = [
            _distinct(times[rows], counts[rows])
            for times, rows in ((low, exact), (low, ~sample.failed), (sample.entry, late))
        ]
        self._terms = _terms(*groups)
        self._binned_terms = _terms(*(_binned(*group) for group in groups))
        spans, weights = _distinct(low[between] + 1j * high[between], counts[between])
        self._spans = np.maximum(spans.real, 1e-200), spans.imag, weights

    def at(self, mean: float, cv: float) -> float:
        """The log-likelihood, with densities per hour."""
        with np.errstate(all="ignore"):
            return self._at(math.log(mean), self._family.spread_of(cv), self._terms)

    @np.errstate(all="ignore")
    def best(self) -> tuple[float, float] | None:
        """The likeliest mean and cv. The cv may lie outside what the object table accepts."""
        sample = self._sample
        rough = sample.exposure / sample.failures
        if not rough > 0:
            return None
        if self._law == "exponential":
            return self._best_exponential(rough)
        least, most = (math.log(self._family.spread_of(cv)) for cv in _SEARCHED_CV)
        typical = np.average(sample.high[sample.failed], weights=sample.counts[sample.failed])

        def loss(point: Floats) -> float:
            log_mean, log_spread = point
            inside = least < log_spread < most and abs(log_mean) < 200
            return -self._searched(log_mean, math.exp(log_spread)) if inside else -_IMPOSSIBLE

        starts = [
            np.array([log_mean, math.log(self._family.spread_of(cv))])
            for log_mean in np.linspace(math.log(typical), math.log(4 * max(rough, typical)), 6)
            for cv in (0.03, 0.1, 0.3, 0.6, 1.2, 3.0)
        ]
        start = min(starts, key=loss)
        options = {
            "initial_simplex": start + np.array([[0, 0], [0.2, 0], [0, 0.3]]),
            "xatol": 1e-6, "fatol": 1e-6, "maxfev": 2000,
        }  # fmt: skip
        found = scipy.optimize.minimize(loss, start, method="Nelder-Mead", options=options)
        # With entry ages the likelihood may rise for ever as the mean goes to 0.
        if not found.success or not -13 < found.x[0] < 190:
            return None
        return math.exp(found.x[0]), self._family.cv_of(math.exp(found.x[1]))

    @np.errstate(all="ignore")
    def mean_bounds(self, mean: float, cv: float) -> tuple[float | None, float | None]:
        """The 95% profile-likelihood interval of the mean; None where the data set no bound."""
        centre = math.log(mean)
        peak = self._searched(centre, self._family.spread_of(cv))
        profiles = {0.0: (peak, cv)}

        def excess(step: float) -> float:
            if step not in profiles:
                profiles[step] = self._profile(centre + step)
            # The root of the drop is nearly linear in the step, so few trials find it.
            return math.sqrt(_DROP) - math.sqrt(max(peak - profiles[step][0], 0))

        def bound(direction: int) -> float | None:
            near, far = 0.0, direction * 2 * cv / math.sqrt(self._sample.failures)
            while excess(far) > 0:
                near, far = far, 3 * far
                if abs(near) > _FARTHEST_BOUND:
                    return None
            step = scipy.optimize.brentq(excess, near, far, xtol=1e-4 * abs(far))
            # There it is our limit on the cv that bounds the mean, and not the data.
            at_limit = profiles[step][1] > 0.99 * MOST_CV
            return None if at_limit and direction > 0 else mean * math.exp(step)

        return bound(-1), bound(1)

    def _best_exponential(self, rough: float) -> tuple[float, float] | None:
        sample = self._sample
        if not sample.has_intervals:
            return rough, 1.0
        # If no unit was ever seen working, the shorter the life the likelier.
        if not (sample.low > sample.entry).any():
            return None
        found = scipy.optimize.minimize_scalar(
            lambda log_mean: -self._searched(log_mean, 1.0),
            bounds=(math.log(rough) - 20, math.log(rough) + 3),
            options={"xatol": 1e-8},
        )
        return math.exp(found.x), 1.0

    def _profile(self, log_mean: float) -> tuple[float, float]:
        """The highest log-likelihood with this mean, and the cv that gives it."""
        if self._law == "exponential":
            return self._searched(log_mean, 1.0), 1.0
        found = scipy.optimize.minimize_scalar(
            lambda log_spread: -self._searched(log_mean, math.exp(log_spread)),
            bounds=[math.log(self._family.spread_of(cv)) for cv in (LEAST_CV, MOST_CV)],
            options={"xatol": 1e-4},
        )
        return -found.fun, self._family.cv_of(math.exp(found.x))

    def _searched(self, log_mean: float, spread: float) -> float:
        return self._at(log_mean, spread, self._binned_terms)

    def _at(self, log_mean: float, spread: float, terms: tuple[Floats, ...]) -> float:
        failures, failed, reached, survived = terms
        starts, ends, weights = self._spans
        family, mean = self._family, math.exp(log_mean)
        total: Any = 0.0
        if len(failures):
            total += failed @ (family.log_density(failures / mean, spread) - log_mean)
        if len(reached):
            total += survived @ family.log_survival(reached / mean, spread)
        if len(starts):
            before = family.log_survival(starts / mean, spread)
            after = family.log_survival(ends / mean, spread)
            # These may be many, and a dot product would then start threads for each trial.
            total += (weights * (before + np.log(-np.expm1(after - before)))).sum()
        return float(total) if _IMPOSSIBLE < total < -_IMPOSSIBLE else _IMPOSSIBLE


def _distinct(times: np.ndarray, counts: Ints) -> tuple[np.ndarray, Floats]:
    distinct, places = np.unique(times, return_inverse=True)
    return distinct, np.bincount(places, counts, len(distinct)).astype(float)


def _terms(*groups: tuple[Floats, Floats]) -> tuple[Floats, ...]:
    """Having lasted to the entry age was a condition of being seen, so it counts against."""
    failures, (running, survived), (entries, entered) = groups
    return *failures, np.append(running, entries), np.append(survived, -entered)


def _binned(times: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Merges times so close that the fit moves by about a millionth."""
    if len(times) <= 2 * _BINS:
        return times, counts
    logs = np.log(times)
    by_size = (_BINS * (logs - logs[0]) / (logs[-1] - logs[0] + 1e-300)).astype(int)
    by_rank = _BINS * np.arange(len(times)) // len(times)
    bins = np.unique(by_size + by_rank, return_inverse=True)[1]
    weights = np.bincount(bins, counts).astype(float)
    return np.exp(np.bincount(bins, counts * logs) / weights), weights
