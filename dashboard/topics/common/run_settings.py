"""The sidebar's settings. Every page shows the same values."""

from collections.abc import Callable

import streamlit as st

from dashboard.topics.common.words import REPAIR_POLICIES, on_the_calendar
from dashboard.visit import state
from dashboard.visit.chosen_settings import names_for, period_key, settings_of, starting_period
from dashboard.widgets import inputs, layout
from engine import formatting
from engine.model import HOURS_PER_YEAR, Equipment, week_of
from engine.settings import ACCURACY, GROUP_REPAIRS, SETTINGS, Settings

_NEED_A_PLANT = ("holding_rate", "crew_cost", "hours_cost")
_HOURS = ("running_hours", "crew_hours", "on_call", "hours_cost")
_PLACED_ELSEWHERE = ("model", "investment")
_PRICES = ("downtime_cost", "currency")


def current(obj: Equipment, strategy: str | None = None) -> Settings:
    return settings_of(obj, state.workspace().inputs, strategy)


def is_plant() -> bool:
    return inputs.get("model") == "plant"


def applicable(obj: Equipment) -> list[str]:
    """The settings that can change this object's results, apart from a strategy's own."""
    names = ["strategy"] * bool(obj.tree.service) + names_for(inputs.get("model"))
    idle = [*_PLACED_ELSEWHERE, *(() if is_plant() else _NEED_A_PLANT)]
    idle += [] if obj.tree.is_redundant.any() else ["group_repair"]
    idle += [] if (obj.tree.service_efficiency < 1).any() else ["partial_service"]
    running, crew = (week_of(inputs.get(name, "")) for name in _HOURS[:2])
    idle += ["on_call"] * crew.is_always
    idle += ["hours_cost"] * (running.is_always and crew.is_always and not inputs.get("hours_cost"))
    idle += [] if obj.tree.plant.renew_every.any() else ["shutdown_every"]
    # Only a study file sets this, and it overrides the precision.
    idle += [] if inputs.get("runs") is not None else ["runs"]
    return [name for name in names if name not in idle]


def prices() -> None:
    """On every page that shows a cost."""
    line = st.container(horizontal=True, wrap=False, gap="xsmall")
    with line.container():
        inputs.setting("downtime_cost")
    with line.container(width=66):
        inputs.setting("currency", help="")


def panel(
    obj: Equipment,
    *first: str,
    without: tuple[str, ...] = (),
    more: Callable[[], None] | None = None,
) -> None:
    """These settings, and folded away the hours, the page's `more` and all the others."""
    names = [name for name in applicable(obj) if name not in (*without, *_PRICES)]
    for name in first:
        if name in names:
            _setting(name)
    hours_panel(obj)
    if folded := layout.folded("More settings"):
        with folded:
            if more:
                more()
            rest = [name for name in names if name not in (*first, *_HOURS)]
            for name in sorted(rest, key=lambda name: SETTINGS[name].group == ACCURACY):
                _setting(name)


def hours_panel(obj: Equipment) -> None:
    if not (is_plant() and (folded := layout.folded("Working hours"))):
        return
    with folded:
        for name in (name for name in applicable(obj) if name in _HOURS):
            _setting(name)
            if name == "running_hours" and not (week := week_of(inputs.get(name, ""))).is_always:
                hours = formatting.number(week.hours)
                layout.note(f"{hours} h a week. {on_the_calendar(5 * HOURS_PER_YEAR, week)}")


def period(obj: Equipment, kind: str) -> None:
    start = starting_period(obj, state.workspace().inputs)
    label = f"Period of {kind}" if len(obj.tree.service_kinds) > 1 else "Service every"
    inputs.duration(period_key(kind), label, start, SETTINGS["schedule"].help)


def inspection_period(obj: Equipment) -> None:
    inputs.setting("inspect_every", usual=starting_period(obj, state.workspace().inputs))


def _setting(name: str) -> None:
    helps = {
        "group_repair": "\n\n".join(
            f"**{GROUP_REPAIRS[n]}**: {t}" for n, t in REPAIR_POLICIES.items()
        ),
        "strategy": "Its periods and thresholds are set on the Service strategies page.",
        "runs": "Exactly so many runs. Clear it to run to a precision.",
    }
    inputs.setting(name, help=helps.get(name, SETTINGS[name].help))
