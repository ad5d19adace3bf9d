"""The plant model against closed forms, published cases and an independent simulator's figures."""

import math
from concurrent.futures import ThreadPoolExecutor
from random import Random

import numpy as np
import pytest
from distributed import LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import engine
from engine.settings import STRATEGIES, hours_wanted_a_year
from engine.simulation import timeline
from tests.simulation.samples import assert_near, random_plant, random_real_plant
from tests.support import stored, written

YARD = {"horizon": 43_800, "downtime_cost": 200, "runs": 20_000}
ONE_CREW = {"crews": 1, "call_out": 4}


def plant(obj, **options):
    obj = stored(f"plant/{obj}") if isinstance(obj, str) else obj
    return engine.simulate(obj, model="plant", **options)


def test_fixed_lives_in_series():
    result = plant("fixed_series", horizon=300, runs=2)
    assert result.failures == 2 * 4
    assert result.availability.value == pytest.approx(0.86667, abs=5e-6)


@pytest.mark.parametrize(
    ("name", "options", "availability"),
    [
        ("random_series", {}, 0.845070),
        ("random_series", {"ageing_while_down": True}, 0.839161),
        ("repairmen", {"ageing_while_down": True, "crews": 1}, 0.845928),
        ("repairmen", {"ageing_while_down": True, "crews": 2}, 0.927888),
        ("repairmen", {"ageing_while_down": True, "crews": 5}, 0.931382),
    ],
)
def test_long_run_availability(name, options, availability):
    result = plant(name, horizon=20_000, start_age=500, runs=400, **options)
    assert_near(result.availability, availability)


def test_one_shelf():
    result = plant("one_shelf", horizon=1e6, start_age=1e4, runs=2000)
    assert_near(result.availability, 0.92185)
    # A wait scatters by 280 h, and there are 900,000 of them.
    assert result.shelves["mean_wait"].item() == pytest.approx(165.6, abs=4 * 280 / 900)


def test_each_swap_of_the_rack_pulls_its_only_processor():
    result = plant("rack")
    assert_near(result.mtbf, 499.75)
    assert_near(result.availability, 0.99800, 5e-6)
    assert "stops the object" in result.warnings[0]


def test_a_time_reserve_hides_only_the_outages_that_it_outlasts():
    table = "id,mean_life,replace_time,time_reserve,replace_cv\np,1000,2,4,"
    assert plant(written(table), runs=1000).failures == 0
    assert_near(plant(written(table + "1")).failures_per_year, 1.183, 5e-4)


@pytest.mark.parametrize("start_age", [0, 30_000])
def test_a_part_lives_on_from_its_age(start_age):
    obj = written("id,shape,scale,replace_time,age\np,3,10000,1,8000")
    result = plant(obj, horizon=2000, start_age=start_age, runs=100_000)
    assert_near(result.failures_per_year, 0.387 * 8760 / 2000, 5e-4 * 8760 / 2000)


@pytest.mark.parametrize("law", ["dn", "weibull", "lognormal", "gamma"])
@pytest.mark.parametrize(("cv", "age"), [(0.3, 700), (0.3, 2500), (1.6, 300), (1.6, 9000)])
def test_every_law_is_drawn_given_its_age(law, cv, age):
    # A repair that outlasts the horizon leaves at most one failure.
    obj = written(f"id,law,mean_life,cv,replace_time,age\np,{law},1000,{cv},1e6,{age}")
    at_start, at_end = obj.tree.lives.survival([age, age + 150])[1]
    result = plant(obj, horizon=150, runs=20_000)
    assert_near(result.failures_per_year, (1 - at_end / at_start) * 8760 / 150)


