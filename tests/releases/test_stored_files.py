"""What was stored with a release opens whole, and means what it did."""

import json
import shutil

import pytest

import engine
from dashboard.visit.database import Database
from dashboard.visit.storage.file import FILE_NAME
from dashboard.visit.workspace import workspace_of
from engine.decisions import read_study, with_packed_rest
from engine.tables import Book, column_named
from tests.simulation.samples import assert_near, standard_error
from tests.support import ROOT, stored

VERSION_2 = ROOT / "tests" / "formats" / "version_2"
RECORDED = json.loads((VERSION_2 / "figures.json").read_text("utf-8"))
TYPED = json.loads((VERSION_2 / "object.json").read_text("utf-8"))


def test_an_object_file_of_version_1_opens_whole():
    obj = engine.load(ROOT / "tests" / "formats" / "version_1" / "object.json")
    station = stored("station")
    assert obj.table[station.table.columns].equals(station.table)
    # The user's own columns, whatever later releases may mean by these names.
    assert obj.table["stock (not used)"].tolist() == ["yes"] * obj.rows
    assert obj.table["age (not used)"].tolist() == ["7"] * obj.rows
    for model in ("published", "plant"):
        own, plain = (engine.simulate(o, model=model, runs=50) for o in (obj, station))
        assert (own.mtbf, own.warnings) == (plain.mtbf, plain.warnings)


def assert_whole(table):
    assert table.values.tolist() == TYPED["rows"]
    assert [header.removesuffix(" (not used)") for header in table.columns] == TYPED["columns"]


def from_the_file(folder):
    return read_study((VERSION_2 / "study.json").read_bytes())


def from_the_workbook(folder):
    path = VERSION_2 / "study.xlsx"
    return with_packed_rest(engine.load(path).table, Book(path, column_named).embedded)


def from_the_database(folder):
    shutil.copy(VERSION_2 / FILE_NAME, folder)
    return Database(folder).open_study(RECORDED["token"])


def test_an_object_file_of_version_2_opens_whole():
    assert_whole(engine.load(VERSION_2 / "object.json").table)


@pytest.mark.parametrize("opened", [from_the_file, from_the_workbook, from_the_database])
def test_a_study_of_version_2_gives_the_figures_that_it_did(opened, tmp_path):
    study = opened(tmp_path)
    # As the dashboard opens it, and once more after it has been saved anew.
    for _ in range(2):
        study = read_study(workspace_of(study).to_study().to_bytes())
        assert (study.title, study.inputs["periodic_required"]) == ("Двор =1+1", 0.8)
        assert_whole(study.table)
        assert [scenario.name for scenario in study.scenarios] == list(RECORDED["scenarios"])
        for scenario in study.scenarios:
            result = engine.simulate(scenario.obj, scenario.settings)
            for name, value in RECORDED["scenarios"][scenario.name].items():
                assert_near(getattr(result, name), value, standard_error(getattr(result, name)))
