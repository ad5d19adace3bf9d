"""Numbers as people type them. Every function raises ValueError with a sentence for the user."""

import math
import re

from engine.errors import quoted
from engine.model.units import hours_in, plain_characters, rate_in

_GROUP_MARKS = " '’"
_CURRENCIES = "$€£₽₴¥₹"
# What may follow an amount of money or a count without changing it.
_LABELS = "usd eur gbp chf cny jpy pln rub uah руб р грн pcs pc ea each шт"
_NUMBER_THEN_UNIT = re.compile(
    rf"([+-]?[.,]?\d(?:[\d.,]|[{_GROUP_MARKS}](?=\d{{3}}))*(?:[eE][+-]?\d+)?)\s*(.*)",
    re.ASCII | re.DOTALL,
)
_TIMES_TEN = re.compile(r"(?<=\d) ?[x×*·х] ?10(?:\^|(?=-))(?=[+-]?\d)|(?<=\d)[Ее](?=[+-]?\d)")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def parse_number(text: str) -> float:
    """A plain number, a percentage or an amount of money."""
    value, unit = split_unit(text.strip().strip(_CURRENCIES))
    if unit == "%":
        return value / 100
    if unit and not is_label(unit):
        raise ValueError(f"{quoted(text)} is not a number. Write digits only, such as 0.8 or 1200.")
    return value


def is_label(unit: str) -> bool:
    """Whether this is a currency, or a word for pieces."""
    return unit in list(_CURRENCIES) or unit.casefold().rstrip(".") in _LABELS.split()


def parse_duration(text: str, default_unit: float = 1.0) -> float:
    """Hours. `default_unit` is the hours in one unit of a bare number."""
    value, unit = split_unit(text)
    hours = hours_in(unit) if unit else default_unit
    if hours is None:
        raise ValueError(
            f"{quoted(unit)} is not a unit of time. Use min, h, days, weeks, months or years."
        )
    return value * hours


def parse_rate(text: str, default_unit: float = 1.0) -> float:
    """Failures per hour. `default_unit` is that rate for a bare 1."""
    value, unit = split_unit(text)
    rate = rate_in(unit) if unit else default_unit
    if rate is None:
        raise ValueError(
            f"{quoted(unit)} is not a unit of failure rate. "
            "Use 1/h, 1/year, per million hours or FIT."
        )
    return value * rate


def split_unit(text: str) -> tuple[float, str]:
    sign, digits, unit = split_digits(text)
    if sign or not digits:
        raise ValueError(f"{quoted(text)} is not a number. Write digits, such as 0.8 or 1200.")
    value = float(with_point(digits))
    if not math.isfinite(value):
        raise ValueError(f"{quoted(text)} is too large. Write a finite number.")
    return value, unit


def split_digits(text: str) -> tuple[str, str, str]:
    """The currency sign in front, the digits with their marks, and the unit. Blank if no number."""
    text = _TIMES_TEN.sub("e", plain_characters(text).strip())
    sign = text[0] if text and text[0] in _CURRENCIES else ""
    match = _NUMBER_THEN_UNIT.fullmatch(text[len(sign) :].lstrip())
    return (sign, match[1], match[2].strip()) if match else ("", "", "")


def to_text(value: float) -> str:
    """The text for a cell, without the noise of binary fractions."""
    return f"{value:.15g}"


def with_point(digits: str) -> str:
    """The same digits with a decimal point and no marks between thousands."""
    if _EITHER_WAY.fullmatch(digits):
        whole, part = digits.split(",")
        raise ValueError(
            f"{quoted(digits)} can be read in two ways. Write {whole}{part} or {whole}.{part}."
        )
    mantissa, _, exponent = digits.lower().partition("e")
    marks = re.findall(r"[.,]", mantissa)
    whole, fraction = mantissa, ""
    if marks and marks.count(marks[-1]) == 1:
        whole, _, fraction = mantissa.rpartition(marks[-1])
    groups = re.split(rf"[.,{_GROUP_MARKS}]", whole.lstrip("+-"))
    grouped_well = len(groups) == 1 or (
        1 <= len(groups[0]) <= 3
        and groups[0] != "0"
        and all(len(group) == 3 for group in groups[1:])
    )
    if not grouped_well or not (fraction == "" or fraction.isdigit()):
        raise ValueError(f"{quoted(digits)} is not a number. Use one decimal mark, as in 1200.5.")
    sign = "-" if whole.startswith("-") else ""
    ending = (f".{fraction}" if fraction else "") + (f"e{exponent}" if exponent else "")
    return sign + ("".join(groups) or "0") + ending
