"""Plain words for the settings and the results, on every page alike."""

from collections.abc import Iterable, Mapping

import pandas as pd

from dashboard.widgets.section import Figure
from engine import formatting, simulation
from engine.model import Equipment
from engine.renewal import Solution
from engine.results import HOW, MEASURES, SHARES, Estimate, Figures, lost_output, measures_shown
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


def gives_partly(result: Figures) -> bool:
    """Whether output is also lost while the object runs."""
    return result.output.value != result.utilization.value


def yearly_names(result: Figures, partly: bool = False) -> list[str]:
    """The plant model's four leading figures. Output leads where it can be given `partly`."""
    if partly or gives_partly(result):
        has_target = result.chance_below_target.value is not None
        last = "chance_below_target" if has_target else "failures_per_year"
        return ["output", "total_cost_per_year", "downtime_per_year", last]
    last = "utilization" if result.chance_below_target.value is None else "chance_below_target"
    return ["downtime_per_year", "total_cost_per_year", "failures_per_year", last]


def yearly_figure(
    result: Figures, name: str, settings: Settings, beside: Estimate | None = None
) -> Figure:
    """With money in its currency, and shares in per cent."""
    estimate = getattr(result, name)
    value, bounds = formatting.figure(estimate, 4, beside=beside), formatting.interval(estimate)
    if name in (*SHARES, "chance_below_target"):
        value, bounds = formatting.in_percent(value), formatting.in_percent(bounds)
    note = "calculated" if isinstance(result, Solution) else bounds and f"95%: {bounds}"
    return Figure(yearly_label(name, settings), value, note, MEASURES[name].help)


def yearly_label(name: str, settings: Settings) -> str:
    if name == "chance_below_target":
        return f"Chance of a year below {formatting.percent(settings.target, 7)} up"
    if name == "total_cost_per_year" and settings.currency:
        return f"{MEASURES[name].label}, {settings.currency}"
    return "Time up" if name == "utilization" else MEASURES[name].label


def loss_clause(result: Figures, settings: Settings) -> str:
    """Such as "121 h and 530,000 EUR"."""
    hours = f"{formatting.figure(lost_output(result), 3)} h" + " of output" * gives_partly(result)
    if not result.total_cost_per_year.value:
        return hours
    money = formatting.money(result.total_cost_per_year, settings.currency or "in money", 3)
    return f"{hours} and {money}"


def failure_clause(result: Figures) -> str:
    """Such as "fails every 1,464 h and is restored in 2.02 h"."""
    if result.mtbf.value is None:
        return "shows no failure within the horizon"
    between, restoring = formatting.figure(result.mtbf, 4), formatting.figure(result.mttr, 3)
    return f"fails every {between} h and is restored in {restoring} h"


def settings_note(settings: Settings, *, mode: bool = True, strategy: bool = True) -> str:
    parts = [f"Horizon {formatting.duration(settings.horizon)}"]
    parts += [f"mode {settings.mode}"] if mode else []
    parts += _plant_terms(settings) if settings.model == "plant" else []
    if settings.downtime_cost:
        price = f"{formatting.number(settings.downtime_cost, 7)} {settings.currency}".strip()
        parts.append(f"an hour down costs {price}")
    elif settings.model == "plant":
        parts.append("downtime has no price")
    parts += ["the cheapest unit is swapped"] if settings.rule == "cost" else []
    parts += [strategy_text(settings)] if strategy else []
    return "; ".join(parts) + "."


def _plant_terms(settings: Settings) -> list[str]:
    age, call_out = settings.start_age, settings.call_out
    return [
        f"the plant is {formatting.duration(age)} old" if age else "the plant is new",
        formatting.counted(settings.crews, "crew") if settings.crews else "no limit on crews",
        *([f"call-out {formatting.duration(call_out)}"] if call_out else []),
        *(["parts age while it is down"] if settings.ageing_while_down else []),
    ]


def repair_policy_notes(obj: Equipment, settings: Settings) -> list[str]:
    title, meaning = GROUP_REPAIRS[settings.group_repair], REPAIR_POLICIES[settings.group_repair]
    note = f'Repair of redundant parts: "{title}". {meaning}'
    # The published rule comes with a warning of its own, and the plant model has no such choice.
    return [note] if obj.tree.is_redundant.any() and settings.group_repair != "last" else []


def best_case_notes(lines: Iterable[str]) -> tuple[list[str], list[str]]:
    """These warnings without those on perfect readings; and those, as notes on two strategies."""
    distinct = list(dict.fromkeys(lines))
    partly = [line for line in distinct if line.startswith(simulation.PARTLY_BEST_CASE)]
    others = [line for line in distinct if line not in (simulation.BEST_CASE, *partly)]
    notes = [f"On condition and adaptive: w{line[1:]}" for line in partly]
    return others, notes + [BEST_CASE] * (simulation.BEST_CASE in distinct)


def strategy_text(settings: Settings) -> str:
    if settings.strategy == "none":
        return "no maintenance"
    if settings.strategy == "scheduled":
        periods = (f"{kind} every {formatting.duration(p)}" for kind, p in settings.schedule)
        return f"service on a schedule ({', '.join(periods)})"
    every = formatting.duration(settings.inspect_every or 0)
    wear = f"threshold {formatting.number(settings.threshold)}"
    if settings.model != "plant":
        wear += ", wear read without error"
    if settings.strategy == "condition":
        return f"service on condition (inspected every {every}, {wear})"
    return f"adaptive service (first at {every}, {wear}, lead {formatting.number(settings.lead)})"


def method_note(result: Solution | Simulation) -> str:
    if isinstance(result, Solution):
        return f"{HOW[result.method].capitalize()}."
    text = f"{formatting.counted(result.runs, 'simulated run')}, seed {result.seed}"
    if result.stopped_by == "precision":
        text += f", precision {formatting.percent(result.settings.precision)} or better"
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
        (case, measure.label, *formatting.supported(getattr(result, measure.name)))
        for measure in measures_shown(results.values())
        for case, result in results.items()
    ]
    table = pd.DataFrame(rows, columns=[first_column, "Result", "Value", "Low", "High"])
    return table.astype({"Value": float, "Low": float, "High": float})


def supported_columns(estimates: pd.DataFrame, headers: list[str]) -> pd.DataFrame:
    """Columns of values, lows and highs, with the digits that each interval supports."""
    rows = [formatting.supported(Estimate(*row)) for row in estimates.itertuples(index=False)]
    return pd.DataFrame(rows, estimates.index, headers, dtype=float)
