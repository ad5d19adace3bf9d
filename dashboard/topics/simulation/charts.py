"""The failure flow, losses by cause and by row, and the years, for modes a and b."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import altair as alt
import pandas as pd

from dashboard.topics.common.words import MODE_TITLES
from dashboard.widgets.theme import DATA, SERIES, Filled, specification

HEIGHT = 240


def flow_chart(flow: pd.DataFrame, clock: str = "Operating time") -> alt.LayerChart:
    """`flow` has the columns mode, start, end, rate, low and high; rates are per 1,000 h."""
    base = alt.Chart(flow.assign(time=(flow["start"] + flow["end"]) / 2)).encode(
        alt.X("time:Q", title=f"{clock}, h", scale=alt.Scale(nice=False, zero=True)),
        series_colour("mode", flow["mode"].unique().tolist()),
    )
    title = "Failures per 1,000 h"
    band = base.mark_area(opacity=0.2).encode(alt.Y("low:Q", title=title), alt.Y2("high"))
    line = base.mark_line().encode(
        alt.Y("rate:Q", title=title),
        tooltip=[alt.Tooltip("time:Q", format=",.0f"), alt.Tooltip("rate:Q", format=".3~g")],
    )
    return (band + line).properties(height=HEIGHT)


def bars_chart(bars: pd.DataFrame, title: str) -> Filled:
    """`bars` has the columns mode, label and value, in the order to show."""
    return Filled(_bars(title), bars, 110 + 23 * len(set(bars["label"])))


@lru_cache(maxsize=100)
def _bars(title: str) -> dict[str, Any]:
    modes = list(MODE_TITLES.values())
    chart = (
        alt.Chart(DATA)
        .mark_bar()
        .encode(
            alt.X("value:Q", title=title, axis=alt.Axis(format=",~r", tickCount=4)),
            alt.Y("label:N", title=None, sort=None),
            alt.YOffset("mode:N", scale=alt.Scale(domain=modes)),
            series_colour("mode", modes),
            tooltip=["label:N", "mode:N", alt.Tooltip("value:Q", format=",.3~r")],
        )
    )
    return specification(chart)[0]


def years_chart(years: pd.DataFrame, title: str) -> alt.LayerChart:
    """`years` has the columns mode, year, value, good and bad."""
    modes = list(MODE_TITLES.values())
    base = alt.Chart(years).encode(
        alt.X(
            "year:O",
            title="Year. A dot is the mean; its bar runs from a good year to a bad one",
            axis=alt.Axis(labelAngle=0, labelOverlap=True),
        ),
        alt.XOffset("mode:N", scale=alt.Scale(domain=modes, paddingOuter=1)),
        series_colour("mode", modes),
        tooltip=[
            "year:O",
            *(alt.Tooltip(f"{n}:Q", format=",.3~r") for n in ("value", "good", "bad")),
        ],
    )
    y = alt.Y("good:Q", title=title, axis=alt.Axis(format=",~r", tickCount=4))
    spread = base.mark_bar(opacity=0.3).encode(y, alt.Y2("bad"))
    means = base.mark_circle(size=90, opacity=1).encode(alt.Y("value:Q", title=title))
    return (spread + means).properties(height=HEIGHT)


def series_colour(field: str, names: Sequence[str]) -> alt.Color:
    scale = alt.Scale(domain=list(names), range=SERIES[: len(names)])
    return alt.Color(f"{field}:N", title=None, scale=scale, legend=alt.Legend(symbolOpacity=1))
