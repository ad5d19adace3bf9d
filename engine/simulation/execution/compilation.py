"""Gets the compiled kernels ready, once per process, without holding up its other threads."""

import gc
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from engine.control import Control, report

_MODELS = ("plant", "published")
_POLL_SECONDS = 0.05
_LONGEST_COMPILATION = 900
# Only for the progress bar, so they need not be exact.
_FUNCTIONS, _MAKING = {"plant": 205, "published": 75}, 0.55

_lock = threading.Lock()
_loading: dict[str, Future[Any]] = {}
_functions_read: dict[str, list[float]] = {}


def compile_kernel(control: Control | None = None, model: str | None = None) -> None:
    """Blocks until this model can be simulated, or both. Cancelling ends only the wait."""
    for name in [model] if model else _MODELS:
        loading = _started(name)
        while not wait([loading], _POLL_SECONDS).done:
            report(control, _progress(name), "Compiling the simulator, once after installing")
        loading.result()


def _progress(model: str) -> float:
    """Functions are counted as they are read. Making the code then takes a share of that time."""
    if not (times := _functions_read.get(model)):
        return 0.0
    read = min(len(times) / _FUNCTIONS[model], 1)
    making = (time.monotonic() - times[-1]) / max(times[-1] - times[0], 1)
    return min(read * (1 + making) / (1 + _MAKING), 0.99)


def is_compiled(model: str | None = None) -> bool:
    return all(
        name in _loading and _loading[name].done() for name in ([model] if model else _MODELS)
    )


def kernel(model: str) -> Any:
    return _started(model).result()


def compile_here(model: str) -> Any:
    """The kernel, from the cache or else compiled in this process."""
    from engine.simulation.kernels import batch, jit

    signature = _signature(model)
    try:
        with _one_process_at_a_time(model):
            batch.KERNELS[model].compile(signature)
    except Exception:
        # A damaged cache file or a full disk. A fault in the code will show again.
        uncached = jit.entry(batch.FUNCTIONS[model], cache=False)
        uncached.compile(signature)
        for path in _cache_files(model):
            with suppress(OSError):
                path.unlink()
        return uncached
    return batch.KERNELS[model]


@contextmanager
def _one_process_at_a_time(model: str) -> Iterator[None]:
    """The first compiles, and those that waited for it then find the kernel in the cache."""
    from filelock import FileLock

    from engine.simulation.kernels import batch

    with ExitStack() as held:
        if folder := batch.KERNELS[model].stats.cache_path:
            # Without the lock, the work is only done twice.
            with suppress(OSError, NotImplementedError):
                held.enter_context(FileLock(Path(folder, f"{model}.lock"), _LONGEST_COMPILATION))
        yield


def _started(model: str) -> Future[Any]:
    with _lock:
        if model not in _loading:
            _loading[model] = Future()
            threading.Thread(target=_load, args=(model,), name="compile", daemon=True).start()
        return _loading[model]


def _load(model: str) -> None:
    try:
        from engine.simulation.kernels import batch

        if batch.KERNELS[model].stats.cache_path and not _cache_files(model):
            _compile_in_child(model)
        _loading[model].set_result(compile_here(model))
    except BaseException as error:
        _loading[model].set_exception(error)


def _cache_files(model: str) -> list[Path]:
    from engine.simulation.kernels import batch

    folder, name = batch.KERNELS[model].stats.cache_path, batch.FUNCTIONS[model].__qualname__
    return list(Path(folder).glob(f"*{name}*.nb?")) if folder else []


def _compile_in_child(model: str) -> None:
    """Fills the cache. numba holds the interpreter for seconds, which would freeze a server."""
    home = str(Path(__file__).parents[3])
    code = f"import sys; sys.path.insert(0, {home!r}); import {__name__} as c"
    command = [sys.executable, "-P", "-c", f"{code}; c.compile_aloud({model!r})"]
    times, nowhere = _functions_read.setdefault(model, []), subprocess.DEVNULL
    # If this fails, the caller compiles for itself.
    with (
        suppress(OSError, subprocess.SubprocessError),
        subprocess.Popen(command, stdin=nowhere, stdout=subprocess.PIPE, stderr=nowhere) as child,
    ):
        limit = threading.Timer(_LONGEST_COMPILATION, child.kill)
        limit.daemon = True
        limit.start()
        times.extend(time.monotonic() for _ in child.stdout or ())
        limit.cancel()


def compile_aloud(model: str) -> None:
    """In a process that then ends, so it need collect no garbage. Prints a line per function."""
    from numba.core import event

    class Printer(event.Listener):
        def on_start(self, _event: Any) -> None:
            # Whoever waited may have gone, and the next start still wants the kernel.
            with suppress(OSError):
                os.write(1, b"\n")

        def on_end(self, _event: Any) -> None:
            pass

    gc.disable()
    event.register("numba:compile", Printer())
    compile_here(model)
    os._exit(0)


def _signature(model: str) -> tuple[Any, ...]:
    import numba

    from engine.simulation.execution.workspace import workspace
    from engine.simulation.preparation.blueprint import empty_blueprint

    space = workspace(empty_blueprint(), range(0), np.zeros(1, np.uint8))
    return tuple(map(numba.typeof, (0, *space.arguments(model))))


def _forget_in_fork() -> None:
    """A forked child has no copy of the thread that was loading."""
    global _lock
    _lock = threading.Lock()
    for model in [model for model in _loading if not is_compiled(model)]:
        del _loading[model]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_in_fork)
