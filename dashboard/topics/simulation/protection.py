"""A protective function's PFDavg, its saw-tooth, and the longest test period that will do."""

import math
from typing import Any

import altair as alt

from dashboard.topics.common.section_view import draw_section, heading_line
from dashboard.widgets import grids, inputs
from dashboard.widgets.section import Section
from dashboard.widgets.theme import GREY, ORANGE
from dashboard.work import jobs
from engine import formatting
from engine.control import Control
from engine.errors import shorten
from engine.model import HOURS_PER_YEAR, Equipment
from engine.renewal import likely_pfd
from engine.settings import Settings
from engine.unavailability import NO_CERTIFICATE, NotCalculable, Protection, protection

PROTECTION = "Protective function"
REQUIRED = "required_pfd"
_MOST_POINTS = 4000


def tab(obj: Equipment, settings: Settings, rows: list[int]) -> None:
    title, options = heading_line()
    with options:
        row = inputs.row("protective function", "Function", obj.tree, rows)
        help = "The highest mean probability of failure on demand that you can accept."
        pfd = inputs.number(REQUIRED, "Required PFD", None, help, high=1, above_low=True)
    inputs.stop_if_faulty()
    found = jobs.result(
        "protection", (obj.digest, settings, row, pfd),
        lambda control: section(obj, settings, row, pfd, control), "Calculating", simulates=False,
    )  # fmt: skip
    if found:
        draw_section(found, title)


def section(
    obj: Equipment, settings: Settings, row: int, pfd: float | None, control: Control | None
) -> Section:
    label = shorten(obj.tree.labels[row]) if obj.tree.position[row] >= 0 else "The equipment"
    try:
        found = protection(obj, settings, row, pfd, control)
        ends = likely_pfd(found.alone, found.settings, control)
    except NotCalculable as obstacle:
        return Section(PROTECTION, f"{label} has no PFDavg here, because {obstacle}.")
    sentence = f"{label} has a PFDavg of {found.pfd_avg:.2e}"
    if ends:
        likely = f"likely {ends.low:.1e} to {ends.high:.1e}"
        sentence = f"{label} has a PFDavg of {found.pfd_avg:.1e} ({likely})"
    if pfd is not None:
        sentence += f", which {'meets' if found.pfd_avg <= pfd else 'misses'} {pfd:.3g}"
        if ends and found.pfd_avg <= pfd < ends.high:
            sentence += " only if the lives are not much shorter than typed"
        sentence += f". {_advice(found, settings)}"
    notes = [
        f"{NO_CERTIFICATE} It is calculated for this row alone, round the clock, with crews, "
        "spares and supplies at hand."
    ]
    # The points just before and after a test share its hour.
    curve = grids.as_shown(found.curve[["unavailability"]], {"unavailability": "PFD"}, 3)
    curve.insert(0, "Time, h", found.curve["time"].round(2))
    return Section(
        PROTECTION,
        sentence + ".",
        (),
        [_chart(found, pfd)],
        {},
        notes,
        points={"PFD over time": curve},
    )


def _advice(found: Protection, settings: Settings) -> str:
    period = found.longest_period
    if period is None:
        return "No test period meets that"
    if period >= settings.horizon:
        return "It would meet that with no test within the horizon"
    days = (
        formatting.counted(math.floor(period / 24), "day")
        if period >= 48
        else f"{math.floor(period)} h"
    )
    return f"The longest test period that meets it is {days}"


def _chart(found: Protection, pfd: float | None) -> alt.LayerChart:
    curve = found.curve.head(_MOST_POINTS)
    curve = curve.assign(years=curve["time"] / HOURS_PER_YEAR)
    y = alt.Y("unavailability:Q", title="PFD", axis=alt.Axis(format=".1~e", tickCount=4))
    layers = [
        alt.Chart(curve).mark_line(strokeWidth=1.5).encode(alt.X("years:Q", title="Years"), y)
    ]
    for level, colour, words in ((found.pfd_avg, GREY, "PFDavg"), (pfd, ORANGE, "Required")):
        if level is not None:
            line = alt.Chart(curve.head(1).assign(unavailability=level)).encode(y)
            layers.append(line.mark_rule(color=colour, strokeWidth=2, strokeDash=[6, 4]))
            side: dict[str, Any] = (
                {"align": "left", "x": 4}
                if level == found.pfd_avg
                else {"align": "right", "x": "width"}
            )
            layers.append(line.mark_text(text=words, dy=-9, color=colour, **side))
    return alt.LayerChart(layer=layers, height=220)
