"""From a tally to a simulation's totals and tables."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from engine.arrays import Floats, Ints
from engine.model import HOURS_PER_YEAR, Tree
from engine.money import standing_costs
from engine.settings import Settings
from engine.simulation.kernels.records import ACCOUNT_SUMS, FLOW_BINS, TALLIES
from engine.simulation.preparation.blueprint import Blueprint
from engine.simulation.statistics.estimates import Sample, Terms, count_bounds, quantile
from engine.simulation.statistics.tally import Tally

SPARES_CONFIDENCE = 0.95
# Failures over all runs: of one part, and of those together that have fewer.
_ENOUGH_TO_RANK, _ENOUGH_TO_SHARE = 100, 1000


def mean_outcomes(blueprint: Blueprint, tally: Tally) -> dict[str, float]:
    """Per run, with the routine work that no kernel booked."""
    means = tally.sums / tally.runs + _routine(blueprint)
    return dict(zip(blueprint.outcomes, means.tolist(), strict=True))


def totals_of(blueprint: Blueprint, settings: Settings) -> Callable[[Floats], Floats]:
    """From mean outcomes to a sample's totals."""
    weights, routine = _weights(blueprint, settings), _routine(blueprint)
    return lambda means: (means + routine) @ weights.T


def _weights(blueprint: Blueprint, settings: Settings) -> Floats:
    is_plant = settings.model == "plant"
    weights: list[dict[str, float]] = [
        {"failures": 1, "foreseen": 1},
        {"downtime": 1},
        # The plant model counts the hours of its stops as they pass.
        {"service_time": 1, "stops": 0 if is_plant else settings.inspection_time},
        {"repair_cost": 1, "service_cost": 1, "stops": settings.inspection_cost},
        {"years_below": 1},
        {"discounted": 1},
        {"partial": 1},
    ]
    return np.array([[row.get(name, 0) for name in blueprint.outcomes] for row in weights], float)


def sample_of(tree: Tree, blueprint: Blueprint, settings: Settings, tally: Tally) -> Sample:
    totals = _weights(blueprint, settings)
    block_runs, routine = tally.blocks[:, 0].copy(), _routine(blueprint)
    sums = dict(zip(blueprint.outcomes, tally.sums, strict=True))
    return Sample(
        terms=Terms(settings, sum(standing_costs(tree, settings).values())),
        runs=tally.runs,
        # A fleet with machines to spare loses less output than hours.
        mean=np.maximum(totals @ (tally.sums / tally.runs + routine), [0] * 6 + [-np.inf]),
        covariance=totals @ tally.scatter @ totals.T / max(tally.runs - 1, 1),
        block_runs=block_runs,
        block_sums=(tally.blocks[:, 1:] + np.outer(block_runs, routine)) @ totals.T,
        surprises=blueprint.surprises,
        counted_failures=round(tally.sums[0] * tree.machines),
        seen_failures=round((sums["failures"] + sums.get("in_branches", 0)) * tree.machines),
        is_foreseen=bool(sums["foreseen"]) and blueprint.model != "plant",
        only_slows=tree.only_slows,
    )


