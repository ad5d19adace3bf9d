"""Maximum likelihood for one law, on times with right censoring."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, stats

from engine.arrays import Floats
from engine.model import weibull_cv, weibull_mean_per_scale

# What the object table accepts.
LEAST_CV, MOST_CV = 0.01, 10.0
_DROP = stats.chi2.ppf(0.95, 1) / 2
_FARTHEST_BOUND = math.log(1e6)


def _weibull_shape(cv: float) -> float:
    return optimize.brentq(lambda shape: float(weibull_cv(np.array(shape))) - cv, 0.1, 1000)


def _weibull(mean: float, cv: float) -> tuple[float, ...]:
    shape = _weibull_shape(cv)
    return shape, 0.0, mean / float(weibull_mean_per_scale(np.array(shape)))


# scipy's family, and its arguments (shape, location, scale) for a mean and a cv.
FAMILIES: dict[str, tuple[Any, Callable[[float, float], tuple[float, ...]]]] = {
    "dn": (stats.invgauss, lambda mean, cv: (cv**2, 0.0, mean / cv**2)),
    "weibull": (stats.weibull_min, _weibull),
    "lognormal": (
        stats.lognorm,
        lambda mean, cv: (math.sqrt(math.log1p(cv**2)), 0.0, mean / math.sqrt(1 + cv**2)),
    ),
    "exponential": (stats.expon, lambda mean, _: (0.0, mean)),
}


class Likelihood:
    def __init__(self, law: str, failures: Floats, running: Floats) -> None:
        self._law = law
        self._family, self._arguments = FAMILIES[law]
        self._times = failures, running
        self._distinct = [np.unique(times, return_counts=True) for times in self._times]

    def at(self, mean: float, cv: float) -> float:
        """The log-likelihood, with densities per hour."""
        arguments = self._arguments(mean, cv)
        (failures, failed), (running, survived) = self._distinct
        with np.errstate(all="ignore"):
            total = failed @ self._family.logpdf(failures, *arguments)
            total += survived @ self._family.logsf(running, *arguments) if len(running) else 0
        return float(total) if total > -1e300 else -1e300

    def best(self) -> tuple[float, float] | None:
        """The likeliest mean and cv; None if they lie outside what the object table accepts."""
        failures, running = self._times
        mean = float(failures.sum() + running.sum()) / len(failures)
        if self._law == "exponential":
            return mean, 1.0
        # scipy's own starting values ignore the censoring, and its tolerances are absolute.
        means = np.geomspace(failures.mean(), 4 * mean, 6)
        starts = [(m, cv) for m in means for cv in (0.03, 0.1, 0.3, 0.6, 1.2, 3.0)]
        unit, cv = max(starts, key=lambda start: self.at(*start))
        unit = float(unit)
        shape, _, scale = self._arguments(1.0, cv)
        data = stats.CensoredData(uncensored=failures / unit, right=running / unit)
        search = partial(optimize.fmin, xtol=1e-7, ftol=1e-8, maxfun=800)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            try:
                found = self._family.fit(data, shape, floc=0, scale=scale, optimizer=search)
            except stats.FitError:
                return None
            mean, variance = map(float, self._family.stats(*found))
        cv = math.sqrt(variance) / mean if variance > 0 else 0.0
        return (mean * unit, cv) if LEAST_CV <= cv <= MOST_CV and mean * unit <= 1e15 else None

    def mean_bounds(self, mean: float, cv: float) -> tuple[float | None, float | None]:
        """The 95% profile-likelihood interval of the mean; None where the data set no bound."""
        floor = self.at(mean, cv) - _DROP

        def excess(step: float) -> float:
            return self._profile(mean * math.exp(step)) - floor

        def bound(direction: int) -> float | None:
            near, far = 0.0, direction * 2 * cv / math.sqrt(len(self._times[0]))
            while excess(far) > 0:
                near, far = far, 3 * far
                if abs(near) > _FARTHEST_BOUND:
                    return None
            step = optimize.brentq(excess, near, far, xtol=1e-4 * abs(far))
            # There it is our limit on the cv that bounds the mean, and not the data.
            at_limit = self._likeliest_cv(mean * math.exp(step)) > 0.99 * MOST_CV
            return None if at_limit and direction > 0 else mean * math.exp(step)

        return bound(-1), bound(1)

    def _profile(self, mean: float) -> float:
        return self.at(mean, self._likeliest_cv(mean))

    def _likeliest_cv(self, mean: float) -> float:
        if self._law == "exponential":
            return 1.0
        found = optimize.minimize_scalar(
            lambda log_cv: -self.at(mean, math.exp(log_cv)),
            bounds=(math.log(LEAST_CV), math.log(MOST_CV)),
            options={"xatol": 1e-4},
        )
        return math.exp(found.x)
