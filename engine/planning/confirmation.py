"""What a design and each of its bundles saves, on random numbers that the search never saw."""

from dataclasses import replace

import numpy as np
from scipy import special

from engine.arrays import Flags, Floats
from engine.planning.bundles import Bundle
from engine.planning.design import Design
from engine.planning.limits import Limits
from engine.planning.search import Found
from engine.planning.trials import BLOCKS, Trials, variance_of_mean
from engine.results import Estimate
from engine.simulation import DRAWS, doubt_of

_T = float(special.stdtrit(BLOCKS - 1, 0.975))


def confirmed(
    found: Found, trials: Trials, design: Design, bundles: list[Bundle], limits: Limits
) -> tuple[Design, list[Bundle], Estimate]:
    """What is left once all that does not pay on these trials is taken back, as far as the limits
    allow; and its saving."""
    formulas, today, whole, kept = found.formulas, found.formulas.today, design, []
    for bundle in bundles:
        without = bundle.moved(design, today)
        if not bundle.settings:
            own = saved_within(trials, today, whole, bundle)
            mean, high = own.value or 0.0, own.high or 0.0
            is_idle = mean < max((high - mean) / _T, found.terms.friction)
            if is_idle and limits.allow(formulas, found.trials, without):
                design = without
                continue
        kept.append(bundle)
    rows = None if any(b.settings for b in kept) else np.any([b.rows for b in kept], axis=0)
    total = saving(trials, today, design, rows)
    if not (total.low or 0) > 0 and limits.allow(formulas, found.trials, today):
        return today, [], Estimate(0.0, 0.0, 0.0)
    return design, kept, total


def saving(trials: Trials, before: Design, after: Design, rows: Flags | None = None) -> Estimate:
    """What happens outside the `rows` that change counts only as far as it is clear of noise."""
    if before.key == after.key:
        return Estimate(0.0, 0.0, 0.0)
    old, new = trials(before), trials(after)
    gaps = old.total - new.total
    if rows is not None:
        own = (old.cost - new.cost)[:, rows].sum(axis=1)
        others = gaps - own
        doubt = _T**2 * variance_of_mean(others) / max(others.mean() ** 2, 1e-300)
        gaps = own + others * max(1 - doubt, 0)
    return _estimate(gaps)


def lost_without(trials: Trials, today: Design, design: Design, bundle: Bundle) -> Estimate:
    """What leaving the bundle out would lose."""
    rows = None if bundle.settings else bundle.rows
    return saving(trials, bundle.moved(design, today), design, rows)


def saved_within(trials: Trials, today: Design, design: Design, bundle: Bundle) -> Estimate:
    """The same from the whole plan's trial, for a bundle that touches no other."""
    return _estimate((trials(today).cost - trials(design).cost)[:, bundle.rows].sum(axis=1))


def chances(
    found: Found, design: Design, bundles: list[Bundle], savings: list[Estimate]
) -> list[float]:
    """For each bundle, the share of the draws of the lives in which it pays.

    The simulation gives the mean, and the formulas how the saving moves with the lives: a draw's
    own few runs could not tell a small bundle from the noise of the others.
    """
    formulas, today, settings = found.formulas, found.formulas.today, found.formulas.settings
    shares = [formulas.shares(formulas.costs(d, found.terms)) for d in (today, design)]
    terms = replace(found.terms, shares=np.mean(shares, axis=0))
    old, new = (_by_draw(found, formulas.costs(d, terms).by_lives) for d in (today, design))
    holding, result = (design.stock - today.stock) * formulas.prices * settings.holding_rate, []
    for bundle, estimate in zip(bundles, savings, strict=True):
        mean, crews = estimate.value or 0.0, bundle.moved(today, design).crews or 0
        fixed = holding[bundle.rows].sum() + (crews - (today.crews or 0)) * settings.crew_cost
        draws = (old - new)[:, bundle.rows].sum(axis=1) if bundle.rows.any() else new.sum(axis=1)
        scale = (mean + fixed) / draws.mean() if draws.mean() else 1.0
        scale = np.clip(scale, 0.2, 3) if bundle.rows.any() else scale
        error = max(((estimate.high or mean) - mean) / _T, 1e-9)
        result.append(float(special.ndtr((mean + scale * (draws - draws.mean())) / error).mean()))
    return result


def _by_draw(found: Found, by_lives: Floats) -> Floats:
    """By draw and row, through the costs with short, typed and long lives."""
    formulas = found.formulas
    if len(by_lives) == 1:
        return by_lives
    doubt, costs = doubt_of(formulas.tree, formulas.settings), np.tile(by_lives[1], (DRAWS, 1))
    z = np.array([doubt.shifts(draw)[doubt.source] for draw in range(DRAWS)]) / np.sqrt(3)
    own = np.maximum(by_lives[:, doubt.rows], 0)
    short, typed, long = np.log(own + 1e-4 * own.max(axis=0) + 1e-300)
    bend = np.minimum(np.abs(z), 1) * np.abs(z) * ((short + long) / 2 - typed)
    costs[:, doubt.rows] = np.exp(typed + z * (long - short) / 2 + bend)
    return costs


def _estimate(blocks: Floats) -> Estimate:
    mean, margin = float(blocks.mean()), _T * float(np.sqrt(variance_of_mean(blocks)))
    return Estimate(mean, mean - margin, mean + margin)
