"""The SQLite file that holds saved studies and drafts."""

import json
import secrets
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from dashboard.visit import salvage
from engine.decisions import Study, read_study
from engine.errors import InputError, TooNew, quoted

VERSION = 1
FILE_NAME = "reliatree.sqlite3"
DRAFT_DAYS = 14
DRAFTS_PER_VISITOR = 30
MOST_ANSWERS, LONGEST_ANSWERS = 1000, 100_000
_HEAD_BYTES = 4096
_SET_ASIDE = "reliatree.damaged-{}.sqlite3"
_RESTORE = "To get every study back, stop the server and restore the file from its backup."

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
CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, document TEXT NOT NULL);
PRAGMA user_version = {VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Listed:
    token: str
    title: str
    saved_at: float
    is_draft: bool = False

    @property
    def when(self) -> str:
        return _when(self.saved_at)


class Damaged(InputError):
    """One stored study or draft cannot be read. The others are not affected."""

    set_aside = False


class Database:
    """Each call has a connection and a transaction of its own, so any thread may call."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._left_damaged = False
        # What whoever runs the server should know.
        self.trouble = ""
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            existed = self._path.exists()
        except OSError as error:
            raise self._unusable(error) from None
        if existed and salvage.is_damaged(self._path):
            self._replace_damaged()
        if self._left_damaged:
            return
        with self._transaction() as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > VERSION:
            raise TooNew(
                f"{self._path} has format version {version}, and this Reliatree reads up to "
                f"version {VERSION}. Update Reliatree, or choose another --data-dir."
            )
        try:
            with self._transaction() as db:
                db.executescript(_SCHEMA)
                _expire_drafts(db)
        except InputError as error:
            if version == 0:
                raise
            self.trouble = f"Saved studies open, but nothing new can be saved. {error}"

    @property
    def has_lost_studies(self) -> bool:
        return any(self._path.parent.glob(_SET_ASIDE.format("*")))

    def save_study(self, owner: str, study: Study) -> str:
        """The study's token. It is on disk by the time this returns, and is never rewritten."""
        token = secrets.token_urlsafe(18)
        row = (token, owner, study.title, time.time(), _packed(study))
        with self._transaction() as db:
            db.execute("INSERT INTO studies VALUES (?, ?, ?, ?, ?)", row)
        return token

    def open_study(self, token: str) -> Study | None:
        """A damaged study stays where it is, so that its link goes on saying what happened."""
        query = "SELECT title, saved_at, document FROM studies WHERE token = ?"
        with self._transaction() as db:
            row = db.execute(query, (token,)).fetchone()
        if row is None:
            return None
        if study := _unpacked(row[2]):
            return study
        raise Damaged(
            f"The study {quoted(row[0])}, saved on {_when(row[1])}, is damaged. "
            "Whoever runs the server can restore it from a backup."
        )

    def work_of(self, owner: str) -> list[Listed]:
        """The latest first. A draft is left out if a study or a later draft holds the same."""
        # A packed document ends with its checksum, and its title is near its start.
        same = "length(document), substr(document, -4)"
        studies = f"SELECT token, title, saved_at, {same} FROM studies WHERE owner = ?"
        drafts = (
            f"SELECT tab, substr(document, 1, {_HEAD_BYTES}), saved_at, {same} FROM drafts "
            "WHERE owner = ? AND saved_at > ? ORDER BY saved_at DESC"
        )
        with self._transaction() as db:
            saved = db.execute(studies, (owner,)).fetchall()
            drafted = db.execute(drafts, (owner, _expiry())).fetchall()
        found, seen = [Listed(*row[:3]) for row in saved], {row[3:] for row in saved}
        for name, head, saved_at, *content in drafted:
            if tuple(content) not in seen:
                seen.add(tuple(content))
                found.append(Listed(name, _title_in(head), saved_at, is_draft=True))
        return sorted(found, key=lambda listed: -listed.saved_at)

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
                (owner, DRAFTS_PER_VISITOR),
            )
            _expire_drafts(db)

    def delete_draft(self, owner: str, tab: str) -> None:
        with self._transaction() as db:
            db.execute("DELETE FROM drafts WHERE owner = ? AND tab = ?", (owner, tab))

    def latest_draft(self, owner: str) -> str | None:
        query = "SELECT tab FROM drafts WHERE owner = ? AND saved_at > ? ORDER BY saved_at DESC"
        with self._transaction() as db:
            return next((tab for (tab,) in db.execute(query, (owner, _expiry()))), None)

    def open_draft(self, owner: str, tab: str) -> Study | None:
        """Raises Damaged, once."""
        query = (
            "SELECT tab, saved_at, document FROM drafts "
            "WHERE owner = ? AND tab = ? AND saved_at > ?"
        )
        with self._transaction() as db:
            row = db.execute(query, (owner, tab, _expiry())).fetchone()
        if row is None:
            return None
        if study := _unpacked(row[2]):
            return study
        damage = Damaged(f"Your unsaved work of {_when(row[1])} is damaged, and was set aside.")
        # Under another owner it is out of the way, and expires like any draft.
        query = "UPDATE OR REPLACE drafts SET owner = ? WHERE owner = ? AND tab = ?"
        with suppress(InputError):
            with self._transaction() as db:
                moved = db.execute(query, (f"damaged {owner}", owner, row[0])).rowcount
            damage.set_aside = moved > 0
        raise damage

    def keep_answers(self, key: str, document: str) -> None:
        """What was answered on importing a file, by a digest of its headers, for all visitors.

        The latest wins. One that is too long is not kept, and the oldest make room.
        """
        with self._transaction() as db:
            db.execute("DELETE FROM answers WHERE key = ?", (key,))
            if len(key) + len(document) <= LONGEST_ANSWERS:
                db.execute("INSERT INTO answers VALUES (?, ?)", (key, document))
            db.execute(
                "DELETE FROM answers WHERE rowid NOT IN "
                "(SELECT rowid FROM answers ORDER BY rowid DESC LIMIT ?)",
                (MOST_ANSWERS,),
            )

    def answers(self, key: str) -> str | None:
        with self._transaction() as db:
            row = db.execute("SELECT document FROM answers WHERE key = ?", (key,)).fetchone()
        return row[0] if row and isinstance(row[0], str) else None

    def _replace_damaged(self) -> None:
        """Sets the file aside, and puts all that can be read from it into a new one."""
        stamp = f"{datetime.now(UTC).astimezone():%Y%m%d-%H%M%S}"
        aside, new = (self._path.with_name(n) for n in (_SET_ASIDE.format(stamp), "rescued.part"))
        try:
            new.unlink(missing_ok=True)
            with closing(sqlite3.connect(new)) as db, db:
                db.executescript(_SCHEMA)
                for table, width in (("studies", 5), ("drafts", 4), ("answers", 2)):
                    rows = (r for r in salvage.readable_rows(self._path, table) if len(r) == width)
                    marks = ", ".join("?" * width)
                    db.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", rows)
                (rescued,) = db.execute("SELECT count(*) FROM studies").fetchone()
            self._path.rename(aside)
            new.rename(self._path)
            outcome = f"It was set aside as {aside.name}, and {rescued:,} of its studies rescued."
        except (OSError, sqlite3.Error) as error:
            with suppress(OSError):
                new.unlink()
            self._left_damaged = True
            outcome = f"It could not be set aside ({error}), so nothing new can be saved."
        self.trouble = f"{self._path} is damaged. {outcome} {_RESTORE}"

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path, timeout=30)) as db, db:
                db.text_factory = lambda text: text.decode(errors="replace")
                if self._left_damaged:
                    salvage.tolerate_damage(db)
                db.execute("PRAGMA synchronous = EXTRA")
                db.execute("PRAGMA secure_delete = ON")
                yield db
        except sqlite3.Error as error:
            if salvage.is_damage(error) or self._left_damaged:
                advice = "Restarting the server rescues what can be read."
                raise InputError(f"{self._path} is damaged. {advice} {_RESTORE}") from None
            raise self._unusable(error) from None

    def _unusable(self, error: Exception) -> InputError:
        return InputError(
            f"The data folder {self._path.parent} cannot be used ({error}). "
            "Check its permissions and free space, or choose another with --data-dir."
        )


