"""The speed of the reduction, of networks and of the search for the optimal programme."""

import time

import numpy as np

import engine
from tests.structure.networks import bridges, grid_of_lines, grid_of_nodes, network
from tests.structure.plain import from_records

_TIMES = np.linspace(0, 87_600, 200)


def plant(parts, structures=("series", "series", "parallel", "k_of_n")):
    """Distinct parts of five laws, five to a block and twenty blocks to a cabinet."""
    random = np.random.default_rng(1)
    rows = [{"id": f"C{i}"} for i in range(parts // 100)]
    for i in range(parts // 5):
        structure = str(random.choice(structures))
        required = 4 if structure == "k_of_n" else ""
        block = {"structure": structure, "required": required}
        rows.append({"id": f"B{i}", "parent": f"C{i // 20}"} | block)
    for i in range(parts):
        law = str(random.choice(["exponential", "dn", "weibull", "lognormal", "gamma"]))
        cv = "" if law == "exponential" else random.uniform(0.5, 1.5)
        life = {"law": law, "cv": cv, "mean_life": 2000 * parts * 10 ** random.uniform(0, 1)}
        cost = {"service_cost": round(random.uniform(10, 500), 2)}
        rows.append({"id": f"P{i}", "parent": f"B{i // 5}"} | life | cost)
    return from_records(rows)


def _seconds(obj, run, repeat=3):
    """The best of a few, each on a fresh copy, so that the reduction is timed as well."""
    found = []
    for _ in range(repeat):
        fresh = engine.load(obj.table)
        started = time.perf_counter()
        run(fresh)
        found.append(time.perf_counter() - started)
    return min(found)


def _curve(obj):
    """The pass back runs at all 200 times too, for every part."""
    result = engine.reliability(obj, "1y", times=_TIMES, mttf=False)
    assert len(result.ranking) == obj.parts and 0 < result.reliability < 1


def _optimum(obj, period):
    def lowest(d):
        everywhere = dict.fromkeys(("C0", "C1"), d)
        return engine.curves(obj, "12y", period, 0, everywhere, longest_period=False).minimum

    required = (lowest(0) + lowest(1)) / 2

    def run(fresh):
        result = engine.optimize(fresh, "12y", period, required, levels=(0, 0.5, 1))
        assert result.feasible and result.proven

    return _seconds(obj, run, repeat=1)


def cases():
    small, large = _seconds(plant(10_000), _curve), _seconds(plant(100_000), _curve, repeat=2)
    yield (
        "R at 200 times and all criticalities, 10,000 parts",
        "0.3 s",
        f"{small:.2f} s",
        small <= 0.3,
    )
    ratio = large / small
    yield "The same for 100,000 parts", "at most 12 times", f"{ratio:.1f} times", ratio <= 12
    for name, links in (
        ("A chain of 50 bridges", bridges(50)),
        ("A 6 x 6 grid whose junctions fail", grid_of_nodes(6)),
        ("A 6 x 6 grid whose 60 lines fail", grid_of_lines(6, 6)),
    ):
        seconds = _seconds(from_records(network(links, mean_life=1000)), engine.reliability, 1)
        yield name, "3 s", f"{seconds:.2f} s", seconds <= 3
    for name, structures in (("series", ["series"]), ("mixed blocks", ["series", "parallel"])):
        seconds = max(_optimum(plant(200, structures), period) for period in ("3y", "3.4y"))
        case = f"Optimal programme, 200 parts at three levels, {name}"
        yield case, "5 s", f"{seconds:.2f} s", seconds <= 5
