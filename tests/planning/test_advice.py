"""Objects on which a search for the cheapest plan could do harm."""

from functools import cache
from itertools import pairwise

import pytest
from scipy import special

import engine
from engine.money import stock_values
from engine.planning import MAY_VARY
from tests.planning.judging import is_no_dearer, long_run, with_packages
from tests.planning.test_plan import changes
from tests.support import OBJECTS, command_json, written

LINE = engine.Settings(model="plant", crews=1, call_out=0.5, downtime_cost=2500, precision=0.02)
GEARBOX = "id,law,mean_life,cv,replace_time,replace_cost,stock,lead_time,service,service_time"


def fault(name):
    return engine.load(OBJECTS / "faults" / f"{name}.csv")


@cache
def line_plan():
    return engine.plan(fault("packing_line"), LINE)


def test_an_oil_change_is_no_renewal_and_the_spare_stays():
    assert engine.plan(fault("oil_change"), downtime_cost=500).actions == ()


def test_nor_does_a_spare_go_because_a_strategy_takes_it_for_one():
    strategy = {"strategy": "scheduled", "schedule": {"oil change": "6 months"}}
    plan = engine.plan(fault("oil_change"), downtime_cost=500, **strategy)
    assert plan.actions == () and "too light to make it new" in " ".join(plan.warnings)


@pytest.mark.parametrize("service", ["oil,0.5,80,", "overhaul,0.5,2900,0.6"])
def test_a_renewal_in_place_of_a_light_service_has_a_replacements_price(service):
    obj = written(
        f"{GEARBOX},service_cost,efficiency\nbox,weibull,6 y,0.2,2,3000,0,2 weeks,{service}"
    )
    plan = engine.plan(obj, downtime_cost=500, vary="renew_every")
    (action,) = plan.actions
    assert action.text.endswith("for 3,000 and 2 h each")
    assert plan.obj.table[["renew_time", "renew_cost"]].iloc[0].tolist() == ["2 h", "3000"]


def test_a_renewal_at_a_tenth_of_the_price_is_taken_with_a_warning():
    obj = written(f"{GEARBOX},service_cost\nbox,weibull,6 y,0.2,24,3000,1,2 weeks,,1,80")
    plan = engine.plan(obj, downtime_cost=500)
    assert changes(plan)["box", "renew_every"] and "under a tenth" in " ".join(plan.warnings)


def test_an_insurance_spare_stays_unless_the_plant_closes():
    obj = fault("insurance_spare")
    assert ("transformer", "stock") not in changes(engine.plan(obj, downtime_cost=300))
    closing = engine.plan(obj, downtime_cost=300, until_horizon=True)
    assert changes(closing)["transformer", "stock"] == 0


def test_a_spare_that_pays_only_later_says_so():
    table = fault("insurance_spare").table.assign(stock=["0", "1"])
    plan = engine.plan(engine.load(table), downtime_cost=300, vary="stock")
    (package,) = plan.packages
    assert package.pays_only_later and "In the long run it saves" in plan.recommendation
    # Once in 40 years it spares a wait of 60 weeks, during which nothing ages.
    waiting = (60 * 168 + 120) * 300 + 40_000
    expected = waiting / (40 + 60 / 52) - (120 * 300 + 40_000) / 40 - 0.2 * 40_000
    assert plan.long_run_saving_per_year.value == pytest.approx(expected, rel=0.05)


def test_the_age_of_renewal_does_not_dodge_the_horizon():
    ages = {
        changes(engine.plan(fault("horizon_end"), downtime_cost=2000, horizon=f"{years} y"))[
            "roll", "renew_every"
        ]
        for years in (10, 12, 15, 100)
    }
    assert len(ages) == 1 and 7 * 8760 <= ages.pop() <= 9 * 8760


@pytest.mark.slow
def test_more_money_is_never_dearer():
    costs = []
    for budget in (0, 5000, 11_500, 12_000):
        plan = engine.plan(fault("packing_line"), LINE, stock_budget=budget)
        assert stock_values(plan.obj.tree).sum() <= budget
        costs.append(long_run(plan.obj, LINE))
    assert all(is_no_dearer(more, less, 0) for less, more in pairwise(costs))


