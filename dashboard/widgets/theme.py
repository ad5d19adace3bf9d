"""Colours and type sizes that read on a projector, in print and with colour blindness."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any, TypeAlias

import altair as alt
import pandas as pd
from altair.utils import schemapi

# Checking each piece against the schema takes ten times as long as building the chart.
schemapi.disable_debug_mode()


@dataclass(frozen=True, eq=False)
class Filled:
    """A chart that was built once for any data, and its data: building is most of a page's work."""

    spec: dict[str, Any]
    data: pd.DataFrame
    height: int


Chart: TypeAlias = alt.Chart | alt.LayerChart | alt.FacetChart | Filled
DATA = alt.NamedData(name="data")
# The `usermeta` of a drawing that needs a printed page's whole width.
WIDE = {"wide": True}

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
    "background": "transparent",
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
        "labelLimit": 280, "labelSeparation": 4,
    },
    "axisQuantitative": {"tickCount": 6},
    "legend": {
        "labelFontSize": 14, "titleFontSize": 14, "labelColor": INK, "orient": "top",
        "labelLimit": 320,
        # Short of room, a legend then reaches over the axis, and not off the page.
        "layout": {"top": {"anchor": "end"}, "bottom": {"anchor": "end"}},
    },
}  # fmt: skip


def names_axis() -> alt.Axis:
    """For the names beside bars. A long one takes two lines, and leaves the bars their room."""
    lines = "split(replace(datum.label, /^(?=.{25})(.{8,24}) /, '$1\\n'), '\\n')"
    lifted = alt.expr("length(datum.label) > 24 ? -7 : 0")
    return alt.Axis(labelExpr=lines, labelLimit=190, labelLineHeight=13, labelOffset=lifted)


def is_wide(chart: Chart) -> bool:
    return not isinstance(chart, Filled) and chart.usermeta == WIDE


def specification(chart: Chart) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """The styled Vega-Lite spec, and the frames that it names.

    Altair's own way with frames is a global setting, which visitors' threads would share.
    """
    if isinstance(chart, Filled):
        return deepcopy(chart.spec) | {"height": chart.height}, {"data": chart.data}
    frames: dict[str, pd.DataFrame] = {}

    def with_named_data(original: Any) -> Any:
        part = original.copy(deep=False)
        if isinstance(frame := part._get("data"), pd.DataFrame):
            # Not named by content: with an unchanged spec, the browser only swaps the data.
            name = f"data-{len(frames)}"
            frames[name], part.data = frame, alt.NamedData(name=name)
        for key in ("layer", "hconcat", "vconcat", "concat", "spec"):
            if isinstance(inner := part._get(key, None), list):
                part[key] = [with_named_data(each) for each in inner]
            elif inner is not None and inner is not alt.Undefined:
                part[key] = with_named_data(inner)
        return part

    return with_named_data(chart).to_dict(validate=False) | {"config": _CONFIG}, frames
