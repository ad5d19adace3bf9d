"""Databases that the two releases wrote, and what can go wrong while they are upgraded.

In each `team.sqlite3` Ann saved "Pumps" three times and "Fans" once, and Bob a "Pumps" of his own.
A study's seed counts the saves.
"""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.visit import database
from dashboard.visit.database import Database
from dashboard.visit.storage.documents import packed
from dashboard.visit.storage.file import FILE_NAME
from dashboard.visit.storage.schema import BACKUP_NAME
from engine import Settings
from engine.decisions import Study
from engine.model import make_table
from tests.support import ROOT

FORMATS = ROOT / "tests" / "formats"
posix_only = pytest.mark.skipif(os.name != "posix", reason="Needs resource limits and signals.")


@pytest.fixture(params=["version_1", "version_2"])
def folder(request):
    """Another user could not reach pytest's own folders."""
    with tempfile.TemporaryDirectory() as name:
        shutil.copy(FORMATS / request.param / "team.sqlite3", Path(name) / FILE_NAME)
        yield Path(name)


def rows(path, query):
    with closing(sqlite3.connect(path)) as raw, raw:
        return raw.execute(query).fetchall()


def content(path):
    with closing(sqlite3.connect(path)) as raw:
        return raw.execute("PRAGMA user_version").fetchone(), list(raw.iterdump())


def seeds(db, person):
    return {
        entry.name: [db.open_study(version.token).settings.seed for version in entry.versions]
        for entry in db.entries(person)
    }


def assert_whole(db):
    assert seeds(db, "ann") == {"Pumps": [5, 3, 1], "Fans": [4]}
    assert seeds(db, "bob") == {"Pumps": [2]}
    assert db.entries("cat") == []


def test_studies_stay_private_and_namesakes_become_versions(folder, monkeypatch):
    monkeypatch.setattr(database, "DRAFT_DAYS", 10**6)
    before, stored = content(folder / FILE_NAME), rows(folder / FILE_NAME, "SELECT * FROM studies")
    db = Database(folder)
    assert_whole(db)
    assert db.open_draft("ann", "tab").title == "Unfinished"
    assert rows(folder / FILE_NAME, "SELECT * FROM studies") == stored
    oldest = stored[0][0]
    assert db.entry("cat", oldest).on_newer(oldest).startswith("Version 1 is not the newest")
    assert content(folder / BACKUP_NAME) == before and BACKUP_NAME in db.trouble

    db.save_study("cat", db.open_study(oldest))
    assert Database(folder).trouble == "" and content(folder / BACKUP_NAME) == before


def test_other_equipment_of_one_name_is_neither_hidden_nor_deleted_with_it(folder):
    for seed, ids in ((6, "wxyz"), (7, "wxyq"), (8, "wabc")):
        study = Study("Pumps", make_table({"id": list(ids)}), Settings(seed=seed))
        with closing(sqlite3.connect(folder / FILE_NAME)) as raw, raw:
            row = (f"link {seed}", "ann", "Pumps", 4e9 + seed, packed(study))
            raw.execute("INSERT INTO studies VALUES (?, ?, ?, ?, ?)", row)
    db = Database(folder)
    others = {"Fans": [4], "Pumps (2)": [7, 6], "Pumps (3)": [8]}
    assert seeds(db, "ann") == others | {"Pumps": [5, 3, 1]}
    db.delete_study("ann", next(e.id for e in db.entries("ann") if e.name == "Pumps"))
    assert seeds(db, "ann") == others


def with_many_more(folder):
    """So that the upgrade outgrows SQLite's cache, and writes to the file before it commits."""
    rows(
        folder / FILE_NAME,
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 8000) "
        "INSERT INTO studies SELECT i, 'dan', printf('%0300d', i), 1.0, x'00' FROM n",
    )


HALF_WAY = """
import pathlib, sys, time
from dashboard.visit.database import Database
from dashboard.visit.storage import schema

def stop(*_):
    print("half-way", flush=True)
    time.sleep(600)

if sys.argv[2] == "backup":
    schema.os.fsync = stop
else:
    shelve = schema.shelve_strays
    schema.shelve_strays = lambda db: stop(shelve(db))
Database(pathlib.Path(sys.argv[1]))
"""


@posix_only
@pytest.mark.slow
@pytest.mark.parametrize("moment", ["backup", "migration"])
def test_a_kill_half_way_leaves_the_old_file_and_the_next_start_finishes(folder, tmp_path, moment):
    with_many_more(folder)
    before, size = content(folder / FILE_NAME), (folder / FILE_NAME).stat().st_size
    command = [sys.executable, "-c", HALF_WAY, folder, moment]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as server:
        said = server.stdout.readline()
        server.kill()
    assert said == "half-way\n"
    is_torn = (folder / FILE_NAME).stat().st_size > size
    assert is_torn == (folder / BACKUP_NAME).exists() == (moment == "migration")

    # As the earlier release would find it.
    assert content(shutil.copytree(folder, tmp_path / "copy") / FILE_NAME) == before
    assert_whole(Database(folder))
    assert content(folder / BACKUP_NAME) == before
    assert {path.name for path in folder.iterdir()} == {FILE_NAME, BACKUP_NAME}


HINDERED = """
import os, pathlib, resource, sys
from dashboard.visit.database import Database
from engine import InputError

room = int(sys.argv[2])
if room < 0 and os.getuid() == 0:
    os.seteuid(65534)
resource.setrlimit(resource.RLIMIT_FSIZE, (room, -1))
db = Database(pathlib.Path(sys.argv[1]))
newest = db.entries("ann")[0].versions[0]
study = db.open_study(newest.token)
print(newest.number, study.settings.seed, db.base_of_draft("ann", "tab"), db.trouble)
try:
    db.save_study("ann", study)
except InputError as error:
    print(error)
"""


@posix_only
@pytest.mark.slow
@pytest.mark.parametrize("hindrance", ["full in the backup", "full in the migration", "read-only"])
def test_a_folder_that_cannot_be_written_loses_nothing_and_can_be_read(folder, hindrance):
    file = folder / FILE_NAME
    before, size = content(file), file.stat().st_size
    room = {"full in the backup": size // 2, "full in the migration": size}.get(hindrance, -1)
    if hindrance == "read-only":
        file.chmod(0o444)
        folder.chmod(0o555)
    command = [sys.executable, "-c", HINDERED, folder, str(room)]
    start, refusal = subprocess.check_output(command, text=True, cwd=ROOT).splitlines()
    assert start.startswith("3 5 (None, False) Saved studies open, but nothing new can be saved")
    assert "free space" in refusal and "restart" in refusal
    folder.chmod(0o700)
    file.chmod(0o600)
    assert content(file) == before
    backup = [BACKUP_NAME] * (hindrance == "full in the migration")
    assert {path.name for path in folder.iterdir()} == {FILE_NAME, *backup}
    assert_whole(Database(folder))


def test_a_damaged_old_file_is_rescued_into_the_new_format(folder):
    with_many_more(folder)
    os.truncate(folder / FILE_NAME, (folder / FILE_NAME).stat().st_size - 50_000)
    db = Database(folder)
    assert "is damaged" in db.trouble
    assert_whole(db)
