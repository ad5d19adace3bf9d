"""Rows that describe no element: totals, and remarks below the table."""

import math
import re
from collections.abc import Mapping

from engine.errors import listing, quoted
from engine.model.numbers import parse_number
from engine.tables.layout import Found, looks_numeric
from engine.tables.values import is_blank

_TOTAL_WORDS = "sum|totals?|summe|итого?|всего|сумма|разом|усього|всього|сума|підсумок"
_TOTAL = re.compile(rf"(?:grand |sub-? ?|общий )?(?:{_TOTAL_WORDS})\b(.*)", re.IGNORECASE)
# "Total pressure sensor" is a part; "Total for cabinet 1" is not.
_AFTER_TOTAL = re.compile(
    r"\W*$|\s*[:(]| (for|of|по|за|для|parts|items|qty|quantity|cost)\b", re.IGNORECASE
)
_MOST_REMARKS = 10


def without_extra_rows(found: Found, headers: Mapping[str, str | None]) -> Found:
    """`headers` gives the file's header for id, name, parent and level, where it has them."""
    if found.grid.exact or len(found.rows) < 2:
        return found
    keys = {name: found.columns[header] for name, header in headers.items() if header}
    parents = set(keys.get("parent", ()))
    remarks = _remarks(found, parents)
    found = found.without(remarks, _left_out(found, remarks, "a remark below the table"))
    keys = {name: found.columns[header] for name, header in headers.items() if header}
    totals = {p for p in _labelled(found) if _stands_apart(p, keys, parents)} or _bare_sum(
        found, keys
    )
    return found.without(totals, _left_out(found, totals, "a total"))


def _left_out(found: Found, places: set[int], reason: str) -> str:
    rows = [f"{found.rows[p]} ({quoted(_filled(found, p)[0])})" for p in sorted(places)]
    return f"Left out as {reason}: row{'s' * (len(rows) > 1)} {listing(rows)}."


def _filled(found: Found, place: int) -> list[str]:
    return [cells[place] for cells in found.columns.values() if cells[place]]


def _remarks(found: Found, parents: set[str]) -> set[int]:
    """Lone sentences after a blank row, at the very end."""
    start = count = len(found.rows)
    for place in range(count - 1, max(count - 1 - _MOST_REMARKS, 0), -1):
        first, *others = _filled(found, place)
        if others or first in parents or len(found.columns) < 2 or " " not in first:
            break
        if found.rows[place] > found.rows[place - 1] + 1:
            start = place
    return set(range(start, count))


def _labelled(found: Found) -> set[int]:
    """Rows whose only words are a word for total."""
    places: set[int] = set()
    for cells in found.columns.values():
        labels = {m.string for m in map(_TOTAL.match, set(cells)) if m and _AFTER_TOTAL.match(m[1])}
        if labels:
            places.update(place for place, cell in enumerate(cells) if cell in labels)
    return {
        place
        for place in places
        if all(
            _TOTAL.match(c) or c[0].isdigit() or looks_numeric(c) or is_blank(c)
            for c in _filled(found, place)
        )
    }


def _stands_apart(place: int, keys: Mapping[str, list[str]], parents: set[str]) -> bool:
    row_id, parent, level = (keys[n][place] if n in keys else "" for n in ("id", "parent", "level"))
    if row_id and (row_id in parents or not _TOTAL.match(row_id)):
        return False
    return not looks_numeric(level) and (is_blank(parent) or not row_id)


def _bare_sum(found: Found, keys: Mapping[str, list[str]]) -> set[int]:
    """A last row without a name, in which a number is the sum of those above it."""
    if len(found.rows) < 3 or not keys or any(cells[-1] for cells in keys.values()):
        return set()
    for cells in found.columns.values():
        try:
            *above, last = (parse_number(cell) for cell in cells if cell)
        except ValueError:
            continue
        if cells[-1] and len(above) > 1 and last and math.isclose(sum(above), last, rel_tol=1e-3):
            return {len(cells) - 1}
    return set()
