"""Reads the column that says whether each unit has failed."""

import numpy as np

from engine.errors import quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.events import (
    FAILED_BEFORE,
    FAILED_BETWEEN,
    FAILURE,
    STILL_RUNNING,
)
from engine.tables import BLANK, THE_REST, answer_in

_UNKNOWN = "unknown"
_PLAIN = {"f", "s", "failed", "failure", "running", "stillrunning", "suspended", "censored"}
_MEANINGS = {
    FAILURE: "failed",
    STILL_RUNNING: "not failed",
    FAILED_BEFORE: "failed at some earlier time",
    FAILED_BETWEEN: "failed within the interval",
}
# Beside 0 and 1, in a column of censoring codes.
_CODES = {"-1": FAILED_BEFORE, "2": FAILED_BETWEEN}


def read_states(reader: CellReader) -> np.ndarray:
    """One of the four states for each row, or "" where it is blank or no column gives it."""
    role = reader.table.first_of(roles.FAILED, roles.RUNNING)
    if not role:
        return np.full(len(reader.wanted), "", dtype=object)
    column, given = reader.table.columns[role], events.given_kinds(reader.choices.events)
    # Only the user makes such a column the status: a unit with a failure mode has failed.
    names_modes = column.name.has("fail") and column.name.has("text") and role == roles.FAILED

    def state(cell: str) -> str:
        if kind := given.get(cell.casefold() or BLANK):
            return kind if kind in _MEANINGS else STILL_RUNNING
        if (answer := answer_in(cell)) is not None:
            return FAILURE if answer == (role == roles.FAILED) else STILL_RUNNING
        if not cell:
            # Where only some rows have a cross, a blank says no.
            crossed = {mark.casefold() for mark in column.distinct} == {"x"}
            rest = STILL_RUNNING if given.get(THE_REST) == STILL_RUNNING else ""
            return state("no") if crossed or names_modes else rest
        is_coded = role == roles.RUNNING and ("-1" in column.distinct or reader.has(roles.LOWER))
        if found := events.state_in(cell) or _CODES.get(cell, "") * is_coded:
            return found
        rest = given.get(THE_REST, FAILURE if names_modes else _UNKNOWN)
        return rest if rest in (*_MEANINGS, _UNKNOWN) else STILL_RUNNING

    states = reader.each(role, state)
    reader.refuse(
        states == _UNKNOWN,
        role,
        lambda cell: (
            f"{quoted(cell)} is not known. Write failed or running, or say which it is, "
            f'as with --event "{cell}=failure" or --event "{cell}=running".'
        ),
        asks="events",
    )
    is_plain = {"".join(cell.casefold().split()) for cell in column.distinct} <= _PLAIN
    if not (is_plain or (column.is_flag and column.header.casefold() == role)):
        reader.notes += reader.words_read(role, states, _MEANINGS)
    return states
