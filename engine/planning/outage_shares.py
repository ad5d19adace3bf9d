"""The share of full output that is lost for each hour that one copy of a row is out."""

import networkx as nx
import numpy as np
from scipy import special

from engine.arrays import Flags, Floats
from engine.model import NOBODY, Structure, Tree, path_sums, subtree_sums

_MOST_DOWN = 0.5


def shares_of_outages(tree: Tree, down: Floats, length: Floats) -> Floats:
    """A copy of each part is out for the share `down` of the time, `length` hours at a time."""
    hours = down * tree.copies
    sums = subtree_sums(hours * length, tree.end) / np.maximum(
        subtree_sums(hours, tree.end), 1e-300
    )
    outlasting = np.exp(-tree.time_reserve / np.maximum(sums, 1e-9))
    return _shares(tree, down, np.nan_to_num(tree.plant.common_cause), outlasting)


def shares_of_renewals(tree: Tree) -> Floats:
    """A renewal begins with all its twins at work, and lasts a fixed time."""
    nothing = np.zeros(len(tree))
    reserve, hours = path_sums(tree.time_reserve, tree.parent), tree.renewal_terms[0]
    beyond = np.maximum(hours - reserve, 0) / np.maximum(hours, 1e-300)
    return _shares(tree, nothing, nothing, nothing + 1) * beyond


def _shares(tree: Tree, down: Floats, beta: Floats, outlasting: Floats) -> Floats:
    """The members of a block are taken to be alike, and a network to have two ways through."""
    is_network, is_standby = (tree.structure == s for s in (Structure.NETWORK, Structure.STANDBY))
    members = np.where(is_network, 2, tree.members).astype(float)
    reserves = members - np.minimum(tree.required, members)
    count = np.where(tree.is_group, 1, tree.quantity)
    capacity = np.where(tree.is_group, 1 / tree.required[tree.parent], tree.shares) * count
    capacity = np.bincount(tree.parent[1:], capacity[1:], len(tree)) / tree.members
    capacity = np.maximum(np.where(tree.is_group, tree.shares, capacity), 1e-9)
    capacity[is_network] = 1
    # So many members can be out before any output is lost.
    spare = np.where(
        is_standby, reserves, np.minimum(members - np.ceil(1 / capacity - 1e-9), reserves)
    )

    factor, within = np.ones(len(tree)), down * np.where(tree.is_group, tree.quantity, 1)
    for depth in np.unique(tree.depth)[::-1]:
        rows = np.flatnonzero(tree.depth == depth)
        blocks = rows[tree.is_redundant[rows]]
        q = np.minimum(within[blocks] / tree.members[blocks], _MOST_DOWN)
        n, r, c = members[blocks], reserves[blocks], capacity[blocks]
        last = _at_least(r, n - 1, q) - _at_least(r + 1, n - 1, q)
        partly = _at_least(spare[blocks], n - 1, q) - _at_least(r, n - 1, q)
        factor[blocks] = np.minimum((n - r) * c, 1) * last + c * partly + beta[blocks] / n
        factor[blocks] += is_standby[blocks] * (1 - tree.switch[blocks])
        within[blocks] = _at_least(r + 1, n, q) + beta[blocks] * q
        if depth:
            np.add.at(within, tree.parent[rows], (within * outlasting * count)[rows])
    step = np.where(_on_every_path(tree), 1, np.append(factor, 1)[tree.parent])
    step *= outlasting * np.where(tree.is_group, factor, 1)
    return np.exp(path_sums(np.log(np.clip(step, 1e-300, 1)), tree.parent))


def _at_least(count: Floats, among: Floats, chance: Floats) -> Floats:
    tail = special.betainc(np.maximum(count, 1), np.maximum(among - count + 1, 1), chance)
    return np.where(count <= 0, 1.0, tail * (count <= among))


def _on_every_path(tree: Tree) -> Flags:
    found = np.zeros(len(tree), dtype=bool)
    for network in np.flatnonzero(tree.structure == Structure.NETWORK).tolist():
        members = tree.children(network)
        graph = nx.DiGraph([(f, row) for row in members for f in tree.fed_by.get(row, (network,))])
        graph.add_edges_from([(row, NOBODY) for row in members if not graph.out_degree(row)])
        before, row = nx.immediate_dominators(graph, network) if members else {}, NOBODY
        while (row := before.get(row, network)) != network:
            found[row] = tree.quantity[row] == 1 or tree.is_group[row]
    return found
