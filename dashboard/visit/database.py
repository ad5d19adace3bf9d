"""All that the server stores: the library, and beside it drafts, names and import answers."""

import sqlite3
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from dashboard.visit.storage import documents
from dashboard.visit.storage.documents import Damaged, packed, unpacked, when
from dashboard.visit.storage.entries import one_line
from dashboard.visit.storage.library import Library, free_name
from engine.decisions import Study
from engine.errors import InputError

DRAFT_DAYS = 14
DRAFTS_PER_VISITOR = 30
MOST_ANSWERS, LONGEST_ANSWERS = 1000, 100_000
LONGEST_TYPED_NAME = 40


@dataclass(frozen=True)
class Listed:
    token: str
    title: str
    saved_at: float
    is_draft: bool = False

    @property
    def when(self) -> str:
        return when(self.saved_at)


class Database(Library):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        with suppress(InputError), self._writing() as db:
            _expire_drafts(db)

    def work_of(self, person: str) -> list[Listed]:
        """The newest version of each study that they may list, and their drafts: latest first."""
        newest = ((entry.name, entry.versions[0]) for entry in self.entries(person))
        saved = [Listed(version.token, name, version.saved_at) for name, version in newest]
        return sorted([*saved, *self.drafts_of(person)], key=lambda listed: -listed.saved_at)

    def drafts_of(self, owner: str) -> list[Listed]:
        """The latest first. One is left out if a study or a later draft holds the same."""
        # A packed document ends with its checksum.
        query = (
            f"SELECT tab, substr(document, 1, {documents.HEAD_BYTES}), max(saved_at) AS latest "
            "FROM drafts d WHERE owner = ? AND saved_at > ? AND NOT EXISTS ("
            "SELECT 1 FROM studies s WHERE s.owner = d.owner "
            "AND length(s.document) = length(d.document) AND s.document = d.document) "
            "GROUP BY length(document), substr(document, -4) ORDER BY latest DESC"
        )
        with self._reading() as db:
            rows = db.execute(query, (owner, _expiry())).fetchall()
        return [Listed(tab, documents.title_in(head), at, is_draft=True) for tab, head, at in rows]

    def save_draft(self, owner: str, tab: str, study: Study, based_on: str | None = None) -> None:
        """`based_on` is the token of the version that the work started from."""
        row = (owner, tab, time.time(), packed(study), based_on)
        with self._writing() as db:
            db.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?, ?)", row)
            db.execute(
                "DELETE FROM drafts WHERE owner = ?1 AND tab NOT IN "
                "(SELECT tab FROM drafts WHERE owner = ?1 ORDER BY saved_at DESC LIMIT ?2)",
                (owner, DRAFTS_PER_VISITOR),
            )
            _expire_drafts(db)

    def delete_draft(self, owner: str, tab: str) -> None:
        with self._writing() as db:
            db.execute("DELETE FROM drafts WHERE owner = ? AND tab = ?", (owner, tab))

    def latest_draft(self, owner: str) -> str | None:
        query = "SELECT tab FROM drafts WHERE owner = ? AND saved_at > ? ORDER BY saved_at DESC"
        with self._reading() as db:
            return next((tab for (tab,) in db.execute(query, (owner, _expiry()))), None)

    def open_draft(self, owner: str, tab: str) -> Study | None:
        """Raises Damaged, once."""
        query = "SELECT saved_at, document FROM drafts WHERE owner = ? AND tab = ? AND saved_at > ?"
        with self._reading() as db:
            row = db.execute(query, (owner, tab, _expiry())).fetchone()
        if row is None:
            return None
        if study := unpacked(row[1]):
            return study
        damage = Damaged(f"Your unsaved work of {when(row[0])} is damaged, and was set aside.")
        # Under another owner it is out of the way, and expires like any draft.
        query = "UPDATE OR REPLACE drafts SET owner = ? WHERE owner = ? AND tab = ?"
        with suppress(InputError):
            with self._writing() as db:
                moved = db.execute(query, (f"damaged {owner}", owner, tab)).rowcount
            damage.set_aside = moved > 0
        raise damage

    def base_of_draft(self, owner: str, tab: str) -> tuple[str | None, bool]:
        """The token of the version that it started from, and whether it still equals that."""
        query = (
            "SELECT token, s.document = d.document FROM drafts d "
            "JOIN studies s ON token = based_on WHERE d.owner = ? AND tab = ?"
        )
        with self._reading() as db:
            token, is_same = db.execute(query, (owner, tab)).fetchone() or (None, False)
        return token, bool(is_same)

    def typed_name(self, person: str) -> str:
        query = "SELECT name FROM typed_names WHERE person = ?"
        with self._reading() as db:
            return next((name for (name,) in db.execute(query, (person,))), "")

    def keep_typed_name(self, person: str, name: str) -> None:
        if not (name := one_line(name, LONGEST_TYPED_NAME)):
            raise InputError("Type your name, so that colleagues know whose work it is.")
        with self._writing() as db:
            db.execute("INSERT OR REPLACE INTO typed_names VALUES (?, ?)", (person, name))

    def claimable(self, browser: str) -> tuple[int, int]:
        """The number of studies that a browser has saved in, and of its drafts."""
        query = (
            "SELECT count(DISTINCT study) FROM versions JOIN studies USING (token) WHERE owner = ?"
        )
        with self._reading() as db:
            (studies,) = db.execute(query, (browser,)).fetchone()
        return studies, len(self.drafts_of(browser))

    def claim(self, browser: str, person: str) -> None:
        """Hands all that a browser has stored to the person who is logged in on it."""
        with self._writing() as db:
            query = "SELECT id, name FROM library WHERE owner = ?"
            for study_id, name in db.execute(query, (browser,)).fetchall():
                row = (person, free_name(db, person, name), study_id)
                db.execute("UPDATE library SET owner = ?, name = ? WHERE id = ?", row)
            for table, who in (
                ("studies", "owner"),
                ("drafts", "owner"),
                ("opened_links", "person"),
            ):
                query = f"UPDATE OR IGNORE {table} SET {who} = ? WHERE {who} = ?"
                db.execute(query, (person, browser))

    def keep_answers(self, key: str, document: str) -> None:
        """What was answered on importing a file, by a digest of its headers, for all visitors.

        The latest wins. One that is too long is not kept, and the oldest make room.
        """
        with self._writing() as db:
            db.execute("DELETE FROM answers WHERE key = ?", (key,))
            if len(key) + len(document) <= LONGEST_ANSWERS:
                db.execute("INSERT INTO answers VALUES (?, ?)", (key, document))
            db.execute(
                "DELETE FROM answers WHERE rowid NOT IN "
                "(SELECT rowid FROM answers ORDER BY rowid DESC LIMIT ?)",
                (MOST_ANSWERS,),
            )

    def answers(self, key: str) -> str | None:
        with self._reading() as db:
            row = db.execute("SELECT document FROM answers WHERE key = ?", (key,)).fetchone()
        return row[0] if row and isinstance(row[0], str) else None


_in_use: list[Database] = []


def use_folder(folder: Path) -> Database:
    _in_use[:] = [Database(folder)]
    return _in_use[0]


def current() -> Database:
    if not _in_use:
        raise InputError("There is no data folder to save in. Start the app with: reliatree serve")
    return _in_use[0]


def _expiry() -> float:
    return time.time() - DRAFT_DAYS * 86400


def _expire_drafts(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM drafts WHERE saved_at <= ?", (_expiry(),))
