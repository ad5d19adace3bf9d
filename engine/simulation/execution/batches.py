"""Runs a blueprint's batch on the compiled kernel, in whichever thread or process is asked to."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.simulation.execution import compilation
from engine.simulation.execution.workspace import copied, workspace
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.blueprint import Blueprint
from engine.simulation.statistics.tally import Tally, tally_of


class Halt:
    """Stops compiled code from another thread. A copy sent to another process is its own flag."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.uint8)

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Halt, ()

    def set(self) -> None:
        self.flag[0] = 1


@dataclass(frozen=True, eq=False)
class Batch:
    """What the kernel left behind. `outcomes` is shorter than asked for if it was halted."""

    outcomes: Floats  # per run: the blueprint's, then the time of the first failure
    accounts: Records
    flow: Floats
    demands: Ints
    log: Records
    shelves: Records
    causes: Floats
    year_sums: Floats
    years: Floats  # by sampled run, year and total


def run_batch(blueprint: Blueprint, runs: range, halt: Halt, events: int = 0) -> Batch:
    """Logs the first `events` events, and ends the run there."""
    kernel = compilation.kernel(blueprint.model)
    space = workspace(blueprint, runs, halt.flag, events)
    sim, plant, harvest = space.sim, space.plant, space.harvest
    done, demands = 0, [harvest.demands[:0]]
    while done < len(runs) and not halt.flag[0]:
        rest = harvest._replace(outcomes=harvest.outcomes[done:], years=harvest.years[done:])
        arguments = space._replace(harvest=rest).arguments(blueprint.model)
        more, noted = kernel(runs.start + done, *arguments)
        demands.append(harvest.demands[:noted].copy())
        done += more
        if (fed := int(sim.state["fed"])) > len(space.series.fed):
            space = space._replace(series=space.series._replace(fed=np.zeros(2 * fed, records.FED)))
    return Batch(
        harvest.outcomes[:done], sim.accounts, harvest.flow, np.concatenate(demands),
        sim.log[: int(sim.state["logged"])], copied(plant.shelves), plant.causes, plant.year_sums,
        harvest.years.reshape(len(harvest.years), *plant.years.shape),
    )  # fmt: skip


def tally_batches(
    blueprint: Blueprint, batches: Sequence[range], halt: Halt, seconds: float | None = None
) -> list[Tally]:
    """Those that finish."""
    tallies = []
    with halting(halt, seconds):
        for runs in batches:
            batch = run_batch(blueprint, runs, halt)
            if len(batch.outcomes) < len(runs):
                break
            tallies.append(_tallied(runs, batch))
    return tallies


@contextmanager
def halting(halt: Halt, seconds: float | None) -> Iterator[None]:
    """`seconds` bounds the work where the caller's `halt` cannot reach."""
    timer = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), halt.set)
    timer.daemon = True
    if seconds is not None:
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


def account_sums(batch: Batch) -> Floats:
    return _columns(batch.accounts, records.ACCOUNT_SUMS)


def _tallied(runs: range, batch: Batch) -> Tally:
    sums = {
        "accounts": account_sums(batch),
        "shelves": _columns(batch.shelves, plant_records.SHELF_TALLIES),
        "flow": batch.flow,
        "causes": batch.causes,
        "year_sums": batch.year_sums,
    }
    return tally_of(runs, batch.outcomes[:, :-1], sums, batch.demands, batch.years)


def _columns(array: Records, names: tuple[str, ...]) -> Floats:
    """The leading fields of records that hold nothing narrower than a float."""
    return array.view(np.float64).reshape(len(array), array.itemsize // 8)[:, : len(names)]
