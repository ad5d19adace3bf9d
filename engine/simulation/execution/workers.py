"""Where batches run: on threads of this call's own, on the caller's executor, or on Dask."""

import os
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from engine.control import Cancelled, Control
from engine.errors import InputError, Problem, quoted
from engine.options import Options
from engine.simulation.execution.batches import Halt, tally_batches
from engine.simulation.preparation.blueprint import Blueprint
from engine.simulation.statistics.tally import Tally

POLL_SECONDS = 0.05
_MOST_WORKERS = 1024
_CONNECT_SECONDS = 10
_SHORT_SECONDS, _MEEK = 2.0, 15
# Each thread has its own copy of the nodes, and calendars of about their size.
_NODE_BYTES_AT_ONCE = 2**29
# A task for another process carries up to this many batches, to be worth its journey.
_BATCHES_PER_TASK = 16

Job = TypeVar("Job")
Done = TypeVar("Done")
# Does batches of a job until it is halted or the seconds are over, and gives those that it did.
Work = Callable[[Job, list[range], Halt, float | None], list[Done]]


@dataclass(frozen=True)
class Workers:
    """With no `executor`, each simulation starts threads of its own. A shared pool would let one
    long simulation keep all the others waiting."""

    count: int
    executor: Executor | None = None
    client: Any = None


@contextmanager
def workers_for(
    workers: int | None = None, executor: Executor | None = None, scheduler: str | None = None
) -> Iterator[Workers]:
    with Options() as check:
        count = None if workers is None else check.count("workers", workers, 1, _MOST_WORKERS)
        if executor is not None and scheduler is not None:
            check.refuse("scheduler", "Give an executor or a scheduler, not both.")
    if scheduler is None:
        yield Workers(count or _cores(), executor)
        return
    with _dask_client(scheduler) as client:
        threads = max(sum(client.nthreads().values()), 1)
        yield Workers(count or threads, client.get_executor(pure=False), client)


def tallies(
    blueprint: Blueprint,
    batches: Iterator[range],
    workers: Workers,
    seconds: float,
    control: Control | None,
) -> Generator[Tally | None]:
    node_bytes = blueprint.nodes.nbytes
    return results(tally_batches, blueprint, node_bytes, batches, workers, seconds, control)


def results(
    work: Work[Job, Done], job: Job, node_bytes: int, batches: Iterator[range], workers: Workers,
    seconds: float, control: Control | None,
) -> Generator[Done | None]:  # fmt: skip
    """The batches' results in order, and None now and then while waiting. Close it to stop.

    `seconds` is how long work in other processes may outlive the caller's interest.
    """
    halt, started = Halt(), time.monotonic()
    count, executor = workers.count, workers.executor
    if executor is None:
        count = max(min(count, _NODE_BYTES_AT_ONCE // max(node_bytes, 1)), 1)
        executor = ThreadPoolExecutor(count, "simulation")
    sent = job if workers.client is None else _sent_once(workers.client, job)
    pending: deque[tuple[Future[list[Done]], int]] = deque()
    tasks = 0
    try:
        while True:
            while len(pending) < 2 * count:
                size = min(1 + tasks // count, _BATCHES_PER_TASK) if workers.executor else 1
                if not (task := list(islice(batches, size))):
                    break
                left = started + seconds - time.monotonic() if workers.executor else None
                is_long = not workers.executor and time.monotonic() > started + _SHORT_SECONDS
                do: Work[Job, Done] = partial(_meekly, work) if is_long else work
                pending.append((executor.submit(do, sent, task, halt, left), len(task)))
                tasks += 1
            if not pending:
                return
            if control is not None and control.cancelled:
                raise Cancelled
            if not wait([pending[0][0]], POLL_SECONDS).done:
                yield None
                continue
            future, size = pending.popleft()
            done = _result(future, on_dask=workers.client is not None)
            yield from done
            if len(done) < size:
                return
    finally:
        halt.set()
        for future, _ in pending:
            future.cancel()
        if workers.executor is None:
            executor.shutdown(wait=False)


def _meekly(
    work: Work[Job, Done], job: Job, task: list[range], halt: Halt, seconds: float | None
) -> list[Done]:
    """Lets quick work go first. Only Linux has a priority per thread, and the thread is our own."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _MEEK)
    return work(job, task, halt, seconds)


def _result(future: Future[list[Done]], *, on_dask: bool) -> list[Done]:
    try:
        return future.result()
    except Exception as error:
        if not on_dask:
            raise
        message = (
            f"The cluster did not finish the work ({error!r}). Check that the scheduler still "
            "runs, and that every worker has this version of Reliatree."
        )
        raise InputError(Problem(message, "scheduler")) from error


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        message = 'This needs Dask. Install it with: pip install "dask[distributed]"'
        raise InputError(Problem(message, "scheduler")) from None
    if not str(address).strip():
        raise InputError(Problem("The address is blank. Give tcp://HOST:PORT.", "scheduler"))
    try:
        return Client(str(address), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, OverflowError) as error:
        message = (
            f"No Dask scheduler answers at {quoted(address)} ({error}). "
            "Check that it runs, and give its address as tcp://HOST:PORT."
        )
        raise InputError(Problem(message, "scheduler")) from None


def _sent_once(client: Any, job: object) -> Any:
    """As a task's result, which Dask makes again if its worker dies; scattered data is lost."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return client.submit(_Parcel(job), pure=False)


class _Parcel:
    """Keeps Dask from taking the job apart in search of tasks."""

    def __init__(self, job: object) -> None:
        self.job = job

    def __call__(self) -> object:
        return self.job
