"""The six questions that a plant's reliability engineer is asked, put to the sample."""

import re

import pytest

import engine
from dashboard.visit.chosen_settings import settings_of
from engine import formatting
from engine.decisions import payback_sentence, with_spare
from sample_objects import SAMPLES

pytestmark = pytest.mark.slow

SAMPLE = SAMPLES["packing_line"]


def heading(visitor):
    return visitor.main.locator("h3").first.inner_text().replace("\u2060", "")


def test_the_six_questions(arrive, server):
    line = engine.load(SAMPLE.path)
    settings = settings_of(line, SAMPLE.inputs)
    today, visitor = engine.simulate(line, settings), arrive(f"{server.url}/simulation")

    # What do we lose a year, and how likely is a year below the target?
    figures = dict(visitor.figures()[:4])
    assert figures["Hours down a year"] == formatting.figure(today.downtime_per_year, 2)
    assert figures["Cost a year, EUR"] == formatting.figure(today.total_cost_per_year, 2)
    chance = float(re.search(r"([\d.]+)% of years below 99.8%", visitor.main.inner_text())[1]) / 100
    assert today.chance_below_target.low < chance < today.chance_below_target.high

    # With one vacuum pump and six weeks' lead time, how often do we wait?
    visitor.press("Shelves and crews")
    header, *rows = visitor.table("Shelves")
    pumps = dict(zip(header, next(row for row in rows if "VA1" in row), strict=True))
    shelf = today.shelves.set_index("id").loc["VA1"]
    assert (pumps["Stock"], pumps["Lead time, h"]) == ("1", "1008")
    assert float(pumps["Met at once, %"]) == round(100 * shelf["met_at_once"], 3) < 100

    # The plant is eight years old: what about next year?
    visitor.type("Plant's age", "8 y")
    visitor.press("Over the years")
    next_year = engine.simulate(line, settings, start_age="8y").by_year["lost_output"][0]
    assert f"The coming year brings {formatting.number(next_year, 2)} lost" in heading(visitor)
    assert next_year > 1.5 * today.by_year["lost_output"][0]
    visitor.type("Plant's age", "0")

    # What if we have another number of crews?
    visitor.go("Compare")
    visitor.press("Try a change")
    visitor.select("The change", "Set the crews")
    visitor.type("Crews", "2")
    visitor.click("Try it")
    assert visitor.answer().startswith('"2 crews" against "Today"')
    two = engine.simulate(line, settings, crews=2).downtime_per_year
    assert float(visitor.figures()[0][1]) == pytest.approx(two.value, abs=0.06)

    # Does another pump pay for itself?
    visitor.select("The change", "Add a running spare")
    visitor.select("For", "Vacuum pump")
    visitor.click("Try it")
    visitor.press("Price, name")
    visitor.type("Investment", "12000")
    both = [engine.Scenario("", obj, settings) for obj in (line, with_spare(line, "VA1"))]
    payback = payback_sentence(engine.compare(both, investment=12_000).scenarios[1])
    assert payback in visitor.main.inner_text() and "pays back in" in payback


def test_new_work_starts_on_the_plant_model_and_one_switch_changes_every_page(visitor):
    assert ("MTBF, h", "1,463.8") in visitor.figures()
    visitor.upload("pump.csv", b"id,mean_life,replace_time,lead_time\npump,900,10,90")
    assert re.search(r"loses about 8\d0 h a year", visitor.answer())
    visitor.press("Textbook")
    assert ("MTBF, h", "900") in visitor.figures()
    visitor.go("Simulation")
    assert 'textbook model ignores "Lead time"' in visitor.main.inner_text().replace("\u2060", "")


def test_a_protective_function_is_calculated_and_gets_its_test_period(visitor):
    trip = engine.load(SAMPLES["overpressure_trip"].path)
    pfd = engine.solve(trip, model="plant").downtime_per_year.value / 8760
    visitor.open_sample("Overpressure trip")
    visitor.go("Simulation")
    assert f"PFDavg of {pfd:.1e} (likely " in heading(visitor)
    assert "which misses 0.001" in heading(visitor)
    assert re.search(r"longest test period that meets it is 2\d\d days", heading(visitor))
    assert "no certification" in visitor.main.inner_text()
    visitor.go("Structure")
    assert any("XV common cause" in row for row in visitor.table("Chance of lasting, by part"))
