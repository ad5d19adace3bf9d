"""Damage is named and set aside, and the rest still opens."""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.visit import database
from dashboard.visit.database import Database
from dashboard.visit.storage.file import FILE_NAME
from engine import InputError
from engine.decisions import Study
from engine.model import make_table
from tests.dashboard.pages import OWNER, alerts, app_for
from tests.support import ROOT, stored


def study(title):
    return Study(title, stored("pump_pair").table)


def flip_a_byte(folder, table):
    """Of the latest row."""
    with closing(sqlite3.connect(folder / FILE_NAME)) as raw, raw:
        row, data = raw.execute(f"SELECT max(rowid), document FROM {table}").fetchone()
        spoilt = data[:40] + bytes([data[40] ^ 0xFF]) + data[41:]
        raw.execute(f"UPDATE {table} SET document = ? WHERE rowid = ?", (spoilt, row))


def title_in(app):
    assert not app.exception
    return app.session_state["visit"].workspace.title


@pytest.mark.parametrize("address", [{}, {"draft": "second"}])
def test_a_damaged_draft_is_named_once_and_the_one_before_opens(db, tmp_path, address):
    db.save_draft(OWNER, "first", study("Earlier"))
    db.save_draft(OWNER, "second", study("Later"))
    flip_a_byte(tmp_path, "drafts")
    app = app_for(address=address)
    assert title_in(app) == "Earlier" and "is damaged, and was set aside" in alerts(app)
    app = app_for()
    assert title_in(app) == "Earlier" and "damaged" not in alerts(app)


def test_a_damaged_study_is_named_and_the_others_open(db, tmp_path):
    sound, damaged = (db.save_study(OWNER, study(title)) for title in ("Sound", "Pumps 2025"))
    flip_a_byte(tmp_path, "studies")
    said = alerts(app_for(address={"study": damaged}))
    assert 'The study "Pumps 2025"' in said and "backup" in said
    assert title_in(app_for(address={"study": sound})) == "Sound"


def many_studies(folder):
    db, table = Database(folder), make_table({"id": [str(row**3) for row in range(900)]})
    return [db.save_study(OWNER, Study(f"Study {number}", table)) for number in range(30)]


def test_a_truncated_database_is_set_aside_and_what_is_left_opens(db, tmp_path):
    tokens, file = many_studies(tmp_path), tmp_path / FILE_NAME
    left = file.read_bytes()[: file.stat().st_size * 2 // 3]
    file.write_bytes(left)
    with pytest.raises(InputError, match=r"is damaged.*backup"):
        db.open_study(tokens[0])

    db = database.use_folder(tmp_path)
    (aside,) = tmp_path.glob("*damaged*")
    assert aside.read_bytes() == left
    assert aside.name in db.trouble and "backup" in db.trouble and "permission" not in db.trouble
    assert [db.open_study(token).title for token in tokens[:15]] == [
        f"Study {n}" for n in range(15)
    ]
    assert "ask for the backup" in alerts(app_for(address={"study": tokens[-1]}))
    assert db.open_study(db.save_study(OWNER, study("New"))).title == "New"
    assert Database(tmp_path).trouble == ""


@pytest.mark.parametrize("lines", [0, 500])
def test_a_file_that_is_no_database_is_set_aside(tmp_path, lines):
    (tmp_path / FILE_NAME).write_bytes(b"Not a database. " * lines)
    db = Database(tmp_path)
    assert "0 of its studies rescued" in db.trouble
    assert db.open_study(db.save_study(OWNER, study("New"))).title == "New"


START = """
import json, os, pathlib, resource, sys
from dashboard.visit.database import Database
from engine import InputError
from engine.decisions import read_study

os.chdir(sys.argv[1])
found = {}
for name, token in json.loads(sys.argv[2]).items():
    if name == "read-only" and os.getuid() == 0:
        os.seteuid(65534)
    resource.setrlimit(resource.RLIMIT_FSIZE, (-1 if name == "read-only" else 0, -1))
    db = Database(pathlib.Path(name))
    study = db.open_study(token)
    try:
        db.save_study("owner", study)
    except InputError as error:
        found[name] = study.title, db.trouble, str(error)
print(json.dumps(found))
"""


@pytest.fixture
def tmp_path():
    """Another user could not reach pytest's own, and root may write anywhere."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


@pytest.mark.skipif(os.name != "posix", reason="Fills the disk through a resource limit.")
def test_studies_open_from_a_full_or_read_only_folder(tmp_path):
    tokens = {n: many_studies(tmp_path / n)[0] for n in ("full", "full, damaged", "read-only")}
    damaged = tmp_path / "full, damaged" / FILE_NAME
    os.truncate(damaged, damaged.stat().st_size - 5000)
    tmp_path.chmod(0o755)
    (tmp_path / "read-only" / FILE_NAME).chmod(0o444)
    (tmp_path / "read-only").chmod(0o555)
    command = [sys.executable, "-c", START, tmp_path, json.dumps(tokens)]
    found = json.loads(subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)
    assert list(found) == list(tokens)
    for name, (title, trouble, refusal) in found.items():
        assert title == "Study 0" and "nothing new can be saved" in trouble
        assert ("backup" if "damaged" in name else "free space") in refusal
