"""Numbers that have one meaning in a file, but that a person may well mean in another way."""

import re
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from engine.model import (
    COLUMNS,
    HOURS_PER_YEAR,
    cells_of,
    header_of,
    hours_in,
    split_digits,
    split_header,
    split_unit,
    to_text,
)

_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_BARE = re.compile(r"\d+(?:\.\d+)?")
_UNITS = {24.0: "days", 168.0: "weeks", 730.0: "months", HOURS_PER_YEAR: "years"}
# A bare time is in doubt if as hours it is so far below its column's others, and in their unit it
# is not so far above them.
_FAR_BELOW, _FAR_ABOVE = 10, 30


class Doubt(NamedTuple):
    """Two texts for one, each beyond doubt. `taken` is what it counts as until that is settled."""

    text: str
    taken: str
    other: str


def doubtful_point(text: str) -> Doubt | None:
    """Such as 20.000, which is twenty thousand in much of the world."""
    sign, digits, unit = split_digits(text)
    if not _THOUSANDS.fullmatch(digits) or unit == "%" or (hours_in(unit) or 1) != 1:
        return None
    short = to_text(float(digits))
    readings = short + "0" * (short == digits), digits.replace(".", "")
    return Doubt(text, *(f"{sign}{reading} {unit}".strip() for reading in readings))


def doubtful_hours(text: str, unit: float) -> Doubt:
    return Doubt(text, f"{text} h", f"{text} {_UNITS[unit]}")


def doubtful_cells(table: pd.DataFrame) -> dict[tuple[int, str], Doubt]:
    """By place and column: those of the first column that has any, which one answer settles."""
    for name, column in COLUMNS.items():
        header = header_of(table, name)
        if header is None or column.kind not in ("cost", "duration"):
            continue
        cells = cells_of(table, name)
        in_hours = column.kind == "duration" and hours_in(split_header(header)[1] or "h") == 1
        doubts = _points(cells) if in_hours or column.kind == "cost" else {}
        if doubts := doubts or (_bare_times(cells) if in_hours else {}):
            return {(p, name): doubts[cell] for p, cell in enumerate(cells) if cell in doubts}
    return {}


def _points(cells: list[str]) -> dict[str, Doubt]:
    """Where the column's other numbers have a decimal point, only a round thousand is in doubt."""
    pointed = {cell for cell in cells if "." in cell}
    is_decimal = any(_BARE.fullmatch(c) and not _THOUSANDS.fullmatch(c) for c in pointed)
    doubts = (doubtful_point(cell) for cell in pointed if not is_decimal or ".000" in cell)
    return {doubt.text: doubt for doubt in doubts if doubt}


def _bare_times(cells: list[str]) -> dict[str, Doubt]:
    """Such as 30 among lives in years."""
    counts, units, spans = Counter(filter(None, cells)), Counter[float](), []
    for cell in (cell for cell in counts if cell[-1].isalpha()):
        with suppress(ValueError):
            value, word = split_unit(cell)
            if value and (hours := hours_in(word)):
                units[hours] += counts[cell]
                spans.append(value * hours)
    if not units or (unit := units.most_common(1)[0][0]) not in _UNITS:
        return {}
    highest = min(min(spans) / _FAR_BELOW, max(spans) * _FAR_ABOVE / unit)
    bare = {cell: 0 < float(cell) <= highest for cell in counts if _BARE.fullmatch(cell)}
    if sum(counts[cell] for cell, in_doubt in bare.items() if not in_doubt) > units.total():
        return {}
    return {cell: doubtful_hours(cell, unit) for cell, in_doubt in bare.items() if in_doubt}
