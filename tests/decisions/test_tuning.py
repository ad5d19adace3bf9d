"""The search for the best settings."""

import json
import math
from dataclasses import replace

import pytest

import engine
from engine.decisions.tuning.search import Search
from engine.decisions.tuning.trial_values import starting_period
from tests.simulation.samples import assert_near
from tests.support import stored, written

STOP = {"inspection_time": 1, "inspection_cost": 25, "precision": 0.02}


def part(law="gamma", cv=0.70711, service_cost=1):
    return written(
        "id,law,mean_life,cv,replace_time,replace_cost,service,service_cost\n"
        f"p,{law},2000,{cv},1,10,k,{service_cost}"
    )


def erlang_failures(period):
    return period / 2000 - (1 - math.exp(-period / 500)) / 4


def test_finds_the_best_period_for_block_replacement():
    tuning = engine.tune(part(), horizon=1e6)
    ((kind, period),) = tuning.best.schedule
    assert kind == "k" and period == pytest.approx(688, rel=0.15)
    cost = (10 * erlang_failures(period) + 1) / period
    assert cost == pytest.approx(0.0037376, rel=0.003)
    assert_near(tuning.confirmation.cost_rate, cost, 1e-6)
    assert_near(tuning.run_to_failure.cost_rate, 0.005, 1e-6)
    assert tuning.confirmation.seed != tuning.best.seed
    assert tuning.recommendation.startswith(f"Service every {period:.0f} h") and not tuning.warnings


@pytest.mark.parametrize("strategy", ["scheduled", "condition", "adaptive"])
@pytest.mark.parametrize("service_cost", [0, 1])
def test_an_exponential_part_runs_to_failure(strategy, service_cost):
    tuning = engine.tune(part("exponential", 1, service_cost), strategy=strategy, runs=100)
    assert tuning.best.strategy == "none" and tuning.confirmation is tuning.run_to_failure
    assert tuning.recommendation.startswith("Run to failure") and not tuning.warnings


def test_a_target_shortens_the_period():
    tuning = engine.tune(part(), horizon=1e6, min_mtbf=10_000)
    ((_, period),) = tuning.best.schedule
    assert 10_000 <= period / erlang_failures(period) < 11_000
    points = tuning.points
    assert (points["meets_target"] == (points["mtbf_low"] >= 10_000)).all()


def test_a_target_can_call_for_service_that_does_not_pay():
    dear = part(service_cost=9)
    assert engine.tune(dear, runs=300).best.strategy == "none"
    tuning = engine.tune(dear, runs=300, min_utilization=0.9997)
    assert tuning.confirmation.utilization.value >= 0.9997 > tuning.run_to_failure.utilization.value


def test_a_target_out_of_reach():
    tuning = engine.tune(part("exponential", 1), min_mtbf="1y", runs=100)
    assert tuning.best is tuning.confirmation is None and not tuning.points["meets_target"].any()
    assert tuning.recommendation.startswith("No setting tried meets the target")
    json.dumps(tuning.to_dict(), allow_nan=False)


def test_a_lucky_winner_is_dropped(monkeypatch):
    honest, flattered = Search.simulate, []

    def lucky(search, settings, effort=1):
        result = honest(search, settings, effort)
        if effort == 1 and not flattered and dict(settings.schedule)["k"] > 2000:
            flattered.append(settings)
            free, lasting = engine.Estimate(0, 0, 0), engine.Estimate(1e6, 1e6, 1e6)
            return replace(result, cost_rate=free, mtbf=lasting)
        return result

    monkeypatch.setattr(Search, "simulate", lucky)
    tuning = engine.tune(part(), min_mtbf=3500, runs=300)
    assert tuning.points.query("cost_rate == 0")["meets_target"].tolist() == [False]
    assert tuning.confirmation.mtbf.value >= 3500


def test_kinds_keep_their_ratios():
    schedule = {"half-year": 100, "annual": 300}
    tuning = engine.tune(stored("station"), strategy="scheduled", schedule=schedule, **STOP)
    periods = dict(tuning.best.schedule)
    assert periods["annual"] == 3 * periods["half-year"]
    assert periods["half-year"] in tuning.points["period"].tolist()


@pytest.mark.parametrize(
    ("strategy", "vary", "varied"),
    [
        ("condition", None, ("inspect_every", "threshold")),
        ("condition", "threshold", ("threshold",)),
        ("adaptive", None, ("lead",)),
    ],
)
def test_sweeps_what_the_strategy_has(strategy, vary, varied):
    tuning = engine.tune(stored("station"), strategy=strategy, vary=vary, **STOP)
    assert tuning.varied == varied == tuple(tuning.points.columns[: len(varied)])
    cheapest = tuning.points.loc[tuning.points["cost_rate"].idxmin()]
    assert [getattr(tuning.best, name) for name in varied] == cheapest[list(varied)].tolist()
    assert tuning.confirmation.cost_rate.high < tuning.run_to_failure.cost_rate.low


def test_the_same_answer_for_any_number_of_workers():
    assert engine.tune(part(), workers=1) == engine.tune(part(), workers=3)


def test_the_time_limit_covers_the_search():
    tuning = engine.tune(stored("station"), time_limit=1e-3)
    assert len(tuning.points) == 1 and any("cut the search short" in w for w in tuning.warnings)


def test_free_service_is_pointed_out():
    tuning = engine.tune(part(service_cost=0), runs=1000, horizon="1y")
    assert any("shortest one tried" in warning for warning in tuning.warnings)


def test_refusals():
    with pytest.raises(engine.InputError, match="No row is marked for service"):
        engine.tune(stored("hierarchy"))
    with pytest.raises(engine.InputError, match=r"vary: .*Choose one of period"):
        engine.tune(part(), vary="lead")


@pytest.mark.parametrize(
    ("horizon", "period"), [(87_600, 730), (1000, 168), (1e9, 87_600), (1, 0.2)]
)
def test_the_starting_period_is_round(horizon, period):
    assert starting_period(part(cv=0.5), horizon) == pytest.approx(period)
