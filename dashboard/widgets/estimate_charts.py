"""Estimates with their intervals: across cases, and against an input."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import BLUE, GREY, INK, ORANGE, names_axis


def cases_chart(cases: pd.DataFrame, title: str) -> alt.LayerChart:
    """`cases` has the columns case, value, low, high and text; and perhaps colour."""
    most = cases[["value", "high"]].max(axis=None)
    scale = alt.Scale(domain=[0, 1.55 * most or 1], nice=False) if most == most else alt.Scale()
    data = cases.assign(end=cases["high"].fillna(cases["value"]).fillna(0))
    base = alt.Chart(data if "colour" in data else data.assign(colour=BLUE)).encode(
        alt.Y("case:N", title=None, sort=cases["case"].tolist(), axis=names_axis())
    )
    x = alt.X("value:Q", title=None, scale=scale, axis=alt.Axis(tickCount=3, format=",~r"))
    bars = base.mark_bar(size=20).encode(x, alt.Color("colour:N", scale=None))
    bounds = base.mark_rule(color=INK, strokeWidth=2).encode(alt.X("low:Q"), alt.X2("high"))
    text = base.mark_text(align="left", dx=7).encode(alt.X("end:Q"), text="text:N")
    return (bars + bounds + text).properties(title=title, height=min(70 + 40 * len(cases), 250))


def sweep_chart(
    points: pd.DataFrame,
    x_title: str,
    y_title: str,
    *,
    marked: float | None = None,
    level: float | None = None,
    series_title: str = "",
) -> alt.LayerChart:
    """`points` has the columns input, value, low, high and perhaps series.

    An orange line stands at the input `marked`, and a dashed one lies at the `level`.
    """
    inputs = points["input"]
    wide = 0 < 6 * inputs.min() < inputs.max()
    x_scale = alt.Scale(type="log" if wide else "linear", zero=False, nice=False, padding=12)
    x_axis = alt.Axis(format=",~r", tickCount=5, labelOverlap="greedy", labelSeparation=8)
    x = alt.X("input:Q", title=x_title, scale=x_scale, axis=x_axis)
    y = alt.Y("value:Q", title=None, scale=alt.Scale(zero=False), axis=alt.Axis(format=",~r"))
    base = alt.Chart(points).encode(x)
    if "series" in points:
        colours = alt.Scale(scheme=alt.SchemeParams("viridis", extent=[0, 0.85]))
        legend = alt.Legend(orient="top", titleOrient="left", symbolOpacity=1, columnPadding=4)
        base = base.encode(alt.Color("series:N", title=series_title, scale=colours, legend=legend))
    else:
        base = base.encode(color=alt.value(BLUE))
    tips = [alt.Tooltip("input:Q", title=x_title), alt.Tooltip("value:Q", format=".6~g")]
    layers = [
        base.mark_line().encode(y),
        base.mark_circle(size=55, opacity=1).encode(y, tooltip=tips),
        base.mark_rule(strokeWidth=1.5).encode(alt.Y("low:Q"), alt.Y2("high")),
    ]
    if marked is not None:
        rule = alt.Chart(pd.DataFrame({"input": [marked]})).mark_rule(color=ORANGE, strokeWidth=2)
        layers.append(rule.encode(x))
    if level is not None:
        rule = alt.Chart(pd.DataFrame({"value": [level]}))
        layers.append(rule.mark_rule(color=GREY, strokeWidth=2, strokeDash=[6, 4]).encode(y))
    return alt.LayerChart(layer=layers, title=y_title, height=250)
