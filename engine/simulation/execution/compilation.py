"""Gets the compiled kernel ready, once per process, without holding up its other threads."""

import os
import subprocess
import sys
import threading
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine.control import Control, report

_POLL_SECONDS = 0.05
_LONGEST_COMPILATION = 900

_lock = threading.Lock()
_loading: list[Future[Any]] = []


def compile_kernel(control: Control | None = None) -> None:
    """Blocks until the simulator can run. Cancelling ends the wait, not the compilation."""
    loading = _started()
    while not wait([loading], _POLL_SECONDS).done:
        report(control, 0.0, "Compiling the simulator")
    loading.result()


def is_compiled() -> bool:
    return bool(_loading) and _loading[0].done()


def kernel() -> Any:
    return _started().result()


def compile_here() -> Any:
    """The kernel, from the cache or else compiled in this process."""
    from engine.simulation.kernels import batch, jit

    signature = _signature()
    try:
        batch.kernel.compile(signature)
    except Exception:
        # A damaged cache file or a full disk. A fault in the code will show again.
        uncached = jit.entry(batch.simulate_runs, cache=False)
        uncached.compile(signature)
        for path in _cache_files():
            with suppress(OSError):
                path.unlink()
        return uncached
    return batch.kernel


def _started() -> Future[Any]:
    with _lock:
        if not _loading:
            _loading.append(Future())
            threading.Thread(target=_load, args=(_loading[0],), name="compile", daemon=True).start()
        return _loading[0]


def _load(loading: Future[Any]) -> None:
    try:
        from engine.simulation.kernels import batch

        if batch.kernel.stats.cache_path and not _cache_files():
            _compile_in_child()
        loading.set_result(compile_here())
    except BaseException as error:
        loading.set_exception(error)


def _cache_files() -> list[Path]:
    from engine.simulation.kernels import batch

    folder = batch.kernel.stats.cache_path
    return list(Path(folder).glob(f"*{batch.simulate_runs.__qualname__}*.nb?")) if folder else []


def _compile_in_child() -> None:
    """Fills the cache. numba holds the interpreter for seconds, which would freeze a server."""
    home = str(Path(__file__).parents[3])
    code = f"import sys; sys.path.insert(0, {home!r}); import {__name__} as c; c.compile_here()"
    # If this fails, the caller compiles for itself.
    with suppress(OSError, subprocess.SubprocessError):
        subprocess.run(
            [sys.executable, "-P", "-c", code],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_LONGEST_COMPILATION,
            check=False,
        )


def _signature() -> tuple[Any, ...]:
    import numba
    import numpy as np

    from engine.simulation.kernels import records

    floats, ints = np.zeros(1), np.zeros(1, dtype=np.int64)
    sim = records.Simulator(
        state=np.zeros(1, records.STATE)[0],
        halt=np.zeros(1, dtype=np.uint8),
        rows=np.zeros(1, records.ROW),
        accounts=np.zeros(1, records.ACCOUNT),
        touched=ints,
        instants=ints,
        flow=ints,
        log=np.zeros(1, records.EVENT),
        nodes=np.zeros(1, records.NODE),
        lives=ints,
        repairs=ints,
        worn=floats,
        links=ints,
        serviced=ints,
        stop_times=floats,
        due=np.zeros((2, 2), dtype=bool),
    )
    series = records.Series(np.zeros(1, records.MEMBER), np.zeros(1, records.UNIT), floats, ints)
    table = np.zeros((2, 2))
    foresight = records.Foresight(ints, table)
    return tuple(numba.typeof(value) for value in (sim, series, foresight, 0, table, table, ints))


def _forget_in_fork() -> None:
    """A forked child has no copy of the thread that was loading."""
    global _lock
    _lock = threading.Lock()
    if not is_compiled():
        _loading.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_in_fork)
