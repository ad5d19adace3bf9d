"""Members of a block that are tied together by supplies, written out as one formula.

Whatever no link crosses stays one element. A block that cannot be opened (standby, a time reserve)
or has too many copies to list is solved once for each state of the supplies that enter it.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple, Protocol

from engine.control import Control
from engine.model import Structure, Tree
from engine.structure.bank import Solved
from engine.structure.factoring import DOWN, UP
from engine.structure.logic import TOO_TANGLED, Formula
from engine.structure.patterns import Pattern
from engine.structure.rules import PARALLEL, SERIES, Rule, TooHard
from engine.structure.supplies import MOST_CLAUSES, NONE_LOST, Clause, Lost

_MOST_LISTED, _MOST_IN_CUSTOM = 16, 8
# Which copy is meant, as pairs of a row and a number. First copies are not named.
_Copy = tuple[tuple[int, int], ...]


class Nodes(Protocol):
    """The scheme so far."""

    constants: dict[int, float]

    def constant(self, hazard: float) -> int: ...

    def given(self, row: int, lost: Lost) -> int:
        """One copy of the row, apart from its own needs."""

    def step(self, row: int, rule: Rule, members: list[int], counts: list[int]) -> int: ...


class _Element(NamedTuple):
    node: int
    copy: _Copy


class Sharing:
    """Of the block `root`, with these clauses `lost` and all other supplies from outside sound."""

    def __init__(self, tree: Tree, solved: Solved, nodes: Nodes, root: int, lost: Lost) -> None:
        self._tree, self._solved, self._supplies = tree, solved, solved.supplies
        self._nodes, self._root, self._lost = nodes, root, lost
        self._formula = Formula[_Element]()
        self._known: dict[tuple[int, _Copy], int] = {}

    def node(self, members: list[int], control: Control | None) -> int:
        """Of the block, if it had only these members."""
        try:
            top = self._block(self._root, members, ())
        except RecursionError:
            raise TooHard(TOO_TANGLED) from None
        diagram, terms = self._formula.diagram(top, control)
        if isinstance(diagram, int):
            return self._nodes.constant(0.0 if diagram == UP else math.inf)
        elements = [self._formula.elements[term] for term in terms]
        # Criticality is that of one copy, so only the first counts.
        counts = [int(not element.copy) for element in elements]
        return self._nodes.step(self._root, diagram, [e.node for e in elements], counts)

    def _works(self, row: int, copy: _Copy) -> int:
        if (row, copy) not in self._known:
            terms = [self._supplied(row, copy), self._body(row, copy)]
            self._known[row, copy] = self._formula.all_of(terms)
        return self._known[row, copy]

    def _supplied(self, row: int, copy: _Copy) -> int:
        clauses = self._supplies.needs.get(row, ())
        return self._formula.all_of([self._met(clause, copy) for clause in clauses])

    def _met(self, clause: Clause, copy: _Copy) -> int:
        outside = self._supplies.outside(self._root, clause)
        if outside and outside not in self._lost:
            return UP
        terms = [self._supplies_from(row, copy) for row in clause if row not in outside]
        return self._formula.at_least(1, terms)

    def _supplies_from(self, supply: int, copy: _Copy) -> int:
        """It works, and no row above it lacks a supply."""
        tree = self._tree

        def own(row: int) -> _Copy:
            return tuple(pair for pair in copy if pair[0] <= row < tree.end[pair[0]])

        above = tree.path(supply)[tree.depth[self._root] + 1 : -1]
        terms = [self._supplied(row, own(row)) for row in above]
        return self._formula.all_of([*terms, self._works(supply, own(supply))])

    def _body(self, row: int, copy: _Copy) -> int:
        tree, supplies = self._tree, self._supplies
        if row not in supplies.exporting:
            tests = self._tests(row, copy)
            is_sealed = row in self._solved.standby or supplies.has_reserve[row]
            counts = row in self._solved.custom or tree.members[row] > _MOST_LISTED
            open_ = {test for test in tests.values() if test > UP}
            if is_sealed or not open_ or (counts and len(open_) <= MOST_CLAUSES):
                return self._by_supplies(tests, partial(self._nodes.given, row), copy)
        return self._block(row, tree.children(row), copy)

    def _block(self, row: int, members: list[int], copy: _Copy) -> int:
        tree, formula, kind = self._tree, self._formula, self._tree.structure[row]
        if row in self._solved.custom:
            return self._custom(row, members, copy)
        if kind == Structure.NETWORK:
            network = self._solved.networks[row]
            terms = [self._pattern(item, copy) for item in network.members]
            return formula.network(network.rule, terms) if network.rule else terms[0]
        if kind == Structure.FLEET:
            return self._any_machine(members, copy)
        if tree.required[row] == tree.members[row]:
            attached = [member for member in members if not tree.plant.when_down[member]]
            return self._joined(attached, SERIES, copy)
        if tree.required[row] == 1:
            return self._joined(members, PARALLEL, copy)
        terms = [term for member in members for term in self._copies(member, copy)]
        return formula.at_least(int(tree.required[row]), terms)

    def _copies(self, row: int, copy: _Copy) -> list[int]:
        numbers = range(self._tree.places[row])
        return [self._works(row, (*copy, (row, n)) if n else copy) for n in numbers]

    def _joined(self, members: list[int], rule: Rule, copy: _Copy) -> int:
        """All their copies, in series or in parallel."""
        supplies = self._supplies
        alike: dict[Hashable, list[int]] = {}
        for row in members:
            takes = frozenset(supplies.needs.get(row, ())), frozenset(supplies.inlets(row))
            gives = row in supplies.needed or row in supplies.exporting
            alike.setdefault(row if gives else takes, []).append(row)
        terms = [term for rows in alike.values() for term in self._supplied_alike(rows, rule, copy)]
        return self._formula.at_least(len(terms) if rule is SERIES else 1, terms)

    def _supplied_alike(self, rows: list[int], rule: Rule, copy: _Copy) -> list[int]:
        """One term for all of them, unless one for each copy is simpler."""
        nodes, counts = self._nodes, self._tree.places[rows].tolist()
        tests = self._tests(rows[0], copy) if sum(counts) > 1 else {}
        cases = 2 ** len({test for test in tests.values() if test > UP})
        if sum(counts) == 1 or cases > min(sum(counts), 2**MOST_CLAUSES):
            return [term for row in rows for term in self._copies(row, copy)]

        def together(lost: Lost) -> int:
            return nodes.step(rows[0], rule, [nodes.given(row, lost) for row in rows], counts)

        terms = [self._supplied(rows[0], copy), self._by_supplies(tests, together, copy)]
        return [self._formula.all_of(terms)]

    def _pattern(self, item: Pattern | int, copy: _Copy) -> int:
        if not isinstance(item, Pattern):
            return self._joined([item], PARALLEL, copy)
        terms = [self._pattern(member, copy) for member in item.members]
        return self._formula.at_least(len(terms) if item.in_series else 1, terms)

    def _any_machine(self, machines: list[int], copy: _Copy) -> int:
        """One drawn by lot."""
        term, total = DOWN, 0
        for row in reversed(machines):
            total += (count := int(self._tree.places[row]))
            drawn = self._element(self._nodes.constant(math.log(total / count)), ((row, 0),))
            term = self._formula.either(drawn, self._works(row, copy), term)
        return term

    def _custom(self, row: int, members: list[int], copy: _Copy) -> int:
        """The user's formula, for each state of the members that are not on their own."""
        tree, nodes, supplies = self._tree, self._nodes, self._supplies
        terms: list[int] = []
        places: list[int | None] = []
        for member in members:
            count = int(tree.places[member])
            if tree.plant.when_down[member]:
                places += [nodes.constant(0.0)] * count
            elif supplies.is_linked(member):
                places += [None] * count
                terms += self._copies(member, copy)
            else:
                places += [nodes.given(member, NONE_LOST)] * count
        if len(terms) > _MOST_IN_CUSTOM:
            raise TooHard(TOO_TANGLED)

        def outcome(states: list[bool]) -> int:
            fixed = (nodes.constant(0.0 if works else math.inf) for works in states)
            runs = groupby(next(fixed) if node is None else node for node in places)
            inputs, counts = zip(*((node, len(list(run))) for node, run in runs), strict=True)
            return nodes.step(row, self._solved.custom[row], list(inputs), list(counts))

        return self._by_cases(terms, outcome, copy, [])

    def _tests(self, row: int, copy: _Copy) -> dict[Clause, int]:
        return {clause: self._met(clause, copy) for clause in self._supplies.inlets(row)}

    def _by_supplies(
        self, tests: dict[Clause, int], node_of: Callable[[Lost], int], copy: _Copy
    ) -> int:
        open_ = list(dict.fromkeys(test for test in tests.values() if test > UP))
        # Too many are taken in groups, each lost with any one of its own: on the safe side.
        groups = [open_[first::MOST_CLAUSES] for first in range(min(len(open_), MOST_CLAUSES))]

        def outcome(states: list[bool]) -> int:
            failed = {DOWN}.union(*(g for g, met in zip(groups, states, strict=True) if not met))
            return node_of(frozenset(clause for clause, test in tests.items() if test in failed))

        return self._by_cases([self._formula.all_of(group) for group in groups], outcome, copy, [])

    def _by_cases(
        self, tests: Sequence[int], outcome: Callable[[list[bool]], int], copy: _Copy,
        states: list[bool],
    ) -> int:  # fmt: skip
        """Only one case ever holds, so their nodes can be taken as independent of each other."""
        if len(states) == len(tests):
            return self._element(outcome(states), copy)
        branches = (self._by_cases(tests, outcome, copy, [*states, s]) for s in (True, False))
        return self._formula.either(tests[len(states)], *branches)

    def _element(self, node: int, copy: _Copy) -> int:
        hazard = self._nodes.constants.get(node)
        if hazard in (0, math.inf):
            return DOWN if hazard else UP
        return self._formula.element(_Element(node, copy))
