"""Hours that repeat every week, as people write them: "Mon-Fri 06-22; Sat 06-14"."""

import re
from dataclasses import dataclass
from functools import lru_cache

from engine.errors import quoted

HOURS_PER_WEEK = 168.0
LONGEST_HOURS_TEXT = 200

_NAMES = (
    "monday mon mo пн", "tuesday tues tue tu вт", "wednesday weds wed we ср",
    "thursday thurs thur thu th чт", "friday fri fr пт", "saturday sat sa сб",
    "sunday sun su вс нд",
)  # fmt: skip
_DAY = {name: day for day, names in enumerate(_NAMES) for name in names.split()}
_SHORT_FORMS = {
    r"24\s*[/x×]\s*7|always|round the clock": "mon-sun",
    r"24\s*[/x×]\s*6": "mon-sat",
    r"24\s*[/x×]\s*5|weekdays?|working days?|workdays?": "mon-fri",
    r"daily|every day|ежедневно|щодня": "mon-sun",
    r"weekends?": "sat-sun",
    r"all day|24\s*h(?:ours)?\b(?!\s*-)": "00-24",
    r"[–—−]|\s(?:to|until|through)\s": "-",
}
_DAYS = rf"({'|'.join(_DAY)})s?\b\.?"
_TIME = r"(\d{1,2})(?:[:.h]?(\d\d))?\s*(am|pm|h\b)?"
_TOKEN = re.compile(rf"\s*(?:{_TIME}\s*-\s*{_TIME}|{_DAYS}(?:\s*-\s*{_DAYS})?|[,:/&+]|and\b)\s*")
_EXAMPLE = 'Write days and hours, as in "Mon-Fri 06-22; Sat 06-14", "daily 22-06" or "24/7".'

Stretch = tuple[float, float]


@dataclass(frozen=True)
class Week:
    """Stretches of hours from Monday 00:00, in order and apart."""

    stretches: tuple[Stretch, ...]

    @property
    def hours(self) -> float:
        return sum(end - start for start, end in self.stretches)

    @property
    def share(self) -> float:
        return self.hours / HOURS_PER_WEEK

    @property
    def is_always(self) -> bool:
        return self.stretches == ((0, HOURS_PER_WEEK),)

    def until(self, time: float) -> float:
        """Its hours from time 0 on."""
        weeks, rest = divmod(time, HOURS_PER_WEEK)
        return weeks * self.hours + sum(max(min(end, rest) - s, 0) for s, end in self.stretches)

    def without(self, other: "Week") -> "Week":
        edges = [0.0, *(edge for stretch in other.stretches for edge in stretch), HOURS_PER_WEEK]
        gaps = list(zip(edges[::2], edges[1::2], strict=True))
        return _merged([(max(a, c), min(b, d)) for a, b in self.stretches for c, d in gaps])


ALWAYS = Week(((0.0, HOURS_PER_WEEK),))


@lru_cache(maxsize=256)
def week_of(text: str) -> Week:
    """Blank is always. Raises ValueError."""
    if len(text) > LONGEST_HOURS_TEXT:
        raise ValueError(f"This is over {LONGEST_HOURS_TEXT} characters long. {_EXAMPLE}")
    plain = text.casefold()
    for pattern, meaning in _SHORT_FORMS.items():
        plain = re.sub(pattern, f" {meaning} ", plain)
    found: list[Stretch] = []
    for clause in filter(str.strip, re.split(r"[;\n]", plain)):
        for days, times in _groups(clause, text):
            for day in days or range(7):
                for start, end in times or [(0.0, 24.0)]:
                    for begin in (24.0 * day, 24.0 * day - HOURS_PER_WEEK):
                        found.append((max(begin + start, 0), min(begin + end, HOURS_PER_WEEK)))
    if text.strip() and not found:
        raise ValueError(f"{quoted(text)} names no hours. {_EXAMPLE}")
    return _merged(found) if found else ALWAYS


def _groups(clause: str, text: str) -> list[tuple[list[int], list[Stretch]]]:
    """Days with their times, whichever of the two the clause puts first."""
    groups: list[tuple[list[int], list[Stretch]]] = []
    place, leads, last = 0, None, None
    while place < len(clause):
        if not (token := _TOKEN.match(clause, place)):
            raise ValueError(f"{quoted(text)} cannot be read as hours. {_EXAMPLE}")
        place = token.end()
        if not (token[1] or token[7]):
            continue
        is_day = bool(token[7])
        leads = is_day if leads is None else leads
        if is_day == leads != last:
            groups.append(([], []))
        if last := is_day:
            first = _DAY[token[7]]
            count = (_DAY[token[8] or token[7]] - first) % 7 + 1
            groups[-1][0].extend((first + day) % 7 for day in range(count))
        else:
            groups[-1][1].append(_times(token))
    return groups


def _times(token: re.Match[str]) -> Stretch:
    """Hours from the day's midnight. A night shift ends beyond 24."""
    typed, hours = quoted(token[0].strip()), []
    for hour, minutes, half in (token.group(1, 2, 3), token.group(4, 5, 6)):
        value = int(hour) + int(minutes or 0) / 60
        if value > 24 or int(minutes or 0) > 59 or (half in ("am", "pm") and int(hour) > 12):
            raise ValueError(f"{typed} is no time of day. Give hours from 00 to 24.")
        hours.append(value % 12 + 12 * (half == "pm") if half in ("am", "pm") else value)
    start, end = hours[0] % 24, hours[1]
    halves = [half in ("am", "pm") for half in token.group(3, 6)]
    # As in 9-5, 7-7 and 2-10. A leading zero says that the night is meant.
    by_twelves = (end <= start <= 12 and len(token[4]) == 1) or token[1] in ("1", "2", "3", "4")
    if halves[0] != halves[1] or (by_twelves and not any(halves)):
        raise ValueError(f"{typed} could mean day or night. Use the 24-hour clock, as in 09-17.")
    return start, end + 24 * (end <= start)


def _merged(stretches: list[Stretch]) -> Week:
    found: list[Stretch] = []
    for start, end in sorted(stretch for stretch in stretches if stretch[0] < stretch[1]):
        if found and start <= found[-1][1] + 1e-9:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return Week(tuple(found))
