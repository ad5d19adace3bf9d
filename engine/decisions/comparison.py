"""Scenarios side by side, each against the first."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import pandas as pd

from engine import formatting
from engine.control import Control
from engine.decisions.evaluation import (
    Outcome,
    evaluate,
    gathered_warnings,
    outcome_against,
    verdict,
)
from engine.decisions.fair_hours import OTHER_HOURS, UNPRICED, withheld_verdicts
from engine.decisions.input_changes import changed_inputs, changed_units
from engine.decisions.scenario import Scenario, free_name
from engine.errors import InputError, Problem, listing, quoted
from engine.model import Equipment, replaced_units
from engine.money import annuity
from engine.renewal import Solution
from engine.results import LOST_OUTPUT, MEASURES, RANGED, Estimate, Figures, Range, finite
from engine.settings import Settings, running_week, settings_from
from engine.simulation import (
    PRESENT_VALUE,
    Likely,
    Simulation,
    chance_it_pays,
    is_uncertain,
    life_factors,
)


@dataclass(frozen=True)
class Compared:
    """One scenario's results. `difference` and `verdict` are by result, against the first.

    `net_present_value` is what it saves on the first over the horizon, less the `investment` that
    it needs beyond the first's. `payback_years` is that investment over the yearly saving.
    Neither has a value where the verdict on cost is withheld. `machines` are those of its fleet.
    Where lives are uncertain, it has `ranges`, and `chance_it_pays` is the share of their draws in
    which it is worth its investment; or, if nothing has a price, in which it loses less output.
    """

    name: str
    settings: Settings
    results: Figures
    difference: dict[str, Estimate]
    verdict: dict[str, str]
    investment: float
    net_present_value: Estimate
    payback_years: Estimate
    machines: int = 1
    difference_in_lost_output: Estimate = Estimate(None)  # noqa: RUF009
    ranges: dict[str, Range] = field(default_factory=dict)
    chance_it_pays: float | None = None
    # What its hours cost a year beyond the first's.
    hours_price: float = 0.0

    @property
    def has_a_price(self) -> bool:
        return self.investment > 0 or self.hours_price > 0

    @property
    def withheld(self) -> str:
        """Why its cost has no verdict, if that is for its hours."""
        verdict = self.verdict["total_cost_per_year"]
        return verdict if verdict in (UNPRICED, OTHER_HOURS) else ""


@dataclass(frozen=True)
class Comparison:
    """With the method "exact", bounds are numerical errors; with "simulation", 95% intervals."""

    method: str
    scenarios: tuple[Compared, ...]
    input_changes: pd.DataFrame = field(repr=False, compare=False)
    unit_changes: pd.DataFrame = field(repr=False, compare=False)
    warnings: tuple[str, ...]

    def summary(self) -> pd.DataFrame:
        rows = [
            {"scenario": scenario.name, "result": name}
            | getattr(scenario.results, name).to_dict()
            | {
                f"difference_{key}".removesuffix("_value"): value
                for key, value in scenario.difference[name].to_dict().items()
            }
            | {"verdict": scenario.verdict[name]}
            for scenario in self.scenarios
            for name in MEASURES
        ]
        table = pd.DataFrame(rows)
        return table.astype(dict.fromkeys(table.columns[2:-1], float))

    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "Comparison": self.summary(),
            "Changed inputs": self.input_changes,
            "Changed units W": self.unit_changes,
            "Payback": self._payback(),
        }

    def to_dict(self) -> dict[str, Any]:
        scenarios = [
            {
                "name": scenario.name,
                "settings": scenario.settings.to_dict(),
                "results": scenario.results.to_dict(),
                "difference": {name: e.to_dict() for name, e in scenario.difference.items()},
                "verdict": scenario.verdict,
                "investment": scenario.investment,
                "net_present_value": scenario.net_present_value.to_dict(),
                "payback_years": scenario.payback_years.to_dict(),
                "ranges": {n: r.to_dict() for n, r in scenario.ranges.items() if n in RANGED},
                "chance_it_pays": finite(scenario.chance_it_pays),
            }
            for scenario in self.scenarios
        ]
        return {
            "method": self.method,
            "scenarios": scenarios,
            "input_changes": self.input_changes.to_dict("records"),
            "unit_changes": self.unit_changes.to_dict("records"),
            "warnings": list(self.warnings),
        }

    def _payback(self) -> pd.DataFrame:
        is_drawn = any(scenario.chance_it_pays is not None for scenario in self.scenarios)
        rows = [
            {"scenario": scenario.name, "investment": scenario.investment}
            | {
                f"{name}_{key}" if key != "value" else name: value
                for name in ("payback_years", "net_present_value")
                for key, value in getattr(scenario, name).to_dict().items()
            }
            | ({"chance_it_pays": scenario.chance_it_pays} if is_drawn else {})
            for scenario in self.scenarios[1:]
        ]
        table = pd.DataFrame(rows)
        return table.astype(dict.fromkeys(table.columns[1:], float))


def compare(
    scenarios: Sequence[Scenario | Equipment],
    *,
    exact: bool = True,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    control: Control | None = None,
    **changes: Any,
) -> Comparison:
    """Solves all exactly if it can and `exact` allows; else simulates all on shared random numbers.

    `changes` are settings, by name, that override each scenario's own. An `investment` is what
    each but the first costs.
    """
    if len(scenarios) < 2:
        raise InputError("There is only one scenario. Give two or more to compare.")
    named = runnable(scenarios, changes)
    method, outcomes = evaluate(
        named, len(named), control, exact=exact, ranges=any_uncertain(named),
        workers=workers, executor=executor, scheduler=scheduler,
    )  # fmt: skip
    return _comparison(method, named, outcomes)


def any_uncertain(scenarios: Sequence[Scenario]) -> bool:
    return any(is_uncertain(scenario.obj.tree, scenario.settings) for scenario in scenarios)


def comparison_of(
    scenarios: Sequence[Scenario],
    results: Sequence[Solution | Simulation],
    likely: Sequence[Likely] = (),
) -> Comparison:
    """Of results that are quoted elsewhere too, each by its own method. It may then be "mixed"."""
    methods = {r.method if isinstance(r, Solution) else "simulation" for r in results}
    outcomes = [outcome_against(results[0], result) for result in results]
    for place, found in enumerate(likely):
        outcomes[place] = replace(outcomes[place], likely=found)
    return _comparison(methods.pop() if len(methods) == 1 else "mixed", scenarios, outcomes)


def _comparison(method: str, named: Sequence[Scenario], outcomes: Sequence[Outcome]) -> Comparison:
    first = named[0]
    compared = tuple(
        _with_draws(_compared(scenario, outcome, first, outcomes[0].figures), outcome, outcomes[0])
        for scenario, outcome in zip(named, outcomes, strict=True)
    )
    inputs = [(s.name, *change) for s in named[1:] for change in changed_inputs(first, s)]
    units = [(s.name, *change) for s in named[1:] for change in changed_units(first, s)]
    return Comparison(
        method,
        compared,
        pd.DataFrame(inputs, columns=["scenario", "id", "input", "before", "after"]),
        pd.DataFrame(units, columns=["scenario", "part", "before", "after"]),
        _on_hours(compared)
        + _unmatched(named)
        + gathered_warnings([scenario.name for scenario in named], outcomes),
    )


def _unmatched(named: Sequence[Scenario]) -> tuple[str, ...]:
    """A part that has only been renamed would draw another life, and blur the verdict."""

    def uncertain(scenario: Scenario) -> set[str]:
        tree = scenario.obj.tree
        return set(compress(tree.ids, life_factors(tree, scenario.settings) > 1))

    first, found = uncertain(named[0]), []
    for scenario in named[1:]:
        own = uncertain(scenario)
        if own - first and first - own:
            new, old = (listing(sorted(map(quoted, ids)), 3) for ids in (own - first, first - own))
            found.append(
                f"{quoted(scenario.name)} has {new} and lacks {old}, so their lives are drawn "
                "apart. If they are the same parts, give them the same ids."
            )
    return tuple(found)


def _on_hours(compared: Sequence[Compared]) -> tuple[str, ...]:
    def weekly(scenario: Compared) -> str:
        return formatting.number(running_week(scenario.settings).hours)

    return tuple(
        f"{quoted(s.name)} adds crew hours that cost nothing yet. Give it its hours_cost."
        if s.withheld == UNPRICED
        else f"{quoted(s.name)} is wanted {weekly(s)} h a week and {quoted(compared[0].name)} "
        f"{weekly(compared[0])} h. What runs less fails and costs less, but also gives less."
        for s in compared
        if s.withheld
    )


def _compared(scenario: Scenario, outcome: Outcome, first: Scenario, base: Figures) -> Compared:
    settings = scenario.settings
    difference = {name: outcome.differences[name] for name in MEASURES}
    verdicts = {
        name: "baseline" if scenario is first else verdict(name, getattr(base, name), gap)
        for name, gap in difference.items()
    }
    investment = settings.investment - first.settings.investment
    worth = negated(outcome.differences[PRESENT_VALUE])
    if any(
        getattr(settings, n) != getattr(first.settings, n) for n in ("horizon", "discount_rate")
    ):
        worth = Estimate(None)
    saving = negated(difference["total_cost_per_year"])
    if withheld := withheld_verdicts(first.settings, settings):
        worth = saving = Estimate(None)
    payback = Estimate(
        *(
            investment / yearly if investment > 0 and yearly and yearly > 0 else None
            for yearly in (saving.value, saving.high, saving.low)
        )
    )
    return Compared(
        scenario.name, settings, outcome.figures, difference, verdicts | withheld, investment,
        worth, payback, scenario.obj.tree.machines, outcome.differences[LOST_OUTPUT],
        hours_price=settings.hours_cost - first.settings.hours_cost,
    )  # fmt: skip


def _with_draws(scenario: Compared, outcome: Outcome, base: Outcome) -> Compared:
    if outcome.likely is None or base.likely is None:
        return scenario
    before, after, chance = base.likely.drawn, outcome.likely.drawn, None
    if outcome is not base and not scenario.withheld:
        if not (scenario.investment or before.costs.any() or after.costs.any()):
            chance = chance_it_pays(before, after, figure=LOST_OUTPUT)
        elif scenario.investment and scenario.net_present_value.value is not None:
            chance = chance_it_pays(before, after, figure=PRESENT_VALUE)
        else:
            chance = chance_it_pays(before, after, scenario.investment / annuity(scenario.settings))
    ranges = outcome.likely.ranges if len(after.doubt.rows) else {}
    return replace(scenario, ranges=ranges, chance_it_pays=chance)


def negated(estimate: Estimate) -> Estimate:
    bounds = estimate.value, estimate.high, estimate.low
    return Estimate(*(None if number is None else 0.0 - number for number in bounds))


def runnable(items: Sequence[Scenario | Equipment], changes: dict[str, Any]) -> list[Scenario]:
    """With distinct names and the changed settings. A scenario that cannot run is named."""
    scenarios: list[Scenario] = []
    for number, item in enumerate(items, 1):
        scenario = item if isinstance(item, Scenario) else Scenario(f"Scenario {number}", item)
        name = free_name(scenario.name, scenarios)
        own = {k: v for k, v in changes.items() if number > 1 or k != "investment"}
        settings = settings_from(scenario.settings, own)
        try:
            replaced_units(scenario.obj.tree, settings.mode, settings.rule)
        except InputError as error:
            raise InputError(_in_scenario(name, problem) for problem in error.problems) from None
        scenarios.append(Scenario(name, scenario.obj, settings))
    return scenarios


def _in_scenario(name: str, problem: Problem) -> Problem:
    return replace(problem, message=f"In {quoted(name)}: {problem.message}")
