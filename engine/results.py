"""What all results share: estimates, the six headline figures, and the way to tables and JSON."""

import math
from dataclasses import dataclass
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
class Measure:
    name: str
    words: str
    symbol: str
    unit: str
    higher_is_better: bool
    help: str

    @property
    def label(self) -> str:
        return f"{self.words} {self.symbol}" + (f", {self.unit}" if self.unit else "")


MEASURES = {
    measure.name: measure
    for measure in (
        Measure(
            "mtbf", "Mean time between failures", "T0", "h", True,
            "Operating hours per failure of the whole object, over the horizon.",
        ),
        Measure(
            "mttr", "Mean time to restore", "TB", "h", False,
            "Downtime per failure: diagnosis plus replacement.",
        ),
        Measure(
            "availability", "Availability", "Kg", "", True,
            "Operating time as a share of operating time plus repair downtime.",
        ),
        Measure(
            "utilization", "Utilization", "Kti", "", True,
            "As availability, with the downtime of inspections and services counted too.",
        ),
        Measure(
            "utilization_linear", "Utilization as published", "Kti", "", True,
            "One minus downtime per operating hour: the first-order form of utilization.",
        ),
        Measure(
            "cost_rate", "Cost rate", "c", "per h", False,
            "Cost of repairs, inspections and services per operating hour.",
        ),
    )
}  # fmt: skip


@dataclass(frozen=True)
class Figures:
    """The six results of a simulation or of the exact solver."""

    mtbf: Estimate
    mttr: Estimate
    availability: Estimate
    utilization: Estimate
    utilization_linear: Estimate
    cost_rate: Estimate

    def summary(self) -> pd.DataFrame:
        rows = [
            {"result": name, "label": measure.label, **getattr(self, name).to_dict()}
            for name, measure in MEASURES.items()
        ]
        return pd.DataFrame(rows).astype({"value": float, "low": float, "high": float})

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name).to_dict() for name in MEASURES}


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
