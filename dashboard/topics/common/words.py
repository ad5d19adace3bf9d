"""Plain words for the settings and the results, on every page alike."""

from collections.abc import Mapping

import pandas as pd

from dashboard.widgets.section import Figure
from engine import formatting
from engine.model import Equipment
from engine.renewal import Solution
from engine.results import MEASURES, Estimate, Figures
from engine.settings import GROUP_REPAIRS, Settings
from engine.simulation import Simulation

MODE_TITLES = {"a": "Mode a: swap the unit", "b": "Mode b: swap the part"}
REPAIR_POLICIES = {
    "last": "A failed reserve stays failed. When the object stops, only the part that stopped it "
    "is repaired, and its group goes on without reserve.",
    "all": "A failed reserve stays failed until the object stops. Then every failed part in that "
    "redundant block is repaired, one after another.",
    "online": "Every failed part is repaired at once, while the object runs on its reserve.",
}
BEST_CASE = "On condition and adaptive assume that wear is read without error: a best case."
_LIMITS = {"time_limit": "the time limit", "max_runs": "the limit on runs"}


def result_figure(result: Figures, name: str) -> Figure:
    estimate, measure = getattr(result, name), MEASURES[name]
    bounds = formatting.interval(estimate)
    note = "exact" if isinstance(result, Solution) else bounds and f"95%: {bounds}"
    return Figure(measure.label, formatting.figure(estimate), note, measure.help)


def failure_clause(result: Figures) -> str:
    """Such as "fails every 1,464 h and is restored in 2.02 h"."""
    if result.mtbf.value is None:
        return "shows no failure within the horizon"
    between, restoring = formatting.figure(result.mtbf, 4), formatting.figure(result.mttr, 3)
    return f"fails every {between} h and is restored in {restoring} h"


def settings_note(settings: Settings, *, mode: bool = True, strategy: bool = True) -> str:
    parts = [f"Horizon {formatting.duration(settings.horizon)}"]
    parts += [f"mode {settings.mode}"] if mode else []
    parts += ["the cheapest unit is swapped"] if settings.rule == "cost" else []
    parts += [strategy_text(settings)] if strategy else []
    return "; ".join(parts) + "."


def repair_policy_notes(obj: Equipment, settings: Settings) -> list[str]:
    title, meaning = GROUP_REPAIRS[settings.group_repair], REPAIR_POLICIES[settings.group_repair]
    note = f'Repair of redundant parts: "{title}". {meaning}'
    # The published rule comes with a warning of its own.
    return [note] if obj.tree.is_redundant.any() and settings.group_repair != "last" else []


def strategy_text(settings: Settings) -> str:
    if settings.strategy == "none":
        return "no maintenance"
    if settings.strategy == "scheduled":
        periods = (f"{kind} every {formatting.duration(p)}" for kind, p in settings.schedule)
        return f"service on a schedule ({', '.join(periods)})"
    every = formatting.duration(settings.inspect_every or 0)
    wear = f"threshold {formatting.number(settings.threshold)}, wear read without error"
    if settings.strategy == "condition":
        return f"service on condition (inspected every {every}, {wear})"
    return f"adaptive service (first at {every}, {wear}, lead {formatting.number(settings.lead)})"


def method_note(result: Solution | Simulation) -> str:
    if isinstance(result, Solution):
        return "Solved exactly."
    text = f"{formatting.counted(result.runs, 'simulated run')}, seed {result.seed}"
    if result.precision is not None and result.failures:
        text += f", precision {formatting.percent(result.precision)}"
    if result.stopped_by in _LIMITS:
        text += f", stopped by {_LIMITS[result.stopped_by]}"
    return text + "."


def cases_table(
    results: Mapping[str, Figures], name: str, beside: Estimate | None = None
) -> pd.DataFrame:
    """One result of several cases, for `cases_chart`."""
    estimates = [getattr(result, name) for result in results.values()]
    table = pd.DataFrame([estimate.to_dict() for estimate in estimates], dtype=float)
    return table.assign(
        case=list(results), text=[formatting.figure(e, beside=beside) for e in estimates]
    )


def figures_table(results: Mapping[str, Figures], first_column: str) -> pd.DataFrame:
    """A row for each result of each case, as numbers with the digits that the interval supports."""
    rows = [
        (case, measure.label, *formatting.supported(getattr(result, name)))
        for name, measure in MEASURES.items()
        for case, result in results.items()
    ]
    table = pd.DataFrame(rows, columns=[first_column, "Result", "Value", "Low", "High"])
    return table.astype({"Value": float, "Low": float, "High": float})


def supported_columns(estimates: pd.DataFrame, headers: list[str]) -> pd.DataFrame:
    """Columns of values, lows and highs, with the digits that each interval supports."""
    rows = [formatting.supported(Estimate(*row)) for row in estimates.itertuples(index=False)]
    return pd.DataFrame(rows, estimates.index, headers, dtype=float)
