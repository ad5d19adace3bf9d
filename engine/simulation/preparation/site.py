"""The plant model's share of a blueprint: its settings, shelves and ages."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.model import HOURS_PER_YEAR, NOBODY, Shocks, Structure, Tree, nearest
from engine.settings import Settings, run_length
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.demand import Demand

# The years that are listed one by one, and how many of them over all runs give their scatter.
MOST_YEARS, _SAMPLED_YEARS = 100, 200_000
_MOST_ORDERS = 50_000_000


@dataclass(frozen=True, eq=False)
class Site:
    """Empty for the published model."""

    settings: Records
    rows: Records
    shelves: Records
    shelf_rows: Ints  # each shelf's first row in the tree
    aged: Ints
    graded: Records
    shares: Records
    targets: Records
    years: int

    @property
    def sampled_runs(self) -> int:
        return _SAMPLED_YEARS // self.years if self.years else 0


def no_site() -> Site:
    nobody = np.zeros(0, np.int64)
    empty = np.zeros(0, plant_records.PLANT_ROW), np.zeros(0, plant_records.SHELF)
    ungraded = np.zeros(0, plant_records.GRADED), np.zeros(0, plant_records.SHARE)
    targets = np.zeros(0, plant_records.TARGET)
    return Site(np.zeros(1, plant_records.SITE), *empty, nobody, nobody, *ungraded, targets, 0)


def site_of(
    tree: Tree, settings: Settings, unit: Ints, nodes: Records, demand: Demand, shocks: Shocks
) -> Site:
    """`tree` has the lives as they were typed. Marks the `nodes` that are tested or shocked."""
    plant = tree.plant
    shelf_rows, shelves = _shelves(tree, unit, nodes, _pipeline(tree, settings, unit, demand))
    number = np.full(len(tree), NOBODY)
    number[shelf_rows] = np.arange(len(shelf_rows))
    rows = np.zeros(len(tree), plant_records.PLANT_ROW)
    rows["scatter"], rows["shelf"] = plant.replace_cv[unit], number[plant.shelf[unit]]
    rows["age"], rows["time_reserve"] = plant.age, tree.time_reserve
    rows["test_every"], targets = plant.test_every, _targets(shocks, rows)
    rows["renewal_time"], rows["renewal_cost"] = tree.renewal_terms
    rows["shows"] = nearest(tree.structure == Structure.STANDBY, tree.parent) != NOBODY
    is_part = nodes["kind"] == records.PART
    nodes["tested"] = is_part & (plant.test_every > 0)[nodes["row"]]
    nodes["shocks"] = ~is_part & (shocks.rates > 0)[nodes["row"]]
    ageing = np.where(is_part, tree.can_fail[nodes["row"]], nodes["renews"])
    aged = np.flatnonzero(ageing & ~np.isnan(plant.age)[nodes["row"]])

    site = np.zeros(1, plant_records.SITE)
    site["start"], site["call_out"] = settings.start_age, settings.call_out
    site["crews"] = settings.crews or np.iinfo(np.int64).max
    site["price"], site["inspection_cost"] = settings.downtime_cost, settings.inspection_cost
    site["hours_allowed"] = (1 - (settings.target or 0)) * HOURS_PER_YEAR
    site["yearly_discount"] = 1 / (1 + settings.discount_rate)
    years = math.ceil(settings.horizon / HOURS_PER_YEAR * (1 - 1e-9))
    graded = _graded(tree, nodes)
    return Site(site, rows, shelves, shelf_rows, aged, *graded, targets, min(years, MOST_YEARS))


def _targets(shocks: Shocks, rows: Records) -> Records:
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
    node["block"] = node["serviced"] = NOBODY
    node["kind"], node["ready"], node["up"] = records.PART, np.inf, True
    return np.concatenate((nodes, node), dtype=records.NODE)


def outage_hours(
    tree: Tree, settings: Settings, rows: Records, demand: Demand
) -> tuple[Floats, Floats]:
    """By part: the root mean square of the time from its failure to its repair, and a long one."""
    plant, unit, work = tree.plant, rows["unit"], rows["repair_time"]
    stock, lead_time = plant.stock[unit], plant.lead_time[unit]
    pipeline = _pipeline(tree, settings, unit, demand)[plant.shelf[unit]]
    short = np.where(stock > 0, special.gammainc(np.maximum(stock, 1), pipeline), 1.0)
    usual = (work + settings.call_out) ** 2 + (work * plant.replace_cv[unit]) ** 2
    usual += short * lead_time**2 / (1 + stock)
    # A shelf that all but never runs out need not be allowed for.
    wait = np.maximum(settings.call_out, lead_time * (short > 1e-12))
    long = plant.test_every + wait + work * (1 + 2 * plant.replace_cv[unit])
    return np.minimum(np.sqrt(usual), settings.horizon), np.minimum(long, settings.horizon)


def _graded(tree: Tree, nodes: Records) -> tuple[Records, Records]:
    row, parent = nodes["row"], nodes["parent"]
    blocks = np.flatnonzero(tree.is_graded[row] & (nodes["kind"] != records.PART))[::-1]
    entry = np.full(len(nodes) + 1, NOBODY)
    entry[blocks] = np.arange(len(blocks))
    in_series = tree.structure[row] == Structure.SERIES
    members = np.flatnonzero(
        (entry[parent] != NOBODY) & (~in_series[parent] | (entry[:-1] != NOBODY))
    )
    members = members[np.argsort(entry[parent[members]], kind="stable")]
    shares = np.zeros(len(members), plant_records.SHARE)
    shares["node"], shares["inner"] = members, entry[members]
    # A group's own capacity is that of each copy within it.
    whole_group = tree.is_group[row[members]] & (nodes["kind"][members] != records.PART)
    usual = 1 / tree.required[row[parent[members]]]
    shares["capacity"] = np.where(whole_group, usual, tree.shares[row[members]])
    graded = np.zeros(len(blocks), plant_records.GRADED)
    graded["node"], graded["is_series"] = blocks, in_series[blocks]
    bounds = np.searchsorted(entry[parent[members]], np.arange(len(blocks) + 1))
    graded["first"], graded["end"] = bounds[:-1], bounds[1:]
    return graded, shares


def _pipeline(tree: Tree, settings: Settings, unit: Ints, demand: Demand) -> Floats:
    """By a shelf's first row: about how many spares are asked for within one lead time."""
    rates = np.maximum(demand.likely / run_length(settings), tree.copies / tree.lives.mean)
    asked = np.bincount(tree.plant.shelf[unit], rates * tree.can_fail, len(tree))
    return asked * tree.plant.lead_time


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
