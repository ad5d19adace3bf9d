"""Rows that describe no element: totals, and remarks below the table."""

import math
import re
from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from engine.errors import listing, quoted
from engine.model import parse_number
from engine.tables.files.table_finding import Found, looks_numeric
from engine.tables.recognition.cell_forms import is_blank

_TOTAL_WORDS = (
    "sum", "summe", "total", "totals", "итог", "итого", "всего", "сумма", "разом", "усього",
    "всього", "сума", "підсумок",
)  # fmt: skip
_TOTAL = re.compile(rf"(?:grand |sub-? ?|общий )?(?:{'|'.join(_TOTAL_WORDS)})\b(.*)", re.IGNORECASE)
# "Total pressure sensor" is a part; "Total for cabinet 1" is not.
_AFTER_TOTAL = re.compile(
    r"\W*$|\s*[:(]| (for|of|по|за|для|parts|items|qty|quantity|cost)\b", re.IGNORECASE
)
_MOST_REMARKS = 10


def without_extra_rows(
    found: Found,
    headers: Mapping[str, str | None],
    kept: Container[int] = (),
    doubts: set[int] | None = None,
) -> Found:
    """`headers` gives the file's header for id, name, parent and level, where it has them.

    The rows numbered in `kept` stay. Those that may be totals go into `doubts`, or into a guess.
    """
    if found.grid.exact or len(found.rows) < 2:
        return found
    parents = set(found.columns.get(headers.get("parent") or "", ()))

    def without(places: set[int], reason: str) -> Found:
        places = {place for place in places if found.rows[place] not in kept}
        return found.without(places, left_out(found, places, reason))

    found = without(_rules(found, headers.get("id")), "holding only dashes")
    found = without(_remarks(found, parents), "a remark below the table")
    keys = {name: found.columns[header] for name, header in headers.items() if header}
    labelled = {place for place in _labelled(found) if _stands_apart(place, keys, parents)}
    last = len(found.rows) - 1
    totals = {place for place in labelled if _is_total(found, place, headers.get("id") == "id")}
    nameless = bool(keys) and last > 1 and not any(cells[last] for cells in keys.values())
    if nameless and _sums_up(found, last):
        totals.add(last)
    unsure = sorted(found.rows[place] for place in labelled - totals)
    if doubts is not None:
        doubts.update(unsure)
    elif unsure:
        guess = (
            f"Row {listing(list(map(str, unsure)))} is read as a part. If it is a total, delete it."
        )
        found = replace(found, guesses=[*found.guesses, guess])
    return without(totals, "a total")


def _rules(found: Found, id_header: str | None) -> set[int]:
    """Rows of dashes. A lone "-" may be an id."""
    places: Iterable[int] = range(len(found.rows))
    for header, cells in found.columns.items():
        places = [p for p in places if not cells[p].strip("-–—=_:")]
        places = [p for p in places if header != id_header or len(cells[p]) != 1]
    return set(places)


def left_out(found: Found, places: set[int], reason: str) -> str:
    rows = [f"{found.rows[p]} ({quoted(label_of(found, p))})" for p in sorted(places)]
    return f"Left out as {reason}: row{'s' * (len(rows) > 1)} {listing(rows)}."


def label_of(found: Found, place: int) -> str:
    """The row's first text."""
    cells = filled_cells(found, place)
    return next((cell for cell in cells if not looks_numeric(cell)), cells[0] if cells else "")


def filled_cells(found: Found, place: int) -> list[str]:
    return [cells[place] for cells in found.columns.values() if cells[place]]


def _remarks(found: Found, parents: set[str]) -> set[int]:
    """Lone sentences after a blank row, at the very end."""
    start = count = len(found.rows)
    for place in range(count - 1, max(count - 1 - _MOST_REMARKS, 0), -1):
        first, *others = filled_cells(found, place)
        if others or first in parents or len(found.columns) < 2 or " " not in first:
            break
        if found.rows[place] > found.rows[place - 1] + 1:
            start = place
    return set(range(start, count))


def _labelled(found: Found) -> set[int]:
    places: set[int] = set()
    for cells in found.columns.values():
        text = "".join(cells).lower()
        if not any(word in text for word in _TOTAL_WORDS):
            continue
        labels = {m.string for m in map(_TOTAL.match, set(cells)) if m and _AFTER_TOTAL.match(m[1])}
        if labels:
            places.update(place for place, cell in enumerate(cells) if cell in labels)
    return places


def _is_total(found: Found, place: int, has_our_ids: bool) -> bool:
    """Amid a table with our own header, "Total" may well be somebody's id."""
    last = place == len(found.rows) - 1
    cells = filled_cells(found, place)
    if has_our_ids and not last and found.columns["id"][place].casefold() in ("total", "sum"):
        return False
    wordless = all(
        _TOTAL.match(c) or c[0].isdigit() or looks_numeric(c) or is_blank(c) for c in cells
    )
    return wordless or (last and _sums_up(found, place))


def _stands_apart(place: int, keys: Mapping[str, list[str]], parents: set[str]) -> bool:
    row_id, parent, level = (keys[n][place] if n in keys else "" for n in ("id", "parent", "level"))
    if "id" not in keys and "name" in keys:
        row_id = keys["name"][place]
    if row_id and (row_id in parents or not _TOTAL.match(row_id)):
        return False
    return not looks_numeric(level) and (is_blank(parent) or not row_id)


def _sums_up(found: Found, place: int) -> bool:
    """Whether a number in this row is the sum of those above it."""
    for cells in found.columns.values():
        with suppress(ValueError):
            total, above = parse_number(cells[place]), list(filter(None, cells[:place]))
            if (
                total
                and above[1:]
                and math.isclose(sum(map(parse_number, above)), total, rel_tol=1e-3)
            ):
                return True
    return False