def test_three_in_parallel_are_never_said_to_be_perfect():
    obj = written("id,quantity,structure,mean_life,replace_time\np,3,parallel,10000,10")
    result = plant(obj, runs=10_000)
    assert 1 - result.availability.high <= 9.970e-10 <= 1 - result.availability.low


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            ONE_CREW | {"target": 0.97},
            {
                "failures_per_year": (1.236, 0.004),
                "downtime_per_year": (234.7, 2.4),
                "cost_rate": (0.5823, 0.0025),
                "total_cost_per_year": (52_970, 510),
                "chance_below_target": (0.284, 0.003),
            },
        ),
        (
            {"mode": "b", "start_age": 26_280},
            {
                "failures_per_year": (1.304, 0.004),
                "downtime_per_year": (228.9, 2.4),
                "cost_rate": (0.5479, 0.0023),
            },
        ),
        (
            ONE_CREW
            | {"strategy": "scheduled", "schedule": {"annual": 4000}, "inspection_time": 2},
            {
                "failures_per_year": (0.525, 0.004),
                "downtime_per_year": (221.6, 2.4),
                "cost_rate": (0.5821, 0.0025),
                "availability": (0.9758, 0.0003),
            },
        ),
    ],
)
def test_the_yard(options, expected):
    result = plant("yard", **YARD, **options)
    for name, (value, error) in expected.items():
        assert_near(getattr(result, name), value, error)


def test_the_years_scatter_as_poisson_counts_do():
    obj = written("id,mean_life,replace_time,replace_cost\np,876,1e-6,100")
    result = plant(obj, runs=4000, discount_rate=0.1, investment=500, crews=1, crew_cost=50)
    good, bad = stats.poisson(10).ppf([0.1, 0.9])
    years = result.good_and_bad_year.set_index("total")
    assert years.loc["failures"].tolist() == [good, bad]
    assert years.loc["cost"].tolist() == [100 * good + 50, 100 * bad + 50]
    assert_near(result.present_value, 500 + 1050 * (1 - 1.1**-10) / 0.1)
    assert result.by_year["present_value"].sum() + 500 == pytest.approx(result.present_value.value)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from(list(STRATEGIES)))
def test_hours_and_money_add_up_by_cause_by_row_and_by_year(seed, strategy):
    obj, chosen = (random_plant if seed % 2 else random_real_plant)(
        Random(seed), strategy, lives=(800, 1e6), plain_series=seed % 3 == 0,
        runs=200, downtime_cost=30, holding_rate=0.25, crew_cost=900,
    )  # fmt: skip
    result, years = engine.simulate(obj, chosen), chosen.horizon / 8760
    hours, cost = result.downtime_per_year.value, result.total_cost_per_year.value
    assert result.why_down["downtime_per_year"].sum() == pytest.approx(hours)
    assert result.by_row["downtime_per_year"].sum() == pytest.approx(hours)
    assert result.by_year["downtime"].sum() == pytest.approx(hours * years, rel=1e-3)
    for table in (result.why_down, result.by_row):
        assert table["lost_output_per_year"].sum() == pytest.approx(
            result.lost_output_per_year.value
        )
    assert result.by_row["total_cost_per_year"].sum() == pytest.approx(cost)
    assert sum(result.yearly_cost_split.values()) == pytest.approx(cost)
    assert result.by_year["cost"].sum() == pytest.approx(cost * years, rel=1e-3)
    wanted = hours_wanted_a_year(chosen)
    assert result.utilization.value == pytest.approx(max(1 - hours / wanted, 0))


def test_intervals_cover_a_rare_long_wait():
    """Without ageing in stops, the long run's hours down are the sum of rate times outage."""
    obj = written("""
        id,mean_life,replace_time,replace_cv,replace_cost,lead_time
        filter,400,0.5,1,20,
        transformer,3e6,300,0.5,1e6,2000
    """)
    down = 0.5 / 400 + 2300 / 3e6
    truth = {
        "downtime_per_year": 8760 * down / (1 + down),
        "total_cost_per_year": 8760 * (20 / 400 + 1e6 / 3e6 + 50 * down) / (1 + down),
        "mttr": down / (1 / 400 + 1 / 3e6),
    }
    options = {"horizon": "1y", "start_age": 4000, "downtime_cost": 50, "runs": 200, "workers": 1}
    results = [plant(obj, seed=seed, **options) for seed in range(200)]
    for name, value in truth.items():
        estimates = [getattr(result, name) for result in results]
        assert np.mean([e.low <= value <= e.high for e in estimates]) >= 0.92, name


