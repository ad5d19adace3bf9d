"""What differs between two scenarios: cells, settings and the replacement map."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.decisions.scenario import Scenario
from engine.model import (
    COLUMNS,
    NO_UNIT,
    NOTE_COLUMNS,
    Equipment,
    cells_of,
    header_of,
    replaced_units,
    split_header,
)

Change = tuple[str, str, str, str]


def changed_inputs(first: Scenario, second: Scenario) -> Iterator[Change]:
    """(row id, input, before, after). The id is blank for a setting."""
    before, after = first.settings.to_dict(), second.settings.to_dict()
    for name in before:
        if before[name] != after[name]:
            yield "", name, setting_text(before[name]), setting_text(after[name])
    if first.obj is second.obj:
        return
    old, new = _by_id(first.obj), _by_id(second.obj)
    for row_id in old.index.difference(new.index, sort=False):
        yield row_id, "row", "present", "removed"
    for row_id in new.index.difference(old.index, sort=False):
        yield row_id, "row", "absent", "added"
    shared = old.index.intersection(new.index, sort=False)
    was, now = old.loc[shared].to_numpy(), new.loc[shared].to_numpy()
    for row, column in np.argwhere(was != now):
        yield shared[row], old.columns[column], was[row, column], now[row, column]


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


def _by_id(obj: Equipment) -> pd.DataFrame:
    """The declared columns, with a header's unit written into its cells."""
    columns = {}
    for name in (name for name in COLUMNS if name not in NOTE_COLUMNS):
        cells = cells_of(obj.table, name)
        if unit := split_header(header_of(obj.table, name) or name)[1]:
            cells = [f"{cell} {unit}" if cell[-1:].isdigit() else cell for cell in cells]
        columns[name] = cells
    return pd.DataFrame(columns, dtype=object).set_index("id")


def setting_text(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{kind} {setting_text(period)}" for kind, period in value.items())
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
