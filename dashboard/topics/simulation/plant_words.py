"""The plant model's causes, years and shelves, for the page and the report alike."""

import numpy as np
import pandas as pd

from dashboard.topics.common.figures import COST, LOST, label
from dashboard.topics.simulation.charts import bars_chart, chances_chart, years_chart
from dashboard.topics.simulation.contributors import hours_columns
from dashboard.topics.simulation.words import (
    Simulations,
    in_mode,
    leaders,
    stacked,
    to_three_digits,
    with_mode_titles,
)
from dashboard.widgets.section import Section
from engine import formatting
from engine.settings import Settings

WHY, YEARS, SHELVES = "Why it is down", "Year by year", "Shelves and crews"
TOTALS = {"lost_output": "Hours", "cost": "Money", "failures": "Stops"}

_AXES = {"lost_output": "Hours lost", "cost": "Cost", "failures": "Stops"}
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


def why_down(runs: Simulations) -> Section:
    hours = stacked(runs, "why_down")
    hours["label"] = hours["cause"].map({cause: words[0] for cause, words in _CAUSES.items()})
    costs = pd.DataFrame(
        [(mode, _COSTS[n], run.yearly_cost_split[n]) for mode, run in runs.items() for n in _COSTS],
        columns=["mode", "label", "cost"],
    )
    own, title = hours[hours["mode"] == "a"], label(hours_columns(runs)[0], _settings(runs))
    chief, text = own.nlargest(1, LOST).iloc[0], "Nothing is lost in these runs."
    if chief[LOST]:
        share = formatting.percent(chief[LOST] / own[LOST].sum())
        text = f"{share} of the lost hours go to {_CAUSES[chief['cause']][1]}{in_mode('a', runs)}."
    charts = [
        bars_chart(_bars(table, name), title)
        for table, name, title in (
            (hours, LOST, title),
            (costs, "cost", label(COST, _settings(runs))),
        )
        if table[name].any()
    ]
    hours = hours.assign(what=title, value=hours[LOST])
    costs = costs.assign(what=label(COST, _settings(runs)), value=costs["cost"])
    labels = {"mode": "Mode", "what": "Result", "label": "Cause", "value": "Value"}
    both = pd.concat([hours, costs])
    return Section(
        WHY, text, (), charts, {"Causes": to_three_digits(both[both["value"] > 0], labels)}
    )


def years(runs: Simulations, bad_year: str, total: str = "lost_output") -> Section:
    """`bad_year` is the sentence on one year in 10 and in 100, in mode a, if there is one."""
    table, chances, settings = (
        stacked(runs, "by_year"),
        stacked(runs, "year_chances"),
        _settings(runs),
    )
    title = _with_currency(_AXES[total], settings) if total == "cost" else _AXES[total]
    means, points = (with_mode_titles(t.rename(columns={total: "value"})) for t in (table, chances))
    charts = [years_chart(means[["mode", "year", "value"]], f"{title}, on average")]
    unit = {"lost_output": "lost hours", "cost": settings.currency, "failures": "stops"}[total]
    span = "The coming year" if table["hours"][0] > 8759 else "The horizon"
    text = f"{span} brings {formatting.number(table[total][0], 2)} {unit}".strip()
    text += f" on average{in_mode('a', runs)}."
    if bad_year:
        text += f" Over the horizon, {bad_year[0].lower()}{bad_year[1:]}"
        charts.insert(0, chances_chart(points[["mode", "chance", "value"]], f"{title} in a year"))
    labels = {"mode": "Mode", "year": "Year", **_AXES}
    worth = "; ".join(
        f"{formatting.money(run.present_value, settings.currency, 3)}{in_mode(mode, runs)}"
        for mode, run in runs.items()
    )
    notes = [
        "The chances are of all the horizon's years together, with the lives as typed.",
        f"Present value of all costs at {formatting.percent(settings.discount_rate)}: {worth}.",
    ]
    if table["hours"].sum() < len(runs) * settings.horizon * (1 - 1e-9):
        notes.append(f"The first {table['year'].max()} years are listed.")
    shown = to_three_digits(table, labels | {"present_value": "Present value"})
    odds = to_three_digits(chances, {"mode": "Mode", "chance": "Chance of this or more", **_AXES})
    return Section(YEARS, text, (), charts, {YEARS: shown}, notes, points={"Chances": odds})


def shelves(runs: Simulations) -> Section:
    table, crews = stacked(runs, "shelves"), stacked(runs, "crews")
    table["waits"] = table["demand_per_year"] * (1 - table["met_at_once"])
    table["met"] = 100 * table["met_at_once"]
    table["name"] = table["shelf"].where(table["shelf"] != "", table["name"])
    table = table.sort_values(["mode", "waits"], ascending=[True, False], kind="stable")
    asked, waits = table.loc[table["mode"] == "a", ["demand_per_year", "waits"]].sum()
    text = "No repair waits for a spare, since no swapped row has a lead time"
    if (table["lead_time"] > 0).any():
        counts = (formatting.number(count, 2) for count in (waits, asked))
        text = "{} of {} repairs a year wait for a spare".format(*counts) + in_mode("a", runs)
    if not np.isnan(busy := crews["share_at_work"].iloc[0]):
        text += f", and a crew is at work {formatting.percent(busy)} of its time"
    top = leaders(table, "waits")
    charts = [bars_chart(top, "Repairs a year that wait for a spare")] if len(top) else []
    shown = to_three_digits(table, _SHELVES, exact="lead_time")
    # Rounding must not hide that some repairs wait, or make a wait longer than the lead time.
    shown[_SHELVES["met"]] = [
        round(100 * formatting.rounded(share, 3), 10) for share in table["met_at_once"].tolist()
    ]
    shown[_SHELVES["mean_wait"]] = np.minimum(
        shown[_SHELVES["mean_wait"]], table["lead_time"].to_numpy()
    )
    work = "; ".join(
        f"{formatting.number(hours, 3)} h{in_mode(mode, runs)}"
        for mode, hours in zip(crews["mode"], crews["hours_per_year"], strict=True)
    )
    notes = ["A wait stops the equipment only where there is no reserve."] * bool(len(top))
    return Section(
        SHELVES,
        text + ".",
        (),
        charts,
        {"Shelves": shown},
        [*notes, f"The crews' work a year: {work}."],
    )


def _settings(runs: Simulations) -> Settings:
    return runs["a"].settings


def _with_currency(title: str, settings: Settings) -> str:
    return f"{title}, {settings.currency}" if settings.currency else title


def _bars(table: pd.DataFrame, name: str) -> pd.DataFrame:
    present = table[table.groupby("label")[name].transform("sum") > 0]
    return with_mode_titles(present[["mode", "label"]].assign(value=present[name]))
