"""Cost by cause, and one run's events."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import BLUE, GREEN, GREY, ORANGE, RED

CAUSES = {"repair": "Repairs", "inspection": "Inspections", "service": "Services"}
EVENTS = {
    "failure": "Object failure",
    "part_failure": "Failure survived",
    "service": "Service",
    "inspection": "Stop",
}


def cost_chart(costs: pd.DataFrame) -> alt.Chart:
    """`costs` has the columns case, cause and cost."""
    colours = alt.Scale(domain=list(CAUSES.values()), range=[ORANGE, GREY, BLUE])
    return (
        alt.Chart(costs.assign(order=range(len(costs))))
        .mark_bar(size=24)
        .encode(
            alt.X("cost:Q", title=None),
            alt.Y("case:N", title=None, sort=costs["case"].unique().tolist()),
            alt.Color("cause:N", title=None, scale=colours),
            alt.Order("order:Q"),
            tooltip=["cause:N", alt.Tooltip("cost:Q", format=".3~g")],
        )
        .properties(title="Cost per operating hour, by cause", height=240)
    )


def timeline_chart(events: pd.DataFrame, until: float) -> alt.Chart:
    """`events` has the columns time, kind, id, name and downtime; kinds are in plain words."""
    kinds = list(EVENTS.values())
    colours = alt.Scale(domain=kinds, range=[RED, ORANGE, GREEN, GREY])
    return (
        alt.Chart(events[["time", "kind", "id", "name", "downtime"]])
        .mark_tick(thickness=2, size=30, opacity=0.9)
        .encode(
            alt.X("time:Q", title="Operating time, h", scale=alt.Scale(domain=[0, until])),
            alt.Y("kind:N", title=None, scale=alt.Scale(domain=kinds)),
            alt.Color("kind:N", legend=None, scale=colours),
            tooltip=[
                alt.Tooltip("time:Q", format=",.0f", title="Time, h"),
                "id:N",
                "name:N",
                alt.Tooltip("downtime:Q", format=".3~g", title="Downtime, h"),
            ],
        )
        .properties(height=240)
        .interactive(bind_y=False)
    )
