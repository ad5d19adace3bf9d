"""The dashboard's import controls, without a browser."""

import pytest
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.testing.v1 import AppTest

from dashboard.visit import state
from dashboard.visit.workspace import workspace_of
from engine.decisions.study import Study
from tests.support import eventually, stored
from tests.tables.files import lives, parents, workbook


def page():
    from dashboard.topics.common.fill import fill_control
    from dashboard.topics.object.importing.field_data import field_data_panel
    from dashboard.topics.object.importing.join import join_panel
    from dashboard.topics.object.importing.upload import import_step, upload_control

    upload_control()
    if not import_step():
        fill_control()
        join_panel()
        field_data_panel()


class Page:
    def __init__(self):
        self.work = workspace_of(Study("Bridge", stored("bridge").table))
        self.app = AppTest.from_function(page, default_timeout=60)
        self.app.session_state["visit"] = state.Visit(self.work, "owner")
        self.run()

    def run(self):
        eventually(lambda: not self.app.run().get("progress"))
        assert not self.app.exception

    def upload(self, data, box=0):
        self.app.file_uploader[box].upload("file.csv", data)
        self.run()

    def _named(self, widgets, label):
        return next(w for w in widgets if w.label.replace("\\", "").startswith(label))

    def select(self, label, text):
        box = self._named(self.app.selectbox, label)
        box.set_value(next(n for n, option in enumerate(box.options) if option.startswith(text)))
        self.run()

    def type(self, label, text):
        self._named(self.app.text_input, label).set_value(text)

    def button(self, label):
        return self._named(self.app.button, label)

    def click(self, label):
        self.button(label).click()
        self.run()

    @property
    def errors(self):
        return " ".join(error.value for error in self.app.error).replace("\\", "")


@pytest.fixture
def visit():
    return Page()


def test_each_guess_can_be_changed(visit):
    spares = [["Spare parts"], ["Code", "Pos", "Qty", "Uptime"], ["A", "1", 1], ["B", "1.1", 3, 2]]
    visit.upload(workbook(("Old", [["id", "name", "MTBF", "cv"], ["p", "", 5]]), ("New", spares)))
    visit.select("Sheet", "New")
    visit.select("Header row", "1")
    assert "No column is known" in visit.errors and visit.button("Import").disabled
    visit.select("Header row", "2")
    visit.select("Uptime", "Mean life")
    visit.select("Unit of Uptime", "Unit: years")
    visit.select("Qty", "Not used")
    visit.select("Tree form", "Flat")
    assert "no mean life" in visit.errors
    visit.select("Tree form", "Outline")
    assert visit.work.title == "Bridge"
    visit.click("Import")
    obj = visit.work.sheet.obj
    assert (parents(obj), lives(obj), obj.parts) == ({"A": "", "B": "A"}, {"B": 17520}, 1)


def test_a_doubtful_number_blocks_the_import_until_it_is_answered(visit):
    visit.upload("id;name;mean_life\np;Řídicí;1.500".encode("cp1250"))
    assert visit.button("Import").disabled and "--" not in visit.errors
    visit.select("Encoding", "Windows-1250")
    visit.select("Decimal mark", "Comma")
    visit.click("Import")
    assert visit.work.table.to_numpy().tolist() == [["p", "Řídicí", "1500"]]


@pytest.mark.parametrize(
    "data", [b"", b"id,mean_life\n", b"%PDF", b'{"format": "reliatree-study", "version": 9}']
)
def test_a_failed_upload_changes_nothing(visit, data):
    before = visit.work.fingerprint()
    visit.upload(data)
    assert "was not read" in visit.errors and visit.work.fingerprint() == before
    visit.click("Dismiss")
    assert not visit.errors


def test_a_file_that_was_lost_on_its_way_is_asked_for_again(visit, monkeypatch):
    monkeypatch.setattr(MemoryUploadedFileManager, "get_files", lambda *_, **__: [])
    visit.upload(b"id,mean_life\np,5")
    assert "Upload it again" in visit.errors and not visit.work.can_undo


def test_a_cancelled_import_changes_nothing(visit):
    visit.upload(b"Item,MTBF\np,5")
    visit.click("Cancel")
    assert not visit.work.can_undo and not visit.app.header


def test_a_question_is_answered_with_one_click(visit):
    visit.upload(b"Level,Item,Stk,MTBF\n1,axle,2,\n2,hub,4,5000\n1,lamp,3,5000")
    assert "1 question" in visit.app.header[0].value
    visit.click("Use as quantity")
    visit.click("They are totals already")
    assert "ready to import: 3 rows, 7 parts" in visit.app.header[0].value.replace("\\", "")
    visit.select("Quantities", "In one parent")
    visit.click("Import")
    assert visit.work.sheet.obj.parts == 11


def test_a_row_that_was_left_out_can_be_taken_back(visit):
    visit.upload(b"Item,FIT\na,5\nb,6\nSystem total,11")
    assert visit.app.multiselect[0].value == [4]
    visit.app.multiselect[0].set_value([])
    visit.run()
    visit.click("Import")
    assert visit.work.sheet.obj.rows == 3


def test_what_the_step_fills_in_is_recorded(visit):
    visit.upload(b"Item,MTTR\na,5\nb,")
    visit.type("Mean life", "1e5")
    visit.click("Fill in")
    visit.click("Import")
    visit.type("Replacement time", "2")
    visit.click("Fill in")
    assert visit.work.sheet.obj.assumed == {"mean_life": 2, "replace_time": 1}


def test_a_study_opens_whole(visit):
    visit.upload(Study("Mine", stored("station").table, inputs={"note": 1}).to_bytes())
    assert (visit.work.title, visit.work.inputs["note"]) == ("Mine", 1)


def test_filling_refuses_bad_text_keeps_it_and_can_be_undone(visit):
    visit.upload(b"id,mean_life\na,0\nb,\nc,5")
    visit.click("Import and mend later")
    visit.type("Mean life for the 2 parts", "long")
    visit.click("Fill in")
    assert "not a number" in visit.errors and visit.app.text_input[0].value == "long"
    visit.click("They never fail")
    assert visit.work.table["mean_life"].tolist() == ["never", "never", "5"]
    visit.work.undo()
    assert visit.work.table["mean_life"].tolist() == ["0", "", "5"]


@pytest.mark.parametrize("rows", [0, 2])
def test_the_panels_cope_with_a_broken_table(visit, rows):
    broken = visit.work.table.head(rows).assign(id="A", parent="A", p0="x")
    visit.work.edit(broken.drop(columns="id") if rows == 0 else broken)
    visit.upload(b"id,MTBF\nA,5", box=1)
    visit.upload(b"time,status\n500,F\n600,S", box=2)
    assert visit.button("Apply to the part").disabled
