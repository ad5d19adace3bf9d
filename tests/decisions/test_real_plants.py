"""Comparisons, rankings, sweeps and tuning with supplies, fleets and working hours."""

import re

import pytest
from scipy.stats import binom

import engine
from engine import Scenario, Settings
from engine.decisions import (
    OTHER_HOURS,
    UNPRICED,
    payback_sentence,
    paying_verdict,
    pays,
    spread_over,
    starting_period,
    starting_range,
    sweepable,
    with_spare,
)
from engine.unavailability import protection
from tests.support import OBJECTS, command, stored, written

COST = "total_cost_per_year"
PART = written("id,mean_life,replace_time,replace_cost\npump,2000,3,100")
DAYS = {"model": "plant", "crew_hours": "daily 07-19", "downtime_cost": 1000}
# The board stops nothing, and costs 40% of the output through the fan.
THROUGH_A_LOAD = written(
    """
    id,mean_life,replace_time,needs,when_down
    board,2000,50,,100%
    fan,9000,1,board,60%
    valve,9000,1,,
    """
)


def against_days(**changes):
    today, other = Settings(**DAYS), Settings(**DAYS | changes)
    result = engine.compare([Scenario("Days", PART, today), Scenario("New", PART, other)])
    return result.scenarios[1], " ".join(result.warnings)


@pytest.mark.parametrize("more", [{"on_call": True}, {"crew_hours": "daily 07-19; daily 22-06"}])
def test_added_hours_get_no_verdict_on_cost_until_they_have_a_price(more):
    free, warnings = against_days(**more, investment=10)
    assert (free.verdict[COST], pays(free), free.net_present_value.value) == (UNPRICED, None, None)
    assert free.verdict["downtime_per_year"].startswith("better") and "hours_cost" in warnings
    assert paying_verdict(free).startswith("No verdict")
    saving = -free.difference[COST].value
    for share, word in ((0.8, "better"), (1.2, "worse")):
        assert against_days(**more, hours_cost=share * saving)[0].verdict[COST].startswith(word)


def test_being_on_call_is_worth_the_waiting_that_it_ends():
    # A repair takes 7.5 h with day crews, and 3 h with crews on call.
    worth = 1000 * 8760 * (7.5 / 2007.5 - 3 / 2003)
    sentence = payback_sentence(against_days(on_call=True)[0])
    most = float(sentence.split("under ")[1].split()[0].replace(",", ""))
    assert most == pytest.approx(worth, rel=0.04)


@pytest.mark.parametrize(("price", "verdict"), [(100, "Pays"), (20_000, "Does not pay")])
def test_priced_hours_lead_with_whether_they_pay(price, verdict):
    obj = engine.load(b"id,mean_life,replace_time\np,2000,3")
    days = {"model": "plant", "crew_hours": "daily 07-19", "downtime_cost": 100, "runs": 500}
    cases = engine.Settings(**days), engine.Settings(**days, on_call=True, hours_cost=price)
    on_call = engine.compare([engine.Scenario("", obj, case) for case in cases]).scenarios[1]
    # 4.4 failures a year, each 4.5 h shorter.
    assert re.fullmatch(
        rf"{verdict}: {price:,} a year buys (1,9|2,0)\d0 a year.", paying_verdict(on_call)
    )


def test_running_less_is_not_called_cheaper():
    less, warnings = against_days(running_hours="Mon-Fri 08-16", investment=1)
    assert less.difference[COST].high < 0 and "40 h a week" in warnings
    assert {less.verdict[name] for name in (COST, "downtime_per_year")} == {OTHER_HOURS}
    assert (pays(less), less.payback_years.value, payback_sentence(less)) == (None, None, "")
    assert less.verdict["utilization"].startswith("better")


def test_a_supply_that_only_costs_output_through_its_load_is_ranked():
    effects = engine.sensitivity(THROUGH_A_LOAD, model="plant", top=2).effects.query(
        "id == 'board'"
    )
    gains = effects.query("direction == 'improved' and result == 'lost_output_per_year'")
    assert gains["lever"].tolist() == ["life", "replace_time"]
    assert gains["change"].tolist() == pytest.approx([-0.49, -0.49], abs=0.03)


def test_one_more_truck_gives_the_output_of_a_binomial_sum():
    trucks = stored("plant/trucks")
    result = engine.compare([trucks, with_spare(trucks, "truck")], model="plant", horizon="2y")
    output = sum(binom.pmf(up, 31, 5 / 6) * min(up / 30, 1) for up in range(32))
    found = result.scenarios[1].results.output
    assert found.value == pytest.approx(output, abs=2 * (found.high - found.low))


@pytest.mark.parametrize("name", ["chilled_water", "trucks"])
def test_every_input_that_a_sweep_offers_can_be_swept(name):
    obj, settings = stored(f"plant/{name}"), Settings(model="plant", runs=1, horizon=500)
    tried = set()
    for row in obj.tree.ids:
        for vary, present in sweepable(obj, settings, row).items():
            if vary in ("quantity", "required", "when_down") or vary.startswith("renew"):
                values = spread_over(vary, *starting_range(vary, present), 2)
                assert len(engine.sweep(obj, settings, vary=vary, values=values, row=row).points)
                tried.add(vary)
    assert tried > ({"required"} if name == "trucks" else {"when_down", "renew_every"})


def test_tuning_looks_for_its_period_on_the_calendar():
    part = written(
        "id,law,mean_life,cv,replace_time,replace_cost,service,service_cost\n"
        "seal,weibull,1000,0.2,1,1000,swap,100"
    )
    assert starting_period(part, 1e6, 0.25) >= 4 * starting_period(part, 1e6)
    always, days = (
        engine.tune(part, model="plant", running_hours=hours, precision=0.03).best.schedule[0][1]
        for hours in ("", "daily 08-14")
    )
    assert days / always == pytest.approx(4, rel=0.25)


def test_the_commands_say_when_it_runs_and_whose_figures_a_fleet_has(capsys):
    trucks, flags = OBJECTS / "plant" / "trucks.csv", ["--model", "plant", "--horizon", "2y"]
    for words in (["simulate", trucks], ["solve", trucks], ["compare", trucks, trucks]):
        out = command(capsys, *words, *flags, "--crew-hours", "24/7")[1]
        assert "It runs 24/7" in out and "25.0 of 30 machines are ready" in out
        assert "each machine's, money the whole fleet's" in out


def test_the_pfd_is_a_share_of_the_running_hours(capsys, tmp_path):
    (path := tmp_path / "trip.csv").write_text(
        "id,mean_life,replace_time,test_every\nvalve,100000,0.1,1000"
    )
    out = command(capsys, "simulate", path, "--model", "plant", "--running-hours", "daily 08-14")[1]
    assert float(out.split("PFDavg is ")[1].split(". ")[0]) == pytest.approx(0.005, rel=0.03)


def test_a_protective_function_with_a_supply_and_working_hours_has_its_pfd():
    obj = written(
        "id,mean_life,replace_time,test_every,needs,when_down\n"
        "air,9000,1,,,1\nvalve,100000,0.1,1000,air,1"
    )
    settings = Settings(model="plant", running_hours="daily 08-14", crew_hours="daily 07-19")
    assert protection(obj, settings, 2, None).pfd_avg == pytest.approx(0.005, rel=0.02)
