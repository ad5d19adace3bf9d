"""What happened on each row: a unit's state in a list, and the kind of order in a log."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.errors import listing, quoted
from engine.field_data.reading.cells import CellReader, each
from engine.field_data.reading.outcome import about_word
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.events import FAILURE, OTHER, STILL_RUNNING
from engine.field_data.recognition.table import FieldTable
from engine.tables import BLANK, THE_REST, Routine, answer_in, rows_named

_PLAIN = {"f", "s", "failed", "failure", "running", "stillrunning", "suspended", "censored"}
# Beside 0 and 1, in a column of censoring codes.
_CODES = {"-1": events.FAILED_BEFORE, "2": events.FAILED_BETWEEN}
_MOST_ASKED = 3
# A row that says only this is no order.
_FINE = ("ok", "in service", "operating", "working", "suspended", "s")


def event_words(table: FieldTable, role: str = "") -> dict[str, str]:
    """Each word that says what happened, with the kind that it is known as, or ""."""
    role = role or table.first_of(roles.EVENT, *roles.STATUS)
    cells = dict.fromkeys(table.cells(role)) if role else {}
    is_log = table.form == roles.LOG
    is_coded = role == roles.RUNNING and ("-1" in cells or roles.LOWER in table.columns)
    # Where only some rows have a mark, a blank says no.
    is_marked = is_log or set(map(str.casefold, cells)) == {"x", ""} or _names_modes(table, role)

    def kind(word: str) -> str:
        if role == roles.EVENT:
            return events.order_kind_in(word) or OTHER * (word.casefold() in _FINE)
        if (answer := answer_in(word or "no" * is_marked)) is not None:
            return FAILURE if answer == (role == roles.FAILED) else STILL_RUNNING
        code = _CODES.get(word, "") if is_coded else ""
        return code or (is_log and events.order_kind_in(word)) or events.state_in(word)

    known = {word or BLANK: _in_form(kind(word), is_log) for word in cells}
    return known | _repair_rows(table, known) if role == roles.EVENT else known


def read_kinds(reader: CellReader, role: str, needed: Flags | bool = True) -> np.ndarray:
    """For each row. A word that is not known gives "", and is refused where it is `needed`."""
    if not role:
        return np.full(len(reader.rows), "", dtype=object)
    is_log, known = reader.table.form == roles.LOG, event_words(reader.table, role)
    is_meant = role == reader.has(roles.EVENT, *roles.STATUS)
    given = events.given_kinds(reader.choices.events if is_meant else {})
    rest = _in_form(given.get(THE_REST, FAILURE * _names_modes(reader.table, role)), is_log)

    def kind(word: str) -> str:
        # In a list, "all the rest have failed" is not said of the units that say nothing.
        is_rest = word != BLANK or is_log or rest == STILL_RUNNING
        return _in_form(given.get(word.casefold(), ""), is_log) or known.get(word) or rest * is_rest

    words = each(reader.cells(role), lambda cell: cell or BLANK)
    kinds = each(words.tolist(), kind)
    meanings = events.IN_A_LOG if is_log else events.IN_A_LIST
    unknown = (kinds == "") & needed & reader.wanted & ((words != BLANK) | is_log)
    if names := list(dict.fromkeys(words[unknown])):
        message = (
            f"These words are not known: {listing(list(map(quoted, names)))}. Say what each means, "
            f'as with --event "{names[0]}=failure" ("*" stands for all the rest).'
        )
        reader.refuse(unknown & (unknown.cumsum() == 1), role, message, asks="events")
        usual = dict(list(meanings.items())[: 3 if is_log else 2])
        for name in names[:_MOST_ASKED]:
            text = f"In {quoted(reader.header(role))}, what is {quoted(name)}?"
            reader.questions.append(about_word(text, "events", name, usual))
    # Beside a flag, the kind of order makes no failure.
    is_told = reader.wanted & ((kinds != FAILURE) | (role == reader.has(*roles.STATUS, role)))
    shown = [
        f"{listing(list(map(quoted, dict.fromkeys(words[rows]))), 6)} as {meaning}"
        for each_kind, meaning in meanings.items()
        if (rows := is_told & (kinds == each_kind)).any()
    ]
    is_plain = {"".join(word.casefold().split()) for word in known} <= {*_PLAIN, BLANK}
    is_plain |= reader.columns[role].is_flag and reader.header(role).casefold() == role
    if shown and not is_plain:
        note = f"In {quoted(reader.header(role))}: {'; '.join(shown)}."
        reader.notes.append(Routine(note) if is_log else note)
    return kinds


def order_kinds(reader: CellReader) -> tuple[np.ndarray, Flags]:
    """Each order's kind, and whether it is still open. Cancelled ones are no longer wanted."""
    progress = each(reader.cells(roles.ORDER_STATUS), events.progress_in)
    if (cancelled := progress == events.CANCELLED).any():
        reader.wanted &= ~cancelled
        rows = rows_named(reader.rows[cancelled].tolist())
        reader.notes.append(f"Left out as cancelled: {rows}.")
    flag, kinds = reader.has(*roles.STATUS), np.full(len(progress), FAILURE, dtype=object)
    if reader.has(roles.EVENT):
        # A row with no date only lists an asset.
        is_order = reader.is_filled(roles.DATE, roles.METER)
        kinds = read_kinds(reader, roles.EVENT, is_order & (not flag))
    if flag:
        others = np.where(np.isin(kinds, ("", FAILURE)), OTHER, kinds)
        kinds = np.where(read_kinds(reader, flag) == FAILURE, FAILURE, others)
    elif not reader.has(roles.EVENT):
        reader.cautions.append(
            "No column gives the kind of order, so every row is read as a failure. Planned work "
            "among them makes the life look shorter than it is."
        )
    reader.check()
    is_open = progress == events.OPEN
    # A failure has happened even if its order is open. Planned work has not.
    return np.where(is_open & (kinds != FAILURE), OTHER, kinds), is_open


def _in_form(kind: str, is_log: bool) -> str:
    """The nearest of the kinds that this form of table has."""
    if not kind or kind in (events.IN_A_LOG if is_log else events.IN_A_LIST):
        return kind
    return (OTHER if kind == STILL_RUNNING else FAILURE) if is_log else STILL_RUNNING


def _names_modes(table: FieldTable, role: str) -> bool:
    """Only the user makes such a column the status: a unit with a failure mode has failed."""
    return role == roles.FAILED and table.columns[role].name.meets("fail, text")


def _repair_rows(table: FieldTable, known: dict[str, str]) -> dict[str, str]:
    """A "repair" is a failure, unless it is the row that follows each "failure"."""
    mends = [word for word in known if re.fullmatch(r"(?i)repair(ed)?|fixed|ремонт", word)]
    fails = [word for word, kind in known.items() if word not in mends and kind == FAILURE]
    if not (mends and fails and roles.DATE in table.columns) or roles.FINISHED in table.columns:
        return {}
    said = pd.Series(table.cells(roles.EVENT), dtype=object)
    rows = pd.DataFrame({"asset": table.cells(roles.ASSET), "day": table.columns[roles.DATE].days})
    rows = rows.assign(mends=said.isin(mends))[said.isin([*mends, *fails])]
    follows = ~rows.sort_values(list(rows)).groupby("asset")["mends"].shift(fill_value=True)
    if follows[rows["mends"]].mean() < 0.9:
        return {}
    # If few failures have such a row, it may be chance, and the user must say.
    return dict.fromkeys(mends, events.RESTART if rows["mends"].mean() > 0.39 else "")
