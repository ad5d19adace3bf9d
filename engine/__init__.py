"""Reliability of equipment described as a tree. ``__all__`` is the whole public surface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.control import Cancelled as Cancelled
    from engine.control import Control as Control
    from engine.errors import InputError as InputError
    from engine.errors import Problem as Problem
    from engine.field_data import fit as fit
    from engine.model.equipment import Equipment as Equipment
    from engine.model.replacement import replacement_map as replacement_map
    from engine.periodic import curves as curves
    from engine.periodic import optimize as optimize
    from engine.renewal import solve as solve
    from engine.results import Estimate as Estimate
    from engine.simulation.runner import simulate as simulate
    from engine.simulation.settings import Settings as Settings
    from engine.simulation.tuning import tune as tune
    from engine.structure import TypicalStructure as TypicalStructure
    from engine.structure import reliability as reliability
    from engine.tables import load as load
    from engine.tables import save as save
    from engine.whatif.comparison import compare as compare
    from engine.whatif.improvement import sensitivity as sensitivity
    from engine.whatif.scenario import Scenario as Scenario
    from engine.whatif.sweeps import sweep as sweep

__version__ = "0.1.0"

# Loaded on first use: numba and scipy take a second to import, and `check` needs little of them.
_HOMES = {
    "Control": "engine.control",
    "Cancelled": "engine.control",
    "Equipment": "engine.model.equipment",
    "Estimate": "engine.results",
    "InputError": "engine.errors",
    "Problem": "engine.errors",
    "load": "engine.tables",
    "save": "engine.tables",
    "replacement_map": "engine.model.replacement",
    "Settings": "engine.simulation.settings",
    "simulate": "engine.simulation.runner",
    "tune": "engine.simulation.tuning",
    "solve": "engine.renewal",
    "reliability": "engine.structure",
    "TypicalStructure": "engine.structure",
    "curves": "engine.periodic",
    "optimize": "engine.periodic",
    "compare": "engine.whatif.comparison",
    "Scenario": "engine.whatif.scenario",
    "sensitivity": "engine.whatif.improvement",
    "sweep": "engine.whatif.sweeps",
    "fit": "engine.field_data",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
