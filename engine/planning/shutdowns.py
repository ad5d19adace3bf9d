"""Gathers the renewals that lower the output into shutdowns, in which crews work side by side."""

from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.model import HOURS_PER_YEAR
from engine.planning.design import Design
from engine.planning.formulas import Formulas, Terms
from engine.planning.outage_shares import OUTPUT, UPTIME
from engine.planning.periods import MONTH
from engine.planning.screening import descended
from engine.planning.trials import Trial, Trials

_PERIODS = np.append([168, 336], MONTH * np.array([1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60]))
_SAMPLED = 64
# Scattered stops must be this much cheaper to be preferred, and so must more frequent shutdowns.
SCATTERED, _FREQUENT = 0.02, 0.005


def stopping(formulas: Formulas, design: Design, line: int = UPTIME) -> Flags:
    """The rows whose renewals would each stop the object, or for `OUTPUT` lower that."""
    shares = formulas.planned_shares[line]
    felt = (formulas.planned_hours(False)[line] > 0) & np.isfinite(design.age)
    return felt & (shares > (1 - 1e-9 if line == UPTIME else 0.05))


def timed(
    formulas: Formulas, design: Design, terms: Terms, period: float | None
) -> tuple[Design, Terms]:
    """With the best ages under shutdowns of this period, and the terms with their overlap."""
    design, terms = replace(design, shutdown_every=period), replace(terms, overlap=1.0)
    if period:
        offer, moved = formulas.ages(design), np.isfinite(design.age) & formulas.choices.renewable
        design = replace(
            design, age=np.where(moved, offer.stepped(design.age / 1.25, 0), design.age)
        )
        terms = replace(terms, overlap=_overlap(formulas, design, terms))
    design = descended(formulas, design, terms, swaps=False)
    return design, replace(terms, overlap=_overlap(formulas, design, terms))


def best_timed(
    trials: Trials, formulas: Formulas, design: Design, terms: Terms
) -> tuple[Design, Terms] | None:
    """With the best period other than its own; None where shutdowns have nothing to gather."""
    rows = stopping(formulas, design, OUTPUT)
    if formulas.tree.copies[rows].sum() < 2:
        return timed(formulas, design, terms, None) if design.shutdown_every else None
    # The search starts near the age of the renewals that lose most, among the more frequent.
    ages = design.age[rows] / formulas.running_share
    weights = (formulas.planned_hours(False)[OUTPUT] * formulas.tree.copies)[rows] / ages
    order = np.argsort(ages)
    usual = ages[order][np.searchsorted(np.cumsum(weights[order]), weights.sum() / 4)]
    tried: dict[int, tuple[Trial, Terms]] = {}

    def worth(place: int) -> float:
        if place not in tried:
            found, own = timed(formulas, design, terms, float(_PERIODS[place]))
            tried[place] = trials(found), own
        trial = tried[place][0]
        cost = trial.total.mean() + terms.stop_price * trial.losses.down.mean()
        return float(cost * (1 - _FREQUENT) ** place)

    best, last = int(np.abs(np.log(_PERIODS / usual)).argmin()), len(_PERIODS) - 1
    while best != (better := min(best, max(best - 1, 0), min(best + 1, last), key=worth)):
        best = better
    return tried[best][0].design, tried[best][1]


def _overlap(formulas: Formulas, design: Design, terms: Terms) -> Floats | float:
    """A shutdown lasts as long as its longest job, or as its crews need for all of them.

    A row is charged the mean of what it adds and of its even share: by the first alone, two equal
    jobs would each seem free.
    """
    if not design.shutdown_every:
        return 1.0
    tree, found = formulas.tree, np.ones(len(formulas.tree))
    rows = np.flatnonzero(formulas.planned_shares[UPTIME] > 1 - 1e-9)
    rows = rows[tree.renewal_terms[0][rows] > 0]
    if not len(rows):
        return 1.0
    hours, copies, crews = tree.renewal_terms[0][rows], tree.copies[rows], design.crews or np.inf
    a_year = formulas.costs(design, terms).renewals[rows] / copies
    chance = a_year * design.shutdown_every / HOURS_PER_YEAR
    due = np.random.default_rng(0).random((_SAMPLED, len(rows))) < chance
    jobs, work = due * hours, (due * hours * copies).sum(axis=1, keepdims=True)
    second, first = np.sort(np.pad(jobs, ((0, 0), (1, 0))))[:, -2:].T[..., None]
    longest, others = np.where(jobs == first, second, first), work - jobs * copies
    without = np.maximum(longest, others / crews)
    added = np.maximum(np.maximum(longest, hours), (others + hours * copies) / crews) - without
    even = np.maximum(first, work / crews).sum() / work.sum() if work.any() else 1.0
    found[rows] = (added.mean(axis=0) / (hours * copies) + even) / 2
    return found
