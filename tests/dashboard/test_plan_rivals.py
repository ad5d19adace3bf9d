"""What the Plan and the Maintenance page say of each other."""

from dataclasses import replace

import pytest

from dashboard.topics.maintenance import words
from dashboard.topics.plan import request, rivals
from dashboard.topics.plan import words as plan_words
from dashboard.visit.chosen_settings import settings_of
from dashboard.work import results
from engine import Estimate, plan
from tests.support import written

HEADER = "id,law,mean_life,cv,replace_time,replace_cost,lead_time,service,service_time,service_cost"
INPUTS = {"model": "plant", "downtime_cost": 500.0, "runs": 2000, "inspect_every": 200.0}


def test_wear_read_without_error_is_a_bound_and_never_the_headline():
    obj = written(f"{HEADER}\nseal,weibull,1 y,0.3,20,900,0,yearly,1,900")
    inputs = INPUTS | {"schedule:yearly": 8760.0}
    runs = results.strategies(obj, words.variants(obj, inputs))
    assert min(runs, key=lambda name: runs[name].total_cost_per_year.value) not in (
        "none", "scheduled",
    )  # fmt: skip
    assert words.sentence(obj, runs).startswith("As set, service on a schedule costs least")
    assert [figure.note.startswith("a bound") for figure in words.figures(obj, runs)] == [
        False, False, True, True,
    ]  # fmt: skip
    said = rivals.comparison(obj, inputs)
    assert "less than any real strategy" in said and "only if wear is read without error" in said


def test_the_headline_says_when_lost_hours_have_no_price():
    obj = written(f"{HEADER}\nseal,weibull,1 y,0.3,20,900,0,yearly,1,900")
    for price in (0.0, 500.0):
        runs = results.strategies(obj, words.variants(obj, INPUTS | {"downtime_cost": price}))
        assert ("no price on the lost hours" in words.sentence(obj, runs)) == (not price)


def test_two_costs_are_not_rounded_further_apart_than_the_saving():
    obj = written(f"{HEADER}\nseal,weibull,1 y,0.3,20,900,0,yearly,1,900")
    found = plan(obj, downtime_cost=500, life_factor=2)
    before, after = (
        replace(run, total_cost_per_year=Estimate(cost, cost - 50, cost + 50))
        for run, cost in ((found.before, 11_560), (found.after, 11_420))
    )
    close = replace(found, before=before, after=after, saving_per_year=Estimate(140, -10, 290))
    cost = next(f for f in plan_words.figures(close, None) if f.label.startswith("Cost"))
    assert (cost.value, cost.note) == ("11,400", "today 11,600")


def test_a_strategy_that_beats_the_plan_is_named_with_the_reason():
    inputs = INPUTS | {"schedule:oil": 730.0}
    light = written(f"{HEADER}\nbox,weibull,1 y,0.3,20,9000,0,oil,0.1,20")
    assert "only if a light service makes box new" in rivals.comparison(light, inputs)
    warned = written(f"{HEADER},warning_time\nbox,weibull,1 y,0.6,20,900,0,oil,1,900,3 weeks")
    said = rivals.comparison(warned, inputs)
    assert "less than the plan's" in said and "set this one to plan on top of it" in said


def test_the_plan_quotes_the_lost_output_of_the_same_runs_as_its_hours_down():
    obj = written(f"{HEADER}\nseal,weibull,1 y,0.3,20,900,0,yearly,1,900")
    whole = request.whole_plan(obj, request.request_of(settings_of(obj, INPUTS), INPUTS))
    shown = request.chosen_plan(obj, whole, tuple(range(len(whole.packages))))[0]
    for run in (shown.before, shown.after):
        assert run.lost_output_per_year.value == pytest.approx(run.downtime_per_year.value)
