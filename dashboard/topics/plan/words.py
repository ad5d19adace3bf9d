"""A plan in sentences, tables and one chart."""

from dataclasses import replace

import altair as alt
import pandas as pd

from dashboard.topics.common import figures as shown
from dashboard.topics.common.words import assumptions, in_a_line
from dashboard.widgets.grids import as_shown
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import BLUE, GREEN, ORANGE, Chart
from engine import formatting
from engine.model import HOURS_PER_YEAR, Equipment
from engine.money import stock_values
from engine.planning import NO_PRICE, NOT_PROVEN, Plan
from engine.results import Estimate

ACTIONS, CURVE, SWAPS = "Actions", "Stock against downtime", "What is swapped"
SPARES, RENEWALS = "Spares list", "Renewal schedule"
_SPARES = {
    "id": "Id", "name": "Name", "stock_today": "In stock today", "stock": "Keep",
    "to_buy": "Buy", "price": "Price", "outlay": "Outlay", "lead_time_days": "Lead time, days",
    "used_per_year": "Used in repairs a year",
}  # fmt: skip
_RENEWALS = {
    "id": "Id", "name": "Name", "copies": "Copies", "every": "Renew after running",
    "running_hours": "Running hours", "work_hours": "Work for each, h", "cost": "Cost of each",
    "stops_the_object": "Stops the object",
}  # fmt: skip
SHARES_NOTE = (
    "Actions overlap, so each saving is its share of the whole plan's. Leaving one out may lose "
    "less or more than that."
)
CURVE_NOTE = (
    "The line has the plan's swaps and renewals, with the best stock of each value. Its points "
    "come from short simulations, and are rough."
)


def sentence(whole: Plan, chosen: Plan) -> str:
    if whole.actions and not chosen.actions:
        return "No action is ticked."
    if not whole.actions and NO_PRICE in whole.warnings:
        return "Give the price of a lost hour, and the plan can advise."
    if not whole.actions and whole.lacking:
        return "No change was found that pays, but blank cells kept some from being tried."
    return chosen.recommendation


def figures(chosen: Plan) -> list[Figure]:
    """With the actions, and beneath each figure today's."""
    runs, found = (chosen.before, chosen.after), []
    for name in [shown.LOST] * shown.gives_partly(runs) + shown.leading(runs):
        before, after = (shown.figure(run, name, chosen.settings) for run in runs)
        help = shown.help_of(name)
        found.append(
            replace(after, note=f"today {before.value}", help=help) if chosen.actions else after
        )
    return found


def basis(obj: Equipment, chosen: Plan) -> str:
    return in_a_line(
        [*assumptions(obj, chosen.settings), *["best found, not proven"] * bool(chosen.actions)]
    )


def confirmation(chosen: Plan, fresh: Estimate) -> str:
    if not chosen.actions:
        return ""
    saving = formatting.interval(fresh) or formatting.figure(fresh)
    return (
        f"On random numbers that the search never saw, a year's saving is {saving} "
        f"{chosen.settings.currency}".strip()
        + f". {NOT_PROVEN}"
    )


def actions(plan: Plan) -> pd.DataFrame:
    table = plan.summary()
    unit = f", {plan.settings.currency}" * bool(plan.settings.currency)
    savings = [float(f"{saving:.2g}") for saving in table["saving_per_year"]]
    columns = {"Action": table["text"], f"Rough saving a year{unit}": savings}
    return pd.DataFrame(columns | {f"Outlay{unit}": table["outlay"].round(2)})


def spares(plan: Plan) -> pd.DataFrame:
    table = plan.spares.assign(
        used_per_year=[float(f"{n:.2g}") for n in plan.spares["used_per_year"]]
    )
    return as_shown(table, _SPARES)


def renewals(plan: Plan) -> pd.DataFrame:
    return as_shown(plan.renewals, _RENEWALS)


def curve_points(obj: Equipment, plan: Plan) -> pd.DataFrame:
    marked = [
        (case, stock_values(of.tree).sum(), (1 - (run.output.value or 0)) * HOURS_PER_YEAR)
        for case, of, run in (("Today", obj, plan.before), ("Plan", plan.obj, plan.after))
    ]
    line = plan.stock_curve[["stock_value", "lost_output_per_year"]].to_numpy().tolist()
    points = [*marked[: 1 + bool(plan.actions)], *(("Other stock", *point) for point in line)]
    rows = [(case, round(value, 2), float(f"{hours:.2g}")) for case, value, hours in points]
    return pd.DataFrame(rows, columns=["Case", "Stock value", "Hours lost a year"])


def curve_chart(points: pd.DataFrame, currency: str) -> Chart:
    x = alt.X("Stock value:Q", title=f"Value of the stock, {currency}".removesuffix(", "))
    y = alt.Y("Hours lost a year:Q", title="Hours of output lost a year")
    is_line = points["Case"] == "Other stock"
    line = alt.Chart(points[is_line]).mark_line(point=True, color=BLUE).encode(x, y)
    colours = alt.Scale(domain=["Today", "Plan"], range=[ORANGE, GREEN])
    marked = alt.Chart(points[~is_line]).encode(
        x, y, alt.Color("Case:N", scale=colours, legend=None)
    )
    labels = marked.mark_text(dx=10, dy=-12, align="left", fontWeight=700).encode(text="Case:N")
    dots = marked.mark_point(size=180, filled=True, opacity=1).encode(
        tooltip=["Case:N", "Stock value:Q", "Hours lost a year:Q"]
    )
    return alt.LayerChart(layer=[line, dots, labels], height=280)
