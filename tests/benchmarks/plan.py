"""How long a plan takes, and what choosing the three things together is worth."""

from functools import partial

import numpy as np

import engine
from dashboard.visit.chosen_settings import settings_of
from engine.planning import MAY_VARY, VARIED
from engine.planning.actions import with_actions
from engine.simulation import compile_kernel
from sample_objects import SAMPLES
from tests.benchmarks.simulation import timed


def large(rows=10_000):
    """Cabinets of ten boards of nine parts. Every row has a price and a lead time."""
    u = np.random.default_rng(1).uniform
    lines = ["id,parent,law,mean_life,cv,replace_time,replace_cost,lead_time"]
    for board in range(rows * 10 // 101):
        if board % 10 == 0:
            lines.append(f"C{board // 10},,,,,8,{u(4e4, 9e4):.0f},2000")
        lines.append(
            f"B{board},C{board // 10},,,,{u(0.3, 1):.1f},{u(1000, 6000):.0f},{u(300, 900):.0f}"
        )
        for part in range(9):
            law = ("exponential,{:.0f},", "weibull,{:.0f},0.5", "dn,{:.0f},0.7")[part % 3]
            life = 10 ** u(5, 6.5) * (20 if part % 3 == 0 else 1)
            terms = f"{u(0.5, 4):.1f},{u(20, 600):.0f},{u(24, 300):.0f}"
            lines.append(f"P{board}.{part},B{board},{law.format(life)},{terms}")
    return engine.load("\n".join(lines).encode())


def cases():
    compile_kernel(model="plant")
    for name, most in (("packing_line", 2), ("pumping_station", 6)):
        sample = SAMPLES[name]
        obj = engine.load(sample.path)
        settings = settings_of(obj, sample.inputs)
        seconds, _ = timed(partial(engine.plan, obj, settings, vary=MAY_VARY), repeat=2)
        yield f"Plan: {sample.title}", f"{most} s", f"{seconds:.1f} s", seconds <= most

    joint = engine.plan(obj, settings)
    alone = [action for name in VARIED for action in engine.plan(obj, settings, vary=name).actions]
    rivals = {
        "today": obj,
        "today's swaps": engine.plan(obj, settings, vary=["stock", "renew_every"]).obj,
        "the three chosen separately": with_actions(obj, settings, alone)[0],
        "the joint plan": joint.obj,
    }
    for case, rival in rivals.items():
        cost = engine.simulate(rival, settings, runs=40_000, seed=2).total_cost_per_year
        measured = f"{cost.value:,.0f} a year ({cost.low:,.0f} to {cost.high:,.0f})"
        yield f"Plan: the pumping station's total cost with {case}", "", measured, None

    big = large()
    seconds, found = timed(lambda: engine.plan(big, downtime_cost=500, crews=3), repeat=1)
    measured = f"{seconds:.0f} s, {len(found.actions):,} actions"
    yield f"Plan: {big.rows:,} rows", "60 s", measured, seconds <= 60
