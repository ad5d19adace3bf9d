"""Lifetime laws, each given by its mean and coefficient of variation."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.arrays import Flags, Floats, Ints


class Law(IntEnum):
    """In the order of the `law` column's choices."""

    NONE = 0
    EXPONENTIAL = 1
    DN = 2
    WEIBULL = 3
    LOGNORMAL = 4
    GAMMA = 5
    FIXED = 6


@dataclass(frozen=True, eq=False)
class Lives:
    """The laws of several rows. Methods give one row of values per life.

    `times` is one grid for all, or a row of times per life. A life that never ends has an infinite
    mean. `shape` is Weibull's, and NaN for the other laws.
    """

    law: Ints
    mean: Floats
    cv: Floats
    shape: Floats

    def __len__(self) -> int:
        return len(self.law)

    def take(self, rows: Ints | Flags | list[int] | slice) -> "Lives":
        return Lives(self.law[rows], self.mean[rows], self.cv[rows], self.shape[rows])

    @property
    def wears(self) -> Flags:
        """Whether the failure rate ever rises. Only then can an inspection see a failure coming."""
        shaped = (self.law == Law.WEIBULL) | (self.law == Law.GAMMA)
        return (self.law > Law.EXPONENTIAL) & ~(shaped & (self.cv > 1 - 1e-9))

    def hazard(self, times: ArrayLike) -> Floats:
        """Cumulative: minus the logarithm of the survival."""
        survival, failed = self.probabilities(times)
        with np.errstate(divide="ignore"):
            return np.where(failed < 0.5, -np.log1p(-failed), -np.log(survival))

    def probabilities(self, times: ArrayLike) -> tuple[Floats, Floats]:
        """Survival P(life > t) and its complement, each to full relative accuracy."""
        age = self._relative_age(times)
        survival, failed = np.ones(age.shape), np.zeros(age.shape)
        with np.errstate(divide="ignore", over="ignore", under="ignore", invalid="ignore"):
            for law, formula in _PROBABILITIES.items():
                rows = np.flatnonzero(self.law == law)
                if len(rows):
                    spread = (self.shape if law == Law.WEIBULL else self.cv)[rows, None]
                    survival[rows], failed[rows] = formula(age[rows], spread)
        return survival, failed

    def survival(self, times: ArrayLike) -> Floats:
        return self.probabilities(times)[0]

    def time_failed(self, times: ArrayLike) -> Floats:
        """The mean time by each of `times` that a life has been over: the integral of F."""
        age, failed = self._relative_age(times), self.probabilities(times)[1]
        lived = np.zeros(age.shape)
        with np.errstate(divide="ignore", over="ignore"):
            for law, formula in _MEAN_OF_THE_FAILED.items():
                if len(rows := np.flatnonzero(self.law == law)):
                    spread = (self.shape if law == Law.WEIBULL else self.cv)[rows, None]
                    lived[rows] = formula(age[rows], spread, failed[rows])
        return (age * failed - lived) * np.where(self.law == Law.NONE, 0, self.mean)[:, None]

    def age_at(self, failed: ArrayLike) -> Floats:
        """The least age by which the share `failed` has failed; infinite if it never does."""
        target = np.broadcast_to(np.atleast_2d(failed), self._relative_age(failed).shape)
        mean = np.where(self.law == Law.NONE, 1.0, self.mean)[:, None]
        low, high = np.full(target.shape, -400.0), np.full(target.shape, 60.0)
        for _ in range(60):
            middle = (low + high) / 2
            reached = self.probabilities(mean * np.exp(middle))[1] >= target
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        age = np.where((self.law == Law.NONE)[:, None], np.inf, mean * np.exp(high))
        return np.where(target <= 0, 0.0, age)

    def _relative_age(self, times: ArrayLike) -> Floats:
        return np.atleast_2d(np.asarray(times, dtype=float)) / self.mean[:, None]


