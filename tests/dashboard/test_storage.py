import json
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

import engine
from dashboard.visit import database, drafts
from dashboard.visit.database import Database
from dashboard.visit.storage.file import FILE_NAME
from dashboard.visit.workspace import workspace_of
from engine import InputError, Scenario, Settings
from engine.decisions import identity
from engine.decisions.study import Study, read_study
from engine.model.table import make_table
from tests.support import ROOT, stored

VERSION_1 = ROOT / "tests" / "formats" / "version_1"


def study(title="Pumps"):
    obj = stored("station")
    settings = Settings(strategy="scheduled", schedule={"annual": 8760}, seed=7)
    return Study(title, obj.table, settings, {"periodic_life": 5.0}, (Scenario("Old", obj),))


def test_a_saved_study_reopens_exactly_after_a_restart(tmp_path):
    saved = study("Robert'); DROP TABLE studies; --")
    token = Database(tmp_path).save_study("owner", saved)
    assert len(token) >= 24
    assert Database(tmp_path).open_study(token).to_bytes() == saved.to_bytes()
    assert Database(tmp_path).open_study(token[:-1]) is None


def test_a_draft_is_private_may_be_invalid_and_expires(tmp_path, monkeypatch):
    db = Database(tmp_path)
    db.save_draft("owner", "tab", Study("Unfinished", make_table({"id": ["", "a", "a"]})))
    token = db.save_study("owner", study())
    assert db.open_draft("owner", "tab").table["id"].tolist() == ["", "a", "a"]
    assert db.open_draft("colleague", "tab") is None
    later = time.time() + (database.DRAFT_DAYS + 1) * 86400
    monkeypatch.setattr(database.time, "time", lambda: later)
    assert db.open_draft("owner", "tab") is None
    assert Database(tmp_path).open_study(token)
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as raw:
        assert raw.execute("SELECT count(*) FROM drafts").fetchone() == (0,)


def test_drafts_are_listed_by_title_beside_studies_and_each_content_once(tmp_path):
    db, odd = Database(tmp_path), 'A "title": é 🔧'
    db.save_study("owner", study("Saved"))
    for name, title in (("a", "Saved"), ("b", odd), ("c", odd)):
        db.save_draft("owner", name, study(title))
    db.save_draft("colleague", "d", study("Private"))
    assert [(w.title, w.is_draft) for w in db.work_of("owner")] == [(odd, True), ("Saved", False)]


def test_a_reload_carries_on_with_its_draft_and_a_second_tab_does_not_overwrite_it(tmp_path):
    db, first_is_open = database.use_folder(tmp_path), [True]
    first = drafts.Draft("owner", lambda: first_is_open[0])
    first.keep(study("First"))
    second = drafts.Draft("owner", lambda: True, first.name)
    second.keep(study("Second"))
    first_is_open[0] = False
    reloaded = drafts.Draft("owner", lambda: True, first.name)
    reloaded.keep(study("Reloaded"))
    # The first tab was only asleep.
    first.keep(study("Woken"))
    drafts.wait_for_writes()
    assert sorted(work.title for work in db.work_of("owner")) == ["Reloaded", "Second", "Woken"]


SAVER = """
import itertools, pathlib, sys
from dashboard.visit.database import Database
from engine.model.table import make_table
from engine.decisions.study import Study

db = Database(pathlib.Path(sys.argv[1]))
table = make_table({"id": [str(row * row) for row in range(3000)]})
for number in itertools.count():
    print(number, db.save_study("owner", Study(str(number), table)), flush=True)
"""


def test_every_acknowledged_study_survives_a_kill_in_the_middle_of_a_write(tmp_path):
    acknowledged, journal, torn = [], tmp_path / f"{FILE_NAME}-journal", 0
    for _ in range(12):
        command = [sys.executable, "-c", SAVER, tmp_path]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as saver:
            lines = [saver.stdout.readline() for _ in range(3)]
            while not journal.exists() and saver.poll() is None:
                pass
            saver.kill()
            lines += saver.stdout.readlines()
        acknowledged += [line.split() for line in lines if line.endswith("\n")]
        torn += journal.exists()
        if torn == 2:
            break
    assert torn, "no kill landed within a transaction"
    db, ids = Database(tmp_path), [str(row * row) for row in range(3000)]
    for title, token in acknowledged:
        found = db.open_study(token)
        assert (found.title, found.table["id"].tolist()) == (title, ids)
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as raw:
        assert raw.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def check_version_1(found):
    assert found.title == "Насосная =1+1"
    assert found.table.values.tolist() == stored("station").table.values.tolist()
    settings = found.settings
    assert settings == Settings(
        strategy="scheduled", schedule={"annual": 8760, "half-year": 4380}, seed=7,
        group_repair="online", inspection_time=1,
    )  # fmt: skip
    assert found.inputs["periodic_required"] == 0.8
    (scenario,) = found.scenarios
    assert (scenario.name, scenario.settings.horizon) == ("Published", 200_000)
    solution = engine.solve(scenario.obj, scenario.settings)
    assert solution.mtbf.value == pytest.approx(1463.8, abs=0.05)
    # Its pinned scenario stays the baseline with its own settings, also once it is saved anew.
    for _ in range(2):
        found = read_study(workspace_of(found).to_study().to_bytes())
        first, present = found.scenarios
        assert (first.name, *identity(first)) == (scenario.name, *identity(scenario))
        assert present.settings == found.settings == settings


def test_a_study_file_of_version_1_opens_whole():
    check_version_1(read_study((VERSION_1 / "study.json").read_bytes()))


def test_a_database_of_version_1_opens_whole(tmp_path):
    shutil.copy(VERSION_1 / FILE_NAME, tmp_path)
    db = Database(tmp_path)
    (listed,) = (work for work in db.work_of("owner") if not work.is_draft)
    check_version_1(db.open_study(listed.token))


def test_newer_formats_are_refused_clearly(tmp_path):
    document = json.loads(study().to_bytes()) | {"version": 99}
    with pytest.raises(InputError, match=r"version 99.*Update Reliatree"):
        read_study(json.dumps(document).encode())
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as raw:
        raw.execute("PRAGMA user_version = 3")
    with pytest.raises(InputError, match=r"version 3.*Update Reliatree"):
        Database(tmp_path)


@pytest.mark.parametrize("key", ["title", "settings", "inputs", "object", "scenarios", "version"])
@pytest.mark.parametrize("value", [None, [[]], {"x": {}}])
def test_a_damaged_study_gives_our_own_error(key, value):
    document = json.loads(study().to_bytes()) | {key: value}
    if (key, type(value)) == ("inputs", dict):
        assert read_study(json.dumps(document).encode()).inputs == value
    else:
        with pytest.raises(InputError):
            read_study(json.dumps(document).encode())


def test_the_latest_answers_win_and_the_oldest_make_room(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "MOST_ANSWERS", 2)
    db = Database(tmp_path)
    for key, document in (("a", "1"), ("b", "2"), ("a", "3"), ("c", "4")):
        db.keep_answers(key, document)
    assert [Database(tmp_path).answers(key) for key in "abc"] == ["3", None, "4"]
    db.keep_answers("a", "x" * database.LONGEST_ANSWERS)
    assert db.answers("a") is None
