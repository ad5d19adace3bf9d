"""A figure as a smooth function of the lives, fitted to its draws and free of their noise.

The 5% and 95% points of a hundred draws would be a tenth off. Those of the fit can be had from
thousands. It starts from each source's own losses, as a power of its life, and then mends their sum
for what the sources do to each other. What is left over beyond the noise is kept as scatter.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from engine.arrays import Floats, Ints
from engine.simulation.uncertainty.drawn import BY_ROW, DrawnFigures
from engine.simulation.uncertainty.lives import PLANT_SCORES

_POINTS, _MOST_SOURCES, _DRAWS_FOR_A_TERM = 4096, 32, 6
# How large a mending term is expected to be, as a share of the figure's own spread.
_USUAL_TERM = 0.25
# How far, as a share of all ranks, a point reaches for a draw.
_NEIGHBOURS = 0.04
_STEPS, _STEEPEST = 6, 4.0
_ROOT_2 = np.sqrt(2)


@dataclass(frozen=True, eq=False)
class Smooth:
    values: Floats  # equally likely
    effects: Floats  # by source: how much of the figure a standard deviation of its life moves


@dataclass(frozen=True, eq=False)
class _Sum:
    """A constant, and powers of the lives: of the chief sources, and last of all others as one."""

    constant: float
    sizes: Floats
    powers: Floats

    def log(self, scores: Floats) -> Floats:
        return np.log(self.constant + np.exp(-self.powers * _shifts(scores)) @ self.sizes)


def smoothed(drawn: DrawnFigures, name: str) -> Smooth:
    halves, line, doubt = drawn.halves[name], BY_ROW.index(name), drawn.doubt
    level, spread = halves.mean(), np.zeros(len(doubt.keys))
    if not len(spread) or level <= 0 or np.ptp(halves) <= 1e-12 * level:
        return Smooth(np.array([max(level, 0)]), spread)
    np.maximum.at(spread, doubt.source, doubt.spread)
    seen, noise = halves.mean(axis=1) / level, (np.diff(halves)[:, 0] / 2 / level) ** 2
    losses, moments = np.maximum(drawn.losses[line], 0) / level, drawn.moments[line] / level
    chief = np.argsort(-losses * spread, kind="stable")[:_MOST_SOURCES]
    draws = np.arange(len(drawn))
    scores = np.column_stack((PLANT_SCORES[draws], doubt.scores(draws, chief)))
    total = _sum_of(losses, moments, spread, chief, _shifts(scores), noise.mean() / len(seen))

    points = even_scores()[:, : len(chief) + 2]
    rough, rough_at_points = total.log(scores), total.log(points[:, :-1])
    width = max(rough.std(), spread.max() / 100)

    def terms(logs: Floats, scores: Floats) -> Floats:
        place = (logs.clip(rough.min(), rough.max()) - rough.mean()) / width
        own = scores[:, : 1 + len(draws) // _DRAWS_FOR_A_TERM]
        return np.column_stack((np.ones(len(logs)), place, place**2 / 3, place**3 / 9, own))

    # One small source among many can mend but little.
    reach = np.minimum(np.maximum(losses[chief], 1 / len(losses)) / _USUAL_TERM, 1)
    known = terms(rough, scores)
    sizes = _USUAL_TERM * width * np.append(np.ones(5), reach)[: known.shape[1]]
    weights, misses = _mended(seen, noise, rough, known, sizes)
    logs = rough_at_points + terms(rough_at_points, points[:, :-1]) @ weights
    smooth = np.exp(logs)
    effects = losses * total.powers[-1]
    slopes = np.linalg.solve(points.T @ points, (smooth - smooth.mean()) @ points)
    effects[chief] = -_ROOT_2 * slopes[1:-1]
    # Each point takes the miss of a draw of about its rank: the fit errs more at some levels.
    ranks = (np.arange(_POINTS) + 0.5) / _POINTS * len(draws)
    near = np.abs(ranks + _NEIGHBOURS * len(draws) * points[:, -1]).astype(int)
    near = np.minimum(near, 2 * len(draws) - 1 - near)
    values = np.sort(smooth) * (1 + misses[np.argsort(rough + known @ weights)][near])
    return Smooth(level * values, level * effects)


def _shifts(scores: Floats) -> Floats:
    """The others, being many, move only with the plant."""
    return np.column_stack((scores[:, 1:] + scores[:, :1], scores[:, 0])) / _ROOT_2


def _sum_of(
    losses: Floats, moments: Floats, spread: Floats, chief: Ints, shifts: Floats, noise: float
) -> _Sum:
    """Each term has the mean and the moment that were seen. `noise` is their sum's variance."""
    others = np.ones(len(losses), dtype=bool)
    others[chief] = False
    means, usual, moments = (
        np.append(each[chief], each[others].sum()) for each in (losses, losses * spread, moments)
    )
    usual, centre = (each / np.maximum(means, 1e-300) * (means > 0) for each in (usual, moments))
    powers = -centre.clip(-_STEEPEST, _STEEPEST)
    for _ in range(_STEPS):
        tilt = np.exp(-powers[:-1] * shifts[:, :-1])
        tilt /= tilt.sum(axis=0)
        mean = (tilt * shifts[:, :-1]).sum(axis=0)
        variance = (tilt * (shifts[:, :-1] - mean) ** 2).sum(axis=0)
        powers[:-1] += (mean - centre[:-1]) / np.maximum(variance, 0.3)
        powers = powers.clip(-_STEEPEST, _STEEPEST)
    # With few failures to go by, losses are taken to fall as the life grows.
    trust = usual**2 * means
    powers = usual + (powers - usual) * trust / (trust + noise + 1e-300)
    sizes = means / np.exp(-powers * shifts).mean(axis=0)
    return _Sum(max(1 - means.sum(), 1e-9), sizes, powers)


