"""Tries the settings of one strategy on shared random numbers, closing in on the cheapest."""

import time
from dataclasses import dataclass, replace
from itertools import product

from engine.control import Control, report
from engine.decisions.tuning.trial_values import Axis
from engine.errors import InputError
from engine.model import Tree
from engine.results import Estimate, Figures, bare
from engine.settings import Settings, cost_measure, hours_wanted
from engine.simulation import Simulation, Workers, blueprint_of, run_blueprint

Point = tuple[float, ...]

_PILOT_RUNS, _FEWEST_RUNS = 200, 20
# Per setting tried, in lives drawn, at a precision of 1%: about a tenth of a second.
_WORK = 10_000_000
_REFINEMENTS, _MOST_ROUNDS = 3, 12
# The sweep's share of the time limit and of the progress bar; the confirmation has the rest.
SWEEP_SHARE = 0.75


@dataclass(frozen=True)
class Targets:
    mtbf: float | None
    utilization: float | None

    def margin(self, figures: Figures, *, surely: bool) -> float:
        """At least 1 where all are met: by the lower bounds if `surely`, else by the values."""

        def level(estimate: Estimate) -> float:
            low, value = estimate.low, estimate.value
            return (low if low is not None and (surely or value is None) else value) or 0.0

        margins = [float("inf")]
        if self.mtbf is not None:
            margins.append(level(figures.mtbf) / self.mtbf)
        if self.utilization is not None and (lost := 1 - level(figures.utilization)) > 0:
            margins.append((1 - self.utilization) / lost)
        return min(margins)


class Search:
    def __init__(
        self,
        tree: Tree,
        base: Settings,
        axes: list[Axis],
        targets: Targets,
        workers: Workers,
        control: Control | None,
    ) -> None:
        self.tree, self.base, self.axes, self.targets = tree, base, axes, targets
        self.workers, self.control, self._quiet = workers, control, _silent(control)
        self.cost = cost_measure(base)
        self.tried: dict[Point, Figures] = {}
        self.timed_out = False
        self._started = time.monotonic()
        self._runs = _PILOT_RUNS
        self.pilot = self.simulate(base)
        self._runs = self._runs_needed(self.pilot)

    def sweep(self) -> None:
        grid = list(product(*(axis.grid for axis in self.axes)))
        expected = len(grid) + 2 * len(self.axes) * _REFINEMENTS
        # Long periods first: they are quick, should the time run out.
        self._try(grid[::-1], expected)
        refinements = 0
        for _ in range(_MOST_ROUNDS):
            if refinements == _REFINEMENTS or self.timed_out:
                return
            best = self.ranked()[0]
            values = [{point[place] for point in self.tried} for place in range(len(best))]
            neighbours = [
                (*best[:place], value, *best[place + 1 :])
                for place, axis in enumerate(self.axes)
                for value in axis.around(best[place], values[place])
            ]
            self._try(neighbours, expected)
            moved = zip(self.ranked()[0], values, strict=True)
            refinements += all(min(known) <= value <= max(known) for value, known in moved)

    def ranked(self) -> list[Point]:
        """Those that meet the targets, cheapest first; then the others, nearest first."""

        def rank(point: Point) -> tuple[float, float, float]:
            figures = self.tried[point]
            margin = min(self.targets.margin(figures, surely=True), 1.0)
            return (
                -margin,
                getattr(figures, self.cost).value or 0.0,
                -(figures.utilization.value or 0.0),
            )

        return sorted(self.tried, key=rank)

    def settings_at(self, point: Point) -> Settings:
        changes: dict = {axis.name: value for axis, value in zip(self.axes, point, strict=True)}
        if "period" in changes:
            period, shortest = changes.pop("period"), min(p for _, p in self.base.schedule)
            changes["schedule"] = {k: period * (p / shortest) for k, p in self.base.schedule}
        return replace(self.base, **changes)

    def simulate(self, settings: Settings, effort: int = 1) -> Simulation:
        """With `effort` times the runs of a point in the sweep."""
        blueprint = blueprint_of(self.tree, settings, self._quiet)
        affordable = _WORK * min(max(0.01 / settings.precision, 1), 100) ** 2 / blueprint.work
        runs = settings.runs or int(max(min(self._runs, affordable), _FEWEST_RUNS))
        left = settings.time_limit - (time.monotonic() - self._started)
        runs = effort * runs if settings.runs else min(effort * runs, settings.max_runs)
        settings = replace(settings, runs=runs)
        hurried = replace(settings, time_limit=max(left / 2, settings.time_limit / 20))
        result = run_blueprint(self.tree, blueprint, hurried, self.workers, self._quiet)
        return replace(result, settings=settings)

    def _try(self, points: list[Point], expected: int) -> None:
        for point in points:
            if point in self.tried:
                continue
            spent = time.monotonic() - self._started
            if self.tried and spent > SWEEP_SHARE * self.base.time_limit:
                self.timed_out = True
                return
            done = SWEEP_SHARE * min(len(self.tried) / expected, 1)
            report(self.control, done, f"Setting {len(self.tried) + 1}")
            try:
                result = self.simulate(self.settings_at(point))
            except InputError:
                # Too many stops to simulate. The longer periods before it still make a sweep.
                if not self.tried:
                    raise
                continue
            self.tried[point] = bare(result)

    def _runs_needed(self, pilot: Simulation) -> int:
        """To give the cost to the precision asked for, and to tell whether the targets are met."""
        precision = max(self.base.precision, 1e-6)

        def needed(estimate: Estimate, allowed: float) -> float:
            if estimate.value is None or estimate.high is None or not allowed:
                return 0.0
            return pilot.runs * ((estimate.high - estimate.value) / allowed) ** 2

        cost = getattr(pilot, self.cost)
        runs = [_PILOT_RUNS, needed(cost, precision * (cost.value or 0))]
        if self.targets.utilization is not None:
            runs.append(needed(pilot.utilization, precision * (1 - self.targets.utilization)))
        if self.targets.mtbf is not None:
            hours = hours_wanted(self.base) * self.tree.machines
            runs.append((1.96 / precision) ** 2 * self.targets.mtbf / hours)
        if not pilot.failures:
            runs.append(self.base.max_runs)
        return int(min(max(runs), self.base.max_runs))


def _silent(control: Control | None) -> Control | None:
    """The same cancellation without the progress, which the search reports itself."""
    if control is None:
        return None
    quiet = Control()
    quiet._flag = control._flag
    return quiet
