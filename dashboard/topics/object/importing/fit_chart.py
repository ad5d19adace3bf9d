"""Fitted laws against the field data."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import INK, SERIES, Chart
from engine.field_data import LAW_NAMES

_OBSERVED = "observed (Kaplan–Meier)"


def fit_chart(observed: pd.DataFrame, curves: pd.DataFrame) -> Chart:
    """Steps for the data, with a tick where a unit is still running, and a line for each law."""
    colours = {_OBSERVED: INK} | dict(zip(LAW_NAMES.values(), SERIES, strict=False))
    shown = [_OBSERVED, *curves["law"].unique()]
    scale = alt.Scale(domain=shown, range=[colours[name] for name in shown])
    encoding = {
        "x": alt.X("hours:Q", title="Operating time, h", scale=alt.Scale(nice=False)),
        "y": alt.Y("failed:Q", title="Share failed", axis=alt.Axis(format="%")),
        "color": alt.Color("law:N", scale=scale, title=None),
        "tooltip": [
            alt.Tooltip("law:N", title="Curve"),
            alt.Tooltip("hours:Q", title="Hours", format=",.4~r"),
            alt.Tooltip("failed:Q", title="Failed", format=".1%"),
        ],
    }
    points = observed.rename(columns={"observed": "failed"}).assign(law=_OBSERVED)
    start = pd.DataFrame({"hours": [0.0], "failed": [0.0], "law": [_OBSERVED]})
    steps = pd.concat([start, points[["hours", "failed", "law"]]], ignore_index=True)
    layers = (
        alt.Chart(curves).mark_line(strokeWidth=2),
        alt.Chart(steps).mark_line(interpolate="step-after"),
        alt.Chart(points[points["running"] > 0]).mark_tick(
            orient="vertical", size=10, thickness=1.5
        ),
    )
    return alt.layer(*(layer.encode(**encoding) for layer in layers)).properties(height=320)
