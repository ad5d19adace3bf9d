"""Reads field data: how long each unit ran, and whether it failed."""

from dataclasses import dataclass, field

import numpy as np

from engine import limits
from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.field_data import columns as names
from engine.field_data.columns import has_failed
from engine.field_data.table import FieldTable
from engine.model import hours_in, parse_duration, parse_number
from engine.tables import Choices, DecimalMarks, clock_times_in_hours

_LONGEST = 1e15


@dataclass(frozen=True, eq=False)
class Records:
    """`counts` units each ran for `hours`, and then had `failed` or were still running."""

    hours: Floats = field(repr=False)
    failed: Flags = field(repr=False)
    counts: Ints = field(repr=False)
    warnings: tuple[str, ...] = ()

    def times(self, failed: bool) -> Floats:
        """One time for each unit."""
        chosen = self.failed == failed
        return np.repeat(self.hours[chosen], self.counts[chosen])


def read_records(table: FieldTable, choices: Choices, part: str | None = None) -> Records:
    found, warnings = table.found, list(table.guesses)
    problems = list(found.problems)
    timed = [role for role in names.TIMES if role in table.roles]
    if not timed:
        raise InputError(
            f"No column of times is known among {listing([quoted(h) for h in found.columns])}. "
            'Head it "time", or say which it is, as with --column "Hours run=time".'
        )
    wanted = _rows_of_part(table, part, warnings)
    numeric = {role: table.cells(role) for role in (*timed, names.COUNT)}
    marks = DecimalMarks(numeric.values(), (), found.grid.separator, choices.decimal_mark())
    for role in numeric.keys() & table.roles.keys():
        cells = marks.with_points(numeric[role], table.roles[role][0], found.rows)
        numeric[role] = clock_times_in_hours(cells, table.roles[role][0], warnings)
    if problems := problems + marks.problems:
        raise InputError(problems)
    units = {role: _hours_per_unit(*table.roles[role]) for role in timed}
    state = next((role for role in (names.FAILED, names.RUNNING) if role in table.roles), None)
    states = table.cells(state or "")

    entries = []
    for place in wanted:
        given = [role for role in timed if numeric[role][place]]
        if not given and states[place]:
            message = "The time is blank. Give the hours that the unit has run, or delete the row."
            problems.append(Problem(message, table.roles[timed[0]][0], found.rows[place]))
        if states[place] and len(given) > 1:
            message = "The row has two times and one status. Keep the time that belongs to it."
            problems.append(Problem(message, row=found.rows[place]))
        for role in given:
            # The column that a fault is charged to.
            column, text = role, numeric[role][place]
            try:
                hours = _hours(text.removesuffix("+"), units[role])
                column = state or role
                failed = _outcome(
                    role, text, states[place], state if states[place] or len(timed) == 1 else None
                )
                column = role
                if failed and hours == 0:
                    raise ValueError("A failure needs a time above 0. Correct it or delete it.")
                column = names.COUNT
                entries.append((hours, failed, _count(numeric[names.COUNT][place])))
            except ValueError as fault:
                problems.append(Problem(str(fault), table.roles[column][0], found.rows[place]))
    if problems:
        raise InputError(problems)
    return _records(entries, (*warnings, *marks.guesses), stated=bool(state) or len(timed) > 1)


def _records(
    entries: list[tuple[float, bool, int]], warnings: tuple[str, ...], stated: bool
) -> Records:
    # A unit that has not yet run tells nothing.
    entries = [entry for entry in entries if entry[0] and entry[2]]
    if not entries:
        raise InputError("The table has no times. Add a row for each unit, failed or running.")
    hours, failed, counts = map(np.array, zip(*entries, strict=True))
    if counts.sum() > limits.FIELD_UNITS:
        raise InputError(
            f"The table has {counts.sum():,} units; the limit is {limits.FIELD_UNITS:,}. "
            "Fit one part at a time, or a random sample of all the units."
        )
    if failed.all() and not stated:
        warnings += (
            "No column says which units are still running, so every time is read as a failure. "
            "Leaving out the running units makes the life look shorter than it is.",
        )
    return Records(hours, failed, counts, warnings)


def _rows_of_part(table: FieldTable, part: str | None, warnings: list[str]) -> list[int]:
    cells = table.cells(names.PART)
    if part is None:
        if len(table.parts) > 1:
            warnings.append(
                f"The times of {listing([quoted(name) for name in table.parts], most=5)} are "
                "fitted together. If these parts differ, choose one, as with --part."
            )
        return list(range(len(cells)))
    if not part or part not in cells:
        hint = suggestion(part, table.parts) or ' Name one from the column "part".'
        raise InputError(Problem(f"No row is about {quoted(part)}.{hint}", "part"))
    return [place for place, cell in enumerate(cells) if cell == part]


def _hours_per_unit(header: str, unit: str) -> float:
    if (hours := hours_in(unit or "h")) is None:
        message = f"The unit {quoted(unit)} is not known. Use min, h, days or years."
        raise InputError(Problem(message, header))
    return hours


def _hours(text: str, unit: float) -> float:
    hours = parse_duration(text, unit)
    if not 0 <= hours <= _LONGEST:
        raise ValueError(f"{quoted(text)} is out of range. Give a time from 0 to {_LONGEST:g} h.")
    return hours


def _outcome(role: str, time: str, cell: str, state: str | None) -> bool:
    """As in survival analysis, "1200+" is a unit still running at 1200."""
    implied = role != names.RUNNING_TIME and not time.endswith("+")
    if state is None or (not cell and not implied):
        return implied
    failed = has_failed(cell, state)
    if failed is None:
        fault = f"{quoted(cell)} is not known" if cell else "The state is blank"
        raise ValueError(f"{fault}. Write failed or running.")
    if failed and time.endswith("+"):
        raise ValueError(
            "The plus after the time marks a running unit. Remove it, or write running."
        )
    return failed


def _count(text: str) -> int:
    count = parse_number(text) if text else 1
    if count != int(count) or not 0 <= count <= 1e12:
        raise ValueError(f"{quoted(text)} is not a number of units. Give a whole number.")
    return int(count)