def by_row(tree: Tree, blueprint: Blueprint, sample: Sample, tally: Tally) -> pd.DataFrame:
    """Every part that can fail, and every assembly that was swapped or serviced; then a line for
    each loss that belongs to no row."""
    settings, (failures, unplanned, planned, cost, *_) = sample.terms.settings, sample.mean
    means = dict(zip(ACCOUNT_SUMS, tally.tables["accounts"].T / tally.runs, strict=True))
    means["downtime"] = means["downtime"] - means["services"] * blueprint.rows["service_time"]
    partial = means["partial"]
    means = {name: np.maximum(means[name], 0) for name in (*TALLIES, "renewals", "renewing")}
    means["partial"] = partial
    _share_out(means, blueprint, tally.runs)
    means["services"] += blueprint.routine_services
    means["cost"] += blueprint.routine_services * blueprint.rows["service_cost"]
    means["planned"] = means["services"] * blueprint.rows["service_time"]
    means["planned"][tree.in_machine] /= tree.machines
    means["services"] += means.pop("renewals")
    shown = np.flatnonzero(
        tree.can_fail | (means["replacements"] + means["services"] > 0) | (partial > 0)
    )

    stops, standing = mean_outcomes(blueprint, tally)["stops"], standing_costs(tree, settings)
    inspections = {"planned": settings.inspection_time, "cost": settings.inspection_cost}
    lines = {
        "Inspections": {name: stops * value for name, value in inspections.items()},
        "Stock held": {"standing": standing["stock"]},
        "Crews": {"standing": standing["crews"]},
    }
    lines = {title: line for title, line in lines.items() if any(line.values())}
    columns = {
        name: np.append(values[shown], [line.get(name, 0.0) for line in lines.values()])
        for name, values in (means | {"standing": np.zeros(len(tree))}).items()
    }
    # Planned hours that fall within an outage are lost only once, and foresight can leave a row a
    # little below 0. So each column is brought to its total.
    renewing = columns.pop("renewing")
    planned = max(planned - renewing.sum(), 0)
    totals = {"failures": failures, "downtime": unplanned, "planned": planned, "cost": cost}
    for name, total in totals.items():
        if not math.isclose(found := columns[name].sum(), total, rel_tol=1e-12) and found:
            columns[name] *= total / found
    in_stops, standing_cost = columns.pop("planned"), columns.pop("standing")
    output = np.maximum(columns["downtime"] + renewing + columns.pop("partial"), 0)
    output += in_stops * max(lost_output(sample) - output.sum(), 0) / (in_stops.sum() or 1)
    columns["downtime"] += in_stops + renewing
    for share, name in (("failure", "failures"), ("downtime", "downtime"), ("cost", "cost")):
        columns[f"{share}_share"] = columns[name] / (columns[name].sum() or 1.0)
    years = years_of(sample)
    columns["failures_per_year"] = columns["failures"] / years
    columns["downtime_per_year"] = columns["downtime"] / years
    columns["lost_output_per_year"] = output / years
    lost = columns["cost"] + settings.downtime_cost * output
    columns["total_cost_per_year"] = lost / years + standing_cost
    return pd.DataFrame(labels(tree, shown, list(lines)) | columns)


def lost_output(sample: Sample) -> float:
    """In hours of full output, over one run."""
    return float(sample.mean[1:3].sum() + sample.mean[-1])


def years_of(sample: Sample) -> float:
    """The calendar years of one run."""
    settings = sample.terms.settings
    stopped = 0.0 if settings.model == "plant" else sample.mean[1:3].sum()
    return float(settings.horizon + stopped) / HOURS_PER_YEAR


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


def flow(settings: Settings, machines: int, tally: Tally) -> pd.DataFrame:
    """Failures of each machine per hour, in equal spans of the horizon."""
    edges, runs = np.linspace(0, settings.horizon, FLOW_BINS + 1), tally.runs
    counts, squares = tally.tables["flow"]
    hours = runs * machines * settings.horizon / FLOW_BINS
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
    mean = np.maximum(
        tally.tables["accounts"][units, TALLIES.index("replacements")] / tally.runs, 0
    )
    stock = np.where(demand >> 32 == units, demand & 0xFFFFFFFF, 0)
    return pd.DataFrame(labels(tree, units) | {"mean": mean, "spares": stock})


def _routine(blueprint: Blueprint) -> Floats:
    time, cost = (
        (blueprint.routine_services * blueprint.rows[name]).sum()
        for name in ("service_time", "service_cost")
    )
    routine = {"service_time": time, "service_cost": cost, "stops": blueprint.routine_stops}
    return np.array([routine.get(name, 0.0) for name in blueprint.outcomes])


def labels(tree: Tree, rows: Ints, titles: Sequence[str] = ()) -> dict[str, Any]:
    """Ids and names, for the rows and then for lines with these titles."""
    ids = []
    for title in titles:
        ids.append(f"({title.lower()})")
        while ids[-1] in tree.index:
            ids[-1] = f"({ids[-1]})"
    return {
        name: pd.array([*np.array(texts, dtype=object)[rows].tolist(), *more], dtype="str")
        for name, texts, more in (("id", tree.ids, ids), ("name", tree.names, titles))
    }
