"""Evaluates variants of an object by one method, so that their differences mean something."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine import formatting
from engine.control import Control, muted, report, stage
from engine.decisions.scenario import Scenario
from engine.renewal import NotExact, Solution, is_better_than_simulating, likely_for, solve_exactly
from engine.results import LOST_OUTPUT, MEASURES, SHARES, Estimate, Figures, bare
from engine.simulation import PRESENT_VALUE, Likely, Simulation, differences, simulate

NO_DIFFERENCE = "no detectable difference"
# Differences this small relative to the figure are rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Outcome:
    """A scenario's figures, and by how much each, and its present value, exceeds the first's."""

    figures: Figures
    differences: dict[str, Estimate]
    warnings: tuple[str, ...]
    likely: Likely | None = None


def evaluate(
    scenarios: Iterable[Scenario],
    count: int,
    control: Control | None,
    *,
    exact: bool = True,
    ranges: bool = False,
    **computing: Any,
) -> tuple[str, list[Outcome]]:
    """The method, "exact" or "calculation" if that covers every scenario and else "simulation";
    and the outcomes, with their `ranges` if those are asked for.

    `scenarios` may be gone through twice, and may build each object only when asked.
    """
    if exact:
        try:
            methods, outcomes = zip(*_solved(scenarios, count, control), strict=True)
            # Where all are easy to simulate, shared random numbers tell smaller differences.
            if set(methods) - {""}:
                method = "exact" if set(methods) == {"exact"} else "calculation"
                if ranges:
                    return method, list(_solved_again(scenarios, outcomes, control, computing))
                return method, list(outcomes)
        except NotExact:
            pass
    return "simulation", list(_simulated(scenarios, count, control, ranges, computing))


def outcome_against(first: Solution | Simulation, result: Solution | Simulation) -> Outcome:
    """Two simulations are paired. Otherwise the errors of the two add up."""
    if isinstance(first, Simulation) and isinstance(result, Simulation):
        return Outcome(bare(result), differences(first, result), result.warnings)
    gaps = {
        name: _bounded_difference(getattr(first, name), getattr(result, name))
        for name in (*MEASURES, LOST_OUTPUT, PRESENT_VALUE)
    }
    if result.settings.target is None:
        gaps["chance_below_target"] = Estimate(0.0, 0.0, 0.0)
    return Outcome(bare(result), gaps, result.warnings)


def verdict(measure: str, base: Estimate, difference: Estimate) -> str:
    """Such as "better by 12%". Availability and utilization are judged by the time lost."""
    if measure == "chance_below_target" and difference.value is None:
        return NO_DIFFERENCE if base.value is None else "no target"
    if difference.value is None or difference.low is None or difference.high is None:
        return "too few failures or runs to tell"
    if difference.low <= 0 <= difference.high:
        return NO_DIFFERENCE
    better = (difference.value > 0) == MEASURES[measure].higher_is_better
    word = "better" if better else "worse"
    reference = 1 - (base.value or 0) if measure in SHARES else base.value
    if not reference:
        return word
    change = formatting.percent(abs(difference.value / reference))
    if measure in SHARES:
        return f"{word}: {change} {'less' if better else 'more'} time lost"
    return f"{word} by {change}"


def gathered_warnings(names: Sequence[str], outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """Each warning once, with the scenarios that it concerns unless that is all of them."""
    concerned: dict[str, list[str]] = {}
    for name, outcome in zip(names, outcomes, strict=True):
        for warning in outcome.warnings + (outcome.likely.warnings if outcome.likely else ()):
            concerned.setdefault(warning, []).append(name)
    return tuple(
        warning if len(whose) == len(names) else f"{', '.join(whose)}: {warning}"
        for warning, whose in concerned.items()
    )


def _solved(
    scenarios: Iterable[Scenario], count: int, control: Control | None
) -> Iterator[tuple[str, Outcome]]:
    """Each with its method, which is blank where a simulation would do as well."""
    base: Solution | None = None
    for place, scenario in enumerate(scenarios):
        report(control, place / count, scenario.name)
        solution = solve_exactly(scenario.obj, scenario.settings, stage(control, place, count))
        base = base or solution
        yield solution.method * is_better_than_simulating(solution), outcome_against(base, solution)


def _solved_again(
    scenarios: Iterable[Scenario], outcomes: Iterable[Outcome], control: Control | None,
    computing: dict[str, Any],
) -> Iterator[Outcome]:  # fmt: skip
    """On drawn lives, now that it is known that every one can be solved."""
    for scenario, outcome in zip(scenarios, outcomes, strict=True):
        solution = solve_exactly(scenario.obj, scenario.settings, muted(control))
        likely = likely_for(scenario.obj, solution, muted(control), **computing)
        yield replace(outcome, likely=likely)


def _simulated(
    scenarios: Iterable[Scenario], count: int, control: Control | None, ranges: bool,
    computing: dict[str, Any],
) -> Iterator[Outcome]:  # fmt: skip
    base = None
    for place, scenario in enumerate(scenarios):
        own = stage(control, place, count)
        run = simulate(scenario.obj, scenario.settings, control=own, ranges=False, **computing)
        base = base or run
        likely = likely_for(scenario.obj, run, muted(own), **computing) if ranges else None
        yield replace(outcome_against(base, run), likely=likely)


def _bounded_difference(first: Estimate, second: Estimate) -> Estimate:
    if first.value is None or second.value is None:
        return Estimate(None)
    if first == second:
        return Estimate(0.0, 0.0, 0.0)
    error = _ROUNDING * abs(first.value)
    for estimate in (first, second):
        if estimate.value is None or estimate.low is None or estimate.high is None:
            return Estimate(second.value - first.value)
        error += max(estimate.high - estimate.value, estimate.value - estimate.low)
    difference = second.value - first.value
    return Estimate(difference, difference - error, difference + error)
