"""Every tab of every page copes with objects that leave it little to show."""

import textwrap

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.visit.state import Visit
from dashboard.visit.workspace import workspace_of
from dashboard.work import jobs
from engine.decisions.study import Study
from engine.tables.reading import load
from tests.dashboard.pages import unfold
from tests.support import ROOT

PAGES = ("object", "replacement", "simulation", "maintenance", "structure", "periodic", "compare")
OBJECTS = {
    "never fails in time": "id,mean_life,cv,replace_time,service\nA,1e12,0.1,1,annual",
    "no scatter, no downtime": "id,law,mean_life,replace_time,service\nA,fixed,5000,0,annual",
    "nothing to rank": "id,mean_life,replace_time,replace_cost,service\nA,1000,1,5,annual",
    "only connectors": "id,law,replace_time,service\nA,none,1,annual",
    "all absorbed": """
        id,parent,quantity,structure,mean_life,replace_time,time_reserve,service,p0
        top,,,standby,,1,1000,annual,
        A,top,2,,1000,,,,0
    """,
}


@pytest.mark.parametrize("name", OBJECTS)
def test_no_tab_breaks(name, monkeypatch, caplog):
    monkeypatch.setattr(jobs, "_INLINE_SECONDS", 120)
    table = load(textwrap.dedent(OBJECTS[name]).strip().encode()).table
    app = AppTest.from_file(str(ROOT / "dashboard" / "app.py"), default_timeout=120)
    visit = Visit(workspace_of(Study(name, table, inputs={"max_runs": 200})), "owner")
    app.session_state["visit"] = visit
    app.run()
    for page in PAGES:
        app.switch_page(f"topics/{page}/page.py").run()
        if page == "compare":
            for button in (button for button in app.button if button.label == "Try it"):
                button.click().run()
        for title in [tab.label for tab in app.tabs] or [None]:
            if title:
                app.session_state[f"tabs {page}"] = title
                unfold(app.run())
            assert not app.exception, (page, title, app.exception[0].stack_trace)
            assert "A computation failed" not in caplog.text, (page, title)
            said = [item.value for item in (*app.header, *app.subheader, *app.metric)]
            assert said and not any({"nan", "inf", "None"} & set(s.split()) for s in said), said
