import pytest

import engine
from dashboard.widgets.typed import meant_for
from engine.decisions import Study
from engine.settings import SETTINGS
from tests.dashboard.pages import alerts, app_for
from tests.support import written


@pytest.mark.parametrize(
    ("name", "text", "readings"),
    [
        ("downtime_cost", "20.000", "20000 or 20"),
        ("start_age", "8", "8 years or 8 h"),
        ("horizon", "10", "10 years or 10 h"),
        ("discount_rate", "1", "100% or 1%"),
    ],
)
def test_a_typed_setting_with_two_meanings_is_asked_about(name, text, readings):
    with pytest.raises(engine.InputError, match=f"two ways. Write {readings}"):
        meant_for(SETTINGS[name], text)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("target", "99.5", 0.995), ("target", "0.995", 0.995), ("holding_rate", "20", 0.2),
        ("start_age", "0", 0), ("start_age", "8 h", 8), ("start_age", "=8*8760", 70_080),
        ("call_out", "8", 8), ("downtime_cost", "20k", 20_000), ("currency", "5k", "5k"),
    ],
)  # fmt: skip
def test_a_typed_setting_with_one_meaning_is_taken(name, text, value):
    assert getattr(engine.Settings(**{name: meant_for(SETTINGS[name], text)}), name) == value


def test_a_programs_numbers_mean_what_they_say():
    settings = engine.Settings(start_age="8", holding_rate=20, downtime_cost="20.000")
    assert (settings.start_age, settings.holding_rate, settings.downtime_cost) == (8, 20, 20)
    assert engine.Settings(target="99.5").target == 0.995
    with pytest.raises(engine.InputError, match="at most 1"):
        engine.Settings(target=99.5)


def test_a_life_in_doubt_is_named_on_other_pages_until_it_is_settled():
    table = written("id,mean_life,replace_time\na,5 y,1\nb,30,1").table
    app = app_for(Study("Pumps", table)).switch_page("topics/structure/page.py").run()
    assert '"30" is taken as 30 h' in alerts(app)
    app.switch_page("topics/object/page.py").run().button(key="is meant 0").click().run()
    assert app.session_state["visit"].workspace.table["mean_life"].tolist() == ["5 y", "30 years"]
    assert "is taken as" not in alerts(app.switch_page("topics/structure/page.py").run())


# After the price of a lost hour and its currency.
_HORIZON = 2


def test_a_box_keeps_a_doubtful_text_and_stores_nothing():
    app = app_for(address={"sample": "hierarchy"}).switch_page("topics/simulation/page.py").run()
    app.text_input[_HORIZON].set_value("5").run()
    assert "Write 5 years or 5 h" in alerts(app) and app.text_input[_HORIZON].value == "5"
    assert app.session_state["visit"].workspace.inputs == {"horizon": 200_000}


def test_a_browser_that_misses_the_first_run_still_starts_on_the_right_values():
    app = app_for(address={"sample": "hierarchy"}).switch_page("topics/simulation/page.py").run()
    app.text_input[_HORIZON].set_value("5 years").run()
    horizon, (model, *_) = app.run().text_input[_HORIZON], app.sidebar.get("button_group")
    assert (horizon.proto.default, list(model.proto.default)) == ("5 years", [1])
    assert app.session_state["visit"].workspace.inputs == {"horizon": 43_800}


def test_a_price_that_arrives_after_other_work_was_opened_stays_out_of_that_work():
    table = written("id,mean_life,replace_time\na,5 y,1").table
    app = app_for(Study("Pumps", table, inputs={"model": "plant"}))
    work = app.session_state["visit"].workspace
    late = next(box for box in app.text_input if box.label == "Price of a lost hour")
    work.open("Fans", table, {"model": "plant"})
    late.set_value("2500").run()
    assert not app.exception and work.inputs == {"model": "plant"}
