"""Studies and their versions, and who may do what with them. The pages enforce nothing.

A link opens its one version for anyone. All versions are open to the study's owner, and to everyone
once it is shared; the same people may add one. Only the owner renames, shares and deletes.
"""

import secrets
import sqlite3
import time
from itertools import chain, count, groupby

from dashboard.visit.storage import schema
from dashboard.visit.storage.documents import Stored, packed
from dashboard.visit.storage.entries import Entry, Version, one_line, shown_name
from dashboard.visit.storage.file import PATIENCE_SECONDS, DatabaseFile
from engine.decisions import Study
from engine.errors import InputError, quoted

LONGEST_NAME, LONGEST_NOTE = 200, 500

_VISIBLE = """
SELECT l.id, l.name, l.owner, owners.name, l.shared, s.title,
    (SELECT max(number) FROM versions WHERE study = l.id),
    v.token, v.number, v.made_from, s.owner, authors.name, s.saved_at, v.note, v.headline
FROM versions v JOIN library l ON l.id = v.study JOIN studies s ON s.token = v.token
LEFT JOIN typed_names owners ON owners.person = l.owner
LEFT JOIN typed_names authors ON authors.person = s.owner
WHERE (l.shared = 1 OR :person IN (l.owner, s.owner) OR v.token = :token
    OR v.token IN (SELECT token FROM opened_links WHERE person = :person)) {}
ORDER BY l.id, v.number DESC
"""
_OF_ONE_STUDY = "AND v.study = (SELECT study FROM versions WHERE token = :token)"
_IN_STUDY = "token IN (SELECT token FROM versions WHERE study = ?)"


def study_name(typed: str) -> str:
    if len(name := one_line(typed, len(typed))) > LONGEST_NAME:
        raise InputError(f"That name has {len(name):,} characters. Shorten it to {LONGEST_NAME}.")
    return name


class Library(DatabaseFile):
    def entries(self, person: str) -> list[Entry]:
        """All that this person may list, the latest saved first."""
        with self._reading() as db:
            found = _entries(db, person)
        return sorted(found, key=lambda entry: -entry.versions[0].saved_at)

    def entry(self, person: str, token: str, patience: float = PATIENCE_SECONDS) -> Entry | None:
        """The study behind a link."""
        with self._reading(patience) as db:
            return next(iter(_entries(db, person, token)), None)

    def open_study(self, token: str) -> Study | None:
        stored = self.stored(token)
        return stored.study() if stored else None

    def stored(self, token: str) -> Stored | None:
        query = "SELECT title, saved_at, document FROM studies WHERE token = ?"
        with self._reading() as db:
            row = db.execute(query, (token,)).fetchone()
        return Stored(*row) if row else None

    def save_study(self, owner: str, study: Study, note: str = "", *, shared: bool = False) -> str:
        """The token of a new study's first version. It is on disk by the time this returns."""
        document = packed(study)
        with self._writing() as db:
            study_id = schema.new_study(db, owner, free_name(db, owner, study.title))
            db.execute("UPDATE library SET shared = ? WHERE id = ?", (shared, study_id))
            return _add(db, owner, study_id, study.title, document, note, None)

    def save_version(
        self, person: str, study_id: str, study: Study, note: str = "", based_on: str | None = None
    ) -> str:
        """Its token. It comes after all others, also if those are newer than `based_on`."""
        document = packed(study)
        with self._writing() as db:
            query = "SELECT 1 FROM library WHERE id = ? AND (shared = 1 OR owner = ?)"
            if not db.execute(query, (study_id, person)).fetchone():
                raise InputError(
                    "That study has been deleted, or is not shared. Save your work as a new study."
                )
            return _add(db, person, study_id, study.title, document, note, based_on)

    def rename(self, person: str, study_id: str, name: str) -> None:
        if not (name := study_name(name)):
            raise InputError("A study needs a name.")
        with self._writing() as db:
            _require_owner(db, person, study_id)
            if free_name(db, person, name, study_id) != name:
                raise InputError(f"You have a study named {quoted(name)}. Choose another name.")
            db.execute("UPDATE library SET name = ? WHERE id = ?", (name, study_id))

    def share(self, person: str, study_id: str, shared: bool) -> None:
        with self._writing() as db:
            _require_owner(db, person, study_id)
            db.execute("UPDATE library SET shared = ? WHERE id = ?", (shared, study_id))
            if not shared:
                db.execute(f"DELETE FROM opened_links WHERE {_IN_STUDY}", (study_id,))

    def delete_study(self, person: str, study_id: str) -> None:
        """The versions that colleagues saved are their work, and become their private studies."""
        with self._writing() as db:
            _require_owner(db, person, study_id)
            query = (
                "SELECT token, owner FROM versions JOIN studies USING (token) "
                "WHERE study = ? ORDER BY owner"
            )
            rows = db.execute(query, (study_id,)).fetchall()
            query = "SELECT name, last_number FROM library WHERE id = ?"
            name, last_number = db.execute(query, (study_id,)).fetchone()
            db.execute("DELETE FROM library WHERE id = ?", (study_id,))
            for author, own in groupby(rows, lambda row: row[1]):
                tokens = [token for token, _ in own]
                if author == person:
                    _erase(db, tokens)
                    continue
                theirs = schema.new_study(db, author, free_name(db, author, name), last_number)
                query = "UPDATE versions SET study = ? WHERE token = ?"
                db.executemany(query, ((theirs, token) for token in tokens))

    def delete_version(self, person: str, token: str) -> None:
        with self._writing() as db:
            entry = next(iter(_entries(db, person, token)), None)
            if not (entry and entry.is_mine and (own := entry.version(token)) and own.is_mine):
                raise InputError("You can delete only your own versions of your own studies.")
            _erase(db, [token])
            db.execute("DELETE FROM library WHERE id NOT IN (SELECT study FROM versions)")

    def remember_link(self, person: str, token: str) -> None:
        """Lists that version for this person from now on. It gives no right that the link lacks."""
        with self._writing() as db:
            query = (
                "INSERT OR IGNORE INTO opened_links SELECT ?, token FROM versions WHERE token = ?"
            )
            db.execute(query, (person, token))

    def forget_links(self, person: str, study_id: str) -> None:
        with self._writing() as db:
            query = f"DELETE FROM opened_links WHERE person = ? AND {_IN_STUDY}"
            db.execute(query, (person, study_id))

    def keep_headline(self, token: str, headline: str) -> None:
        with self._writing() as db:
            db.execute("UPDATE versions SET headline = ? WHERE token = ?", (headline, token))


