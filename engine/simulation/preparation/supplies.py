"""Ties each copy of a load to the copies of the rows that it needs."""

import numpy as np

from engine.arrays import Ints
from engine.model import Tree, effects_of
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records


def enter_needs(tree: Tree, unit: Ints, rows: Records, nodes: Records) -> Records:
    found = [np.zeros(0, plant_records.NEED)]
    if not tree.plant.needs:
        return found[0]
    # A group needs, and is needed, as a whole.
    wholes = np.flatnonzero((nodes["kind"] != records.PART) | ~tree.is_group[nodes["row"]])
    wholes = wholes[np.argsort(nodes["row"][wholes], kind="stable")]
    first = np.searchsorted(nodes["row"][wholes], np.arange(len(tree) + 1))
    for row, clauses in tree.plant.needs.items():
        loads = wholes[first[row] : first[row + 1]]
        needs = np.zeros((len(loads), sum(map(len, clauses))), plant_records.NEED)
        needs["load"] = loads[:, None]
        for place, supply in enumerate(supply for clause in clauses for supply in clause):
            copies = wholes[first[supply] : first[supply + 1]]
            needs["supply"][:, place] = np.repeat(copies, len(loads) // len(copies))
            nodes["needed"][copies] = True
        needs["ends_clause"][:, np.cumsum(list(map(len, clauses))) - 1] = True
        needs["ends_load"][:, -1] = True
        found.append(needs.ravel())
    if tree.plant.renew_every.any():
        worked = np.union1d(unit[tree.can_fail], np.flatnonzero(tree.plant.renew_every))
        rows["stops_alone"] = ~tree.is_protected
        worked = worked[tree.is_protected[worked]]
        rows["stops_alone"][worked] = [effect.stops for effect in effects_of(tree, worked.tolist())]
    return np.concatenate(found, dtype=plant_records.NEED)
