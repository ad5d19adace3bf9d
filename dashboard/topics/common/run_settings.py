"""The sidebar's settings. Every page shows the same values."""

import streamlit as st

from dashboard.topics.common.words import REPAIR_POLICIES
from dashboard.visit import state
from dashboard.visit.chosen_settings import names_for, period_key, settings_of, starting_period
from dashboard.widgets import inputs
from engine.model import Equipment
from engine.settings import GROUP_REPAIRS, MONEY, SETTINGS, SITE, Settings

_NEED_A_PLANT = ("holding_rate", "crew_cost")


def current(obj: Equipment, strategy: str | None = None) -> Settings:
    return settings_of(obj, state.workspace().inputs, strategy)


def is_plant() -> bool:
    return inputs.get("model") == "plant"


def abreast(*names: str, before: inputs.Hook = None) -> None:
    for column, name in zip(st.columns(len(names), gap="small"), names, strict=True):
        with column:
            inputs.setting(name, before)


def more(obj: Equipment, *names: str, shown: tuple[str, ...] = ()) -> None:
    """Folded away: these settings, and then those of the plant and money that are not `shown`."""
    rest = [
        name
        for name in names_for(inputs.get("model"))
        if SETTINGS[name].group in (SITE, MONEY) and name not in (*shown, "investment")
    ]
    if not is_plant():
        rest = [name for name in rest if name not in _NEED_A_PLANT]
    with st.expander("More settings"):
        for name in names:
            inputs.setting(name)
        group_repair(obj)
        for name in rest:
            inputs.setting(name)


def group_repair(obj: Equipment) -> None:
    if obj.tree.is_redundant.any() and not is_plant():
        meanings = (f"**{GROUP_REPAIRS[name]}**: {text}" for name, text in REPAIR_POLICIES.items())
        inputs.setting("group_repair", help="\n\n".join(meanings))


def strategy(obj: Equipment, before: inputs.Hook = None) -> None:
    if obj.tree.service:
        help = "Its periods and thresholds are set on the Maintenance page."
        inputs.setting("strategy", before, help=help)


def maintenance(obj: Equipment) -> None:
    period, schedule = starting_period(obj, state.workspace().inputs), SETTINGS["schedule"]
    for kind in obj.tree.service_kinds:
        inputs.duration(period_key(kind), f"{schedule.label} of {kind}", period, schedule.help)
    inputs.setting("inspect_every", usual=period)
    inputs.setting("threshold")
    pairs = (("inspection_time", "lead"), ("inspection_cost", "smoothing"))
    for column, names in zip(st.columns(2, gap="small"), pairs, strict=True):
        with column:
            for name in names:
                inputs.setting(name)


def accuracy() -> None:
    # Only a study file sets this, and it overrides the precision.
    if inputs.get("runs") is not None:
        inputs.setting("runs", help="Exactly so many runs. Clear it to run to a precision.")
    with st.expander("Accuracy"):
        inputs.setting("precision")
        inputs.setting("time_limit")
        inputs.setting("max_runs")
        inputs.setting("seed")
