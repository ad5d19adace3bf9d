"""Cost by cause, and one run's events."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY

CAUSES = {
    "repair": "Repairs", "inspection": "Inspections", "service": "Services",
    "lost_output": "Lost output", "stock": "Stock held", "crews": "Crews",
}  # fmt: skip
EVENTS = {
    "failure": "Equipment fails",
    "outage": "Equipment down",
    "part_failure": "Failure survived",
    "unseen": "Failed unseen",
    "spare_wait": "Waiting for a spare",
    "crew_wait": "Waiting for a crew",
    "repair": "Repair",
    "renewal": "Renewal",
    "service": "Service",
    "inspection": "Stop",
}
_CAUSE_COLOURS = dict(zip(CAUSES.values(), (ORANGE, GREY, BLUE, RED, GREEN, PURPLE), strict=True))
_EVENT_COLOURS = (RED, RED, ORANGE, INK, PURPLE, SKY, BLUE, GREEN, GREEN, GREY)


def cost_chart(costs: pd.DataFrame, title: str) -> alt.Chart:
    """`costs` has the columns case, cause and cost."""
    costs = costs[costs.groupby("cause")["cost"].transform("sum") > 0]
    causes = costs["cause"].unique().tolist()
    colours = alt.Scale(domain=causes, range=[_CAUSE_COLOURS[cause] for cause in causes])
    return (
        alt.Chart(costs.assign(order=range(len(costs))))
        .mark_bar(size=24)
        .encode(
            alt.X("cost:Q", title=None, axis=alt.Axis(tickCount=3, format=",~r")),
            alt.Y("case:N", title=None, sort=costs["case"].unique().tolist()),
            alt.Color(
                "cause:N", title=None, scale=colours, legend=alt.Legend(orient="bottom", columns=3)
            ),
            alt.Order("order:Q"),
            tooltip=["cause:N", alt.Tooltip("cost:Q", format=",.3~r")],
        )
        .properties(title=title, height=250)
    )


def timeline_chart(events: pd.DataFrame, until: float, clock: str) -> alt.LayerChart:
    """`events` has the columns time, kind, id, name, hours and downtime; kinds are in words."""
    present = set(events["kind"])
    lanes = {k: c for k, c in zip(EVENTS.values(), _EVENT_COLOURS, strict=True) if k in present}
    shown = events[["time", "kind", "id", "name"]].assign(
        end=events["time"] + events["hours"], hours=events[["hours", "downtime"]].max(axis=1)
    )
    base = alt.Chart(shown).encode(
        alt.X("time:Q", title=f"{clock}, h", scale=alt.Scale(domain=[0, until])),
        alt.Y("kind:N", title=None, scale=alt.Scale(domain=list(lanes))),
        alt.Color(
            "kind:N", legend=None, scale=alt.Scale(domain=list(lanes), range=[*lanes.values()])
        ),
        tooltip=[
            alt.Tooltip("time:Q", format=",.0f", title="Time, h"),
            "id:N",
            "name:N",
            alt.Tooltip("hours:Q", format=",.3~r", title="Hours"),
        ],
    )
    stretches = base.mark_bar(size=20, opacity=0.35, clip=True).encode(alt.X2("end"))
    starts = base.mark_tick(thickness=2, size=20, opacity=0.9).interactive(bind_y=False)
    return (stretches + starts).properties(height=60 + 26 * max(len(lanes), 2))
