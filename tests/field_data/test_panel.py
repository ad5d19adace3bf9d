"""The dashboard's questions and its one edit, without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

import engine
from dashboard.visit import state
from dashboard.visit.workspace import workspace_of
from engine.decisions.study import Study
from tests.dashboard.pages import alerts
from tests.field_data import plant
from tests.support import eventually


def page():
    from dashboard.topics.object.importing.field_data import field_data_panel

    field_data_panel()


class Panel:
    def __init__(self, data):
        self.work = workspace_of(Study("Plant", engine.load(plant.OBJECT).table))
        self.app = AppTest.from_function(page, default_timeout=60)
        self.app.session_state["visit"] = state.Visit(self.work, "owner")
        self.app.run().file_uploader[0].upload("log.csv", data)
        self.run()

    def run(self):
        eventually(lambda: not self.app.run().get("progress"))
        assert not self.app.exception

    def named(self, kind, label):
        widgets = getattr(self.app, kind)
        return next(w for w in widgets if w.label.replace("\\", "").startswith(label))

    def set(self, kind, label, value):
        self.named(kind, label).set_value(value)
        self.run()

    def click(self, label):
        self.named("button", label).click()
        self.run()

    def cells(self, header):
        return self.work.table[header].tolist()


def test_the_choices_for_each_part_are_applied_in_one_edit():
    panel = Panel(plant.log(plant.HISTORIES | {"W9": [(10, 1), (500, 1)]}))
    before = panel.work.table
    panel.set("selectbox", "Law", "exponential")
    panel.set("selectbox", "Look at", "FN-9")
    panel.set("selectbox", "Law", "none")
    panel.set("selectbox", "Look at", "W9")
    panel.set("selectbox", "Law", "exponential")
    panel.set("selectbox", "Part", "W1-T1")
    panel.set("toggle", "Apply the repair times", False)
    panel.click("Apply to 4 parts")
    assert panel.cells("law") == ["", *["exponential"] * 3, "", "", "exponential"]
    assert panel.cells("mean_life [years]")[6] == f"{plant.END - 12} h"
    assert set(panel.cells("replace_time [min]")) == {"", "60"}
    assert "Applied to 4 parts" in panel.app.success[0].value
    panel.work.undo()
    assert panel.work.table.equals(before) and not panel.work.can_undo


def test_assets_can_be_fitted_alone_or_all_together():
    panel = Panel(plant.log())
    panel.set("toggle", "Group assets", False)
    assert len(panel.named("selectbox", "Look at").options) == 3
    panel.set("toggle", "Fit all rows", True)
    panel.click("Apply to 3 parts")
    assert len({panel.cells("mean_life [years]")[row] for row in (1, 2, 4)} - {"1"}) == 1


def test_a_plain_list_goes_to_the_part_that_is_chosen():
    panel = Panel(b"hours,status\n100,F\n250,F\n300,F\n450,F\n900,S")
    assert "Too little data" in alerts(panel.app) and panel.named("button", "Apply").disabled
    panel.set("selectbox", "Law", "exponential")
    panel.set("selectbox", "Part", "W1-V1")
    panel.click("Apply to the part")
    assert panel.cells("mean_life [years]")[5] == "500 h"


def test_what_the_file_leaves_open_is_asked_in_turn():
    rows = ["01/02/2024,ZM1,W1-F1,500", "01/03/2024,ZM2,W1-F1,700", "01/04/2024,ZM1,W1-F1,900"]
    panel = Panel("\n".join(["Date,Order type,Asset,Odometer (km)", *rows]).encode())
    assert "not known" in alerts(panel.app) and "--" not in alerts(panel.app)
    panel.set("selectbox", '"ZM1" means', "failure")
    panel.set("selectbox", '"ZM2" means', "other")
    assert "two ways" in alerts(panel.app) and not panel.app.subheader
    panel.set("selectbox", "Order of day", "dmy")
    assert not any(button.label.startswith("Apply") for button in panel.app.button)
    panel.click("Use as meter")
    assert "not in a unit of time" in alerts(panel.app)
    panel.set("text_input", "How much it runs", "2 km/h")
    panel.click("Apply to the part")
    assert panel.cells("mean_life [years]")[4] == "200 h"


def test_names_stay_text():
    panel = Panel(b"part,time,![q](u)\n![x](y),500,2\n![x](y),600,1\nb,700+,3")
    shown = [item.value for item in panel.app.markdown]
    panel.click("Leave unused")
    shown += [item.value for item in (*panel.app.warning, *panel.app.info, *panel.app.subheader)]
    assert all(name in "".join(shown).replace("\\", "") for name in ("![x](y)", "![q](u)"))
    assert not any("![" in text for text in shown)


def test_the_running_hours_of_the_study_are_offered_for_dated_records():
    def life_of_a_pump(hours):
        panel = Panel(plant.log(plant.HISTORIES))
        panel.work.inputs.update(model="plant", running_hours=hours)
        panel.run()
        if hours:
            panel.click("Count only")
        assert not any(button.label.startswith("Count only") for button in panel.app.button)
        panel.set("selectbox", "Law", "exponential")
        panel.click("Apply to")
        return float(panel.cells("mean_life [years]")[1].split()[0])

    assert life_of_a_pump("Mon-Fri 06-22") == pytest.approx(life_of_a_pump("") * 80 / 168, rel=0.01)
