"""The probability plot: the failures and each fitted law, on Weibull paper."""

import altair as alt
import numpy as np
import pandas as pd

from dashboard.widgets.theme import INK, SERIES, Chart
from engine.field_data import LAW_NAMES

_FAILURES = "failures"
_SHARES = np.append(np.outer(10.0 ** np.arange(-6, 0), [1, 3]), [0.632, 0.9, 0.99, 0.99999])


def fit_chart(points: pd.DataFrame, lines: pd.DataFrame, chosen: str) -> Chart:
    """A Weibull law is a straight line here. The `chosen` law's is drawn bold."""
    least, most = min(points["failed"].min(), 0.1), points["failed"].max()
    low = float(_height(least if len(points) else 0.01)) - 0.6
    high = max(float(_height(most if len(points) else 0.9)) + 0.6, low + 3)
    ticks = [float(tick) for tick in _height(_SHARES) if low <= tick <= high]
    colours = {_FAILURES: INK} | dict(zip(LAW_NAMES.values(), SERIES, strict=False))
    shown = [_FAILURES, *lines["law"].unique()]
    span = [float(lines["hours"].min()), float(lines["hours"].max())]
    encoding = {
        "x": alt.X(
            "hours:Q", title="Age at failure, h", axis=alt.Axis(format=",~r", values=_ticks(*span)),
            scale=alt.Scale(type="log", domain=span, nice=False),
        ),
        "y": alt.Y(
            "height:Q", title="Share failed", scale=alt.Scale(domain=[low, high], nice=False),
            axis=alt.Axis(values=ticks, labelExpr="format(1 - exp(-exp(datum.value)), '.3~p')"),
        ),
        "color": alt.Color(
            "law:N", scale=alt.Scale(domain=shown, range=[colours[n] for n in shown]), title=None
        ),
        "tooltip": [
            alt.Tooltip("law:N", title="Curve"),
            alt.Tooltip("hours:Q", title="Hours", format=",.4~r"),
            alt.Tooltip("failed:Q", title="Failed", format=".3~p"),
        ],
    }  # fmt: skip
    lines = lines[lines["failed"].between(1e-12, 1 - 1e-12)]
    lines = lines.assign(height=_height(lines["failed"]))
    is_chosen = lines["law"] == LAW_NAMES.get(chosen)
    dots = points.assign(law=_FAILURES, height=_height(points["failed"]))
    layers = (
        alt.Chart(lines[~is_chosen]).mark_line(strokeWidth=1.2, clip=True),
        alt.Chart(lines[is_chosen]).mark_line(strokeWidth=3, clip=True),
        alt.Chart(dots).mark_circle(size=45 if len(dots) < 100 else 15, opacity=0.85, clip=True),
    )
    return alt.layer(*(layer.encode(**encoding) for layer in layers)).properties(height=290)


def _height(failed: float | np.ndarray | pd.Series) -> np.ndarray:
    return np.log(-np.log1p(-failed))


def _ticks(low: float, high: float) -> list[float]:
    """Round ages, few enough to be read."""
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    steps = [1] if high > 2000 * low else [1, 2, 5] if high > 8 * low else [1, 1.5, 2, 3, 5, 7]
    return [float(tick) for tick in np.outer(powers, steps).flat if low <= tick <= high]