_in_use: list[Database] = []


def use_folder(folder: Path) -> Database:
    _in_use[:] = [Database(folder)]
    return _in_use[0]


def current() -> Database:
    if not _in_use:
        raise InputError("There is no data folder to save in. Start the app with: reliatree serve")
    return _in_use[0]


def _packed(study: Study) -> bytes:
    return zlib.compress(study.to_bytes(), 1)


def _unpacked(document: bytes) -> Study | None:
    """None if it is damaged, which zlib's checksum shows."""
    try:
        return read_study(zlib.decompress(document))
    except TooNew:
        raise
    except (zlib.error, TypeError, InputError):
        return None


def _title_in(head: bytes) -> str:
    with suppress(zlib.error, TypeError, ValueError):
        text = zlib.decompressobj().decompress(head, 8 * _HEAD_BYTES).decode(errors="replace")
        return str(json.JSONDecoder().raw_decode(text.partition('"title": ')[2])[0])
    return "Unnamed"


def _when(saved_at: float) -> str:
    try:
        return f"{datetime.fromtimestamp(saved_at, UTC).astimezone():%Y-%m-%d %H:%M}"
    except (OverflowError, OSError, TypeError, ValueError):
        return "an unknown date"


def _expiry() -> float:
    return time.time() - DRAFT_DAYS * 86400


def _expire_drafts(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM drafts WHERE saved_at <= ?", (_expiry(),))
