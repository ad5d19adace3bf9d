"""Dates and times of day as people and their programs write them, in hours since 1970."""

import datetime
import re

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_EXCEL_1970 = 25569
MONTHS = {
    word: month
    for month, words in enumerate(
        (
            "jan янв січ ene", "feb фев лют fév", "mar мар бер mär mrz", "apr апр кві abr avr",
            "may мая май тра mai", "jun июн чер", "jul июл лип", "aug авг сер ago",
            "sep сен вер", "oct окт жов okt", "nov ноя лис", "dec дек гру dez dic déc",
        ),
        start=1,
    )
    for word in words.split()
}  # fmt: skip
_NUMBERS = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?(?: ?г\.?)?", re.ASCII)
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_PIECES = re.compile(r"([0-9]+)(?:st|nd|rd|th)?|([^\W\d_]+)")
_CLOCK = re.compile(
    r"(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]))(?: ?([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?",
    re.ASCII,
)
# What programs write where there is no date.
_NO_DATE = re.compile(r"[0./ -]+|9999\D.*|.*\D9999|1899-12-3\d|1900-01-0[01]|0001-01-01")


def split_clocks(cells: list[str]) -> tuple[list[str], list[str]]:
    """The dates, and the times of day that follow them."""
    cuts = [len(cell) if (colon := cell.find(":")) < 0 else max(colon - 2, 0) for cell in cells]
    return (
        [
            cell[:cut].rstrip("T ,") if cut < len(cell) else cell
            for cell, cut in zip(cells, cuts, strict=True)
        ],
        [cell[cut:].lstrip("T ") for cell, cut in zip(cells, cuts, strict=True)],
    )


def is_no_date(text: str) -> bool:
    return not text or bool(_NO_DATE.fullmatch(text))


def days_in(text: str, bare_numbers: bool = True) -> dict[str, float]:
    """The day by each of ORDERS in which it can be read; or by "" if it needs none."""
    if match := _NUMBERS.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) == 4:
            return _valid({"": (first, second, third)})
        readings = {"dmy": (third, second, first), "mdy": (third, first, second)}
        if mark == "-" and len(first) == len(third) == 2:
            readings["ymd"] = first, second, third
        return _valid(readings)
    if bare_numbers and (match := _PACKED.fullmatch(text)):
        return _valid({"": (match[1], match[2], match[3])})
    if bare_numbers and _SERIAL.fullmatch(text):
        return {"": 24 * (float(text.replace(",", ".")) - _EXCEL_1970)}
    pieces = _PIECES.findall(_WEEKDAY.sub("", text[:60].casefold()))
    numbers = [number for number, _ in pieces if number]
    words = [word for _, word in pieces if word and word not in ("г", "р", "года", "of", "at")]
    if len(numbers) != 2 or len(words) != 1 or words[0][:3] not in MONTHS:
        return {}
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _valid({"": (year, str(MONTHS[words[0][:3]]), day)})


def orders_of(readings: list[dict[str, float]]) -> list[str]:
    """Those of ORDERS that read the most of these dates, each as `days_in` gives it."""
    readable = {order: sum(order in days for days in readings) for order in ORDERS}
    return [order for order in ORDERS if readable[order] == max(readable.values())]


def clock_in(text: str) -> float | None:
    """Hours since midnight, less any offset from UTC."""
    match = _CLOCK.fullmatch(text.casefold().replace("\u202f", " "))
    if not match:
        return None
    hour, minute, second, half, sign, *offset = match.groups("")
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    seconds = float(second.replace(",", ".") or 0)
    clock = hours + int(minute or 0) / 60 + seconds / 3600
    if clock > 24 or int(hour) > (12 if half else 24) or int(minute or 0) > 59 or seconds >= 61:
        return None
    return clock - (int(sign + offset[0]) + int(sign + (offset[1] or "0")) / 60 if sign else 0)


def is_date(cell: str, bare_numbers: bool = False) -> bool:
    return bool(days_in(split_clocks([cell])[0][0], bare_numbers))


def date_text(hours: float) -> str:
    """As in "3 Feb 2024", which nobody can misread."""
    day = datetime.date.fromordinal(_EPOCH + int(hours // 24))
    return f"{day.day} {day:%b %Y}"


def _valid(readings: dict[str, tuple[str, str, str]]) -> dict[str, float]:
    days = {}
    for order, (year, month, day) in readings.items():
        if len(year) not in (2, 4) or len(day) > 2:
            continue
        full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
        try:
            date = datetime.date(full, int(month), int(day))
        except ValueError:
            continue
        if 1900 <= full <= 2300:
            days[order] = 24.0 * (date.toordinal() - _EPOCH)
    return days
