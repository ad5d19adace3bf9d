"""Study files that ask for too much, or hold what cannot be saved again."""

import json

import pytest

from dashboard.visit.workspace import workspace_of
from engine.decisions import read_study
from tests.dashboard.pages import OWNER, alerts, app_for
from tests.faults.support import given, upload


@pytest.mark.parametrize("way", ["upload", "link", "draft"])
def test_the_time_limit_holds_and_the_page_shows_what_is_used(way, db):
    study = read_study(given("endless.json"))
    if way == "upload":
        app = upload(app_for(), "endless.json")
    elif way == "link":
        app = app_for(address={"study": db.save_study("colleague", study)})
    else:
        db.save_draft(OWNER, "tab", study)
        app = app_for()
    assert '"Time limit, s", so 3,600 is used' in alerts(app)
    app.session_state["folded More settings"] = True
    app.switch_page("topics/simulation/page.py").run()
    shown = {box.label: box.value for box in app.text_input}
    used = app.session_state["visit"].workspace.to_study().settings
    assert (float(shown["Time limit, s"]), float(shown["Runs"])) == (3600, 1e15)
    assert (used.time_limit, used.runs) == (3600, 1e15)


def test_limits_hold_for_scenarios_and_for_inputs_given_as_text():
    document = json.loads(given("endless.json"))
    scenario = {"name": "Same", "settings": document["settings"], "object": document["object"]}
    document |= {"settings": {}, "inputs": {"time_limit": "1e9"}, "scenarios": [scenario] * 9}
    work = workspace_of(read_study(json.dumps(document).encode()))
    study = work.to_study()
    assert {each.settings.time_limit for each in (study, *study.scenarios)} == {3600}
    assert len({each.name for each in work.what_ifs}) == 6
    assert "Only the first 6" in work.notices[-1]


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("inf_input.json", '"periodic_life" holds a number that is too large'),
        ("surrogate_title.json", '"title" holds half of a character'),
        ("tiny_horizon.json", 'horizon: "5e-324" is too short'),
    ],
)
def test_what_could_not_be_saved_or_computed_is_refused_and_the_work_stays(name, reason, db):
    app = app_for()
    before = app.session_state["visit"].workspace.fingerprint()
    assert reason in alerts(upload(app, name))
    assert app.session_state["visit"].workspace.fingerprint() == before
