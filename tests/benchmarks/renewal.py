"""The exact solver's speed."""

import timeit

import numpy as np

import engine
from tests.support import stored, written


def _distinct_parts(count):
    """Ten cabinets of ten blocks, with four laws and lives of 0.1 to 10 horizons."""
    random = np.random.default_rng(1)
    lines = ["id,parent,law,mean_life,cv,replace_time"]
    lines += [f"C{i},,,,,{random.uniform(2, 12)}" for i in range(10)]
    lines += [f"B{i},C{i // 10},,,,{random.uniform(0.5, 6)}" for i in range(100)]
    for i in range(count):
        law = random.choice(["dn", "weibull", "lognormal", "gamma"])
        life = f"{law},{8760 * 10 ** random.uniform(0, 2)},{random.uniform(0.3, 1)}"
        lines.append(f"P{i},B{i % 100},{life},{random.uniform(0.5, 8)}")
    return written("\n".join(lines))


def _slower_mode(obj, **options):
    def run(mode):
        assert engine.solve(obj, mode=mode, **options).method == "exact"

    return max(min(timeit.repeat(lambda m=mode: run(m), number=1, repeat=3)) for mode in "ab")


def cases():
    seconds = _slower_mode(stored("hierarchy"), horizon=200_000)
    yield "Exact solver, published object", "50 ms", f"{1000 * seconds:.0f} ms", seconds <= 0.05
    seconds = _slower_mode(_distinct_parts(1000))
    yield "Exact solver, 1,000 distinct parts", "1 s", f"{seconds:.2f} s", seconds <= 1
