"""Probabilities are carried as the cumulative hazard H = -ln R.

One number then keeps the digits of R = exp(-H) and of Q = -expm1(-H), however small either is, and
a time reserve can still raise an R of 1e-5000 to a small power.
"""

import numpy as np
from scipy import special

from engine.arrays import Flags, Floats
from engine.model import Law, Lives, weibull_mean_per_scale

# exp(-LOST) is 0 in floating point, yet LOST can be added and taken away again.
LOST = 800.0
_UNDERFLOW = 650.0


def works(hazard: Floats) -> Floats:
    return np.exp(-hazard)


def fails(hazard: Floats) -> Floats:
    return -np.expm1(-hazard)


def hazard_of(reliability: Floats, unreliability: Floats) -> Floats:
    """By way of the odds, which keep the digits of whichever of the two is small."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.log1p(unreliability / np.abs(reliability))


def opposite(hazard: Floats) -> Floats:
    """-ln Q from -ln R, and back. These add up in parallel, as hazards do in series."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.log1p(1 / np.abs(np.expm1(hazard)))


def life_hazard(lives: Lives, times: Floats) -> Floats:
    """A row per life. `times` is one row for all, or a row per life."""
    times = np.broadcast_to(times, (len(lives), times.shape[-1]))
    laws = np.flatnonzero(np.bincount(lives.law)).tolist()
    if len(laws) == 1:
        return _hazard_under(laws[0], lives, times)
    hazard = np.empty(times.shape)
    for law in laws:
        rows = np.flatnonzero(lives.law == law)
        hazard[rows] = _hazard_under(law, lives.take(rows), times[rows])
    return hazard


def _hazard_under(law: int, lives: Lives, times: Floats) -> Floats:
    if law == Law.NONE:
        return np.zeros(times.shape)
    if law == Law.EXPONENTIAL:
        return times / lives.mean[:, None]
    if law == Law.WEIBULL:
        scale = lives.mean / weibull_mean_per_scale(lives.shape)
        with np.errstate(over="ignore"):
            return (times / scale[:, None]) ** lives.shape[:, None]
    return _scattered_hazard(law, lives, times)


def gamma_hazard(shape: Floats, age: Floats) -> Floats:
    """Of the gamma law with scale 1."""
    shape, age = np.broadcast_arrays(shape, age)
    early = age < shape
    hazard = np.empty(age.shape)
    with np.errstate(divide="ignore"):
        hazard[early] = -np.log1p(-special.gammainc(shape[early], age[early]))
        hazard[~early] = -np.log(special.gammaincc(shape[~early], age[~early]))
    far = hazard > _UNDERFLOW
    a, x = shape[far], age[far]
    # The first terms of the tail's continued fraction.
    fraction = x + 1 - a + (a - 1) / (x + 3 - a)
    hazard[far] = x - a * np.log(x) + special.gammaln(a) + np.log(fraction)
    return hazard


def _may_have_failed(lives: Lives, times: Floats) -> Flags:
    """For the other DN lives, the chance of failing is too small for floating point."""
    age = times.max(axis=1, initial=0) / lives.mean
    with np.errstate(over="ignore"):
        return ~((age < 1) & ((1 - age) ** 2 > 2 * LOST * age * lives.cv**2))


def _scattered_hazard(law: int, lives: Lives, times: Floats) -> Floats:
    if law == Law.GAMMA:
        shape = lives.cv[:, None] ** -2
        return gamma_hazard(shape, times / lives.mean[:, None] * shape)
    hazard = np.zeros(times.shape)
    begun = _may_have_failed(lives, times) if law == Law.DN else slice(None)
    hazard[begun] = hazard_of(*lives.take(begun).probabilities(times[begun]))
    if law == Law.FIXED:
        return hazard
    if not (hazard > _UNDERFLOW).any():
        return hazard
    far = np.nonzero(hazard > _UNDERFLOW)
    age, cv = times[far] / lives.mean[far[0]], lives.cv[far[0]]
    if law == Law.LOGNORMAL:
        variance = np.log1p(cv**2)
        hazard[far] = -special.log_ndtr(-(np.log(age) + variance / 2) / np.sqrt(variance))
    else:
        # The leading term of the DN tail: the density over its logarithmic slope.
        exponent = (age - 1) ** 2 / (2 * cv**2 * age)
        slope = (1 - age**-2.0) / (2 * cv**2) + 1.5 / age
        hazard[far] = exponent + np.log(cv * np.sqrt(2 * np.pi) * age**1.5 * slope)
    return hazard
