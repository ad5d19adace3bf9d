"""What a column's cells look like, whatever its header says."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import islice, pairwise

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.model import split_digits
from engine.tables.files.table_finding import Found
from engine.tables.recognition.cell_forms import answer_in, number_in, span_in, without_blank_words
from engine.tables.recognition.dates import days_in, is_date, is_no_date, orders_of, split_clocks
from engine.tables.recognition.words import words_of

_SAMPLED = 300
_WHOLE = re.compile(r"(\d+|[1-9]\d{0,2}([ ,.]\d{3})+)([.,]0+)?")


class Column:
    """`header` is distinct within the table, and `written` is as the file has it."""

    def __init__(self, found: Found, header: str) -> None:
        self.header, self.written = header, found.repeats.get(header, header)
        self.words, self.raw = words_of(self.written), found.columns[header]

    @cached_property
    def cells(self) -> list[str]:
        """With "NA" and the like as blanks."""
        return without_blank_words(self.raw)

    @cached_property
    def distinct(self) -> list[str]:
        return list(filter(None, dict.fromkeys(self.cells)))

    @cached_property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def repeats(self) -> bool:
        return len(self.distinct) < self.filled

    @property
    def is_unique(self) -> bool:
        return len(set(self.raw) - {""}) == len(self.raw)

    @cached_property
    def sample(self) -> list[str]:
        """Different cells from all over it, and all of them if they are few."""
        spread = [*dict.fromkeys(self.cells[:: len(self.cells) // _SAMPLED // 4 + 1])]
        cells = list(filter(None, spread)) if len(spread) > _SAMPLED else self.distinct
        return cells[:: max(len(cells) // _SAMPLED, 1)]

    def share(self, test: Callable[[str], object]) -> float:
        """Of the different cells."""
        return sum(bool(test(cell)) for cell in self.sample) / max(len(self.sample), 1)

    @cached_property
    def is_numeric(self) -> bool:
        return self.share(lambda cell: split_digits(cell)[1]) > 0.5

    @cached_property
    def is_text(self) -> bool:
        return bool(self.filled) and not self.is_numeric

    @cached_property
    def is_flag(self) -> bool:
        return self.share(lambda cell: answer_in(cell) is not None) == 1

    @cached_property
    def is_whole(self) -> bool:
        return self.share(_WHOLE.fullmatch) == 1

    def holds_dates(self, bare_numbers: bool = False) -> bool:
        dates = self.share(lambda cell: is_date(cell, bare_numbers))
        return dates >= 0.5 * (1 - self.share(is_no_date)) > 0

    @cached_property
    def values(self) -> list[float]:
        """The first numbers, if nearly all the cells are plain numbers."""
        values = list(map(number_in, islice(filter(None, self.cells), _SAMPLED)))
        numbers = [value for value in values if value == value]
        return numbers if len(numbers) >= 0.8 * len(values) else []

    def lies_in(self, least: float, most: float) -> bool:
        return bool(self.values) and least <= min(self.values) and max(self.values) <= most

    @property
    def counts_rows(self) -> bool:
        """1, 2, 3 or 10, 20, 30 and so on."""
        steps = {second - first for first, second in pairwise(self.values)}
        return len(self.values) > 2 and steps in ({1}, {10})

    @cached_property
    def numbers(self) -> Floats:
        """Roughly, to judge the column by: units are ignored, and NaN stands for anything else."""
        try:
            numbers = np.array([cell or "nan" for cell in self.cells], dtype=float)
        except ValueError:
            known = {cell: _roughly(cell) for cell in dict.fromkeys(self.cells)}
            numbers = np.array(list(map(known.get, self.cells)), dtype=float)
        return np.where(np.abs(numbers) < 1e30, numbers, np.nan)

    @cached_property
    def split(self) -> tuple[list[str], list[str]]:
        return split_clocks(self.cells)

    @cached_property
    def days(self) -> Floats:
        """Roughly, as above: dates in days, in whichever order reads the most of them."""
        codes, texts = pd.factorize(np.array(self.split[0], dtype=object))
        readings = [days_in(text) for text in texts]
        order = orders_of(readings)[0]
        return np.array([days.get(order, days.get("", np.nan)) for days in readings])[codes] / 24


def median(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else math.nan


def _roughly(cell: str) -> float:
    with suppress(ValueError):
        return float(cell.rstrip("abcdefghijklmnopqrstuvwxyz"))
    plain = re.sub(r"(?<=[1-9]),(?=\d{3}\b)|(?<=\d0),(?=\d{3}\b)", "", cell.lstrip("<>≤≥= "))
    return span_in(cell) or number_in(split_digits(plain)[1])