@pytest.mark.slow
def test_a_lower_floor_is_never_dearer():
    runs = []
    for floor in (0.998, 0.9985, 0.9988):
        plan = engine.plan(fault("packing_line"), LINE, downtime_cost=100, min_utilization=floor)
        runs.append(long_run(plan.obj, plan.settings))
        assert 1 - runs[-1].utilization.value < 1.03 * (1 - floor)
    assert all(is_no_dearer(lower, higher) for lower, higher in pairwise(runs))


@pytest.mark.slow
def test_a_package_holds_what_leans_together_and_saves_what_leaving_it_out_loses():
    obj, plan = fault("packing_line"), line_plan()
    package = {(action.id, action.column): action.package for action in plan.actions}
    assert package["SE", "stock"] == package["SE1", "swap"] == package["SE1", "renew_every"] == 0
    assert plan.packages[0].text.startswith("Sealing head: swap Heater and Thermocouple alone;")
    whole = engine.simulate(plan.obj, LINE, runs=4000).total_cost_per_year.value
    today, places = long_run(obj, LINE), set(range(len(plan.packages)))
    for place, own in enumerate(plan.packages):
        rest = engine.simulate(*with_packages(obj, plan, places - {place}), runs=4000)
        lost = rest.total_cost_per_year.value - whole
        assert own.saving_per_year == pytest.approx(lost, rel=0.1, abs=150)
        assert is_no_dearer(long_run(*with_packages(obj, plan, {place})), today, 0)


def test_the_spares_list_holds_what_the_plan_uses_up():
    plan = line_plan()
    knife = plan.spares.set_index("id").loc["SE3"]
    assert knife["planned_per_year"] + knife["used_per_year"] == pytest.approx(
        2 * 8760 / changes(plan)["SE3", "renew_every"], rel=0.1
    )


def test_shutdowns_are_chosen_only_if_named_and_then_gather_the_stops(capsys):
    flags = "--downtime-cost", 3000, "--crews", 3, "--call-out", 2
    path = OBJECTS / "faults" / "conveyor.csv"
    found = command_json(capsys, "plan", path, *flags, "--vary", *MAY_VARY)
    assert found["after"]["total_cost_per_year"]["value"] < 300_000
    ages = {a["to"] for a in found["actions"] if a["column"] == "renew_every"}
    assert len(ages) <= 4 and not any(age % found["shutdown_every"] for age in ages)
    assert line_plan().settings.shutdown_every is None


def test_the_calendar_lists_the_jobs_that_the_simulator_does():
    obj = written(
        "id,quantity,law,mean_life,cv,replace_time,replace_cost,lead_time,renew_every,age\n"
        "a,2,weibull,90 y,0.1,10,100,2 weeks,7 months,\nb,,weibull,90 y,0.1,6,50,0,2 y,1 y"
    )
    plan = engine.plan(obj, vary="stock", shutdown_every="6 months", horizon="38 months")
    jobs = plan.shutdowns.groupby("id")["month"].apply(list).to_dict()
    assert jobs == {"a": [6, 12, 18, 24, 30, 36], "b": [12, 36]}
    done = plan.after.by_row.set_index("id")["services"]
    assert plan.shutdowns.groupby("id")["copies"].sum().to_dict() == done[["a", "b"]].to_dict()


def test_a_swap_is_pinned_before_a_stock_changes():
    obj = written(
        "id,parent,mean_life,replace_time,replace_cost,stock,lead_time\n"
        "pump,,,2,9000,0,4 weeks\nring,pump,1 y,6,300,1,2 weeks\nshaft,pump,2 y,9,8000,0,9 weeks"
    )
    plan = engine.plan(obj, downtime_cost=500, rule="soonest", vary="stock")
    unpinned = engine.load(plan.obj.table.assign(swap=""))
    units = [
        engine.replacement_map(of, "soonest").mapping["ring"] for of in (obj, plan.obj, unpinned)
    ]
    assert changes(plan)["pump", "stock"] and units == ["ring", "ring", "pump"]


