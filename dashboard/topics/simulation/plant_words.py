"""The plant model's answers in modes a and b: one section for each question, shared by the page
and the report."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.topics.common.words import MODE_TITLES, figures_table, gives_partly, loss_clause
from dashboard.topics.simulation.charts import bars_chart, years_chart
from dashboard.topics.simulation.words import Simulations, leaders, stacked, with_mode_titles
from dashboard.widgets.grids import labelled
from dashboard.widgets.section import Section
from engine import formatting
from engine.errors import shorten
from engine.model import Tree
from engine.renewal import Solution
from engine.settings import Settings
from engine.simulation import Simulation

WHY, WORST, YEARS, SHELVES = (
    "Why it is down", "Worst contributors", "Year by year", "Shelves and crews",
)  # fmt: skip
PROTECTION = "Protective function"
LOST = "lost_output_per_year"
RANKINGS = {
    LOST: "Hours", "total_cost_per_year": "Money", "failures_per_year": "Failures",
}  # fmt: skip
TOTALS = {"lost_output": "Hours", "cost": "Money", "failures": "Failures"}

_AXES = {"lost_output": "Hours lost", "cost": "Total cost", "failures": "Failures"}
_BY_ROW = {
    "mode": "Mode", "id": "Id", "name": "Name", LOST: "Hours of output lost a year",
    "downtime_per_year": "Hours down a year",
    "total_cost_per_year": "Total cost a year", "failures_per_year": "Failures a year",
}  # fmt: skip
# For a chart, and for a sentence.
_CAUSES = {
    "work": ("Repair work", "repair work"),
    "waiting for a crew": ("No crew yet", "call-out and waiting for a crew"),
    "waiting for a spare": ("No spare", "waiting for a spare"),
    "unseen": ("Unseen", "failures that nobody has seen yet"),
    "too little capacity": ("Too small", "blocks that are too small for their duty"),
    "planned": ("Planned", "planned stops"),
}
_COSTS = {
    "lost_output": "Lost output", "repair": "Repairs", "service": "Services",
    "inspection": "Inspections", "stock": "Stock held", "crews": "Crews",
}  # fmt: skip
_SHELVES = {
    "mode": "Mode", "id": "Unit", "name": "Name", "stock": "Stock", "lead_time": "Lead time, h",
    "demand_per_year": "Asked for a year", "waits": "Waits a year", "met": "Met at once, %",
    "mean_wait": "Mean wait, h", "holding_cost_per_year": "Holding cost a year",
}  # fmt: skip
_CREWS = {
    "mode": "Mode", "crews": "Crews", "hours_per_year": "Hours of work a year",
    "busy": "Time at work, %",
}  # fmt: skip

Answers = Mapping[str, Solution | Simulation]


def sentence(runs: Answers) -> str:
    a, b = (loss_clause(run, run.settings) for run in runs.values())
    if a == b:
        return f"In either mode, the object loses {a} a year."
    return f"With units swapped, the object loses {a} a year; with parts alone, {b}."


def doubts(run: Solution | Simulation) -> tuple[str, ...]:
    """A calculation's first line only says what it is."""
    return run.warnings[isinstance(run, Solution) :]


def basis(runs: Answers) -> list[str]:
    return list(dict.fromkeys(r.warnings[0] for r in runs.values() if isinstance(r, Solution)))


def simulated(runs: Answers) -> Simulations | None:
    """Only simulations have causes, years and shelves to show."""
    found = {mode: run for mode, run in runs.items() if isinstance(run, Simulation)}
    return found if "a" in found else None


def results_table(runs: Answers) -> pd.DataFrame:
    return figures_table({f"Mode {mode}": run for mode, run in runs.items()}, "Case")


def why_down(runs: Simulations) -> Section:
    hours = stacked(runs, "why_down")
    hours["label"] = hours["cause"].map({cause: words[0] for cause, words in _CAUSES.items()})
    costs = pd.DataFrame(
        [(mode, _COSTS[n], run.yearly_cost_split[n]) for mode, run in runs.items() for n in _COSTS],
        columns=["mode", "label", "cost"],
    )
    own, title = hours[hours["mode"] == "a"], _hours_title(runs)
    chief, text = own.nlargest(1, LOST).iloc[0], "Nothing is lost in these runs."
    if chief[LOST]:
        share = formatting.percent(chief[LOST] / own[LOST].sum())
        text = f"In mode a, {share} of the lost hours go to {_CAUSES[chief['cause']][1]}."
    charts = [
        bars_chart(_bars(table, name), title)
        for table, name, title in (
            (hours, LOST, title),
            (costs, "cost", _with_currency("Cost a year", _settings(runs))),
        )
        if table[name].any()
    ]
    labels = {"mode": "Mode", "label": "Cause"}
    tables = {
        "Hours by cause": _shown(hours, labels | _hours_columns(runs)),
        "Cost by cause": _shown(costs, labels | {"cost": "Cost a year"}),
    }
    return Section(WHY, text, (), charts, tables)