def weibull_cv(shape: Floats) -> Floats:
    return np.sqrt(np.expm1(special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)))


def weibull_shape(cv: Floats) -> Floats:
    distinct, places = np.unique(cv, return_inverse=True)
    low, high = np.full(len(distinct), 0.1), np.full(len(distinct), 1000.0)
    for _ in range(56):
        middle = np.sqrt(low * high)
        too_wide = weibull_cv(middle) > distinct
        low, high = np.where(too_wide, middle, low), np.where(too_wide, high, middle)
    return high[places]


def weibull_mean_per_scale(shape: Floats) -> Floats:
    return special.gamma(1 + 1 / shape)


# Each formula takes the age in mean lives.


def _exponential(age: Floats, _cv: Floats) -> tuple[Floats, Floats]:
    return np.exp(-age), -np.expm1(-age)


def _weibull(age: Floats, shape: Floats) -> tuple[Floats, Floats]:
    return _exponential((age * weibull_mean_per_scale(shape)) ** shape, shape)


def _dn(age: Floats, cv: Floats) -> tuple[Floats, Floats]:
    # The textbook factor exp(2 / cv^2) overflows; scaled error functions absorb it.
    root = np.sqrt(age)
    near, far = (root - 1 / root) / (cv * np.sqrt(2)), (root + 1 / root) / (cv * np.sqrt(2))
    early = near < 0
    mirror = np.where(early, 1.0, -1.0) * special.erfcx(far)
    tail = 0.5 * np.exp(-(near**2)) * np.maximum(special.erfcx(np.abs(near)) + mirror, 0.0)
    return _from_nearer_tail(tail, early)


def _lognormal(age: Floats, cv: Floats) -> tuple[Floats, Floats]:
    variance = np.log1p(cv**2)
    score = (np.log(age) + variance / 2) / np.sqrt(variance)
    return _from_nearer_tail(special.ndtr(-np.abs(score)), score < 0)


def _gamma(age: Floats, cv: Floats) -> tuple[Floats, Floats]:
    shape, early = np.broadcast_to(1 / cv**2, age.shape), age < 1
    tail = np.empty(age.shape)
    for side, integral in ((early, special.gammainc), (~early, special.gammaincc)):
        tail[side] = integral(shape[side], shape[side] * age[side])
    return _from_nearer_tail(tail, early)


def _from_nearer_tail(tail: Floats, early: Flags) -> tuple[Floats, Floats]:
    return np.where(early, 1 - tail, tail), np.where(early, tail, 1 - tail)


def _fixed(age: Floats, _cv: Floats) -> tuple[Floats, Floats]:
    return (age < 1).astype(float), (age >= 1).astype(float)


_PROBABILITIES: dict[Law, Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    Law.EXPONENTIAL: _exponential,
    Law.DN: _dn,
    Law.WEIBULL: _weibull,
    Law.LOGNORMAL: _lognormal,
    Law.GAMMA: _gamma,
    Law.FIXED: _fixed,
}

# The mean of a life, in mean lives, with those that last beyond `age` counted as 0.
_MEAN_OF_THE_FAILED: dict[Law, Callable[[Floats, Floats, Floats], Floats]] = {
    Law.EXPONENTIAL: lambda age, _cv, _failed: special.gammainc(2, age),
    Law.DN: lambda age, cv, failed: 2 * special.ndtr((age - 1) / (cv * np.sqrt(age))) - failed,
    Law.WEIBULL: lambda age, shape, _failed: special.gammainc(
        1 + 1 / shape, (age * weibull_mean_per_scale(shape)) ** shape
    ),
    Law.LOGNORMAL: lambda age, cv, _failed: special.ndtr(
        (np.log(age) - np.log1p(cv**2) / 2) / np.sqrt(np.log1p(cv**2))
    ),
    Law.GAMMA: lambda age, cv, _failed: special.gammainc(1 + cv**-2, age / cv**2),
    Law.FIXED: lambda _age, _cv, failed: failed,
}
