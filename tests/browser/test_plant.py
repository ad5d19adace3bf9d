"""The six questions that a plant's reliability engineer is asked, put to the sample."""

import re

import pytest

import engine
from dashboard.visit.chosen_settings import settings_of
from engine import formatting
from engine.decisions import payback_sentence, with_spare
from sample_objects import SAMPLES

SAMPLE = SAMPLES["pumping_station"]


def heading(visitor):
    return visitor.main.locator("h3").first.inner_text().replace("\u2060", "")


def test_the_six_questions(visitor):
    station = engine.load(SAMPLE.path)
    settings = settings_of(station, SAMPLE.inputs)
    today = engine.simulate(station, settings)
    visitor.open_sample("Pumping station")
    visitor.go("Simulation")

    # What do we lose a year, and how likely is a year below 99.5%?
    figures = dict(visitor.figures()[:4])
    assert figures["Output"] == formatting.in_percent(formatting.figure(today.output, 4))
    assert figures["Hours down a year"] == formatting.figure(today.downtime_per_year, 4)
    assert figures["Total cost a year, EUR"] == formatting.figure(today.total_cost_per_year, 4)
    chance = float(figures["Chance of a year below 99.5% up"].removesuffix("%")) / 100
    assert today.chance_below_target.low < chance < today.chance_below_target.high

    # With one seal cartridge and six weeks' lead time, how often do we wait?
    visitor.press("Shelves and crews")
    header, *rows = visitor.cells()
    seals = dict(zip(header, next(row for row in rows if "PMP-C" in row), strict=True))
    shelf = today.shelves.set_index("id").loc["PMP-C"]
    assert (seals["Stock"], seals["Lead time, h"]) == ("1", "1008")
    assert float(seals["Met at once, %"]) == round(100 * shelf["met_at_once"], 1)

    # The plant is eight years old: what about next year?
    visitor.type("Plant's age", "8 y")
    visitor.press("Year by year")
    next_year = engine.simulate(station, settings, start_age="8y").by_year["lost_output"][0]
    assert f"the coming year brings {formatting.number(next_year, 2)} lost hours" in heading(
        visitor
    )
    assert next_year > 3 * today.by_year["lost_output"][0]
    visitor.type("Plant's age", "0")

    # What if we have only one crew?
    visitor.go("Compare")
    visitor.type("Crews", "1")
    assert "crews from 2 to 1" in visitor.main.inner_text()
    one_crew = engine.simulate(station, settings, crews=1).downtime_per_year
    assert float(visitor.figures()[2][1]) == pytest.approx(one_crew.value, abs=0.06)
    visitor.type("Crews", "2")

    # Does a fourth pump pay for itself?
    visitor.select("What if, for", "Pump train")
    visitor.select("The change", "Add a working spare")
    visitor.click("Apply")
    visitor.type("Investment", "120000")
    both = [engine.Scenario("", obj, settings) for obj in (station, with_spare(station, "PMP-T"))]
    payback = payback_sentence(engine.compare(both, investment=120_000).scenarios[1])
    assert heading(visitor) == payback and "pays back in" in payback


def test_new_work_starts_on_the_plant_model_and_one_switch_changes_every_page(visitor):
    assert "fails every 1,464 h" in visitor.answer()
    visitor.upload("pump.csv", b"id,mean_life,replace_time,lead_time\npump,900,10,90")
    assert re.search(r"loses 8\d\d h a year", visitor.answer())
    visitor.press("Published")
    assert "fails every 900 h" in visitor.answer()
    visitor.go("Simulation")
    assert "published model ignores lead_time" in visitor.main.inner_text().replace("\u2060", "")


def test_a_protective_function_is_calculated_and_gets_its_test_period(visitor):
    trip = engine.load(SAMPLES["overpressure_trip"].path)
    pfd = engine.solve(trip, model="plant").downtime_per_year.value / 8760
    visitor.open_sample("Overpressure trip")
    visitor.go("Simulation")
    assert f"PFDavg of {pfd:.2e}, which misses 0.001" in heading(visitor)
    assert re.search(r"longest test period that meets it is 2\d\d days", heading(visitor))
    assert "no certification" in visitor.main.inner_text()
    visitor.go("Structure")
    visitor.press("Criticality")
    assert any("XV common cause" in row for row in visitor.cells())
