"""Reliability of equipment described as a tree. ``__all__`` is the whole public surface."""

from importlib import import_module
from typing import Any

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
