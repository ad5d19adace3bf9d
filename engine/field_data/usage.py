"""Measures of use such as distance and cycles, and the usage that turns them into running hours."""

import math
import re
from contextlib import suppress

from engine.errors import Problem, quoted
from engine.formatting import number, percent
from engine.model import hours_in, split_unit, week_of
from engine.tables import Refusal, Routine, words_of

# A distance whose header names no unit.
_DISTANCE = "distance"
_KILOMETRES_IN = {"km": 1.0, "miles": 1.609344}

_MEASURES = {
    "km": r"kms?|kilomet\w+|км|километр\w*|кілометр\w*",
    "miles": r"mi|miles?|мил[иья]",
    _DISTANCE: r"distance|mileage|odo|odometer|пробег|пробіг",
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
_PER = re.compile(r"\s*/\s*|\s+(?:per|an?|each|в|за|на)\s+", re.IGNORECASE)
_SPEEDS = {"mph": "miles/h", "kph": "km/h", "kmh": "km/h", "rpm": "revolutions/min"}
_NO_USAGE = (
    "{} is not a usage. Write one such as 40 km/h, 300 cycles/day, 16 h/day, 60% or Mon-Fri 06-22."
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


def _sized_measure(unit: str) -> tuple[float, str]:
    """ "1000 km" as (1000, "km"). An unknown word is a measure of its own."""
    size, _, name = measure_in(unit).rpartition(" ")
    return (float(size or 1), name) if name else (1.0, words_of(unit).joined)


def is_unit(cell: str) -> bool:
    """A lone "a", "s" or "w" is more likely a grade or a status."""
    if len(cell) > 20 or (len(cell) == 1 and cell.casefold() not in "hdyч"):
        return False
    words = cell.casefold().rstrip(".")
    return bool(hours_in(cell)) or any(p.fullmatch(words) for p in _PATTERNS.values())


class Usage:
    """Such as "40 km/h", "300 cycles/day", "16 h/day", "60%" or "Mon-Fri 06-22"."""

    def __init__(self, text: str | None) -> None:
        self._text = "" if text is None else str(text).strip()
        # Blank for running hours.
        self._measure, self._per_hour = _parsed(self._text) if self._text else ("", 1.0)
        self.is_a_share = bool(self._text) and not self._measure
        self._notes: dict[str, str] = {}

    def hours_per(self, unit: str, header: str) -> float:
        if (hours := hours_in(unit or "h")) is not None:
            return hours
        size, measure = _sized_measure(unit)
        if self._measure in _KILOMETRES_IN and measure in (*_KILOMETRES_IN, _DISTANCE):
            own = _KILOMETRES_IN[self._measure]
            size *= _KILOMETRES_IN.get(measure, own) / own
        elif not self._measure or measure.removesuffix("s") != self._measure.removesuffix("s"):
            raise Refusal(Problem(self._refusal(unit, measure), header), option="usage")
        hours = size / self._per_hour
        shown = self._measure if measure == _DISTANCE else unit
        self._notes[unit] = (
            f"At {self._text}, 1 in {quoted(header)} ({shown}) is {number(hours)} h. The lives are "
            "in those hours."
        )
        return hours

    def running_share(self) -> float:
        """Of the time between two dates."""
        if self.is_a_share:
            self._notes[""] = f"The assets are taken to run {percent(self._per_hour)} of the time."
            return self._per_hour
        self._notes["calendar"] = Routine(
            "The lives are calendar hours. If the assets do not run all the time, say how much "
            'they do, as with --usage "16 h/day".'
        )
        return 1.0

    @property
    def notes(self) -> list[str]:
        notes = list(self._notes.values())
        if self._text and not self._notes.keys() - {"calendar"}:
            what = f"in {self._measure}" if self._measure else "a time between dates"
            notes.append(f"The usage {quoted(self._text)} is not used: no life is {what}.")
        return notes

    def _refusal(self, unit: str, measure: str) -> str:
        if measure == "год":
            return 'The unit "год" may be an hour or a year. Write h or years in the header.'
        measure = "km" if measure == _DISTANCE else measure
        what = "a distance" if unit == _DISTANCE else f"in {quoted(unit)}"
        other = f" The usage {quoted(self._text)} does not convert them." * bool(self._text)
        return (
            f"These numbers are {what}, and not in a unit of time.{other} Say how much the "
            f'equipment is used, as with --usage "40 {measure}/h" or --usage "9000 {measure}/year".'
        )


def _parsed(text: str) -> tuple[str, float]:
    """The measure, and how much of it goes by in an hour."""
    with suppress(ValueError):
        return "", week_of(text).share
    try:
        amount, unit = split_unit(text)
    except ValueError as fault:
        message = str(fault) if text[0].isdigit() else _NO_USAGE.format(quoted(text))
        raise Refusal(Problem(message, "usage"), option="usage") from None
    what, *period = _PER.split(_SPEEDS.get(unit.casefold(), unit))
    hours = hours_in(period[0]) if len(period) == 1 else None
    measure, per_hour = "", math.nan
    if unit == "%":
        per_hour = amount / 100
    elif hours and (running := hours_in(what)):
        per_hour = amount * running / hours
    elif hours and what:
        size, measure = _sized_measure(what)
        per_hour = amount * size / hours
    if not 1e-9 <= per_hour <= (1e12 if measure else 1):
        raise Refusal(Problem(_NO_USAGE.format(quoted(text)), "usage"), option="usage")
    return measure, per_hour
