"""The way to a design: screen by formulas, keep within the limits, and refine by simulation."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.control import Control, report, stage
from engine.planning.choices import Choices
from engine.planning.design import Design
from engine.planning.formulas import Formulas, Terms
from engine.planning.insurance import insure, insured_within_limits
from engine.planning.limits import Limits
from engine.planning.long_run import long_run
from engine.planning.refinement import refined
from engine.planning.screening import screened
from engine.planning.shutdowns import SCATTERED, best_timed, stopping, timed
from engine.planning.trials import TRIAL_WORK, Bench, Trial, Trials, variance_of_mean
from engine.settings import SETTINGS
from engine.simulation import is_uncertain

# An action must save this share of the total cost, and less in a large object.
_FRICTION, _ROWS_AT_FULL_FRICTION = 5e-4, 200
_ROUNDS, _FEWEST_ROUNDS = 10, 2
_SMALL, _SMALL_ROUNDS, _FINE, _MOST_LONGER = 10, 20, 0.01, 4
# Today's shutdowns are moved only to save this share.
_SETTLED = 0.005


@dataclass(frozen=True, eq=False)
class Found:
    """The design, and what it was judged with."""

    design: Design
    formulas: Formulas
    terms: Terms
    trials: Trials


def search(
    bench: Bench, today: Design, choices: Choices, limits: Limits, control: Control | None
) -> Found:
    report(control, 0.0, "Screening by formulas")
    tree, trials = bench.tree, bench.judging(today)
    settings = bench.settings if bench.until_horizon else long_run(tree, bench.settings)
    formulas = Formulas(tree, settings, today, choices, control)
    formulas.calibrate(trials, today)
    free, terms = today, formulas.first_terms()
    friction = _FRICTION * min(_ROWS_AT_FULL_FRICTION / len(tree), 1)
    # A second pass is mostly for the reserves, whose shares change with the design.
    for done in (0.1, 0.2)[: 1 + (bench.effort == 1 or tree.is_protected.any())]:
        if free is not today and tree.is_protected.any():
            # A twin that waits weeks for a spare today will run, and fail, more under the plan.
            formulas.calibrate(bench.judging(today, free), free)
        total = formulas.costs(free, replace(terms, friction=0), restock=True).total.sum()
        free, terms = screened(formulas, free, replace(terms, friction=friction * total))
        if insure(formulas, free, terms):
            free, terms = screened(formulas, free, terms)
        if today.shutdown_every:
            free, terms = timed(formulas, free, terms, today.shutdown_every)
        report(control, done, "Screening by formulas")

    if formulas.value(free) > limits.budget:
        formulas.choices = choices
    trials = bench.judging(today, free)
    rounds = _SMALL_ROUNDS if len(tree) <= _SMALL else _ROUNDS
    rounds = max(round(rounds * min(bench.effort * TRIAL_WORK / trials.work, 1)), _FEWEST_ROUNDS)
    if len(tree) <= _SMALL and not is_uncertain(tree, settings):
        # Where rare outages make the cost, a small object can afford to see more of them.
        totals = trials(free).total
        wanted = variance_of_mean(totals) / max(_FINE * totals.mean(), 1e-150) ** 2
        trials = replace(trials, runs=trials.runs * int(np.clip(wanted, 1, _MOST_LONGER)))
    design, own = insured_within_limits(trials, formulas, free, terms, limits, stage(control, 1, 4))
    if choices.shutdowns and (other := best_timed(trials, formulas, free, terms)):
        rival = insured_within_limits(trials, formulas, *other, limits, stage(control, 2, 4))
        if _is_preferred(formulas, trials(rival[0]), trials(design), limits):
            design, own = rival
    design = refined(trials, formulas, design, own, limits, rounds, stage(control, 3, 4))
    if bench.settings.crew_cost:
        design = replace(design, crews=best_crews(trials, design, limits))
    return Found(design, formulas, own, trials)


def best_crews(trials: Trials, design: Design, limits: Limits) -> int:
    tried: dict[int, tuple[float, float]] = {}

    def worth(crews: int) -> tuple[float, float]:
        if crews not in tried:
            trial = trials(replace(design, crews=crews))
            tried[crews] = limits.shortfall(trial), trial.total.mean()
        return tried[crews]

    start = design.crews or math.ceil(trials(design).losses.crews_at_work + 0.01)
    # No more can ever be at work than there are rows to work on.
    best = min(start, int(trials.tree.copies.sum(dtype=float)))
    step, most = max(best // 2, 1), int(SETTINGS["crews"].high)
    while step:
        better = min((best, max(best - step, 1), min(best + step, most)), key=worth)
        best, step = better, step if better != best else step // 2
    return min(start, best, key=worth)


def _is_preferred(formulas: Formulas, rival: Trial, present: Trial, limits: Limits) -> bool:
    """Of two designs, of which the `present` one has today's shutdowns, or none as today."""

    def worth(trial: Trial) -> tuple[float, float]:
        design = trial.design
        stops = formulas.tree.copies[stopping(formulas, design)].sum()
        is_scattered = stops > 1 and not design.shutdown_every
        cost = trial.total.mean() * (1 + SCATTERED * is_scattered)
        gathers = stops > 1 and not present.design.shutdown_every
        return limits.shortfall(trial), cost * (1 + _SETTLED * (trial is rival and not gathers))

    return worth(rival) < worth(present)
