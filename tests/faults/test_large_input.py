"""Small files that once took gigabytes, or many seconds of the server's own time."""

import json
import subprocess
import sys

import pytest

from dashboard.visit.limits import SCENARIOS_READ
from engine import limits
from engine.decisions import read_study
from engine.tables import Book
from tests.dashboard.pages import alerts, app_for
from tests.faults.support import given, upload
from tests.support import ROOT
from tests.tables.files import refusal, workbook

MEASURED = """
import resource, sys
from engine import cli
code = cli.main(sys.argv[1:])
print(code, *(resource.getrusage(whose).ru_maxrss for whose in (0, -1)))
"""
WIDE = {"columns": ["id", "mean_life", *map(str, range(4999))], "rows": [["A", "5"] + [""] * 4999]}


@pytest.mark.skipif(sys.platform != "linux", reason="Reads Linux's peak memory, in kB.")
@pytest.mark.parametrize("name", ["long_note.xlsx", "no_addresses.xlsx"])
def test_a_command_refuses_a_swelling_workbook_within_a_gigabyte(name):
    path = ROOT / "tests" / "faults" / "inputs" / name
    # A process inherits the peak of the one that starts it, so a small one stands between.
    between = "import subprocess, sys; subprocess.run(sys.argv[1:])"
    command = [sys.executable, "-c", between, sys.executable, "-c", MEASURED, "check", path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    code, *peaks = map(int, done.stdout.split())
    assert code == 2 and sum(peaks) < 2**20
    assert "more memory than the limit" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("box", "data"),
    [
        (0, b"Item,MTBF\np,5"),
        (0, workbook(("S", [["Item", "MTBF"], ["p", 5]]))),
        (0, given("endless.json")),
        (1, b"id,MTBF\n111,5"),
        (2, b"time,status\n5,F\n6,F\n9,S"),
    ],
    ids=["table", "workbook", "study", "second table", "field data"],
)
def test_no_upload_is_opened_in_the_servers_process(box, data, db, monkeypatch):
    app = app_for(address={"sample": "hierarchy"})
    tab = app.session_state["tabs object"] = ["Editor", "Join a second table", "Fit field data"][
        box
    ]
    app.run()
    opened = []
    monkeypatch.setattr(Book, "__init__", lambda *_: opened.append(tab))
    upload(app, "file", data, app.main if box else app.sidebar, {"tabs object": tab})
    assert not opened and "was not read" not in alerts(app)
    work = app.session_state["visit"].workspace
    assert work.can_undo or app.session_state[f"{['import', 'join', 'field data'][box]} incoming"]


def test_only_the_scenarios_that_will_open_are_read(db):
    document = json.loads(given("many_scenarios.json"))
    assert len(document["scenarios"]) > 1000
    document["scenarios"][SCENARIOS_READ] = "would be refused, if it were read"
    app = upload(app_for(address={"sample": "hierarchy"}), "many", json.dumps(document).encode())
    assert len(app.session_state["visit"].workspace.what_ifs) == 6
    assert "Only the first 6" in alerts(app)


@pytest.mark.parametrize("place", ["object", "scenario"])
def test_the_limit_on_columns_holds_in_an_uploaded_study(place, db):
    document = json.loads(given("many_scenarios.json"))
    (document if place == "object" else document["scenarios"][0])["object"] = WIDE
    app = upload(app_for(address={"sample": "hierarchy"}), "wide", json.dumps(document).encode())
    assert f"5,001 columns; the limit is {limits.COLUMNS:,}" in alerts(app)


def test_the_limit_on_columns_holds_in_an_object_file_but_not_for_stored_work():
    document = {"format": "reliatree-object", "version": 2} | WIDE
    assert "5,001 columns" in str(refusal(json.dumps(document).encode()))
    stored = json.loads(given("endless.json")) | {"object": WIDE}
    assert read_study(json.dumps(stored).encode()).table.shape == (1, 5001)
