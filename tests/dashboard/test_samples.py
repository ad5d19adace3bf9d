"""The plant samples, and the pages' words for them."""

import pytest

import engine
from dashboard.topics.common.words import assumptions
from dashboard.topics.compare import words as compare
from dashboard.topics.simulation import report
from dashboard.visit.chosen_settings import settings_of
from engine.decisions import Scenario, Study
from sample_objects import SAMPLES
from tests.dashboard.pages import app_for


def opened(name, **changes):
    obj = engine.load(SAMPLES[name].path)
    return obj, settings_of(obj, {**SAMPLES[name].inputs, **changes})


@pytest.mark.parametrize("name", ["packing_line", "chilled_water", "wind_farm"])
def test_a_sample_opens_without_a_caution(name):
    obj, settings = opened(name)
    assert (obj.warnings, engine.simulate(obj, settings).warnings) == ((), ())


def test_every_turbine_gets_its_yearly_service_and_the_report_says_whose_figures_they_are():
    obj, settings = opened("wind_farm")
    services = engine.simulate(obj, settings).by_row.set_index("id")["services"]["WT9"]
    assert 0.9 < services / (12 * 20) <= 1
    first = report.sections(obj, Study("", obj.table, settings))[0]
    assert "each machine is down" in first.sentence and "whole fleet's" in first.notes[0]


def test_the_assumptions_give_the_hours_and_being_on_call_only_where_it_matters():
    def line(**changes):
        said = assumptions(*opened("chilled_water", on_call=True, **changes))
        return [words for words in said if words.startswith(("runs", "1 crew"))]

    assert line() == ["runs daily 06-22", "1 crew Mon-Fri 07-16 and on call, call-out 1 h"]
    assert line(running_hours="", crew_hours="") == ["runs 24/7", "1 crew 24/7, call-out 1 h"]
    assert not opened("chilled_water", on_call=True, crew_hours="")[1].on_call


def test_a_what_if_that_runs_less_gets_no_tick_for_its_hours_or_its_cost():
    cases = {"Today": {}, "One shift": {"running_hours": "Mon-Fri 06-14"}}
    result = compare.compared([Scenario(n, *opened("packing_line", **c)) for n, c in cases.items()])
    assert compare.sentence(result, 1).startswith('"One shift" runs other hours than "Today"')
    assert [(f.note, f.tone) for f in compare.figures(result, 1)[:3]] == [("other hours", "")] * 3


def app_with(name, **changes):
    sample = SAMPLES[name]
    return app_for(Study("", engine.load(sample.path).table, inputs={**sample.inputs, **changes}))


def test_a_night_shift_costs_what_is_typed_on_top_of_the_present_hours():
    app = app_with("chilled_water", what_ifs=[], hours_cost=1000, precision=0.2)
    app.switch_page("topics/compare/page.py").run()
    app.selectbox("what if").select("crew_hours").run()
    app.text_input("what if price crew_hours").set_value("80k")
    next(button for button in app.button if button.label == "Try it").click().run()
    (what_if,) = app.session_state["visit"].workspace.what_ifs
    assert what_if.name == "Night shift"
    assert what_if.own == {"crew_hours": "Mon-Fri 07-16; Mon-Fri 22-06", "hours_cost": 81_000}


@pytest.mark.parametrize("page", ["object", "simulation", "maintenance", "plan", "compare"])
def test_the_published_model_offers_the_plant_model_for_a_fleet(page):
    app = app_with("wind_farm", model="published").switch_page(f"topics/{page}/page.py").run()
    assert "a fleet, which only the plant model" in app.header[0].value.replace("\\", "")
    assert "Use the plant model" in [button.label for button in app.button]
