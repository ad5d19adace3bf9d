"""Units of time and of failure rate. The engine works in hours."""

import re
import unicodedata
from functools import lru_cache

HOURS_PER_YEAR = 8760.0

# "год" is left out: it is a year in Russian and an hour in Ukrainian.
_TIME_WORDS = {
    1 / 3600: "s sec secs second seconds с сек секунд",
    1 / 60: "min mins minute minutes мин минут минута минуты минутах хв хвилин хвилини хвилинах",
    1.0: "h hr hrs hour hours ч час часа часов часы часах годин година години годину годинах",
    24.0: "d day days сут сутки суток сутках дн день дня дней дни днях діб доба доби добу днів дні",
    168.0: "w wk wks week weeks нед недель недели неделю тиж тижнів тижні тиждень",
    730.0: "mo month months мес месяц месяца месяцев месяцы міс місяць місяців місяці",
    HOURS_PER_YEAR: "y yr yrs year years a annum года годы годах лет рік роки років роках",
}
_HOURS = {word: hours for hours, words in _TIME_WORDS.items() for word in words.split()}
_HOURS |= {"kh": 1e3, "khr": 1e3, "khrs": 1e3, "mh": 1e6, "mhr": 1e6, "mhrs": 1e6}
_MULTIPLE_WORDS = {
    1e3: "k thousand тыс тысяч тысячу тис тисяч тисячу",
    1e6: "million mln млн миллион мільйон",
    1e9: "billion млрд миллиард мільярд",
}
_MULTIPLES = {word: size for size, words in _MULTIPLE_WORDS.items() for word in words.split()}
_NAMED_RATES = {"fit": 1e-9, "fits": 1e-9, "фит": 1e-9, "fpmh": 1e-6, "pmh": 1e-6}

_POWER = r"(?:1?e|10 ?\^ ?|10(?=-))([+-]?\d{1,2})"
_SPAN = re.compile(rf"(?:{_POWER}|1((?:[ ,]?000){{1,3}}|0{{1,9}})|([^\W\d]+)(?= ))? ?([^\W\d]+)")
_RATE = re.compile(
    rf"(?:[x×*·х]? ?{_POWER}[ ,*·]*)?(%|1|f|fail\w*|occ\w*|отк\w*|відм\w*)? ?"
    r"(?:(?:/|per |на |в |за ) ?(.+)|(.+?) ?\^?-1)"
)
_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")


@lru_cache(maxsize=1000)
def hours_in(unit: str) -> float | None:
    """How many hours one `unit` is, or None for an unknown unit."""
    match = _SPAN.fullmatch(_plain(unit))
    if not match:
        return None
    power, zeros, multiple, time = match.groups("")
    if time not in _HOURS or (multiple and multiple not in _MULTIPLES):
        return None
    return _HOURS[time] * _MULTIPLES.get(multiple, 1) * 10.0 ** int(power or zeros.count("0"))


@lru_cache(maxsize=1000)
def rate_in(unit: str) -> float | None:
    """How many failures per hour one `unit` is, or None for an unknown unit."""
    unit = _plain(unit)
    if unit in _NAMED_RATES:
        return _NAMED_RATES[unit]
    match = _RATE.fullmatch(unit)
    hours = hours_in(match[3] or match[4]) if match else None
    if match is None or hours is None:
        return None
    # Handbooks head a column of millionths with either 10^6 or 10^-6.
    return (0.01 if match[2] == "%" else 1) / (hours * 10 ** abs(int(match[1] or 0)))


def plain_characters(text: str) -> str:
    """Without superscripts, full-width forms, typographic minus signs and special spaces."""
    if text.isascii():
        return text
    raised = _SUPERSCRIPTS.sub(r"^\g<0>", text)
    return unicodedata.normalize("NFKC", raised).replace("−", "-").replace("–", "-")


def _plain(unit: str) -> str:
    return " ".join(re.sub(r"\.(?!\d)", " ", plain_characters(unit[:100]).casefold()).split())
