"""The reduction of a whole object: the hard blocks solved, and the scheme that rests on them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from engine.arrays import Floats
from engine.control import Control, report
from engine.errors import InputError, Problem, describe, quoted
from engine.model import Equipment, Law, Lives, Structure, Tree
from engine.structure.assembly import Solved, assemble, copies_in_parent
from engine.structure.bank import custom_rules, solve_network, standby_rows
from engine.structure.custom import CustomRule, TypicalStructure
from engine.structure.hazards import life_hazard
from engine.structure.rules import TooHard
from engine.structure.scheme import Scheme
from engine.structure.standby import (
    ROUGH_TOLERANCE,
    TOLERANCE,
    PoissonStandby,
    Standby,
    solve_standby,
)
from engine.structure.tabulated import Tabulated, tabulate

_RESERVE_CAVEAT = (
    "Approximate: the formula for a time reserve is exact only for exponential parts in series."
)
_IDLE = "No path from the network's input to its output needs this member, so it does not matter."
_AROUND_A_MEAN = np.array([1e-12, 1e-4, 0.03, 1, 10, 1e3])


@dataclass(frozen=True, eq=False)
class Reduction:
    scheme: Scheme
    solved: Solved
    rough_reserves: frozenset[int]
    exact: bool
    tolerance: float  # to which the object's curve is smooth enough to be tabulated
    warnings: tuple[str, ...]


# A reduction follows from its tree alone, so several questions about one object can share it.
_REDUCED: WeakKeyDictionary[Tree, Reduction] = WeakKeyDictionary()


def reduce_object(
    obj: Equipment, structures: Sequence[TypicalStructure] = (), control: Control | None = None
) -> Reduction:
    custom = custom_rules(obj, structures)
    if structures:
        return _Reducer(obj.tree, custom, control).reduce(structures)
    if obj.tree not in _REDUCED:
        _REDUCED[obj.tree] = _Reducer(obj.tree, custom, control).reduce(structures)
    return _REDUCED[obj.tree]


class _Reducer:
    def __init__(self, tree: Tree, custom: dict[int, CustomRule], control: Control | None) -> None:
        self._tree, self._custom, self._control = tree, custom, control
        self._solved = Solved(custom, {}, {})
        self._standby = set(standby_rows(tree, custom))
        needed = self._standby or (tree.time_reserve > 0).any()
        self._inner_rate, self._rate = _constant_rates(tree, custom) if needed else ([], [])
        self._groups: dict[Hashable, Standby] = {}
        self._sampled: list[int] = []

    def reduce(self, structures: Sequence[TypicalStructure]) -> Reduction:
        tree, solved = self._tree, self._solved
        networks = set(np.flatnonzero(tree.structure == Structure.NETWORK).tolist())
        hard = sorted(self._standby | networks - self._custom.keys(), reverse=True)
        for done, row in enumerate(hard):
            report(self._control, done / len(hard), "Solving networks and standby blocks")
            try:
                if row in networks:
                    solved.networks[row] = solve_network(tree, row, self._control)
                else:
                    solved.standby[row] = self._solve_standby(row)
                    self._sampled += [row] * (solved.standby[row].method == "Monte Carlo")
            except TooHard as reason:
                raise InputError(tree.problems([row], "structure", str(reason))) from None
        reserves = np.flatnonzero(tree.time_reserve > 0).tolist()
        rough = [row for row in reserves if np.isnan(self._inner_rate[row])]
        caveats = tree.problems(rough, "time_reserve", _RESERVE_CAVEAT) + self._caveats()
        idle = sorted(row for network in solved.networks.values() for row in network.idle)
        warnings = describe(caveats + tree.problems(idle, "fed_by", _IDLE), most_rows=10)
        used = {rule.name for rule in self._custom.values()}
        warnings += [
            f"No block matches {quoted(s.name)}." for s in structures if s.name not in used
        ]
        scheme, tolerance = assemble(tree, solved, [0]), self._tolerance(0)
        return Reduction(scheme, solved, frozenset(rough), not caveats, tolerance, tuple(warnings))

    def _caveats(self) -> list[Problem]:
        texts = {row: block.caveat for row, block in self._solved.standby.items() if block.caveat}
        for row, rule in self._custom.items():
            if not rule.structure.exact:
                texts[row] = f"Approximate: {quoted(rule.name)} is not an exact formula."
        return [self._tree.problems([row], "structure", texts[row])[0] for row in sorted(texts)]

    def _solve_standby(self, row: int) -> Standby:
        tree, inner = self._tree, self._tree.children(row)
        running, switch = int(tree.required[row]), float(tree.switch[row])
        rates = np.array([self._rate[m] for m in inner]) if inner else _part_rates(tree, [row])
        if rates[0] > 0 and np.allclose(rates, rates[0], rtol=1e-12, atol=0):
            spares = int(tree.members[row]) - running
            return Standby(PoissonStandby(spares, switch), 1 / (running * rates[0]))
        if not inner:
            return self._solve_group(row, running, switch)
        tolerance, members = self._tolerance(row), []
        for member, copies in zip(inner, copies_in_parent(tree, inner), strict=True):
            scheme = assemble(tree, self._solved, [member])
            hazard = partial(scheme.hazard_of_row, member, control=self._control)
            shortest = tree.lives.mean[member : tree.end[member]].min()
            members.append((self._table(hazard, shortest, scheme.breaks, tolerance), copies))
        return solve_standby(members, running, switch, tolerance, row, self._control)

    def _solve_group(self, row: int, running: int, switch: float) -> Standby:
        """In mean lives, so that groups which differ in nothing else are solved once."""
        tree = self._tree
        life, copies, p0 = tree.lives.take([row]), int(tree.members[row]), tree.p0[row]
        key = (life.law[0], life.cv[0], p0, copies, running, switch)
        if key not in self._groups:
            unit = Lives(life.law, np.ones(1), life.cv, life.shape)
            at_start = -np.log(p0) if p0 else np.inf
            breaks = unit.mean[unit.law == Law.FIXED]
            table = self._table(lambda t: life_hazard(unit, t)[0] + at_start, 1, breaks, TOLERANCE)
            self._groups[key] = solve_standby(
                [(table, copies)], running, switch, TOLERANCE, row, self._control
            )
        return replace(self._groups[key], scale=life.mean[0] if tree.can_fail[row] else 1.0)

    def _table(
        self, hazard: Callable[[Floats], Floats], mean: float, breaks: Floats, tolerance: float
    ) -> Tabulated:
        # Finer than the convolution, which would otherwise chase this table's ripples.
        return tabulate(hazard, mean * _AROUND_A_MEAN, breaks, tolerance / 4, self._control)

    def _tolerance(self, row: int) -> float:
        # Rows are solved from the last, so the latest estimate is the nearest.
        rests_on_estimate = self._sampled and self._sampled[-1] < self._tree.end[row]
        return ROUGH_TOLERANCE if rests_on_estimate else TOLERANCE


def _part_rates(tree: Tree, rows: list[int] | slice) -> Floats:
    steady = np.isin(tree.lives.law[rows], (Law.EXPONENTIAL, Law.NONE)) & (tree.p0[rows] == 1)
    return np.where(steady, 1 / tree.lives.mean[rows], np.nan)


def _constant_rates(tree: Tree, custom: dict[int, CustomRule]) -> tuple[list[float], list[float]]:
    """Each row's failure rate inside its time reserve and outside it; NaN unless it is constant."""
    in_group = np.where(tree.is_group, tree.quantity, 1)
    rates = np.where(tree.is_redundant, np.nan, _part_rates(tree, slice(None)) * in_group)
    rates[list(custom)] = np.nan
    inner, parent = rates.tolist(), tree.parent.tolist()
    weight = (tree.outage_share * tree.quantity / in_group).tolist()
    for row in range(len(tree) - 1, 0, -1):
        inner[parent[row]] += weight[row] * inner[row]
    return inner, (tree.outage_share * inner).tolist()
