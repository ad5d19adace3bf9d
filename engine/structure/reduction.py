"""The reduction of a whole object: the hard blocks solved, and the scheme that rests on them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from engine.arrays import Floats
from engine.control import Control, report
from engine.errors import InputError, Problem, describe, quoted
from engine.model import Equipment, Law, Lives, Structure, Tree, structural_faults
from engine.structure.assembly import assemble, copies_in_parent
from engine.structure.bank import Solved, custom_rules, solve_network, standby_rows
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
from engine.structure.supplies import NONE_LOST, Lost, Supplies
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
    return reduce_tree(obj.tree, control)


def reduce_tree(tree: Tree, control: Control | None) -> Reduction:
    if tree not in _REDUCED:
        _REDUCED[tree] = _Reducer(tree, {}, control).reduce(())
    return _REDUCED[tree]


class _Reducer:
    def __init__(self, tree: Tree, custom: dict[int, CustomRule], control: Control | None) -> None:
        self._tree, self._custom, self._control = tree, custom, control
        if faults := structural_faults(tree):
            raise InputError(faults)
        self._standby = set(standby_rows(tree, custom))
        self._solved = Solved(custom, Supplies(tree, self._standby, custom))
        uneven = [*custom, *self._solved.supplies.ties, *[tree.fleet] * (tree.fleet >= 0)]
        needed = self._standby or (tree.time_reserve > 0).any()
        self._inner_rate, self._rate = _constant_rates(tree, uneven) if needed else ([], [])
        self._groups: dict[Hashable, Standby] = {}
        self._sampled: set[int] = set()
        self._lives: dict[tuple[int, Lost], Tabulated] = {}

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
                    if solved.standby[row].method == "Monte Carlo":
                        self._sampled.add(row)
            except TooHard as reason:
                raise InputError(tree.problems([row], "structure", str(reason))) from None
        scheme = assemble(tree, solved, [0], NONE_LOST, self._weakened, self._control)
        reserves = np.flatnonzero(solved.supplies.has_reserve).tolist()
        rough = [row for row in reserves if np.isnan(self._inner_rate[row])]
        caveats = tree.problems(rough, "time_reserve", _RESERVE_CAVEAT) + self._caveats()
        idle = sorted(r for net in solved.networks.values() for r in net.idle if not tree.feeds[r])
        warnings = describe(caveats + tree.problems(idle, "fed_by", _IDLE), most_rows=10)
        used = {rule.name for rule in self._custom.values()}
        warnings += [
            f"No block matches {quoted(s.name)}." for s in structures if s.name not in used
        ]
        tolerance = self._tolerance(0)
        return Reduction(scheme, solved, frozenset(rough), not caveats, tolerance, tuple(warnings))

    def _caveats(self) -> list[Problem]:
        texts = {row: block.caveat for row, block in self._solved.standby.items() if block.caveat}
        for (row, _), block in self._solved.weakened.items():
            if block and block.caveat:
                texts.setdefault(row, block.caveat)
        for row, rule in self._custom.items():
            if not rule.structure.exact:
                texts[row] = f"Approximate: {quoted(rule.name)} is not an exact formula."
        own = [self._tree.problems([row], "structure", texts[row])[0] for row in sorted(texts)]
        return own + self._solved.supplies.caveats

    def _solve_standby(self, row: int) -> Standby:
        tree, inner = self._tree, self._tree.children(row)
        running, switch = int(tree.required[row]), float(tree.switch[row])
        rates = np.array([self._rate[m] for m in inner]) if inner else _part_rates(tree, [row])
        if _are_alike(rates):
            spares = int(tree.members[row]) - running
            return Standby(PoissonStandby(spares, switch), 1 / (running * rates[0]))
        if not inner:
            return self._solve_group(row, running, switch)
        return self._from_members(row, inner, NONE_LOST)

    def _weakened(self, row: int, lost: Lost) -> Standby | None:
        tree, supplies, inner = self._tree, self._solved.supplies, self._tree.children(row)
        running = int(tree.required[row])
        left = [m for m in inner if self._life(row, m, lost).start < np.inf]
        spares = sum(copies_in_parent(tree, left)) - running
        if spares < 0:
            return None
        # A dead member still uses up a switch-over, which matters only if that can fail.
        inner = left if tree.switch[row] == 1 else inner
        is_whole = inner == left and all(lost.isdisjoint(supplies.inlets(m)) for m in left)
        if is_whole and _are_alike(rates := np.array([self._rate[m] for m in left])):
            return Standby(PoissonStandby(spares, tree.switch[row]), 1 / (running * rates[0]))
        block = self._from_members(row, inner, lost)
        if block.method == "Monte Carlo":
            self._sampled.add(row)
        return block

    def _from_members(self, row: int, inner: list[int], lost: Lost) -> Standby:
        tree, lives = self._tree, [self._life(row, member, lost) for member in inner]
        members = list(zip(lives, copies_in_parent(tree, inner), strict=True))
        running, switch = int(tree.required[row]), float(tree.switch[row])
        return solve_standby(members, running, switch, self._tolerance(row), row, self._control)

    def _life(self, row: int, member: int, lost: Lost) -> Tabulated:
        tree, supplies = self._tree, self._solved.supplies
        lost = lost.intersection([*supplies.inlets(member), *supplies.needs.get(member, ())])
        if (member, lost) not in self._lives:
            scheme = assemble(tree, self._solved, [member], lost, self._weakened, self._control)
            hazard = partial(scheme.hazard_of_row, member, control=self._control)
            shortest = tree.lives.mean[member : tree.end[member]].min()
            table = self._table(hazard, shortest, scheme.breaks, self._tolerance(row))
            self._lives[member, lost] = table
        return self._lives[member, lost]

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
        rests_on_estimate = any(row < inner < self._tree.end[row] for inner in self._sampled)
        return ROUGH_TOLERANCE if rests_on_estimate else TOLERANCE


def _are_alike(rates: Floats) -> bool:
    return bool(rates[0] > 0 and np.allclose(rates, rates[0], rtol=1e-12, atol=0))


def _part_rates(tree: Tree, rows: list[int] | slice) -> Floats:
    steady = np.isin(tree.lives.law[rows], (Law.EXPONENTIAL, Law.NONE)) & (tree.p0[rows] == 1)
    return np.where(steady, 1 / tree.lives.mean[rows], np.nan)


def _constant_rates(tree: Tree, uneven: list[int]) -> tuple[list[float], list[float]]:
    """Each row's failure rate inside its time reserve and outside it; NaN unless it is constant."""
    in_group = np.where(tree.is_group, tree.quantity, 1)
    rates = np.where(tree.is_redundant, np.nan, _part_rates(tree, slice(None)) * in_group)
    rates[uneven] = np.nan
    inner, parent = rates.tolist(), tree.parent.tolist()
    weight = (tree.outage_share * tree.quantity / in_group).tolist()
    for row in np.flatnonzero(tree.plant.when_down == 0)[:0:-1].tolist():
        inner[parent[row]] += weight[row] * inner[row]
    return inner, (tree.outage_share * inner).tolist()
