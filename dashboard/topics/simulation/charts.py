"""The failure flow and the worst contributors, for modes a and b."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from dashboard.widgets.theme import SERIES


def flow_chart(flow: pd.DataFrame) -> alt.LayerChart:
    """`flow` has the columns mode, start, end, rate, low and high; rates are per 1,000 h."""
    base = alt.Chart(flow.assign(time=(flow["start"] + flow["end"]) / 2)).encode(
        alt.X("time:Q", title="Operating time, h", scale=alt.Scale(nice=False, zero=True)),
        series_colour("mode", flow["mode"].unique().tolist()),
    )
    title = "Failures per 1,000 h"
    band = base.mark_area(opacity=0.2).encode(alt.Y("low:Q", title=title), alt.Y2("high"))
    line = base.mark_line().encode(
        alt.Y("rate:Q", title=title),
        tooltip=[alt.Tooltip("time:Q", format=",.0f"), alt.Tooltip("rate:Q", format=".3~g")],
    )
    return (band + line).properties(height=280)


def shares_chart(shares: pd.DataFrame, title: str) -> alt.Chart:
    """`shares` has the columns mode, label and share, the largest first."""
    modes, labels = shares["mode"].unique().tolist(), shares["label"].unique().tolist()
    return (
        alt.Chart(shares)
        .mark_bar()
        .encode(
            alt.X("share:Q", title=title, axis=alt.Axis(format="~%")),
            alt.Y("label:N", title=None, sort=labels),
            alt.YOffset("mode:N", sort=modes),
            series_colour("mode", modes),
            tooltip=["label:N", "mode:N", alt.Tooltip("share:Q", format=".1%")],
        )
        .properties(height=100 + 30 * len(labels))
    )


def series_colour(field: str, names: Sequence[str]) -> alt.Color:
    scale = alt.Scale(domain=list(names), range=SERIES[: len(names)])
    return alt.Color(f"{field}:N", title=None, scale=scale, legend=alt.Legend(symbolOpacity=1))
