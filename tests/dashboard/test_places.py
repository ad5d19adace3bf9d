"""Few places to look, and each thing shown once."""

import pytest

import engine
from dashboard.topics.simulation import report
from dashboard.widgets.headers import for_people
from dashboard.widgets.theme import specification
from dashboard.work import jobs
from engine.decisions import Study
from tests.dashboard.pages import app_for, every_tab, unfold
from tests.support import written

BLOCK = "id,parent,mean_life,replace_time,replace_cost\nblock,,,{},90\ncard,block,1000,2,10"


@pytest.fixture(autouse=True)
def _at_once(monkeypatch):
    monkeypatch.setattr(jobs, "_INLINE_SECONDS", 120)


@pytest.mark.slow
def test_equipment_that_has_everything_has_at_most_twenty_tabs_and_no_open_table():
    obj = written(
        """
        id,mean_life,cv,replace_time,replace_cost,lead_time,service,service_cost,test_every
        belt,4000,0.3,2,300,100,yearly,100,
        trip,90000,,2,300,100,,,1 y
        """
    )
    inputs = {"model": "plant", "life_factor": 2.0, "downtime_cost": 100.0, "runs": 100}
    app, titles = app_for(Study("", obj.table, inputs=inputs)), []
    for page, title in every_tab(app):
        titles += [title] * bool(title)
        assert not app.dataframe, (page, title)
    assert {"Editor", "Protective function", "Maintenance curves"} < set(titles)
    assert len(titles) <= 20


@pytest.mark.parametrize(("block_time", "modes"), [(1, 2), (5, 1)])
def test_modes_that_swap_the_same_rows_are_shown_once_and_exported_twice(block_time, modes):
    obj, inputs = written(BLOCK.format(block_time)), {"runs": 100}
    app = (
        app_for(Study("", obj.table, inputs=inputs)).switch_page("topics/simulation/page.py").run()
    )
    assert [figure.label for figure in app.metric].count("Hours down a year") == modes
    assert ("in mode a" in app.subheader[0].value) == (modes == 2)
    for model in ("published", "plant"):
        study = Study("", obj.table, engine.Settings(model=model, **inputs))
        sections = report.sections(obj, study)
        for chart in (chart for section in sections for chart in section.charts):
            assert {frame["mode"].nunique() for frame in specification(chart)[1].values()} == {
                modes
            }
        assert set(sections[1].tables["Contributions"]["Mode"]) == {"a", "b"}


def test_a_lost_hour_is_priced_where_the_first_cost_is_shown():
    app = app_for(Study("", written("id,mean_life,replace_time\npump,8759,1").table))
    for label, text in (("Price of a lost hour", "3k"), ("Currency", "GBP")):
        next(box for box in app.text_input if box.label == label).set_value(text).run()
    assert "and 3,000 GBP a year" in app.header[0].value
    next(box for box in app.text_input if box.label.startswith("Price")).set_value("dear").run()
    assert app.error and not app.metric


def test_a_table_says_how_long_it_is_and_gives_chances_in_per_cent():
    app = (
        app_for(address={"sample": "periodic_series"}).switch_page("topics/periodic/page.py").run()
    )
    curve = unfold(app).dataframe[0].value
    assert 90 < curve["With service, %"][0] <= 100
    assert any(note.value.startswith(f"{len(curve)} rows\\: scroll") for note in app.caption)


def test_per_cent_keeps_every_nine():
    table = engine.reliability(written("id,mean_life\nA,1e9"), at=7).ranking
    shown = for_people(table.rename(columns={"reliability": "Chance of lasting R"}))
    assert shown["Chance of lasting R, %"][0] == 99.9999993


def test_headers_copied_from_an_earlier_editor_are_still_read():
    old = "Scatter cv,Works at start p0,Repair scatter cv,Service efficiency d"
    obj = engine.load(f"Id,Mean life,Replacement time,{old}\nA,900,1,0.5,0.9,1,0.7".encode())
    assert {"cv", "p0", "replace_cv", "efficiency"} <= set(obj.table.columns)
