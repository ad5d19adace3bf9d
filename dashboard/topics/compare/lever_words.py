"""Where to improve, and the results against one input."""

import pandas as pd

from dashboard.topics.common.words import supported_columns
from dashboard.topics.compare.charts import tornado_chart
from dashboard.widgets.estimate_charts import sweep_chart
from dashboard.widgets.section import Section
from engine import formatting
from engine.decisions import LIFE_FACTOR, PERIOD_OF, Sensitivity, Sweep
from engine.errors import shorten
from engine.model import COLUMNS
from engine.results import MEASURES, Estimate
from engine.settings import SETTINGS, Settings, cost_measure

RANKINGS = {"mtbf": "T0", "mttr": "TB", "cost_rate": "Cost"}
YEARLY_RANKINGS = {
    "lost_output_per_year": "Hours lost", "total_cost_per_year": "Total cost",
}  # fmt: skip
_LEVERS = {"life": "Life", "replace_time": "Swap time"}
_SWEPT = ("mtbf", "mttr", "utilization", "cost_rate")
_MOST_BARS = 12
_METHODS = {
    "exact": "Solved exactly.",
    "calculation": "Calculated.",
    "simulation": "Simulated on shared random numbers, with 95% intervals.",
}


def improvement_section(result: Sensitivity, ranking: str) -> Section:
    factor = formatting.number(result.factor)
    directions = {"improved": f"{factor} times better", "worsened": f"{factor} times worse"}
    effects = result.effects
    effects = effects.assign(
        what=effects["lever"].map(_LEVERS), trial=effects["direction"].map(directions)
    )
    ranked = effects[effects["result"] == ranking].dropna(subset="change")
    sign = 1 if ranking == "mtbf" else -1
    gains = ranked[ranked["direction"] == "improved"]
    gains = gains.iloc[(-sign * gains["change"]).argsort(kind="stable")].head(_MOST_BARS)
    names = RANKINGS | YEARLY_RANKINGS
    subject = {"lost_output_per_year": "lost output"}.get(ranking, names[ranking])
    subject = subject.lower() if "cost" in ranking else subject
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
            "Result": effects["result"].map(names),
        }
    ).join(supported_columns(numbers.round(6), ["Change, %", "Low, %", "High, %"]))
    notes = [
        "Each bar changes one row alone; an assembly's life is that of all its parts. Only the "
        "rows with the largest shares are tried.",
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
    is_yearly = cost_measure(settings) != "cost_rate"
    swept: tuple[str, ...] = ("downtime_per_year", "total_cost_per_year") if is_yearly else _SWEPT
    output, up = (
        points.loc[points["result"] == n, "value"].tolist() for n in ("output", "utilization")
    )
    swept += ("output",) * (output != up)
    by_result = {measure: points[points["result"] == measure] for measure in swept}
    charts = [
        sweep_chart(rows, label, MEASURES[measure].label, marked=present if inside else None)
        for measure, rows in by_result.items()
        if rows["value"].any()
    ]
    ends = [by_result[swept[0]].iloc[place] for place in (0, -1)]
    first, last = (formatting.figure(_estimate(end), 4) for end in ends)
    start, stop = (formatting.number(end["input"]) for end in ends)
    what = f"{label}{f' of {shorten(owner)}' if owner else ''}"
    subject = "a year's downtime" if is_yearly else "T0"
    sentence = f"{what}: from {start} to {stop}, {subject} goes from {first} h to {last} h."
    points = points[(points["result"] != "chance_below_target") | points["value"].notna()]
    labels = points["result"].map({measure.name: measure.label for measure in MEASURES.values()})
    table = pd.DataFrame({label: points["input"], "Result": labels})
    table = table.join(
        supported_columns(points[["value", "low", "high"]], ["Value", "Low", "High"])
    )
    notes = [
        *(["The orange line is the present value."] if inside else []),
        _METHODS[result.method],
    ]
    return Section("Sweep", sentence, (), charts, {"Sweep": table}, notes)


def _estimate(row: pd.Series) -> Estimate:
    return Estimate(**Estimate(row["value"], row["low"], row["high"]).to_dict())
