"""Checks on the settings that a caller passes, collected so that all are reported at once."""

import math
from collections.abc import Callable, Sequence
from numbers import Real

from engine.errors import InputError, Problem, quoted
from engine.model import parse_duration, parse_number

# Hours, or text with a unit such as "30d".
Duration = float | str
# Spans are divided by, and the quotient must stay finite.
SHORTEST_HOURS = 1e-30


class Options:
    """Use in a `with` block: a bad value yields a stand-in, and leaving the block raises."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def __enter__(self) -> "Options":
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if self.problems and error_type is None:
            raise InputError(self.problems)

    def refuse(self, name: str, message: str) -> None:
        self.problems.append(Problem(message, name))

    def duration(self, name: str, value: object, *, zero: bool = False) -> float:
        hours = self._parse(name, value, parse_duration)
        if hours is not None and (0 if zero else SHORTEST_HOURS) <= hours <= 1e15:
            return hours
        if hours is not None and 0 < hours < SHORTEST_HOURS:
            self.refuse(name, f"{quoted(value)} is too short. Give at least {SHORTEST_HOURS:g} h.")
        elif hours is not None:
            least = "0 or more" if zero else "above 0"
            self.refuse(name, f"{quoted(value)} is out of range. Give a time {least}, to 1e15 h.")
        return 1.0

    def number(
        self,
        name: str,
        value: object,
        low: float = 0.0,
        high: float = math.inf,
        *,
        above_low: bool = False,
    ) -> float:
        number = self._parse(name, value, parse_number)
        if number is not None and low <= number <= high and not (above_low and number == low):
            return number
        if number is not None:
            span = f"above {low:g}" if above_low else f"at least {low:g}"
            span += f" and at most {high:g}" if high < math.inf else ""
            self.refuse(name, f"{quoted(value)} is out of range. It must be {span}.")
        return min(low + 1, high)

    def count(self, name: str, value: object, low: int = 1, high: float = 1e15) -> int:
        number = self.number(name, value, low, high)
        if number != int(number):
            self.refuse(name, f"{quoted(value)} is not a whole number. Round it.")
        return int(number)

    def choice(self, name: str, value: object, choices: Sequence[str]) -> str:
        if isinstance(value, str) and value in choices:
            return value
        self.refuse(name, f"{quoted(value)} is not known. Choose one of {', '.join(choices)}.")
        return choices[0]

    def _parse(self, name: str, value: object, parse: Callable[[str], float]) -> float | None:
        try:
            plain = isinstance(value, Real) and not isinstance(value, bool)
            return parse(repr(float(str(value))) if plain else str(value))
        except ValueError as fault:
            self.refuse(name, str(fault))
            return None
