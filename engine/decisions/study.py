"""A study: an object, its settings and its scenarios, as one versioned JSON document."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from engine import __version__
from engine.decisions.scenario import Scenario
from engine.errors import InputError
from engine.model import validate
from engine.settings import Settings, settings_from
from engine.tables import STUDY_FORMAT, STUDY_VERSION, table_from_json, table_to_json

_DAMAGED = "This study file is damaged: {}. Download it again from the dashboard."


@dataclass(frozen=True, eq=False)
class Study:
    """`table` may be invalid: unfinished work is kept too. `inputs` are the pages' own values."""

    title: str
    table: pd.DataFrame = field(repr=False)
    settings: Settings = field(default_factory=Settings)
    inputs: Mapping[str, Any] = field(default_factory=dict)
    scenarios: tuple[Scenario, ...] = ()

    def to_bytes(self) -> bytes:
        document = {
            "format": STUDY_FORMAT,
            "version": STUDY_VERSION,
            "written_by": f"reliatree {__version__}",
            "title": self.title,
            "settings": self.settings.to_dict(),
            "inputs": dict(self.inputs),
            "object": table_to_json(self.table),
            "scenarios": [
                {
                    "name": scenario.name,
                    "settings": scenario.settings.to_dict(),
                    "object": table_to_json(scenario.obj.table),
                }
                for scenario in self.scenarios
            ],
        }
        return json.dumps(document, ensure_ascii=False, allow_nan=False).encode()


def is_study(data: bytes) -> bool:
    return _document(data).get("format") == STUDY_FORMAT


def read_study(data: bytes) -> Study:
    document = _document(data)
    if document.get("format") != STUDY_FORMAT:
        raise InputError("This is not a Reliatree study. Choose a file that the dashboard wrote.")
    version = _entry(document, "version", int)
    if version > STUDY_VERSION:
        raise InputError(
            f"This study has format version {version}, and this Reliatree reads up to version "
            f"{STUDY_VERSION}. Update Reliatree to open it."
        )
    return Study(
        title=_entry(document, "title", str),
        table=table_from_json(_entry(document, "object", dict)),
        settings=settings_from(None, _entry(document, "settings", dict)),
        inputs=_entry(document, "inputs", dict),
        scenarios=tuple(
            Scenario(
                _entry(entry, "name", str),
                validate(table_from_json(_entry(entry, "object", dict))),
                settings_from(None, _entry(entry, "settings", dict)),
            )
            for entry in _entry(document, "scenarios", list)
        ),
    )


def _document(data: bytes) -> dict[str, Any]:
    try:
        document = json.loads(data, parse_constant=lambda _: None)
    except (ValueError, RecursionError):
        return {}
    return document if isinstance(document, dict) else {}


def _entry(document: object, key: str, kind: type) -> Any:
    value = document.get(key) if isinstance(document, dict) else None
    if not isinstance(value, kind):
        raise InputError(_DAMAGED.format(f'"{key}" is missing or malformed'))
    return value
