"""Rows that describe no unit and no order: comments, totals and the footer of a report."""

import re

from engine.errors import listing, quoted
from engine.field_data.recognition.calendar import is_date
from engine.field_data.recognition.contents import is_amount
from engine.field_data.recognition.events import state_in
from engine.tables import Found, without_extra_rows

_COMMENT = re.compile(r"#(?!\w*\d\w*$|N/A|[A-Z/0]+[!?])|//")
_TOTALS = "total|subtotal|sum|итого|всего|разом|усього|всього|summe|gesamt"
_SUMMARY_WORDS = [
    *_TOTALS.split("|"), "totals", "count", "average", "avg", "mean", "median", "min", "max",
    "std dev", "stdev", "mtbf", "mttf", "mttr", "среднее",
]  # fmt: skip
_SUMMARY = re.compile(
    rf"(grand |sub.?)?({'|'.join(_SUMMARY_WORDS)})"
    r"(\W*$|\s*[:(=]| (all|of|for|по|за|no|number|units|failures|hours|time|life|age|downtime|"
    r"records|rows|orders|work|fleet|operating|running)\b)"
    rf"|.*\b({_TOTALS})\W*$",
    re.IGNORECASE,
)
_OPENS_AS_TOTAL = re.compile(rf"(grand |sub.?)?({_TOTALS})\b", re.IGNORECASE)
_FOOTER = re.compile(
    r"(printed|generated|exported|prepared|created|approved|checked|report|run (date|by|on)|page|"
    r"source|notes?|end of|legend|составил|примечание)\b|\d+ (records?|rows?|items?|orders?)\b",
    re.IGNORECASE,
)
_MOST_FOOTER_ROWS = 20


def without_other_rows(found: Found) -> Found:
    if found.grid.exact:
        return found
    found = _without(found, _comments(found), "a comment")
    found = _without(found, _totals(found), "a total")
    return without_extra_rows(_without(found, _footer(found), "a footer"), {})


def _without(found: Found, places: set[int], reason: str) -> Found:
    rows = [f"{found.rows[p]} ({quoted(_filled(found, p)[0])})" for p in sorted(places)]
    note = f"Left out as {reason}: row{'s' * (len(rows) > 1)} {listing(rows)}."
    return found.without(places, note)


def _filled(found: Found, place: int) -> list[str]:
    return [cells[place] for cells in found.columns.values() if cells[place]] or [""]


def _comments(found: Found) -> set[int]:
    """But "#12" is a name, and "#N/A" a fault to be reported. So may "# 12" be, if all are so."""
    first = next(iter(found.columns.values()))
    marked = {p for p, cell in enumerate(first) if cell[:1] in "#/" and _COMMENT.match(cell)}
    return marked if len(marked) < len(first) else set()


def _totals(found: Found) -> set[int]:
    """A row with a date or a state is about a unit, even one whose fault was "Total"."""
    places: set[int] = set()
    for cells in list(found.columns.values())[:3]:
        text = "\n".join(set(cells)).lower()
        if not any(word in text for word in _SUMMARY_WORDS):
            continue
        words = [cell for cell in set(cells) if not cell[:1].isdigit()]
        sure = {cell for cell in words if _SUMMARY.match(cell[:80])}
        labels = sure | set(filter(_OPENS_AS_TOTAL.match, words))
        for place in (p for p, cell in enumerate(cells if labels else ()) if cell in labels):
            filled = _filled(found, place)
            # "Total pressure sensor" has as many cells as any other part.
            is_sure = cells[place] in sure or len(filled) < len(_filled(found, max(place - 1, 0)))
            only_figures = all(cell == cells[place] or _is_figure(cell) for cell in filled)
            if is_sure and only_figures and not _names_a_part(cells, place):
                places.add(place)
    return places


def _is_figure(cell: str) -> bool:
    return not is_date(cell) and (cell[0].isdigit() or not state_in(cell))


def _names_a_part(cells: list[str], place: int) -> bool:
    """As "Min" or "Count" might, if the next row has it too."""
    return cells[max(place - 1, 0) : place + 2].count(cells[place]) > 1


def _footer(found: Found) -> set[int]:
    """The last rows, while they hold words alone or open as a report's footer does."""
    places, count = set(), len(found.rows)
    for place in range(count - 1, max(count - 1 - _MOST_FOOTER_ROWS, 0), -1):
        cells = _filled(found, place)
        has_data = any(is_amount(c) or is_date(c) or (len(c) < 16 and state_in(c)) for c in cells)
        is_prose = any(" " in cell or cell.endswith(":") for cell in cells)
        # With a cell in most columns it is a faulty record, which must be reported.
        is_short = len(cells) <= max(len(found.columns) // 2, 2)
        opens_so = _FOOTER.match(cells[0]) and not any(map(state_in, cells[1:]))
        if not (is_short and (opens_so or (is_prose and not has_data and cells[0][0].isalpha()))):
            break
        places.add(place)
    return places
