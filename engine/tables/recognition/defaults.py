"""Fills the parts' blanks in bulk."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.formatting import counted
from engine.model import (
    COLUMNS,
    NEVER,
    TOP,
    Cells,
    Law,
    depth_first,
    header_of,
    parse_cell,
    parse_choice,
    read_parents,
    split_digits,
    split_header,
    to_text,
    unit_factor,
    with_assumed,
    with_cells,
    with_point,
)
from engine.tables.recognition.cell_forms import joined
from engine.tables.recognition.headers import recognise
from engine.tables.recognition.roles import LIVES

_FACTOR_OF_A_GUESS = "3"
_LAWS_WITH = {"cv": (Law.DN, Law.WEIBULL, Law.LOGNORMAL, Law.GAMMA), "shape": (Law.WEIBULL,)}


def fill_defaults(
    table: pd.DataFrame,
    defaults: Mapping[str, object],
    *,
    needed_only: bool = False,
    recorded: bool = False,
) -> tuple[pd.DataFrame, list[str]]:
    """The filled table, and a sentence on each value. A bare time is in hours.

    With `needed_only`, only the blanks that `gaps` counts are filled. With `recorded`, the column
    `assumed` remembers them.
    """
    values, problems = [], []
    for key, value in defaults.items():
        try:
            values.append(_checked(str(key), str(value).strip(), table))
        except ValueError as fault:
            problems.append(Problem(str(fault), f"default {key}"))
    if problems:
        raise InputError(problems)
    notes = []
    # Lives first: whether a part needs a time, or takes a cv, depends on them.
    for name, text in sorted(values, key=lambda pair: (pair[0] not in LIVES, pair[0] != "law")):
        blanks = gaps(table)[name] if needed_only else _blanks(Cells(table), name)
        if count := int(blanks.sum()):
            places = np.flatnonzero(blanks).tolist()
            table = with_cells(table, name, places, text)
            table = with_assumed(table, name, places, text) if recorded else table
            if name in LIVES and text != NEVER:
                guessed = np.flatnonzero(blanks & ~Cells(table).given("life_factor")).tolist()
                table = with_cells(table, "life_factor", guessed, _FACTOR_OF_A_GUESS)
            ids = Cells(table).ids
            named = f": {listing([quoted(ids[p]) for p in places], most=5)}" if recorded else ""
            notes.append(f"The default {name} of {text} fills {counted(count, 'row')}{named}.")
        else:
            notes.append(f"The default {name} is not used: no part lacks one.")
    return table, notes


def gaps(table: pd.DataFrame) -> dict[str, Flags]:
    """The parts with no life, and those that fail with no replacement time on or above them."""
    cells = Cells(table)
    has_law = np.any([cells.given(name) for name in (*LIVES, "law", "cv", "shape")], axis=0)
    only_p0 = cells.given("p0") & ~has_law
    parent = read_parents(cells)
    timed = [*cells.given("replace_time").tolist(), False]
    if 0 < sum(timed) < len(table):
        above = parent.tolist()
        for place in depth_first(parent).tolist():
            timed[place] = timed[place] or timed[above[place]]
    untimed = part_flags(cells) & ~np.array(timed[:TOP], dtype=bool)
    return {
        "mean_life": lifeless(cells) & ~only_p0,
        "replace_time": untimed & ~only_p0 & ~_never_fails(cells),
    }


def part_flags(cells: Cells) -> Flags:
    parents = set(cells.text("parent")) - {""}
    return np.array([row_id not in parents for row_id in cells.ids], dtype=bool)


def lifeless(cells: Cells) -> Flags:
    """The parts whose mean life is blank or zero, with nothing else in its place."""
    blank = ~cells.given("mean_life") | (cells.numbers("mean_life") == 0)
    blank &= ~cells.given("failure_rate") & ~cells.given("scale")
    return part_flags(cells) & blank & (cells.choices("law") != Law.NONE)


def with_unit_written(table: pd.DataFrame, name: str, text: str, unit: str = "") -> str:
    """A cell for `table` that means what `text` means under a header with `unit`."""
    column, (_, digits, own_unit) = COLUMNS[name], split_digits(text)
    if own_unit or not digits or column.kind in ("cost", "count") or not column.is_numeric:
        return text
    there = split_header(header_of(table, name) or "")[1]
    if unit_factor(column, there) == unit_factor(column, unit):
        return text
    if column.default_unit or unit:
        return f"{text} {unit or column.default_unit}"
    return f"{to_text(100 * float(with_point(digits)))}%"


def _never_fails(cells: Cells) -> Flags:
    endless = np.isinf(cells.numbers("mean_life")) | (cells.numbers("failure_rate") == 0)
    return endless | (cells.choices("law") == Law.NONE)


def _blanks(cells: Cells, name: str) -> Flags:
    """The parts that take a default: none whose other cells already say the same thing."""
    if name in LIVES:
        return lifeless(cells)
    blank = part_flags(cells) & ~cells.given(name)
    if name in _LAWS_WITH:
        blank &= ~cells.given("cv") & ~cells.given("shape") & ~_never_fails(cells)
        blank &= ~cells.given("law") | np.isin(cells.choices("law"), _LAWS_WITH[name])
    return blank


def _checked(key: str, text: str, table: pd.DataFrame) -> tuple[str, str]:
    """The column's name, and the text for its cells."""
    meaning = recognise(key)
    if meaning is None or meaning.name not in COLUMNS:
        hint = suggestion(key, COLUMNS) or " Name one such as mean_life or replace_time."
        raise ValueError(f"{quoted(key)} is not one of our columns.{hint}")
    column = COLUMNS[meaning.name]
    if column.name == "id" or not text:
        raise ValueError("Ids take no default." if text else "The value is blank. Give one.")
    if column.choices:
        return column.name, column.choices[parse_choice(column, text)]
    if not column.is_numeric:
        return column.name, text
    factor = unit_factor(column, meaning.unit)
    if factor is None:
        raise ValueError(f"The unit {quoted(meaning.unit)} is not known. Write it after the value.")
    value = parse_cell(column, text, factor)
    if column.name == "mean_life" and value == 0:
        raise ValueError("A mean life must be above 0. Give one, or write never.")
    sign, digits, unit = split_digits(text)
    text = joined(sign, with_point(digits), unit) if digits else text
    return column.name, with_unit_written(table, column.name, text, meaning.unit)
