"""Finds the cheapest settings of a maintenance strategy, and confirms them."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from engine import formatting
from engine.control import Control, report
from engine.decisions.tuning.search import SWEEP_SHARE, Point, Search, Targets
from engine.decisions.tuning.trial_values import axis_of, starting_period
from engine.errors import InputError, Problem, listing
from engine.model import Equipment
from engine.options import Duration, Options
from engine.settings import STRATEGY_SETTINGS, USED_BY, USUAL, Settings, running_week, settings_from
from engine.simulation import (
    BEST_CASE,
    NO_STOP,
    NOTHING_MARKED,
    PARTLY_BEST_CASE,
    SHORT_HORIZON,
    Simulation,
    check_settings,
    compile_kernel,
    differences,
    workers_for,
)

VARIABLE = {
    "scheduled": ("period",),
    "condition": ("inspect_every", "threshold"),
    "adaptive": ("lead", "threshold"),
}
_VARIED = VARIABLE | {"adaptive": ("lead",)}
_PLOTTED = ("cost_rate", "utilization", "mtbf", "total_cost_per_year", "downtime_per_year")
_CONFIRMATION_EFFORT = 4
_MOST_CONFIRMATIONS = 4


@dataclass(frozen=True)
class Tuning:
    """`points` has a line per setting tried, with the `varied` values first. With several kinds of
    service, `period` is the shortest one's, and the others keep their ratios to it.

    `best` has the strategy "none" where running to failure is best, and is None where nothing
    meets the targets. `confirmation` simulates it, on other random numbers than the sweep's.
    """

    points: pd.DataFrame = field(repr=False, compare=False)
    varied: tuple[str, ...]
    best: Settings | None
    confirmation: Simulation | None = field(repr=False)
    run_to_failure: Simulation = field(repr=False)
    recommendation: str
    warnings: tuple[str, ...]

    def summary(self) -> pd.DataFrame:
        return self.points

    def tables(self) -> dict[str, pd.DataFrame]:
        best = {"Recommended": self.confirmation.summary()} if self.confirmation else {}
        return {
            "Settings tried": self.points,
            **best,
            "Run to failure": self.run_to_failure.summary(),
        }

    def to_dict(self) -> dict[str, Any]:
        points = self.points.astype(object).where(self.points.notna(), None)
        return {
            "recommendation": self.recommendation,
            "varied": list(self.varied),
            "best": self.best and self.best.to_dict(),
            "confirmation": self.confirmation and self.confirmation.to_dict(),
            "run_to_failure": self.run_to_failure.to_dict(),
            "points": points.to_dict("records"),
            "warnings": list(self.warnings),
        }


def tune(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    vary: str | Sequence[str] | None = None,
    min_mtbf: Duration | None = None,
    min_utilization: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    control: Control | None = None,
    **changes: Any,
) -> Tuning:
    """The cheapest setting of the strategy (scheduled, if none is set) that meets the targets.

    `vary` names the settings to sweep, by default all that the strategy has (for adaptive, the
    lead). The time limit covers the whole search.
    """
    base = _completed(obj, settings_from(settings, changes))
    warnings = check_settings(obj.tree, base)
    with Options() as check:
        names = [vary] if isinstance(vary, str) else list(vary or _VARIED[base.strategy])
        asked = {check.choice("vary", name, VARIABLE[base.strategy]) for name in names}
        targets = Targets(
            None if min_mtbf is None else check.duration("min_mtbf", min_mtbf),
            None
            if min_utilization is None
            else check.number("min_utilization", min_utilization, 0, 1),
        )
    varied = tuple(name for name in VARIABLE[base.strategy] if name in asked)
    period = starting_period(obj, base.horizon, running_week(base).share)
    axes = [axis_of(name, period, base.horizon, alone=len(varied) == 1) for name in varied]

    with workers_for(workers, executor, scheduler) as pool:
        if scheduler is None:
            compile_kernel(control, base.model)
        search = Search(obj.tree, base, axes, targets, pool, control)
        search.sweep()
        report(control, SWEEP_SHARE, "Confirming on fresh random numbers")
        unmaintained = _confirm(search, _run_to_failure(base))
        point, confirmation, refuted = _choose(search, unmaintained)

    best = None
    if confirmation is not None:
        best = _run_to_failure(base) if point is None else search.settings_at(point)
    # Those about the starting period do not concern the answer.
    warnings = tuple(w for w in warnings if w != NO_STOP)
    warnings += (confirmation or unmaintained).warnings + _doubts(search, point, unmaintained)
    # These two bear on the choice, whichever way it went.
    best_case = tuple(
        w for w in search.pilot.warnings if w.startswith((BEST_CASE, PARTLY_BEST_CASE))
    )
    too_short = tuple(w for w in unmaintained.warnings if w.startswith(SHORT_HORIZON))
    advice = _recommendation(best, confirmation, unmaintained, targets)
    if too_short:
        advice += f" {SHORT_HORIZON}, so the long run may favour more service."
    elif best_case and point is not None:
        advice += " That is a best case, with wear read without error."
    return Tuning(
        points=_points(search, refuted),
        varied=varied,
        best=best,
        confirmation=confirmation,
        run_to_failure=unmaintained,
        recommendation=advice,
        warnings=tuple(dict.fromkeys(warnings + best_case + too_short)),
    )


def _completed(obj: Equipment, settings: Settings) -> Settings:
    """With a starting value for whatever the strategy needs and lacks."""
    if not obj.tree.service:
        raise InputError(Problem(NOTHING_MARKED, "service"))
    strategy = "scheduled" if settings.strategy == "none" else settings.strategy
    period = starting_period(obj, settings.horizon, running_week(settings).share)
    schedule = dict.fromkeys(obj.tree.service_kinds, period)
    starting: dict[str, Any] = {"schedule": schedule, "inspect_every": period, **USUAL}
    lacking = {
        name: starting[name] for name in USED_BY[strategy] if getattr(settings, name) in (None, ())
    }
    return replace(settings, strategy=strategy, **lacking)


def _run_to_failure(settings: Settings) -> Settings:
    unset = {name: getattr(Settings(), name) for name in STRATEGY_SETTINGS}
    return replace(settings, strategy="none", **unset)


def _confirm(search: Search, settings: Settings) -> Simulation:
    fresh = replace(settings, seed=(settings.seed + 1) % 10**15)
    return search.simulate(fresh, _CONFIRMATION_EFFORT)


def _choose(
    search: Search, unmaintained: Simulation
) -> tuple[Point | None, Simulation | None, set[Point]]:
    """The point (None for no maintenance), its confirmation, and the points that failed theirs."""
    targets, refuted = search.targets, set[Point]()
    may_run_to_failure = targets.margin(unmaintained, surely=False) >= 1
    for point in search.ranked()[:_MOST_CONFIRMATIONS]:
        if targets.margin(search.tried[point], surely=True) < 1:
            break
        confirmation = _confirm(search, search.settings_at(point))
        if targets.margin(confirmation, surely=False) < 1:
            refuted.add(point)
            continue
        extra_cost = differences(unmaintained, confirmation)[search.cost]
        most = extra_cost.value if extra_cost.high is None else extra_cost.high
        if may_run_to_failure and (most or 0.0) >= 0:
            break
        return point, confirmation, refuted
    return None, unmaintained if may_run_to_failure else None, refuted


def _points(search: Search, refuted: set[Point]) -> pd.DataFrame:
    lines = []
    for point, figures in sorted(search.tried.items()):
        line: dict[str, Any] = dict(zip((axis.name for axis in search.axes), point, strict=True))
        for name in _PLOTTED:
            estimate = getattr(figures, name)
            line |= {name: estimate.value, f"{name}_low": estimate.low}
            line[f"{name}_high"] = estimate.high
        meets = search.targets.margin(figures, surely=True) >= 1 and point not in refuted
        lines.append(line | {"meets_target": meets})
    return pd.DataFrame(lines, dtype=float).astype({"meets_target": bool})


def _doubts(search: Search, point: Point | None, unmaintained: Simulation) -> tuple[str, ...]:
    doubts = []
    if search.timed_out:
        doubts.append("The time limit cut the search short. Raise it for a finer answer.")
    if unmaintained.failures and not (unmaintained.cost_rate.value or search.base.downtime_cost):
        doubts.append(
            "Failures cost nothing here, so no service can pay. "
            "Fill in replace_cost, or put a price on downtime."
        )
    for axis, value in zip(search.axes, point or (), strict=False):
        if axis.horizon is not None and value < 2 * axis.least:
            doubts.append(
                "The best interval is about the shortest one tried. "
                "Check that stops have their costs: inspection_cost and service_cost."
            )
    return tuple(doubts)


def _recommendation(
    best: Settings | None, confirmed: Simulation | None, unmaintained: Simulation, targets: Targets
) -> str:
    has_target = targets != Targets(None, None)
    if best is None or confirmed is None:
        return "No setting tried meets the target, and nor does running to failure."
    cost = f"{formatting.money(confirmed.total_cost_per_year, best.currency, 3)} a year"
    if best.strategy == "none":
        meets = "it meets the target, and " if has_target else ""
        return f"Run to failure: {meets}no setting tried costs detectably less."
    meets = "meets the target and " if has_target else ""
    text = f"{_action(best)}: that {meets}costs {cost}"
    if not (without := unmaintained.total_cost_per_year.value):
        return f"{text}."
    change = (confirmed.total_cost_per_year.value or 0) / without - 1
    than = f"{formatting.percent(abs(change))} {'more' if change > 0 else 'less'}"
    return f"{text}, {than} than running to failure."


def _action(settings: Settings) -> str:
    if settings.strategy == "scheduled":
        periods = sorted((period, kind) for kind, period in settings.schedule)
        if periods[0][0] == periods[-1][0]:
            return f"Service every {formatting.period(periods[0][0])}"
        return "Service " + listing([f"{k} every {formatting.period(p)}" for p, k in periods])
    worn = f"service what is {formatting.percent(settings.threshold)} worn"
    if settings.strategy == "condition":
        return f"Inspect every {formatting.period(settings.inspect_every or 0)} and {worn}"
    return f"Inspect with a lead of {formatting.number(settings.lead)} and {worn}"
