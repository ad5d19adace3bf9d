"""Colours and type sizes that read on a projector, in print and with colour blindness."""

from typing import TypeAlias

import altair as alt

Chart: TypeAlias = alt.Chart | alt.LayerChart | alt.HConcatChart | alt.VConcatChart | alt.FacetChart

BLUE = "#0b5c8a"
ORANGE = "#d9730d"
GREEN = "#1b8a6b"
RED = "#c0362c"
PURPLE = "#8456b0"
SKY = "#56aee0"
GREY = "#6b7a86"
PALE = "#dbe3ea"
INK = "#14212b"
SERIES = [BLUE, ORANGE, GREEN, PURPLE, SKY, RED, "#a88a00", GREY]

_CONFIG = {
    "font": '"Source Sans", Arial, Helvetica, sans-serif',
    "background": "white",
    "view": {"stroke": None},
    "mark": {"color": BLUE},
    "line": {"strokeWidth": 2.5},
    "text": {"fontSize": 14, "color": INK},
    "range": {"category": SERIES},
    "title": {"fontSize": 16, "color": INK, "anchor": "start", "fontWeight": 600},
    "header": {"labelFontSize": 15, "titleFontSize": 15, "labelColor": INK},
    "axis": {
        "labelFontSize": 14, "titleFontSize": 14, "titleFontWeight": 600, "labelColor": INK,
        "titleColor": INK, "gridColor": "#e6ecf1", "domainColor": GREY, "tickColor": GREY,
        "labelLimit": 280,
    },
    "axisQuantitative": {"tickCount": 7},
    "legend": {
        "labelFontSize": 14, "titleFontSize": 14, "labelColor": INK, "orient": "top",
        "labelLimit": 320,
    },
}  # fmt: skip


def styled(chart: Chart) -> Chart:
    chart = chart.copy(deep=False)
    chart.config = _CONFIG  # type: ignore[assignment]
    return chart
