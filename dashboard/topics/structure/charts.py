"""R(t), and criticality as a ranking and over time."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import BLUE, GREY, SERIES, names_axis
from dashboard.widgets.time_charts import HEIGHT, layered, lines, marker, stacked_legend, time_unit
from engine.formatting import chance, number, percent
from engine.structure import Reliability

_FAINTEST = 1e-20


def reliability_chart(result: Reliability, *, logarithmic: bool = False) -> alt.LayerChart:
    """R, or Q on a logarithmic scale, which shows what a row of nines hides."""
    curve, span = result.curve, result.curve["time"].max()
    if logarithmic and (curve["unreliability"] > _FAINTEST).any():
        shown = curve.assign(unreliability=curve["unreliability"].where(lambda q: q > _FAINTEST))
        chart = lines(shown, "unreliability", "Chance of failing", alt.Scale(type="log"))
        value, visible = result.unreliability, result.unreliability > _FAINTEST
        text = number(value, 4 if result.exact else 3)
    else:
        chart = lines(curve, "reliability", "Chance of lasting")
        value, visible = result.reliability, True
        text = chance(value, 4 if result.exact else 3)
    if not visible or result.at > span:
        return layered(chart)
    x, late = result.at / time_unit(span)[0], result.at > 0.8 * span
    return layered(chart, marker(x, value, text, left=late, below=late != logarithmic))


def ranking_chart(
    top: pd.DataFrame, title: str, followed: int, *, in_percent: bool = False
) -> alt.LayerChart:
    """`top` has the columns label and value. The first few take the colours of their curves."""
    colours = [*SERIES[:followed], *[GREY if followed else BLUE] * len(top)][: len(top)]
    data = top.assign(
        text=[(percent if in_percent else number)(value, 3) for value in top["value"]],
        colour=colours,
    )
    base = alt.Chart(data, height=max(30 * len(top), 60) + 50).encode(
        alt.X(
            "value:Q", title=title, axis=alt.Axis(tickCount=3, format="~p" if in_percent else "~g"),
            scale=alt.Scale(domain=[0, 1.4 * top["value"].max() or 1], nice=False),
        ),
        alt.Y("label:N", title=None, sort=top["label"].tolist(), axis=names_axis()),
        tooltip=[alt.Tooltip("label:N", title="Part"), alt.Tooltip("text:N", title=title)],
    )  # fmt: skip
    bars = base.mark_bar().encode(alt.Color("colour:N", scale=None))
    return bars + base.mark_text(align="left", dx=4).encode(text="text:N")


def part_lines(table: pd.DataFrame, value: str, title: str) -> alt.Chart:
    """`table` has the columns line, time and `value`."""
    return lines(table, value, title, legend=stacked_legend(), height=HEIGHT)
