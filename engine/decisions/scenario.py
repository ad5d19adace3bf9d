"""An object and its settings, under a name."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.model import Equipment
from engine.settings import Settings


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    obj: Equipment
    settings: Settings = field(default_factory=Settings)


def identity(scenario: Scenario) -> tuple[str, Settings]:
    """Equal for scenarios that differ in name at most."""
    return scenario.obj.digest, scenario.settings


def with_present(pinned: Sequence[Scenario], obj: Equipment, settings: Settings) -> list[Scenario]:
    """The pinned scenarios, and last the present work unless it is one of them."""
    present = Scenario(free_name("Present", pinned), obj, settings)
    return list(pinned) if identity(present) in map(identity, pinned) else [*pinned, present]


def free_name(name: str, others: Sequence[Scenario]) -> str:
    taken = {scenario.name for scenario in others}
    candidates = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate not in taken)
