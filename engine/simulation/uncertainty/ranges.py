"""Between what the expected figures lie nine times in ten, and whose lives leave that open."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from engine import formatting
from engine.arrays import Floats
from engine.control import Control
from engine.model import Tree, label_of
from engine.results import LOST_OUTPUT, RANGED, Range, Ranged
from engine.settings import Settings, hours_wanted_a_year
from engine.simulation.execution.workers import Workers
from engine.simulation.preparation.blueprint import Blueprint, blueprint_of
from engine.simulation.statistics.breakdown import labels
from engine.simulation.uncertainty.drawn import (
    BY_ROW,
    COST,
    DOWNTIME,
    FAILURES,
    FEWEST_DRAWS,
    LEAST_WORK,
    DrawnFigures,
    drawn_figures,
)
from engine.simulation.uncertainty.lives import life_factors
from engine.simulation.uncertainty.smoothing import smoothed

_MOST_FOR_WORK = 2**16
_MOST_LISTED, _MOST_NAMED, _ENOUGH_NAMED = 100, 3, 0.5
_NO_TIME = "The time limit left no time for the likely ranges. Raise it to have them."

R = TypeVar("R", bound=Ranged)


@dataclass(frozen=True, eq=False)
class Likely:
    """Empty if time ran out. `ranges` has the lost output and the MTBF besides `RANGED`."""

    drawn: DrawnFigures = field(repr=False)
    ranges: dict[str, Range]
    find_out_first: pd.DataFrame = field(repr=False)
    doubt_in: str  # the figure whose doubt that table shares out

    @property
    def warnings(self) -> tuple[str, ...]:
        return () if self.ranges else (_NO_TIME,)


def simulated_draws(
    tree: Tree, settings: Settings, runs: int, workers: Workers, control: Control | None,
    blueprint: Blueprint | None = None,
) -> DrawnFigures:  # fmt: skip
    """With as many `runs` as the typed lives took, or more where they are cheap."""
    blueprint = blueprint or blueprint_of(tree, settings, control)
    runs = max(runs, int(min(LEAST_WORK / blueprint.work, _MOST_FOR_WORK)))
    return drawn_figures(tree, settings, runs, workers, control, blueprint)


def likely_of(tree: Tree, settings: Settings, drawn: DrawnFigures) -> Likely:
    if len(drawn) < FEWEST_DRAWS:
        return Likely(drawn, {}, pd.DataFrame(), COST)
    fits = {name: smoothed(drawn, name) for name in BY_ROW}
    ends = {name: np.quantile(fit.values, [0.05, 0.95]) for name, fit in fits.items()}
    wanted = hours_wanted_a_year(settings)
    for name in (DOWNTIME, LOST_OUTPUT):
        ends[name] = np.minimum(ends[name], wanted)
    up = wanted - ends[DOWNTIME][::-1]
    ends["utilization"] = up / wanted
    if ends[FAILURES].all():
        ends["mtbf"] = up / ends[FAILURES][::-1]
    ranges = {name: Range(float(low), float(high)) for name, (low, high) in ends.items()}
    name = next((n for n in (COST, LOST_OUTPUT) if fits[n].effects.any()), FAILURES)
    return Likely(drawn, ranges, _ranked(tree, settings, drawn, fits[name].effects), name)


def with_ranges(result: R, likely: Likely) -> R:
    changes: dict[str, Any] = {
        "ranges": {name: likely.ranges[name] for name in RANGED if name in likely.ranges},
        "find_out_first": likely.find_out_first,
        "warnings": result.warnings + likely.warnings,
    }
    return replace(result, **changes)


def lives_words(tree: Tree, settings: Settings) -> str:
    """How well they are taken to be known. Empty if exactly."""
    factors = life_factors(tree, settings)[tree.can_fail]
    if not (factors > 1).any():
        return ""
    least, most = (f"{factor:.3g}" for factor in (factors.min(), factors.max()))
    within = f"a factor of {most}" if least == most else f"factors of {least} to {most}"
    return f"lives known within {within}"


def find_out_sentence(table: pd.DataFrame, in_cost: bool) -> str:
    """Names the few rows of `find_out_first` that carry most of the doubt."""
    if table.empty:
        return ""
    count = int(min((table["share"].cumsum() < _ENOUGH_NAMED).sum() + 1, _MOST_NAMED))
    first = table.head(count)
    *others, last = map(label_of, first["id"], first["name"])
    names = f"{', '.join(others)} and {last} last: their lives carry"
    names = names if others else f"{last} lasts: its life carries"
    what = "cost" if in_cost else "hours"
    share = formatting.percent(min(first["share"].sum(), 1))
    return f"Find out first how long {names} {share} of the doubt in the {what}."


def _ranked(tree: Tree, settings: Settings, drawn: DrawnFigures, effects: Floats) -> pd.DataFrame:
    """A source's share is its covariance with the whole. The rows of a shelf split theirs."""
    doubt, effects = drawn.doubt, np.abs(effects)
    shares = effects * (effects + effects.sum())
    rates = tree.copies[doubt.rows] / tree.lives.mean[doubt.rows]
    shares = (shares / (shares.sum() or 1) / np.bincount(doubt.source, rates))[doubt.source] * rates
    order = np.argsort(-shares, kind="stable")[: min((shares > 0).sum(), _MOST_LISTED)]
    rows = doubt.rows[order]
    columns = {"life_factor": life_factors(tree, settings)[rows], "share": shares[order]}
    return pd.DataFrame(labels(tree, rows) | columns)
