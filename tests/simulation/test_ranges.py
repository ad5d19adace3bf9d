"""The likely ranges, against closed forms and against a plain loop over drawn lives."""

import random
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import engine
from engine.simulation import Workers, bad_year_sentence, blueprint_of, doubt_of, run_blueprint
from engine.simulation.uncertainty.playing import DrawnRuns
from tests.simulation import samples
from tests.support import OBJECTS, command, command_json, stored, written

STOPS, HOURS, COST = "failures_per_year", "downtime_per_year", "total_cost_per_year"
Z = stats.norm.ppf(0.95)


def series(rows, **columns):
    usual = {"id": [f"p{i}" for i in range(rows)], "mean_life": 10_000, "replace_time": 4}
    return engine.load(pd.DataFrame(usual | columns))


def ends(result, name):
    return result.ranges[name].low, result.ranges[name].high


@pytest.mark.parametrize("model", ["published", "plant"])
@pytest.mark.parametrize("method", [engine.simulate, engine.solve])
@pytest.mark.parametrize(
    ("rows", "copies", "expected"),
    [(1, 1, (0.292, 2.61)), (1, 10, (2.9, 26.0)), (10, 1, (4.27, 21.7))],
)
def test_the_known_ranges(rows, copies, expected, method, model):
    result = method(series(rows, quantity=copies, life_factor=3), model=model)
    assert ends(result, STOPS) == pytest.approx(expected, rel=0.04)
    assert ends(result, HOURS) == pytest.approx(4 * np.array(expected), rel=0.04)
    assert 1 - result.ranges["utilization"].low == pytest.approx(ends(result, HOURS)[1] / 8760)
    assert result.find_out_first["share"].tolist() == pytest.approx([1 / rows] * rows, abs=0.03)


def test_rows_on_one_shelf_are_as_uncertain_as_copies():
    result = engine.simulate(series(10, shelf="S"), life_factor=3)
    assert ends(result, STOPS) == pytest.approx((2.9, 26.0), rel=0.04)


def test_a_large_plant_keeps_the_shared_half_of_the_doubt():
    result = engine.simulate(series(400, mean_life=4e6), life_factor=3)
    spread = np.log(3) / Z / np.sqrt(2)
    expected = 0.876 * np.exp(spread**2 / 2 + np.array([-Z, Z]) * spread)
    assert ends(result, STOPS) == pytest.approx(expected, rel=0.04)
    assert result.find_out_first["share"].max() < 0.01


@pytest.mark.parametrize("seed", range(4))
def test_noise_does_not_widen_a_range(seed):
    # Each draw's own figure is about 25% off.
    result = engine.simulate(series(1, mean_life=4e7), life_factor=1.1, runs=500_000, seed=seed)
    low, high = ends(result, STOPS)
    assert high / low == pytest.approx(1.21, rel=0.1)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(1.05, 8), st.floats(3e3, 1e9), st.integers(0, 10**6))
def test_one_parts_range_is_its_factor(factor, life, seed):
    result = engine.solve(
        series(1, mean_life=life, replace_time=0.1), life_factor=factor, seed=seed
    )
    expected = 8760 / life / factor, 8760 / life * factor
    assert ends(result, STOPS) == pytest.approx(expected, rel=0.05)


def test_a_pfd_goes_with_the_square_of_the_factor():
    pair = written("""
        id,quantity,structure,mean_life,replace_time,test_every
        valve,2,parallel,1e7,8,8760
    """)
    result = engine.solve(pair, model="plant", life_factor=2)
    assert result.method == "calculation"
    typed = result.downtime_per_year.value
    assert ends(result, HOURS) == pytest.approx((typed / 4, typed * 4), rel=0.02)


def test_a_common_cause_is_put_down_to_its_parts():
    trip = written("""
        id,quantity,structure,failure_rate,replace_time,test_every,common_cause
        valve,2,parallel,1e-7,8,8760,10%
        relay,1,,1e-10,8,8760,
    """)
    result = engine.solve(trip, model="plant", life_factor=2)
    assert result.method == "calculation"
    typed = result.downtime_per_year.value
    assert ends(result, HOURS) == pytest.approx((typed / 2, typed * 2), rel=0.03)
    assert result.find_out_first.set_index("id")["share"]["valve"] > 0.97


def test_the_doubt_is_in_the_cost_or_else_in_the_hours():
    columns = {"replace_time": [40, 1, 40], "life_factor": [2, 2, 1]}
    for prices, first in ((0, "p0"), ([1, 500, 500], "p1")):
        table = engine.simulate(series(3, replace_cost=prices, **columns)).find_out_first
        assert table["id"][0] == first and table["share"][0] > 0.9
        assert "p2" not in set(table["id"])


@pytest.mark.parametrize("method", [engine.simulate, engine.solve])
def test_the_typed_figures_stay_as_they_are(method):
    exact, unsure = (method(stored("hierarchy"), life_factor=factor) for factor in (1, 2))
    assert exact.summary().equals(unsure.summary())
    assert exact.to_dict()["ranges"] == {} and exact.to_dict()["find_out_first"] == []
    assert set(unsure.tables()) - set(exact.tables()) == {"Likely ranges", "Find out first"}


def test_any_workers_give_the_same_ranges():
    obj, chosen = stored("station"), {"model": "plant", "life_factor": 2, "runs": 600}
    with ThreadPoolExecutor(2) as pool:
        ways = ({"workers": 1}, {"workers": 3}, {"executor": pool})
        one, *others = (engine.simulate(obj, **chosen, **way) for way in ways)
    assert one.ranges
    assert all(
        o.ranges == one.ranges and o.find_out_first.equals(one.find_out_first) for o in others
    )


