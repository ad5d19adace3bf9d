"""The simulator's speed by itself."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress

import numpy as np

import engine
from tests.benchmarks import objects
from tests.support import ROOT


def timed(work, repeat=3):
    """The least time of several calls, and the last result."""
    times = []
    for _ in range(repeat):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def _against_wald():
    random, count = np.random.default_rng(1), 5_000_000
    drawing = count / timed(lambda: random.wald(objects.MEAN_LIFE, 15_625, count))[0]
    for parts in (10, 1000):
        obj = objects.series(parts, cv=0.8)
        seconds, result = timed(
            lambda obj=obj: engine.simulate(obj, runs=3_000_000 // obj.parts, workers=1)
        )
        rate = result.failures / seconds
        measured = (
            f"{rate / drawing:.2f} times: {rate / 1e6:.0f} million failures a second "
            f"against {drawing / 1e6:.0f} million draws"
        )
        case = f"Series of {parts:,} DN parts, one core"
        yield case, "0.5 times numpy's `wald`", measured, rate >= drawing / 2


def _two_workers(sample):
    series = objects.series(1000, shape=2.5)
    for name, obj, runs in (("series of 1,000", series, 8000), ("100-row sample", sample, 50_000)):
        one, two = (
            timed(lambda o=obj, r=runs, w=workers: engine.simulate(o, runs=r, workers=w))[0]
            for workers in (1, 2)
        )
        ratio = one / two
        yield f"Two workers against one, {name}", "1.7 times", f"{ratio:.2f} times", ratio >= 1.7


def _beside_a_long_run(sample):
    """Nine callers at once, while a tenth keeps every core busy."""
    control = engine.Control()

    def hog():
        with suppress(engine.Cancelled):
            engine.simulate(sample, precision=1e-6, max_runs=1e9, control=control)

    def crowd():
        callers = [threading.Thread(target=engine.simulate, args=(sample,)) for _ in range(9)]
        for caller in callers:
            caller.start()
        for caller in callers:
            caller.join()

    long_run = threading.Thread(target=hog)
    long_run.start()
    time.sleep(0.3)
    seconds = timed(crowd, repeat=1)[0]
    control.cancel()
    cancelling = timed(long_run.join, repeat=1)[0]
    yield "Nine simulations beside a very long one", "3 s", f"{seconds:.2f} s", seconds <= 3
    yield "Cancelling the long one", "1 s", f"{1000 * cancelling:.0f} ms", cancelling <= 1


def _compiling():
    command = [
        sys.executable,
        "-c",
        "import engine.simulation.execution.compilation as c; c.compile_kernel()",
    ]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        for case in ("Compiling the simulator, once", "Loading it in a new process"):
            seconds, _ = timed(
                lambda: subprocess.run(command, env=environment, cwd=ROOT, check=True), repeat=1
            )
            yield case, "", f"{seconds:.1f} s", None


def cases():
    sample = engine.load(ROOT / "sample_objects" / "pumping_station.csv")
    seconds, result = timed(lambda: engine.simulate(sample))
    met = result.converged and seconds <= 0.3
    yield "100-row sample to 1%", "0.3 s", f"{1000 * seconds:.0f} ms", met
    for strategy in ("scheduled", "condition", "adaptive"):
        seconds, _ = timed(
            lambda s=strategy: engine.tune(sample, strategy=s, inspection_cost=300), repeat=1
        )
        yield f"Best settings for the 100-row sample, {strategy}", "", f"{seconds:.1f} s", None
    yield from _against_wald()
    yield from _two_workers(sample)
    yield from _beside_a_long_run(sample)
    yield from _compiling()
