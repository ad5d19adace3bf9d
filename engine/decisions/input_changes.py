"""What differs between two scenarios: cells, settings and the replacement map."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.decisions.scenario import Scenario
from engine.errors import quoted
from engine.model import (
    COLUMNS,
    NO_UNIT,
    NOTE_COLUMNS,
    cells_of,
    header_of,
    own_headers,
    replaced_units,
    split_header,
)
from engine.settings import Settings

Change = tuple[str, str, str, str]
# In the place of an input, where a whole row comes or goes.
ROW = "row"


def changed_inputs(first: Scenario, second: Scenario) -> Iterator[Change]:
    """(row id, input, before, after). The id is blank for a setting."""
    for name, (before, after) in changed_settings(first.settings, second.settings).items():
        yield "", name, setting_text(before), setting_text(after)
    if first.obj is not second.obj:
        yield from changed_cells(first.obj.table, second.obj.table)


def changed_settings(first: Settings, second: Settings) -> dict[str, tuple[Any, Any]]:
    before, after = first.to_dict(), second.to_dict()
    return {name: (before[name], after[name]) for name in before if before[name] != after[name]}


def changed_cells(
    first: pd.DataFrame, second: pd.DataFrame, *, notes: bool = False
) -> Iterator[Change]:
    """The tables need not be valid. `notes` takes in the columns that no result rests on."""
    names = [name for name in COLUMNS if name != "id" and (notes or name not in NOTE_COLUMNS)]
    own = list(dict.fromkeys(own_headers(first) + own_headers(second))) if notes else []
    old, new = _places(first), _places(second)
    yield from ((key[0], ROW, "present", "removed") for key in old if key not in new)
    yield from ((key[0], ROW, "absent", "added") for key in new if key not in old)
    shared = [key for key in old if key in new]
    was = _cells(first, names, own)[[old[key] for key in shared]]
    now = _cells(second, names, own)[[new[key] for key in shared]]
    # In quotes, a column of the user's own cannot be taken for one of ours.
    inputs = [*names, *map(quoted, own)]
    for row, column in np.argwhere(was != now):
        yield shared[row][0], inputs[column], was[row, column], now[row, column]


def changed_units(first: Scenario, second: Scenario) -> Iterator[tuple[str, str, str]]:
    """(part id, unit before, unit after), for the parts that both have."""
    before, after = _units(first), _units(second)
    for part, unit in before.items():
        if after.get(part, unit) != unit:
            yield part, unit, after[part]


def _units(scenario: Scenario) -> dict[str, str]:
    tree, settings = scenario.obj.tree, scenario.settings
    unit = replaced_units(tree, settings.mode, settings.rule)[0]
    parts = np.flatnonzero(tree.is_part & (unit != NO_UNIT)).tolist()
    return {tree.ids[part]: tree.ids[unit[part]] for part in parts}


def _places(table: pd.DataFrame) -> dict[tuple[str, int], int]:
    """By id, and by how often that id has come before."""
    seen: Counter[str] = Counter()
    places = {}
    for place, row_id in enumerate(cells_of(table, "id")):
        places[row_id, seen[row_id]] = place
        seen[row_id] += 1
    return places


def _cells(table: pd.DataFrame, names: list[str], own: list[str]) -> NDArray[np.object_]:
    """Of these declared and own columns, with a header's unit written into its cells."""
    columns = []
    for name in names:
        cells = cells_of(table, name)
        if unit := split_header(header_of(table, name) or name)[1]:
            cells = [f"{cell} {unit}" if cell[-1:].isdigit() else cell for cell in cells]
        columns.append(cells)
    columns += [table[h].tolist() if h in table else [""] * len(table) for h in own]
    return np.array(columns, dtype=object).T


def setting_text(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{kind} {setting_text(period)}" for kind, period in value.items())
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
