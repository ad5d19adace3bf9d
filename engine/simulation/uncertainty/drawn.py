"""An object's figures on each draw of its lives, by simulation or by any other method."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.control import Control
from engine.model import Tree
from engine.money import standing_costs
from engine.results import LOST_OUTPUT
from engine.settings import Settings
from engine.simulation.execution.workers import Workers
from engine.simulation.kernels.records import ACCOUNT_SUMS
from engine.simulation.preparation.blueprint import Blueprint, blueprint_of
from engine.simulation.statistics.breakdown import totals_of
from engine.simulation.statistics.estimates import PRESENT_VALUE, Terms
from engine.simulation.uncertainty.lives import DRAWS, Doubt, doubt_of
from engine.simulation.uncertainty.playing import mending_work, play

COST, FAILURES, DOWNTIME = "total_cost_per_year", "failures_per_year", "downtime_per_year"
# The figures that are followed by row, in this order.
BY_ROW = (FAILURES, DOWNTIME, LOST_OUTPUT, COST)
FIGURES = (*BY_ROW, PRESENT_VALUE)
FEWEST_DRAWS = 16
# In lives drawn: so little that it is not worth saving.
LEAST_WORK = 2e6

# Of one draw: each figure by two independent estimates, and `BY_ROW` by row.
Draw = tuple[Mapping[str, Any], Floats]


@dataclass(frozen=True, eq=False)
class DrawnFigures:
    """`halves` has each figure by draw, twice: the two differ only by the simulation's noise.

    The last two have a line for each of `BY_ROW`, and a column for each source of doubt: the mean
    of what its rows lose, and the mean of that times the shift of its life.
    """

    doubt: Doubt
    halves: dict[str, Floats]
    losses: Floats
    moments: Floats

    def __len__(self) -> int:
        return len(self.halves[COST])

    @property
    def costs(self) -> Floats:
        """A year's, by draw."""
        return self.halves[COST].mean(axis=1)


def gathered(doubt: Doubt, draws: Iterable[Draw]) -> DrawnFigures:
    sources = len(doubt.keys)
    places = (np.arange(len(BY_ROW))[:, None] * sources + doubt.source).ravel()
    (losses, moments), halves = np.zeros((2, len(BY_ROW), sources)), []
    for draw, (figures, by_row) in enumerate(draws):
        lost = np.bincount(places, by_row[:, doubt.rows].ravel(), losses.size).reshape(losses.shape)
        losses += lost
        moments += lost * doubt.shifts(draw)
        halves.append([figures[name] for name in FIGURES])
    by_figure = np.reshape(halves, (-1, len(FIGURES), 2)).transpose(1, 0, 2)
    count = max(len(halves), 1)
    return DrawnFigures(
        doubt, dict(zip(FIGURES, by_figure, strict=True)), losses / count, moments / count
    )


def drawn_figures(
    tree: Tree, settings: Settings, runs: int, workers: Workers, control: Control | None = None,
    blueprint: Blueprint | None = None,
) -> DrawnFigures:  # fmt: skip
    """By about so many `runs` in all. Any two designs share their draws and random numbers.

    It has fewer draws if the runs are too few to give two to each, if making the draws would take
    longer than the runs, or if time runs out.
    """
    blueprint = blueprint or blueprint_of(tree, settings, control)
    affordable = min(runs / 2, max(runs * blueprint.work, LEAST_WORK) / mending_work(tree))
    draws = next((count for count in (DRAWS, DRAWS // 2) if count <= affordable), DRAWS // 4)
    half = max(round(runs / draws / 2), 1)
    terms = Terms(settings, sum(standing_costs(tree, settings).values()))
    totals, service_time = totals_of(blueprint, settings), blueprint.rows["service_time"]

    def each() -> Iterator[Draw]:
        for played in play(tree, blueprint, settings, draws, 2 * half, workers, control):
            means = totals(played.halves / half).T
            sums = dict(zip(ACCOUNT_SUMS, played.accounts.T / (2 * half), strict=True))
            down = sums["downtime"] - sums["services"] * service_time + sums["renewing"]
            lost, per_year = down + sums["partial"], terms.per_year(means[1:3].sum() / 2)
            cost = sums["cost"] + settings.downtime_cost * lost
            yield terms.results(means), np.array([sums["failures"], down, lost, cost]) * per_year

    return gathered(doubt_of(tree, settings), each())
