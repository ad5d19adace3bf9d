import json
from random import Random

import numpy as np
import pytest

import engine
from engine.money import stock_values
from engine.planning import NO_PRICE, with_only
from tests.planning.enumeration import cost, least_cost, small_object
from tests.simulation.samples import assert_near, random_plant, standard_error
from tests.support import OBJECTS, command, command_json, written

CARD = OBJECTS / "plant" / "card_or_block.csv"
STORE = """id,mean_life,replace_time,replace_cost,lead_time,stock
belt,2000,1,100,300,
motor,20000,4,5000,1000,
lamp,1e7,1,9000,10,3
"""


def changes(plan):
    return {(action.id, action.column): action.after for action in plan.actions}


@pytest.mark.parametrize(("price", "unit", "yearly"), [(100, "card", 600), (500, "block", 1150)])
def test_the_card_or_the_block(price, unit, yearly):
    for rule in ("time", "cost"):
        plan = engine.plan(engine.load(CARD), downtime_cost=price, rule=rule)
        assert engine.replacement_map(plan.obj, rule).mapping == {"card": unit}
        hours = 4 if unit == "card" else 0.5
        assert_near(plan.after.total_cost_per_year, yearly * 8760 / (10_000 / 3 + hours))


def test_at_a_tie_nothing_pays():
    plan = engine.plan(engine.load(CARD), downtime_cost=200)
    assert plan.actions == () and plan.recommendation == "No change was found that pays."
    assert plan.after == plan.before


def test_the_best_age_of_renewal():
    table = engine.load(OBJECTS / "plant" / "age_renewal.csv").table.assign(renew_every="")
    plan = engine.plan(engine.load(table), horizon=500_000)
    assert 400 < changes(plan)["bearing", "renew_every"] < 600
    assert plan.after.cost_rate.value == pytest.approx(0.0034620, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 2])
def test_within_one_per_cent_of_the_best_by_enumeration(seed):
    obj, settings, life = small_object(Random(seed))
    planned = cost(engine.plan(obj, settings).obj, settings, 12_000)
    assert planned <= 1.01 * least_cost(obj, settings, life, 12_000)


def test_the_savings_add_up_and_hold_on_other_random_numbers():
    obj = written(STORE)
    plan = engine.plan(obj, downtime_cost=200)
    savings = [action.saving_per_year for action in plan.actions]
    assert savings == sorted(savings, reverse=True)
    assert sum(savings) == pytest.approx(plan.saving_per_year.value)
    assert changes(plan)["lamp", "stock"] == 0
    assert plan.actions[-1].saving_per_year == pytest.approx(3 * 9000 * 0.2, rel=0.02)
    assert plan.outlay == plan.spares["outlay"].sum() > 0
    assert plan.before.seed != plan.settings.seed
    for run, of in ((plan.before, obj), (plan.after, plan.obj)):
        again = engine.simulate(of, plan.settings, seed=5).total_cost_per_year
        assert_near(run.total_cost_per_year, again.value, standard_error(again))
    assert plan.to_dict() == engine.plan(obj, downtime_cost=200, workers=1).to_dict()

    some = with_only(obj, plan, [0])
    assert {action.package for action in some.actions} == {0} and len(some.packages) == 1
    assert 0 < some.saving_per_year.high < plan.saving_per_year.low
    assert with_only(obj, plan, range(len(plan.packages))).saving_per_year == plan.saving_per_year


@pytest.mark.parametrize("budget", [0, 250, 5300])
def test_the_stock_stays_within_its_budget(budget):
    plan = engine.plan(written(STORE), downtime_cost=200, stock_budget=budget)
    stocks = dict(zip(plan.spares["id"], plan.spares["stock"], strict=True))
    assert stock_values(plan.obj.tree).sum() <= budget
    assert [stocks["belt"], stocks["motor"]] == {0: [0, 0], 250: [2, 0], 5300: [3, 1]}[budget]


def test_a_least_utilization_is_kept_at_a_cost_or_said_to_be_out_of_reach():
    obj = written(STORE.replace(",10,3", ",10,"))
    cheapest = engine.plan(obj, downtime_cost=0.5)
    held = engine.plan(obj, downtime_cost=0.5, min_utilization=0.99)
    assert cheapest.after.utilization.high < 0.99 < held.after.utilization.value
    assert cheapest.after.total_cost_per_year.high < held.after.total_cost_per_year.low
    beyond = engine.plan(obj, min_utilization=0.9999)
    assert any("No plan was found that reaches" in line for line in beyond.warnings)


