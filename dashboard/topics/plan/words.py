"""A plan in sentences, tables and one chart."""

from collections.abc import Sequence
from dataclasses import replace

import altair as alt
import pandas as pd

from dashboard.topics.common import figures as shown
from dashboard.topics.common.words import assumptions, in_a_line
from dashboard.topics.plan.request import Request
from dashboard.widgets.grids import as_shown
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import BLUE, GREEN, ORANGE, Chart
from engine import formatting
from engine.decisions import likely_saving
from engine.model import Equipment
from engine.money import stock_values
from engine.planning import NO_PRICE, NO_SUM, NOT_PROVEN, Plan, differ_much
from engine.results import Estimate, Figures, Range
from engine.simulation import Likely, is_uncertain

PACKAGES, ACTIONS = "Packages", "Actions"
SPARES, RENEWALS, SHUTDOWNS = "Spares list", "Renewal schedule", "Shutdown calendar"
_LONG_RUN = "In the long run"
_SPARES = {
    "id": "Id", "name": "Name", "stock_today": "In stock today", "stock": "Keep",
    "to_buy": "Buy", "price": "Price", "outlay": "Outlay", "lead_time_days": "Lead time, days",
    "used_per_year": "Used in repairs a year", "planned_per_year": "Ordered ahead a year",
}  # fmt: skip
_RENEWALS = {
    "id": "Id", "name": "Name", "copies": "Copies", "on_the_calendar": "Renew every",
    "running_hours": "Running hours", "when": "When", "work_hours": "Work for each, h",
    "cost": "Cost of each", "stops_the_object": "Stops the object",
}  # fmt: skip
_SHUTDOWNS = {
    "shutdown": "Shutdown", "month": "After months", "id": "Id", "name": "Renew",
    "copies": "Parts", "work_hours": "Work, h", "cost": "Cost",
    "order_days_ahead": "Order, days ahead",
}  # fmt: skip
HELP = {
    ACTIONS: "Each cell that the ticked packages change.",
    SPARES: "Planned work takes nothing from the shelf: its parts are ordered ahead.",
    RENEWALS: "Each copy is renewed once it has run this long since it was last new.",
    SHUTDOWNS: "If nothing fails in between. A part without an age counts as new, and one that is "
    "replaced after a failure starts its count again.",
}
CURVE_NOTE = (
    "The line has the plan's swaps and renewals, with the best stock of each value. Its points "
    "come from short simulations, and are rough."
)


def is_unsure(chosen: Plan) -> bool:
    return is_uncertain(chosen.obj.tree, chosen.settings)


def sentences(whole: Plan, chosen: Plan, likely: Sequence[Likely] | None = ()) -> list[str]:
    """The first is the headline. `likely` are today's and the plan's, or None while awaited."""
    if whole.actions and not chosen.actions:
        return ["No package is ticked."]
    if not whole.actions and NO_PRICE in whole.warnings:
        return ["Give the price of a lost hour, and the plan can advise."]
    if not whole.actions and whole.lacking:
        return ["No change was found that pays, but blank cells kept some from being tried."]
    if not is_unsure(chosen):
        return chosen.sentences()
    remark = f" ({shown.TO_FOLLOW})" * (likely is None)
    if likely and (ends := likely_saving(*likely)):
        if (chosen.saving_per_year.value or 0) < 0:
            ends = Range(-ends.high, -ends.low)
        remark = f" (likely {formatting.likely_range(ends)})"
    return chosen.sentences(2, remark)


def figures(chosen: Plan, likely: Sequence[Likely] | None = ()) -> list[Figure]:
    """With the actions, and beneath each figure today's."""
    runs, found = list[Figures]((chosen.before, chosen.after)), []
    if is_unsure(chosen):
        runs = [
            shown.unsure(run, likely[n].ranges if likely else None) for n, run in enumerate(runs)
        ]
    for name in [shown.LOST] * shown.gives_partly(runs) + shown.leading(runs):
        before, after = (shown.figure(run, name, chosen.settings, "likely ") for run in runs)
        if chosen.actions:
            help = shown.help_of(name)
            if ends := shown.range_of(runs[1], name):
                help += f" With the plan, its likely range is {shown.range_text(ends, name)}."
            today, value = before.value, after.value
            if name == shown.COST:
                today, value = (shown.text_of(run, name, _digits_of_saving(chosen)) for run in runs)
            after = replace(after, value=value, note=f"today {today}", help=help)
        found.append(after)
    return found


