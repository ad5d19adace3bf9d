"""Opens the SQLite file, whatever state it is in, and runs transactions on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from dashboard.visit.storage import salvage, schema
from engine.errors import InputError, TooNew

FILE_NAME = "reliatree.sqlite3"
PATIENCE_SECONDS = 30.0
_SET_ASIDE = "reliatree.damaged-{}.sqlite3"
_RESTORE = "To get every study back, stop the server and restore the file from its backup."


class DatabaseFile:
    """Each call has a connection and a transaction of its own, so any thread may call."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._left_damaged = False
        # Why a file of version 1 is still that.
        self._not_upgraded: InputError | None = None
        # What whoever runs the server should know.
        self.trouble = ""
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            existed = self._path.exists()
        except OSError as error:
            raise self._unusable(error) from None
        if existed and salvage.is_damaged(self._path):
            self._replace_damaged()
        if not self._left_damaged:
            self._bring_up_to_date()

    @property
    def has_lost_studies(self) -> bool:
        return any(self._path.parent.glob(_SET_ASIDE.format("*")))

    @contextmanager
    def _reading(self, patience: float = PATIENCE_SECONDS) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path, timeout=patience)) as db, db:
                db.text_factory = lambda text: text.decode(errors="replace")
                if self._left_damaged:
                    salvage.tolerate_damage(db)
                elif self._not_upgraded:
                    schema.upgrade_in_memory(db)
                yield db
        except (OSError, sqlite3.Error) as error:
            if salvage.is_damage(error) or self._left_damaged:
                advice = "Restarting the server rescues what can be read."
                raise InputError(f"{self._path} is damaged. {advice} {_RESTORE}") from None
            raise self._unusable(error) from None

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        """Takes the lock first, so that what it reads still holds when it writes."""
        if self._not_upgraded:
            raise InputError(f"{self._not_upgraded} Then restart the server.")
        with self._reading() as db:
            db.execute("PRAGMA synchronous = EXTRA")
            db.execute("PRAGMA secure_delete = ON")
            db.execute("BEGIN IMMEDIATE")
            yield db

    def _bring_up_to_date(self) -> None:
        with self._reading() as db:
            version = _version_of(db)
        if version > schema.VERSION:
            raise TooNew(
                f"{self._path} has format version {version}, and this Reliatree reads up to "
                f"version {schema.VERSION}. Update Reliatree, or choose another --data-dir."
            )
        try:
            with self._writing() as db:
                # Another process may have been quicker.
                version = _version_of(db)
                if version == 1:
                    schema.back_up(self._path)
                if version < schema.VERSION:
                    schema.upgrade(db, version)
                else:
                    schema.shelve_strays(db)
                    # Shows now, not at somebody's first save, whether the file can be written.
                    db.execute(f"PRAGMA user_version = {version}")
        except InputError as error:
            if version == 0:
                raise
            self._not_upgraded = error if version < schema.VERSION else None
            self.trouble = f"Saved studies open, but nothing new can be saved. {error}"
        else:
            if version == 1:
                self.trouble = f"The database was upgraded. The old one is {schema.BACKUP_NAME}."

    def _replace_damaged(self) -> None:
        """Sets the file aside, and puts all that can be read from it into a new one."""
        stamp = f"{datetime.now(UTC).astimezone():%Y%m%d-%H%M%S}"
        aside, new = (self._path.with_name(n) for n in (_SET_ASIDE.format(stamp), "rescued.part"))
        try:
            new.unlink(missing_ok=True)
            with closing(sqlite3.connect(new)) as db, db:
                db.execute("BEGIN")
                schema.upgrade(db, 0)
                for table in schema.TABLES:
                    salvage.copy_rows(self._path, table, db)
                schema.shelve_strays(db)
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

    def _unusable(self, error: Exception) -> InputError:
        return InputError(
            f"The data folder {self._path.parent} cannot be used ({error}). "
            "Check its permissions and free space, or choose another with --data-dir."
        )


def _version_of(db: sqlite3.Connection) -> int:
    return db.execute("PRAGMA user_version").fetchone()[0]
