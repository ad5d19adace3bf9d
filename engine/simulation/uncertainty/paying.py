"""In what share of the draws a change pays."""

import numpy as np
from scipy import special

from engine.arrays import Floats
from engine.simulation.uncertainty.drawn import BY_ROW, COST, FEWEST_DRAWS, DrawnFigures
from engine.simulation.uncertainty.lives import PLANT_SCORES

_DRAWS_FOR_A_SOURCE = 16
_ROUNDING = 1e-9


def chance_it_pays(
    before: DrawnFigures, after: DrawnFigures, beyond: float = 0.0, figure: str = COST
) -> float | None:
    """The share of draws in which `after` has less of the figure, by more than `beyond`.

    A draw's saving is drawn towards a smooth fit of all draws as far as it is noisy, so that noise
    does not make a sure change look like a toss-up. None with too few draws.
    """
    count = min(len(before), len(after))
    if count < FEWEST_DRAWS:
        return None
    old, new = before.halves[figure][:count], after.halves[figure][:count]
    halves = old - new - beyond - _ROUNDING * np.abs(old).mean()
    saving, error = halves.mean(axis=1), (halves[:, 0] - halves[:, 1]) / 2
    if np.abs(error).max() <= _ROUNDING * np.abs(old).mean():
        return float((saving > 0).mean())

    features = _features(before, after, count, figure)
    # Noise grows with the losses. Its size is smoothed, lest lucky draws weigh more.
    size = features @ np.linalg.lstsq(features, np.abs(error))[0]
    size = np.maximum(size, np.abs(error).mean() / 2)
    basis, strengths, _ = np.linalg.svd(features / size[:, None], full_matrices=False)
    basis, saving = basis[:, strengths > _ROUNDING * strengths[0]], saving / size
    fit, leverage = basis @ (basis.T @ saving), (basis**2).sum(axis=1)
    noise = ((error / size) ** 2).mean()
    scatter = ((saving - fit) ** 2).sum() / (count - basis.shape[1])
    real = 1 - noise / max(scatter, noise)
    doubt = np.sqrt(noise * (real + (1 - real) * leverage))
    return float(special.ndtr((fit + real * (saving - fit)) / doubt).mean())


def _features(before: DrawnFigures, after: DrawnFigures, count: int, figure: str) -> Floats:
    """By draw: the failure rates of the plant, and of the sources whose losses change most."""
    line, doubt = BY_ROW.index(figure if figure in BY_ROW else COST), before.doubt
    change = before.losses[line].copy()
    _, own, other = np.intersect1d(doubt.keys, after.doubt.keys, return_indices=True)
    change[own] -= after.losses[line, other]
    sources = np.argsort(-np.abs(change), kind="stable")[: count // _DRAWS_FOR_A_SOURCE]
    plant = PLANT_SCORES[:count, None]
    shifts = np.hstack((plant, (plant + doubt.scores(np.arange(count), sources)) / np.sqrt(2)))
    rates = np.exp(-shifts / 2)
    return np.hstack((np.ones_like(plant), rates, shifts[:, :3]))
