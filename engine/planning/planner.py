"""A plan from start to finish: the search, its packages, and their confirmation."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine import formatting
from engine.control import Control, muted, report, stage
from engine.errors import InputError, describe
from engine.model import Equipment
from engine.money import stock_values
from engine.options import Options
from engine.planning.actions import Action, actions_of, with_actions
from engine.planning.bundles import Bundle, bundled
from engine.planning.choices import MAY_VARY, VARIED, choices_of
from engine.planning.confirmation import (
    chances,
    confirmed,
    lost_without,
    saved_within,
    saving,
)
from engine.planning.design import Design, design_of
from engine.planning.limits import Limits
from engine.planning.packages import Package, text_of, with_shares, within
from engine.planning.renewal_prices import repriced, suspiciously_cheap
from engine.planning.result import Plan, gains
from engine.planning.schedules import renewal_schedule, shutdown_calendar, spares_list
from engine.planning.search import Found, best_crews, search
from engine.planning.shutdowns import stopping
from engine.planning.stock_curve import stock_curve
from engine.planning.trials import Bench, Trials, fresh
from engine.results import Estimate
from engine.settings import Settings, settings_from
from engine.simulation import Simulation, blueprint_of, differences, run_blueprint, workers_for

# In trials: the most that `before` and `after` may take, and each of the short simulations.
_LONGEST, _SHORT, _FEWEST_RUNS = 12, 0.4, 100
_TOO_CHEAP = (
    "This renewal is priced at under a tenth of a replacement. If that does not make the row new, "
    "give its true price under renew_cost."
)


def plan(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    vary: Sequence[str] = (),
    stock_budget: float | None = None,
    min_utilization: float | None = None,
    until_horizon: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    control: Control | None = None,
    **changes: Any,
) -> Plan:
    """The swaps, stocks and ages of renewal with the least long-run cost under the plant model.

    `vary` names some of "swap", "stock" and "renew_every", by default these three, and
    "shutdown_every". `stock_budget` limits the value of all stock held. `until_horizon` is for a
    plant that closes at the horizon. With a `crew_cost` it chooses the number of crews too.
    """
    with Options() as check:
        names = [vary] if isinstance(vary, str) else vary or VARIED
        varied = [check.choice("vary", name, MAY_VARY) for name in names]
        limits = Limits(
            np.inf if stock_budget is None else check.number("stock_budget", stock_budget),
            check.number("min_utilization", min_utilization or 0, 0, 1),
        )
        if changes.get("model", "plant") != "plant":
            check.refuse("model", "A plan needs crews and spares. Use the model plant.")
    settings = settings_from(settings, changes | {"model": "plant"})
    if not obj.tree.can_fail.any():
        raise InputError("No part can fail, so there is nothing to plan. Give a mean_life.")
    # Refuses what the simulator would, in the terms of the horizon that was given.
    blueprint_of(obj.tree, settings)
    today = design_of(obj.tree, settings)
    choices = choices_of(obj, settings, today, varied, bool(settings.downtime_cost or limits.floor))
    notes = list(choices.warnings)

    with workers_for(workers, executor, scheduler) as pool:
        report(control, 0.0, "Simulating today")
        bench = Bench(repriced(obj.tree), settings, bool(until_horizon), pool, muted(control))
        if settings.crew_cost and settings.crews is None:
            today = replace(today, crews=best_crews(bench.judging(today), today, Limits()))
            bench = replace(bench, settings=replace(settings, crews=today.crews))
            crews = formatting.counted(today.crews or 0, "crew")
            notes.append(f"No number of crews is given, so today has the cheapest: {crews}.")
        found = search(bench, today, choices, limits, stage(control, 0, 2))
        report(control, 0.5, "Confirming on fresh random numbers")
        confirming = found.trials.afresh(bench.confirming)
        design, bundles, long_run = confirmed(found, confirming, *bundled(found, limits), limits)
        if found.design.key != today.key and not bundles:
            notes.append("The best changes found saved nothing clear on fresh random numbers.")

        report(control, 0.65, "Simulating the horizon")
        actions = actions_of(obj.tree, found.formulas, design)
        most_runs = max(_LONGEST * bench.as_typed(today, design).runs, _FEWEST_RUNS)
        typed = replace(fresh(bench.settings), max_runs=min(most_runs, settings.max_runs))
        before = run_blueprint(obj.tree, blueprint_of(obj.tree, typed), typed, pool, bench.control)
        result = _outcome(obj, bench, before, actions, long_run)
        short = bench.as_typed(today, design, share=_SHORT).afresh()
        report(control, 0.75, "Leaving out each package")
        result = _packaged(result, found, design, bundles, short, confirming)
        curve = stock_curve(short, found.formulas, design, found.terms, stage(control, 9, 10))
        notes += _missed_limits(result, limits, 1 - confirming(design).share_down.mean())
    warnings = tuple(dict.fromkeys((*notes, *result.warnings)))
    return replace(result, stock_curve=curve, warnings=warnings, lacking=choices.lacking)


def with_only(
    obj: Equipment, whole: Plan, places: Iterable[int], control: Control | None = None
) -> Plan:
    """The plan for `obj` with only these of its packages, simulated as the whole was."""
    number = {place: new for new, place in enumerate(sorted(places))}
    actions = [replace(a, package=number[a.package]) for a in whole.actions if a.package in number]
    with workers_for(None, None, None) as pool:
        bench = Bench(repriced(obj.tree), whole.today, whole.until_horizon, pool, control)
        found = _outcome(obj, bench, whole.before, actions, Estimate(None))
        designs = design_of(obj.tree, whole.today), design_of(found.obj.tree, found.settings)
        long_run = saving(bench.judging(*designs).afresh(bench.confirming), *designs)
    return replace(
        found, packages=tuple(whole.packages[place] for place in number), lacking=whole.lacking,
        long_run_saving_per_year=long_run, stock_curve=whole.stock_curve,
    )  # fmt: skip


def _outcome(
    obj: Equipment, bench: Bench, before: Simulation, actions: list[Action], long_run: Estimate
) -> Plan:
    (planned, settings), after = with_actions(obj, bench.settings, actions), before
    tree, own = planned.tree, replace(fresh(settings), max_runs=before.settings.max_runs)
    blueprint = blueprint_of(tree, own)
    if actions:
        after = run_blueprint(tree, blueprint, own, bench.workers, bench.control)
    renewed = [tree.index[action.id] for action in actions if action.column == "renew_every"]
    cheap = np.intersect1d(np.flatnonzero(suspiciously_cheap(tree)), renewed).astype(np.int64)
    notes = describe(tree.problems(cheap, "renew_cost", _TOO_CHEAP), most_rows=10)
    return Plan(
        tuple(actions), before, after, *gains(differences(before, after)), planned, settings,
        spares_list(obj, planned, after), renewal_schedule(planned, settings), pd.DataFrame(),
        (*notes, *blueprint.warnings, *blueprint.caveats), {}, (), long_run,
        shutdown_calendar(planned, settings), bench.until_horizon,
    )  # fmt: skip


def _packaged(
    result: Plan, found: Found, design: Design, bundles: list[Bundle], typed: Trials,
    judging: Trials,
) -> Plan:  # fmt: skip
    """With its packages, the largest saving first."""
    formulas, today = found.formulas, found.formulas.today
    total, brief = result.saving_per_year, found.trials.afresh()
    savings, long_run = [total] * len(bundles), [result.long_run_saving_per_year] * len(bundles)
    if len(bundles) > 1:
        shared = stopping(formulas, design) & bool(design.shutdown_every)
        savings = [lost_without(typed, today, design, bundle) for bundle in bundles]
        long_run = [
            lost_without(brief, today, design, bundle)
            if bundle.settings or shared[bundle.rows].any()
            else saved_within(judging, today, design, bundle)
            for bundle in bundles
        ]
    entries = []
    odds = chances(found, design, bundles, long_run)
    for bundle, near, far, chance in zip(bundles, savings, long_run, odds, strict=True):
        actions = within(formulas.tree, bundle, list(result.actions))
        text, outlay = text_of(formulas, bundle, actions), sum(a.outlay for a in actions)
        package = Package(text, near.value or 0.0, far.value or 0.0, float(outlay), chance)
        entries.append((bundle.is_rest, package, actions))
    entries.sort(key=lambda entry: (entry[0], -entry[1].long_run_saving_per_year))
    packages = tuple(package for _, package, _ in entries)
    groups = [actions for *_, actions in entries]
    near_savings = [package.saving_per_year for package in packages]
    actions = with_shares(formulas, design, groups, near_savings, total.value or 0.0)
    return replace(result, packages=packages, actions=tuple(actions))


def _missed_limits(result: Plan, limits: Limits, long_run_utilization: float) -> list[str]:
    notes, utilization = [], result.after.utilization
    if (value := float(stock_values(result.obj.tree).sum())) > limits.budget * (1 + 1e-9):
        notes.append(
            f"The stock is still worth {formatting.number(value)}, over the budget: the plan may "
            "not change the rest of it."
        )
    # A miss by a few hundredths of the hours allowed is noise.
    least = limits.floor - 0.03 * (1 - limits.floor)
    if min(utilization.high or utilization.value or 0, long_run_utilization) < least:
        notes.append(
            "No plan was found that reaches an availability of "
            f"{formatting.percent(limits.floor, 7)}. This one gives "
            f"{formatting.in_percent(formatting.figure(utilization))} over the horizon, and "
            f"{formatting.in_percent(formatting.number(long_run_utilization, 3))} in the long run."
        )
    return notes