def worst(runs: Answers, by: str = LOST, branches: Tree | None = None) -> Section:
    top, title = (
        leaders(stacked(runs, "by_row"), by, branches),
        _hours_title(runs) if by == LOST else _BY_ROW[by],
    )
    text = "Nothing is lost in these runs."
    if len(first := top[top["mode"] == MODE_TITLES["a"]].nlargest(1, "value")):
        share = first["value"].item() / (runs["a"].by_row[by].sum() or 1)
        text = (
            f"In mode a, {shorten(first['label'].item())} brings {formatting.percent(share)} of "
            f"the {RANKINGS[by].lower().replace('money', 'cost')}."
        )
    rows = stacked(runs, "by_row").sort_values(["mode", by], ascending=[True, False], kind="stable")
    charts = [bars_chart(top, title)] if len(top) else []
    note = "An hour goes to the part whose job is furthest along among those that hold the object."
    if isinstance(runs["a"], Solution):
        note = "An hour is shared among the parts whose repair would end it."
    columns = {k: v for k, v in _BY_ROW.items() if k != LOST or k in _hours_columns(runs)}
    return Section(WORST, text, (), charts, {"Contributions": _shown(rows, columns)}, [note])


def years(runs: Simulations, total: str = "lost_output") -> Section:
    table, settings = stacked(runs, "by_year"), _settings(runs)
    first = table.iloc[0]
    unit = {"lost_output": "lost hours", "cost": settings.currency, "failures": "failures"}[total]
    mean, good, bad = (
        formatting.number(first[name], 2) for name in (total, f"{total}_good", f"{total}_bad")
    )
    span = "the coming year" if first["hours"] > 8759 else "the horizon"
    text = f"In mode a, {span} brings {mean} {unit}".strip()
    text += f" on average: {good} if it is a good one, and {bad} if bad."
    if first[total] > first[f"{total}_bad"]:
        text += " Rarer, far worse years lift the average."
    points = table.rename(columns={total: "value", f"{total}_good": "good", f"{total}_bad": "bad"})
    title = _with_currency(_AXES[total], settings) if total == "cost" else _AXES[total]
    chart = years_chart(with_mode_titles(points[["mode", "year", "value", "good", "bad"]]), title)
    labels = {"mode": "Mode", "year": "Year"}
    for name, words in _AXES.items():
        labels |= {name: words, f"{name}_good": f"{words}, good year"}
        labels[f"{name}_bad"] = f"{words}, bad year"
    worth = "; ".join(
        f"{formatting.money(run.present_value, settings.currency, 3)} in mode {mode}"
        for mode, run in runs.items()
    )
    notes = [
        "One year in ten is as good as the good year or better, and one in ten as bad as the bad "
        "year or worse. That is how years scatter, not how sure the mean is.",
        f"Present value of all costs at {formatting.percent(settings.discount_rate)}: {worth}.",
    ]
    if table["hours"].sum() < len(runs) * settings.horizon * (1 - 1e-9):
        notes.append(f"The first {table['year'].max()} years are listed.")
    shown = _shown(table, labels | {"present_value": "Present value"})
    return Section(YEARS, text, (), [chart], {YEARS: shown}, notes)


def shelves(runs: Simulations) -> Section:
    table, crews = stacked(runs, "shelves"), stacked(runs, "crews")
    table["waits"] = table["demand_per_year"] * (1 - table["met_at_once"])
    table["met"], crews["busy"] = 100 * table["met_at_once"], 100 * crews["share_at_work"]
    table["name"] = table["shelf"].where(table["shelf"] != "", table["name"])
    table = table.sort_values(["mode", "waits"], ascending=[True, False], kind="stable")
    asked, waits = table.loc[table["mode"] == "a", ["demand_per_year", "waits"]].sum()
    text = "No repair waits for a spare, since no swapped row has a lead time"
    if (table["lead_time"] > 0).any():
        counts = (formatting.number(count, 2) for count in (waits, asked))
        text = "In mode a, {} of {} repairs a year wait for a spare".format(*counts)
    if not np.isnan(busy := crews["share_at_work"].iloc[0]):
        text += f", and a crew is at work {formatting.percent(busy)} of the time"
    top = leaders(table, "waits")
    charts = [bars_chart(top, "Repairs a year that wait for a spare")] if len(top) else []
    tables = {"Shelves": _shown(table, _SHELVES), "Crews": _shown(crews, _CREWS)}
    # Rounding must not make a wait longer than the lead time.
    tables["Shelves"][_SHELVES["mean_wait"]] = tables["Shelves"][_SHELVES["mean_wait"]].clip(
        upper=table["lead_time"]
    )
    note = "A wait stops the object only where there is no reserve."
    return Section(SHELVES, text + ".", (), charts, tables, [note] if len(top) else [])


def _hours_columns(runs: Answers) -> dict[str, str]:
    partly = any(map(gives_partly, runs.values()))
    return {name: _BY_ROW[name] for name in (LOST,) * partly + ("downtime_per_year",)}


def _hours_title(runs: Answers) -> str:
    return next(iter(_hours_columns(runs).values()))


def _settings(runs: Simulations) -> Settings:
    return runs["a"].settings


def _with_currency(title: str, settings: Settings) -> str:
    return f"{title}, {settings.currency}" if settings.currency else title


def _bars(table: pd.DataFrame, name: str) -> pd.DataFrame:
    present = table[table.groupby("label")[name].transform("sum") > 0]
    return with_mode_titles(present[["mode", "label"]].assign(value=present[name]))


def _shown(table: pd.DataFrame, labels: dict[str, str]) -> pd.DataFrame:
    """With three digits: the others of a simulated mean are noise."""
    shown = labelled(table, labels).copy()
    for header in shown.select_dtypes(float).columns.drop(_SHELVES["lead_time"], errors="ignore"):
        shown[header] = [float(f"{value:.3g}") for value in shown[header].tolist()]
    return shown
