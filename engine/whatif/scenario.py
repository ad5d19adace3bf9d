"""An object and its settings, under a name."""

from dataclasses import dataclass, field

from engine.model.equipment import Equipment
from engine.simulation.settings import Settings


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    obj: Equipment
    settings: Settings = field(default_factory=Settings)
