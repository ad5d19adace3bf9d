"""Passes the parts' unavailabilities and failure flows through the structure, over the horizon.

The object is down as its structure says. It fails as often as a part fails while it is critical.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.control import Control, report
from engine.errors import InputError
from engine.formatting import percent
from engine.model import (
    HOURS_PER_YEAR,
    Equipment,
    Law,
    replaced_units,
    with_shocks_as_parts,
)
from engine.settings import Settings, run_length
from engine.structure import fails, reduce_object
from engine.unavailability.attribution import partial_by_row
from engine.unavailability.neglect import Sums, neglected, unresolved
from engine.unavailability.outages import Outages
from engine.unavailability.output import partial_losses
from engine.unavailability.parts import Parts, cells_at, kinks, quadrature
from engine.unavailability.scope import NotCalculable, check_scope
from engine.unavailability.shocks import aftermath

LARGEST_ERROR = 0.01
_SETTLED = 2e-3
_LEVELS = range(1, 9)
# In parts times instants, and in evaluations of a tested part's life law.
_MOST_CELLS, _CELLS_AT_ONCE, _MOST_EVALUATIONS = 4e7, 2**20, 1e8
_MOST_TESTS = 50_000
_TOO_FINE = "the calculation cannot follow these lives or tests finely enough"


@dataclass(frozen=True, eq=False)
class Calculated:
    """`totals` are one run's failures, hours down, cost, and output lost while running."""

    totals: Floats
    error: float  # relative: the numerical one, and a bound on what is neglected
    neglected: tuple[str, ...]
    part_failures: float
    by_row: pd.DataFrame = field(repr=False)
    level: int  # the coarser of the two that agreed