def test_doubtful_lives_are_planned_for():
    obj = written(f"{GEARBOX},service_cost\nseal,weibull,2 y,0.15,20,500,1,1 week,,1,500")
    sure, unsure = (engine.plan(obj, downtime_cost=500, life_factor=n) for n in (1, 2))
    assert changes(unsure)["seal", "renew_every"] < 0.8 * changes(sure)["seal", "renew_every"]
    assert sure.packages[0].chance_it_pays > 0.999


def test_the_chance_that_a_spare_pays():
    obj = written("id,mean_life,replace_time,replace_cost,lead_time\nmotor,10 y,1,5000,100")
    (package,) = engine.plan(obj, downtime_cost=150, life_factor=3).packages
    # It saves 1,500 a year at the typed life and costs 1,000, so it pays up to 1.5 times that life.
    expected = special.ndtr(special.ndtri(0.95) * 0.405 / 1.0986)
    assert package.chance_it_pays == pytest.approx(expected, abs=0.05)


def test_a_spare_for_the_supply_that_matters_and_none_for_one_that_does_not():
    obj = written(
        "id,parent,structure,needs,when_down,mean_life,replace_time,replace_cost,lead_time\n"
        "sb1,,,,100%,20 y,8,9000,4 weeks\nsb2,,,,100%,20 y,8,9000,4 weeks\n"
        "air,,,,100%,20 y,8,9000,4 weeks\npump,,,sb1 or sb2,,2 y,4,100,0\npress,,,air,,2 y,4,100,0"
    )
    assert changes(engine.plan(obj, downtime_cost=500)) == {("air", "stock"): 1}


def test_a_renewal_is_in_running_hours_and_says_what_that_is_on_the_calendar():
    obj = written(f"{GEARBOX}\nbelt,weibull,3000,0.25,6,200,1,1 week,,")
    plan = engine.plan(obj, downtime_cost=800, running_hours="Mon-Fri 08-16", vary="renew_every")
    (row,) = plan.renewals.to_dict("records")
    assert 900 < row["running_hours"] < 2000 and row["when"] == "in idle hours"
    assert engine.model.parse_duration(row["on_the_calendar"]) == pytest.approx(
        row["running_hours"] * 168 / 40, rel=0.01
    )
    assert f"running hours ({row['on_the_calendar']})" in plan.actions[0].text
    hours = [run.lost_output_per_year.value for run in (plan.before, plan.after)]
    assert plan.hours_saved_per_year.value == pytest.approx(hours[0] - hours[1])


STORES = "id,quantity,mean_life,shape,replace_time,replace_cost,stock,lead_time"
TRANSFORMER = f"{STORES}\ntx,1,40 y,3.5,96,120000,1,52 weeks"
EXCITERS = "\nexc,2,5 y,3,10,11000,0,12 weeks"


@pytest.mark.parametrize(("budget", "kept"), [(131_000, True), (50_000, False)])
def test_a_budget_that_can_hold_the_insurance_spare_keeps_it(budget, kept):
    obj = written(TRANSFORMER + EXCITERS)
    plan = engine.plan(obj, downtime_cost=800, life_factor=2, stock_budget=budget)
    assert (("tx", "stock") not in changes(plan)) == kept
    assert stock_values(plan.obj.tree).sum() <= budget


def test_a_floor_is_not_reached_by_renewing_in_place_of_the_insurance_spare():
    plan = engine.plan(written(TRANSFORMER), life_factor=2, min_utilization=0.98)
    assert ("tx", "stock") not in changes(plan)


def test_a_renewal_at_a_tenth_of_the_price_takes_no_spare_away():
    obj = written(f"{GEARBOX},service_cost\nbox,weibull,6 y,0.2,24,3000,1,2 weeks,,1,80")
    assert ("box", "stock") not in changes(engine.plan(obj, downtime_cost=500))


def test_a_gain_that_may_come_from_the_doubt_is_not_put_down_to_time_alone():
    obj = written(f"{STORES}\nliner,1,2500,6,12,9000,1,6 weeks")
    plan = engine.plan(obj, downtime_cost=800, life_factor=2)
    assert "In the long run, and allowing for the doubt in the lives, it" in plan.recommendation
    assert plan.package_labels()[0].endswith("(pays only later, or if lives differ)")
