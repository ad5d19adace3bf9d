"""What a column's cells look like, whatever its header says."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import filterfalse, islice, pairwise
from statistics import median

from engine.model import hours_in, parse_number, rate_in, split_digits
from engine.tables.recognition.cell_forms import is_blank

_SAMPLE = 500
_USUAL_COUNT = 20
_YES = frozenset(["yes", "y", "true", "1", "x", "✓", "да", "так"])
_NO = frozenset(["no", "n", "false", "0", "нет", "ні"])


def sample(cells: Iterable[str]) -> list[str]:
    """The first cells that are not blank."""
    return list(islice(filterfalse(is_blank, filter(None, cells)), _SAMPLE))


def mostly(cells: list[str], fits: Callable[[str], object], share: float = 0.8) -> bool:
    filled = sample(cells)
    return bool(filled) and sum(bool(fits(cell)) for cell in filled) >= share * len(filled)


def number_in(cell: str) -> float:
    """NaN for anything but a plain number."""
    with suppress(ValueError):
        return parse_number(cell) if cell else math.nan
    return math.nan


def numbers_in(cells: list[str]) -> list[float]:
    """Those of a sample, if nearly all of it is numbers."""
    values = list(map(number_in, sample(cells)))
    numbers = [value for value in values if value == value]
    return numbers if len(numbers) >= 0.8 * len(values) else []


def answer_in(cell: str) -> bool | None:
    word = cell.casefold()
    return True if word in _YES else False if word in _NO else None


def holds_counts(cells: list[str]) -> bool:
    """Small whole numbers on most rows, which do not just number the rows."""
    values = numbers_in(cells)
    if 2 * len(values) <= min(len(cells), _SAMPLE) or any(v < 0 or v % 1 for v in values):
        return False
    if any(re.match(r"0\d|.*[%$€£]", cell) for cell in sample(cells)):
        return False
    rising = all(first < second for first, second in pairwise(values))
    steps = {second - first for first, second in pairwise(values)}
    numbering = rising and (len(values) > 4 or steps in ({1}, {10}))
    return max(values) > 1 and 1 <= median(values) <= _USUAL_COUNT and not numbering


def holds_depths(cells: list[str]) -> bool:
    """Whole numbers that start at their least, and never rise by more than one."""
    values = [number_in(cell.lstrip(".")) for cell in cells[:_SAMPLE]]
    steps = [second - first for first, second in pairwise(values)]
    whole = all(value % 1 == 0 for value in values)
    return whole and bool(steps) and values[0] == min(values) <= 1 and max(steps) == 1


def holds_shares(cells: list[str], most: float = 1.0) -> bool:
    values = numbers_in(cells)
    return bool(values) and min(values) >= 0 and max(values) <= most


def holds_rates(cells: list[str]) -> bool:
    """Numbers with a unit of rate, or as small as only rates per hour are."""
    values = [value for value in numbers_in(cells) if value]
    tiny = bool(values) and min(values) > 0 and median(values) < 1e-3
    return tiny or mostly(cells, lambda cell: rate_in(split_digits(cell)[2]))


def holds_times(cells: list[str]) -> bool:
    """Numbers with a unit of time. "5 A" is a current."""
    return mostly(cells, lambda cell: (u := split_digits(cell)[2]) not in "AWSHC" and hours_in(u))