def _digits_of_saving(chosen: Plan) -> Estimate:
    """Earns both costs the saving's first digit, or they might be rounded far further apart."""
    cost = chosen.before.total_cost_per_year.value or 0
    step = 10 * max(abs(chosen.saving_per_year.value or 0), cost / 100)
    return Estimate(step, step, step)


def basis(obj: Equipment, chosen: Plan) -> str:
    aim = "until the horizon" if chosen.until_horizon else "for the long run"
    return in_a_line([*assumptions(obj, chosen.settings), f"best found {aim}, not proven"])


def confirmation(chosen: Plan, fresh: Estimate) -> str:
    if not chosen.actions:
        return ""
    saving = formatting.interval(fresh) or formatting.figure(fresh)
    return (
        f"On random numbers that the search never saw, a year's saving is {saving} "
        f"{chosen.settings.currency}".strip()
        + f". {NOT_PROVEN}"
    )


def broken_limits(asked: Request, whole: Plan, chosen: Plan) -> list[str]:
    """Those that the whole plan keeps, and the ticked packages do not."""
    found, currency = [], chosen.settings.currency
    value, planned = (float(stock_values(plan.obj.tree).sum()) for plan in (chosen, whole))
    if asked.budget is not None and value > max(asked.budget, planned) * (1 + 1e-9):
        worth, budget = (
            f"{formatting.number(n, 7)} {currency}".strip() for n in (value, asked.budget)
        )
        found.append(f"With this choice the stock is worth {worth}, over the budget of {budget}.")
    up, best = chosen.after.utilization, whole.after.utilization
    if asked.floor and (up.high or up.value or 0) < min(asked.floor, best.low or 0):
        found.append(
            f"This choice misses the availability of {formatting.percent(asked.floor, 7)}."
        )
    return found


def packages(plan: Plan) -> pd.DataFrame:
    """The long run's savings have a column only where one of the larger ones differs much."""
    found, unit = plan.packages, f", {plan.settings.currency}" * bool(plan.settings.currency)
    near, far = [p.saving_per_year for p in found], [p.long_run_saving_per_year for p in found]
    large = max(map(abs, far), default=0) / 20
    columns = {
        "Package": plan.package_labels(),
        f"Saves a year{unit}": [float(f"{saving:.2g}") for saving in near],
    }
    if any(p.pays_only_later for p in found) or any(
        differ_much(a, b) and abs(a - b) > large for a, b in zip(near, far, strict=True)
    ):
        title = "With the doubt" if plan.until_horizon else _LONG_RUN
        columns[title] = [float(f"{saving:.2g}") for saving in far]
    if plan.outlay:
        columns["To buy"] = [round(p.outlay, 2) for p in found]
    return pd.DataFrame(columns | {"Chance it pays": [p.odds for p in found]})


def package_notes(plan: Plan) -> list[str]:
    later = _LONG_RUN in packages(plan)
    note = "The long run lies beyond these years: parts then have other ages, and so other costs."
    return [NO_SUM] * (len(plan.packages) > 1) + [note] * later


def tables(plan: Plan) -> dict[str, pd.DataFrame]:
    """Those that hold anything."""
    actions = plan.summary().sort_values(["package", "column"], ascending=[True, False])
    counts = ("used_per_year", "planned_per_year")
    rough = {name: [float(f"{n:.2g}") for n in plan.spares[name]] for name in counts}
    found = {
        PACKAGES: packages(plan),
        ACTIONS: as_shown(
            actions.assign(package=actions["package"] + 1),
            {"package": "Package", "text": "Action", "outlay": "To buy"},
        ),
        SPARES: as_shown(plan.spares.assign(**rough), _SPARES),
        RENEWALS: as_shown(plan.renewals, _RENEWALS),
        SHUTDOWNS: as_shown(plan.shutdowns, _SHUTDOWNS),
    }
    return {title: table for title, table in found.items() if len(table)}


def curve_points(obj: Equipment, plan: Plan) -> pd.DataFrame:
    marked = [
        (case, stock_values(of.tree).sum(), run.lost_output_per_year.value or 0)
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
