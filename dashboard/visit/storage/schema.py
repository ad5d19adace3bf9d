"""The database's tables, and the way to them from version 1.

Version 2 only adds to version 1, so no stored document is ever rewritten. A row of `studies` is
one version's document, and its `owner` is whoever saved it. `library` has the studies themselves.
"""

import os
import secrets
import sqlite3
from contextlib import closing
from pathlib import Path

from dashboard.visit.storage.documents import is_same_equipment, rows_in

VERSION = 2
BACKUP_NAME = "reliatree.version-1.sqlite3"

_VERSION_1 = """
CREATE TABLE studies (
    token TEXT PRIMARY KEY, owner TEXT NOT NULL, title TEXT NOT NULL,
    saved_at REAL NOT NULL, document BLOB NOT NULL
);
CREATE INDEX studies_by_owner ON studies (owner, saved_at);
CREATE TABLE drafts (
    owner TEXT NOT NULL, tab TEXT NOT NULL, saved_at REAL NOT NULL, document BLOB NOT NULL,
    PRIMARY KEY (owner, tab)
);
CREATE INDEX drafts_by_age ON drafts (saved_at)
"""
_ADDED = {
    "library": """id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL,
        shared INTEGER NOT NULL, last_number INTEGER NOT NULL""",
    "versions": """token TEXT PRIMARY KEY, study TEXT NOT NULL, number INTEGER NOT NULL,
        made_from INTEGER, note TEXT NOT NULL, headline TEXT, UNIQUE (study, number)""",
    "opened_links": "person TEXT NOT NULL, token TEXT NOT NULL, PRIMARY KEY (person, token)",
    "typed_names": "person TEXT PRIMARY KEY, name TEXT NOT NULL",
    "answers": "key TEXT PRIMARY KEY, document TEXT NOT NULL",
}
TABLES = ("studies", "drafts", *_ADDED)


def upgrade(db: sqlite3.Connection, version: int) -> None:
    """Within the caller's transaction. A new file has version 0."""
    for statement in _VERSION_1.split(";") if version < 1 else ():
        db.execute(statement)
    for table, columns in _ADDED.items():
        db.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")
    db.execute("ALTER TABLE drafts ADD COLUMN based_on TEXT")
    shelve_strays(db)
    db.execute(f"PRAGMA user_version = {VERSION}")


def upgrade_in_memory(db: sqlite3.Connection) -> None:
    """Lets this connection read a file of version 1 that cannot be written."""
    db.execute("PRAGMA temp_store = MEMORY")
    for table, columns in _ADDED.items():
        db.execute(f"CREATE TEMP TABLE {table} ({columns})")
    db.execute("CREATE TEMP VIEW drafts AS SELECT *, NULL AS based_on FROM main.drafts")
    shelve_strays(db)
    db.commit()
    db.execute("PRAGMA query_only = ON")


def shelve_strays(db: sqlite3.Connection) -> None:
    """Documents that belong to no study become private ones of whoever saved them.

    Those that one person saved under one name, and of the same equipment, are the versions of one
    study, the oldest first.
    """
    db.execute("DELETE FROM versions WHERE study NOT IN (SELECT id FROM library)")
    strays: dict[tuple[str, str], list[str]] = {}
    for owner, title, token in db.execute(
        "SELECT owner, title, token FROM studies "
        "WHERE token NOT IN (SELECT token FROM versions) ORDER BY saved_at, rowid"
    ):
        strays.setdefault((owner, title), []).append(token)
    for (owner, title), namesakes in strays.items():
        for count, tokens in enumerate(_by_equipment(db, namesakes), 1):
            study = new_study(db, owner, f"{title} ({count})" if count > 1 else title, len(tokens))
            db.executemany(
                "INSERT INTO versions VALUES (?, ?, ?, NULL, '', NULL)",
                ((token, study, number) for number, token in enumerate(tokens, 1)),
            )


def _by_equipment(db: sqlite3.Connection, tokens: list[str]) -> list[list[str]]:
    """Each joins the first group with whose latest it has most of the rows in common."""
    if len(tokens) == 1:
        return [tokens]
    groups: list[list[str]] = []
    latest: list[set[tuple[str, str]]] = []
    for token in tokens:
        query = "SELECT document FROM studies WHERE token = ?"
        rows = rows_in(db.execute(query, (token,)).fetchone()[0])
        for place, other in enumerate(latest):
            if is_same_equipment(rows, other):
                groups[place].append(token)
                latest[place] = rows
                break
        else:
            groups.append([token])
            latest.append(rows)
    return groups


def new_study(db: sqlite3.Connection, owner: str, name: str, last_number: int = 0) -> str:
    """The id of a private study. It opens nothing, so it need not be kept secret."""
    study = secrets.token_hex(12)
    db.execute("INSERT INTO library VALUES (?, ?, ?, 0, ?)", (study, owner, name, last_number))
    return study


def back_up(path: Path) -> None:
    """The copy gets its name only once it is whole and on disk."""
    part = path.with_name("backup.part")
    try:
        part.unlink(missing_ok=True)
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(part)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            part.chmod(path.stat().st_mode & 0o777)
            source.backup(copy)
        with part.open("rb+") as written:
            os.fsync(written.fileno())
        part.replace(path.with_name(BACKUP_NAME))
    finally:
        part.unlink(missing_ok=True)
