"""Turns rows of the tree into a scheme, innermost blocks first."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.model import Tree
from engine.structure.bank import Network, counting_rule
from engine.structure.patterns import Pattern
from engine.structure.rules import PARALLEL, SERIES, SINGLE, Rule, TimeReserve, TooHard
from engine.structure.scheme import Scheme, Step
from engine.structure.standby import Curve, Standby


@dataclass(frozen=True)
class Solved:
    """By row, the blocks that take more than counting."""

    custom: Mapping[int, Rule]
    networks: dict[int, Network]
    standby: dict[int, Standby]


def assemble(tree: Tree, solved: Solved, roots: Iterable[int]) -> Scheme:
    """The scheme of these rows. A standby block is a curve, so nothing inside it is included."""
    parts: list[int] = []
    blocks: list[int] = []
    for root in roots:
        row, end = root, tree.end.item(root)
        while row < end:
            whole = row in solved.standby
            (parts if tree.is_part[row] and not whole else blocks).append(row)
            row = tree.end.item(row) if whole else row + 1
    rows = np.array(parts, dtype=np.int64)
    # Parts of one law lie together, and so are computed together.
    rows = rows[np.argsort(tree.lives.law[rows], kind="stable")]
    blocks += rows[tree.is_group[rows] | (tree.time_reserve[rows] > 0)].tolist()
    assembler = _Assembler(tree, solved, rows.tolist())
    for row in sorted(blocks, key=lambda row: (tree.end.item(row), -row)):
        try:
            assembler.add(row)
        except TooHard as reason:
            raise InputError(tree.problems([row], "structure", str(reason))) from None
    curves = {
        curve: (np.array(list(scales)), np.array(list(scales.values())))
        for curve, scales in assembler.curves.items()
    }
    nodes = np.array(assembler.row, dtype=np.int64)
    lives = tree.lives.take(rows)
    return Scheme(nodes, assembler.top, lives, tree.p0[rows], curves, assembler.steps)


def copies_in_parent(tree: Tree, rows: list[int]) -> list[int]:
    """A group is one member, however many copies it holds."""
    return [1 if tree.is_group.item(row) else tree.quantity.item(row) for row in rows]


class _Assembler:
    def __init__(self, tree: Tree, solved: Solved, parts: list[int]) -> None:
        self._tree, self._solved = tree, solved
        self.row = parts
        self.top = {row: node for node, row in enumerate(parts)}
        self.steps: list[Step] = []
        self.curves: dict[Curve, dict[int, float]] = {}

    def add(self, row: int) -> None:
        tree, solved = self._tree, self._solved
        if row in solved.standby:
            standby = solved.standby[row]
            self.top[row] = self._node(row)
            self.curves.setdefault(standby.curve, {})[self.top[row]] = standby.scale
        elif row in solved.networks:
            self.top[row] = self._network(row, solved.networks[row])
        elif tree.is_group[row] or not tree.is_part[row]:
            inner = tree.children(row) or [row]
            counts = [int(tree.members[row])] if inner == [row] else copies_in_parent(tree, inner)
            rule = solved.custom.get(row) or counting_rule(int(tree.required[row]), counts)
            self.top[row] = self._step(row, rule, [self.top[member] for member in inner], counts)
        if tree.time_reserve[row] > 0:
            self.top[row] = self._step(row, TimeReserve(tree.outage_share[row]), [self.top[row]])

    def _network(self, row: int, network: Network) -> int:
        patterns = list(network.members)
        for item in patterns:
            patterns += item.members if isinstance(item, Pattern) else []
        node: dict[Pattern | int, int] = {}
        for item in reversed(patterns):
            if isinstance(item, Pattern):
                members = [node[member] for member in item.members]
                node[item] = self._step(row, SERIES if item.in_series else PARALLEL, members)
            else:
                # Copies have the same feeders and feed the same members.
                counts, copy = copies_in_parent(self._tree, [item]), self.top[item]
                node[item] = self._step(row, PARALLEL, [copy], counts) if counts[0] > 1 else copy
        members = [node[member] for member in network.members]
        if network.rule is None and self.row[members[0]] == row:
            return members[0]
        return self._step(row, network.rule or SINGLE, members)

    def _step(
        self, row: int, rule: Rule, members: list[int], counts: list[int] | None = None
    ) -> int:
        self.steps.append(Step(self._node(row), rule, members, counts or [1] * len(members)))
        return self.steps[-1].node

    def _node(self, row: int) -> int:
        self.row.append(row)
        return len(self.row) - 1
