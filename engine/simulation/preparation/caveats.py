"""Warnings about figures that are right by the model's rules, yet would mislead."""

import numpy as np

from engine import formatting
from engine.arrays import Flags, Ints
from engine.errors import describe, listing
from engine.model import HOURS_PER_YEAR, NOBODY, Tree, nearest
from engine.settings import Settings, run_length

BEST_CASE = (
    "Inspections are taken to read wear without error, so these figures are the best that "
    "monitoring could achieve."
)
PARTLY_BEST_CASE = "With no warning_time, wear is taken to be read without error, a best case, for:"
LEFT_BROKEN = (
    "A failed reserve is never repaired here (group_repair is last, the published rule), which can "
    "make a redundant object look a thousand times worse. If your crew repairs reserves at once, "
    "set the repair of redundant parts to online."
)
SHORT_HORIZON = "The horizon is too short for these lives"
# Below this share of the long run's losses, a horizon shows only the plant's youth.
_YOUNG = 0.5
_LONGEST_PLANT_LIFE = 100 * HOURS_PER_YEAR


def caveats(tree: Tree, settings: Settings, unit: Ints) -> tuple[str, ...]:
    found = []
    inspected = settings.strategy in ("condition", "adaptive")
    if inspected:
        found += _readings(tree, settings)
    if settings.model == "plant":
        found += _swaps_that_stop(tree, unit) + _lead_times_passed_by(tree, unit)
    elif settings.group_repair == "last" and _has_failing_reserves(tree):
        found.append(LEFT_BROKEN)
    elif settings.group_repair == "online":
        found += _swaps_that_stop(tree, unit)
    return (*found, *short_horizon(tree, settings, unit))


def short_horizon(tree: Tree, settings: Settings, unit: Ints) -> tuple[str, ...]:
    """Where wear-out lies mostly beyond the horizon, and would bring most of the losses."""
    parts = np.flatnonzero(tree.can_fail & ~(tree.is_covered & (settings.strategy != "none")))
    if settings.model == "plant":
        parts = parts[(np.isnan(tree.plant.age) & np.isinf(tree.renewed_by))[parts]]
    lives, horizon = tree.lives.take(parts), run_length(settings)
    long_run = horizon / lives.mean
    within, young = long_run.copy(), lives.wears & (long_run < 2)
    within[young] = np.maximum(
        lives.take(young).probabilities([horizon])[1][:, 0],
        long_run[young] - (1 - np.minimum(lives.cv[young], 1) ** 2) / 2,
    )
    time, cost = np.nan_to_num(tree.replace_time[unit[parts]]), tree.replace_cost[unit[parts]]
    for weight in (np.ones(len(parts)), time, cost):
        weight = weight * tree.copies[parts]
        if weight @ within < _YOUNG * (weight @ long_run):
            worst = parts[np.argmax(weight * (long_run - within))]
            life = tree.lives.mean[worst]
            warning = (
                f"{SHORT_HORIZON}: {tree.labels[worst]} lasts {formatting.rough_duration(life)} on "
                f"average, and seldom wears out within {formatting.duration(horizon)} from new. "
                "The figures hold for that time only."
            )
            if life <= _LONGEST_PLANT_LIFE:
                enough = formatting.rough_duration(10 * life)
                warning += f" For the long run, choose a horizon of {enough} or more."
            return (warning,)
    return ()


def read_perfectly(tree: Tree, settings: Settings) -> Flags:
    """The parts whose wear an inspection is taken to read without error."""
    warned = ~np.isnan(tree.plant.warning_time) & (settings.model == "plant")
    return tree.is_covered & tree.lives.wears & ~warned


def _readings(tree: Tree, settings: Settings) -> list[str]:
    perfect = read_perfectly(tree, settings)
    warned = tree.is_covered & tree.can_fail & ~np.isnan(tree.plant.warning_time)
    if not perfect.any():
        return []
    if settings.model != "plant" or not warned.any():
        return [BEST_CASE]
    having, lacking = (
        listing([tree.labels[r] for r in np.flatnonzero(f)], 5) for f in (warned, perfect)
    )
    return [f"{PARTLY_BEST_CASE} {lacking}. These have one: {having}."]


def _has_failing_reserves(tree: Tree) -> bool:
    blocks = np.flatnonzero(tree.is_redundant)
    failing = np.concatenate(([0], np.cumsum(tree.can_fail)))
    return bool((failing[tree.end[blocks]] > failing[blocks]).any())


def _swaps_that_stop(tree: Tree, unit: Ints) -> list[str]:
    rows = np.flatnonzero(tree.can_fail & tree.is_protected & tree.stops_when_swapped(unit))
    message = (
        "This part has a reserve, but the unit that is swapped for it has none, so each swap "
        "stops the object. To swap the part alone, write its id under swap."
    )
    return describe(tree.problems(rows, "replace_time", message), most_rows=10)


def _lead_times_passed_by(tree: Tree, unit: Ints) -> list[str]:
    """A blank lead time means never short, which flatters the unit that has it."""
    slow = tree.plant.lead_time > 0
    parts = tree.can_fail & (nearest(slow, tree.parent) != NOBODY)
    message = (
        "Blank, so this unit is taken to be always at hand, though a row above or within it has a "
        "lead time. Give its own."
    )
    units = np.unique(unit[parts & ~slow[unit]])
    return describe(tree.problems(units, "lead_time", message), most_rows=10)
