"""Units of time and of failure rate. The engine works in hours."""

import re

HOURS_PER_YEAR = 8760.0

_TIME_WORDS = {
    1 / 3600: "s sec secs second seconds с сек",
    1 / 60: "min mins minute minutes мин минут минуты хв хвилин хвилини",
    1.0: "h hr hrs hour hours ч час часа часов часы годин година години",
    24.0: "d day days сут сутки дн день дня дней дни діб доба днів дні",
    168.0: "w wk week weeks нед недель тиж тижнів",
    730.0: "mo month months мес месяц месяца месяцев міс місяць місяців",
    HOURS_PER_YEAR: "y yr yrs year years a annum года годы лет рік роки років",
}
_HOURS = {word: hours for hours, words in _TIME_WORDS.items() for word in words.split()}
_MULTIPLES = {"": 1.0, "1000": 1e3, "thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9}
_NAMED_RATES = {"fit": 1e-9, "fits": 1e-9, "fpmh": 1e-6}
_PER = re.compile(r"(?:1|failures?)? ?(?:/|per) ?(?:(?:1e|10\^)(\d)|(1000|[a-z]+(?= )))? ?(\w+)")


def hours_in(unit: str) -> float | None:
    """How many hours one `unit` is, or None for an unknown unit."""
    return _HOURS.get(_plain(unit))


def rate_in(unit: str) -> float | None:
    """How many failures per hour one `unit` is, or None for an unknown unit."""
    unit = _plain(unit)
    if unit in _NAMED_RATES:
        return _NAMED_RATES[unit]
    match = _PER.fullmatch(unit)
    if not match:
        return None
    power, multiple, time = match.groups("")
    if multiple not in _MULTIPLES or time not in _HOURS:
        return None
    return 1 / (_HOURS[time] * _MULTIPLES[multiple] * 10 ** int(power or 0))


def _plain(unit: str) -> str:
    return " ".join(unit.casefold().split()).rstrip(".")
