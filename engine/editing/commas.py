"""Settles at once all numbers such as 12,000, which can be read in two ways."""

import re
from collections.abc import Iterable

import pandas as pd

from engine.editing.cells import with_texts
from engine.editing.doubts import doubtful_point
from engine.errors import Problem
from engine.model import COLUMNS, cells_of, split_digits

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def doubtful_commas(table: pd.DataFrame, problems: Iterable[Problem]) -> dict[int, dict[str, str]]:
    """Such cells by place and column. They are looked for in the columns that have problems."""
    found: dict[int, dict[str, str]] = {}
    for name in dict.fromkeys(problem.column for problem in problems):
        if name in COLUMNS and COLUMNS[name].is_numeric:
            for place, text in enumerate(cells_of(table, name)):
                if "," in text and _EITHER_WAY.fullmatch(split_digits(text)[1]):
                    found.setdefault(place, {})[name] = text
    return found


def with_commas_as(
    table: pd.DataFrame, doubtful: dict[int, dict[str, str]], mark: str
) -> pd.DataFrame:
    """`mark` is "." where the comma is a decimal one, and blank where it parts thousands."""
    entries = {
        place: {name: _settled(text.replace(",", mark, 1)) for name, text in cells.items()}
        for place, cells in doubtful.items()
    }
    return with_texts(table, entries)


def _settled(text: str) -> str:
    """12.000 would be asked about in its turn."""
    return doubt.taken if (doubt := doubtful_point(text)) else text
