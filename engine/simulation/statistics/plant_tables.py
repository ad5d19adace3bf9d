"""The plant model's own tables: the years, why it is down, the shelves and the crews."""

from typing import Any

import numpy as np
import pandas as pd

from engine import formatting
from engine.arrays import Floats
from engine.errors import describe
from engine.model import HOURS_PER_YEAR, NOBODY, Tree, nearest, week_of
from engine.money import stock_values
from engine.settings import Settings, running_week
from engine.simulation.kernels.plant.plant_records import (
    CALLED_OUT,
    IDLE,
    IN_WORK,
    NO_SPARE,
    QUEUED,
    RENEWING,
    UNSEEN,
    YEAR_TOTALS,
)
from engine.simulation.kernels.records import ACCOUNT_SUMS, TALLIES
from engine.simulation.preparation.blueprint import Blueprint
from engine.simulation.statistics.breakdown import labels, mean_outcomes, years_of
from engine.simulation.statistics.estimates import Sample
from engine.simulation.statistics.tally import Tally

# One year in ten is this good or better, and one in ten this bad or worse.
_GOOD, _BAD = 0.1, 0.9
# Of a year at least so bad. Each is given only if so many of the years played were that bad.
_CHANCES = np.array([
    990, 950, 900, 800, 700, 600, 500, 400, 300, 250, 200, 150, 120, 100, 80, 70, 60, 50, 40, 30,
    25, 20, 15, 12, 10, 8, 6, 5, 4, 3, 2, 1,
]) / 1000  # fmt: skip
_FEWEST_YEARS, _BAD_RUNS = 10, 40
# Of the renewals that fall due.
_ENOUGH_DONE = 0.8
_CAUSES = {
    "work": (IN_WORK,),
    "waiting for a crew": (CALLED_OUT, QUEUED),
    "waiting for a spare": (NO_SPARE,),
    "unseen": (UNSEEN,),
    "planned": (RENEWING,),
    "too little capacity": (IDLE,),
}


def plant_tables(tree: Tree, blueprint: Blueprint, sample: Sample, tally: Tally) -> dict[str, Any]:
    """By the names of a simulation's fields."""
    outcomes, settings = mean_outcomes(blueprint, tally), sample.terms.settings
    at_work = outcomes["crew_hours"] / settings.horizon
    crews = {
        "crews": settings.crews or np.nan,
        "mean_at_work": at_work,
        "share_at_work": at_work / (settings.crews or np.nan) / week_of(settings.crew_hours).share,
        "hours_per_year": at_work * HOURS_PER_YEAR,
    }
    by_year, good_and_bad, whole = _years(sample, tally)
    return {
        "by_year": by_year,
        "good_and_bad_year": good_and_bad,
        "year_chances": _year_chances(whole.reshape(-1, len(YEAR_TOTALS))),
        "_bad_runs": _bad_runs(whole),
        "why_down": _why_down(sample, tally),
        "shelves": _shelves(tree, blueprint, sample, tally),
        "crews": pd.DataFrame([crews], dtype=float),
    }


def starved_renewals(tree: Tree, settings: Settings, tally: Tally) -> tuple[str, ...]:
    """A warning where so many wait so long that the ages of renewal are not kept."""
    sums = dict(zip(ACCOUNT_SUMS, tally.tables["accounts"].T, strict=True))
    rows = np.flatnonzero(sums["overdue"])
    missed = sums["overdue"][rows] * running_week(settings).share / tree.plant.renew_every[rows]
    done = sums["renewals"][rows] / np.maximum(sums["fell_due"][rows] + missed, 1)
    has_twins = (nearest(tree.is_redundant, tree.parent) != NOBODY)[rows]
    causes = {
        True: "Each waits for a crew, and until no other job is open among its twins. If these are "
        "machines that run on their own, give their block the structure fleet.",
        False: "They wait for a crew, or for hours in which they fit. Add crews or crew hours.",
    }
    problems = []
    for twins, cause in causes.items():
        if (short := (done < _ENOUGH_DONE) & (has_twins == twins)).any():
            share = formatting.percent(round(done[short].min(), 2))
            message = f"As few as {share} of the renewals that fall due get done. {cause}"
            problems += tree.problems(rows[short], "renew_every", message)
    return tuple(describe(problems, most_rows=10))


