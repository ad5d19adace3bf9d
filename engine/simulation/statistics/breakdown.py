"""From a tally to a simulation's totals and tables."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from engine.arrays import Floats, Ints
from engine.model import Tree
from engine.settings import Settings
from engine.simulation.kernels.records import FLOW_BINS, OUTCOMES, TALLIES
from engine.simulation.preparation.blueprint import Blueprint
from engine.simulation.statistics.estimates import Sample, count_bounds, quantile
from engine.simulation.statistics.tally import Tally

SPARES_CONFIDENCE = 0.95
# Failures over all runs: of one part, and of those together that have fewer.
_ENOUGH_TO_RANK, _ENOUGH_TO_SHARE = 100, 1000
_INSPECTIONS = "(inspections)"


def mean_outcomes(blueprint: Blueprint, tally: Tally) -> dict[str, float]:
    """Per run, with the routine work that no kernel booked."""
    return dict(
        zip(OUTCOMES, (tally.sums / tally.runs + _routine(blueprint)).tolist(), strict=True)
    )


def sample_of(blueprint: Blueprint, settings: Settings, tally: Tally) -> Sample:
    totals = np.array(
        [
            [1, 0, 0, 0, 0, 0, 1],
            [0, 1, 0, 0, 0, 0, 0],
            [0, 0, 1, 0, 0, settings.inspection_time, 0],
            [0, 0, 0, 1, 1, settings.inspection_cost, 0],
        ]
    )
    block_runs, routine = tally.blocks[:, 0].copy(), _routine(blueprint)
    return Sample(
        horizon=settings.horizon,
        runs=tally.runs,
        mean=np.maximum(totals @ (tally.sums / tally.runs + routine), 0),
        covariance=totals @ tally.scatter @ totals.T / max(tally.runs - 1, 1),
        block_runs=block_runs,
        block_sums=(tally.blocks[:, 1:] + np.outer(block_runs, routine)) @ totals.T,
        surprises=blueprint.surprises,
        counted_failures=tally.failures,
        is_foreseen=bool(tally.sums[OUTCOMES.index("foreseen")]),
    )


def by_row(tree: Tree, blueprint: Blueprint, settings: Settings, tally: Tally) -> pd.DataFrame:
    """Every part that can fail, and every assembly that was swapped or serviced."""
    means = dict(zip(TALLIES, np.maximum(tally.accounts.T / tally.runs, 0), strict=True))
    _share_out(means, blueprint, tally.runs)
    means["services"] += blueprint.routine_services
    means["downtime"] += blueprint.routine_services * blueprint.rows["service_time"]
    means["cost"] += blueprint.routine_services * blueprint.rows["service_cost"]
    shown = np.flatnonzero(tree.can_fail | (means["replacements"] + means["services"] > 0))
    last_line: tuple[str, ...] = ()
    columns = {name: values[shown] for name, values in means.items()}
    stops = mean_outcomes(blueprint, tally)["stops"]
    if stops and (settings.inspection_time or settings.inspection_cost):
        line = {"downtime": settings.inspection_time, "cost": settings.inspection_cost}
        columns = {k: np.append(v, stops * line.get(k, 0.0)) for k, v in columns.items()}
        label = _INSPECTIONS
        while label in tree.index:
            label = f"({label})"
        last_line = (label, "Inspections")
    for share, name in (("failure", "failures"), ("downtime", "downtime"), ("cost", "cost")):
        columns[f"{share}_share"] = columns[name] / (columns[name].sum() or 1.0)
    return pd.DataFrame(_labels(tree, shown, *last_line) | columns)


def _share_out(means: dict[str, Floats], blueprint: Blueprint, runs: int) -> None:
    """Parts that fail too seldom to be ranked by their counts share what they lost together, each
    by its expected loss. The totals stay as they are."""
    rows = np.flatnonzero(blueprint.expected * runs < _ENOUGH_TO_RANK)
    if means["failures"][rows].sum() * runs < _ENOUGH_TO_SHARE:
        return
    expected, own = blueprint.expected[rows], blueprint.rows[rows]
    change = -means["failures"][rows]
    weights = {"failures": 1.0, "part_failures": 1.0}
    for name, loss in (
        weights | {"downtime": own["repair_time"], "cost": own["repair_cost"]}
    ).items():
        if total := (expected * loss).sum():
            means[name][rows] = expected * loss * (means[name][rows].sum() / total)
    np.add.at(means["replacements"], own["unit"], change + means["failures"][rows])
    means["replacements"].clip(0, out=means["replacements"])


def flow(settings: Settings, tally: Tally) -> pd.DataFrame:
    """Failures per hour in equal spans of the horizon."""
    edges, runs = np.linspace(0, settings.horizon, FLOW_BINS + 1), tally.runs
    counts, squares = tally.flow
    hours = runs * settings.horizon / FLOW_BINS
    low, high = np.full((2, FLOW_BINS), np.nan)
    if runs > 1:
        variance = np.maximum(squares - counts**2 / runs, 0) * runs / (runs - 1)
        scattered = variance > 0
        # An empty span gets the upper bound of a Poisson count of 0.
        low, high = counts.copy(), np.where(counts > 0, counts, -np.log(0.025))
        relative = quantile(runs - 1) * np.sqrt(variance[scattered]) / counts[scattered]
        low[scattered], high[scattered] = counts[scattered] * np.array(count_bounds(relative))
    rates = {"rate": counts / hours, "low": low / hours, "high": high / hours}
    return pd.DataFrame({"start": edges[:-1], "end": edges[1:], **rates})


def spares(tree: Tree, blueprint: Blueprint, tally: Tally) -> pd.DataFrame:
    """Per unit, its mean replacements and a stock that is enough in at least 95% of runs."""
    units = np.unique(blueprint.rows["unit"][tree.can_fail]).astype(np.int64)
    demands = np.sort(np.concatenate([np.zeros(1, dtype=np.int64), *tally.demands]))
    sampled = min(tally.runs, int(blueprint.state["sampled_runs"][0]))
    # So few runs may fall short that chance alone would seldom let too low a stock pass.
    chances = special.bdtr(np.arange(sampled // 10 + 1), sampled, 1 - SPARES_CONFIDENCE)
    short_runs = max(int((chances <= 1 - SPARES_CONFIDENCE).sum()) - 1, 0)
    # A unit's demands lie together in rising order; runs without any are not among them.
    place = np.searchsorted(demands, (units + 1) << 32) - 1 - short_runs
    demand = demands[np.maximum(place, 0)]
    mean = np.maximum(tally.accounts[units, TALLIES.index("replacements")] / tally.runs, 0)
    stock = np.where(demand >> 32 == units, demand & 0xFFFFFFFF, 0)
    return pd.DataFrame(_labels(tree, units) | {"mean": mean, "spares": stock})


def _routine(blueprint: Blueprint) -> Floats:
    time, cost = (
        (blueprint.routine_services * blueprint.rows[name]).sum()
        for name in ("service_time", "service_cost")
    )
    return np.array([0, 0, time, 0, cost, blueprint.routine_stops, 0])


def _labels(tree: Tree, rows: Ints, *last_line: str) -> dict[str, Any]:
    columns = {}
    for place, (name, texts) in enumerate((("id", tree.ids), ("name", tree.names))):
        chosen = np.array(texts, dtype=object)[rows].tolist()
        columns[name] = pd.array([*chosen, *last_line[place : place + 1]], dtype="str")
    return columns
