"""A reduced object, ready to compute: a pass forward gives R, and a pass back all criticalities."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.control import Control, check, report
from engine.model import Law, Lives
from engine.structure.hazards import fails, life_hazard
from engine.structure.rules import Rule, TimeReserve
from engine.structure.standby import Curve

_CELLS = 2**18
# Arrays of this size stay in the processor's cache.
_CACHED_CELLS = 2**14


@dataclass(frozen=True)
class Step:
    """One reduction: `members`, with their `counts` of copies, become the element `node`."""

    node: int
    rule: Rule
    members: list[int]
    counts: list[int]


@dataclass(frozen=True)
class _Batch:
    rule: Rule
    nodes: Ints
    members: Ints
    counts: Floats


@dataclass(frozen=True, eq=False)
class Scheme:
    """A node is one copy of a part, a standby block, or the outcome of a step. Parts come first."""

    row: Ints  # of the tree, by node
    top: dict[int, int]  # by row, the node that its parent sees
    lives: Lives
    p0: Floats
    curves: dict[Curve, tuple[Ints, Floats]]  # the nodes that follow each, and their time scales
    steps: list[Step] = field(repr=False)  # members before their blocks
    constants: dict[int, float] = field(default_factory=dict)  # hazards, by node
    # The nodes of a standby or time-reserve block that lacks supplies, with that of the sound one.
    variants: dict[int, int] = field(default_factory=dict)
    aids: frozenset[int] = frozenset()  # nodes that only serve the factoring
    is_tree: bool = True  # no node is a member twice

    def __len__(self) -> int:
        return len(self.row)

    @cached_property
    def breaks(self) -> Floats:
        """The times at which a curve may jump."""
        found = [np.outer(scale, curve.breaks).ravel() for curve, (_, scale) in self.curves.items()]
        return np.unique(np.concatenate([self.lives.mean[self.lives.law == Law.FIXED], *found]))

    def hazards(
        self, times: Floats, control: Control | None = None, clock: Ints | None = None
    ) -> Floats:
        """By node and time. With a `clock`, which gives each node's row of `times`, parts can
        differ in age."""
        hazard = np.empty((len(self), times.shape[-1]))
        height = max(_CACHED_CELLS // hazard.shape[1], 1)
        with np.errstate(divide="ignore"):
            at_start = -np.log(self.p0)[:, None]
        for start in range(0, len(self.lives), height):
            check(control)
            parts = slice(start, min(start + height, len(self.lives)))
            ages = times if clock is None else times[clock[parts]]
            hazard[parts] = life_hazard(self.lives.take(parts), ages) + at_start[parts]
        for curve, (nodes, scale) in self.curves.items():
            check(control)
            hazard[nodes] = curve(
                (times if clock is None else times[clock[nodes]]) / scale[:, None]
            )
        return self.reduced(hazard, control)

    def reduced(self, hazard: Floats, control: Control | None = None) -> Floats:
        """Fills in the blocks' rows of `hazard` from those of the parts."""
        for node, value in self.constants.items():
            hazard[node] = value
        with np.errstate(over="ignore"):
            for batch in self._batches:
                check(control)
                hazard[batch.nodes] = self._reduce(batch, hazard[batch.members], control)
        return hazard

    def criticality(self, hazard: Floats, control: Control | None = None) -> Floats:
        """dR of the object by dR of one copy of each node; NaN where that has no finite value."""
        slope = np.zeros(hazard.shape)
        slope[self.top[0]] = 1.0
        with np.errstate(over="ignore", invalid="ignore"):
            for batch in reversed(self._batches):
                check(control)
                local = batch.rule.slopes(hazard[batch.members], batch.counts, control)
                above = slope[batch.nodes]
                local *= above
                if self._has_reserve:
                    local = np.where(above == 0, 0.0, np.where(np.isinf(local), np.nan, local))
                if self.is_tree:
                    slope[batch.members] = local
                else:
                    np.add.at(slope, batch.members, local)
        for variant, sound in self.variants.items():
            slope[sound] += slope[variant]
        return slope

    def gains(self, hazard: Floats, slope: Floats) -> Floats:
        """The rise in R if one copy never failed, where R is linear in that copy's."""
        q = fails(hazard)
        with np.errstate(invalid="ignore"):
            gain = slope * q
            for variant, sound in self.variants.items():
                gain[sound] += slope[variant] * (q[variant] - q[sound])
        return gain

    @cached_property
    def matters(self) -> Flags:
        """By node, whether the object's rests on it."""
        found = np.zeros(len(self), dtype=bool)
        found[self.top[0]] = True
        for batch in reversed(self._batches):
            found[batch.members[:, found[batch.nodes]]] = True
        found[[sound for variant, sound in self.variants.items() if found[variant]]] = True
        return found

    def hazard_of_row(self, row: int, times: Floats, control: Control | None = None) -> Floats:
        found = np.empty(len(times))
        for some in self.slices(len(times)):
            found[some] = self.hazards(times[some], control)[self.top[row]]
        return found

    def slices(
        self, count: int, control: Control | None = None, activity: str = ""
    ) -> Iterator[slice]:
        """`count` times in portions, so that memory follows the rows alone."""
        # A deep tree has many small batches, and its cost lies in the number of passes.
        width = max(max(_CELLS, 300 * len(self._batches)) // len(self), 20)
        for start in range(0, count, width):
            report(control, start / count, activity)
            yield slice(start, start + width)

    def _reduce(self, batch: _Batch, members: Floats, control: Control | None) -> Floats:
        hazard = batch.rule.hazard(members, batch.counts, control)
        # An R that underflows still matters under a time reserve. That far out, a block's hazard is
        # nearly proportional to its members', so it is found at a smaller scale.
        scale = 1.0
        while self._has_reserve and (lost := np.isinf(hazard)).any():
            scale *= 4
            doomed = members[:, lost]
            if not (doomed[np.isfinite(doomed)] > 10 * scale).any() or scale > 1e15:
                break
            hazard[lost] = scale * batch.rule.hazard(members / scale, batch.counts, control)[lost]
        return hazard

    @cached_property
    def _has_reserve(self) -> bool:
        return any(isinstance(batch.rule, TimeReserve) for batch in self._batches)

    @cached_property
    def _batches(self) -> list[_Batch]:
        """Steps of one height, rule and size are taken together."""
        height = [0] * len(self)
        alike: dict[tuple[int, Rule, int], list[Step]] = {}
        for step in self.steps:
            height[step.node] = 1 + max(map(height.__getitem__, step.members))
            alike.setdefault((height[step.node], step.rule, len(step.members)), []).append(step)
        return [
            _Batch(
                rule,
                np.array([step.node for step in steps]),
                np.array([step.members for step in steps]).T,
                np.array([step.counts for step in steps], dtype=float).T[:, :, None],
            )
            for (_, rule, _), steps in sorted(alike.items(), key=lambda item: item[0][0])
        ]
