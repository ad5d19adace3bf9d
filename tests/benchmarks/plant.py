"""The plant model on one core: the sample, and 100,000 rows in a process of their own."""

import json
import subprocess
import sys
import time
from functools import partial

import numpy as np

import engine
from dashboard.visit.chosen_settings import settings_of
from engine.simulation import compile_kernel
from sample_objects import SAMPLES
from tests.benchmarks import objects
from tests.benchmarks.scale import peak_megabytes
from tests.benchmarks.simulation import timed
from tests.support import ROOT, stored

_LAWS = ("exponential", "dn", "weibull", "lognormal", "gamma")


def _large(ageing):
    """Boards have a spare and a lead time of four weeks; parts share 50 shelves."""
    header, *rows = objects.big_csv(100_000).decode().splitlines()
    stocks = {"p": ",,", "C": "1,2000,cabinets", "B": "1,672,"}
    rows = [
        f"{row},{stocks.get(row[0]) or f'3,168,{place % 50}'}" for place, row in enumerate(rows)
    ]
    data = "\n".join([f"{header},stock,lead_time,shelf", *rows]).encode()
    compile_kernel(model="plant")
    started = time.perf_counter()
    options = {"crews": 2, "call_out": 2, "downtime_cost": 100, "ageing_while_down": ageing}
    result = engine.simulate(engine.load(data), model="plant", workers=1, precision=0.02, **options)
    assert result.converged and result.why_down["downtime_per_year"].head(3).min() > 0
    print(json.dumps([time.perf_counter() - started, peak_megabytes(), result.runs]))


def _independent(rows):
    """Blocks of three unlike parts under five laws, a tenth of them tested twice a year."""
    random = np.random.default_rng(1)
    lines = ["id,parent,structure,required,law,mean_life,cv,replace_time,replace_cv,test_every"]
    for block in range(rows // 4):
        tested = block % 10 == 0
        lines.append(f"B{block},,{'k_of_n,2' if block % 2 else 'parallel,'},,,,,,")
        for part in range(3):
            law = "exponential" if tested else random.choice(_LAWS)
            life, cv, hours = random.uniform((1e5, 0.4, 2), (1e6, 0.9, 20))
            repair = f"{hours:.1f},0.5,{4380 if tested else ''}"
            lines.append(f"B{block}.{part},B{block},,,{law},{life:.0f},{cv:.2f},{repair}")
    return "\n".join(lines).encode()


def _calculations():
    for rows, target in ((100, 0.1), (10_000, 2)):
        # A fresh object each time: its reduction is kept.
        fresh = [engine.load(_independent(rows)) for _ in range(3)]
        seconds, found = timed(
            lambda fresh=fresh: engine.solve(fresh.pop(), model="plant"), repeat=3
        )
        assert found.method == "calculation", found.reason
        yield (
            f"Plant: calculation, {rows:,} rows",
            f"{target} s",
            f"{seconds:.3f} s",
            seconds <= target,
        )


def _calendars():
    """The same runs, with so few hours off that about as many parts fail."""
    obj = engine.load(SAMPLES["packing_line"].path)
    plain = {"model": "plant", "crews": 1, "call_out": 0.5, "runs": 10_000, "workers": 1}
    hours = {"running_hours": "daily 01-24", "crew_hours": "Mon-Fri 07-16"}
    always, _ = timed(lambda: engine.simulate(obj, **plain))
    for case, more in (("running and crew hours", {}), ("the same, on call", {"on_call": True})):
        ratio = timed(lambda more=more: engine.simulate(obj, **plain, **hours, **more))[0] / always
        yield f"Plant: time with {case}", "1.5 times", f"{ratio:.2f} times", ratio <= 1.5


def _ranges():
    """The time that they add, over that of the same simulation without them."""
    cases = []
    for name in ("packing_line", "pumping_station"):
        obj = engine.load(SAMPLES[name].path)
        cases.append((SAMPLES[name].title, obj, settings_of(obj, SAMPLES[name].inputs)))
    large = engine.Settings(model="plant", precision=0.02, life_factor=2)
    cases.append(("10,000 rows", engine.load(objects.big_csv(10_000)), large))
    for case, *arguments in cases:
        plain, both = (
            timed(partial(engine.simulate, *arguments, workers=1, ranges=ranges))[0]
            for ranges in (False, True)
        )
        ratio = both / plain - 1
        measured = f"{ratio:.1f} times {plain:.2f} s"
        yield f"Plant: likely ranges, {case}", "3 times", measured, ratio <= 3


def cases():
    yield from _ranges()
    yield from _calculations()
    yield from _calendars()
    sample = SAMPLES["pumping_station"]
    obj = engine.load(sample.path)
    settings = settings_of(obj, sample.inputs)
    assert (settings.model, settings.precision) == ("plant", 0.02)
    seconds, result = timed(lambda: engine.simulate(obj, settings, workers=1, ranges=False))
    measured = f"{seconds:.2f} s, {result.runs:,} runs"
    yield "Plant: 100-row sample to 2%, one core", "0.5 s", measured, seconds <= 0.5

    triple, truth = stored("faults/rare_triple"), 6 * (8 / 50_000) ** 3 * 8760
    seconds, result = timed(
        lambda: engine.simulate(triple, model="plant", crews=1, precision=0.1, workers=1)
    )
    hours = result.downtime_per_year
    measured = f"{seconds:.2f} s: {hours.value:.3g} h a year ({hours.low:.3g} to {hours.high:.3g})"
    met = seconds <= 3 and result.converged and abs(hours.value / truth - 1) <= 0.1
    yield "Plant: a triple with one crew to 10%, one core", f"3 s, {truth:.3g}", measured, met

    for ageing, case in ((False, "with crews and stocks"), (True, "the same, ageing in stops")):
        code = f"from tests.benchmarks.plant import _large; _large({ageing})"
        printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT)
        seconds, megabytes, runs = json.loads(printed)
        measured = f"{seconds:.1f} s, {megabytes:.0f} MB, {runs:,} runs"
        met = seconds <= 10 and megabytes <= 1000
        yield f"Plant: 100,000 rows read and to 2%, {case}", "10 s, 1 GB", measured, met