def _mended(
    seen: Floats, noise: Floats, rough: Floats, terms: Floats, sizes: Floats
) -> tuple[Floats, Floats]:
    """The terms' weights, by a ridge regression with a log link; and by draw, the share by which
    the figure really exceeds the fit."""
    weights, ridge, usual = np.zeros(len(sizes)), sizes**-2, sizes[0]
    ridge[0], scatter = 1e-6, usual**2 / 10
    for _ in range(_STEPS):
        fit = np.exp(rough + terms @ weights)
        # As in a count, the variance of the noise grows as the figure does.
        luck, misses = noise.sum() / fit.sum() / fit, seen / fit - 1
        precision = 1 / (luck + scatter + (usual / 100) ** 2)
        information = terms.T * precision @ terms
        inverse = np.linalg.inv(information + np.diag(ridge))
        step = inverse @ (terms.T @ (precision * misses) - ridge * weights)
        weights += step / max(np.abs(terms @ step).max(), 1)
        freedom = 1 - np.trace(inverse @ information) / len(seen)
        excess = (misses - terms @ step) ** 2 / freedom - luck
        scatter = max(float(np.average(excess, weights=precision**2)), 0)
    fit = np.exp(rough + terms @ weights)
    misses, ranks = seen / fit - 1, fit.argsort().argsort() / len(fit)
    # Noise must not pass for scatter: neither over all draws, nor among those of about one level.
    sure = max(1 - 8 / (precision**2).sum() / (scatter**2 + 1e-300), 0)
    near = np.exp(-(((ranks[:, None] - ranks) / (2 * _NEIGHBOURS)) ** 2) / 2)
    near /= near.sum(axis=1, keepdims=True)
    whole = near @ misses**2 / freedom
    real = sure * np.maximum(whole - near @ luck - np.sqrt(2 * near**2 @ luck**2), 0)
    return weights, np.maximum(misses * np.sqrt(real / (whole + 1e-300) / freedom), -1)


@cache
def even_scores() -> Floats:
    """Normal scores that fill their space evenly: Kronecker's sequence, on the roots of primes."""
    primes = [n for n in range(2, 150) if all(n % divisor for divisor in range(2, n))]
    steps = np.append(1 / _POINTS, np.sqrt(primes[: _MOST_SOURCES + 1]))
    return special.ndtri(np.outer(np.arange(_POINTS) + 0.5, steps) % 1)
