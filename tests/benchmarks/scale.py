"""Time and memory on objects of 10,000 and 100,000 distinct rows, each in a process of its own."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import engine
from tests.benchmarks import objects
from tests.support import ROOT, stored


def peak_megabytes():
    # On Linux, getrusage would count the memory of the process that started this one.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _measure_here(path):
    engine.simulate(stored("hierarchy"))
    idle, started = peak_megabytes(), time.perf_counter()
    obj = engine.load(path)
    engine.replacement_map(obj)
    mapped = time.perf_counter()
    result = engine.simulate(obj, mode="a")
    return {
        "reading": mapped - started,
        "simulating": time.perf_counter() - mapped,
        "converged": result.converged,
        "runs": result.runs,
        "memory": peak_megabytes(),
        "growth": peak_megabytes() - idle,
    }


def _measure(rows, law):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "object.csv"
        path.write_bytes(objects.big_csv(rows, law))
        command = [sys.executable, "-m", "tests.benchmarks.scale", str(path)]
        return json.loads(subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout)


def _nanoseconds_per_event(pairs):
    """On the general kernel, with every part failing about 90 times in a run."""
    obj = objects.pairs(pairs, shape=2.5, repair_time=50)
    result = engine.simulate(
        obj, group_repair="all", horizon="100y", runs=50_000 // pairs, workers=1
    )
    return 1e9 * result.seconds / result.runs / result.by_row["part_failures"].sum()


def cases():
    small, big = _measure(10_000, "mixed"), _measure(100_000, "mixed")
    seconds = big["reading"]
    yield "100,000 rows: read, validated and mapped", "3 s", f"{seconds:.2f} s", seconds <= 3
    by_law = {law: _measure(100_000, law) for law in ("exponential", "dn")} | {"five": big}
    for law, run in by_law.items():
        lives = {"dn": "DN lives", "five": "five laws"}.get(law, f"{law} lives")
        measured = f"{run['simulating']:.2f} s, {run['runs']:,} runs"
        met = run["converged"] and run["simulating"] <= 1
        yield f"100,000 rows: mode a to 1%, {lives}", "1 s", measured, met
    memory = max(run["memory"] for run in by_law.values())
    yield "100,000 rows: peak memory", "1 GB", f"{memory:.0f} MB", memory < 1000
    ratio = (big["reading"] + big["simulating"]) / (small["reading"] + small["simulating"])
    yield "Ten times the rows: time", "12 times", f"{ratio:.1f} times", ratio <= 12
    ratio = big["memory"] / small["memory"]
    measured = (
        f"{ratio:.1f} times ({big['growth']:.0f} MB above idle against {small['growth']:.0f})"
    )
    yield "Ten times the rows: memory", "12 times", measured, ratio <= 12
    few, many = _nanoseconds_per_event(50), _nanoseconds_per_event(50_000)
    measured = f"{many:.0f} ns against {few:.0f} ns"
    yield "One failure among 100,000 redundant parts, and among 100", "", measured, None


if __name__ == "__main__":
    print(json.dumps(_measure_here(sys.argv[1])))
