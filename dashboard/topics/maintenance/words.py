"""The strategies side by side."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.topics.common import figures as shown
from dashboard.topics.common import words as common
from dashboard.topics.common.figures import COST, HOURS, LOST, STOPS, UP
from dashboard.topics.maintenance.charts import CAUSES, cost_chart
from dashboard.visit.chosen_settings import settings_of
from dashboard.widgets.estimate_charts import cases_chart
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import Chart
from engine import formatting
from engine.decisions import free_services
from engine.errors import listing
from engine.model import Equipment
from engine.results import MEASURES
from engine.settings import STRATEGIES, Settings
from engine.simulation import Simulation, differences, read_perfectly

Strategies = Mapping[str, Simulation]

NOTHING_MARKED = "Nothing is marked for service yet. Say what a service renews, and what it takes."
NOTHING_WEARS = "No part wears out: all fail at random. Renewing them early would gain nothing."
SUBJECTS = {
    "none": "running to failure",
    "scheduled": "service on a schedule",
    "condition": "service on condition",
    "adaptive": "predictive service",
}


def variants(obj: Equipment, inputs: Mapping[str, Any]) -> dict[str, Settings]:
    return {strategy: settings_of(obj, inputs, strategy) for strategy in STRATEGIES}


def criterion(runs: Strategies) -> str:
    """Cost decides, or the hours down where nothing that a strategy changes has a price."""
    priced = runs["none"].settings.downtime_cost or any(r.cost_rate.value for r in runs.values())
    return COST if priced else HOURS


def is_bound(obj: Equipment, settings: Settings) -> bool:
    """Whether its figures rest on reading wear without error."""
    inspects = settings.strategy in ("condition", "adaptive")
    return inspects and bool(read_perfectly(obj.tree, settings).any())


def sentence(obj: Equipment, runs: Strategies) -> str:
    name, real = criterion(runs), [s for s, run in runs.items() if not is_bound(obj, run.settings)]
    first, second, *_ = sorted(real, key=lambda s: getattr(runs[s], name).value or 0)
    if first != "none" and _is_free(obj, runs[first].settings):
        return "As entered, a service takes no time and costs nothing. Give both to get an answer."
    gap = differences(runs[first], runs[second])[name]
    tied = gap.low is None or gap.high is None or gap.low <= 0 <= gap.high
    subject = SUBJECTS[first] + (f" and {SUBJECTS[second]}" if tied else "")
    value, s = shown.value_text(getattr(runs[first], name), name), "" if tied else "s"
    if name == HOURS:
        text = f"As set, {subject} lose{s} least: {value} h a year"
    else:
        amount = f"{value} {runs[first].settings.currency}".strip()
        text = f"As set, {subject} cost{s} least: {amount} a year"
    unserviced = getattr(runs["none"], name).value
    if unserviced and "none" not in (first, second if tied else first):
        saving = 1 - (getattr(runs[first], name).value or 0) / unserviced
        text += f", {formatting.percent(saving)} less than running to failure"
    if name != HOURS and not runs[first].settings.downtime_cost:
        text += ", with no price on the lost hours"
    return text + "."


def figures(obj: Equipment, runs: Strategies) -> list[Figure]:
    name, settings = criterion(runs), runs["none"].settings
    unit = "h down" if name == HOURS else settings.currency or "cost"

    def note(run: Simulation) -> str:
        if is_bound(obj, run.settings):
            return "a bound: wear read without error"
        if name == HOURS:
            return f"{shown.value_text(run.failures_per_year, STOPS)} unplanned stops"
        return f"{shown.value_text(run.lost_output_per_year, LOST)} h lost a year"

    return [
        Figure(
            f"{STRATEGIES[strategy]}, {unit} a year", shown.value_text(getattr(run, name), name),
            note(run), MEASURES[name].help,
        )
        for strategy, run in runs.items()
    ]  # fmt: skip


def basis(obj: Equipment, variants: Mapping[str, Settings]) -> str:
    stop = variants["scheduled"]
    terms = common.assumptions(obj, variants["none"], strategy=False)
    cost = f"{formatting.number(stop.inspection_cost, 7)} {stop.currency}".strip()
    return common.in_a_line(
        [*terms, f"a stop takes {formatting.duration(stop.inspection_time)} and costs {cost}"]
    )


def cautions(obj: Equipment, runs: Strategies) -> list[str]:
    found = common.default_cautions(obj)
    if free := [obj.tree.labels[row] for row in free_services(obj)]:
        found.append(f"Service is instant and free, which flatters it, for {listing(free, 5)}.")
    return found + common.best_case_notes(line for run in runs.values() for line in run.warnings)


def titled(runs: Strategies) -> dict[str, Simulation]:
    return {STRATEGIES[strategy]: run for strategy, run in runs.items()}


def charts(runs: Strategies) -> list[Chart]:
    """The cost by cause and the hours; without costs, the hours and the stops."""
    cases, settings = titled(runs), runs["none"].settings
    costs = pd.DataFrame(
        [
            (case, CAUSES[cause], cost)
            for case, run in cases.items()
            for cause, cost in run.yearly_cost_split.items()
        ],
        columns=["case", "cause", "cost"],
    )
    hours, stops = (
        cases_chart(shown.cases_table(cases, name), shown.label(name, settings))
        for name in (LOST if shown.gives_partly(runs.values()) else HOURS, STOPS)
    )
    if costs["cost"].any():
        return [cost_chart(costs, f"{shown.label(COST, settings)}, by cause"), hours]
    return [hours, stops]


def table(runs: Strategies) -> pd.DataFrame:
    spent = [c for c in CAUSES if any(run.yearly_cost_split.get(c) for run in runs.values())]
    rows = [
        {"Strategy": case}
        | {
            shown.table_label(name, run.settings): shown.in_table(getattr(run, name), name)[0]
            for name in (HOURS, STOPS, COST, UP, "mtbf")
        }
        | {CAUSES[cause]: float(f"{run.yearly_cost_split[cause]:.3g}") for cause in spent}
        | {"Planned stops": formatting.rounded(float(run.stops_per_run), 3)}
        for case, run in titled(runs).items()
    ]
    result = pd.DataFrame(rows)
    return result.astype(dict.fromkeys(result.columns[1:], float))


def _is_free(obj: Equipment, settings: Settings) -> bool:
    stops_count = settings.inspection_time or settings.inspection_cost
    return not stops_count and len(free_services(obj)) == len(obj.tree.service)
