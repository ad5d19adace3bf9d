"""A formula over independent elements that may each appear often, and its decision diagram.

The diagram's size rests on the order of the elements, and no one order suits every plant. So a few
are raced against each other, with more and more room.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, Generic, TypeVar

import networkx as nx
import numpy as np

from engine.control import Control, check
from engine.structure.factoring import DOWN, UP, DecisionDiagram
from engine.structure.rules import TooHard

_ROOMS = (3_000, 30_000, 400_000)
_MOST_GATES = 50_000
_WIDE = (4, 10)
TOO_TANGLED = (
    "The rows within this one share their supplies in too many ways to solve exactly. Give a need "
    "once, on the assembly that has it, or use the simulation."
)
# At least so many of the inputs; the second or third as the first works or fails; or a network.
_Kind = int | None | DecisionDiagram
Key = TypeVar("Key", bound=Hashable)


class Formula(Generic[Key]):
    """A term is a number: DOWN, UP, an element, or a gate over earlier terms."""

    def __init__(self) -> None:
        self.elements: dict[int, Key] = {}
        self.gates: dict[int, tuple[_Kind, tuple[int, ...]]] = {}
        self._terms: dict[Hashable, int] = {}

    def element(self, key: Key) -> int:
        term = self._term(key)
        self.elements[term] = key
        return term

    def at_least(self, count: int, terms: Sequence[int]) -> int:
        count, open_ = count - terms.count(UP), [term for term in terms if term > UP]
        if not 0 < count <= len(open_):
            return UP if count <= 0 else DOWN
        return open_[0] if len(open_) == 1 else self._gate(count, open_)

    def all_of(self, terms: Sequence[int]) -> int:
        return self.at_least(len(terms), terms)

    def either(self, test: int, working: int, failed: int) -> int:
        if test <= UP or working == failed:
            return working if test else failed
        return self._gate(None, (test, working, failed))

    def network(self, diagram: DecisionDiagram, terms: Sequence[int]) -> int:
        return self._gate(diagram, terms)

    def diagram(self, top: int, control: Control | None) -> tuple[DecisionDiagram | int, list[int]]:
        """With its elements in order; or DOWN or UP, where none of them decides anything."""
        if top <= UP:
            return top, []
        terms = self._beneath(top)
        for room in _ROOMS:
            for order in self._orders(terms):
                with suppress(_NoRoom):
                    return _Builder(order, room, control).build(self, sorted(terms))
        raise TooHard(TOO_TANGLED)

    def _gate(self, kind: _Kind, terms: Iterable[int]) -> int:
        gate = kind, tuple(terms)
        term = self._term(("gate", gate))
        self.gates[term] = gate
        return term

    def _term(self, key: Hashable) -> int:
        if len(self._terms) > _MOST_GATES:
            raise TooHard(TOO_TANGLED)
        return self._terms.setdefault(key, len(self._terms) + 2)

    def _inputs(self, term: int) -> list[int]:
        return [t for t in self.gates[term][1] if t > UP] if term in self.gates else []

    def _beneath(self, top: int) -> list[int]:
        """Depth first."""
        found: dict[int, None] = {}
        pending = [top]
        while pending:
            if (term := pending.pop()) not in found:
                found[term] = None
                pending += reversed(self._inputs(term))
        return list(found)

    def _orders(self, terms: list[int]) -> Iterator[list[int]]:
        """As the tree has them; then along the supplies, with the most shared of them first."""
        yield [term for term in terms if term in self.elements]
        graph = nx.Graph()
        graph.add_nodes_from(terms)
        graph.add_edges_from((term, inner) for term in terms for inner in self._inputs(term))
        for wide in _WIDE:
            shared = [t for t in terms if graph.degree[t] - len(self._inputs(t)) > wide]
            first = [inner for term in shared for inner in self._beneath(term)]
            narrow = graph.copy()
            narrow.remove_nodes_from(first + [t for t in terms if len(self._inputs(t)) > wide])
            order = dict.fromkeys([*first, *_narrowly(narrow)])
            yield [term for term in order if term in self.elements]


def _narrowly(graph: nx.Graph) -> Iterator[int]:
    """Always on to the neighbour that adds the fewest new ones."""
    seen: set[int] = set()
    for start in graph:
        boundary = [] if start in seen else [start]
        seen.add(start)
        while boundary:
            term = min(reversed(boundary), key=lambda t: sum(n not in seen for n in graph[t]))
            boundary.remove(term)
            boundary += (n for n in graph[term] if n not in seen)
            seen.update(graph[term])
            yield term


class _NoRoom(Exception):
    pass


class _Builder:
    """A node asks about the element at its level, and leads to a node for either answer."""

    def __init__(self, order: list[int], room: int, control: Control | None) -> None:
        self._order, self._room, self._control = order, room + 10 * len(order), control
        self._nodes: list[tuple[float, int, int]] = [(math.inf, DOWN, DOWN), (math.inf, UP, UP)]
        self._unique: dict[tuple[float, int, int], int] = {}
        self._known: dict[tuple[int, int, int], int] = {}

    def build(
        self, formula: Formula[Any], terms: list[int]
    ) -> tuple[DecisionDiagram | int, list[int]]:
        node = {term: self._node(level, DOWN, UP) for level, term in enumerate(self._order)}
        node |= {DOWN: DOWN, UP: UP}
        for term in filter(formula.gates.__contains__, terms):
            kind, inputs = formula.gates[term]
            given = [node[inner] for inner in inputs]
            if kind is None:
                node[term] = self._either(*given)
            elif isinstance(kind, int):
                node[term] = self._at_least(kind, given)
            else:
                node[term] = self._network(kind, given)
        top = node[terms[-1]]
        return self._layered(top) if top > UP else (top, [])

    def _at_least(self, count: int, inputs: list[int]) -> int:
        # By how many are still wanted, of the inputs that are taken so far: the latest first.
        wanted = {0: UP}
        for taken, node in enumerate(sorted(inputs, key=self._nodes.__getitem__, reverse=True), 1):
            span = range(max(count - len(inputs) + taken, 1), min(count, taken) + 1)
            wanted = {0: UP} | {
                n: self._either(node, wanted[n - 1], wanted.get(n, DOWN)) for n in span
            }
        return wanted[count]

    def _network(self, diagram: DecisionDiagram, inputs: list[int]) -> int:
        nodes = [DOWN, UP]
        for test, (_, failed, working) in zip(inputs[::-1], diagram.layers[::-1], strict=True):
            nodes += [
                self._either(test, nodes[w], nodes[f]) for f, w in zip(failed, working, strict=True)
            ]
        return nodes[-1]

    def _either(self, test: int, working: int, failed: int) -> int:
        """Without recursion, which would go as deep as there are elements."""
        check(self._control)
        known, nodes, asked = self._known, self._nodes, (test, working, failed)
        pending = [asked]
        while pending:
            test, working, failed = task = pending[-1]
            if test <= UP or working == failed:
                known[task] = working if test else failed
            if task in known:
                pending.pop()
                continue
            if len(known) > 3 * self._room:
                raise _NoRoom
            a, b, c = nodes[test], nodes[working], nodes[failed]
            level = min(a[0], b[0], c[0])
            a = a if a[0] == level else (level, test, test)
            b = b if b[0] == level else (level, working, working)
            c = c if c[0] == level else (level, failed, failed)
            low, high = (a[1], b[1], c[1]), (a[2], b[2], c[2])
            if low in known and high in known:
                known[task] = self._node(level, known[low], known[high])
            else:
                pending += (low, high)
        return known[asked]

    def _node(self, level: float, failed: int, working: int) -> int:
        if failed == working:
            return failed
        node = self._unique.setdefault((level, failed, working), len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append((level, failed, working))
        return node

    def _layered(self, top: int) -> tuple[DecisionDiagram, list[int]]:
        used, levels = {top}, dict[int, list[int]]()
        for node in range(top, UP, -1):
            if node in used:
                level, failed, working = self._nodes[node]
                used.update((failed, working))
                levels.setdefault(int(level), []).append(node)
        number, layers = {DOWN: DOWN, UP: UP}, []
        for _, nodes in sorted(levels.items(), reverse=True):
            places = slice(len(number), len(number) + len(nodes))
            onward = np.array([[number[n] for n in self._nodes[node][1:]] for node in nodes])
            layers.append((places, onward[:, 0], onward[:, 1]))
            number |= {node: place for place, node in enumerate(nodes, places.start)}
        diagram = DecisionDiagram(layers[::-1], len(number), "shared supplies, by factoring")
        return diagram, [self._order[level] for level in sorted(levels)]
