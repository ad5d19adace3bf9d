"""Runs one batch for a caller who wants the runs themselves and not their sums."""

import time
from concurrent.futures import ThreadPoolExecutor, wait

from engine import formatting
from engine.control import Control, report
from engine.errors import InputError, Problem
from engine.simulation.execution import compilation
from engine.simulation.execution.batches import Batch, Halt, run_batch
from engine.simulation.execution.workers import POLL_SECONDS
from engine.simulation.preparation.blueprint import Blueprint


def watched_batch(
    blueprint: Blueprint, runs: range, seconds: float, control: Control | None, events: int = 0
) -> Batch:
    """On a thread of its own, so that it can be cancelled, interrupted and timed out."""
    report(control, 0.0)
    compilation.compile_kernel(control, blueprint.model)
    halt, deadline = Halt(), time.monotonic() + seconds
    with ThreadPoolExecutor(1, "simulation") as thread:
        future = thread.submit(run_batch, blueprint, runs, halt, events)
        try:
            while not wait([future], POLL_SECONDS).done:
                report(control, 0.0)
                if time.monotonic() > deadline:
                    message = (
                        f"This did not finish within {formatting.number(seconds)} s. "
                        "Raise the time limit."
                    )
                    raise InputError(Problem(message, "time_limit"))
        finally:
            halt.set()
    return future.result()
