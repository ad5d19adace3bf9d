"""The saw-tooth curves, programmes side by side, and the frontier of cost against reliability."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import BLUE, GREY, INK, SERIES
from dashboard.widgets.time_charts import (
    HEIGHT,
    layered,
    lines,
    marker,
    requirement,
    stacked_legend,
    time_unit,
)
from engine.periodic import AS_SET, Curves, Optimum, Overlay, money

_MORE_COLOURS = ["#e377c2", "#7b4b2a", "#9acd32", "#17becf", "#f4a582", "#3f007d", "#bdbdbd"]


def sawtooth_chart(result: Curves) -> alt.LayerChart:
    titles = {"maintained": "With service", "unmaintained": "Without service"}
    table = result.curve.rename(columns=titles).melt("time", var_name="line", value_name="value")
    scale = _around(result.initial, result.minimum, result.unmaintained, result.required)
    # No label: it would often lie on the requirement's line, and the figure stands above.
    lowest = marker(result.minimum_at / time_unit(result.life)[0], result.minimum, "", left=True)
    curves = lines(table, "value", "Chance of working", scale, [BLUE, GREY])
    return layered(curves, requirement(result.required), lowest)


def parts_chart(table: pd.DataFrame, required: float) -> alt.LayerChart:
    """`table` has the columns line, time, reliability and unmaintained, which is drawn dotted."""
    values = table["reliability"]
    scale = _around(values.max(), values.min(), values.min(), required)
    serviced, alone = (
        lines(table, column, "Chance of working", scale, legend=stacked_legend(), height=HEIGHT)
        for column in ("reliability", "unmaintained")
    )
    dotted = alone.mark_line(clip=True, strokeWidth=1.5, strokeDash=[2, 3])
    return layered(serviced, dotted, requirement(required))


def programmes_chart(overlay: Overlay, required: float) -> alt.LayerChart:
    """Programmes that miss the requirement are dashed. A click on the legend picks some out."""
    table = overlay.curves.merge(overlay.table[["programme", "meets_requirement"]], how="left")
    table = table.rename(columns={"programme": "line"})
    table["width"] = 2.5 + 3 * (table["line"] == AS_SET)
    lows = overlay.table["minimum"]
    scale = _around(table["reliability"].max(), lows.iloc[0], lows.min(), required)
    picked = alt.selection_point("picked", fields=["line"], bind="legend")
    legend = alt.Legend(orient="right", labelLimit=200, symbolStrokeWidth=4, symbolOpacity=1)
    colours = [INK, *SERIES, *_MORE_COLOURS]
    dashes = alt.Scale(domain=[True, False], range=[[1, 0], [5, 3]])
    curves = lines(table, "reliability", "Chance of working", scale, colours, legend).encode(
        alt.StrokeDash("meets_requirement:N", scale=dashes, legend=None),
        alt.Size("width:N", scale=None),
        opacity=alt.when(picked).then(alt.value(1)).otherwise(alt.value(0.12)),
    )
    return layered(curves.add_params(picked), requirement(required))


def frontier_chart(result: Optimum) -> alt.LayerChart:
    frontier, lows = result.frontier, [*result.frontier["minimum"], result.required]
    margin = 0.1 * (max(lows) - min(lows)) or 0.01
    scale = alt.Scale(domain=[max(min(lows) - margin, 0), min(max(lows) + margin, 1)], nice=False)
    steps = (
        alt.Chart(frontier, height=HEIGHT)
        .mark_line(interpolate="step-after", point=len(frontier) <= 40)
        .encode(
            alt.X("cost:Q", title="Cost over the life"),
            alt.Y("minimum:Q", title="Best lowest point", scale=scale, axis=alt.Axis(format="~%")),
            tooltip=[
                alt.Tooltip("cost:Q", title="Cost", format=",.2~f"),
                alt.Tooltip("minimum:Q", title="Lowest point", format=".6~g"),
            ],
        )
    )
    text = f"{'Chosen' if result.feasible else 'Closest'}: {money(result.cost)}"
    late = result.cost > 0.25 * frontier["cost"].max()
    return (
        steps
        + requirement(result.required, left=True)
        + marker(
            result.cost,
            result.minimum,
            text,
            left=late,
            below=not result.feasible and result.minimum > 0.1,
        )
    )


def _around(start: float, lowest: float, worst: float, required: float) -> alt.Scale:
    """A curve that plunges is cut off, so that it does not flatten the teeth."""
    top, low = max(start, required), min(lowest, required)
    bottom = max(min(worst, low), low - 1.5 * (top - low))
    margin = 0.12 * (top - bottom) or 0.01
    return alt.Scale(domain=[max(bottom - margin, 0), top + margin / 4], nice=False)
