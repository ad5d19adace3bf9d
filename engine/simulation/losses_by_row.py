"""Losses by row in several blocks of runs, from which a search can tell many changes apart."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.control import Control
from engine.errors import InputError, Problem
from engine.model import HOURS_PER_YEAR, Tree
from engine.settings import Settings
from engine.simulation.execution import compilation
from engine.simulation.execution.workers import Workers, tallies
from engine.simulation.kernels.records import ACCOUNT_SUMS
from engine.simulation.preparation.blueprint import Blueprint, blueprint_of
from engine.simulation.uncertainty.lives import DRAWS, is_uncertain
from engine.simulation.uncertainty.playing import play

_WORK_IN_A_SECOND = 2e8
_TOO_LONG = Problem(
    "One of the plan's simulations takes longer than this. Raise it, or shorten the horizon.",
    "time_limit",
)


@dataclass(frozen=True, eq=False)
class RowLosses:
    """Under the plant model, a year's. All but the last two have a line for each block."""

    spent: Floats  # by row
    lost: Floats  # by row, in hours of full output
    down: Floats
    lost_in_all: Floats
    failures: Floats  # of each row in a run
    crews_at_work: float


def row_losses(
    tree: Tree, settings: Settings, runs: int, blocks: int, workers: Workers,
    control: Control | None, *, drawn: bool = False,
) -> RowLosses:  # fmt: skip
    """If `drawn`, the blocks share out the draws of any uncertain lives, so that their mean is
    that over the life factors. Any two designs meet the same draws in the same blocks."""
    blueprint, size = blueprint_of(tree, settings, control), runs // blocks
    if runs * blueprint.work > _WORK_IN_A_SECOND * settings.time_limit:
        raise InputError(_TOO_LONG)
    sums_of = _drawn_sums if drawn and is_uncertain(tree, settings) else _typed_sums
    size, outcomes, accounts = sums_of(tree, blueprint, settings, size, blocks, workers, control)
    per_year = HOURS_PER_YEAR / settings.horizon / size
    by_row = dict(zip(ACCOUNT_SUMS, accounts.transpose(2, 0, 1), strict=True))
    totals = dict(zip(blueprint.outcomes, outcomes.T, strict=True))
    down = (totals["downtime"] + totals["service_time"]) * per_year
    in_all = down + totals["partial"] * per_year
    # The kernel books a service at its full length, whether or not the hours were wanted.
    serviced = by_row["services"] * blueprint.rows["service_time"]
    lost = (by_row["downtime"] - serviced + by_row["partial"] + by_row["renewing"]) * per_year
    serviced[:, tree.in_machine] /= tree.machines
    stops = serviced.sum(axis=1) + totals["stops"] * settings.inspection_time
    lost += serviced * ((in_all - lost.sum(axis=1)) / np.maximum(stops, 1e-300))[:, None]
    return RowLosses(
        spent=by_row["cost"] * per_year,
        lost=lost,
        down=down,
        lost_in_all=in_all,
        failures=by_row["part_failures"].mean(axis=0) / size,
        crews_at_work=float(totals["crew_hours"].mean() / size / settings.horizon),
    )


def _typed_sums(
    _: Tree, blueprint: Blueprint, settings: Settings, size: int, blocks: int, workers: Workers,
    control: Control | None,
) -> tuple[int, Floats, Floats]:  # fmt: skip
    """The runs in a block, and by block the sums of their outcomes and accounts."""
    if workers.client is None:
        compilation.compile_kernel(control, blueprint.model)
    batches = (range(start, start + size) for start in range(0, size * blocks, size))
    with closing(tallies(blueprint, batches, workers, settings.time_limit, control)) as stream:
        done = [tally for tally in stream if tally is not None]
    if len(done) < blocks:
        raise InputError(_TOO_LONG)
    return size, np.array([t.sums for t in done]), np.array([t.tables["accounts"] for t in done])


def _drawn_sums(
    tree: Tree, blueprint: Blueprint, settings: Settings, size: int, blocks: int, workers: Workers,
    control: Control | None,
) -> tuple[int, Floats, Floats]:  # fmt: skip
    draws = min(DRAWS // blocks, size)
    each, done = round(size / draws), 0
    outcomes = np.zeros((blocks, len(blueprint.outcomes)))
    accounts = np.zeros((blocks, len(tree), len(ACCOUNT_SUMS)))
    for played in play(tree, blueprint, settings, draws * blocks, each, workers, control):
        outcomes[done // draws] += played.halves.sum(axis=0)
        accounts[done // draws] += played.accounts
        done += 1
    if done < draws * blocks:
        raise InputError(_TOO_LONG)
    return draws * each, outcomes, accounts
