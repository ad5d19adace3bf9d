"""Every analysis follows the model, and money decides once downtime has a price."""

import pytest

import engine
from engine.decisions import payback_sentence, with_spare
from tests.simulation.samples import assert_near
from tests.support import OBJECTS, command, command_json, stored, written

PUMP = "id,mean_life,replace_time,replace_cost\npump,1000,50,100"
YARD = OBJECTS / "plant" / "yard.csv"


def test_a_second_pump_pays_back_as_the_closed_form_says():
    one = written(PUMP)
    options = {"model": "plant", "ageing_while_down": True, "start_age": 2000}
    money = {"downtime_cost": 10, "investment": 5000, "discount_rate": 0.1}
    first, second = engine.compare([one, with_spare(one, "pump")], **options, **money).scenarios
    down = 50 / 1050
    saving = 8760 * (10 * (down - down**2) - 100 / 1050)
    assert (first.investment, second.investment) == (0, 5000)
    assert_near(second.payback_years, 5000 / saving)
    assert_near(second.net_present_value, saving * (1 - 1.1**-10) / 0.1 - 5000)
    assert "pays back in 19 months" in payback_sentence(second)


def test_an_investment_that_saves_nothing_never_pays_back():
    obj = written(PUMP)
    worse = engine.compare([obj, written(PUMP + "0")], investment=10).scenarios[1]
    assert worse.payback_years == engine.Estimate(None) and worse.net_present_value.high < -10
    assert "never pays back" in payback_sentence(worse)


def test_a_comparison_of_stocks_is_paired():
    yard = stored("plant/yard")
    table = yard.table.copy()
    table.loc[table["id"] == "fan", "stock"] = "3"
    options = {"model": "plant", "runs": 2000, "ageing_while_down": True}
    first, second = engine.compare([yard, engine.load(table)], **options).scenarios
    gap, own = second.difference["failures_per_year"], first.results.failures_per_year
    assert gap.high < 0 and gap.high - gap.low < (own.high - own.low) / 2


@pytest.mark.parametrize("model", ["published", "plant"])
def test_a_price_on_downtime_changes_what_is_cheapest(model):
    obj = written("""
        id,mean_life,shape,replace_time,replace_cost,service,service_time,service_cost
        p,5000,3,100,100,pm,1,100
    """)
    assert engine.tune(obj, model=model, runs=200).best.strategy == "none"
    priced = engine.tune(obj, model=model, runs=200, downtime_cost=100)
    assert (
        priced.best.strategy == "scheduled"
        and "less than running to failure" in priced.recommendation
    )


@pytest.mark.parametrize(
    ("row", "vary", "values"),
    [(None, "crews", [1, 3]), ("seal", "stock", [0, 3]), ("gearbox", "lead_time", [700, 10])],
)
def test_a_sweep_varies_crews_a_stock_or_a_lead_time(row, vary, values):
    obj = stored("plant/repairmen" if vary == "crews" else "plant/yard")
    options = {"model": "plant", "horizon": "2y", "runs": 300}
    points = engine.sweep(obj, row=row, vary=vary, values=values, **options).points
    worse, better = points.query("result == 'downtime_per_year'").itertuples()
    assert better.high < worse.low


def test_the_largest_lever_is_the_part_that_waits_longest():
    effects = engine.sensitivity(stored("plant/yard"), model="plant", top=1, runs=500).effects
    hours = effects.query("result == 'lost_output_per_year' and direction == 'improved'")
    assert hours.nsmallest(1, "change")[["id", "lever"]].values.tolist() == [["gearbox", "life"]]


@pytest.mark.parametrize("name", ["simulate", "solve", "tune", "compare"])
def test_the_commands_take_the_plant_settings(name, capsys):
    flags = [
        "--model", "plant", "--crews", 1, "--call-out", "4h", "--start-age", "1y",
        "--ageing-while-down", "--downtime-cost", 200, "--holding-rate", "10%", "--crew-cost", 1000,
        "--investment", 50, "--discount-rate", 0.05, "--currency", "EUR", "--target", "97%",
        "--runs", 30,
    ]  # fmt: skip
    files = [YARD] * (1 + (name == "compare"))
    found = command_json(capsys, name, *files, *flags)
    results = found.get("run_to_failure") or found.get("scenarios", [{}])[0].get("results") or found
    assert 0 < results["chance_below_target"]["value"] < 1
    assert results["total_cost_per_year"]["value"] > 200 * results["downtime_per_year"]["value"]
    code, printed, _ = command(capsys, name, *files, *flags)
    assert code == 0 and "Hours down a year" in printed
