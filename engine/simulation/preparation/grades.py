"""The blocks that can give part of their output, and a fleet's machines."""

import numpy as np

from engine.model import NOBODY, Structure, Tree, nearest
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records


def enter_grades(
    tree: Tree, site: Records, rows: Records, nodes: Records
) -> tuple[Records, Records, Records]:
    """The graded blocks, their members' shares, and the machines."""
    row, parent, is_block = nodes["row"], nodes["parent"], nodes["kind"] != records.PART
    left = tree.plant.when_down
    rows["costs_output"] = (left > 0) & (nearest(left == 1, tree.parent) == NOBODY)
    left = np.where(is_block | ~tree.is_group[row], left[row], 0)
    blocks = np.flatnonzero(tree.is_graded[row] & is_block)[::-1]
    entry = np.full(len(nodes) + 1, NOBODY)
    entry[blocks] = np.arange(len(blocks))
    # The extra last entries are those of the root's parent.
    in_series, in_fleet = (
        np.append(tree.structure[row] == kind, False)[parent]
        for kind in (Structure.SERIES, Structure.FLEET)
    )
    nodes["detached"] = (left > 0) | in_fleet
    # A group's own capacity is that of each copy within it.
    whole_group = tree.is_group[row] & is_block
    capacity = np.where(whole_group, 1 / tree.required[row[parent]], tree.shares[row])

    counts = ~in_series | ((entry[:-1] != NOBODY) | (left > 0)) & (left < 1)
    members = np.flatnonzero((entry[parent] != NOBODY) & counts & ~in_fleet)
    members = members[np.argsort(entry[parent[members]], kind="stable")]
    shares = np.zeros(len(members), plant_records.SHARE)
    shares["node"], shares["inner"] = members, entry[members]
    shares["capacity"] = np.where(in_series, 1 - left, capacity)[members]
    graded = np.zeros(len(blocks), plant_records.GRADED)
    graded["node"], graded["is_series"] = blocks, tree.structure[row[blocks]] == Structure.SERIES
    bounds = np.searchsorted(entry[parent[members]], np.arange(len(blocks) + 1))
    graded["first"], graded["end"] = bounds[:-1], bounds[1:]

    tops = np.flatnonzero(in_fleet)
    machines = np.zeros(len(tops), records.MACHINE)
    if len(tops):
        machines["node"], machines["capacity"] = tops, capacity[tops]
        machines["first_entry"] = np.searchsorted(-blocks, -nodes["end"][tops], side="right")
        machines["end_entry"] = np.searchsorted(-blocks, -tops, side="right")
        sizes = nodes["end"][tops] - tops
        nodes["machine"][tops[0] : tops[0] + sizes.sum()] = np.repeat(np.arange(len(tops)), sizes)
        site["fleet_entry"] = entry[parent[tops[0]]]
    return graded, shares, machines
