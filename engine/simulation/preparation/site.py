"""The plant model's share of a blueprint: its settings, shelves and ages."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.model import (
    HOURS_PER_YEAR,
    NOBODY,
    Shocks,
    Structure,
    Tree,
    nearest,
)
from engine.settings import Settings
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.demand import Demand
from engine.simulation.preparation.grades import enter_grades
from engine.simulation.preparation.outages import pipeline_of
from engine.simulation.preparation.supplies import enter_needs
from engine.simulation.preparation.working_hours import enter_hours

# The years that are listed one by one, and how many of them over all runs give their scatter.
MOST_YEARS, _SAMPLED_YEARS = 100, 200_000
_MOST_ORDERS = 50_000_000


def _none(kind: Any, *more: int) -> Callable[[], Records]:
    return lambda: np.zeros((0, *more), kind)


@dataclass(frozen=True, eq=False)
class Site:
    """Empty for the published model."""

    settings: Records = field(default_factory=lambda: np.zeros(1, plant_records.SITE))
    rows: Records = field(default_factory=_none(plant_records.PLANT_ROW))
    shelves: Records = field(default_factory=_none(plant_records.SHELF))
    shelf_rows: Ints = field(default_factory=_none(np.int64))  # each shelf's first row in the tree
    aged: Ints = field(default_factory=_none(np.int64))
    graded: Records = field(default_factory=_none(plant_records.GRADED))
    shares: Records = field(default_factory=_none(plant_records.SHARE))
    targets: Records = field(default_factory=_none(plant_records.TARGET))
    needs: Records = field(default_factory=_none(plant_records.NEED))
    machines: Records = field(default_factory=_none(records.MACHINE))
    weeks: Records = field(default_factory=_none(plant_records.STRETCH, 0))
    years: int = 0
    sleepers: Records = field(default_factory=_none(plant_records.SLEEPER))
    sources: Records = field(default_factory=_none(plant_records.SOURCE))
    depth: int = 0  # of branches within branches

    @property
    def sampled_runs(self) -> int:
        return _SAMPLED_YEARS // self.years if self.years else 0


def site_of(
    tree: Tree, settings: Settings, shared: Records, nodes: Records, demand: Demand, shocks: Shocks
) -> Site:
    """`tree` has the lives as they were typed. Completes the `nodes`, and the rows that are
    `shared` with the published model."""
    plant, unit = tree.plant, shared["unit"]
    shelf_rows, shelves = _shelves(tree, unit, nodes, pipeline_of(tree, settings, unit, demand))
    number = np.full(len(tree), NOBODY)
    number[shelf_rows] = np.arange(len(shelf_rows))
    rows = np.zeros(len(tree), plant_records.PLANT_ROW)
    rows["scatter"], rows["shelf"] = plant.replace_cv[unit], number[plant.shelf[unit]]
    rows["age"], rows["time_reserve"] = plant.age, tree.time_reserve
    rows["test_every"], targets = plant.test_every, targets_of(shocks, rows)
    rows["renewal_time"], rows["renewal_cost"] = tree.renewal_terms
    rows["shows"] = nearest(tree.structure == Structure.STANDBY, tree.parent) != NOBODY
    is_part, row = nodes["kind"] == records.PART, nodes["row"]
    nodes["tested"] = is_part & (plant.test_every > 0)[row]
    nodes["shocks"] = ~is_part & (shocks.rates > 0)[row]
    nodes["switches_back"] = ~is_part & (plant.switch_back > 0)[row]
    ageing = np.where(is_part, tree.can_fail[row], nodes["renews"])
    aged = np.flatnonzero(ageing & ~np.isnan(plant.age)[row])

    site = np.zeros(1, plant_records.SITE)
    site["start"], site["call_out"] = settings.start_age, settings.call_out
    site["crews"] = settings.crews or np.iinfo(np.int64).max
    site["price"], site["inspection_cost"] = settings.downtime_cost, settings.inspection_cost
    site["share_allowed"], site["is_tree"] = 1 - (settings.target or 0), not tree.beyond_a_tree
    site["yearly_discount"] = 1 / (1 + settings.discount_rate)
    weeks = enter_hours(tree, settings, site, shared, rows, nodes)
    needs = enter_needs(tree, unit, rows, nodes)
    graded, shares, machines = enter_grades(tree, site, rows, nodes)
    years = min(math.ceil(settings.horizon / HOURS_PER_YEAR * (1 - 1e-9)), MOST_YEARS)
    return Site(
        site,
        rows,
        shelves,
        shelf_rows,
        aged,
        graded,
        shares,
        targets,
        needs,
        machines,
        weeks,
        years,
    )


def targets_of(shocks: Shocks, rows: Records) -> Records:
    """Enters in `rows` where each block's lie."""
    blocks, counts = list(shocks.lines), [len(lines.row) for lines in shocks.lines.values()]
    rows["end_target"][blocks] = np.cumsum(counts)
    rows["first_target"][blocks] = rows["end_target"][blocks] - counts
    targets = np.zeros(sum(counts), plant_records.TARGET)
    for name in ("start", "end", "member", "row", "copies") if blocks else ():
        targets[name] = np.concatenate([getattr(lines, name) for lines in shocks.lines.values()])
    return targets


def with_stand_in(nodes: Records) -> Records:
    """With a last node under the root, which takes the jobs of the failures that are fed."""
    node = np.zeros(1, records.NODE)
    node["unit"], node["end"] = len(nodes), len(nodes) + 1
    node["block"] = node["serviced"] = node["machine"] = node["source"] = NOBODY
    node["kind"], node["ready"], node["up"] = records.PART, np.inf, True
    return np.concatenate((nodes, node), dtype=records.NODE)


def _shelves(tree: Tree, unit: Ints, nodes: Records, pipeline: Floats) -> tuple[Ints, Records]:
    """Those that can run out."""
    plant = tree.plant
    users = np.bincount(plant.shelf[unit], tree.copies * tree.can_fail, len(tree))
    ample = plant.stock > 1000 + 100 * pipeline + 2 * users
    first_rows = np.flatnonzero((users > 0) & (plant.lead_time > 0) & ~ample)
    shelves = np.zeros(len(first_rows), plant_records.SHELF)
    shelves["stock"], shelves["lead_time"] = plant.stock[first_rows], plant.lead_time[first_rows]
    # Each order is for the stock or for a waiting job: that of a node, or the stand-in's.
    waiting = np.bincount(plant.shelf[nodes["row"]], minlength=len(tree))[first_rows] + 1
    shelves["room"] = shelves["stock"] + waiting
    shelves["ring"] = np.cumsum(shelves["room"]) - shelves["room"]
    if shelves["stock"].sum() > _MOST_ORDERS:
        message = (
            f"The stocks come to over {_MOST_ORDERS:,} spares, most of them here. Lower this one, "
            "or clear its lead time if it never runs out."
        )
        worst = first_rows[shelves["stock"].argmax()]
        raise InputError(tree.problems([worst], "stock", message))
    return first_rows, shelves