def test_with_no_time_for_the_ranges_it_says_so():
    result = engine.simulate(series(1, mean_life=0.01), life_factor=2, time_limit=0.01)
    assert not result.ranges
    assert any("no time for the likely ranges" in line for line in result.warnings)


def test_the_commands_give_the_ranges(capsys):
    arguments = OBJECTS / "hierarchy.csv", "--life-factor", 2
    for name in ("simulate", "solve"):
        found = command_json(capsys, name, *arguments)
        assert set(found["ranges"]) == {STOPS, HOURS, COST, "utilization"}
        assert (
            found["ranges"][STOPS]["low"] < found[STOPS]["value"] < found["ranges"][STOPS]["high"]
        )
        assert sum(row["share"] for row in found["find_out_first"]) == pytest.approx(1)
        text = command(capsys, name, *arguments)[1]
        assert "Likely range" in text and "Find out first how long" in text


def test_a_rare_long_outage_shows_in_one_year_of_100():
    plant = written("""
        id,name,mean_life,replace_time
        T,Transformer,15 y,1000
        F,Fuse,3000,1
    """)
    result = engine.simulate(plant, model="plant", runs=4000)
    assert bad_year_sentence(plant.tree, result).endswith(
        "one in 100 loses 1,000 h or more, mostly through Transformer (T)."
    )
    table = result.year_chances.set_index("chance")
    assert table["lost_output"][0.1] < 10 < 500 < table["lost_output"][0.05]
    assert table["failures"][0.1] == stats.poisson.ppf(0.9, result.failures_per_year.value)


def random_case(seed):
    chance = random.Random(seed)
    strategy = chance.choice(["none", "none", "scheduled", "condition"])
    if seed % 3:
        make = samples.random_plant if seed % 3 == 1 else samples.random_real_plant
        return make(chance, strategy, life_factor=2, downtime_cost=1)
    obj = samples.random_object(chance, fixed=False)
    return obj, samples.random_settings(chance, obj, strategy, life_factor=2, downtime_cost=1)


def shortcut_cases():
    many = series(3, quantity=300, mean_life=[3e5, 4e5, 1e6], cv=0.6)
    costly = series(2, mean_life=[2e5, 2000], shape=[3, 1], replace_time=[900, 1])
    for obj in (many, costly):
        for model in ("published", "plant"):
            yield obj, engine.Settings(model=model, life_factor=3)


@pytest.mark.parametrize("case", [*shortcut_cases(), *map(random_case, range(9))])
def test_a_mended_blueprint_plays_as_one_prepared_anew(case):
    (obj, chosen), one = case, Workers(1)
    tree, chosen = obj.tree, replace(chosen, runs=1500)
    doubt = doubt_of(tree, chosen)
    job = DrawnRuns(tree, blueprint_of(tree, chosen), chosen, doubt, 1)
    for draw in (0, 42):
        drawn, apart = doubt.drawn(tree, draw), replace(chosen, seed=chosen.seed + 1)
        mended = run_blueprint(drawn, job.blueprint_for(draw), chosen, one)
        anew = run_blueprint(drawn, blueprint_of(drawn, apart), apart, one)
        for name in (STOPS, HOURS, COST):
            expected = getattr(anew, name)
            samples.assert_near(
                getattr(mended, name), expected.value, samples.standard_error(expected)
            )


def plain_loop(obj, chosen, draws=1024):
    tree, found = obj.tree, []
    scores = stats.norm.ppf(stats.qmc.Sobol(len(tree) + 1, rng=1).random(draws))
    for seed, (plant, *own) in enumerate(scores):
        shifts = (plant + np.array(own)[tree.plant.shelf]) / np.sqrt(2)
        lives = replace(tree.lives, mean=tree.lives.mean * chosen.life_factor ** (shifts / Z))
        drawn = replace(obj, tree=replace(tree, lives=lives))
        run = engine.simulate(drawn, chosen, life_factor=1, runs=400, workers=1, seed=seed)
        found.append([getattr(run, name).value for name in (STOPS, HOURS, COST)])
    return np.quantile(found, [0.05, 0.95], axis=0).T


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_random_objects_agree_with_a_plain_loop(seed):
    obj, chosen = random_case(seed)
    result = engine.simulate(obj, chosen)
    found = np.array([ends(result, name) for name in (STOPS, HOURS, COST)])
    assert found == pytest.approx(plain_loop(obj, chosen, 512), rel=0.1)


def test_a_disaster_that_is_rarer_than_the_year_in_100_is_named():
    obj = written("id,mean_life,replace_time\nGearbox,150 y,5000\nBelt,0.5 y,2")
    result = engine.simulate(obj, model="plant", runs=4000, life_factor=2, ranges=False)
    usual, rare = bad_year_sentence(obj.tree, result).split(". ")
    assert usual.startswith("With the lives as typed, one year in 10") and "Gearbox" not in usual
    assert re.fullmatch(r"About one in 150 loses 4,[89]00 h, through Gearbox.", rare)


def test_a_part_that_is_only_renamed_is_warned_of():
    def warnings(other):
        rows = ("a,1000,4", f"{other},1100,4")
        pair = [written(f"id,mean_life,replace_time\n{row}") for row in rows]
        return " ".join(engine.compare(pair, life_factor=2).warnings)

    assert "same ids" in warnings("b") and "same ids" not in warnings("a")
