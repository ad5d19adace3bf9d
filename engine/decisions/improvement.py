"""Where to improve: what a longer life or a faster swap would do, row by row."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.control import Control
from engine.decisions.evaluation import Outcome, evaluate, verdict
from engine.decisions.quick_changes import scaled
from engine.decisions.scenario import Scenario
from engine.model import HOURS_PER_YEAR, Equipment, Tree, replaced_units
from engine.options import Options
from engine.renewal import NotExact, solve_exactly
from engine.results import MEASURES, Estimate, json_rows
from engine.settings import Settings, settings_from
from engine.simulation import simulate

RANKED = ("mtbf", "mttr", "cost_rate", "lost_output_per_year", "total_cost_per_year")


@dataclass(frozen=True)
class Sensitivity:
    """`effects` has a row per element, lever, direction and result.

    The lever is "life" or "replace_time", and the direction "improved" or "worsened". `change`,
    `low` and `high` are relative to the unchanged object's result.
    """

    method: str
    factor: float
    effects: pd.DataFrame = field(repr=False, compare=False)
    warnings: tuple[str, ...]

    def summary(self) -> pd.DataFrame:
        return self.effects

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Where to improve": self.effects}

    def to_dict(self) -> dict[str, Any]:
        plain = {"method": self.method, "factor": self.factor, "warnings": list(self.warnings)}
        return plain | {"effects": json_rows(self.effects)}


@dataclass(frozen=True)
class _Trials:
    """The unchanged object and then each variant, built only when its turn comes."""

    base: Scenario
    trials: list[tuple[int, str, str, float]]

    def __iter__(self) -> Iterator[Scenario]:
        yield self.base
        obj = self.base.obj
        for row, lever, _, factor in self.trials:
            variant = scaled(obj, obj.tree.ids[row], lever, factor, within=lever == "life")
            yield Scenario(obj.tree.labels[row], variant, self.base.settings)


def sensitivity(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    factor: float = 2.0,
    top: int = 10,
    control: Control | None = None,
    **changes: Any,
) -> Sensitivity:
    """Tries lives and replacement times `factor` times better and worse, one row at a time.

    Tried are the lives of the `top` parts and swapped assemblies with the largest shares of the
    failures, downtime or cost, and the `top` swaps that promise to save the most time.
    """
    with Options() as check:
        factor = check.number("factor", factor, 1, 1000, above_low=True)
        top = check.count("top", top)
    settings = settings_from(settings, changes)
    tree = obj.tree
    unit = replaced_units(tree, settings.mode, settings.rule)[0]
    losses, outages = _losses(obj, settings, unit, control)
    lives = _largest(_life_shares(tree, unit, losses), top)
    swaps = _largest(_swap_savings(tree, unit, outages, factor), top)
    trials = [
        (row, lever, direction, better**power)
        for rows, lever, better in ((lives, "life", factor), (swaps, "replace_time", 1 / factor))
        for row in rows
        for direction, power in (("improved", 1), ("worsened", -1))
    ]
    scenarios = _Trials(Scenario("Unchanged", obj, settings), trials)
    method, (base, *outcomes) = evaluate(scenarios, len(trials) + 1, control)
    effects = []
    for (row, lever, direction, _), outcome in zip(trials, outcomes, strict=True):
        for name in RANKED:
            before, difference, measure = _change(base, outcome, name)
            relative = np.array(list(difference.to_dict().values()), dtype=float)
            relative /= before.value or np.nan
            where = (tree.ids[row], tree.labels[row], lever, direction, name)
            effects.append((*where, *relative, verdict(measure, before, difference)))
    columns = ["id", "label", "lever", "direction", "result", "change", "low", "high", "verdict"]
    return Sensitivity(method, factor, pd.DataFrame(effects, columns=columns), base.warnings)


def _change(base: Outcome, outcome: Outcome, name: str) -> tuple[Estimate, Estimate, str]:
    """A result before, by how much it changes, and the measure that it is judged like."""
    measure = name if name in MEASURES else "downtime_per_year"
    return getattr(base.figures, name), outcome.differences[name], measure


def _losses(
    obj: Equipment, settings: Settings, unit: Ints, control: Control | None
) -> tuple[Floats, Floats]:
    """By row: the object failures, the downtime and the cost that its failures can be expected to
    bring; and how many of its swaps cost output."""
    tree = obj.tree
    try:
        table = solve_exactly(obj, settings, control).by_row
    except NotExact:
        table = simulate(obj, settings, control=control, ranges=False).by_row
    table = table.set_index("id").drop(columns="name").reindex(tree.ids, fill_value=0.0)
    stops = outages = table["failures"].to_numpy()
    repair = np.nan_to_num(tree.diagnose_time + tree.replace_time[unit])
    hours = stops * repair
    cost = table.get("part_failures", stops) * (tree.diagnose_cost + tree.replace_cost[unit])
    if settings.model == "plant":
        hours = table["lost_output_per_year"].to_numpy()
        # A part may cost output, by itself or through its loads, and never stop the object.
        years = settings.horizon / HOURS_PER_YEAR
        in_repairs = hours * years / np.where(repair > 0, repair, np.inf)
        outages = np.maximum(stops, np.minimum(in_repairs, table.get("part_failures", np.inf)))
    return np.array([stops, hours, cost]) * tree.can_fail, np.asarray(outages) * tree.can_fail


def _life_shares(tree: Tree, unit: Ints, losses: Floats) -> Floats:
    shares = np.array([loss / (loss.sum() or 1) for loss in losses])
    running = np.pad(np.cumsum(shares, axis=1), ((0, 0), (1, 0)))
    within = (running[:, tree.end] - running[:, :-1]).max(axis=0)
    candidates = tree.can_fail.copy()
    candidates[unit[tree.can_fail]] = True
    return np.where(candidates, within, 0.0)


def _swap_savings(tree: Tree, unit: Ints, outages: Floats, factor: float) -> Floats:
    """Downtime saved if the row were swapped faster; it may then become the unit itself."""
    sharing, parents, units = outages.tolist(), tree.parent.tolist(), unit.tolist()
    for row in range(len(tree) - 1, 0, -1):
        if units[row] == units[parents[row]]:
            sharing[parents[row]] += sharing[row]
    usable = tree.replaceable | (unit == np.arange(len(tree)))
    saving = np.nan_to_num(tree.replace_time[unit] - tree.replace_time / factor)
    return np.where(usable, np.array(sharing) * saving, 0.0)


def _largest(scores: Floats, count: int) -> list[int]:
    rows = np.argsort(-scores, kind="stable")[:count]
    return rows[scores[rows] > 0].tolist()
