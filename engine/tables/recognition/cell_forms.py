"""Brings cells to the forms that validation reads: blanks, ids, numbers, clock times and words."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from engine.errors import quoted
from engine.model import hours_in, parse_number, plain_characters, split_list, to_text

T = TypeVar("T")

_BLANK_WORDS = ("na", "n/a", "n.a.", "none", "null", "-", "--", "–", "—", "н/д", "нет данных")
_BLANKS = frozenset(
    spell(word) for word in _BLANK_WORDS for spell in (str, str.upper, str.capitalize, str.title)
)
_YES = frozenset(["1", "1.0", "yes", "y", "true", "x", "✓", "да", "так", "истина", "ja", "wahr"])
_NO = frozenset(["0", "0.0", "no", "n", "false", "нет", "ні", "ложь", "nein", "falsch"])
# As in "1:30", "2 days 00:30:00", "02 hours 30 minutes", "1d 4h" and ISO 8601's "PT2H30M".
_SPAN = re.compile(
    r"P?T?((?:\d{1,6} ?[^\W\d_]+\.?,? ?){0,4})(?:(\d{1,6}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?)?"
)
_SPAN_PIECE = re.compile(r"(\d+) ?([^\W\d_]+?)T?(?![^\W\d_])")
# A colon, or a letter before a digit. The first set lets the search race past plain numbers.
_MAY_BE_SPAN = re.compile(r"[^0-9.\n](?:(?<=:)|(?<=[^\W\d_eE])[., ]*\d)")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " "}


def is_blank(cell: str) -> bool:
    return not cell or cell in _BLANKS


def number_in(cell: str) -> float:
    """NaN for anything but a plain number."""
    if len(cell) < 16 and cell.isascii() and cell.isdigit():
        return float(cell)
    with suppress(ValueError):
        return math.nan if is_blank(cell) else parse_number(cell)
    return math.nan


def count_in(cell: str) -> int:
    """0 for anything but a whole number from 1."""
    value = number_in(cell)
    return int(value) if value >= 1 and not value % 1 else 0


def answer_in(cell: str) -> bool | None:
    """True for yes and 1, False for no and 0."""
    word = cell.casefold()
    return True if word in _YES else False if word in _NO else None


def each(function: Callable[[str], T], cells: list[str]) -> list[T]:
    """As `map`, but a cell that repeats is worked out once."""
    known = {cell: function(cell) for cell in set(cells)}
    return list(map(known.__getitem__, cells))


def places_of(test: Callable[[str], object], cells: list[str]) -> list[int]:
    found = set(filter(test, set(cells)))
    return [place for place, cell in enumerate(cells) if cell in found] if found else []


def rewritten(cells: list[str], changes: dict[str, str]) -> list[str]:
    return [changes.get(cell, cell) for cell in cells] if changes else cells


def without_blank_words(cells: list[str], kept: Iterable[str] = ()) -> list[str]:
    """`kept` are the words that mean something in this column."""
    words = _BLANKS.intersection(cells)
    return rewritten(cells, dict.fromkeys(words.difference(kept) if words else (), ""))


def as_keys(cells: list[str]) -> list[str]:
    """Ids that look the same become the same: accents, invisible marks and no-break spaces."""
    text = "\n".join(cells)
    if unicodedata.is_normalized("NFC", text) and not any(chr(c) in text for c in _INVISIBLE):
        return cells
    keys = ((c, unicodedata.normalize("NFC", c.translate(_INVISIBLE)).strip()) for c in set(cells))
    return rewritten(cells, {cell: key for cell, key in keys if key != cell})


def with_one_spelling(cells: list[str], guesses: list[str]) -> list[str]:
    """Service kinds that differ only in case or a full stop are one kind."""
    uses = Counter(kind for cell, n in Counter(cells).items() for kind in split_list(cell) * n)
    usual: dict[str, str] = {}
    changes = {}
    for kind, _ in uses.most_common():
        if usual.setdefault(folded := plain_characters(kind).casefold().rstrip("."), kind) != kind:
            changes[kind] = usual[folded]
            guesses.append(f"The service kind {quoted(kind)} is read as {quoted(usual[folded])}.")
    affected = (cell for cell in set(cells) if not changes.keys().isdisjoint(split_list(cell)))
    lists = {cell: ", ".join(rewritten(list(split_list(cell)), changes)) for cell in affected}
    return rewritten(cells, lists)


def span_in(cell: str) -> float | None:
    """The hours in a length of time that is written in several units."""
    cell = re.sub(r"^(\d+)\.(?=\d\d:\d\d:)", r"\1 d ", cell).replace(" and ", " ")
    if not (match := _SPAN.fullmatch(re.sub(r"(?<=\d) ?h ?(?=\d\d$)", ":", cell))):
        return None
    pieces = _SPAN_PIECE.findall(match[1])
    if not (match[2] or pieces[1:] or (pieces and cell.startswith("PT"))):
        return None
    sizes = [1 / 60 if unit in "mM" else hours_in(unit) or 0 for _, unit in pieces]
    hours, minutes, seconds = map(int, match.groups("0")[1:])
    named = sum(int(count) * size for (count, _), size in zip(pieces, sizes, strict=True))
    return named + hours + minutes / 60 + seconds / 3600 if all(sizes) else None


def clock_times_in_hours(cells: list[str], header: str, guesses: list[str]) -> list[str]:
    changes = {}
    for cell in dict.fromkeys(cells) if _MAY_BE_SPAN.search("\n".join(cells)) else ():
        if (hours := span_in(cell)) is not None:
            changes[cell] = f"{to_text(round(60 * hours, 9))} min"
    for cell, minutes_text in list(changes.items())[:1]:
        guesses.append(f"In {quoted(header)}, {quoted(cell)} is read as {minutes_text}, and so on.")
    return rewritten(cells, changes)


def joined(sign: str, digits: str, unit: str) -> str:
    return sign + digits + (unit if unit in ("", "%") else f" {unit}")
