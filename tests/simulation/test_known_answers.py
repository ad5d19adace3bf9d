"""Published figures, closed forms and an independent simulator's results."""

import math

import numpy as np
import pytest
from scipy import stats

import engine
from engine.simulation import BEST_CASE, LEFT_BROKEN
from engine.simulation.first_failure import first_failure_times
from tests.simulation.samples import assert_near, on_general_kernel
from tests.support import stored, written

both_kernels = pytest.mark.parametrize("simulate", [engine.simulate, on_general_kernel])


@both_kernels
@pytest.mark.parametrize(
    ("name", "mode", "mtbf", "mttr", "spread"),
    [
        ("hierarchy_exponential", "a", 1000.0, 1.550, 0.139),
        ("hierarchy_cv1", "a", 1266.9, 1.830, 0.114),
        ("hierarchy", "a", 1463.8, 2.023, 0.105),
        ("hierarchy_exponential", "b", 1000.0, 5.450, 0.139),
        ("hierarchy_cv1", "b", 1000.0, 5.450, 0.137),
        ("hierarchy", "b", 1009.1, 5.450, 0.110),
    ],
)
def test_published_hierarchy(simulate, name, mode, mtbf, mttr, spread):
    result = simulate(stored(name), engine.Settings(mode=mode, horizon=200_000, runs=10_000))
    assert_near(result.mtbf, mtbf, 0.02)
    assert_near(result.mttr, mttr, 0.0002)
    assert result.spread == pytest.approx(spread, abs=0.003)
    assert result.precision == pytest.approx(result.spread / 100)


_STOP = {"inspection_time": 1, "inspection_cost": 25}
_WEAR = {"inspect_every": 1000, "threshold": 0.8, **_STOP}


@pytest.mark.parametrize(
    ("options", "values", "errors"),
    [
        ({}, (2036.4, 4.0869, 0.997997, 0.35785), (1.9, 0.0035, 2e-6, 0.00035)),
        ({"mode": "b"}, (2002.0, 4.1352, 0.997939, 0.35368), (1.8, 0.0035, 2e-6, 0.00034)),
        (
            {"group_repair": "all"},
            (2439.4, 5.0353, 0.997940, 0.36345),
            (2.3, 0.0043, 2e-6, 0.00035),
        ),
        (
            {"group_repair": "online"},
            (3462.7, 5.8877, 0.998303, 0.37017),
            (4.1, 0.0064, 2e-6, 0.00035),
        ),
        (
            {"strategy": "scheduled", "schedule": {"half-year": 4380, "annual": "1y"}, **_STOP},
            (31596, 3.009, 0.997678, 0.22039),
            (210, 0.022, 1e-6, 0.00019),
        ),
        (
            {"strategy": "condition", **_WEAR},
            (95934, 4.257, 0.998013, 0.12833),
            (1100, 0.019, 1e-6, 0.00013),
        ),
        (
            {"strategy": "adaptive", "lead": 0.5, "smoothing": 0.5, **_WEAR},
            (98830, 4.029, 0.998454, 0.11640),
            (1200, 0.007, 1e-6, 0.00013),
        ),
    ],
)
def test_station(options, values, errors):
    result = engine.simulate(stored("station"), runs=16_000, **options)
    names = ("mtbf", "mttr", "utilization", "cost_rate")
    for name, value, error in zip(names, values, errors, strict=True):
        assert_near(getattr(result, name), value, error)
    assert set(result.warnings) <= {BEST_CASE, LEFT_BROKEN}


@pytest.mark.parametrize(("policy", "mtbf", "mttr"), [("last", 1005.0, 50), ("all", 1505.0, 100)])
def test_pump_pair(policy, mtbf, mttr):
    result = engine.simulate(stored("pump_pair"), horizon=1e5, group_repair=policy, runs=5000)
    assert_near(result.mtbf, mtbf, 0.02)
    assert [result.mttr.low, result.mttr.high] == pytest.approx([mttr, mttr], rel=1e-5)


def test_pump_pair_repaired_online():
    result = engine.simulate(stored("pump_pair"), horizon=1e7, group_repair="online", runs=200)
    assert_near(result.mtbf, 11_000)
    assert_near(result.mttr, 25)
    assert_near(result.availability, 0.997732)


