"""Runs on drawn lives. Each draw mends the typed lives' blueprint, and prepares nothing anew."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from time import monotonic

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.control import Control, report
from engine.model import Tree, shocks_of
from engine.settings import Settings, run_length
from engine.simulation.execution import compilation
from engine.simulation.execution.batches import Halt, account_sums, halting, run_batch
from engine.simulation.execution.workers import Workers, results
from engine.simulation.execution.workspace import copied
from engine.simulation.preparation import shortcuts
from engine.simulation.preparation.blueprint import Blueprint
from engine.simulation.preparation.site import targets_of
from engine.simulation.uncertainty.lives import Doubt, doubt_of

# Each draw has run numbers of its own, far above those of any plain simulation.
_FIRST_RUN, _RUNS_APART = 2**50, 2**40
_RUNS_AT_ONCE = 2**15
# In lives drawn: a task of about 20 ms.
_TASK_WORK, _MOST_IN_A_TASK = 2e6, 16


@dataclass(frozen=True, eq=False)
class Played:
    """Sums over the runs of one draw."""

    halves: Floats  # the blueprint's outcomes, over the even runs and over the odd ones
    accounts: Floats


@dataclass(frozen=True, eq=False)
class DrawnRuns:
    """So many `runs` on each draw."""

    tree: Tree
    blueprint: Blueprint
    settings: Settings
    doubt: Doubt
    runs: int

    def blueprint_for(self, draw: int) -> Blueprint:
        """Right for the kernels. What only the intervals need stays that of the typed lives."""
        typed, tree = self.blueprint, self.doubt.drawn(self.tree, draw)
        rows, nodes, site, series = copied(typed.rows), typed.nodes, typed.site, typed.series
        if len(site.targets):
            shocks, plant_rows = shocks_of(tree, rows["unit"]), site.rows.copy()
            site = replace(site, rows=plant_rows, targets=targets_of(shocks, plant_rows))
            rows["shock_rate"], tree = shocks.rates, tree.with_lives(shocks.lives)
        stretch = np.ones(len(tree))
        np.divide(tree.lives.mean, rows["mean"], out=stretch, where=tree.can_fail)
        for name in ("scale", "mean", "youngest", "oldest"):
            rows[name] *= stretch
        foreseen, log_hazards = np.flatnonzero(rows["youngest"]), typed.foresight.log_hazards.copy()
        log_hazards[rows["curve"][foreseen]] -= np.log(stretch[foreseen, None])
        if series.members["hazard"].any() or len(site.sleepers):
            # Which parts are rare depends on their lives.
            failing = tree.lives.probabilities([run_length(self.settings)])[1][:, 0]
        if len(site.sleepers):
            nodes = copied(nodes)
            site = replace(
                site, sleepers=shortcuts.sleepers(tree, self.settings, rows, nodes, failing)
            )
        if series.members["hazard"].any():
            parts, pattern = self._in_series()
            members, units, _ = shortcuts.arrange(tree, rows, parts, failing, pattern)
            series = series._replace(members=members, units=units)
        foresight = typed.foresight._replace(log_hazards=log_hazards)
        return replace(typed, rows=rows, nodes=nodes, site=site, series=series, foresight=foresight)

    def _in_series(self) -> tuple[Flags, Ints]:
        members = self.blueprint.series.members
        parts, pattern = np.zeros(len(self.tree), dtype=bool), np.zeros(len(self.tree), np.int64)
        parts[members["row"]], pattern[members["row"]] = True, members["pattern"]
        return parts & self.tree.can_fail, pattern


def mending_work(tree: Tree) -> float:
    """For one draw, in lives drawn."""
    return 50.0 * len(tree)


def play(
    tree: Tree, blueprint: Blueprint, settings: Settings, draws: int, runs: int,
    workers: Workers, control: Control | None,
) -> Iterator[Played]:  # fmt: skip
    """The first `draws` in order, with `runs` on each; fewer if the time limit comes first."""
    if workers.client is None:
        compilation.compile_kernel(control, blueprint.model)
    job, started = DrawnRuns(tree, blueprint, settings, doubt_of(tree, settings), runs), monotonic()
    size = int(
        np.clip(_TASK_WORK / (runs * blueprint.work + mending_work(tree)), 1, _MOST_IN_A_TASK)
    )
    tasks = (range(first, min(first + size, draws)) for first in range(0, draws, size))
    done, limit = 0, settings.time_limit
    stream = results(_play_tasks, job, blueprint.nodes.nbytes, tasks, workers, limit, control)
    with closing(stream):
        for task in stream:
            yield from task or ()
            done += len(task or ())
            if monotonic() > started + limit:
                return
            report(control, done / draws, "Drawing the lives")


def _play_tasks(
    job: DrawnRuns, tasks: Sequence[range], halt: Halt, seconds: float | None
) -> list[list[Played]]:
    """Those that finish."""
    finished: list[list[Played]] = []
    with halting(halt, seconds):
        for draws in tasks:
            played = [_played(job, draw, halt) for draw in draws if not halt.flag[0]]
            if halt.flag[0]:
                break
            finished.append(played)
    return finished


def _played(job: DrawnRuns, draw: int, halt: Halt) -> Played:
    blueprint, first = job.blueprint_for(draw), _FIRST_RUN + draw * _RUNS_APART
    halves, accounts = np.zeros((2, len(blueprint.outcomes))), np.zeros(1)
    for start in range(first, first + job.runs, _RUNS_AT_ONCE):
        batch = run_batch(blueprint, range(start, first + job.runs)[:_RUNS_AT_ONCE], halt)
        halves += [batch.outcomes[half::2, :-1].sum(axis=0) for half in (0, 1)]
        accounts = accounts + account_sums(batch)
    return Played(halves, accounts)
