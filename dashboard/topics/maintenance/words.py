"""The strategies side by side."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.topics.common.words import cases_table, yearly_label
from dashboard.topics.maintenance.charts import CAUSES, cost_chart
from dashboard.visit.chosen_settings import settings_of
from dashboard.widgets.estimate_charts import cases_chart
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import Chart
from engine import formatting
from engine.model import Equipment
from engine.results import MEASURES, SHARES, lost_output
from engine.settings import STRATEGIES, Settings, cost_measure
from engine.simulation import Simulation, differences

Strategies = Mapping[str, Simulation]

_SUBJECTS = {
    "none": "running to failure",
    "scheduled": "service on a schedule",
    "condition": "service on condition",
    "adaptive": "adaptive service",
}
_SHOWN = ("mtbf", "mttr", "availability", "utilization", "cost_rate")
_YEARLY = ("downtime_per_year", "failures_per_year", "total_cost_per_year")


def variants(obj: Equipment, inputs: Mapping[str, Any]) -> dict[str, Settings]:
    return {strategy: settings_of(obj, inputs, strategy) for strategy in STRATEGIES}


def criterion(runs: Strategies) -> str:
    """Cost decides, or utilization where nothing that a strategy changes has a price."""
    settings = runs["none"].settings
    priced = settings.downtime_cost or any(run.cost_rate.value for run in runs.values())
    return cost_measure(settings) if priced else "utilization"


def is_yearly(runs: Strategies) -> bool:
    return cost_measure(runs["none"].settings) != "cost_rate"


def sentence(runs: Strategies) -> str:
    name = criterion(runs)
    sign = -1 if MEASURES[name].higher_is_better else 1
    first, second, *_ = sorted(runs, key=lambda s: sign * (getattr(runs[s], name).value or 0))
    gap = differences(runs[first], runs[second])[name]
    tied = gap.low is None or gap.high is None or gap.low <= 0 <= gap.high
    subject = _SUBJECTS[first] + (f" and {_SUBJECTS[second]}" if tied else "")
    value = formatting.figure(getattr(runs[first], name))
    if name == "utilization":
        return f"As set, {subject} {'give' if tied else 'gives'} the best utilization: {value}."
    amount = formatting.money(getattr(runs[first], name), runs[first].settings.currency)
    period = "a year" if is_yearly(runs) else "per hour"
    text = f"As set, {subject} {'cost' if tied else 'costs'} least: {amount} {period}"
    unserviced = getattr(runs["none"], name).value
    if unserviced and "none" not in (first, second if tied else first):
        saving = 1 - (getattr(runs[first], name).value or 0) / unserviced
        text += f", {formatting.percent(saving)} less than running to failure"
    return text + "."


def figures(runs: Strategies) -> list[Figure]:
    name = criterion(runs)
    words = {"cost_rate": "cost per h", "utilization": "utilization"}.get(name, "cost a year")
    return [
        Figure(
            f"{STRATEGIES[strategy]}: {words}",
            formatting.figure(getattr(run, name)),
            f"{formatting.figure(lost_output(run), 3)} h lost a year"
            if is_yearly(runs)
            else f"T0 {formatting.figure(run.mtbf)} h",
            MEASURES[name].help,
        )
        for strategy, run in runs.items()
    ]


def titled(runs: Strategies) -> dict[str, Simulation]:
    return {STRATEGIES[strategy]: run for strategy, run in runs.items()}


def charts(runs: Strategies) -> list[Chart]:
    """Cost by cause if there is any, then the other results."""
    costs = pd.DataFrame(
        [
            (case, CAUSES[cause], cost)
            for case, run in titled(runs).items()
            for cause, cost in _costs(run, runs).items()
        ],
        columns=["case", "cause", "cost"],
    )
    names = _YEARLY[:2] if is_yearly(runs) else _SHOWN[:4]
    others = [
        cases_chart(
            cases_table(titled(runs), name), MEASURES[name].label, from_zero=name not in SHARES
        )
        for name in names
    ]
    title = "Cost per operating hour"
    if is_yearly(runs):
        title = yearly_label("total_cost_per_year", runs["none"].settings)
    return [cost_chart(costs, f"{title}, by cause"), *others] if costs["cost"].any() else [*others]


def table(runs: Strategies) -> pd.DataFrame:
    rows = [
        {"Strategy": case}
        | {
            _short(name): formatting.supported(getattr(run, name))[0]
            for name in (_YEARLY if is_yearly(runs) else _SHOWN)
        }
        | {CAUSES[cause]: float(f"{cost:.3g}") for cause, cost in _costs(run, runs).items()}
        | {"Stops": formatting.rounded(float(run.stops_per_run), 3)}
        for case, run in titled(runs).items()
    ]
    result = pd.DataFrame(rows)
    return result.astype(dict.fromkeys(result.columns[1:], float))


def _costs(run: Simulation, runs: Strategies) -> dict[str, float]:
    return run.yearly_cost_split if is_yearly(runs) else run.cost_split


def _short(name: str) -> str:
    measure = MEASURES[name]
    return f"{measure.symbol}, h" if measure.unit == "h" else measure.label
