"""Which orders of a log are failures, which renew the asset, and which do neither."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.errors import Problem, listing, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.events import FAILURE, OTHER, REMOVAL, RENEWAL, RESTART
from engine.field_data.recognition.table import FieldTable
from engine.tables import BLANK, THE_REST, Refusal, Routine, answer_in, rows_named

_MEANINGS = {
    FAILURE: "failures",
    RENEWAL: "making the asset as new without a failure",
    RESTART: "the end of the repair before",
    REMOVAL: "taking the asset out for good",
    OTHER: "changing nothing",
}


def event_words(table: FieldTable) -> dict[str, str]:
    """Each word that says what happened, with the kind that it is known as, or ""."""
    if table.form == roles.LOG:
        words = table.columns[roles.EVENT].distinct if roles.EVENT in table.columns else []
        return {word: _known_kind(word) for word in words} | _repair_rows(table, words)
    role = table.first_of(roles.FAILED, roles.RUNNING)
    words = table.columns[role].distinct if role else []
    answers = {True: FAILURE, False: events.STILL_RUNNING}
    return {
        word: events.state_in(word) if yes is None else answers[yes == (role == roles.FAILED)]
        for word, yes in zip(words, map(answer_in, words), strict=True)
    }


def order_kinds(reader: CellReader) -> tuple[np.ndarray, Flags]:
    """Each order's kind, and whether it is still open. Cancelled ones are no longer wanted."""
    progress = reader.each(roles.ORDER_STATUS, events.progress_in)
    if (cancelled := progress == events.CANCELLED).any():
        reader.wanted &= ~cancelled
        reader.notes.append(f"Left out as cancelled: {rows_named(reader.rows(cancelled))}.")
    flag = reader.table.first_of(roles.FAILED, roles.RUNNING)
    kinds = _named_kinds(reader, must_know=not flag) if reader.has(roles.EVENT) else None
    if flag:
        failed = _flagged(reader, flag)
        others = OTHER if kinds is None else np.where(np.isin(kinds, ("", FAILURE)), OTHER, kinds)
        kinds = np.where(failed, FAILURE, others).astype(object)
    elif kinds is None:
        kinds = np.full(len(progress), FAILURE, dtype=object)
        reader.cautions.append(
            "No column gives the kind of order, so every row is read as a failure. Planned work "
            "among them makes the life look shorter than it is."
        )
    is_open = progress == events.OPEN
    # A failure has happened even if its order is open. Planned work has not.
    return np.where(is_open & (kinds != FAILURE), OTHER, kinds), is_open


def _repair_rows(table: FieldTable, words: list[str]) -> dict[str, str]:
    """A "repair" is a failure, unless it is the row that follows each "failure"."""
    mends = [word for word in words if re.fullmatch(r"(?i)repair(ed)?|fixed|ремонт", word)]
    fails = [word for word in words if word not in mends and _known_kind(word) == FAILURE]
    if not (mends and fails and roles.DATE in table.columns) or roles.FINISHED in table.columns:
        return {}
    said = pd.Series(table.cells(roles.EVENT), dtype=object)
    rows = pd.DataFrame(
        {"asset": table.cells(roles.ASSET), "day": table.columns[roles.DATE].days}
        | {"mends": said.isin(mends)}
    )[said.isin([*mends, *fails])].sort_values(["asset", "day", "mends"])
    follows = ~rows.groupby("asset")["mends"].shift(fill_value=True)
    if not rows["mends"].any() or follows[rows["mends"]].mean() < 0.9:
        return {}
    # If few failures have such a row, it may be chance, and the user must say.
    return dict.fromkeys(mends, RESTART if rows["mends"].mean() > 0.39 else "")


def _known_kind(word: str) -> str:
    """A row that only says "in service" is no order."""
    is_fine = word.casefold() in ("ok", "in service", "operating", "working", "suspended", "s")
    return events.order_kind_in(word) or OTHER * is_fine


def _named_kinds(reader: CellReader, must_know: bool) -> np.ndarray:
    given, known = events.given_kinds(reader.choices.events), event_words(reader.table)

    def kind(word: str) -> str:
        found = given.get(word.casefold() or BLANK) or known.get(word) or given.get(THE_REST, "")
        return {events.STILL_RUNNING: OTHER, events.FAILED_BEFORE: FAILURE}.get(found, found)

    kinds, words = reader.each(roles.EVENT, kind), reader.each(roles.EVENT, str)
    header = reader.header(roles.EVENT)
    # A row with no date only lists an asset.
    is_order = reader.wanted & (
        reader.each(reader.table.first_of(roles.DATE, roles.METER), bool) != 0
    )
    if must_know and (unknown := is_order & (kinds == "")).any():
        names = list(dict.fromkeys(words[unknown]))
        first = next(filter(None, names), THE_REST)
        message = (
            f"These kinds of order are not known: {listing([quoted(name) for name in names])}. Say "
            "of each whether it is a failure, a planned renewal or other work, as with "
            f'--event "{first}=failure", "=renewal" or "=other" ("*" stands for all the rest).'
        )
        raise Refusal(Problem(message, header, reader.rows(unknown)[0]), option="events")
    meanings = {kind: text for kind, text in _MEANINGS.items() if must_know or kind != FAILURE}
    reader.notes += map(
        Routine, reader.words_read(roles.EVENT, np.where(is_order, kinds, ""), meanings)
    )
    return kinds


def _flagged(reader: CellReader, role: str) -> Flags:
    def has_failed(cell: str) -> bool | None:
        if (answer := answer_in(cell or "no")) is not None:
            return answer == (role == roles.FAILED)
        kind = _known_kind(cell) or events.state_in(cell)
        return kind == FAILURE if kind else None

    flags = reader.each(role, has_failed)
    unknown = np.array([flag is None for flag in flags], dtype=bool)
    reader.refuse(unknown, role, lambda cell: f"{quoted(cell)} is not known. Write yes or no.")
    return flags.astype(bool)