def test_a_series_of_a_billion_copies_needs_no_node_for_each():
    obj = written("id,quantity,mean_life,replace_time,stock,lead_time\np,1e9,1e12,10,0,90")
    assert_near(plant(obj, start_age=2000, runs=2000).availability, 1 / 1.1)


def test_more_early_failures_than_there_was_room_for():
    obj = written("id,quantity,shape,mean_life,replace_time\np,300,0.2,1e6,0.001")
    fed, played = (plant(obj, runs=100, ageing_while_down=ageing) for ageing in (False, True))
    assert fed.failures / 100 > 1.5 * 300 + 100
    other = played.failures_per_year
    assert_near(fed.failures_per_year, other.value, (other.high - other.low) / 4)


def test_the_figures_are_the_same_wherever_they_are_made():
    options = ONE_CREW | {"start_age": "2y", "target": 0.97, "precision": 0.02}
    local = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with (
        ThreadPoolExecutor(3) as pool,
        LocalCluster(host="127.0.0.1", protocol="tcp", **local) as c,
    ):
        places = ({"workers": 1}, {"workers": 5}, {"executor": pool})
        first, *others = (
            plant("yard", **options, **place)
            for place in (*places, {"scheduler": c.scheduler_address})
        )
    for other in others:
        assert other == first
        assert all(table.equals(first.tables()[title]) for title, table in other.tables().items())


def test_the_timeline_shows_each_wait():
    obj = written("id,law,mean_life,replace_time,lead_time\np,fixed,100,5,20")
    events = timeline(obj, engine.Settings(model="plant", horizon=140, call_out=30)).events
    found = {kind: (time, hours) for kind, time, hours in events[["kind", "time", "hours"]].values}
    assert found == {
        "failure": (100, 0), "spare_wait": (100, 20), "crew_wait": (120, 10),
        "repair": (130, 5), "outage": (100, 35),
    }  # fmt: skip


def test_the_published_model_counts_its_year_on_the_calendar():
    obj = written("id,mean_life,replace_time,replace_cost,stock\np,90,10,50,3")
    result = engine.solve(obj, downtime_cost=2, crews=1)
    assert result.method == "exact"
    assert result.failures_per_year.value == pytest.approx(87.6)
    assert result.downtime_per_year.value == pytest.approx(876)
    assert result.total_cost_per_year.value == pytest.approx(87.6 * 50 + 876 * 2)
    (warning,) = result.warnings
    assert "stock, crews" in warning
    assert math.isnan(result.summary().set_index("result").loc["chance_below_target", "value"])


def test_reserves_as_they_really_behave():
    result = plant("reserves", **YARD)
    expected = {
        "failures_per_year": (0.245, 0.003),
        "downtime_per_year": (5.20, 0.07),
        "cost_rate": (1.3857, 0.0023),
        "output": (0.995142, 0.000012),
    }
    for name, (value, error) in expected.items():
        assert_near(getattr(result, name), value, error)


def test_an_inspection_catches_the_share_of_failures_that_warn_in_time():
    obj = written("""
        id,mean_life,replace_time,service,warning_time,cv
        bearing,1e5,1,pm,250,
        seal,1e9,1,pm,,0.3
    """)
    result = plant(obj, strategy="condition", inspect_every=1000, horizon=1e6, runs=4000)
    # A failure in the first 250 h after an inspection is caught; a new part starts unseen.
    assert_near(result.failures_per_year, 0.75 * 8760 / 1e5, 0.004 * 8760 / 1e5)
    assert "a best case, for: seal. These have one: bearing." in result.warnings[0]
