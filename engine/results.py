"""What all results share: estimates, the headline figures, and the way to tables and JSON."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Protocol

import pandas as pd


@dataclass(frozen=True)
class Estimate:
    """A figure with its 95% interval, or its numerical error. None where there is none."""

    value: float | None
    low: float | None = None
    high: float | None = None

    def to_dict(self) -> dict[str, float | None]:
        return {key: finite(getattr(self, key)) for key in ("value", "low", "high")}


@dataclass(frozen=True)
class Range:
    """Nine times in ten, the expected figure lies within it, given how well the lives are known."""

    low: float
    high: float

    def to_dict(self) -> dict[str, float | None]:
        return {"low": finite(self.low), "high": finite(self.high)}


@dataclass(frozen=True)
class Measure:
    name: str
    words: str
    symbol: str
    unit: str
    higher_is_better: bool
    meaning: str

    @property
    def label(self) -> str:
        return self.words + (f", {self.unit}" if self.unit else "")

    @property
    def help(self) -> str:
        return self.meaning + f" In the publications: {self.symbol}." * bool(self.symbol)


MEASURES = {
    measure.name: measure
    for measure in (
        Measure(
            "mtbf", "MTBF", "T0", "h", True,
            "Mean time between failures: operating hours per failure of the whole object.",
        ),
        Measure(
            "mttr", "MTTR", "TB", "h", False,
            "Mean time to restore: diagnosis, replacement and any waiting, per failure.",
        ),
        Measure(
            "availability", "Availability without planned stops", "Kg", "", True,
            "Operating time as a share of operating time plus repair downtime.",
        ),
        Measure(
            "utilization", "Availability", "Kti", "", True,
            "The share of all time in which the object is up. Planned stops count as down.",
        ),
        Measure(
            "utilization_linear", "Availability, linear form", "Kti", "", True,
            "One minus downtime per operating hour: the first-order form of availability.",
        ),
        Measure(
            "cost_rate", "Upkeep cost an hour", "c", "", False,
            "Cost of repairs, inspections and services per hour of the horizon.",
        ),
        Measure(
            "failures_per_year", "Unplanned stops a year", "", "", False,
            "Failures of the whole object in a calendar year.",
        ),
        Measure(
            "downtime_per_year", "Hours down a year", "", "", False,
            "Hours of a calendar year without the object, planned stops included.",
        ),
        Measure(
            "output", "Output", "", "", True, "The mean share of full output that is delivered.",
        ),
        Measure(
            "total_cost_per_year", "Cost a year", "", "", False,
            "Repairs, inspections, services, lost output, stock held and crews.",
        ),
        Measure(
            "chance_below_target", "Chance of a year below target", "", "", False,
            "The share of whole years in which the object is up for less than the target.",
        ),
    )
}  # fmt: skip
LOST_OUTPUT = "lost_output_per_year"
RANGED = ("failures_per_year", "downtime_per_year", "utilization", "total_cost_per_year")
RANGE_MEANING = "the true average lies within its likely range nine times in ten"
HOW = {"exact": "solved exactly", "calculation": "calculated", "simulation": "simulated"}
# These are judged by what they lack of 1.
SHARES = ("availability", "utilization", "utilization_linear", "output")


@dataclass(frozen=True)
class Figures:
    """The results of a simulation or of the exact solver."""

    mtbf: Estimate
    mttr: Estimate
    availability: Estimate
    utilization: Estimate
    utilization_linear: Estimate
    cost_rate: Estimate
    failures_per_year: Estimate
    downtime_per_year: Estimate
    output: Estimate
    total_cost_per_year: Estimate
    chance_below_target: Estimate
    # In hours of full output. No measure of its own, but what `output` comes to in running hours.
    lost_output_per_year: Estimate

    def summary(self) -> pd.DataFrame:
        rows = [
            {"result": name, "label": measure.label, **getattr(self, name).to_dict()}
            for name, measure in MEASURES.items()
        ]
        return pd.DataFrame(rows).astype({"value": float, "low": float, "high": float})

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name).to_dict() for name in MEASURES}


@dataclass(frozen=True, kw_only=True)
class Ranged(Figures):
    """With the `ranges` of `RANGED`, and the rows whose lives carry the doubt, each with its share.
    Both are empty where every life is taken as exact."""

    warnings: tuple[str, ...]
    ranges: dict[str, Range] = field(default_factory=dict, hash=False)
    find_out_first: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)

    def range_tables(self) -> dict[str, pd.DataFrame]:
        rows = [{"result": name} | ends.to_dict() for name, ends in self.ranges.items()]
        tables = {"Likely ranges": pd.DataFrame(rows), "Find out first": self.find_out_first}
        return {title: table for title, table in tables.items() if len(table)}

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "ranges": {name: ends.to_dict() for name, ends in self.ranges.items()},
            "find_out_first": json_rows(self.find_out_first),
        }


class Result(Protocol):
    """What the command line and the exports need from any result."""

    @property
    def warnings(self) -> tuple[str, ...]: ...

    def summary(self) -> pd.DataFrame: ...

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table by its title, the main one first."""

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values, with None for whatever is not finite."""


def finite(number: float | None) -> float | None:
    return None if number is None or not math.isfinite(number) else float(number)


def json_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {str(key): finite(cell) if isinstance(cell, float) else cell for key, cell in row.items()}
        for row in table.to_dict("records")
    ]


def measures_shown(results: Iterable[Figures]) -> list[Measure]:
    """All, but the chance of a year below target only where there is a target."""
    has_target = any(result.chance_below_target.value is not None for result in results)
    return [m for m in MEASURES.values() if has_target or m.name != "chance_below_target"]


def bare(result: Figures) -> Figures:
    """Without the per-row tables, of which dozens would fill the memory on a large object."""
    return Figures(**{each.name: getattr(result, each.name) for each in fields(Figures)})
