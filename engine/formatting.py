"""Figures as text, with only the digits that their precision supports."""

import math
import re
from decimal import Decimal

from engine.model import HOURS_PER_YEAR
from engine.results import Estimate, Range

NO_VALUE = "–"
# A smaller chance rounds to no case of ten.
HARDLY = 0.05
_MOST_DIGITS = 5
_LEAST_CHANCE = 1e-5
# Each with its hours, and the counts for which a person would use it.
_SPANS = (("month", HOURS_PER_YEAR / 12, 1, 35), ("week", 168, 1, 52), ("day", 24, 2, 180))


def number(value: float | None, digits: int = 4) -> str:
    """`digits` significant digits. Just below 1, the leading nines come on top of them."""
    if value is None or not math.isfinite(value):
        return NO_VALUE
    if value == 0:
        return "0"
    text = _rounded(value, _place(value, digits))
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def rounded(value: float, digits: int) -> float:
    """The number that `number` shows, except that no whole units are rounded away."""
    return round(value, max(-_place(value, digits), 0)) if math.isfinite(value) else value


def figure(
    estimate: Estimate, digits: int = _MOST_DIGITS, *, beside: Estimate | None = None
) -> str:
    """The value, rounded to where its interval makes the digits doubtful, or to `digits`.

    A real difference that stands `beside` it earns the digits in which that difference shows.
    """
    if estimate.value is None:
        if estimate.low is not None and estimate.low > 0:
            return f"over {number(estimate.low, 3)}"
        return NO_VALUE
    if estimate.low is None or estimate.high is None or estimate.low == estimate.high:
        return number(estimate.value, digits)
    place = max(_supported_place(estimate), _place(estimate.value, digits))
    return _rounded(estimate.value, _finer(place, beside))


def money(estimate: Estimate, currency: str, digits: int = _MOST_DIGITS) -> str:
    return f"{figure(estimate, digits)} {currency}".strip()


def interval(estimate: Estimate) -> str:
    """The bounds, as in "1,450 to 1,478"; empty where they round to the same figure."""
    if estimate.value is None or estimate.low is None or estimate.high is None:
        return ""
    place = _supported_place(estimate)
    low, high = _rounded(estimate.low, place), _rounded(estimate.high, place)
    return "" if low == high else f"{low} to {high}"


def likely_range(ends: Range, *, is_share: bool = False) -> str:
    """Such as "28,000 to 85,000": two digits, or those in which the ends differ."""
    half = (ends.high - ends.low) / 2
    if not half > 0:
        return ""
    doubtful = math.floor(math.log10(half / 3))

    def written(end: float) -> str:
        if not is_share:
            return _rounded(end, min(doubtful + (half >= 10 ** (doubtful + 1)), _place(end, 2)))
        # It keeps the first digit of what it lacks, and so never rounds up to the whole.
        return _rounded(end, min(doubtful, math.floor(math.log10(max(1 - end, 0) or 1))))

    return f"{written(ends.low)} to {written(ends.high)}"


def cases_of_ten(chance: float) -> str:
    if HARDLY <= chance < 1 - HARDLY:
        return f"{counted(round(10 * chance + 1e-9), 'case')} of 10"
    return "nearly every case" if chance > 0.5 else "hardly any case"


def supported(estimate: Estimate, beside: Estimate | None = None) -> tuple[float | None, ...]:
    """The value and its bounds as numbers, rounded as `figure` rounds the value."""
    numbers = tuple(estimate.to_dict().values())
    value, low, high = numbers
    if value is None or low is None or high is None:
        return tuple(n if n is None else round(n, -_place(n, _MOST_DIGITS)) for n in numbers)
    place = _finer(_supported_place(estimate), beside)
    return tuple(round(n, -place) + 0.0 for n in (value, low, high))


def percent(share: float | None, digits: int = 2) -> str:
    if share is None or not math.isfinite(share):
        return NO_VALUE
    return f"{number(100 * share, max(digits, 3 if abs(share) >= 1 else 0))}%"


def chance(share: float, digits: int, *, is_rough: bool = False) -> str:
    """A chance of working, in per cent. The digits of one that is next to nothing help nobody."""
    if 0 < share < _LEAST_CHANCE:
        return f"under {percent(_LEAST_CHANCE)}"
    return "about " * is_rough + in_percent(number(share, digits))


def in_percent(text: str) -> str:
    """The shares in a figure's or an interval's text as per cent, with the same digits."""

    def shifted(match: re.Match[str]) -> str:
        share = Decimal(match[0]).scaleb(2)
        return f"{share:e}%" if "e" in match[0] else f"{share:f}%"

    return re.sub(r"\d[\d.]*(?:e[+-]\d+)?", shifted, text)


def duration(hours: float) -> str:
    """A span in the unit that a person would say it in."""
    if hours >= HOURS_PER_YEAR and math.isclose(hours % (HOURS_PER_YEAR / 2), 0, abs_tol=1e-6):
        return counted(hours / HOURS_PER_YEAR, "year")
    if 0 < hours < 1 and hours * 60 == round(hours * 60):
        return f"{hours * 60:g} min"
    for unit, length, least, most in _SPANS:
        if hours % length == 0 and least <= hours / length <= most:
            return counted(hours / length, unit)
    return f"{number(hours, 6 if hours == round(hours) else 4)} h"


def period(hours: float) -> str:
    """As `duration`. One that is many hours and no round number is also put into the calendar."""
    text = duration(hours)
    if not text.endswith(" h") or hours < 2 * _SPANS[1][1]:
        return text
    return f"{text} (about {rough_duration(hours)})"


def rough_duration(hours: float) -> str:
    """To two digits, in the longest unit of which it has at least two."""
    spans = (("year", HOURS_PER_YEAR), *(span[:2] for span in _SPANS[:2]))
    for unit, length in spans:
        if hours >= 2 * length:
            return counted(float(f"{hours / length:.2g}"), unit)
    return f"{number(hours, 2)} h"


def counted(count: float, noun: str, plural: str | None = None) -> str:
    shown = f"{int(count):,}" if count == int(count) else number(count)
    return f"{shown} {noun if count == 1 else plural or noun + 's'}"


def _place(value: float, digits: int) -> int:
    """The power of ten of the last digit to show."""
    if 0.9 < value < 1:
        nines = math.floor(-math.log10(1 - value))
        return max(-digits - max(nines - 1, 0), -15)
    return math.floor(math.log10(abs(value))) - digits + 1 if value else -digits


def _supported_place(estimate: Estimate) -> int:
    assert estimate.value is not None and estimate.low is not None and estimate.high is not None
    finest = _place(estimate.value, _MOST_DIGITS)
    half_width = (estimate.high - estimate.low) / 2
    if not (half_width > 0 and math.isfinite(half_width)):
        return finest
    # A half-width that starts with 1 or 2 earns a second digit; a wide one still shows two.
    doubtful = math.floor(math.log10(half_width / 3))
    if estimate.value == 0:
        return doubtful
    return max(min(doubtful, _place(estimate.value, 2)), finest)


def _finer(place: int, difference: Estimate | None) -> int:
    if difference is None or not difference.value or difference.low is None:
        return place
    is_real = difference.low * (difference.high or 0) > 0
    return min(place, math.floor(math.log10(abs(difference.value))) - 1) if is_real else place


def _rounded(value: float, place: int) -> str:
    if not math.isfinite(value):
        return NO_VALUE
    value = round(value, -place) + 0.0
    if value and not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{max(math.floor(math.log10(abs(value))) - place, 0)}e}"
    return f"{value:,.{max(-place, 0)}f}"
