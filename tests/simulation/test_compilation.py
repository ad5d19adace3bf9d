"""The first start, and the ways in which numba's cache can go wrong."""

import os
import shutil
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest
from numba.core.caching import CacheImpl

import engine
from engine.simulation.execution import compilation
from engine.simulation.kernels import batch, helper_code, jit
from tests.support import ROOT, stored


def run_python(code, **environment):
    command = [sys.executable, "-c", textwrap.dedent(code)]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.slow
def test_a_cold_start_compiles_in_a_child_and_can_be_cancelled(tmp_path):
    code = """
        import sys
        import engine
        import engine.decisions
        from engine.simulation.execution import compilation
        from tests.support import stored

        print("numba" in sys.modules, compilation.is_compiled("published"))
        control = engine.Control(lambda _, doing: "Compiling" in doing and control.cancel())
        try:
            engine.simulate(stored("station"), control=control)
        except engine.Cancelled:
            print("cancelled", compilation.is_compiled("published"))
        print(engine.simulate(stored("station")).failures, compilation.is_compiled("published"))
        statistics = compilation.kernel("published").stats
        print(len(statistics.cache_hits), len(statistics.cache_misses))
    """
    failures = str(engine.simulate(stored("station")).failures)
    printed = run_python(code, NUMBA_CACHE_DIR=str(tmp_path))
    assert printed == ["False", "False", "cancelled", "False", failures, "True", "1", "0"]


def test_processes_that_start_together_compile_once(tmp_path):
    (tmp_path / "slow_kernel.py").write_text("def double(number):\n    return 2 * number\n")
    code = f"""
        import sys, time
        from pathlib import Path
        from numba.core import event
        from engine.simulation.execution import compilation
        from engine.simulation.kernels import batch, jit

        folder = Path({str(tmp_path)!r})
        sys.path.append(str(folder))
        from slow_kernel import double

        class Slowly(event.Listener):
            on_start = on_end = lambda *_: time.sleep(1)

        event.register("numba:compile", Slowly())
        batch.KERNELS["plant"] = jit.entry(double)
        compilation._signature = lambda _: (jit.numba.int64,)
        with (folder / "arrivals").open("a") as arrivals:
            arrivals.write(".")
        while (folder / "arrivals").read_text() != "..":
            time.sleep(0.01)
        print(len(compilation.compile_here("plant").stats.cache_misses))
    """
    with ThreadPoolExecutor() as pool:
        runs = [pool.submit(run_python, code, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    assert sorted(run.result() for run in runs) == [["0"], ["1"]]


def test_every_object_uses_the_one_compiled_version():
    for options in ({}, {"strategy": "adaptive", "inspect_every": 900, "group_repair": "online"}):
        for name in ("station", "hierarchy", "pump_pair"):
            engine.simulate(stored(name), runs=3, **options)
    assert len(compilation.kernel("published").signatures) == 1


@pytest.mark.parametrize(
    "helper", ["simulation/kernels/draws.py", "simulation/kernels/plant/jobs.py", "model/laws.py"]
)
def test_a_change_to_a_helper_renames_the_cache(tmp_path, helper):
    shutil.copytree(ROOT / "engine", tmp_path / "engine", ignore=shutil.ignore_patterns("__py*"))
    kernels = tmp_path / "engine" / "simulation" / "kernels"
    assert jit.source_digest(kernels) in batch.published_runs.__qualname__
    with (tmp_path / "engine" / helper).open("a") as source:
        source.write("\n")
    assert jit.source_digest(kernels) not in batch.published_runs.__qualname__


def _double(number):
    return 2 * number


@pytest.mark.parametrize("unknown", [(), ("_renamed_by_a_later_numba",)])
def test_helpers_compile_whether_or_not_numbas_internals_are_known(monkeypatch, unknown):
    monkeypatch.setattr(helper_code, "_USED", (*helper_code._USED, *unknown))
    doubled = jit.compiled(lambda x: 2 * x)
    between = jit.inlined(lambda x: doubled(x) + 1)
    assert jit.entry(lambda x: between(x) * doubled(x), cache=False)(3) == 42
    (made,) = doubled.overloads.values()
    assert isinstance(made.library, helper_code._HelperLibrary) == (not unknown)


def test_no_folder_to_cache_in(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    kernel = jit.entry(_double)
    assert kernel(21) == 42 and kernel.stats.cache_path is None


def test_a_damaged_cache_is_dropped(tmp_path, monkeypatch):
    monkeypatch.setattr(jit.numba.config, "CACHE_DIR", str(tmp_path))
    jit.entry(_double)(1)
    for path in tmp_path.rglob("*.nbc"):
        path.write_bytes(b"not compiled code")
    monkeypatch.setitem(batch.FUNCTIONS, "plant", _double)
    monkeypatch.setitem(batch.KERNELS, "plant", jit.entry(_double))
    monkeypatch.setattr(compilation, "_signature", lambda _: (jit.numba.int64,))
    assert compilation.compile_here("plant")(21) == 42
    assert not list(tmp_path.rglob("*.nb?"))
