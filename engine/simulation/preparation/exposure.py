"""Roughly how likely a row's going down is to take its block down, and the object with it.

This only steers where a plant's runs spend their effort. No figure depends on its being right.
"""

from dataclasses import dataclass

import networkx as nx
import numpy as np
from scipy import special

from engine.arrays import Flags, Floats, Ints
from engine.model import Structure, Tree, path_sums

# Stands for a chance of 0, so that chances can be divided.
NEVER = 1e-100
_STANDING_IN = 0.02


@dataclass(frozen=True, eq=False)
class Exposure:
    """By row. A copy passes through its own group first, if it has one, and then its parent."""

    to_parent: Floats  # for each spare member that the parent has left
    in_group: Floats
    sticking: Floats  # of a standby block: the least chance, which its switch leaves
    spares: Ints  # of a block or a group that is whole
    # From a whole row to the object, with every reserve whole; and from one copy in a group.
    beyond: Floats
    within: Floats


def exposure_of(tree: Tree, down: Floats) -> Exposure:
    """`down` is the share of time for which a copy of each row is out on its own account."""
    is_block = tree.is_redundant & (tree.structure != Structure.FLEET)
    spares = np.where(tree.structure == Structure.NETWORK, 1, tree.members - tree.required)
    spares = spares * is_block
    # The root of the chance, since no further branch can be made at the switch.
    sticking = np.sqrt(1 - tree.switch) * (tree.structure == Structure.STANDBY)
    parent, is_fleet = np.maximum(tree.parent, 0), tree.structure == Structure.FLEET
    detached, vital = (tree.plant.when_down > 0) | is_fleet[parent], _vital(tree)
    down, groups = np.minimum(down, 1), np.flatnonzero(tree.is_group & is_block)
    in_group = np.where(is_fleet, 1 / tree.machines, 1.0)
    in_group[groups] = _step(down[groups], tree.members[groups], spares[groups])
    own = np.where(
        tree.is_group, np.maximum(in_group ** (spares + is_fleet), sticking + NEVER), 1.0
    )
    down *= own * np.where(tree.is_group, tree.members / (spares + 1), 1)

    to_parent, passing = np.ones((2, len(tree)))
    order = np.argsort(-tree.depth, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(tree.depth[order])) + 1)[:-1]:
        above, down[rows] = parent[rows], np.minimum(down[rows], 1)
        place, members = np.unique(above, return_inverse=True)[1], tree.members[above]
        others = np.bincount(place, down[rows] * tree.places[rows])[place] - down[rows]
        step = _step(others / np.maximum(members - 1, 1), members, spares[above])
        step = np.where(detached[rows], is_fleet[above] / tree.machines, step)
        to_parent[rows] = np.where(vital[rows], 1, step)
        left = np.where(detached[rows], 1, spares[above])
        passing[rows] = np.maximum(to_parent[rows] ** left, sticking[above])
        np.add.at(down, above, down[rows] * tree.places[rows] * passing[rows] / (spares[above] + 1))
    beyond = np.maximum(np.exp(path_sums(np.log(np.maximum(passing, NEVER)), tree.parent)), NEVER)
    return Exposure(to_parent, in_group, sticking, spares, beyond, beyond * own)


def duty_of(tree: Tree) -> Floats:
    """The share of time for which a row runs, and does not wait in standby."""
    is_standby, parent = tree.structure == Structure.STANDBY, np.maximum(tree.parent, 0)
    share = np.where(is_standby, tree.required / np.maximum(tree.members, 1), 1.0)
    duty = np.where(tree.is_part, share, 1.0) * share[parent]
    # Where the first member takes over again, it does nearly all the running.
    returns = (is_standby & (tree.plant.switch_back > 0) & (tree.required == 1))[parent]
    is_first = np.arange(len(tree)) == parent + 1
    duty = np.where(returns, np.where(is_first, 1 / tree.places, _STANDING_IN), duty)
    duty[0] = 1
    return np.exp(path_sums(np.log(duty), tree.parent))


def _step(down: Floats, members: Ints, spares: Ints) -> Floats:
    """To the power of the spares, the chance that so many of the other members are down."""
    spares = np.maximum(spares, 1)
    ways = -np.log(members) - special.betaln(np.maximum(members - spares, 1), spares + 1)
    return np.minimum(down * np.exp(ways / spares), 1)


def _vital(tree: Tree) -> Flags:
    """The members of networks through which every path goes."""
    vital = np.zeros(len(tree), dtype=bool)
    for network in np.flatnonzero((tree.structure == Structure.NETWORK) & ~tree.is_part).tolist():
        members = tree.children(network)
        graph = nx.DiGraph((f, m) for m in members for f in tree.fed_by.get(m, [network]))
        graph.add_edges_from([(m, "out") for m in members if not graph.out_degree(m)])
        dominators, row = nx.immediate_dominators(graph, network), "out"
        while (row := dominators[row]) != network:
            vital[row] = tree.places[row] == 1
    return vital