def free_name(db: sqlite3.Connection, owner: str, wanted: str, study_id: str = "") -> str:
    """`wanted`, with a number if another of the owner's studies has that name."""
    query = "SELECT name FROM library WHERE owner = ? AND id != ?"
    taken = {str(name).casefold() for (name,) in db.execute(query, (owner, study_id))}
    names = chain([wanted], (f"{wanted} ({number})" for number in count(2)))
    return next(name for name in names if name.casefold() not in taken)


def _entries(db: sqlite3.Connection, person: str, token: str | None = None) -> list[Entry]:
    query = _VISIBLE.format("" if token is None else _OF_ONE_STUDY)
    found = []
    for _, group in groupby(db.execute(query, {"person": person, "token": token}), lambda r: r[0]):
        rows = list(group)
        study_id, name, owner, typed, shared, title, newest = rows[0][:7]
        versions = tuple(
            Version(link, number, made_from, shown_name(by, called), by == person, *rest)
            for link, number, made_from, by, called, *rest in (row[7:] for row in rows)
        )
        is_mine, is_shared = owner == person, shared == 1
        # What a private study has been renamed to is as private as its later versions.
        name = name if is_mine or is_shared else title
        found.append(
            Entry(study_id, name, shown_name(owner, typed), is_mine, is_shared, newest, versions)
        )
    return found


def _add(
    db: sqlite3.Connection,
    author: str,
    study_id: str,
    title: str,
    document: bytes,
    note: str,
    based_on: str | None,
) -> str:
    token = secrets.token_urlsafe(18)
    row = (token, author, title, time.time(), document)
    db.execute("INSERT INTO studies VALUES (?, ?, ?, ?, ?)", row)
    # A deleted version's number is not given again: somebody may have quoted it.
    db.execute("UPDATE library SET last_number = last_number + 1 WHERE id = ?", (study_id,))
    db.execute(
        "INSERT INTO versions SELECT ?, id, last_number, "
        "(SELECT number FROM versions WHERE study = id AND token = ?), ?, NULL "
        "FROM library WHERE id = ?",
        (token, based_on, one_line(note, LONGEST_NOTE), study_id),
    )
    return token


def _erase(db: sqlite3.Connection, tokens: list[str]) -> None:
    for token in tokens:
        # The draft that it was saved from would bring it back into its author's list.
        db.execute(
            "DELETE FROM drafts WHERE (owner, document) = "
            "(SELECT owner, document FROM studies WHERE token = ?)",
            (token,),
        )
        for table in ("studies", "versions", "opened_links"):
            db.execute(f"DELETE FROM {table} WHERE token = ?", (token,))


def _require_owner(db: sqlite3.Connection, person: str, study_id: str) -> None:
    query = "SELECT 1 FROM library WHERE id = ? AND owner = ?"
    if not db.execute(query, (study_id, person)).fetchone():
        raise InputError("That study has been deleted, or is not yours to change.")
