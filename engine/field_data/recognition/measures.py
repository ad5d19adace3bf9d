"""Measures of use that are not time: distance, cycles and the like."""

import re

from engine.model import hours_in
from engine.tables import words_of

# A distance whose header names no unit.
DISTANCE = "distance"
KILOMETRES_IN = {"km": 1.0, "miles": 1.609344}

_MEASURES = {
    "km": r"kms?|kilomet\w+|км|километр\w*|кілометр\w*",
    "miles": r"mi|miles?|мил[иья]",
    DISTANCE: r"distance|mileage|odo|odometer|пробег|пробіг",
    "cycles": r"cycles?|cyc|цикл\w*|zyklen",
    "starts": r"starts|пуск\w+",
    "operations": r"operations|ops|actuations|switchings|срабатыван\w+",
    "revolutions": r"revolutions|revs?|rotations|оборот\w+",
    "landings": r"landings|посад\w+",
    **{word: word for word in ("flights", "rounds", "shots", "strokes", "demands", "copies")},
    "tonnes": r"tonnes|tons",
}
_PATTERNS = {name: re.compile(rf"\b(k?)(?:{words})\b") for name, words in _MEASURES.items()}
_MULTIPLES = (
    (1e6, re.compile(r"\b(millions?|mln|mio|млн|1 ?000 ?000|1 e 6|10 6)\b")),
    (1e3, re.compile(r"\b(thousands?|k|тыс\w*|тис\w*|1 ?000|000|1 e 3|10 3)\b")),
)


def measure_in(text: str) -> str:
    """The measure that the text names, such as "km" or "1000 cycles"; or ""."""
    words = words_of(text).joined
    for name, pattern in _PATTERNS.items():
        if match := pattern.search(words):
            size = 1e3 if match[1] else multiple_in(words)
            return name if size == 1 else f"{size:.0f} {name}"
    return ""


def multiple_in(words: str) -> float:
    return next((size for size, pattern in _MULTIPLES if pattern.search(words)), 1.0)


def sized_measure(unit: str) -> tuple[float, str]:
    """ "1000 km" as (1000, "km"). An unknown word is a measure of its own."""
    size, _, name = measure_in(unit).rpartition(" ")
    return (float(size or 1), name) if name else (1.0, words_of(unit).joined)


def is_unit(cell: str) -> bool:
    """A lone "a", "s" or "w" is more likely a grade or a status."""
    if len(cell) > 20 or (len(cell) == 1 and cell.casefold() not in "hdyч"):
        return False
    words = cell.casefold().rstrip(".")
    return bool(hours_in(cell)) or any(p.fullmatch(words) for p in _PATTERNS.values())
