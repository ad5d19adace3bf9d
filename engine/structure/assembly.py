"""Turns rows of the tree into a scheme, innermost blocks first.

A row's node takes every supply from outside that row as sound. The lowest block above a supply and
its loads makes up for that: it looks into those members again, through `Sharing`.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import networkx as nx
import numpy as np

from engine.control import Control
from engine.errors import InputError
from engine.model import Structure, Tree
from engine.structure.bank import Network, Solved, counting_rule
from engine.structure.custom import CustomRule
from engine.structure.patterns import Pattern
from engine.structure.rules import (
    MEAN_MACHINE,
    ONE_MACHINE,
    PARALLEL,
    SERIES,
    SINGLE,
    Rule,
    TimeReserve,
    TooHard,
)
from engine.structure.scheme import Scheme, Step
from engine.structure.sharing import Sharing
from engine.structure.standby import Curve, Standby
from engine.structure.supplies import NONE_LOST, Lost

# A standby block that lacks these supplies; None if too few of its members are left.
Weakened = Callable[[int, Lost], Standby | None]


def assemble(
    tree: Tree,
    solved: Solved,
    roots: Iterable[int],
    lost: Lost = NONE_LOST,
    weakened: Weakened | None = None,
    control: Control | None = None,
) -> Scheme:
    """The scheme of these rows, without the supplies that are `lost`. A standby block is a curve,
    so nothing inside it is included; `weakened` finds those curves that are not `solved` yet."""
    parts: list[int] = []
    blocks: list[int] = []
    for root in (roots := list(roots)):
        row, end = root, tree.end.item(root)
        while row < end:
            whole = row in solved.standby
            (parts if tree.is_part[row] and not whole else blocks).append(row)
            row = tree.end.item(row) if whole else row + 1
    rows = np.array(parts, dtype=np.int64)
    # Parts of one law lie together, and so are computed together.
    rows = rows[np.argsort(tree.lives.law[rows], kind="stable")]
    blocks += rows[tree.is_group[rows] | (tree.time_reserve[rows] > 0)].tolist()
    assembler = _Assembler(tree, solved, rows.tolist(), weakened, control)
    for row in sorted(blocks, key=lambda row: (tree.end.item(row), -row)):
        try:
            assembler.add(row)
        except TooHard as reason:
            raise InputError(tree.problems([row], "structure", str(reason))) from None
    top = assembler.top | {root: assembler.member(root, lost) for root in roots if lost}
    curves = {
        curve: (np.array(list(scales)), np.array(list(scales.values())))
        for curve, scales in assembler.curves.items()
    }
    return Scheme(
        np.array(assembler.row, dtype=np.int64), top, tree.lives.take(rows), tree.p0[rows], curves,
        assembler.steps, assembler.constants, assembler.variants, frozenset(assembler.aids),
        is_tree=not solved.supplies.needs and not assembler.constants,
    )  # fmt: skip


def copies_in_parent(tree: Tree, rows: list[int]) -> list[int]:
    """A group is one member, however many copies it holds."""
    return [1 if tree.is_group.item(row) else tree.quantity.item(row) for row in rows]


class _Assembler:
    def __init__(
        self, tree: Tree, solved: Solved, parts: list[int], weakened: Weakened | None,
        control: Control | None,
    ) -> None:  # fmt: skip
        self._tree, self._solved, self._supplies = tree, solved, solved.supplies
        self._weakened, self._control = weakened, control
        self.row = parts
        self.top = {row: node for node, row in enumerate(parts)}
        self.steps: list[Step] = []
        self.curves: dict[Curve, dict[int, float]] = {}
        self.constants: dict[int, float] = {}
        self.variants: dict[int, int] = {}
        self.aids: set[int] = set()
        self._constant: dict[float, int] = {}
        self._standby_node: dict[int, int] = {}
        self._given: dict[tuple[int, Lost], int] = {}

    def add(self, row: int) -> None:
        self.top[row] = self._whole(row, NONE_LOST)

    def given(self, row: int, lost: Lost) -> int:
        if not (lost := lost.intersection(self._supplies.inlets(row))):
            return self.top[row]
        if (row, lost) not in self._given:
            first = len(self.row)
            self._given[row, lost] = self._whole(row, lost)
            self.aids.update(range(first, len(self.row)))
        return self._given[row, lost]

    def member(self, row: int, lost: Lost) -> int:
        """With its own needs, of which none lies within its parent."""
        if not lost:
            return self.top[row]
        is_cut = not lost.isdisjoint(self._supplies.needs.get(row, ()))
        return self.constant(math.inf) if is_cut else self.given(row, lost)

    def constant(self, hazard: float) -> int:
        if hazard not in self._constant:
            node = self._constant[hazard] = self._node(0)
            self.constants[node] = hazard
            self.aids.add(node)
        return self._constant[hazard]

    def step(self, row: int, rule: Rule, members: list[int], counts: list[int]) -> int:
        if (down := self._constant.get(math.inf)) in members:
            at_best = np.where(np.array(members) == down, math.inf, 0.0)[:, None, None]
            copies = np.array(counts, dtype=float)[:, None, None]
            if isinstance(rule, TimeReserve) or np.isinf(rule.hazard(at_best, copies, None)).all():
                return self.constant(math.inf)
        # A user's formula takes one block at a time, so its cases must not count as one rule.
        rule = replace(rule) if isinstance(rule, CustomRule) else rule
        self.steps.append(Step(self._node(row), rule, members, counts))
        return self.steps[-1].node

    def _whole(self, row: int, lost: Lost) -> int:
        node = self._standby(row, lost) if row in self._solved.standby else self._body(row, lost)
        if self._supplies.has_reserve[row]:
            node = self.step(row, TimeReserve(self._tree.outage_share[row]), [node], [1])
            if lost and node not in self.constants:
                self.variants[node] = self.top[row]
        return node

    def _standby(self, row: int, lost: Lost) -> int:
        known = self._solved.weakened
        if lost and (row, lost) not in known and self._weakened:
            known[row, lost] = self._weakened(row, lost)
        standby = known[row, lost] if lost else self._solved.standby[row]
        if standby is None:
            return self.constant(math.inf)
        node = self._node(row)
        self.curves.setdefault(standby.curve, {})[node] = standby.scale
        if lost:
            self.variants[node] = self._standby_node[row]
        else:
            self._standby_node[row] = node
        return node

    def _body(self, row: int, lost: Lost) -> int:
        tree, solved = self._tree, self._solved
        if tree.is_part[row]:
            counts = [int(tree.members[row])]
            return (
                self._count(row, [self.top[row]], counts) if tree.is_group[row] else self.top[row]
            )
        inner = tree.children(row)
        if row in self._supplies.ties:
            return self._tied(row, inner, lost)
        if row in solved.networks:
            return self._network(row, solved.networks[row], lost)
        return self._count(row, *self._members(row, inner, lost))

    def _members(self, row: int, inner: list[int], lost: Lost) -> tuple[list[int], list[int]]:
        """Their nodes and copies. A series is not given those that cannot take it down."""
        tree, left = self._tree, self._tree.plant.when_down
        nodes = [self.constant(0.0) if left.item(m) else self.member(m, lost) for m in inner]
        counts, sound = copies_in_parent(tree, inner), self._constant.get(0.0)
        if sound in nodes and tree.structure[row] == Structure.SERIES:
            kept = [
                i for i, node in enumerate(nodes) if node != sound or row in self._solved.custom
            ]
            return [nodes[i] for i in kept], [counts[i] for i in kept]
        return nodes, counts

    def _count(self, row: int, nodes: list[int], counts: list[int]) -> int:
        tree = self._tree
        if not nodes:
            return self.constant(0.0)
        if row in self._solved.custom:
            return self.step(row, self._solved.custom[row], nodes, counts)
        if row == tree.fleet:
            rule, counts = (MEAN_MACHINE, counts) if nodes[1:] else (ONE_MACHINE, [1])
            return self.step(row, rule, nodes, counts)
        in_series = tree.required[row] == tree.members[row]
        required = sum(counts) if in_series else int(tree.required[row])
        return self.step(row, counting_rule(required, counts), nodes, counts)

    def _tied(self, row: int, inner: list[int], lost: Lost) -> int:
        """In series and in parallel, each set of members that are tied together is one element."""
        tree = self._tree

        def together(members: list[int]) -> int:
            first = len(self.row)
            node = Sharing(tree, self._solved, self, row, lost).node(members, self._control)
            self.aids.update(n for n in range(first, len(self.row)) if n != node)
            return node

        is_plain = tree.structure[row] not in (Structure.NETWORK, Structure.FLEET)
        splits = tree.required[row] in (1, tree.members[row]) and row not in self._solved.custom
        if not (is_plain and splits):
            return together(inner)
        graph = nx.Graph(self._supplies.ties[row])
        nodes, counts = self._members(row, [m for m in inner if m not in graph], lost)
        tied = [
            together(members) for members in sorted(map(sorted, nx.connected_components(graph)))
        ]
        if tree.required[row] == tree.members[row]:
            tied = [node for node in tied if node != self._constant.get(0.0)]
        if not nodes and len(tied) == 1:
            return tied[0]
        return self._count(row, tied + nodes, [1] * len(tied) + counts)

    def _network(self, row: int, network: Network, lost: Lost) -> int:
        def step(rule: Rule, members: list[int]) -> int:
            return self.step(row, rule, members, [1] * len(members))

        patterns = list(network.members)
        for item in patterns:
            patterns += item.members if isinstance(item, Pattern) else []
        node: dict[Pattern | int, int] = {}
        for item in reversed(patterns):
            if isinstance(item, Pattern):
                members = [node[member] for member in item.members]
                node[item] = step(SERIES if item.in_series else PARALLEL, members)
            else:
                # Copies have the same feeders and feed the same members.
                counts, copy = copies_in_parent(self._tree, [item]), self.member(item, lost)
                node[item] = self.step(row, PARALLEL, [copy], counts) if counts[0] > 1 else copy
        members = [node[member] for member in network.members]
        if network.rule is None and self.row[members[0]] == row:
            return members[0]
        return step(network.rule or SINGLE, members)

    def _node(self, row: int) -> int:
        self.row.append(row)
        return len(self.row) - 1
