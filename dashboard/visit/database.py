"""The SQLite file that holds saved studies and drafts."""

import secrets
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from engine.decisions import Study, read_study
from engine.errors import InputError

VERSION = 1
FILE_NAME = "reliatree.sqlite3"
DRAFT_DAYS = 14
_DRAFTS_PER_VISITOR = 20

_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS studies (
    token TEXT PRIMARY KEY, owner TEXT NOT NULL, title TEXT NOT NULL,
    saved_at REAL NOT NULL, document BLOB NOT NULL
);
CREATE INDEX IF NOT EXISTS studies_by_owner ON studies (owner, saved_at);
CREATE TABLE IF NOT EXISTS drafts (
    owner TEXT NOT NULL, tab TEXT NOT NULL, saved_at REAL NOT NULL, document BLOB NOT NULL,
    PRIMARY KEY (owner, tab)
);
CREATE INDEX IF NOT EXISTS drafts_by_age ON drafts (saved_at);
PRAGMA user_version = {VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Listed:
    token: str
    title: str
    saved_at: float


class Database:
    """Each call has a connection and a transaction of its own, so any thread may call."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise self._unusable(error) from None
        with self._transaction() as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise InputError(
                    f"{self._path} has format version {version}, and this Reliatree reads up to "
                    f"version {VERSION}. Update Reliatree, or choose another --data-dir."
                )
            db.executescript(_SCHEMA)
            _expire_drafts(db)

    def save_study(self, owner: str, study: Study) -> str:
        """The study's token. It is on disk by the time this returns, and is never rewritten."""
        token = secrets.token_urlsafe(18)
        row = (token, owner, study.title, time.time(), _packed(study))
        with self._transaction() as db:
            db.execute("INSERT INTO studies VALUES (?, ?, ?, ?, ?)", row)
        return token

    def open_study(self, token: str) -> Study | None:
        return self._fetch("SELECT document FROM studies WHERE token = ?", token)

    def studies_of(self, owner: str) -> list[Listed]:
        query = "SELECT token, title, saved_at FROM studies WHERE owner = ? ORDER BY saved_at DESC"
        with self._transaction() as db:
            return [Listed(*row) for row in db.execute(query, (owner,))]

    def delete_study(self, owner: str, token: str) -> bool:
        with self._transaction() as db:
            query = "DELETE FROM studies WHERE owner = ? AND token = ?"
            return db.execute(query, (owner, token)).rowcount > 0

    def save_draft(self, owner: str, tab: str, study: Study) -> None:
        row = (owner, tab, time.time(), _packed(study))
        with self._transaction() as db:
            db.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?)", row)
            db.execute(
                "DELETE FROM drafts WHERE owner = ?1 AND tab NOT IN "
                "(SELECT tab FROM drafts WHERE owner = ?1 ORDER BY saved_at DESC LIMIT ?2)",
                (owner, _DRAFTS_PER_VISITOR),
            )
            _expire_drafts(db)

    def open_draft(self, owner: str, tab: str | None = None) -> Study | None:
        """The draft of one of the owner's tabs, or else their latest."""
        return self._fetch(
            "SELECT document FROM drafts WHERE owner = ?1 AND (?2 IS NULL OR tab = ?2) "
            "AND saved_at > ?3 ORDER BY saved_at DESC LIMIT 1",
            owner, tab, _expiry(),
        )  # fmt: skip

    def _fetch(self, query: str, *parameters: object) -> Study | None:
        with self._transaction() as db:
            row = db.execute(query, parameters).fetchone()
        return read_study(zlib.decompress(row[0])) if row else None

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path, timeout=30)) as db, db:
                db.execute("PRAGMA synchronous = EXTRA")
                db.execute("PRAGMA secure_delete = ON")
                yield db
        except sqlite3.Error as error:
            raise self._unusable(error) from None

    def _unusable(self, error: Exception) -> InputError:
        return InputError(
            f"The data folder {self._path.parent} cannot be used ({error}). "
            "Check its permissions and free space, or choose another with --data-dir."
        )


_in_use: list[Database] = []


def use_folder(folder: Path) -> None:
    _in_use[:] = [Database(folder)]


def current() -> Database:
    if not _in_use:
        raise InputError("There is no data folder to save in. Start the app with: reliatree serve")
    return _in_use[0]


def _packed(study: Study) -> bytes:
    return zlib.compress(study.to_bytes(), 1)


def _expiry() -> float:
    return time.time() - DRAFT_DAYS * 86400


def _expire_drafts(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM drafts WHERE saved_at <= ?", (_expiry(),))