def test_the_number_of_crews():
    obj = written("id,quantity,mean_life,replace_time,replace_cost\nm,12,300,10,5")
    given = {"model": "plant", "horizon": "1y", "ageing_while_down": True}
    given |= {"downtime_cost": 100, "crew_cost": 8000}
    costs = [engine.simulate(obj, crews=n, **given).total_cost_per_year.value for n in (1, 2, 3, 4)]
    assert np.argmin(costs) == 1
    assert changes(engine.plan(obj, crews=4, **given)) == {("", "crews"): 2}
    assert engine.plan(obj, **given).settings.crews == 2


@pytest.mark.parametrize(
    ("block", "column"), [("0.1,,500", "replace_cost"), ("0.1,100,", "lead_time")]
)
def test_a_blank_wins_nothing_and_is_named(block, column):
    text = "id,parent,mean_life,replace_time,replace_cost,lead_time,swap\n"
    text += f"block,,,{block},\ncard,block,1000,4,200,500,card"
    plan = engine.plan(written(text), downtime_cost=100)
    assert ("card", "swap") not in changes(plan) and plan.lacking == {column: ("block",)}
    assert f"Row 2 (block), column {column}: Blank" in " ".join(plan.warnings)


def test_without_a_price_of_downtime_no_stock_is_given_up():
    plan = engine.plan(written(STORE))
    assert plan.actions == () and NO_PRICE in plan.warnings


@pytest.mark.parametrize("seed", range(3))
def test_any_plant_gets_a_plan_that_is_no_worse(seed):
    obj, settings = random_plant(Random(seed), "scheduled", downtime_cost=50, holding_rate=0.2)
    plan = engine.plan(obj, settings, runs=300)
    json.dumps(plan.to_dict(), allow_nan=False)
    assert plan.long_run_saving_per_year.low > 0 or plan.after == plan.before


def test_a_plan_that_would_take_hours_is_refused_and_any_can_be_cancelled():
    with pytest.raises(engine.InputError, match="shorten the horizon"):
        engine.plan(written(STORE), downtime_cost=1, horizon="1e5 y", time_limit=0.1)
    control = engine.Control(lambda done, _: done > 0.25 and control.cancel())
    with pytest.raises(engine.Cancelled):
        engine.plan(written(STORE), downtime_cost=200, control=control)


def test_the_command(capsys, tmp_path):
    out = tmp_path / "planned.csv"
    found = command_json(capsys, "plan", CARD, "--downtime-cost", 100, "--out-object", out)
    (action,) = found["actions"]
    assert [action[key] for key in ("id", "column", "from", "to")] == [
        "card", "swap", "block", "card",
    ]  # fmt: skip
    costs = [found[case]["total_cost_per_year"]["value"] for case in ("before", "after")]
    assert action["saving_per_year"] == pytest.approx(costs[0] - costs[1])
    assert engine.replacement_map(engine.load(out)).mapping == {"card": "card"}
    assert not command_json(capsys, "plan", CARD, "--downtime-cost", 100, "--vary", "stock")[
        "actions"
    ]
    assert "swap it alone, not block" in command(capsys, "plan", CARD, "--downtime-cost", 100)[1]
    assert found["shutdown_every"] is None and action["package"] == 0
    assert {"text", "saving_per_year", "outlay", "chance_it_pays"} <= set(found["packages"][0])
    assert command(capsys, "plan", CARD, "--vary", "paint")[0] == 2


def test_a_reserve_keeps_the_spare_without_which_its_twins_would_be_out_together():
    eyes = "id,quantity,structure,required,mean_life,replace_time,replace_cost,stock,lead_time"
    obj = written(f"{eyes}\neye,3,k_of_n,2,6 y,30 min,220,1,1 week\nbelt,,,,1 y,4,900,2,1 week")
    found = engine.plan(obj, downtime_cost=2500, vary="stock")
    assert "eye" not in [action.id for action in found.actions]


def test_the_most_crews_that_can_be_given_are_planned_too():
    plan = engine.plan(written(STORE), crews=10**9, crew_cost=10, downtime_cost=1)
    assert changes(plan)["", "crews"] == plan.settings.crews == 1
