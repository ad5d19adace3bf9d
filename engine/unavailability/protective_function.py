"""A protective function: how often it is dead when called on, and how often to test it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from engine.control import Control, report
from engine.model import (
    NOBODY,
    Equipment,
    Structure,
    Tree,
    nearest,
    outermost,
    validate,
    with_cells,
)
from engine.settings import Settings
from engine.unavailability.calculation import Calculation
from engine.unavailability.scope import NotCalculable

NO_CERTIFICATE = (
    "This is no certification. It takes every test to find every failure, and leaves out "
    "systematic faults."
)
_MOST_TESTS, _HALVINGS = 2000, 12


@dataclass(frozen=True, eq=False)
class Protection:
    """`longest_period` meets the PFD asked for, with all its tests made together. It is None if no
    period does or none was asked for, and at most the horizon."""

    pfd_avg: float
    curve: pd.DataFrame = field(repr=False)
    longest_period: float | None
    # The function by itself, and the settings under which it was calculated.
    alone: Equipment = field(repr=False)
    settings: Settings = field(repr=False)


def functions_of(tree: Tree) -> list[int]:
    """The rows that hold hidden failures, outside standby: each block or lone part, and first the
    object."""
    in_standby = nearest(tree.structure == Structure.STANDBY, tree.parent) != NOBODY
    tested = np.flatnonzero(tree.can_fail & (tree.plant.test_every > 0) & ~in_standby)
    blocks = outermost(tree.is_redundant, tree.parent)[tested]
    rows = np.unique(np.where(blocks == NOBODY, tested, blocks)).tolist()
    all_tested = len(tested) == tree.can_fail.sum() and len(rows) > 1
    return [0, *rows] if all_tested else rows


def protection(
    obj: Equipment, settings: Settings, row: int, pfd: float | None, control: Control | None = None
) -> Protection:
    """Of one copy of the row by itself. Raises NotCalculable."""
    alone = _alone(obj, row)
    settings = replace(
        settings, model="plant", mode="b", strategy="none", crews=None, ageing_while_down=True,
        running_hours="", crew_hours="",
    )  # fmt: skip

    def pfd_avg(function: Equipment) -> float:
        return float(Calculation(function, settings).settle().totals[1] / settings.horizon)

    def meets(period: float) -> bool:
        places = alone.tree.position[alone.tree.plant.test_every > 0].tolist()
        retimed = validate(with_cells(alone.table, "test_every", places, f"{period!r} h"))
        try:
            return pfd_avg(retimed) <= (pfd or 0)
        except NotCalculable:
            return False

    longest, too_long = None, None
    period = settings.horizon
    while pfd is not None and longest is None and period * _MOST_TESTS > settings.horizon:
        report(control, 0.0)
        if meets(period):
            longest = period
        else:
            too_long, period = period, period / 2
    for step in range(_HALVINGS if longest and too_long else 0):
        report(control, step / _HALVINGS)
        assert longest and too_long
        middle = math.sqrt(longest * too_long)
        longest, too_long = (middle, too_long) if meets(middle) else (longest, middle)
    curve = Calculation(alone, settings).curve()
    return Protection(pfd_avg(alone), curve, longest, alone, settings)


def _alone(obj: Equipment, row: int) -> Equipment:
    tree = obj.tree
    places = tree.position[row : tree.end[row]]
    table = obj.table.iloc[places[places >= 0]]
    if places[0] >= 0:
        of_its_place = ("parent", "fed_by", "when_down")
        for name in (*of_its_place, *(() if tree.is_group[row] else ("quantity", "capacity"))):
            table = with_cells(table, name, [0], "")
    # Supplies from outside are taken to be at hand, like crews and spares.
    is_fed_within = tree.is_needed[row + 1 : tree.end[row]].any()
    for name in ("stock", "lead_time", "shelf", *["needs"] * (not is_fed_within)):
        table = with_cells(table, name, range(len(table)), "")
    return validate(table)
