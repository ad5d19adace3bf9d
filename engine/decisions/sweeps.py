"""The results against any one input."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.control import Control
from engine.decisions.evaluation import evaluate, gathered_warnings
from engine.decisions.quick_changes import row_of, scaled, with_value
from engine.decisions.scenario import Scenario
from engine.errors import InputError, Problem, quoted, suggestion
from engine.model import COLUMNS, HOURS_PER_YEAR, Equipment, Law, Structure, Tree
from engine.options import Options
from engine.results import MEASURES, json_rows
from engine.settings import SETTINGS, STRATEGY_SETTINGS, Settings, settings_from

LIFE_FACTOR = "life_factor"
PERIOD_OF = "schedule:"
_IF_GIVEN = ("test_every", "capacity", "when_down", "renew_every", "renew_time", "renew_cost")


@dataclass(frozen=True)
class Sweep:
    """`points` has a row per value of the input and result."""

    method: str
    points: pd.DataFrame = field(repr=False, compare=False)
    warnings: tuple[str, ...]

    def summary(self) -> pd.DataFrame:
        return self.points

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Sweep": self.points}

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "points": json_rows(self.points),
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class _Variants:
    base: Scenario
    row: str | None
    name: str
    values: Sequence[float]

    def __iter__(self) -> Iterator[Scenario]:
        for value in self.values:
            obj, settings = self.base.obj, self.base.settings
            if self.row is not None and self.name == LIFE_FACTOR:
                obj = scaled(obj, self.row, "life", value)
            elif self.row is not None:
                obj = with_value(obj, self.row, self.name, value)
            elif self.name.startswith(PERIOD_OF):
                schedule = dict(settings.schedule) | {self.name.removeprefix(PERIOD_OF): value}
                settings = settings_from(settings, {"schedule": schedule})
            else:
                settings = settings_from(settings, {self.name: value})
            yield Scenario(f"{self.name} {value:g}", obj, settings)


def sweep(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    vary: str,
    values: Sequence[float],
    row: str | None = None,
    control: Control | None = None,
    **changes: Any,
) -> Sweep:
    """`vary` is a column of the `row` with this id, or "life_factor" for all the lives within it.
    With no row it is a setting, or "schedule:KIND". Times are hours."""
    settings = settings_from(settings, changes)
    known = sweepable(obj, settings, row)
    if vary not in known:
        hint = suggestion(vary, known) or f" Choose one of {', '.join(known)}."
        raise InputError(Problem(f"{quoted(vary)} cannot be varied here.{hint}", "vary"))
    with Options() as check:
        values = [check.number("values", value) for value in values]
        if not values:
            check.refuse("values", "The list is empty. Give the values to try.")
    variants = _Variants(Scenario("", obj, settings), row, vary, values)
    method, outcomes = evaluate(variants, len(values), control)
    points = [
        {"input": value, "result": name} | getattr(outcome.figures, name).to_dict()
        for value, outcome in zip(values, outcomes, strict=True)
        for name in MEASURES
    ]
    table = pd.DataFrame(points).astype({"value": float, "low": float, "high": float})
    return Sweep(method, table, gathered_warnings([f"At {v:g}" for v in values], outcomes))


def sweepable(obj: Equipment, settings: Settings, row_id: str | None) -> dict[str, float]:
    """The inputs of a row, or else the settings, that bear on the results; with present values.

    No limit on the crews is given as 0.
    """
    if row_id is None:
        values = settings.to_dict()
        names = ["horizon"]
        if settings.strategy != "none":
            names += [name for name in STRATEGY_SETTINGS if name != "schedule"]
        names += ["downtime_cost"]
        if settings.model == "plant":
            values["crews"] = settings.crews or 0
            names = ["crews", "call_out", "start_age", *names, "holding_rate", "crew_cost"]
        periods = {PERIOD_OF + kind: period for kind, period in settings.schedule}
        return periods | {name: values[name] for name in names if values[name] is not None}
    tree = obj.tree
    row = row_of(tree, row_id)
    found: dict[str, float] = {}
    if tree.can_fail[row]:
        found["mean_life"] = tree.lives.mean[row]
        if tree.lives.law[row] not in (Law.EXPONENTIAL, Law.FIXED):
            found["cv"] = tree.lives.cv[row]
    elif tree.can_fail[row : tree.end[row]].any():
        found[LIFE_FACTOR] = 1.0
    if tree.position[row] < 0:
        return found
    structure, serviced = tree.structure[row], row in tree.service and settings.strategy != "none"
    applies = {
        "diagnose_time": tree.is_part[row],
        "diagnose_cost": tree.is_part[row],
        "required": structure in (Structure.K_OF_N, Structure.STANDBY, Structure.FLEET),
        "switch": structure == Structure.STANDBY,
        "time_reserve": not np.isnan(tree.replace_time[row]),
        **dict.fromkeys(("service_time", "service_cost", "replace_probability"), serviced),
    }
    # There is one fleet, and a load must know which copy feeds it.
    is_single = row <= tree.fleet < tree.end[row] or _feeds_others(tree, row)
    names = [
        "replace_time",
        "replace_cost",
        *["quantity"] * bool(tree.is_group[row] or not is_single),
    ]
    names += (name for name in COLUMNS if applies.get(name))
    found |= {name: float(np.nan_to_num(getattr(tree, name)[row])) for name in names}
    if settings.model != "plant":
        return found
    swapped = () if np.isnan(tree.replace_time[row]) else ("stock", "lead_time", "replace_cv")
    reserves = [name for name in _IF_GIVEN if getattr(tree.plant, name)[row] > 0]
    reserves += ["warning_time"] * bool(tree.plant.warning_time[row] >= 0)
    reserves += ["common_cause"] * bool(tree.is_redundant[row])
    plant = {
        name: float(np.nan_to_num(getattr(tree.plant, name)[row]))
        for name in (*swapped, "age", *reserves)
    }
    return {name: plant[name] for name in swapped[:2]} | found | plant


def _feeds_others(tree: Tree, row: int) -> bool:
    within = range(row, tree.end[row])
    outside = (clauses for load, clauses in tree.plant.needs.items() if load not in within)
    return any(supply in within for clauses in outside for clause in clauses for supply in clause)


def spread_over(name: str, low: float, high: float, count: int = 9) -> list[float]:
    """Values to try: in equal ratios over a wide range, else in equal steps; whole for a count."""
    low, high = sorted((low, high))
    spaced = np.geomspace if 0 < 4 * low < high else np.linspace
    declared = COLUMNS.get(name) or SETTINGS.get(name)
    whole = declared is not None and declared.kind == "count"
    values = (float(round(v) if whole else f"{v:.6g}") for v in spaced(low, high, count))
    return list(dict.fromkeys(values))


def starting_range(name: str, present: float) -> tuple[float, float]:
    if name == "required":
        return 1, present
    if name in ("stock", "crews"):
        return int(name == "crews"), max(present + 2, 4)
    if name in ("age", "start_age") and not present:
        return 0, 10 * HOURS_PER_YEAR
    if name == "lead_time" and not present:
        return 0, HOURS_PER_YEAR / 4
    if name == "common_cause":
        return 0, min(max(2 * present, 0.1), 0.99)
    if name == "when_down":
        return 0, 1
    if name == "replace_cv":
        return 0, max(present, 1)
    if name == "quantity":
        return present, present + 4
    if name in ("switch", "replace_probability", "threshold", "lead", "smoothing", "capacity"):
        return present / 2, 1
    if name == "cv":
        return max(present / 2, 0.01), min(present * 2, 10)
    return (float(f"{present / 4:.4g}"), float(f"{present * 4:.4g}")) if present else (0, 10)
