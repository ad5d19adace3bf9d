"""What one visitor may ask of a shared server, wherever the settings came from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from engine.decisions import Scenario, Study, free_name
from engine.errors import quoted
from engine.formatting import number
from engine.settings import SETTINGS, Settings, settings_from

# By setting. The command line and the API have no such limits.
HIGHEST: dict[str, float] = {"time_limit": 3600.0}
MOST_WHAT_IFS = 6
# Today, the what-ifs, and one that shows that there were more.
SCENARIOS_READ = MOST_WHAT_IFS + 2


def within_limits(study: Study) -> tuple[Study, tuple[str, ...]]:
    """The study as it will be used, and a notice of each change."""
    notices: list[str] = []

    def lowered(values: Mapping[str, Any], whose: str) -> dict[str, float]:
        over = {name: high for name, high in HIGHEST.items() if _exceeds(values.get(name), high)}
        notices.extend(
            f"{whose} asks for more than this server allows under {quoted(SETTINGS[name].label)}, "
            f"so {number(high)} is used."
            for name, high in over.items()
        )
        return over

    def held(settings: Settings, whose: str) -> Settings:
        return settings_from(settings, lowered(settings.to_dict(), whose))

    settings = held(study.settings, "The study")
    inputs = {**study.inputs, **lowered(study.inputs, "The study")}
    scenarios: list[Scenario] = []
    # A study with what-ifs lists today among its scenarios.
    most = MOST_WHAT_IFS + ("what_ifs" in study.inputs)
    for scenario in study.scenarios[:most]:
        name = free_name(scenario.name, scenarios)
        own = held(scenario.settings, f"The scenario {quoted(name)}")
        scenarios.append(replace(scenario, name=name, settings=own))
    if len(study.scenarios) > most:
        notices.append(f"Only the first {most} of the study's scenarios were opened.")
    held_study = replace(study, settings=settings, inputs=inputs, scenarios=tuple(scenarios))
    return held_study, tuple(dict.fromkeys(notices))


def _exceeds(value: object, high: float) -> bool:
    return isinstance(value, int | float) and value > high
