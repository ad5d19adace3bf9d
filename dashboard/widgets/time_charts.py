"""What the charts of probabilities over time have in common."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from dashboard.widgets.theme import INK, RED, SERIES
from engine.formatting import percent
from engine.model import HOURS_PER_YEAR

HEIGHT = 290


def time_unit(span: float) -> tuple[float, str]:
    return (HOURS_PER_YEAR, "years") if span >= 2 * HOURS_PER_YEAR else (1.0, "h")


def lines(
    table: pd.DataFrame,
    value: str,
    title: str,
    scale: alt.Scale | None = None,
    colours: Sequence[str] | None = None,
    legend: alt.Legend | None = None,
    height: int = HEIGHT,
) -> alt.Chart:
    """`table` has the columns time and `value`, and `line` if there are several, drawn in order."""
    hours, unit = time_unit(table["time"].max())
    data = table.assign(time=table["time"] / hours, order=np.arange(len(table)))
    hints = [alt.Tooltip("time:Q", title=unit, format=",.4~r")]
    hints.append(alt.Tooltip(f"{value}:Q", title=title, format=".6~g"))
    logarithmic = scale is not None and scale.to_dict().get("type") == "log"
    chart = alt.Chart(data, height=height).mark_line(clip=True)
    if "line" in table:
        names = table["line"].unique().tolist()
        palette = alt.Scale(domain=names, range=list(colours or SERIES))
        chart = chart.encode(
            alt.Color("line:N", title=None, scale=palette, legend=legend or alt.Legend())
        )
        hints.insert(0, alt.Tooltip("line:N", title="Curve"))
    return chart.encode(
        alt.X("time:Q", title=f"Time, {unit}", scale=alt.Scale(nice=False, zero=True)),
        alt.Y(
            f"{value}:Q",
            title=title,
            scale=scale or alt.Scale(zero=False),
            axis=alt.Axis(format="~e" if logarithmic else "~%" if value != "criticality" else "~g"),
        ),
        alt.Order("order:Q"),
        tooltip=hints,
    )


def layered(first: alt.Chart, *more: alt.Chart | alt.LayerChart) -> alt.LayerChart:
    chart = alt.layer(first, *more)
    assert isinstance(chart, alt.LayerChart)
    return chart


def stacked_legend() -> alt.Legend:
    """For long names under a chart of half the page's width."""
    return alt.Legend(orient="bottom", columns=2, labelLimit=190, offset=4)


def requirement(required: float, *, left: bool = False) -> alt.LayerChart:
    data = pd.DataFrame({"level": [required], "text": [f"Required {percent(required, 10)}"]})
    base = alt.Chart(data).encode(alt.Y("level:Q"))
    side: dict[str, Any] = (
        {"align": "left", "x": 6} if left else {"align": "right", "x": "width", "dx": -14}
    )
    label = base.mark_text(**side, dy=12, color=RED, fontWeight=600)
    return base.mark_rule(color=RED, strokeWidth=2, strokeDash=[7, 4]) + label.encode(text="text:N")


def marker(x: float, y: float, text: str, *, left: bool, below: bool = False) -> alt.LayerChart:
    """A labelled point. The label stands to its `left` where the right has no room."""
    base = alt.Chart(pd.DataFrame({"x": [x], "y": [y], "text": [text]})).encode(x="x:Q", y="y:Q")
    label = base.mark_text(
        align="right" if left else "left", dx=-10 if left else 10, dy=14 if below else -12,
        fontWeight=600,
    )  # fmt: skip
    return base.mark_point(filled=True, size=110, color=INK, opacity=1) + label.encode(
        text="text:N"
    )
