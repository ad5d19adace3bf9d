"""Warnings about figures that are right by the model's rules, yet would mislead."""

from dataclasses import replace

import numpy as np
from scipy import special

from engine import formatting
from engine.arrays import Flags, Floats, Ints
from engine.errors import describe, listing
from engine.model import (
    HOURS_PER_YEAR,
    NOBODY,
    Structure,
    Tree,
    nearest,
    replaced_units,
    whole_capacity,
)
from engine.settings import Settings, run_length, running_week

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
STOPS_ANYWAY = (
    "Other rows need this one, but it stops the object by itself, so their needs change nothing. "
    "If it matters only through them, give it a when_down of 100%."
)
SHORT_HORIZON = "The horizon is too short for these lives"
# Below this share of the long run's losses, a horizon shows only the plant's youth.
_YOUNG = 0.5
# In hours a year: for a unit that is not stocked, and for one that runs out.
_NOTICEABLE_WAIT, _LONG_WAIT = 1.0, 100.0
_LONGEST_PLANT_LIFE = 100 * HOURS_PER_YEAR


def caveats(tree: Tree, settings: Settings, unit: Ints) -> tuple[str, ...]:
    found = []
    inspected = settings.strategy in ("condition", "adaptive")
    if inspected:
        found += _readings(tree, settings)
    if settings.model == "plant":
        found += _swaps_that_stop(tree, unit) + _lead_times_passed_by(tree, unit)
        found += _waits_in_vain(tree, settings, unit)
        found += _idle_needs(tree) + _no_way_back(tree) + _too_small(tree)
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
    lives, horizon = tree.lives.take(parts), run_length(settings) * running_week(settings).share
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
                f"average, and seldom wears out within "
                f"{formatting.duration(run_length(settings))} from new. "
                "The figures hold for that time only."
            )
            if life <= _LONGEST_PLANT_LIFE:
                enough = formatting.rough_duration(10 * life / running_week(settings).share)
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


def _waits_in_vain(tree: Tree, settings: Settings, unit: Ints) -> list[str]:
    """No rule looks at the shelf when a part fails, as a crew would."""
    plant, chosen = tree.plant, np.isin(np.arange(len(tree)), unit[tree.can_fail])
    if settings.mode != "a" or settings.rule == "cost" or not plant.lead_time[chosen].any():
        return []
    rates = tree.copies / tree.lives.mean * running_week(settings).share

    def hours(units: Ints) -> Floats:
        """From a failure to the end of its repair, were the demands to come at random."""
        stock, lead_time = plant.stock[units], plant.lead_time[units]
        asked = np.bincount(plant.shelf[units], rates, len(tree))[plant.shelf[units]] * lead_time
        short = [
            np.where(n > 0, special.gammainc(np.maximum(n, 1), asked), 1)
            for n in (stock, stock + 1)
        ]
        wait = lead_time * (short[0] - stock * short[1] / np.maximum(asked, 1e-300))
        return wait + np.nan_to_num(tree.replace_time[units])

    bare = replace(tree, plant=replace(plant, stock=np.where(chosen, 0, plant.stock)))
    other = np.where(tree.can_fail, replaced_units(bare, "a", "soonest")[0], 0)
    yearly = (hours(np.maximum(unit, 0)) - hours(other)) * rates * HOURS_PER_YEAR
    stocked = plant.stock[unit] > 0
    waits = (other != unit) & (yearly > np.where(stocked, _LONG_WAIT, _NOTICEABLE_WAIT))
    opening = "The crew is taken to wait for this part's unit, though another is to be had sooner."
    ways_out = {
        "It is not stocked. Choose the rule soonest, or write the other under swap.": ~stocked,
        "Its stock often runs out. Raise that, or write the other under swap.": stocked,
    }
    problems = [
        problem
        for way_out, rows in ways_out.items()
        for problem in tree.problems(np.flatnonzero(waits & rows), "swap", f"{opening} {way_out}")
    ]
    return describe(problems, most_rows=10)


def stops_anyway(tree: Tree) -> Ints:
    """The needed rows whose loads cannot matter."""
    above = np.append(tree.is_protected, False)[tree.parent]
    return np.flatnonzero(tree.is_needed & ~above & (tree.plant.when_down == 0))


def _idle_needs(tree: Tree) -> list[str]:
    return describe(tree.problems(stops_anyway(tree), "when_down", STOPS_ANYWAY), most_rows=10)


def _no_way_back(tree: Tree) -> list[str]:
    def parts_of(member: int) -> list[tuple[float, ...]]:
        rows = np.arange(member, tree.end[member])
        copies = tree.copies[rows] / tree.copies[member]
        facts = tree.lives.law[rows], tree.lives.mean[rows], tree.lives.cv[rows], tree.shares[rows]
        return sorted(zip(*facts, copies, strict=True))

    blank = (tree.structure == Structure.STANDBY) & np.isnan(tree.plant.switch_back)
    rows = [
        row
        for row in np.flatnonzero(blank & tree.is_redundant & ~tree.is_part).tolist()
        if len({tuple(parts_of(member)) for member in tree.children(row)}) > 1
    ]
    message = (
        "Its members differ, and a reserve that has taken over goes on running. Write yes if the "
        "first takes over again once it is repaired, or else no."
    )
    return describe(tree.problems(rows, "switch_back", message), most_rows=10)


def _too_small(tree: Tree) -> list[str]:
    rows, problems = tree.is_graded & (tree.structure != Structure.SERIES), []
    for row in np.flatnonzero(rows).tolist():
        if (total := whole_capacity(tree, row)) < 1 - 1e-9:
            message = (
                f"Its members carry only {formatting.percent(total)} when all is well, and the "
                "rest counts as lost output. Check their capacities."
            )
            problems += tree.problems([row], "capacity", message)
    return describe(problems, most_rows=10)
