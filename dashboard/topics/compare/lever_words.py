"""Where to improve, and the results against one input."""

import numpy as np
import pandas as pd

from dashboard.topics.common import figures as shown
from dashboard.topics.common.figures import COST, HOURS, LOST, supported_columns
from dashboard.topics.compare.charts import tornado_chart
from dashboard.widgets.estimate_charts import sweep_chart
from dashboard.widgets.section import Section
from engine import formatting
from engine.decisions import LIFE_FACTOR, PERIOD_OF, Sensitivity, Sweep
from engine.errors import shorten
from engine.model import COLUMNS
from engine.results import Estimate
from engine.settings import SETTINGS, Settings, hours_wanted_a_year

RANKINGS = {LOST: "Hours lost", COST: "Cost", "mtbf": "MTBF", "mttr": "MTTR"}
_SUBJECTS = RANKINGS | {LOST: "lost time", COST: "cost"}
_LEVERS = {"life": "Life", "replace_time": "Swap time"}
_MOST_BARS = 7
_METHODS = {
    "exact": "Solved exactly.",
    "calculation": "Calculated.",
    "simulation": "Simulated on shared random numbers, with 95% intervals.",
}


def improvement_section(result: Sensitivity, ranking: str) -> Section:
    factor = formatting.number(result.factor)
    directions = {"improved": f"{factor} times better", "worsened": f"{factor} times worse"}
    effects = result.effects[result.effects["result"].isin(list(RANKINGS))]
    effects = effects.assign(
        what=effects["lever"].map(_LEVERS), trial=effects["direction"].map(directions)
    )
    ranked = effects[effects["result"] == ranking].dropna(subset="change")
    sign = 1 if ranking == "mtbf" else -1
    gains = ranked[ranked["direction"] == "improved"]
    gains = gains.iloc[(-sign * gains["change"]).argsort(kind="stable")].head(_MOST_BARS)
    subject = _SUBJECTS[ranking]
    if gains["verdict"].str.startswith("better").any():
        top = gains[gains["verdict"].str.startswith("better")].iloc[0]
        lever = "longer life" if top["lever"] == "life" else "faster swap"
        sentence = (
            f"A {factor} times {lever} of {shorten(top['label'])} does most: "
            f"{subject} is {top['verdict']}."
        )
    else:
        sentence = f"No change that was tried makes {subject} detectably better."
    bars = gains[["id", "lever"]].merge(ranked)
    bars = bars[bars.groupby(["id", "lever"])["change"].transform(lambda c: c.abs().max()) > 1e-9]
    # An empty column need not be one of text.
    levers = bars["what"].astype("str") + ": " + bars["label"].astype("str")
    bars = bars.assign(lever=levers, direction=bars["trial"])
    columns = ["lever", "direction", "change", "low", "high"]
    chart = tornado_chart(bars[columns], f"Change in {subject}", list(directions.values()))
    numbers = 100 * effects[["change", "low", "high"]].astype(float)
    table = pd.DataFrame(
        {
            "Row": effects["label"],
            "Lever": effects["what"],
            "Made": effects["trial"],
            "Result": effects["result"].map(RANKINGS),
        }
    ).join(supported_columns(numbers.round(6), ["Change, %", "Low, %", "High, %"]))
    notes = [
        "Each bar changes one row alone, which may also change what is swapped. Only the rows with "
        "the largest shares of the losses are tried.",
        _METHODS[result.method],
    ]
    tables = {"Where to improve": table.assign(Verdict=effects["verdict"])}
    return Section("Where to improve", sentence, (), [chart] if len(bars) else [], tables, notes)


def input_label(name: str) -> str:
    if name in COLUMNS:
        unit = COLUMNS[name].default_unit
        return COLUMNS[name].label + (f", {unit}" if unit else "")
    if name in SETTINGS:
        return SETTINGS[name].heading
    return "Life factor" if name == LIFE_FACTOR else f"Period of {name.removeprefix(PERIOD_OF)}, h"


def sweep_section(
    result: Sweep, name: str, owner: str, present: float, settings: Settings
) -> Section:
    """`owner` is the label of the row whose input is varied, or blank for a setting."""
    points, label = result.points, input_label(name)
    inside = points["input"].min() <= present <= points["input"].max()
    by_result = {
        name: points[points["result"] == name] for name in (HOURS, COST, "output", "utilization")
    }
    hours, what = by_result[HOURS], "downtime"
    lacks = (1 - by_result[share]["value"].to_numpy() for share in ("output", "utilization"))
    if not np.allclose(next(lacks), next(lacks), rtol=1e-6, atol=1e-14):
        lacking = 1 - by_result["output"][["value", "high", "low"]].to_numpy()
        lost = lacking * hours_wanted_a_year(settings)
        hours, what = hours.assign(value=lost[:, 0], low=lost[:, 1], high=lost[:, 2]), "lost output"
    charts = [
        sweep_chart(rows, label, shown.label(measure, settings), marked=present if inside else None)
        for measure, rows in (
            (HOURS if what == "downtime" else LOST, hours),
            (COST, by_result[COST]),
        )
        if rows["value"].any()
    ]
    ends = [hours.iloc[place] for place in (0, -1)]
    first, last = (formatting.figure(_estimate(end), 4) for end in ends)
    start, stop = (formatting.number(end["input"]) for end in ends)
    varied = f"{label}{f' of {shorten(owner)}' if owner else ''}"
    sentence = f"{varied}: from {start} to {stop}, a year's {what} goes from {first} h to {last} h."
    known = points[(points["result"] != "chance_below_target") | points["value"].notna()]
    rows = [
        (
            row["input"],
            shown.table_label(row["result"], settings),
            *shown.in_table(_estimate(row), row["result"]),
        )
        for _, row in known.iterrows()
    ]
    table = pd.DataFrame(rows, columns=[label, "Result", "Value", "Low", "High"])
    table = table.astype(dict.fromkeys(table.columns[2:], float))
    notes = [
        *(["The orange line is the present value."] if inside else []),
        _METHODS[result.method],
    ]
    return Section("Sweep", sentence, (), charts, {"Sweep": table}, notes)


def _estimate(row: pd.Series) -> Estimate:
    return Estimate(**Estimate(row["value"], row["low"], row["high"]).to_dict())
