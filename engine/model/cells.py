"""Turns a table's text into typed columns, collecting every problem on the way."""

import math
import re
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.errors import Problem, quoted, suggestion
from engine.model.columns import COLUMNS, NEVER, Column
from engine.model.numbers import parse_duration, parse_number, parse_rate
from engine.model.table import cells_under, declared_headers, split_header
from engine.model.units import hours_in, rate_in

BLANK = -1

_PLAIN = re.compile(r"[0-9.eE+-]*")
_SPELLINGS = {
    "yes": "y true 1 да так",
    "no": "n false 0 нет ні",
    "exponential": "exp экспоненциальный експоненційний",
    "dn": "inverse_gaussian wald дн",
    "weibull": "вейбулла вейбулл вейбула",
    "lognormal": "log_normal логнормальный логнормальний",
    "gamma": "гамма",
    "fixed": "deterministic",
    "none": "never",
    "series": "serial последовательное послідовне",
    "parallel": "параллельное паралельне",
    "k_of_n": "k_out_of_n kofn koon k/n",
    "standby": "cold_standby",
    "fleet": "farm парк",
}


class Cells:
    """Typed access to a table's declared columns, by position."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.problems: list[Problem] = []
        self.warnings: list[Problem] = []
        self._headers, self._texts = declared_headers(table), dict[str, list[str]]()
        self.ids = self.text("id")
        self._rows: list[int] = table.index.tolist()
        self._faulty: dict[str, set[int]] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def text(self, name: str) -> list[str]:
        if name not in self._texts:
            self._texts[name] = cells_under(self.table, self._headers.get(name))
        return self._texts[name]

    def given(self, name: str) -> Flags:
        if name not in self._headers:
            return np.zeros(len(self), dtype=bool)
        return np.array(self.text(name), dtype=object) != ""

    def faulty(self, *names: str) -> Flags:
        """Rows that already have a problem in these columns, and need no second one."""
        flags = np.zeros(len(self), dtype=bool)
        for name in names:
            flags[list(self._faulty.get(name, ()))] = True
        return flags

    def refuse(self, where: Flags | Iterable[int], name: str, message: str) -> None:
        positions = _positions(where)
        self._faulty.setdefault(name, set()).update(positions)
        self.problems += (Problem(message, name, self._rows[i], self.ids[i]) for i in positions)

    def warn(self, where: Flags | Iterable[int], name: str, message: str) -> None:
        self.warnings += (
            Problem(message, name, self._rows[i], self.ids[i]) for i in _positions(where)
        )

    def numbers(self, name: str, blank: float = math.nan) -> Floats:
        """Values in hours where that applies; `blank` for blank and for faulty cells."""
        header = self._headers.get(name)
        if header is None:
            return np.full(len(self), blank)
        column = COLUMNS[name]
        unit = split_header(header)[1]
        factor = unit_factor(column, unit)
        if factor is None:
            self.problems.append(Problem(_unknown_unit(column, unit), header))
            self._faulty[name] = set(range(len(self)))
            return np.full(len(self), blank)
        values = _plain_numbers(self.text(name), column, factor)
        if values is None:
            values = self._convert(name, partial(parse_cell, column, factor=factor))
        return np.where(np.isnan(values), blank, values)

    def choices(self, name: str) -> Ints:
        """Each cell's place among the column's choices, or BLANK."""
        if name not in self._headers:
            return np.full(len(self), BLANK)
        values = self._convert(name, partial(parse_choice, COLUMNS[name]))
        return np.where(np.isnan(values), BLANK, values).astype(np.int64)

    def _convert(self, name: str, parse: Callable[[str], float]) -> Floats:
        codes, distinct = pd.factorize(np.array(self.text(name), dtype=object))
        values = np.full(len(distinct), math.nan)
        faults: dict[int, str] = {}
        for code, text in enumerate(distinct):
            if text:
                try:
                    values[code] = parse(text)
                except ValueError as fault:
                    faults[code] = str(fault)
        for position in np.flatnonzero(np.isin(codes, list(faults))).tolist() if faults else ():
            self.refuse([position], name, faults[codes[position]])
        return values[codes]


def _plain_numbers(texts: list[str], column: Column, factor: float) -> Floats | None:
    """The usual column, of bare numbers within its range, needs no look at each cell."""
    if not _PLAIN.fullmatch("".join(texts)):
        return None
    try:
        values = np.array([float(text) * factor if text else math.nan for text in texts])
    except ValueError:
        return None
    faulty = (values < column.low) | (values > column.high) | np.isinf(values)
    return None if faulty.any() else values


def unit_factor(column: Column, unit: str) -> float | None:
    """What a bare number under a header with this unit is multiplied by; None if unknown."""
    if not unit or column.kind in ("cost", "count"):
        return 1.0
    if column.kind == "duration":
        return hours_in(unit)
    if column.kind == "rate":
        return rate_in(unit)
    return 0.01 if unit == "%" else None


def parse_cell(column: Column, text: str, factor: float = 1.0) -> float:
    """A numeric cell's value, checked against the column's range."""
    try:
        value = float(text) * factor
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        if column.name == "mean_life" and text.casefold() == NEVER:
            return math.inf
        if column.kind == "duration":
            value = parse_duration(text, factor)
        elif column.kind == "rate":
            value = parse_rate(text, factor)
        else:
            value = parse_number(text) * (1.0 if text.endswith("%") else factor)
    if not column.low <= value <= column.high:
        unit = f" {column.default_unit}".rstrip()
        limit = f"at least {column.low:g}" if value < column.low else f"at most {column.high:g}"
        raise ValueError(f"{quoted(text)} is out of range. It must be {limit}{unit}.")
    return value


def parse_choice(column: Column, text: str) -> int:
    word = re.sub(r"[\s_-]+", "_", text.casefold())
    for place, choice in enumerate(column.choices):
        if word == choice or word in _SPELLINGS.get(choice, "").split():
            return place
    raise ValueError(
        f"{quoted(text)} is not one of {', '.join(column.choices)}."
        + (suggestion(text, column.choices) or " Choose one of these, or leave it blank.")
    )


def _unknown_unit(column: Column, unit: str) -> str:
    way_out = {
        "duration": "Use min, h, days, weeks, months or years.",
        "rate": "Use 1/h, 1/year, per million hours or FIT.",
    }.get(column.kind, "Remove it.")
    return f"The unit {quoted(unit)} in the header is not known. {way_out}"


def _positions(where: Flags | Iterable[int]) -> list[int]:
    if isinstance(where, np.ndarray) and where.dtype == bool:
        return np.flatnonzero(where).tolist()
    return [int(position) for position in where]