@both_kernels
def test_one_dn_part(simulate):
    obj = written("id,mean_life,cv,replace_time\np,10000,0.8,1")
    result = simulate(obj, engine.Settings(horizon=20_000, runs=200_000))
    assert_near(result.mtbf, 20_000 / 1.81490)


@both_kernels
def test_fixed_lives(simulate):
    obj = written("id,law,mean_life,replace_time\na,fixed,100,10\nb,fixed,120,10")
    result = simulate(obj, engine.Settings(horizon=260))
    assert result.failures == 4 * result.runs and result.converged
    assert result.availability.low == result.availability.high == pytest.approx(0.86667, abs=5e-6)
    assert result.utilization_linear.value == pytest.approx(1 - 40 / 260)


@both_kernels
@pytest.mark.parametrize("hour", [1000, 0.1])
def test_a_failure_comes_before_a_stop_and_neither_at_the_horizon(simulate, hour):
    obj = written(f"id,law,mean_life,replace_time,service\np,fixed,{hour},1,k")
    settings = engine.Settings(horizon=9 * hour, strategy="scheduled", schedule={"k": 3 * hour})
    result = simulate(obj, settings)
    assert (result.failures / result.runs, result.stops_per_run) == (8, 2)


@both_kernels
def test_kinds_due_together_make_one_stop(simulate):
    obj = written('id,law,replace_time,service,service_cost\na,none,1,"x, y",1\nb,none,1,y,10')
    schedule = {"strategy": "scheduled", "schedule": {"x": 0.1, "y": 0.3}}
    result = simulate(obj, engine.Settings(horizon=1, inspection_cost=100, runs=2, **schedule))
    assert result.cost_split == pytest.approx({"repair": 0, "inspection": 900, "service": 9 + 30})


@both_kernels
def test_block_replacement(simulate):
    obj = written(
        "id,law,mean_life,cv,replace_time,replace_cost,service,service_cost\n"
        "p,gamma,2000,0.70711,1,10,k,1"
    )
    settings = engine.Settings(horizon=688e4, strategy="scheduled", schedule={"k": 688}, runs=200)
    assert_near(simulate(obj, settings).cost_rate, 0.0037376)


def test_one_exponential_part():
    result = engine.simulate(written("id,mean_life,replace_time\np,100,10"))
    assert_near(result.availability, 1 / 1.1)


def test_an_absorbed_outage_costs_money_and_no_time():
    obj = written("id,mean_life,replace_time,replace_cost,time_reserve\np,100,3,7,6")
    result = engine.simulate(obj, runs=500)
    assert_near(result.mtbf, 100 * math.exp(2))
    assert_near(result.cost_rate, 0.07)
    assert result.mttr.value == pytest.approx(3)


def test_spares_and_flow_of_a_poisson_process():
    obj = written("id,quantity,mean_life,replace_time\np,3,30000,1\nq,1,1e7,1\nr,1,5e5,1")
    result = engine.simulate(obj, runs=20_000)
    means = 87_600 / np.array([1e4, 1e7, 5e5])
    assert result.spares["spares"].tolist() == stats.poisson.ppf(0.95, means).tolist() == [14, 0, 1]
    assert (abs(result.spares["mean"] - means) < 4 * np.sqrt(means / 20_000)).all()
    flow, rate = result.flow, means.sum() / 87_600
    assert 33 <= ((flow["low"] < rate) & (rate < flow["high"])).sum() <= len(flow) == 40
    half_width = 1.96 * math.sqrt(rate / (2190 * 20_000))
    assert ((flow["high"] - flow["low"]) / 2).tolist() == pytest.approx([half_width] * 40, rel=0.1)


@pytest.mark.parametrize(
    ("columns", "values", "survival"),
    [
        ("quantity,structure,required", "3,k_of_n,2", 3 * math.exp(-2) - 2 * math.exp(-3)),
        ("quantity,structure,switch", "2,standby,0.9", 0.698971),
        ("replace_time,time_reserve", "1,2", 0.873423),
    ],
)
def test_first_failure(columns, values, survival):
    times = first_failure_times(written(f"id,mean_life,{columns}\np,1000,{values}"), 100_000)
    assert abs((times > 1000).mean() - survival) < 4 * math.sqrt(survival * (1 - survival) / 1e5)


def test_an_object_that_cannot_fail_has_no_first_failure():
    assert np.isinf(first_failure_times(stored("bridge"), 10)).all()
