"""What was written or stored with release 0.1 keeps working. `surface_0_1.json` is its record."""

import json
from pathlib import Path

import pytest
from distributed import LocalCluster

import engine
from tests.releases import program_0_1 as program
from tests.releases.surface import signatures, surface_of
from tests.support import ROOT, command, stored

RELEASED = json.loads(Path(__file__).with_name("surface_0_1.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def scheduler():
    options = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", protocol="tcp", **options) as cluster:
        yield cluster.scheduler_address


def lost(released, got):
    present = surface_of(got)
    assert set(present) == set(released)
    return [f"{case}: {path}" for case in released for path in {*released[case]} - {*present[case]}]


def test_a_python_program_finds_all_that_it_did(tmp_path, scheduler):
    assert lost(RELEASED["python"], program.in_python(tmp_path, scheduler)) == []


def test_a_shell_script_finds_all_that_it_did(tmp_path, scheduler, capsys):
    got = program.from_the_shell(tmp_path, scheduler, lambda *words: command(capsys, *words)[:2])
    assert lost(RELEASED["shell"], got) == []


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_arguments_keep_their_places_and_defaults(name):
    released, present = RELEASED["signatures"][name], signatures()[name]
    positional = [argument for argument in released if argument[1] == "POSITIONAL_OR_KEYWORD"]
    assert present[: len(positional)] == positional
    assert [argument for argument in released if argument not in present] == []
    assert [a for a in present if a not in released and a[2] is None and "VAR" not in a[1]] == []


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
