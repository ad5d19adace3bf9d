"""Scenarios against the first."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from dashboard.topics.common.words import cases_table, gives_partly, yearly_figure, yearly_names
from dashboard.widgets.estimate_charts import cases_chart
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import Chart
from dashboard.work.cache import cached
from dashboard.work.results import solvable_at_once
from engine import formatting
from engine.control import Control
from engine.decisions import (
    NO_DIFFERENCE,
    Compared,
    Comparison,
    Scenario,
    compare,
    identity,
    with_present,
)
from engine.errors import listing, quoted, shorten
from engine.model import HOURS_PER_YEAR, Equipment
from engine.results import MEASURES, SHARES, Estimate, measures_shown
from engine.settings import MONEY, SETTINGS, STRATEGY_SETTINGS, Settings, cost_measure

INPUT_CHANGES = {
    "scenario": "Scenario",
    "id": "Id",
    "input": "Input",
    "before": "In the first",
    "after": "Here",
}
UNIT_CHANGES = {
    "scenario": "Scenario",
    "part": "Part",
    "before": "W in the first",
    "after": "W here",
}
_HEADLINE = ("mtbf", "mttr", "utilization", "cost_rate")
_SHARED = [n for n, setting in SETTINGS.items() if setting.group == MONEY and n != "investment"]
_SUBJECTS = {"mtbf": "T0", "mttr": "TB", "cost_rate": "cost"}


def scenarios_of(pinned: Sequence[Scenario], obj: Equipment, settings: Settings) -> list[Scenario]:
    """The pinned ones and the present, all at today's prices: else a new price would pass for a
    saving."""
    prices = {name: getattr(settings, name) for name in _SHARED}
    priced = [
        replace(s, settings=replace(s.settings, **prices, target=settings.target))
        if s.settings.model == settings.model
        else replace(s, settings=replace(s.settings, **prices))
        for s in pinned
    ]
    return with_present(priced, obj, settings)


def _is_yearly(comparison: Comparison) -> bool:
    return cost_measure(comparison.scenarios[-1].settings) != "cost_rate"


def _headline(comparison: Comparison) -> Sequence[str]:
    partly = any(gives_partly(scenario.results) for scenario in comparison.scenarios)
    last = comparison.scenarios[-1].results
    return yearly_names(last, partly) if _is_yearly(comparison) else _HEADLINE


def key_of(scenarios: Sequence[Scenario]) -> tuple[object, ...]:
    return "comparison", *((scenario.name, *identity(scenario)) for scenario in scenarios)


def compared(scenarios: Sequence[Scenario], control: Control | None = None) -> Comparison:
    exact = all(solvable_at_once(scenario.obj) for scenario in scenarios)
    rows = sum(scenario.obj.rows for scenario in scenarios)
    return cached(key_of(scenarios), lambda: compare(scenarios, exact=exact, control=control), rows)


def sentence(comparison: Comparison) -> str:
    first, last = comparison.scenarios[0], comparison.scenarios[-1]
    against = f"{quoted(last.name)} against {quoted(first.name)}"
    if _is_yearly(comparison):
        return f"{against}: {_yearly_change(last)}."
    found = [
        f"{subject} is {last.verdict[name]}"
        for name, subject in _SUBJECTS.items()
        if last.verdict[name].startswith(("better", "worse"))
    ]
    if not found and last.verdict["utilization"].startswith(("better", "worse")):
        found = [f"utilization is {last.verdict['utilization']}"]
    if not found and last.verdict["mtbf"] != NO_DIFFERENCE:
        found = [last.verdict["mtbf"]]
    return f"{against}: {', '.join(found) or NO_DIFFERENCE}."


def _yearly_change(scenario: Compared) -> str:
    found, gaps = [], dict(scenario.difference)
    hours = ("downtime_per_year", "h", ("less downtime", "more downtime"))
    if gaps["output"].value != gaps["utilization"].value:
        bounds = gaps["output"].to_dict().values()
        gaps["output"] = Estimate(*(None if b is None else b * HOURS_PER_YEAR for b in bounds))
        hours = ("output", "h", ("less output", "more output"))
    for name, unit, words in (
        hours,
        ("total_cost_per_year", scenario.settings.currency, ("less cost", "more cost")),
    ):
        gap = gaps[name]
        if scenario.verdict[name].startswith(("better", "worse")):
            amount = formatting.money(gap, unit, 3).removeprefix("-")
            found.append(f"{amount} {words[(gap.value or 0) > 0]}")
    return f"{' and '.join(found)} a year" if found else f"{NO_DIFFERENCE} in hours or cost"


def figures(comparison: Comparison) -> list[Figure]:
    last = comparison.scenarios[-1]
    if _is_yearly(comparison):
        return [
            replace(
                yearly_figure(last.results, name, last.settings, last.difference[name]),
                note=last.verdict[name].removeprefix("better: ").removeprefix("worse: "),
            )
            for name in _headline(comparison)
        ]
    return [
        Figure(
            MEASURES[name].label,
            formatting.figure(getattr(last.results, name), beside=last.difference[name]),
            last.verdict[name].removeprefix("better: ").removeprefix("worse: "),
            MEASURES[name].help,
        )
        for name in _HEADLINE
        if name != "cost_rate" or any(s.results.cost_rate.value for s in comparison.scenarios)
    ]


def changes_note(comparison: Comparison) -> str:
    """What the last scenario changes, in a line."""
    changes = comparison.input_changes
    own = changes[changes["scenario"] == comparison.scenarios[-1].name]
    if (own["input"] == "strategy").any():
        # Its own settings come with it, and would crowd out the other changes.
        own = own[~own["input"].isin(STRATEGY_SETTINGS)]
    items = []
    for name, alike in own.groupby("input", sort=False):
        _, row_id, _, before, after = alike.iloc[0]
        if len(alike) > 1:
            items.append(f"{name} of {len(alike):,} rows" if name != "row" else "rows")
        elif name == "row":
            items.append(f"{row_id} {after}")
        else:
            what = f"{name} of {row_id}" if row_id else name
            items.append(f"{what} from {before or 'blank'} to {after or 'blank'}")
    return f"Changed: {listing(items, most=4)}." if items else "No input differs."


def method_note(comparison: Comparison) -> str:
    if comparison.method == "exact":
        return "All scenarios are solved exactly; the bounds are the numerical error."
    if comparison.method == "calculation":
        return "All scenarios are calculated; the bounds allow for what that neglects."
    return "All scenarios are simulated, on shared random numbers; the bounds are 95% intervals."


def charts(comparison: Comparison) -> list[Chart]:
    results = {
        f"{number}. {shorten(scenario.name, 28)}": scenario.results
        for number, scenario in enumerate(comparison.scenarios, 1)
    }
    tables = {
        name: cases_table(results, name, comparison.scenarios[-1].difference[name])
        for name in _headline(comparison)
    }
    return [
        cases_chart(table, MEASURES[name].label, from_zero=name not in SHARES)
        for name, table in tables.items()
        if table["value"].any()
    ]


def table(comparison: Comparison) -> pd.DataFrame:
    first = comparison.scenarios[0]
    shown = {m.name: m for m in measures_shown(s.results for s in comparison.scenarios)}
    rows = [
        (
            measure.label,
            scenario.name,
            formatting.supported(getattr(scenario.results, name), _gap(comparison, scenario, name))[
                0
            ],
            *(
                (None,) * 3
                if scenario is first
                else formatting.supported(scenario.difference[name])
            ),
            scenario.verdict[name],
        )
        for name, measure in shown.items()
        for scenario in comparison.scenarios
    ]
    numbers = ["Value", "Difference", "Low", "High"]
    result = pd.DataFrame(rows, columns=["Result", "Scenario", *numbers, "Verdict"])
    return result.astype(dict.fromkeys(numbers, float))


def _gap(comparison: Comparison, scenario: Compared, name: str) -> Estimate:
    """The difference that stands beside a scenario's figure; for the first, the last one's."""
    is_first = scenario is comparison.scenarios[0]
    return (comparison.scenarios[-1] if is_first else scenario).difference[name]
