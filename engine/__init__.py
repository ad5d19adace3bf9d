"""Reliability of equipment described as a tree. ``__all__`` is the whole public surface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.control import Cancelled as Cancelled
    from engine.control import Control as Control
    from engine.decisions import Scenario as Scenario
    from engine.decisions import compare as compare
    from engine.decisions import sensitivity as sensitivity
    from engine.decisions import sweep as sweep
    from engine.decisions import tune as tune
    from engine.errors import InputError as InputError
    from engine.errors import Problem as Problem
    from engine.field_data import fit as fit
    from engine.model import Equipment as Equipment
    from engine.model import replacement_map as replacement_map
    from engine.periodic import curves as curves
    from engine.periodic import optimize as optimize
    from engine.planning import plan as plan
    from engine.renewal import solve as solve
    from engine.results import Estimate as Estimate
    from engine.settings import Settings as Settings
    from engine.simulation import simulate as simulate
    from engine.structure import TypicalStructure as TypicalStructure
    from engine.structure import reliability as reliability
    from engine.tables import load as load
    from engine.tables import save as save

__version__ = "0.2.0"

# Loaded on first use: numba and scipy take a second to import, and `check` needs little of them.
_HOMES = {
    "Control": "engine.control",
    "Cancelled": "engine.control",
    "Equipment": "engine.model",
    "Estimate": "engine.results",
    "InputError": "engine.errors",
    "Problem": "engine.errors",
    "load": "engine.tables",
    "save": "engine.tables",
    "replacement_map": "engine.model",
    "Settings": "engine.settings",
    "simulate": "engine.simulation",
    "tune": "engine.decisions",
    "solve": "engine.renewal",
    "reliability": "engine.structure",
    "TypicalStructure": "engine.structure",
    "curves": "engine.periodic",
    "optimize": "engine.periodic",
    "compare": "engine.decisions",
    "Scenario": "engine.decisions",
    "sensitivity": "engine.decisions",
    "sweep": "engine.decisions",
    "fit": "engine.field_data",
    "plan": "engine.planning",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
