"""What each lever does to one result."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import BLUE, INK, ORANGE, names_axis


def tornado_chart(effects: pd.DataFrame, title: str, directions: list[str]) -> alt.LayerChart:
    """`effects` has the columns lever, direction, change, low and high, the largest first."""
    levers = effects["lever"].unique().tolist()
    base = alt.Chart(effects).encode(alt.Y("lever:N", title=None, sort=levers, axis=names_axis()))
    bars = base.mark_bar(size=18, opacity=0.9).encode(
        alt.X("change:Q", title=title, axis=alt.Axis(format="+~%"), stack=None),
        alt.Color(
            "direction:N", title=None, scale=alt.Scale(domain=directions, range=[BLUE, ORANGE])
        ),
        tooltip=["lever:N", "direction:N", alt.Tooltip("change:Q", format="+.1%")],
    )
    bounds = base.mark_rule(color=INK, strokeWidth=1.5).encode(alt.X("low:Q"), alt.X2("high"))
    return (bars + bounds).properties(height=85 + 30 * len(levers))
