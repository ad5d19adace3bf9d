"""What is lost for each hour that one copy of a row is out: of the output, and of the time up."""

from dataclasses import replace

import networkx as nx
import numpy as np
from scipy import special

from engine.arrays import Flags, Floats
from engine.model import NOBODY, Effect, Structure, Tree, effects_of, path_sums, subtree_sums

OUTPUT, UPTIME = range(2)
_MOST_DOWN = 0.5


class OutageShares:
    """Each result has a line for `OUTPUT` and one for `UPTIME`, and a column for each row.

    The members of a block are taken to be alike, and a network to have two ways through.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree, self._count = tree, np.where(tree.is_group, 1, tree.quantity)
        self._levels = [np.flatnonzero(tree.depth == depth) for depth in np.unique(tree.depth)]
        is_network, self._is_standby, self._is_fleet = (
            tree.structure == s for s in (Structure.NETWORK, Structure.STANDBY, Structure.FLEET)
        )
        self._members = members = np.where(is_network, 2, tree.members).astype(float)
        self._reserves = reserves = members - np.minimum(tree.required, members)
        carried = np.where(tree.is_group, 1 / tree.required[tree.parent], tree.shares) * self._count
        carried = np.bincount(tree.parent[1:], carried[1:], len(tree)) / tree.members
        self._capacity = np.maximum(np.where(tree.is_group, tree.shares, carried), 1e-9)
        self._capacity[is_network] = 1
        # So many members can be out before any output is lost.
        spare = members - np.ceil(1 / self._capacity - 1e-9)
        spare = np.where(self._is_fleet, spare, np.minimum(spare, reserves))
        self._spare = np.where(self._is_standby, reserves, spare)
        self._on_every_path = _on_every_path(tree)
        # By the supplies of which one is needed: their loads, and the loss without them all.
        self._loads: dict[tuple[int, ...], list[int]] = {}
        for load, clauses in tree.plant.needs.items():
            for clause in clauses:
                self._loads.setdefault(tuple(clause), []).append(load)
        self._without = {clause: self._lost_without(clause) for clause in self._loads}
        self._above_supplies = np.flatnonzero(subtree_sums(tree.is_needed, tree.end) > 0)
        self._alone = self._lost(effects_of(tree, self._above_supplies.tolist()))

    def of_outages(self, down: Floats, length: Floats) -> Floats:
        """A copy of each part is out for the share `down` of the time, `length` hours at a time."""
        tree, hours = self.tree, down * self.tree.copies
        total = np.maximum(subtree_sums(hours, tree.end), 1e-300)
        mean = np.maximum(subtree_sums(hours * length, tree.end) / total, 1e-9)
        beta = np.nan_to_num(tree.plant.common_cause)
        return self._shares(down, beta, np.exp(-tree.time_reserve / mean))

    def of_renewals(self) -> Floats:
        """A renewal begins with all its twins at work, and lasts a fixed time."""
        tree, nothing = self.tree, np.zeros(len(self.tree))
        reserve, hours = path_sums(tree.time_reserve, tree.parent), tree.renewal_terms[0]
        beyond = np.maximum(hours - reserve, 0) / np.maximum(hours, 1e-300)
        return self._shares(nothing, nothing, nothing + 1) * beyond

    def _shares(self, down: Floats, beta: Floats, outlasting: Floats) -> Floats:
        tree = self.tree
        factor, out = self._blocks(down, beta, outlasting)
        if self._loads:
            lacking = np.zeros(len(tree))
            for clause, loads in self._loads.items():
                lacking[loads] += out[list(clause)].prod()
            factor = self._blocks(down, beta, outlasting, lacking)[0]
        left = tree.plant.when_down
        passing = np.where(self._on_every_path, 1, factor[:, tree.parent]) * [1 - left, left == 0]
        passing[:, 0] = 1
        own = outlasting * np.where(tree.is_group, factor, 1)
        # What is lost while a row is down as a whole, and the part of that through its loads.
        whole, through = np.zeros((2, 2, len(tree)))
        for _ in range(1 + min(len(self._loads), 4)):
            shares = np.ones((2, len(tree) + 1))
            for rows in self._levels:
                standing = shares[:, tree.parent[rows]] * passing[:, rows]
                whole[:, rows] = np.minimum(standing + through[:, rows], 1)
                shares[:, rows] = whole[:, rows] * own[:, rows]
            through = self._through_loads(whole * outlasting, out)
        rows = self._above_supplies
        shares[:, rows] = np.maximum(shares[:, rows], self._alone * outlasting[rows])
        return shares[:, :-1]

    def _blocks(
        self, down: Floats, beta: Floats, outlasting: Floats, lacking: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """By block, what it loses with one more member out; and by row, its share of time down."""
        tree, factor = self.tree, np.ones((2, len(self.tree)))
        within = down * np.where(tree.is_group, tree.quantity, 1)
        for rows in self._levels[::-1]:
            blocks = rows[(tree.is_redundant | self._is_fleet)[rows]]
            q = np.minimum(within[blocks] / tree.members[blocks], _MOST_DOWN)
            n, r, c = self._members[blocks], self._reserves[blocks], self._capacity[blocks]
            last = _at_least(r, n - 1, q) - _at_least(r + 1, n - 1, q)
            short, fleet = _at_least(self._spare[blocks], n - 1, q), self._is_fleet[blocks]
            output = np.minimum((n - r) * c, 1) * last + c * (short - _at_least(r, n - 1, q))
            both = beta[blocks] / n + self._is_standby[blocks] * (1 - tree.switch[blocks])
            factor[:, blocks] = np.where(fleet, [c * short, 1 / n], [output + both, last + both])
            within[blocks] = (_at_least(r + 1, n, q) + beta[blocks] * q) * ~fleet
            if lacking is not None:
                within[rows] += lacking[rows]
            if rows[0]:
                felt = within * outlasting * self._count * (tree.plant.when_down == 0)
                np.add.at(within, tree.parent[rows], felt[rows])
        return np.clip(factor, 0, 1), np.minimum(within, 1)

    def _through_loads(self, lost: Floats, out: Floats) -> Floats:
        found = np.zeros(lost.shape)
        for clause, loads in self._loads.items():
            stake = np.maximum(lost[:, loads] @ self._count[loads], self._without[clause])
            for supply in clause:
                others = [other for other in clause if other != supply]
                found[:, supply] += np.minimum(stake, 1) * out[others].prod()
        return found

    def _lost_without(self, clause: tuple[int, ...]) -> Floats:
        """As if its first supply were the only one, and were out whole."""
        tree, first = self.tree, clause[0]
        if len(clause) > 1 or tree.is_group[first]:
            needs = {
                load: tuple((first,) if tuple(own) == clause else own for own in clauses)
                for load, clauses in tree.plant.needs.items()
            }
            is_group = tree.is_group & (np.arange(len(tree)) != first)
            tree = replace(tree, is_group=is_group, plant=replace(tree.plant, needs=needs))
        return self._lost(effects_of(tree, [first]))[:, 0]

    def _lost(self, effects: list[Effect]) -> Floats:
        one = 1 / self.tree.machines
        lost = [(1 - e.output, e.stops * (one if e.output else 1)) for e in effects]
        return np.array(lost, dtype=float).reshape(-1, 2).T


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
