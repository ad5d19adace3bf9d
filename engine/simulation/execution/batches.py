"""Runs a blueprint's batch on the compiled kernel, in whichever thread or process is asked to."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.simulation.execution import compilation
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.blueprint import Blueprint
from engine.simulation.statistics.tally import Tally, tally_of

_NO_EVENT = np.iinfo(np.int64).max
_DEMANDS_AT_ONCE, _INSTANTS_AT_ONCE = 2**17, 2**9

Workspace = tuple[
    records.Simulator, records.Series, records.Foresight, records.Simulator, plant_records.Plant
]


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
    sim, series, foresight, uncounted, plant = workspace(blueprint, halt, events)
    outcomes = np.empty((len(runs), len(blueprint.outcomes) + 1))
    sampled = len(range(runs.start, min(runs.stop, blueprint.site.sampled_runs)))
    years = np.zeros((sampled, *plant.years.shape))
    flow = np.zeros((2, records.FLOW_BINS))
    room = np.empty(len(blueprint.rows) + _DEMANDS_AT_ONCE, dtype=np.int64)
    done, demands = 0, [room[:0]]
    while done < len(runs) and not halt.flag[0]:
        arguments = sim, series, foresight, runs.start + done, outcomes[done:], flow, room
        if blueprint.model == "plant":
            more, noted = kernel(*arguments, uncounted, plant, years[done:])
        else:
            more, noted = kernel(*arguments)
        demands.append(room[:noted].copy())
        done += more
        if sim.state["fed"] > len(series.fed):
            series = series._replace(fed=np.zeros(2 * sim.state["fed"], records.FED))
    return Batch(
        outcomes[:done], sim.accounts, flow, np.concatenate(demands),
        sim.log[: sim.state["logged"]], plant.shelves, plant.causes, plant.year_sums, years,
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


def workspace(blueprint: Blueprint, halt: Halt, events: int = 0) -> Workspace:
    """The kernel's first arguments, with copies of all that it writes to."""
    state, count = blueprint.state.copy()[0], len(blueprint.nodes)
    leaves = 1 << max(count - 1, 0).bit_length()
    queues_repairs = state["policy"] in (records.ALL, records.ONLINE, records.PLANT)
    sim = records.Simulator(
        state=state,
        halt=halt.flag,
        rows=_writable(blueprint.rows),
        accounts=np.zeros(len(blueprint.rows), records.ACCOUNT),
        touched=np.empty(len(blueprint.rows), dtype=np.int64),
        instants=np.empty(_INSTANTS_AT_ONCE, dtype=np.int64),
        flow=np.zeros(records.FLOW_BINS, dtype=np.int64),
        log=np.zeros(events, records.EVENT),
        nodes=copied(blueprint.nodes),
        machines=copied(blueprint.site.machines),
        lives=np.full(2 * leaves, _NO_EVENT),
        lives_by_calendar=np.full(2 * leaves if state["pace"] > 1 else 2, _NO_EVENT),
        repairs=np.full(2 * leaves if queues_repairs else 2, _NO_EVENT),
        worn=np.full(count if state["strategy"] >= records.CONDITION else 0, np.inf),
        links=_writable(blueprint.links),
        serviced=_writable(blueprint.serviced),
        stop_times=_writable(blueprint.stop_times),
        due=_writable(blueprint.due),
    )
    series = records.Series(*map(_writable, blueprint.series))
    series = series._replace(units=copied(series.units), fed=np.empty_like(series.fed))
    foresight = records.Foresight(*map(_writable, blueprint.foresight))
    site = blueprint.site
    has_reserves = site.years and blueprint.nodes["has_reserve"].any()
    plant = plant_records.Plant(
        site=site.settings.copy()[0],
        rows=_writable(site.rows),
        jobs=np.zeros(count if site.years else 0, plant_records.JOB),
        shelves=copied(site.shelves),
        orders=np.empty(site.shelves["room"].sum()),
        reserves=np.full(2 * leaves if has_reserves else 2, _NO_EVENT),
        aged=_writable(site.aged),
        graded=copied(site.graded),
        shares=_writable(site.shares),
        targets=_writable(site.targets),
        needs=_writable(site.needs),
        weeks=_writable(site.weeks),
        causes=np.zeros((len(plant_records.PHASES), 2)),
        year_sums=np.zeros((site.years, len(plant_records.YEAR_TOTALS))),
        years=np.zeros((site.years, len(plant_records.YEAR_TOTALS))),
    )
    unread = np.zeros(len(site.rows), records.ACCOUNT)
    return sim, series, foresight, sim._replace(accounts=unread, log=sim.log[:0]), plant


def copied(array: Records) -> Records:
    # As bytes: numpy copies records field by field, ten times slower.
    return array.view(np.uint8).copy().view(array.dtype)


def _writable(array: Records) -> Records:
    """An array that came over the network may be read-only, which numba takes for a new type."""
    return array if array.flags.writeable and array.flags.aligned else array.copy()
