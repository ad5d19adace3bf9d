"""Intervals cover known answers about 95% of the time, and differences are paired."""

import numpy as np
import pytest

import engine
from engine.simulation.pairing import differences
from engine.simulation.statistics.tally import _block_of, _start_of
from tests.support import stored, written

SEEDS = 300
# Three and a half standard errors of a share of 95% among so many seeds.
LEAST, MOST = 0.906, 0.994


def trio(life=1000):
    return written(
        f"id,mean_life,replace_time,replace_cost\na,{life},2,30\nb,500,10,5\nc,250,1,100"
    )


def truth(life=1000):
    rates = 1 / np.array([life, 500, 250])
    down = rates @ [2, 10, 1]
    return {
        "mtbf": 1 / rates.sum(),
        "mttr": down / rates.sum(),
        "availability": 1 / (1 + down),
        "utilization": 1 / (1 + down),
        "utilization_linear": 1 - down,
        "cost_rate": rates @ [30, 5, 100],
        "failures_per_year": 8760 * rates.sum() / (1 + down),
        "downtime_per_year": 8760 * down / (1 + down),
        "output": 1 / (1 + down),
        "total_cost_per_year": 8760 * (rates @ [30, 5, 100]) / (1 + down),
    }


def coverage(estimates, value):
    return np.mean([estimate.low <= value <= estimate.high for estimate in estimates])


@pytest.fixture(scope="module")
def stopped_on_precision():
    obj = trio()
    return [engine.simulate(obj, horizon=1000, precision=0.03, seed=s) for s in range(SEEDS)]


def test_intervals_cover_the_answer(stopped_on_precision):
    for name, value in truth().items():
        assert LEAST < coverage([getattr(r, name) for r in stopped_on_precision], value) < MOST


@pytest.mark.parametrize(("runs", "seed_shift"), [(150, 0), (1001, 0), (400, 1000)])
def test_differences_cover_the_answer(stopped_on_precision, runs, seed_shift):
    obj, found = trio(1200), []
    for first in stopped_on_precision:
        second = engine.simulate(obj, first.settings, runs=runs, seed=first.seed + seed_shift)
        found.append(differences(first, second))
    for name in truth():
        expected = truth(1200)[name] - truth()[name]
        assert LEAST < coverage([difference[name] for difference in found], expected) < MOST


def test_a_handful_of_failures_still_gives_honest_bounds():
    obj = written("id,mean_life,replace_time\np,1e6,1")
    bounds = [engine.simulate(obj, horizon=5000, runs=1000, seed=s).mtbf for s in range(150)]
    assert all(mtbf.low > 0 for mtbf in bounds)
    assert np.mean([mtbf.low < 1e6 < (mtbf.high or np.inf) for mtbf in bounds]) > 0.93


def test_identical_scenarios_do_not_differ():
    first, second = (engine.simulate(stored("station"), workers=n) for n in (1, 2))
    assert set(differences(first, second).values()) == {engine.Estimate(0, 0, 0)}


@pytest.mark.parametrize("policy", ["last", "online"])
def test_changing_one_row_leaves_the_others_alone(policy):
    table = stored("station").table.copy()
    table.loc[table["id"] == "backplane", "mean_life"] = "300000"
    changed = engine.load(table[::-1].to_csv(index=False).encode())
    options = {"runs": 1000, "mode": "b", "group_repair": policy}
    first = engine.simulate(stored("station"), **options)
    paired, unpaired = (engine.simulate(changed, seed=seed, **options) for seed in (1, 2))

    rows = [result.by_row.set_index("id")["failures"] for result in (first, paired)]
    assert rows[0]["drive"] == rows[1]["drive"] and rows[0]["card"] == rows[1]["card"]
    narrow, wide = (differences(first, second)["mtbf"] for second in (paired, unpaired))
    assert narrow.low > 0 and narrow.high - narrow.low < (wide.high - wide.low) / 5


def test_no_difference_is_given_where_a_result_has_no_value():
    never = engine.simulate(written("id,mean_life,replace_time\np,1e15,1"), runs=10)
    found = differences(engine.simulate(trio(), runs=10), never)
    assert found["mtbf"] == found["mttr"] == engine.Estimate(None)
    assert found["cost_rate"].high < 0


def test_blocks_of_runs_tile_the_run_numbers():
    blocks = np.arange(3000)
    starts = _start_of(blocks).tolist()
    assert [_block_of(start) for start in starts] == blocks.tolist()
    assert [_block_of(start - 1) for start in starts[1:]] == blocks[:-1].tolist()