class Calculation:
    """Raises NotCalculable, and InputError where nothing can be swapped."""

    def __init__(self, obj: Equipment, settings: Settings, control: Control | None = None) -> None:
        unit = replaced_units(obj.tree, settings.mode, settings.rule)[0]
        check_scope(obj.tree, settings, unit)
        self.shocked = with_shocks_as_parts(obj, unit)
        self.settings, self._control = settings, control
        self.tree = tree = self.shocked.obj.tree
        try:
            self.scheme = reduce_object(self.shocked.obj, control=control).scheme
        except InputError:
            raise NotCalculable("a block is too large to reduce") from None
        self._rows = self.scheme.row[: len(self.scheme.lives)]
        self.start, self.end = settings.start_age, run_length(settings)
        self._outages = Outages(
            np.maximum(settings.call_out, tree.plant.lead_time),
            tree.diagnose_time + np.nan_to_num(tree.replace_time),
            tree.plant.replace_cv,
        )
        self._is_shock = np.isin(np.arange(len(tree)), list(self.shocked.blocks))
        periods = tree.plant.test_every * tree.can_fail
        tested = np.flatnonzero(periods)
        if (self._outages.take(tested).beyond(periods[tested, None]) > 1e-3).any():
            raise NotCalculable("a repair can outlast the period of its part's tests")
        if (self.end / np.unique(periods[tested])).sum() > _MOST_TESTS:
            raise NotCalculable(_TOO_FINE)

    def settle(self) -> Calculated:
        """Refines until the totals stand still."""
        coarser = self._sums(_LEVELS[0] - 1)
        for level in _LEVELS:
            sums = self._sums(level)
            scale = np.maximum(sums.totals + sums.totals[1] * np.array([0, 0, 0, 1]), 1e-300)
            error = float((np.abs(sums.totals - coarser.totals) / scale).max())
            error += unresolved(self.tree, self.settings, cells_at(level))
            left_out = neglected(self.shocked, self.settings, sums, self._outages.mean)
            if (unmodelled := sum(left_out.values())) > LARGEST_ERROR:
                worst, size = max(left_out, key=left_out.__getitem__), percent(min(unmodelled, 1))
                raise NotCalculable(f"a calculation would neglect {worst}, and be up to {size} off")
            if error <= min(_SETTLED, LARGEST_ERROR - unmodelled):
                return Calculated(
                    sums.totals, error + unmodelled + 1e-9, tuple(left_out),
                    float(sums.part_failures.sum()), self._by_row(sums), level - 1,
                )  # fmt: skip
            coarser = sums
        raise NotCalculable(_TOO_FINE)

    def losses(self, level: int) -> Floats:
        """By row, as `Calculated.totals`. A block's parts share its shocks, by their rates."""
        sums, tree = self._sums(level), self.tree
        losses = np.array([sums.failures, sums.downtime, sums.cost, sums.partial])
        rates = tree.copies / tree.lives.mean * ~self._is_shock
        for shock, block in self.shocked.blocks.items():
            within = slice(block, tree.end[block])
            losses[:, within] += np.outer(losses[:, shock], rates[within] / rates[within].sum())
            losses[:, shock] = 0
        return losses

    def curve(self, points: int = 200) -> pd.DataFrame:
        """The object's unavailability over the horizon, with both sides of each test."""
        parts, corners, _, _ = self._parts(_LEVELS[1])
        nudge = 1e-9 * self.end
        times = np.concatenate((np.linspace(self.start, self.end, points), corners))
        times = np.unique(np.concatenate((times + nudge, corners - nudge)))
        times = times[(self.start < times) & (times < self.end)]
        down = fails(self._hazards(parts.at(times)[0])[self.scheme.top[0]])
        return pd.DataFrame({"time": times - self.start, "unavailability": down})

    def _parts(self, level: int) -> tuple[Parts, Floats, Floats, Floats]:
        """Also the kinks of their curves, and by row a repair's cost and the output that it loses
        after the object runs again."""
        tree, own, rows = self.tree, self._outages, self._rows
        cost = tree.diagnose_cost + tree.replace_cost
        shocks = aftermath(self.shocked, self.scheme, own, cost, level)
        work = np.where(self._is_shock, shocks.outage, own.work)
        outages = Outages(own.wait * ~self._is_shock, work, own.cv).take(rows)
        periods = (tree.plant.test_every * tree.can_fail + shocks.test_every)[rows]
        corners, lives = kinks(outages, periods, self.start, self.end), tree.lives.take(rows)
        instants = len(quadrature(corners, level)[0])
        ageing = (periods > 0) & (lives.law > Law.EXPONENTIAL)
        kinds = np.unique(np.column_stack((periods, lives.mean, lives.cv))[ageing], axis=0)
        evaluations = instants * (self.end / kinds[:, 0]).sum()
        if (
            len(rows) * max(instants, cells_at(level)) > _MOST_CELLS
            or evaluations > _MOST_EVALUATIONS
        ):
            raise NotCalculable(_TOO_FINE)
        parts = Parts(lives, outages, periods, self.end, level)
        return parts, corners, cost + shocks.cost, shocks.partial

    def _hazards(self, down: Floats) -> Floats:
        hazard = np.empty((len(self.scheme), down.shape[1]))
        hazard[: len(down)] = -np.log1p(-down)
        return self.scheme.reduced(hazard, self._control)

    def _sums(self, level: int) -> Sums:
        tree, scheme, rows = self.tree, self.scheme, self._rows
        parts, corners, cost, aftermath_hours = self._parts(level)
        times, weights = quadrature(corners, level)
        copies = tree.copies[rows, None].astype(float)
        failures, downtime, own, blame = np.zeros((4, len(tree)))
        down_hours, late = np.zeros(len(scheme)), 0.0
        partial = dict.fromkeys(np.flatnonzero(tree.is_graded).tolist(), 0.0)
        width = max(_CELLS_AT_ONCE // max(len(scheme), 2000 * bool(partial)), 16)
        for first in range(0, len(times), width):
            report(self._control, first / len(times), "Calculating")
            some = slice(first, first + width)
            (down, flow), hours = parts.at(times[some]), weights[some]
            hazard = self._hazards(down)
            critical = copies * scheme.criticality(hazard, self._control)[: len(rows)]
            stopping, holding = critical * flow, critical * down
            failures[rows] += stopping @ hours
            late += stopping.sum(axis=0) @ (
                hours * (times[some] > self.end - self.settings.horizon / 4)
            )
            own[rows] += copies[:, 0] * (flow @ hours)
            lost = hours * fails(hazard[scheme.top[0]])
            downtime[rows] += holding @ (lost / np.maximum(holding.sum(axis=0), 1e-300))
            if partial:
                blame[rows] += holding @ hours
                down_hours += fails(hazard) @ hours
                for row, losses in partial_losses(tree, scheme, hazard).items():
                    partial[row] += float(losses @ hours)
        repairs = np.zeros(len(tree))
        repairs[rows] = copies[:, 0] * parts.repairs(self.start, self.end)
        lost_output = repairs * aftermath_hours
        if partial:
            lost_output += partial_by_row(tree, scheme, partial, down_hours, blame)
        growth = 4 * late / (failures.sum() or 1)
        return Sums(failures, downtime, repairs * cost, lost_output, own, growth)

    def _by_row(self, sums: Sums) -> pd.DataFrame:
        tree, years = self.tree, self.settings.horizon / HOURS_PER_YEAR
        shown = tree.can_fail | (sums.partial > 0)
        lost = sums.downtime + sums.partial
        columns = {
            "id": np.array(tree.ids, dtype=object),
            "name": np.array(tree.names, dtype=object),
            "failures": sums.failures,
            "part_failures": sums.part_failures,
            "downtime": sums.downtime,
            "cost": sums.cost,
            "failures_per_year": sums.failures / years,
            "downtime_per_year": sums.downtime / years,
            "lost_output_per_year": lost / years,
            "total_cost_per_year": (sums.cost + self.settings.downtime_cost * lost) / years,
        }
        return pd.DataFrame({name: values[shown] for name, values in columns.items()})


def calculate(obj: Equipment, settings: Settings, control: Control | None = None) -> Calculated:
    return Calculation(obj, settings, control).settle()


def rough_losses(obj: Equipment, settings: Settings, level: int, control: Control | None) -> Floats:
    """By row of `obj`, at one level of fineness and with no bound on what that neglects."""
    calculation = Calculation(obj, settings, control)
    rows = [obj.tree.index.get(row_id, 0) for row_id in calculation.tree.ids]
    return np.array([np.bincount(rows, line, len(obj.tree)) for line in calculation.losses(level)])
