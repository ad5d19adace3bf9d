"""The laws' densities and tails, as logarithms.

A file of many parts needs these a million times, and scipy.stats spends far longer on checking its
arguments than on the formula. Each law takes ages in mean lives, and its own measure of spread.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy
from scipy import special

from engine.arrays import Floats
from engine.model import weibull_cv

LAW_NAMES = {
    "dn": "DN",
    "weibull": "Weibull",
    "lognormal": "lognormal",
    "exponential": "exponential",
}

_LOG_ROOT_TAU = math.log(math.tau) / 2

Formula = Callable[[Floats, float], Floats]


@dataclass(frozen=True)
class Family:
    log_density: Formula
    # Keeps its relative accuracy near 0 too, so the share failed can be had from it.
    log_survival: Formula
    spread_of: Callable[[float], float]
    cv_of: Callable[[float], float]


@lru_cache(maxsize=256)
def weibull_shape(cv: float) -> float:
    return scipy.optimize.brentq(lambda shape: float(weibull_cv(np.array(shape))) - cv, 0.05, 1000)


def _weibull_log_hazard(age: Floats, spread: float) -> Floats:
    """Of the cumulative hazard. The spread is one over the shape."""
    return (np.log(age) + math.lgamma(1 + spread)) / spread


def _weibull_density(age: Floats, spread: float) -> Floats:
    log_hazard = _weibull_log_hazard(age, spread)
    return log_hazard - np.exp(log_hazard) - np.log(spread * age)


def _lognormal_score(age: Floats, sigma: float) -> Floats:
    return np.log(age) / sigma + sigma / 2


def _lognormal_density(age: Floats, sigma: float) -> Floats:
    return -(_lognormal_score(age, sigma) ** 2) / 2 - np.log(sigma * age) - _LOG_ROOT_TAU


def _dn_density(age: Floats, cv: float) -> Floats:
    return (age - 1) ** 2 / (-2 * cv**2 * age) - 1.5 * np.log(age) - (math.log(cv) + _LOG_ROOT_TAU)


def _dn_survival(age: Floats, cv: float) -> Floats:
    # The textbook factor exp(2 / cv^2) overflows; scaled error functions absorb it.
    width = cv * np.sqrt(2 * age)
    near = (age - 1) / width
    own, mirrored = special.erfcx(np.abs(near)), special.erfcx((age + 1) / width)
    tail = np.log((own - np.copysign(mirrored, near)) / 2) - near**2
    return np.where(near < 0, np.log1p(-np.exp(tail)), tail)


FAMILIES = {
    "dn": Family(_dn_density, _dn_survival, float, float),
    "weibull": Family(
        _weibull_density,
        lambda age, spread: -np.exp(_weibull_log_hazard(age, spread)),
        lambda cv: 1 / weibull_shape(cv),
        lambda spread: float(weibull_cv(np.array(1 / spread))),
    ),
    "lognormal": Family(
        _lognormal_density,
        lambda age, sigma: special.log_ndtr(-_lognormal_score(age, sigma)),
        lambda cv: math.sqrt(math.log1p(cv**2)),
        lambda sigma: math.sqrt(math.expm1(sigma**2)),
    ),
    "exponential": Family(lambda age, _: -age, lambda age, _: -age, float, float),
}


def log_survival(law: str, hours: Floats, mean: float, cv: float) -> Floats:
    family = FAMILIES[law]
    with np.errstate(all="ignore"):
        ages = np.maximum(np.asarray(hours, dtype=float) / mean, 1e-300)
        return family.log_survival(np.minimum(ages, 1e300), family.spread_of(cv))
