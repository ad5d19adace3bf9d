"""The periodic curves and the optimum with shared supplies, partial effects and fleets."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from engine.periodic.optimiser import merging
from tests.periodic.test_optimum import LEVELS, _every_programme, _part
from tests.structure.plain import from_records, loaded
from tests.structure.plants import PlantStates, random_plant
from tests.support import OBJECTS, command, written


def _assert_optimal(random, obj, period, costs, lowest, end):
    required = lowest.min() + random.uniform(0.01, 0.99) * np.ptp(lowest) - 1e-12
    passing = lowest >= required
    cheapest = engine.optimize(obj, 100, period, required, levels=LEVELS)
    assert cheapest.proven and cheapest.cost == approx(costs[passing].min())
    budget = float(random.choice(costs[passing]))
    best = engine.optimize(obj, 100, period, required, budget, LEVELS)
    again = engine.curves(obj, 100, period, required, best.efficiency, longest_period=False)
    assert best.proven and again.minimum == approx(best.minimum, rel=1e-9)
    assert again.final == approx(end[passing & (costs <= budget)].max(), rel=1e-9)


@settings(max_examples=40)
@given(seed=st.integers(0, 10**9), period=st.sampled_from([25, 28, 29, 36]))
def test_the_curves_and_the_optimum_equal_enumeration(seed, period):
    random = np.random.default_rng(seed)
    root = random_plant(random, 6, _part)
    curve, costs = _every_programme(root, PlantStates(root), period)
    _assert_optimal(random, loaded(root), period, costs, curve.min(axis=1), curve[:, -1])


@pytest.mark.parametrize("period", [25, 29])
@pytest.mark.parametrize("block", ["standby,,", "parallel,1,2"])
def test_a_block_that_is_serviced_whole_and_needs_supplies(period, block):
    obj = written(
        "id,parent,structure,time_reserve,replace_time,mean_life,service_cost,needs,when_down\n"
        f"s,,,,,300,2,,1\nt,,,,,900,1.5,,1\npumps,,{block},,3,,\n"
        "a,pumps,,,,200,,s,\nb,pumps,,,,150,,t,\nvalve,,,,,2000,1,s or t,"
    )
    every = [
        engine.curves(
            obj, 100, period, 0, dict(zip(("s", "t", "pumps", "valve"), d, strict=True)),
            follow=[], longest_period=False,
        )
        for d in product(LEVELS, repeat=4)
    ]  # fmt: skip
    assert every[0].final == approx(engine.reliability(obj, 100, mttf=False).reliability)
    assert every[-1].minimum == approx(engine.reliability(obj, period, mttf=False).reliability)
    figures = np.array([(each.cost, each.minimum, each.final) for each in every]).T
    for seed in range(6):
        _assert_optimal(np.random.default_rng(seed), obj, period, *figures)


def _ring(count):
    random, rows = np.random.default_rng(count), []
    for n in range(count):
        rows.append({"id": f"s{n}", "when_down": 1} | _part(random))
        rows.append({"id": n, "needs": f"s{n} or s{(n + 1) % count}"} | _part(random))
    return from_records(rows)


def test_too_many_tied_parts_give_a_good_programme_that_is_not_called_proven(monkeypatch):
    obj = _ring(7)
    required = engine.optimize(obj, 100, 25, 0, levels=[0.6]).minimum
    best = engine.optimize(obj, 100, 25, required)
    monkeypatch.setattr(merging, "_MOST_COMBINATIONS", 64)
    found = engine.optimize(obj, 100, 25, required)
    assert best.proven and not found.proven
    assert best.cost <= found.cost < 1.3 * best.cost
    assert engine.curves(obj, 100, 25, required, found.efficiency).meets_requirement


def test_a_fleet_has_one_machine_s_curve_and_the_cost_of_all(capsys):
    obj = written("id,quantity,structure,mean_life,service_cost\ntruck,30,fleet,1000,5")
    result = engine.curves(obj, 100, 25, 0.9)
    assert (result.minimum, result.cost) == approx((math.exp(-0.025), 3 * 30 * 5))
    for name in ("curves", "optimize"):
        assert "one machine of the 30" in command(capsys, name, OBJECTS / "plant/trucks.csv")[1]


def test_an_object_that_nothing_stops_needs_no_service():
    obj = written("id,mean_life,service_cost,when_down\nfan,1000,5,60%")
    assert engine.curves(obj).minimum == 1 and engine.optimize(obj).cost == 0
