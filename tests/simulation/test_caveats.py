"""Figures that once misled, and the warnings that keep others from doing so."""

import numpy as np
import pytest
from scipy import stats

import engine
from engine import Estimate, formatting
from engine.decisions.evaluation import verdict
from engine.simulation import BEST_CASE, SHORT_HORIZON
from tests.simulation.samples import assert_near
from tests.support import OBJECTS, command, stored, written


def test_an_online_swap_takes_its_whole_unit_out():
    result = engine.simulate(stored("online_rack"), group_repair="online")
    assert_near(result.mtbf, 500)
    assert result.mttr.value == pytest.approx(1)
    assert any("psu" in line and "stops the object" in line for line in result.warnings)


def test_reserves_that_stay_broken_are_named_with_the_way_out():
    left, mended = (
        engine.simulate(stored("rare_pair"), group_repair=policy, runs=20_000)
        for policy in ("last", "online")
    )
    assert 1 - left.availability.value == pytest.approx(9.4e-4, rel=0.02)
    assert_near(mended.availability, 1 - 1e-6)
    assert any("last" in line and "online" in line for line in left.warnings)
    assert mended.warnings == ()


@pytest.mark.parametrize(("law", "cv"), [("weibull", 1), ("gamma", 1), ("weibull", 1.5)])
def test_monitoring_cannot_see_a_random_failure_coming(law, cv):
    obj = written(f"id,law,cv,mean_life,replace_time,service\nu,{law},{cv},1e4,8,pm")
    watched = engine.simulate(obj, strategy="condition", inspect_every=100, runs=200)
    assert watched.failures == engine.simulate(obj, runs=200).failures
    assert BEST_CASE not in watched.warnings


def test_tuning_runs_a_random_part_to_failure():
    tuning = engine.tune(stored("cond_wb1"), strategy="condition", inspection_cost=1, runs=100)
    assert tuning.best.strategy == "none"


def test_all_that_rests_on_perfect_readings_says_so():
    obj = stored("station")
    settings = engine.Settings(strategy="condition", inspect_every=1000, threshold=0.8, runs=10)
    results = [
        engine.simulate(obj, settings),
        engine.solve(obj, settings),
        engine.tune(obj, settings, vary="threshold"),
        engine.compare([obj, engine.Scenario("Watched", obj, settings)], runs=10),
        engine.sensitivity(obj, settings, top=1),
        engine.sweep(obj, settings, vary="threshold", values=[0.5]),
    ]
    assert all(BEST_CASE in " ".join(result.warnings) for result in results)
    assert "best case" in results[2].recommendation


@pytest.mark.parametrize("analysis", [engine.simulate, engine.solve])
def test_a_horizon_too_short_for_the_lives_is_said_to_be(analysis):
    def warnings(horizon):
        return " ".join(analysis(stored("longlife"), horizon=horizon, runs=1000).warnings)

    assert SHORT_HORIZON in warnings("10y") and "300 years" in warnings("10y")
    assert SHORT_HORIZON not in warnings("300y")


def test_tuning_over_too_short_a_horizon_says_so_in_its_advice():
    obj = stored("tune_long2")
    assert SHORT_HORIZON in engine.tune(obj, runs=2000).recommendation
    long_run = engine.tune(obj, horizon="200y", runs=2000)
    assert dict(long_run.best.schedule)["pm"] == pytest.approx(7.4 * 8760, rel=0.25)


def test_spares_are_seldom_too_few_and_never_many_too_many():
    obj = written("id,mean_life,replace_time\nunit,2190,1")
    assert stats.poisson(40).ppf(0.95) == 51
    stocks = np.array([engine.simulate(obj, seed=s).spares["spares"].item() for s in range(100)])
    assert np.mean(stocks < 51) <= 0.05 and stocks.max() <= 52
    few = [engine.simulate(obj, runs=100, seed=s).spares["spares"].item() for s in range(100)]
    assert np.mean(np.array(few) < 51) <= 0.05


def test_a_percentage_agrees_with_the_figures_beside_it():
    assert verdict("mttr", Estimate(3.98), Estimate(-0.59, -0.9, -0.28)) == "better by 15%"


def test_a_periodic_curve_is_called_the_chance_of_working_at_that_moment(capsys):
    printed = command(capsys, "curves", OBJECTS / "periodic_exp.csv")[1]
    assert "0.9048" in printed and "works at that moment" in printed
    never_failed = engine.reliability(stored("periodic_exp"), "10y").reliability
    assert never_failed == pytest.approx(0.368, abs=5e-4)


def test_compared_figures_show_the_digits_in_which_they_differ():
    before, after = Estimate(3.98, 3.6, 4.4), Estimate(3.93, 3.5, 4.3)
    change = Estimate(-0.05, -0.06, -0.04)
    assert [formatting.figure(e, beside=change) for e in (before, after)] == ["3.980", "3.930"]