def _years(sample: Sample, tally: Tally) -> tuple[pd.DataFrame, pd.DataFrame, Floats]:
    """Each year by itself, and all whole years together; and those by run, year and total."""
    settings = sample.terms.settings
    means, seen = np.maximum(tally.tables["year_sums"] / tally.runs, 0), np.concatenate(tally.years)
    number = np.arange(1, len(means) + 1)
    hours = np.minimum(settings.horizon - (number - 1) * HOURS_PER_YEAR, HOURS_PER_YEAR)
    standing = np.outer(hours / HOURS_PER_YEAR, [0, 0, sample.terms.standing_cost, 0])
    means, seen = means + standing, seen + standing
    good, bad = np.quantile(seen, [_GOOD, _BAD], axis=0, method="inverted_cdf")
    by_year = {"year": number, "hours": hours}
    for place, name in enumerate(YEAR_TOTALS):
        by_year |= {name: means[:, place], f"{name}_good": good[:, place]}
        by_year[f"{name}_bad"] = bad[:, place]
    by_year["present_value"] = by_year["cost"] * np.exp(-number * np.log1p(settings.discount_rate))

    whole = seen[:, hours > HOURS_PER_YEAR * (1 - 1e-9)]
    good, bad = np.full((2, len(YEAR_TOTALS)), np.nan)
    if whole.size:
        good, bad = np.quantile(whole, [_GOOD, _BAD], axis=(0, 1), method="inverted_cdf")
    together = pd.DataFrame({"total": YEAR_TOTALS, "good": good, "bad": bad})
    return pd.DataFrame(by_year), together, whole


def _year_chances(years: Floats) -> pd.DataFrame:
    chances = _CHANCES[_CHANCES * len(years) >= _FEWEST_YEARS]
    places = np.ceil((1 - chances) * len(years) - 1e-9).astype(int) - 1
    table = pd.DataFrame(np.sort(years, axis=0)[places], columns=list(YEAR_TOTALS))
    table.insert(0, "chance", chances)
    return table


def _bad_runs(whole: Floats) -> dict[str, list[int]]:
    """Those whose bad years are the nearest to the one in 100."""
    runs, years, _ = whole.shape
    found, worst = {}, runs * years // 100 + 1
    for place, name in enumerate(YEAR_TOTALS if whole.size else ()):
        losses = whole[:, :, place].ravel()
        bad = np.argpartition(losses, -worst)[-worst:]
        nearest = bad[np.argsort(losses[bad], kind="stable")[:_BAD_RUNS]]
        found[name] = (nearest // years).tolist()
    return found


def _why_down(sample: Sample, tally: Tally) -> pd.DataFrame:
    unplanned, planned = sample.mean[1:3]
    by_phase, years = tally.tables["causes"] / tally.runs, years_of(sample)
    hours, partial = np.array([by_phase[list(phases)].sum(axis=0) for phases in _CAUSES.values()]).T
    hours = np.maximum(hours, 0)
    hours *= unplanned / (hours.sum() or 1)
    hours[list(_CAUSES).index("planned")] = planned
    table = {"cause": list(_CAUSES), "downtime_per_year": hours / years}
    table |= {
        "share": hours / (hours.sum() or 1),
        "lost_output_per_year": np.maximum(hours + partial, 0) / years,
    }
    # An object whose members can carry its whole duty never has the last.
    return pd.DataFrame(table).head(len(_CAUSES) - (not partial[-1]))


def _shelves(tree: Tree, blueprint: Blueprint, sample: Sample, tally: Tally) -> pd.DataFrame:
    """Each that is drawn from or holds stock, under the id of its first row."""
    plant, site, years = tree.plant, blueprint.site, years_of(sample)
    swaps = tally.tables["accounts"][:, TALLIES.index("replacements")].clip(0) / tally.runs
    used = np.bincount(plant.shelf[blueprint.rows["unit"]], tree.can_fail, len(tree)) > 0
    values = stock_values(tree)
    rows = np.flatnonzero(used | ((plant.shelf == np.arange(len(tree))) & (plant.stock > 0)))
    stock, lead_time = plant.stock[rows], plant.lead_time[rows]

    # The extra last line is that of a shelf which never runs out.
    number = np.full(len(tree), NOBODY)
    number[site.shelf_rows] = np.arange(len(site.shelf_rows))
    demands, met, waited = np.vstack((tally.tables["shelves"], [1, 1, 0]))[number[rows]].T
    with np.errstate(invalid="ignore"):
        met, waited = met / demands, waited / demands
    bare = (demands == 0) & (stock == 0)
    met[bare], waited[bare] = 0, lead_time[bare]
    met[~used[rows]] = waited[~used[rows]] = np.nan
    columns = {
        "shelf": pd.array([plant.shelf_names.get(row, "") for row in rows.tolist()], dtype="str"),
        "stock": stock.astype(np.int64),
        "lead_time": lead_time,
        "demand_per_year": np.bincount(plant.shelf, swaps, len(tree))[rows] / years,
        "met_at_once": met,
        "mean_wait": waited,
        "holding_cost_per_year": values[rows] * sample.terms.settings.holding_rate,
    }
    return pd.DataFrame(labels(tree, rows) | columns)
