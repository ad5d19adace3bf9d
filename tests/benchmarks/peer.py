"""Side by side with RePyability's numba engine, on one core, both warm.

Each side is timed over its whole call. Their counts of object failures must agree.
"""

import math
from importlib.util import find_spec
from itertools import pairwise

import engine
from tests.benchmarks import objects
from tests.benchmarks.simulation import timed

_SERVICE_PERIOD = 4400.0
_REPAIR_TIME = 50.0
# Ours takes this many times the peer's runs, so that it lasts long enough to be timed.
_MORE_RUNS = 10


def _component(shape, **more):
    import surpyval

    scale = objects.MEAN_LIFE / math.gamma(1 + 1 / shape)
    life = surpyval.Weibull.from_params([scale, shape])
    return {"reliability": life, "repairability": "instant"} | more


def _diagram(stages, component, **more):
    """Stages in series, each a list of parts in parallel."""
    from repyability import RepairableRBD

    links = pairwise([["in"], *stages, ["out"]])
    edges = [(source, target) for before, after in links for source in before for target in after]
    components = {part: dict(component) for stage in stages for part in stage}
    return RepairableRBD(edges, components, **more)


def _race(case, target, obj, diagram, runs, **settings):
    def run_peer(runs):
        return diagram.availability(
            objects.HORIZON, mc_samples=runs, seed=1, n_jobs=1, engine="numba",
            curve_points=1, control_variate=False, conditional=False,
        )  # fmt: skip

    run_peer(2)
    peer_seconds, peer = timed(lambda: run_peer(runs), repeat=2)
    seconds, ours = timed(
        lambda: engine.simulate(obj, runs=_MORE_RUNS * runs, workers=1, **settings)
    )
    # The peer's horizon includes downtime, so both are compared per hour of operation.
    gap = peer.system_failures / peer.system_uptime * ours.mtbf.value - 1
    error = ours.precision / 1.96 * math.sqrt(1 + _MORE_RUNS)
    assert abs(gap) < 4 * error, f"{case}: the failure rates differ by {gap:.2%}"

    per_run = ours.by_row["part_failures"].sum()
    rate, peer_rate = per_run * ours.runs / seconds, per_run * runs / peer_seconds
    measured = (
        f"{rate / peer_rate:.1f} times: {rate / 1e6:.1f} million part failures a second "
        f"against {peer_rate / 1e6:.2f}"
    )
    return case, f"{target} times RePyability", measured, rate >= target * peer_rate


def cases():
    if not find_spec("repyability"):
        yield "Against RePyability", "", "not installed: `pip install -e .[bench]`", False
        return
    import surpyval

    for parts in (10, 1000):
        for shape in (2, 2.5):
            diagram = _diagram([[f"P{i}"] for i in range(parts)], _component(shape))
            case = f"Series of {parts:,} Weibull parts, shape {shape}"
            yield _race(case, 10, objects.series(parts, shape=shape), diagram, 400_000 // parts)

    repair = surpyval.ExactEventTime.from_params([_REPAIR_TIME])
    stages = [[f"A{i}", f"B{i}"] for i in range(100)]
    diagram = _diagram(stages, _component(2.5, repairability=repair))
    obj = objects.pairs(100, shape=2.5, repair_time=_REPAIR_TIME)
    yield _race("100 parallel pairs, online repair", 2, obj, diagram, 1000, group_repair="online")

    block = {"interval": _SERVICE_PERIOD, "policy": "block"}
    diagram = _diagram([[f"P{i}"] for i in range(100)], _component(2.5, preventive=block))
    obj = objects.series(100, shape=2.5, service="regular")
    schedule = {"strategy": "scheduled", "schedule": {"regular": _SERVICE_PERIOD}}
    yield _race("Series of 100 with scheduled service", 2, obj, diagram, 1000, **schedule)

    repair = surpyval.Exponential.from_params([1 / _REPAIR_TIME])
    diagram = _diagram(stages[:60], _component(2.5, repairability=repair), repair_crews=2)
    obj = objects.pairs(60, shape=2.5, repair_time=_REPAIR_TIME, repair_cv=1)
    plant = {"model": "plant", "crews": 2, "ageing_while_down": True}
    yield _race("Plant: 60 pairs that share two crews", 7, obj, diagram, 2000, **plant)
