"""A study: an object, its settings and its scenarios, as one versioned JSON document."""

import base64
import json
import sys
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from engine import __version__
from engine.decisions.scenario import Scenario
from engine.errors import InputError, TooNew, quoted
from engine.model import validate
from engine.settings import MONEY, SETTINGS, SITE, Settings, settings_from
from engine.tables import STUDY_FORMAT, STUDY_VERSION, table_from_json, table_to_json

_DAMAGED = "This study file is damaged: {}. Download it again from the dashboard."
_DEEPEST = 12
_LARGEST_UNPACKED = 2**28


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


def read_study(data: bytes, most_scenarios: int | None = None) -> Study:
    """Scenarios past `most_scenarios` are left out unread."""
    document = _document(data)
    if document.get("format") != STUDY_FORMAT:
        raise InputError("This is not a Reliatree study. Choose a file that the dashboard wrote.")
    version = _entry(document, "version", int)
    if version > STUDY_VERSION:
        raise TooNew(
            f"This study has format version {version}, and this Reliatree reads up to version "
            f"{STUDY_VERSION}. Update Reliatree to open it."
        )
    _check_storable(_without_rows(document), "the file")
    return Study(
        title=_entry(document, "title", str),
        table=table_from_json(_entry(document, "object", dict), version),
        settings=settings_from(None, _entry(document, "settings", dict)),
        inputs=_inputs(_entry(document, "inputs", dict), version),
        scenarios=tuple(
            Scenario(
                _entry(entry, "name", str),
                validate(table_from_json(_entry(entry, "object", dict), version)),
                settings_from(None, _entry(entry, "settings", dict)),
            )
            for entry in _entry(document, "scenarios", list)[:most_scenarios]
        ),
    )


def packed_rest(study: Study) -> str:
    """All but the table, as text that a workbook can hold beside it."""
    rest = replace(study, table=study.table.iloc[:0])
    return base64.b64encode(zlib.compress(rest.to_bytes(), 3)).decode()


def with_packed_rest(table: pd.DataFrame, packed: str, most_scenarios: int | None = None) -> Study:
    try:
        unpacker = zlib.decompressobj()
        data = unpacker.decompress(base64.b64decode(packed), _LARGEST_UNPACKED)
    except (ValueError, zlib.error):
        data = b""
    if not (data and unpacker.eof):
        raise InputError(
            "The workbook's hidden sheet with the settings and scenarios is damaged. "
            "Export it again, or copy the sheet Object into a new workbook and upload that."
        )
    return replace(read_study(data, most_scenarios), table=table)


def _inputs(inputs: dict[str, Any], version: int) -> dict[str, Any]:
    """Version 1 knew only the published model, whatever its inputs are called."""
    later = [n for n, setting in SETTINGS.items() if n == "model" or setting.group in (SITE, MONEY)]
    return inputs if version > 1 else {k: v for k, v in inputs.items() if k not in later}


def _document(data: bytes) -> dict[str, Any]:
    try:
        document = json.loads(data, parse_constant=lambda _: None)
    except (ValueError, RecursionError):
        return {}
    return document if isinstance(document, dict) else {}


def _without_rows(entry: Any) -> Any:
    """Of a study or a scenario. A table's many cells are checked as it is read."""
    if not isinstance(entry, dict):
        return entry
    table, scenarios = entry.get("object"), entry.get("scenarios")
    lighter = dict(entry)
    if isinstance(table, dict):
        lighter["object"] = table.get("columns")
    if isinstance(scenarios, list) and "format" in entry:
        lighter["scenarios"] = [_without_rows(scenario) for scenario in scenarios]
    return lighter


def _check_storable(value: object, place: str, depth: int = 0) -> None:
    """JSON can spell values that could not be saved or shown again."""
    fault = ""
    if depth > _DEEPEST:
        fault = "is nested too deeply"
    elif isinstance(value, int | float) and abs(value) > sys.float_info.max:
        fault = "holds a number that is too large"
    elif isinstance(value, str) and _whole(value) != value:
        fault = "holds half of a character"
    elif isinstance(value, dict):
        for key, item in value.items():
            _check_storable(key, place, depth + 1)
            _check_storable(item, key, depth + 1)
    elif isinstance(value, list):
        for item in value:
            _check_storable(item, place, depth + 1)
    if fault:
        raise InputError(_DAMAGED.format(f"{quoted(_whole(place))} {fault}"))


def _whole(text: str) -> str:
    return text.encode(errors="replace").decode()


def _entry(document: object, key: str, kind: type) -> Any:
    value = document.get(key) if isinstance(document, dict) else None
    if not isinstance(value, kind):
        raise InputError(_DAMAGED.format(f'"{key}" is missing or malformed'))
    return value
