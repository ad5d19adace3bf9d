"""In what share of the draws a change pays."""

import numpy as np
from scipy import special

from engine.arrays import Floats, Ints
from engine.simulation.uncertainty.drawn import BY_ROW, COST, FEWEST_DRAWS, DrawnFigures
from engine.simulation.uncertainty.lives import PLANT_SCORES
from engine.simulation.uncertainty.smoothing import even_scores

_DRAWS_FOR_A_SOURCE = 16
_ROUNDING, _SURE = 1e-9, 1e-3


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
    sources = _most_changed(before, after, figure)[: count // _DRAWS_FOR_A_SOURCE]
    scores = np.column_stack((PLANT_SCORES[:count], before.doubt.scores(np.arange(count), sources)))
    features = _features(scores)
    is_noisy = np.abs(error).max() > _ROUNDING * np.abs(old).mean()
    chance = float((_chances(saving, error, features) if is_noisy else saving > 0).mean())
    if chance in (0, 1):
        return chance
    # The fit tells by how much these few draws happen to favour the change.
    weights = np.linalg.lstsq(features, saving)[0]
    blur = (saving - features @ weights).std() + _ROUNDING * np.abs(saving).mean()
    drawn, everywhere = (
        special.ndtr(each @ weights / blur).mean()
        for each in (features, _features(even_scores()[:, : scores.shape[1]]))
    )
    # In the odds, so that a sure change stays sure.
    odds = special.logit(np.clip([chance, everywhere, drawn], _SURE, 1 - _SURE))
    return float(special.expit(odds @ [1, 1, -1]))


def _chances(saving: Floats, error: Floats, features: Floats) -> Floats:
    """By draw: that its true saving is above 0."""
    # Noise grows with the losses. Its size is smoothed, lest lucky draws weigh more.
    size = features @ np.linalg.lstsq(features, np.abs(error))[0]
    size = np.maximum(size, np.abs(error).mean() / 2)
    basis, strengths, _ = np.linalg.svd(features / size[:, None], full_matrices=False)
    basis, saving = basis[:, strengths > _ROUNDING * strengths[0]], saving / size
    fit, leverage = basis @ (basis.T @ saving), (basis**2).sum(axis=1)
    noise = ((error / size) ** 2).mean()
    scatter = ((saving - fit) ** 2).sum() / (len(saving) - basis.shape[1])
    real = 1 - noise / max(scatter, noise)
    doubt = np.sqrt(noise * (real + (1 - real) * leverage))
    return special.ndtr((fit + real * (saving - fit)) / doubt)


def _most_changed(before: DrawnFigures, after: DrawnFigures, figure: str) -> Ints:
    """The sources of `before`, by how much their losses change."""
    line = BY_ROW.index(figure if figure in BY_ROW else COST)
    change = before.losses[line].copy()
    _, own, other = np.intersect1d(before.doubt.keys, after.doubt.keys, return_indices=True)
    change[own] -= after.losses[line, other]
    return np.argsort(-np.abs(change), kind="stable")


def _features(scores: Floats) -> Floats:
    """From the plant's score and some sources' own: roughly, their failure rates."""
    plant = scores[:, :1]
    shifts = np.hstack((plant, (plant + scores[:, 1:]) / np.sqrt(2)))
    return np.hstack((np.ones_like(plant), np.exp(-shifts / 2), shifts[:, :3]))
