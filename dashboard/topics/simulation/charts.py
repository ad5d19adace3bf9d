"""The failure flow, losses by cause and by row, and the years, for modes a and b."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import altair as alt
import pandas as pd

from dashboard.topics.common.words import MODE_TITLES
from dashboard.widgets.theme import DATA, SERIES, Filled, names_axis, specification
from dashboard.widgets.time_charts import time_unit

HEIGHT = 240


def flow_chart(flow: pd.DataFrame, clock: str = "Operating time") -> alt.LayerChart:
    """`flow` has the columns mode, start, end, rate, low and high; rates are per 1,000 h."""
    hours, unit = time_unit(flow["end"].max())
    base = alt.Chart(flow.assign(time=(flow["start"] + flow["end"]) / 2 / hours)).encode(
        alt.X("time:Q", title=f"{clock}, {unit}", scale=alt.Scale(nice=False, zero=True)),
        _colour(_modes(flow)),
    )
    title = "Failures per 1,000 h"
    band = base.mark_area(opacity=0.2).encode(alt.Y("low:Q", title=title), alt.Y2("high"))
    line = base.mark_line().encode(
        alt.Y("rate:Q", title=title),
        tooltip=[alt.Tooltip("time:Q", format=",.3~r"), alt.Tooltip("rate:Q", format=".3~g")],
    )
    return (band + line).properties(height=HEIGHT)


def bars_chart(bars: pd.DataFrame, title: str) -> Filled:
    """`bars` has the columns mode, label and value, in the order to show."""
    modes = tuple(_modes(bars))
    return Filled(_bars(title, modes), bars, 20 + 30 * len(modes) + 29 * len(set(bars["label"])))


@lru_cache(maxsize=100)
def _bars(title: str, modes: tuple[str, ...]) -> dict[str, Any]:
    chart = (
        alt.Chart(DATA)
        .mark_bar()
        .encode(
            alt.X("value:Q", title=title, axis=alt.Axis(format=",~r", tickCount=4)),
            alt.Y("label:N", title=None, sort=None, axis=names_axis()),
            alt.YOffset("mode:N", scale=alt.Scale(domain=modes)),
            _colour(modes),
            tooltip=["label:N", "mode:N", alt.Tooltip("value:Q", format=",.3~r")],
        )
    )
    return specification(chart)[0]


def chances_chart(points: pd.DataFrame, title: str) -> alt.Chart:
    """`points` has the columns mode, chance and value."""
    ticks = [chance for chance in (1, 0.1, 0.01, 0.001) if chance >= points["chance"].min()]
    axis = alt.Axis(
        values=ticks,
        labelExpr="datum.value < 1 ? '1 in ' + format(1 / datum.value, ',.0f') : 'All'",
    )
    scale = alt.Scale(type="log", domain=[points["chance"].min(), 1], nice=False)
    return (
        alt.Chart(points, height=HEIGHT)
        .mark_line()
        .encode(
            alt.X("value:Q", title=title, axis=alt.Axis(format=",~r", tickCount=4)),
            alt.Y("chance:Q", title="Years with this or more", scale=scale, axis=axis),
            alt.Order("chance:Q", sort="descending"),
            _colour(_modes(points)),
            tooltip=[
                alt.Tooltip("value:Q", format=",.2~r"),
                alt.Tooltip("chance:Q", format=".1~%"),
            ],
        )
    )


def years_chart(years: pd.DataFrame, title: str) -> alt.Chart:
    """`years` has the columns mode, year and value."""
    return (
        alt.Chart(years, height=HEIGHT)
        .mark_line(point=True)
        .encode(
            alt.X("year:O", title="Year", axis=alt.Axis(labelAngle=0, labelOverlap=True)),
            alt.Y("value:Q", title=title, axis=alt.Axis(format=",~r", tickCount=4)),
            _colour(_modes(years)),
            tooltip=["year:O", alt.Tooltip("value:Q", format=",.3~r")],
        )
    )


def _modes(table: pd.DataFrame) -> list[str]:
    titles = list(MODE_TITLES.values())
    return titles if titles[1] in table["mode"].to_numpy() else titles[:1]


def _colour(modes: Sequence[str]) -> alt.Color:
    scale = alt.Scale(domain=list(modes), range=SERIES[: len(modes)])
    legend = alt.Legend(symbolOpacity=1) if len(modes) > 1 else None
    return alt.Color("mode:N", title=None, scale=scale, legend=legend)
