"""Turns distances, cycles and calendar time into running hours, by the usage that is stated."""

import math
import re
from contextlib import suppress

from engine.errors import Problem, quoted
from engine.field_data.recognition.measures import DISTANCE, KILOMETRES_IN, sized_measure
from engine.formatting import number, percent
from engine.model import hours_in, split_unit, week_of
from engine.tables import Refusal, Routine

_PER = re.compile(r"\s*/\s*|\s+(?:per|an?|each|в|за|на)\s+", re.IGNORECASE)
_SPEEDS = {"mph": "miles/h", "kph": "km/h", "kmh": "km/h", "rpm": "revolutions/min"}
_NO_USAGE = (
    "{} is not a usage. Write one such as 40 km/h, 300 cycles/day, 16 h/day, 60% or Mon-Fri 06-22."
)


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
        size, measure = sized_measure(unit)
        if self._measure in KILOMETRES_IN and measure in (*KILOMETRES_IN, DISTANCE):
            own = KILOMETRES_IN[self._measure]
            size *= KILOMETRES_IN.get(measure, own) / own
        elif not self._measure or measure.removesuffix("s") != self._measure.removesuffix("s"):
            raise Refusal(Problem(self._refusal(unit, measure), header), option="usage")
        hours = size / self._per_hour
        shown = self._measure if measure == DISTANCE else unit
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
        measure = "km" if measure == DISTANCE else measure
        what = "a distance" if unit == DISTANCE else f"in {quoted(unit)}"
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
        size, measure = sized_measure(what)
        per_hour = amount * size / hours
    if not 1e-9 <= per_hour <= (1e12 if measure else 1):
        raise Refusal(Problem(_NO_USAGE.format(quoted(text)), "usage"), option="usage")
    return measure, per_hour
