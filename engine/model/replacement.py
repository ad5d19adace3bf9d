"""Which unit is swapped when each part fails: the map W and its set of values E_B."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError, Problem, describe, quoted
from engine.model.ancestry import NOBODY, nearest
from engine.model.equipment import Equipment
from engine.model.tree import Tree

RULES = ("time", "cost", "soonest")
NO_UNIT = -1


@dataclass(frozen=True, eq=False)
class ReplacementMap:
    """`mapping` is W, from part id to unit id, and `recoverable` is E_B."""

    rule: str
    mapping: dict[str, str] = field(repr=False)
    recoverable: tuple[str, ...]
    by_part: pd.DataFrame = field(repr=False)
    by_unit: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]

    def summary(self) -> pd.DataFrame:
        return self.by_part

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Replacement map W": self.by_part, "Recoverable units E_B": self.by_unit}

    def to_dict(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "recoverable": list(self.recoverable),
            "mapping": dict(self.mapping),
            "warnings": list(self.warnings),
        }


def replacement_map(obj: Equipment, rule: str = "time") -> ReplacementMap:
    """For each part its `swap`, or else the replaceable row on its path with the least time,
    the least cost, or the least time with the wait for a spare that is not stocked."""
    tree = obj.tree
    unit, warnings = replaced_units(tree, "a", rule)
    parts = np.flatnonzero(tree.is_part & (unit != NO_UNIT))
    units = unit[parts]
    ids, names = np.array(tree.ids, dtype=object), np.array(tree.names, dtype=object)
    by_part = pd.DataFrame(
        {
            "part": ids[parts],
            "part_name": names[parts],
            "unit": ids[units],
            "unit_name": names[units],
            "unit_time": tree.replace_time[units],
            "part_time": tree.replace_time[parts],
            "time_saved": tree.replace_time[parts] - tree.replace_time[units],
            "unit_cost": tree.replace_cost[units],
            "part_cost": tree.replace_cost[parts],
        }
    )
    recoverable = np.unique(units)
    part_copies = np.concatenate(([0], np.cumsum(tree.copies * tree.is_part)))
    triggers = np.zeros(len(tree), dtype=np.int64)
    np.add.at(triggers, units, tree.copies[parts])
    copies = tree.copies[recoverable]
    by_unit = pd.DataFrame(
        {
            "unit": ids[recoverable],
            "unit_name": names[recoverable],
            "copies": copies,
            "triggering_parts": triggers[recoverable] // copies,
            "renewed_parts": (part_copies[tree.end] - part_copies[:-1])[recoverable] // copies,
            "unit_time": tree.replace_time[recoverable],
            "unit_cost": tree.replace_cost[recoverable],
        }
    )
    mapping = dict(zip(ids[parts], ids[units], strict=True))
    return ReplacementMap(rule, mapping, tuple(ids[recoverable]), by_part, by_unit, warnings)


def replaced_units(tree: Tree, mode: str, rule: str = "time") -> tuple[Ints, tuple[str, ...]]:
    """For each row, the row swapped when it fails in mode a or b; and the warnings.

    NO_UNIT stands only where nothing can fail.
    """
    if rule not in RULES:
        message = f"{quoted(rule)} is not a rule. Choose time, cost or soonest."
        raise InputError(Problem(message, "rule"))
    unit = _best_on_path(tree, rule) if mode == "a" else _nearest_timed(tree)
    if mode == "a":
        unit = np.where(tree.plant.swap == NOBODY, unit, tree.plant.swap)
    stranded = tree.is_part & (unit == NO_UNIT)
    if not np.array_equal(stranded, tree.is_part):
        stranded &= tree.can_fail
    if stranded.any():
        raise InputError(
            tree.problems(
                np.flatnonzero(stranded),
                "replace_time",
                "Nothing can be swapped when this part fails. Give a replacement time to it or "
                "to an assembly above it, and do not mark that row as not replaceable.",
            )
        )
    if mode == "b":
        doubtful = tree.can_fail & (unit != np.arange(len(tree)))
        column, message = "replace_time", "Blank, so mode b swaps the nearest assembly above."
    else:
        doubtful = tree.replaceable & (tree.replace_cost == 0) & (rule == "cost")
        column, message = "replace_cost", "No cost is given, so the cost rule takes it as free."
    warnings = tree.problems(np.flatnonzero(doubtful), column, message)
    return unit, tuple(describe(warnings, most_rows=10))


def swapped_past_a_unit(tree: Tree, unit: Ints) -> Flags:
    """Parts with another swapped assembly between them and their unit, as only `swap` can bring
    about. Its swaps renew them, so their unit's cycles are no longer independent of it."""
    swapped = np.zeros(len(tree), dtype=bool)
    swapped[unit[tree.can_fail]] = True
    above = nearest(swapped & ~tree.is_part, tree.parent)
    return tree.can_fail & (above > unit)


def _best_on_path(tree: Tree, rule: str) -> Ints:
    costs = tree.replace_cost * (rule == "cost")
    unit = _least_on_path(tree, tree.replaceable, costs, tree.replace_time)
    if rule != "soonest":
        return unit
    plant = tree.plant
    hours = tree.replace_time + plant.lead_time * (plant.stock == 0)
    # A blank lead time reads as no wait, which is no reason to pass over the quickest unit.
    rival = _least_on_path(tree, tree.replaceable & plant.has_lead_time, costs, hours)
    return np.where((rival != NO_UNIT) & (hours[rival] < hours[unit] - 1e-10), rival, unit)


def _least_on_path(tree: Tree, offered: Flags, costs: Floats, hours: Floats) -> Ints:
    # Rounded, so that 6 min and 0.1 h tie whatever their last bits are.
    times = np.round(hours, 10).tolist()
    # The extra last entry is what NO_UNIT and the root's parent index.
    prices = [*zip(costs.tolist(), times, strict=True), (math.inf, math.inf)]
    unit = [NO_UNIT] * (len(tree) + 1)
    for row, (parent, is_offered) in enumerate(
        zip(tree.parent.tolist(), offered.tolist(), strict=True)
    ):
        above = unit[parent]
        unit[row] = row if is_offered and prices[row] <= prices[above] else above
    return np.array(unit[:-1], dtype=np.int64)


def _nearest_timed(tree: Tree) -> Ints:
    unit = [NO_UNIT] * (len(tree) + 1)
    rows = zip(tree.parent.tolist(), np.isnan(tree.replace_time).tolist(), strict=True)
    for row, (parent, untimed) in enumerate(rows):
        unit[row] = unit[parent] if untimed else row
    return np.array(unit[:-1], dtype=np.int64)
