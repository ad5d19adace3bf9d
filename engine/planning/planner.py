"""The way to a plan: screen by formulas, refine by paired simulation, and confirm afresh."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine import formatting
from engine.arrays import Floats
from engine.control import Control, muted, report, stage
from engine.errors import InputError
from engine.model import HOURS_PER_YEAR, Equipment
from engine.money import stock_values
from engine.options import Options
from engine.planning.actions import (
    CREWS,
    Action,
    actions_of,
    crews_action,
    with_actions,
    with_savings,
)
from engine.planning.choices import VARIED, choices_of
from engine.planning.design import Design, clusters, design_of, sums
from engine.planning.formulas import Formulas, Terms
from engine.planning.result import Plan, gains
from engine.planning.schedules import renewal_schedule, spares_list
from engine.planning.screening import screened, stocked_within
from engine.planning.trials import BLOCKS, Trial, Trials, hours_down, refined
from engine.settings import Settings, settings_from
from engine.simulation import Simulation, blueprint_of, differences, run_blueprint, workers_for

# An action must save this share of the total cost, and less in a large object.
_FRICTION, _ROWS_AT_FULL_FRICTION = 5e-4, 200
_CONFIRMING_TRIALS, _FEWEST_RUNS = 12, 100
_PRICE_STEP, _PRICE_STEPS, _PRICE_BISECTIONS = 6.0, 9, 3
_CURVE = (0, 0.25, 0.5, 0.75, 1.5, 2.5)
# Sets the confirmation's seed far from any that people type.
_FRESH = 982_451_653
_STAGES = 4


def plan(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    vary: Sequence[str] = (),
    stock_budget: float | None = None,
    min_utilization: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    control: Control | None = None,
    **changes: Any,
) -> Plan:
    """The swaps, stocks and ages of renewal with the least total cost under the plant model.

    `vary` names some of "swap", "stock" and "renew_every". `stock_budget` limits the value of all
    stock held. With a `crew_cost` it chooses the number of crews too.
    """
    with Options() as check:
        names = [vary] if isinstance(vary, str) else vary or VARIED
        varied = [check.choice("vary", name, VARIED) for name in names]
        budget = np.inf if stock_budget is None else check.number("stock_budget", stock_budget)
        floor = check.number("min_utilization", min_utilization or 0, 0, 1)
        if changes.get("model", "plant") != "plant":
            check.refuse("model", "A plan needs crews and spares. Use the model plant.")
    settings, tree = settings_from(settings, changes | {"model": "plant"}), obj.tree
    if not tree.can_fail.any():
        raise InputError("No part can fail, so there is nothing to plan. Give a mean_life.")
    today = design_of(tree, settings)
    choices = choices_of(obj, settings, today, varied, bool(settings.downtime_cost or floor))
    most_hours = (1 - floor) * HOURS_PER_YEAR if floor else np.inf
    notes = list(choices.warnings)

    with workers_for(workers, executor, scheduler) as pool:
        report(control, 0.0, "Simulating today")
        trials = Trials(tree, settings, pool, muted(control))
        if settings.crew_cost and settings.crews is None:
            settings = trials.settings = replace(
                settings, crews=trials.best_crews(today, np.inf)[0]
            )
            crews = formatting.counted(settings.crews or 0, "crew")
            notes.append(f"No number of crews is given, so today has the cheapest: {crews}.")
        formulas = Formulas(tree, settings, today, choices, control)
        formulas.calibrate(trials(today).losses.failures, trials.runs)
        found, terms = _screened(trials, formulas, budget, most_hours, stage(control, 0, _STAGES))
        true_terms = replace(terms, price=settings.downtime_cost)
        found = refined(
            trials, formulas, found, true_terms, budget, most_hours, stage(control, 1, _STAGES)
        )
        actions, crew_actions = actions_of(formulas, found.design), []
        if settings.crew_cost and settings.crews:
            best, saving = trials.best_crews(found.design, most_hours)
            crew_actions = [crews_action(settings.crews, best, saving)] * (best != settings.crews)

        report(stage(control, 2, _STAGES), 0.0, "Confirming on fresh random numbers")
        most_runs = min(max(_CONFIRMING_TRIALS * trials.runs, _FEWEST_RUNS), settings.max_runs)
        fresh = replace(settings, seed=(settings.seed + _FRESH) % 10**15, max_runs=most_runs)
        before = run_blueprint(tree, blueprint_of(tree, fresh), fresh, pool, muted(control))
        result = _confirmed(obj, settings, before, [*actions, *crew_actions], pool, muted(control))
        allowed = formulas.value(today) <= budget and (before.utilization.value or 0) >= floor
        if result.actions and allowed and not (result.saving_per_year.low or 0) > 0:
            notes.append("The best changes found saved nothing clear on fresh random numbers.")
            result, actions = _confirmed(obj, settings, before, [], pool, None), []
        if actions:
            total = (result.saving_per_year.value or 0) - sum(
                a.saving_per_year for a in crew_actions
            )
            actions = _with_savings(
                obj, formulas, result, trials(today), found, actions, total, trials.runs
            )
            ranked = sorted([*actions, *crew_actions], key=lambda action: -action.saving_per_year)
            result = replace(result, actions=tuple(ranked))
        trials.settings = replace(result.settings, seed=fresh.seed)
        curve = _curve(
            trials, formulas, found.design if actions else today, terms, stage(control, 3, _STAGES)
        )
    notes += _missed_limits(result, budget, floor)
    warnings = tuple(dict.fromkeys((*notes, *result.warnings)))
    return replace(result, stock_curve=curve, warnings=warnings, lacking=choices.lacking)


def with_only(
    obj: Equipment, whole: Plan, places: Iterable[int], control: Control | None = None
) -> Plan:
    """The plan for `obj` with only these of its actions, simulated as the whole was."""
    actions = [whole.actions[place] for place in places]
    settings = replace(whole.settings, crews=whole.before.settings.crews)
    with workers_for(None, None, None) as pool:
        found = _confirmed(obj, settings, whole.before, actions, pool, control)
    return replace(found, stock_curve=whole.stock_curve, lacking=whole.lacking)


def _screened(
    trials: Trials, formulas: Formulas, budget: float, most_hours: float, control: Control | None
) -> tuple[Trial, Terms]:
    """To keep within `most_hours`, an hour gets the lowest price at which the design does so."""
    report(control, 0.1, "Screening by formulas")
    terms = formulas.first_terms()
    total = formulas.costs(formulas.today, terms, restock=True).total.sum()
    friction = _FRICTION * min(_ROWS_AT_FULL_FRICTION / len(trials.tree), 1)
    design, terms = screened(
        formulas, formulas.today, replace(terms, friction=friction * total), budget, 1
    )
    report(control, 0.5, "Screening by formulas")
    costs = formulas.costs(design, terms)
    design, terms = screened(
        formulas, design, replace(terms, friction=friction * costs.total.sum()), budget, 1
    )
    trials.allow_for(design)
    best = trials(design), terms
    if hours_down(best[0]) <= most_hours:
        return best

    def at(price: float) -> tuple[Trial, Terms]:
        report(control, 0.9, "Looking for the least availability that you allow")
        design, terms = screened(formulas, best[0].design, replace(best[1], price=price), budget, 1)
        return trials(design), terms

    low = high = max(terms.price, 0.01 * costs.total.sum() / hours_down(best[0]), 1e-9)
    for _ in range(_PRICE_STEPS):
        low, high = high, high * _PRICE_STEP
        best = min(best, at(high), key=lambda found: hours_down(found[0]))
        if hours_down(best[0]) <= most_hours:
            break
    else:
        return best
    for _ in range(_PRICE_BISECTIONS):
        tried = at(middle := math.sqrt(low * high))
        if hours_down(tried[0]) <= most_hours:
            best, high = tried, middle
        else:
            low = middle
    return best


def _confirmed(
    obj: Equipment, settings: Settings, before: Simulation, actions: list[Action], pool: Any,
    control: Control | None,
) -> Plan:  # fmt: skip
    planned, after = with_actions(obj, actions), before
    for action in actions:
        if action.column == CREWS:
            settings = replace(settings, crews=int(action.after or 1))
    if actions:
        fresh = replace(before.settings, crews=settings.crews)
        after = run_blueprint(planned.tree, blueprint_of(planned.tree, fresh), fresh, pool, control)
    caveats = blueprint_of(planned.tree, settings)
    return Plan(
        tuple(actions), before, after, *gains(differences(before, after)), planned, settings,
        spares_list(obj, planned, after), renewal_schedule(planned), pd.DataFrame(),
        caveats.warnings + caveats.caveats, {},
    )  # fmt: skip


def _with_savings(
    obj: Equipment, formulas: Formulas, result: Plan, present: Trial, found: Trial,
    actions: list[Action], total: float, runs: int,
) -> list[Action]:  # fmt: skip
    """The confirmation says what each cluster saves, and the trials how surely."""
    tree, cluster = obj.tree, clusters(obj.tree, formulas.today, found.design)

    def costs(of: Equipment, run: Simulation) -> Floats:
        by_id = run.by_row[run.by_row["id"] != ""].set_index("id")["total_cost_per_year"]
        by_row = by_id.reindex(tree.ids, fill_value=0.0).to_numpy()
        return sums(cluster, by_row + stock_values(of.tree) * run.settings.holding_rate)

    blocks = np.array([sums(cluster, gaps) for gaps in present.cost - found.cost])
    variance = (
        blocks.var(axis=0, ddof=1) / BLOCKS * runs / min(result.before.runs, result.after.runs)
    )
    saved = costs(obj, result.before) - costs(result.obj, result.after)
    return with_savings(formulas, found.design, actions, cluster, saved, variance, total)


def _curve(
    trials: Trials, formulas: Formulas, design: Design, terms: Terms, control: Control | None
) -> pd.DataFrame:
    """With the plan's swaps and renewals: what the best stocks of other values would lose."""
    points: dict[float, tuple[float, float]] = {}
    value = formulas.value(design) or formulas.value(formulas.today) or formulas.prices.max()
    cheap = replace(terms, friction=0.0, price=terms.price or 1.0, holding_rate=1e-6)
    has_choice = (formulas.choices.stocked & (trials.tree.plant.lead_time > 0)).any()
    for place, share in enumerate(_CURVE if has_choice else ()):
        report(control, place / len(_CURVE), "Stock against downtime")
        stocked = stocked_within(formulas, design, cheap, share * value)[0].design
        if formulas.value(stocked) not in points:
            losses = trials(stocked).losses
            points[formulas.value(stocked)] = losses.lost_in_all.mean(), losses.down.mean()
    rows = [(value, *hours) for value, hours in sorted(points.items())]
    return pd.DataFrame(
        rows, columns=["stock_value", "lost_output_per_year", "downtime_per_year"], dtype=float
    )


def _missed_limits(result: Plan, budget: float, floor: float) -> list[str]:
    notes, utilization = [], result.after.utilization
    if (value := float(stock_values(result.obj.tree).sum())) > budget * (1 + 1e-9):
        notes.append(
            f"The stock is still worth {formatting.number(value)}, over the budget: the plan may "
            "not change the rest of it."
        )
    if (utilization.value or 0) < floor:
        notes.append(
            f"No plan was found that reaches an availability of {formatting.percent(floor, 7)}. "
            f"This one gives {formatting.figure(utilization)}."
        )
    return notes
