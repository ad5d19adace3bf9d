"""A study as the database holds it."""

import json
import zlib
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

from engine.decisions import Study, read_study
from engine.errors import InputError, TooNew, quoted

# A packed document has its title within so many bytes.
HEAD_BYTES = 4096


class Damaged(InputError):
    """One stored study or draft cannot be read. The others are not affected."""

    set_aside = False


class Stored(NamedTuple):
    """A saved version, not yet unpacked."""

    title: str
    saved_at: float
    document: bytes

    def study(self) -> Study:
        """A damaged one stays where it is, so that its link goes on saying what happened."""
        if study := unpacked(self.document):
            return study
        raise Damaged(
            f"The study {quoted(self.title)}, saved on {when(self.saved_at)}, is damaged. "
            "Whoever runs the server can restore it from a backup."
        )


def packed(study: Study) -> bytes:
    return zlib.compress(study.to_bytes(), 1)


def unpacked(document: bytes) -> Study | None:
    """None if it is damaged, which zlib's checksum shows."""
    try:
        return read_study(zlib.decompress(document))
    except TooNew:
        raise
    except (zlib.error, TypeError, InputError):
        return None


def title_in(head: bytes) -> str:
    with suppress(zlib.error, TypeError, ValueError):
        text = zlib.decompressobj().decompress(head, 8 * HEAD_BYTES).decode(errors="replace")
        return str(json.JSONDecoder().raw_decode(text.partition('"title": ')[2])[0])
    return "Unnamed"


def rows_in(document: bytes) -> set[tuple[str, str]]:
    """Each row's id and name, without the cost of opening the study. Empty if it is damaged."""
    try:
        table = json.loads(zlib.decompress(document))["object"]
        rows = (dict(zip(table["columns"], row, strict=False)) for row in table["rows"])
        return {(str(row.get("id")), str(row.get("name") or "")) for row in rows}
    except (zlib.error, TypeError, ValueError, LookupError):
        return set()


def is_same_equipment(rows: set[tuple[str, str]], others: set[tuple[str, str]]) -> bool:
    """A name alone proves nothing: all new work starts under the same one."""
    return 2 * len(rows & others) > max(len(rows), len(others))


def when(saved_at: float) -> str:
    try:
        return f"{datetime.fromtimestamp(saved_at, UTC).astimezone():%Y-%m-%d %H:%M}"
    except (OverflowError, OSError, TypeError, ValueError):
        return "an unknown date"
