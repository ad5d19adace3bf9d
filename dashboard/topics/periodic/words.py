"""The Periodic service page's sentences, figures and tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from dashboard.topics.common.words import in_a_line
from dashboard.widgets.headers import worded
from dashboard.widgets.section import Figure
from engine.control import Control
from engine.errors import listing
from engine.formatting import counted, duration, percent, rough_duration, rounded
from engine.model import Equipment
from engine.periodic import (
    AS_SET,
    MEANING,
    Curves,
    Elements,
    Optimum,
    Overlay,
    Schedule,
    beside,
    curves,
    longest_text,
    money,
    optimize,
    span,
    suited_schedule,
)
from engine.structure import reduce_object

LIFE, PERIOD, REQUIRED = "periodic_life", "periodic_period", "periodic_required"
BUDGET, LEVELS, KEPT = "periodic_budget", "periodic_levels", "periodic_programmes"
LEVEL_CHOICES = {"0,1": "0, 1", "0,0.5,1": "0, ½, 1", "0,0.25,0.5,0.75,1": "Quarters"}
NO_LIVES = "No part has a mean life or a failure rate, so service changes nothing."
NO_COSTS = "The optimal programme needs the parts' service costs, and none has one."
MORE_BASIS = f"{MEANING} A standby or time-reserve block counts as one part."
PARTS_NOTE = "A dotted line is a part without service. The requirement is for the whole."
# Past this many parts the search can take a minute, so it waits to be asked for.
MOST_SEARCHED_UNASKED = 2000

_ELEMENT = {"id": "Id", "name": "Name", "efficiency": "Efficiency d"}
_OUTCOME = {
    "minimum": "Lowest point",
    "meets_requirement": "Meets the requirement",
    "system_efficiency": "Decline prevented",
}
_COST = {"cost": "Cost over the life"}
CURVE = {"time": "Time, h", "maintained": "With service", "unmaintained": "Without service"}
PARTS = _ELEMENT | {
    "initial": "At the start",
    "minimum": "Lowest point",
    "initial_criticality": "K at the start",
    "criticality": "K at the object's lowest point",
}
PART_CURVES = {"line": "Part", "time": "Time, h", "reliability": "Reliability"}
PART_CURVES |= {"unmaintained": "Without service", "criticality": "Criticality K"}
PROGRAMMES = (
    {"programme": "Programme"} | _OUTCOME | {"depth_by_count": "Share of parts serviced"} | _COST
)
OPTIMUM = _ELEMENT | _COST
FRONTIER = _COST | _OUTCOME
_UNDONE = worded("Decline prevented")
_EFFICIENCY_HELP = (
    "The share of the curve's decline over the whole life that the services prevent. In the "
    "publications: the efficiency of the whole object."
)


def starting_point(obj: Equipment, control: Control | None) -> tuple[Elements, Schedule]:
    elements = Elements(obj.tree, reduce_object(obj, control=control))
    return elements, suited_schedule(replace(elements, control=control))


def starting_period(suited: Schedule, life: float) -> float:
    """The suited one, unless the life was changed so much that it no longer suits."""
    return min(max(suited.period, life / 200), life / 2)


def curves_for(obj: Equipment, schedule: Schedule, **options: Any) -> Curves:
    return curves(obj, schedule.life, schedule.period, schedule.required, **options)


def optimum_for(obj: Equipment, schedule: Schedule, **options: Any) -> Optimum:
    return optimize(obj, schedule.life, schedule.period, schedule.required, **options)


def has_costs(elements: Elements) -> bool:
    return bool(elements.full_cost[elements.ages].any())


def kept_programmes(inputs: Mapping[str, Any]) -> dict[str, dict[str, float]]:
    """They may come from a study file, so whatever is not a programme is passed over."""
    kept = inputs.get(KEPT)
    return {
        name: given
        for name, given in (kept.items() if isinstance(kept, dict) else ())
        if isinstance(given, dict)
        and all(isinstance(d, int | float) and 0 <= d <= 1 for d in given.values())
    }


def _undone(share: float | None) -> Figure:
    # Rounded, so that next to nothing gets no exponent.
    return Figure(_UNDONE, percent(share and round(share, 6), 3), "", _EFFICIENCY_HELP)


def figures(result: Curves, *, searched: bool = True) -> list[Figure]:
    """`searched` is false while the longest period is still being sought."""
    breach = "never" if result.first_breach is None else span(result.first_breach)
    longest = longest_text(result.longest_period, result.life) if searched else "…"
    reasons = {"none": "no period is enough", "any": "no service is needed"}
    if longest.endswith(" h") and result.longest_period:
        reasons[longest] = f"about {rough_duration(result.longest_period)}"
    return [
        Figure(
            "Lowest point", beside(result.minimum, result.required),
            f"starts at {percent(result.initial, 5)}" if result.exact else "approximate",
            "Judged at the exact instants just before each service and at the end of the life.",
        ),
        Figure(
            "First falls short", breach,
            f"within {duration(result.life)}" if breach == "never" else "",
            "When the curve first falls below the requirement.",
        ),
        Figure(
            "Longest period", longest, reasons.get(longest, "that passes"),
            "The longest period that meets the requirement with these efficiencies.",
        ),
        _undone(result.system_efficiency),
        Figure(
            "Parts serviced", percent(result.depth_by_count),
            f"{percent(result.depth_by_rate)} by failure rate",
            "The share of the parts with an efficiency above 0. In the publications: "
            "depth of control.",
        ),
    ]  # fmt: skip


def basis(result: Curves) -> str:
    whose = "for the whole fleet" if result.machines else "in all"
    cost = f", costing {money(rounded(result.cost, 5))} {whose}" if result.cost else ""
    services = f"{counted(result.services, 'service')} in {duration(result.life)}{cost}"
    return in_a_line(
        ["The chance of working at each moment", services, "no repair between services"]
    )


def programmes_note(overlay: Overlay) -> str:
    others = overlay.table[overlay.table["programme"] != AS_SET]
    passing = (
        f"The requirement is met by {others['meets_requirement'].sum()} of the other {len(others)}"
    )
    order = f" The digits are the efficiencies of {listing(overlay.switched)}."
    return f"{passing}; a programme that misses it is dashed.{order if overlay.switched else ''}"


def optimum_figures(result: Optimum) -> list[Figure]:
    serviced = int((result.programme["efficiency"] > 0).sum())
    return [
        Figure(
            "Cost over the life", money(result.cost),
            f"{serviced:,} of {counted(len(result.programme), 'row')} serviced",
            "Services × efficiency × service cost × copies, summed over the parts.",
        ),
        Figure(
            "Its lowest point", beside(result.minimum, result.required),
            "passes" if result.feasible else "the closest",
        ),
        _undone(result.system_efficiency),
        Figure(
            "Proven", "yes" if result.proven else "no", "",
            "Yes means that no programme of these levels gives a better answer.",
        ),
    ]  # fmt: skip


def serviced_first(result: Optimum) -> pd.DataFrame:
    return result.programme.sort_values("cost", ascending=False, kind="stable")
