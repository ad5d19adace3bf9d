"""Simulates the changes that the formulas might be wrong about, and keeps those that pay."""

import math

import numpy as np

from engine.arrays import Flags, Floats
from engine.control import Control, report
from engine.planning.design import Design, clusters
from engine.planning.doubts import Doubt, doubts_of
from engine.planning.formulas import Formulas, Terms
from engine.planning.limits import Limits
from engine.planning.outage_shares import OUTPUT
from engine.planning.screening import with_shares_of
from engine.planning.trials import Trials, variance_of_mean

# A run must hold so many cycles of a renewal to count them fairly.
_FEWEST_CYCLES = 10


def refined(
    trials: Trials, formulas: Formulas, design: Design, terms: Terms, limits: Limits, rounds: int,
    control: Control | None,
) -> Design:  # fmt: skip
    """Each round tries one doubt in each cluster, and judges it by that cluster's costs."""
    tree, base, most = trials.tree, trials(design), rounds
    together = tree.in_machine.copy()
    if design.shutdown_every:
        together |= np.isfinite(design.age) & (formulas.planned_shares[OUTPUT] > 0)
    cluster = clusters(tree, formulas.today, design, together=together)
    doubts: list[Doubt] = []
    doubted: Design | None = None
    while rounds > 0:
        # What has been changed since may have made an earlier change needless.
        if not doubts and doubted is not base.design:
            doubted = base.design
            terms = with_shares_of(formulas, formulas.costs(doubted, terms), terms)
            found = doubts_of(formulas, doubted, terms)
            doubts = [doubt for doubt in found if _can_tell(trials, formulas, doubted, doubt)]
        report(control, 1 - rounds / most, "Trying changes")
        # Where there is time for each by itself, its effects on all other rows count too.
        alone = len(doubts) < rounds or limits.floor > 0
        design, taken, waiting = base.design, set[int](), []
        budget = max(limits.budget, formulas.value(design))
        chosen: list[tuple[Doubt, Flags]] = []
        for doubt in doubts:
            own = set(cluster[doubt.scope : tree.end[doubt.scope]].tolist())
            if own & taken or (alone and chosen):
                waiting.append(doubt)
                continue
            changed = doubt.applied(design)
            if formulas.value(changed) <= budget and changed.differs(design).any():
                design, taken = changed, taken | own
                chosen.append((doubt, np.isin(cluster, list(own))))
        doubts = waiting
        if not chosen and doubted is base.design:
            break
        if not chosen:
            continue
        tried, rounds, kept = trials(design), rounds - 1, []
        for doubt, rows in chosen:
            gaps = (tried.cost - base.cost)[:, rows | (len(chosen) == 1)].sum(axis=1)
            if _pays(doubt, gaps, trials.years, terms.friction):
                kept.append(doubt)
        design = base.design
        for doubt in kept:
            design = doubt.applied(design)
        if not kept or formulas.value(design) > budget:
            continue
        if len(kept) < len(chosen):
            tried, rounds = trials(design), rounds - 1
        if limits.shortfall(tried) <= limits.shortfall(base):
            settled = design.differs(base.design)
            further = filter(None, (doubt.further(formulas, base.design) for doubt in kept))
            doubts = [*further, *(doubt for doubt in doubts if not settled[doubt.rows].any())]
            base = tried
    return base.design


def _can_tell(trials: Trials, formulas: Formulas, design: Design, doubt: Doubt) -> bool:
    """Whether a trial knows better than the formulas."""
    ages = np.array([design.age[doubt.rows], doubt.design.age])
    moved = ages[:, ages[0] != ages[1]]
    longest = moved[np.isfinite(moved)].max(initial=0) / formulas.running_share
    is_cut_short = trials.settings.horizon < min(
        _FEWEST_CYCLES * longest, formulas.settings.horizon
    )
    return doubt.rare / trials.years < doubt.error**2 and not is_cut_short


def _pays(doubt: Doubt, gaps: Floats, years: float, friction: float) -> bool:
    """Weighs the simulated change against the formulas', each by its precision."""
    variance = max(float(variance_of_mean(gaps)), doubt.rare / years)
    weight = doubt.error**2 / (doubt.error**2 + variance + 1e-300)
    change = weight * gaps.mean() + (1 - weight) * doubt.expected
    return bool(change + 0.5 * math.sqrt(weight * variance) < -friction)
