"""Picks the parts that need no calendar, and arranges them for the series kernel."""

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.model import Law, Structure, Tree, nearest, outermost, subtree_sums
from engine.settings import Settings
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import NOBODY, Records

# A part is rare below this chance of failing within the horizon. `early_life` needs it under 0.3.
RARE = 0.2
# With fewer rare copies, each draws its own life, which pairs two scenarios more closely.
_FEWEST_RARE_COPIES = 200
# The failures of one run that may wait to be fed.
_MOST_FED = 5_000_000


def modules(tree: Tree, unit: Ints) -> Ints:
    """Each row's outermost redundant block, time reserve or swapped assembly, or NOBODY.

    Under ideal repair, a module's failures depend on nothing outside it.
    """
    coupling = tree.is_redundant | (tree.time_reserve > 0)
    return outermost(coupling | _swapped_assemblies(tree, unit, tree.can_fail), tree.parent)


def needs_calendar(tree: Tree, module: Ints, wanted: Flags) -> Flags:
    """The `wanted` rows, those with a reserve, the rest of their modules, and their ancestors.

    Ties between fixed lives within one swapped assembly need a calendar too, to put them in order.
    """
    tangled = tree.is_protected | ((tree.lives.law == Law.FIXED) & (module != NOBODY))
    tangled |= wanted
    tangled |= np.isin(module, module[tangled & (module != NOBODY)])
    return subtree_sums(tangled, tree.end) > 0


def unfed(tree: Tree, settings: Settings, failures: Floats) -> Flags:
    """The rows whose failures the series kernel cannot draw ahead for the plant model.

    It follows only operating time, so nothing may age in a stop or be renewed by the calendar.
    """
    tied = _tied(tree, settings)
    free = tree.can_fail & ~tied & ~tree.is_protected
    pays = tree.copies[free].sum(dtype=float) >= _FEWEST_RARE_COPIES
    if settings.ageing_while_down or not pays or failures[free].sum() > _MOST_FED:
        tied[:] = True
    return tied


def sleepers(
    tree: Tree, settings: Settings, rows: Records, nodes: Records, failing: Floats
) -> Records:
    """Marks them among the `nodes`. A part that is foreseen must show its age."""
    quiet = tree.can_fail & ~_tied(tree, settings) & ~tree.is_protected & (failing < RARE)
    found = np.flatnonzero(
        (quiet & (rows["oldest"] == 0))[nodes["row"]] & (nodes["kind"] == records.PART)
    )
    found = found if len(found) >= _FEWEST_RARE_COPIES else found[:0]
    nodes["asleep"] = False
    nodes["asleep"][found] = True
    asleep = np.zeros(len(found), plant_records.SLEEPER)
    asleep["node"], asleep["key"] = found, nodes["key"][found]
    asleep["bound"] = failing[nodes["row"][found]] * 2.0**64
    return asleep


def _tied(tree: Tree, settings: Settings) -> Flags:
    """The rows to which more can happen than a failure and a swap."""
    tied = ~np.isnan(tree.plant.age) | (tree.lives.law == Law.FIXED)
    tied |= (tree.plant.test_every > 0) | (
        nearest(tree.is_graded & (tree.structure != Structure.SERIES), tree.parent) != NOBODY
    )
    tied |= tree.is_covered & (settings.strategy != "none")
    tied |= np.isfinite(tree.renewed_by)
    tied |= nearest(tree.is_needed, tree.parent) != NOBODY
    tied[list(tree.plant.needs)] = True
    return tied


def arrange(
    tree: Tree, rows: Records, parts: Flags, failing: Floats, pattern: Ints
) -> tuple[Records, Records, float]:
    """The members and units for `parts`, and roughly how many lives a run draws at its start.

    `failing` is each row's chance of failing within the horizon. Unit 0 stands for the object.
    """
    law, unit = tree.lives.law, rows["unit"]
    # A service changes nothing for a part that does not age.
    pattern = np.where(law == Law.EXPONENTIAL, 0, pattern)
    is_unit = _swapped_assemblies(tree, unit, parts)
    rare = parts & (failing < RARE) & (pattern == 0)
    if tree.copies[rare].sum(dtype=float) < _FEWEST_RARE_COPIES:
        rare[:] = False
    hazard = -np.log1p(-np.where(rare, failing, 0.0))
    hazard = np.where(is_unit, subtree_sums(hazard * tree.copies, tree.end) / tree.copies, hazard)
    rare |= is_unit & (subtree_sums(parts & ~rare, tree.end) == 0) & (hazard < 1)

    number = np.append(np.cumsum(is_unit), 0)
    owner_row = np.append(nearest(is_unit, tree.parent), NOBODY)[tree.parent]
    is_trigger = parts & (unit != np.arange(len(tree)))
    section = 4 * number[owner_row] + np.where(is_trigger, rare, 3 - rare)
    row = np.flatnonzero(parts | is_unit)
    row = row[np.argsort(section[row], kind="stable")]

    members = np.zeros(len(row), records.MEMBER)
    members["row"], members["pattern"], members["hazard"] = row, pattern[row], hazard[row]
    members["unit"] = np.where(is_unit[row], number[row], NOBODY)
    members["copies"] = tree.copies[row] // np.append(tree.copies, 1)[owner_row[row]]
    if rare.any():
        widths = pd.Series(rare[row] * hazard[row] * members["copies"])
        members["reach"] = widths.groupby(section[row] // 4).cumsum().to_numpy()

    units = np.zeros(is_unit.sum() + 1, records.UNIT)
    units["key"][1:] = rows["key"][is_unit]
    units["parent"] = np.append(NOBODY, number[owner_row[is_unit]])
    for step, name in enumerate(("first", "rare_triggers", "rare_inner", "common_inner", "end")):
        units[name] = np.searchsorted(section[row], 4 * np.arange(len(units)) + step)
    return members, units, float(tree.copies[(parts | is_unit) & ~rare].sum(dtype=float))


def _swapped_assemblies(tree: Tree, unit: Ints, parts: Flags) -> Flags:
    swapped = np.zeros(len(tree), dtype=bool)
    swapped[unit[parts]] = True
    return swapped & ~tree.is_part
