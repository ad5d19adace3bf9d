"""The strategies side by side."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.topics.common.words import cases_table
from dashboard.topics.maintenance.charts import CAUSES, cost_chart
from dashboard.visit.chosen_settings import settings_of
from dashboard.widgets.estimate_charts import cases_chart
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import Chart
from engine import formatting
from engine.model import Equipment
from engine.results import MEASURES
from engine.settings import STRATEGIES, Settings
from engine.simulation import Simulation, differences

Strategies = Mapping[str, Simulation]

_SUBJECTS = {
    "none": "running to failure",
    "scheduled": "service on a schedule",
    "condition": "service on condition",
    "adaptive": "adaptive service",
}
_SHOWN = ("mtbf", "mttr", "availability", "utilization", "cost_rate")


def variants(obj: Equipment, inputs: Mapping[str, Any]) -> dict[str, Settings]:
    return {strategy: settings_of(obj, inputs, strategy) for strategy in STRATEGIES}


def criterion(runs: Strategies) -> str:
    """Cost decides, or utilization where the table has no costs."""
    return "cost_rate" if any(run.cost_rate.value for run in runs.values()) else "utilization"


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
    text = f"As set, {subject} {'cost' if tied else 'costs'} least: {value} per hour"
    unserviced = runs["none"].cost_rate.value
    if unserviced and "none" not in (first, second if tied else first):
        saving = 1 - (runs[first].cost_rate.value or 0) / unserviced
        text += f", {formatting.percent(saving)} less than running to failure"
    return text + "."


def figures(runs: Strategies) -> list[Figure]:
    name = criterion(runs)
    words = "cost per h" if name == "cost_rate" else "utilization"
    return [
        Figure(
            f"{STRATEGIES[strategy]}: {words}",
            formatting.figure(getattr(run, name)),
            f"T0 {formatting.figure(run.mtbf)} h",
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
            (case, title, run.cost_split[cause])
            for case, run in titled(runs).items()
            for cause, title in CAUSES.items()
        ],
        columns=["case", "cause", "cost"],
    )
    others = [
        cases_chart(cases_table(titled(runs), name), MEASURES[name].label, from_zero=from_zero)
        for name, from_zero in zip(_SHOWN, (True, True, False, False), strict=False)
    ]
    return [cost_chart(costs), *others] if costs["cost"].any() else [*others]


def table(runs: Strategies) -> pd.DataFrame:
    rows = [
        {"Strategy": case}
        | {_short(name): formatting.supported(getattr(run, name))[0] for name in _SHOWN}
        | {title: formatting.rounded(run.cost_split[cause], 3) for cause, title in CAUSES.items()}
        | {"Stops": formatting.rounded(float(run.stops_per_run), 3)}
        for case, run in titled(runs).items()
    ]
    result = pd.DataFrame(rows)
    return result.astype(dict.fromkeys(result.columns[1:], float))


def _short(name: str) -> str:
    measure = MEASURES[name]
    return f"{measure.symbol}, h" if measure.unit == "h" else measure.label
