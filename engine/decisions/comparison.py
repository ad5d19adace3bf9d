"""Scenarios side by side, each against the first."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from engine.control import Control
from engine.decisions.evaluation import evaluate, gathered_warnings, verdict
from engine.decisions.input_changes import changed_inputs, changed_units
from engine.decisions.scenario import Scenario, free_name
from engine.errors import InputError, Problem, quoted
from engine.model import Equipment, replaced_units
from engine.results import MEASURES, Estimate, Figures
from engine.settings import Settings, settings_from


@dataclass(frozen=True)
class Compared:
    """One scenario's results. `difference` and `verdict` are by result, against the first."""

    name: str
    settings: Settings
    results: Figures
    difference: dict[str, Estimate]
    verdict: dict[str, str]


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
        }

    def to_dict(self) -> dict[str, Any]:
        scenarios = [
            {
                "name": scenario.name,
                "settings": scenario.settings.to_dict(),
                "results": scenario.results.to_dict(),
                "difference": {name: e.to_dict() for name, e in scenario.difference.items()},
                "verdict": scenario.verdict,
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

    `changes` are settings, by name, that override each scenario's own.
    """
    if len(scenarios) < 2:
        raise InputError("There is only one scenario. Give two or more to compare.")
    named = _prepared(scenarios, changes)
    first = named[0]
    method, outcomes = evaluate(
        named, len(named), control, exact=exact,
        workers=workers, executor=executor, scheduler=scheduler,
    )  # fmt: skip
    base = outcomes[0].figures
    compared = tuple(
        Compared(
            scenario.name,
            scenario.settings,
            outcome.figures,
            outcome.differences,
            {
                name: "baseline"
                if scenario is first
                else verdict(name, getattr(base, name), difference)
                for name, difference in outcome.differences.items()
            },
        )
        for scenario, outcome in zip(named, outcomes, strict=True)
    )
    inputs = [(s.name, *change) for s in named[1:] for change in changed_inputs(first, s)]
    units = [(s.name, *change) for s in named[1:] for change in changed_units(first, s)]
    return Comparison(
        method,
        compared,
        pd.DataFrame(inputs, columns=["scenario", "id", "input", "before", "after"]),
        pd.DataFrame(units, columns=["scenario", "part", "before", "after"]),
        gathered_warnings([scenario.name for scenario in named], outcomes),
    )


def _prepared(items: Sequence[Scenario | Equipment], changes: dict[str, Any]) -> list[Scenario]:
    """With distinct names and the changed settings. A scenario that cannot run is named."""
    scenarios: list[Scenario] = []
    for number, item in enumerate(items, 1):
        scenario = item if isinstance(item, Scenario) else Scenario(f"Scenario {number}", item)
        name = free_name(scenario.name, scenarios)
        settings = settings_from(scenario.settings, changes)
        try:
            replaced_units(scenario.obj.tree, settings.mode, settings.rule)
        except InputError as error:
            raise InputError(_in_scenario(name, problem) for problem in error.problems) from None
        scenarios.append(Scenario(name, scenario.obj, settings))
    return scenarios


def _in_scenario(name: str, problem: Problem) -> Problem:
    return replace(problem, message=f"In {quoted(name)}: {problem.message}")
