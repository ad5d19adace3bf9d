"""What a simulation gives."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from engine.results import Estimate, Ranged, json_rows
from engine.settings import Settings
from engine.simulation.statistics.estimates import Sample

_PLANT_TABLES = {
    "by_year": "By year",
    "good_and_bad_year": "A good and a bad year",
    "why_down": "Why it is down",
    "shelves": "Shelves",
    "crews": "Crews",
    "year_chances": "Chances of a year",
}


@dataclass(frozen=True)
class Simulation(Ranged):
    """The results with 95% intervals, and where they come from.

    `failures` counts those of the object over all runs. `precision` and `spread` are None without
    a failure or a second run. `stopped_by` is "precision", "runs", "max_runs" or "time_limit".
    `cost_split` is per hour, and the frames hold means per run unless a column says otherwise.
    The last tables are the plant model's, and empty under the published one. `year_chances` has
    the totals that a whole year reaches with each `chance`.
    """

    settings: Settings
    runs: int
    failures: int
    precision: float | None
    spread: float | None
    converged: bool
    stopped_by: str
    seed: int
    seconds: float = field(compare=False)
    cost_split: dict[str, float] = field(hash=False)
    yearly_cost_split: dict[str, float] = field(hash=False)
    present_value: Estimate
    stops_per_run: float
    by_row: pd.DataFrame = field(repr=False, compare=False)
    flow: pd.DataFrame = field(repr=False, compare=False)
    spares: pd.DataFrame = field(repr=False, compare=False)
    _sample: Sample = field(repr=False, compare=False)
    by_year: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)
    good_and_bad_year: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)
    why_down: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)
    shelves: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)
    crews: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)
    year_chances: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False, compare=False)
    # By total: some runs with a year as bad as one in 100.
    _bad_runs: dict[str, list[int]] = field(default_factory=dict, repr=False, compare=False)

    def tables(self) -> dict[str, pd.DataFrame]:
        split = {"cause": list(self.cost_split), "cost_rate": list(self.cost_split.values())}
        return {
            "Results": self.summary(),
            "By row": self.by_row,
            "Failure flow": self.flow,
            "Spares": self.spares,
            "Cost by cause": pd.DataFrame(split),
            **{_PLANT_TABLES[name]: table for name, table in self._plant_tables().items()},
            **self.range_tables(),
        }

    def to_dict(self) -> dict[str, Any]:
        names = (
            "runs", "failures", "precision", "spread", "converged", "stopped_by", "seed",
            "seconds", "stops_per_run",
        )  # fmt: skip
        return {
            **super().to_dict(),
            **{name: getattr(self, name) for name in names},
            "cost_split": dict(self.cost_split),
            "yearly_cost_split": dict(self.yearly_cost_split),
            "present_value": self.present_value.to_dict(),
            **{name: json_rows(table) for name, table in self._plant_tables().items()},
            "settings": self.settings.to_dict(),
            "warnings": list(self.warnings),
        }

    def _plant_tables(self) -> dict[str, pd.DataFrame]:
        names = _PLANT_TABLES if self.settings.model == "plant" else ()
        return {name: getattr(self, name) for name in names}
