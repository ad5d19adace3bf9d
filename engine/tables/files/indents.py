"""How far cells are indented, which is lost once they are trimmed."""

from collections.abc import Callable, Iterable, Sequence
from itertools import count, islice
from typing import Any

# The spaces that a tab, or one step of Excel's indent, stands for.
STEP = 4

_ROWS_SAMPLED = 1000


def indents_in(
    untrimmed: Callable[[], Iterable[Sequence[Any]]], numbers: Iterable[int] | None = None
) -> dict[int, dict[int, int]]:
    """By column and row number. The rows are gone through only if the first ones show a need."""
    widths: dict[int, set[int]] = {}
    for row in islice(untrimmed(), _ROWS_SAMPLED):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and cell.strip():
                widths.setdefault(column, set()).add(_width(cell))
    indents: dict[int, dict[int, int]] = {n: {} for n, found in widths.items() if len(found) > 1}
    for number, row in zip(numbers or count(1), untrimmed() if indents else (), strict=False):
        for column, by_row in indents.items():
            if column < len(row) and isinstance(row[column], str) and row[column][:1].isspace():
                by_row[number] = _width(row[column])
    return indents


def _width(cell: str) -> int:
    if not cell[0].isspace():
        return 0
    indent = cell[: len(cell) - len(cell.lstrip())]
    return len(indent.expandtabs(STEP).replace("\u3000", "  "))
