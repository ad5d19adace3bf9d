"""From the pages' inputs to the engine's settings, and back.

An input named like a setting is that setting; a kind's period is the input `schedule:KIND`. Inputs
hold only what somebody chose, and the rest starts at a value that suits the object.
"""

from collections.abc import Callable, Mapping
from typing import Any

from engine import decisions
from engine.decisions import Study
from engine.errors import InputError
from engine.model import Equipment, week_of
from engine.options import SHORTEST_HOURS, Options
from engine.settings import SETTINGS, USED_BY, USUAL, Settings, running_week, settings_from

DEFAULTS = Settings()

# A study that lacks one of these inputs is older than it, and keeps the setting's default.
NEW_WORK = {"model": "plant", "partial_service": True, "rule": "soonest", "life_factor": 2.0}


def names_for(model: str | None) -> list[str]:
    """The settings that this model uses under every strategy."""
    return [
        name
        for name, setting in SETTINGS.items()
        if name != "strategy"
        and not setting.strategies
        and setting.model in ("", model or DEFAULTS.model)
    ]


def period_key(kind: str) -> str:
    return f"schedule:{kind}"


def starting_period(obj: Equipment, inputs: Mapping[str, Any]) -> float:
    shared = settings_of(None, inputs)
    period = decisions.starting_period(obj, shared.horizon, running_week(shared).share)
    return max(period, SHORTEST_HOURS)


def settings_of(
    obj: Equipment | None, inputs: Mapping[str, Any], strategy: str | None = None
) -> Settings:
    """Only what the strategy uses is set. With nothing marked for service, there is none."""
    chosen = {name: inputs[name] for name in names_for(inputs.get("model")) if name in inputs}
    if week_of(chosen.get("crew_hours", "")).is_always:
        # Its switch is then out of sight.
        chosen.pop("on_call", None)
    strategy = strategy or inputs.get("strategy", "none")
    if obj is None or not obj.tree.service or strategy == "none":
        return settings_from(None, chosen)
    period = starting_period(obj, inputs)
    values = {**USUAL, "inspect_every": period, **inputs}
    chosen |= {name: values[name] for name in USED_BY[strategy] if name in values}
    if strategy == "scheduled":
        kinds = obj.tree.service_kinds
        chosen["schedule"] = {kind: inputs.get(period_key(kind), period) for kind in kinds}
    return settings_from(None, chosen | {"strategy": strategy})


def inputs_for(settings: Settings) -> dict[str, Any]:
    """The inputs that give these settings."""
    values = settings.to_dict()
    names = (*names_for(settings.model), "strategy", *USED_BY[settings.strategy])
    periods = {period_key(kind): period for kind, period in settings.schedule}
    return {
        name: values[name] for name in names if values[name] is not None and name != "schedule"
    } | periods


def inputs_from(study: Study) -> dict[str, Any]:
    """A study's inputs, with its settings filled in and any that a hand has spoilt left out."""
    defaults = DEFAULTS.to_dict()
    chosen = {k: v for k, v in inputs_for(study.settings).items() if v != defaults.get(k)}
    return checked_inputs(study.inputs) | chosen


def checked_inputs(inputs: Mapping[str, Any]) -> dict[str, Any]:
    found = {}
    for name, value in inputs.items():
        setting = "horizon" if name.startswith(period_key("")) else name
        try:
            if setting in SETTINGS:
                value = settings_from(None, {setting: value}).to_dict()[setting]
        except InputError:
            continue
        if value is not None or setting not in SETTINGS:
            found[name] = value
    return found


def stored_number(
    inputs: Mapping[str, Any], name: str, default: Any, read: Callable[..., float]
) -> Any:
    """As the page's widgets do, falls back on the starting value if the stored one is unusable."""
    options, value = Options(), inputs.get(name)
    number = read(options, name, value) if isinstance(value, int | float) else default
    return default if options.problems else number
