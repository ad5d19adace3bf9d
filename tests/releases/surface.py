"""Lists all that a program can reach in what it was handed: attributes, keys and columns."""

import dataclasses
import inspect
from collections.abc import Mapping

import pandas as pd

import engine

_METHODS = ("summary", "tables", "to_dict")
# Declared internal by the docstring of Equipment.
_INTERNAL = {"tree", "digest"}


def paths_in(value, path=""):
    """Such as `.tables()['By row'][cost]`. The entries of a list share one path."""
    yield path
    if isinstance(value, pd.DataFrame):
        yield from (f"{path}[{column}]" for column in value.columns)
    elif isinstance(value, Mapping):
        for key, entry in value.items():
            yield from paths_in(entry, f"{path}[{key!r}]")
    elif isinstance(value, list | tuple):
        for entry in value:
            yield from paths_in(entry, f"{path}[]")
    elif dataclasses.is_dataclass(value):
        properties = inspect.getmembers(type(value), lambda member: isinstance(member, property))
        for name in [*(field.name for field in dataclasses.fields(value)), *dict(properties)]:
            if not name.startswith("_") and name not in _INTERNAL:
                yield from paths_in(getattr(value, name), f"{path}.{name}")
        if not path:
            for name in (name for name in _METHODS if hasattr(value, name)):
                yield from paths_in(getattr(value, name)(), f".{name}()")


def surface_of(got):
    return {case: sorted(set(paths_in(value)) - {""}) for case, value in got.items()}


def signatures():
    """Each public name's arguments in order, with their kinds and defaults."""
    found = {}
    for name in engine.__all__:
        if name != "Cancelled":
            parameters = inspect.signature(getattr(engine, name)).parameters.values()
            found[name] = [
                [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
                for p in parameters
            ]
    return found
