"""What was written against a release keeps working. A `surface_` file is each one's record."""

import json
from pathlib import Path

import pytest
from distributed import LocalCluster

from tests.releases import program_0_1, program_0_1_plant
from tests.releases.surface import signatures, surface_of
from tests.support import command

PROGRAMS = {"0_1": program_0_1, "0_1_plant": program_0_1_plant}
RELEASED = {
    release: json.loads(Path(__file__).with_name(f"surface_{release}.json").read_text("utf-8"))
    for release in PROGRAMS
}


@pytest.fixture(scope="module")
def scheduler():
    options = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", protocol="tcp", **options) as cluster:
        yield cluster.scheduler_address


def lost(released, got):
    present = surface_of(got)
    assert set(present) == set(released)
    return [f"{case}: {path}" for case in released for path in {*released[case]} - {*present[case]}]


@pytest.mark.parametrize("release", PROGRAMS)
def test_a_python_program_finds_all_that_it_did(release, tmp_path, scheduler):
    assert lost(RELEASED[release]["python"], PROGRAMS[release].in_python(tmp_path, scheduler)) == []


@pytest.mark.parametrize("release", PROGRAMS)
def test_a_shell_script_finds_all_that_it_did(release, tmp_path, scheduler, capsys):
    def reliatree(*words):
        return command(capsys, *words)[:2]

    got = PROGRAMS[release].from_the_shell(tmp_path, scheduler, reliatree)
    assert lost(RELEASED[release]["shell"], got) == []


@pytest.mark.parametrize(
    ("release", "name"), [(r, name) for r in PROGRAMS for name in RELEASED[r]["signatures"]]
)
def test_arguments_keep_their_places_and_defaults(release, name):
    released, present = RELEASED[release]["signatures"][name], signatures()[name]
    positional = [argument for argument in released if argument[1] == "POSITIONAL_OR_KEYWORD"]
    assert present[: len(positional)] == positional
    assert [argument for argument in released if argument not in present] == []
    assert [a for a in present if a not in released and a[2] is None and "VAR" not in a[1]] == []
