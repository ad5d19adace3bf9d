"""Finds damage in the database file, and reads what is left of it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_HEADER_BYTES = 100
_MOST_MISSES = 20_000
_KINDS = {"TEXT": str, "INTEGER": int, "REAL": float, "BLOB": bytes}


def is_damage(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE


def is_damaged(path: Path) -> bool:
    # SQLite takes a file that was cut to nothing for a new one.
    if path.stat().st_size < _HEADER_BYTES:
        return True
    try:
        with closing(sqlite3.connect(path, timeout=30)) as db:
            return db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",)
    except sqlite3.Error as error:
        return is_damage(error)
    except UnicodeError:
        return True


def tolerate_damage(db: sqlite3.Connection) -> None:
    """Without this, SQLite reads nothing from a file that is shorter than its header says."""
    db.execute("PRAGMA writable_schema = ON")
    db.execute("PRAGMA query_only = ON")


def copy_rows(path: Path, table: str, db: sqlite3.Connection) -> None:
    """Those that can be read and hold what their columns should. An older file's are shorter."""
    kinds = [_KINDS[column[2]] for column in db.execute(f"PRAGMA table_info({table})")]
    rows = (
        row + (None,) * (len(kinds) - len(row))
        for row in _readable_rows(path, table)
        if len(row) <= len(kinds) and all(map(_fits, row, kinds))
    )
    db.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(kinds))})", rows)


def _fits(value: object, kind: type) -> bool:
    return value is None or isinstance(value, kind)


def _readable_rows(path: Path, table: str) -> Iterator[tuple[Any, ...]]:
    """One at a time, since a scan would stop at the first bad page."""
    query = f"SELECT rowid, * FROM {table} WHERE rowid > ? ORDER BY rowid LIMIT 1"
    last = misses = 0
    with closing(sqlite3.connect(path)) as db:
        tolerate_damage(db)
        while misses < _MOST_MISSES:
            try:
                row = db.execute(query, (last,)).fetchone()
            except (sqlite3.Error, UnicodeError) as error:
                if str(error).startswith("no such table"):
                    return
                last, misses = last + 1, misses + 1
                continue
            if row is None:
                return
            last, misses = max(row[0], last + 1), 0
            yield row[1:]
