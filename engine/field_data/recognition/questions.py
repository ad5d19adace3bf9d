"""Unused columns that look as if they would change the answer."""

from dataclasses import dataclass

import numpy as np

from engine.errors import quoted
from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.assignment import column_flag
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import LIKELY, Guess

_FEW = 12


@dataclass(frozen=True)
class Question:
    """`roles` are the likely answers, the likeliest first."""

    header: str
    looks_like: str
    roles: tuple[str, ...]
    # Where no role would do.
    advice: str = ""

    @property
    def sentence(self) -> str:
        return f"The column {quoted(self.header)} is not used, but it looks like {self.looks_like}."

    def __str__(self) -> str:
        if not self.roles:
            return f"{self.sentence} {self.advice}"
        flags = " or ".join(column_flag(self.header, role) for role in self.roles)
        return f"{self.sentence} If so, say so, as with {flags}."


def question_on(
    column: Column, guess: Guess, form: str, used: dict[str, Column]
) -> Question | None:
    """`guess` is what the column was taken for, before the other columns were looked at."""
    name, is_number = column.name, column.holds == contents.NUMBERS
    if column.holds == contents.BLANK or any(column.cells == c.cells for c in used.values()):
        return None
    if is_number and name.has("rate") and not name.has("other", "fail"):
        advice = "One usage holds for the whole file: state it, as with --usage."
        is_use = name.is_timed or "tili" in name.words
        return Question(column.header, "a rate of use", (), advice) if is_use else None
    is_count = guess.role == roles.COUNT or (name.has("count") and name.has("fail"))
    if form == roles.LOG and is_count and column.is_whole and not column.is_flag:
        advice = "Each row of a log is one event. Give each failed unit its own row and name."
        return Question(column.header, "a count", (), advice)
    if column.holds == contents.DATES:
        found = _about_dates(column, guess, form, used)
    elif form == roles.LOG:
        found = _in_a_log(column, guess, used)
    else:
        found = _in_a_list(column, guess, form, used)
    return Question(column.header, found[0], found[1:]) if found else None


def _about_dates(
    column: Column, guess: Guess, form: str, used: dict[str, Column]
) -> tuple[str, ...]:
    if form == roles.LIST:
        if not used.keys() & set(roles.LIVES):
            return "dates", guess.role or roles.DATE
        if guess.role == roles.INSTALLED:
            return "the dates from which lives could be counted", roles.INSTALLED
        return "the dates of a log, whose gaps would be the lives", roles.DATE
    if guess.role not in roles.READ_IN[form] or (guess.role in used and guess.rank != LIKELY):
        return ()
    missing = [r for r in (roles.INSTALLED, roles.FINISHED, roles.REMOVED) if r not in used]
    likely = dict.fromkeys([guess.role, *(r for r in missing if r in roles.READ_IN[form])])
    return "dates that bear on the lives", *list(likely)[:3]


def _in_a_log(column: Column, guess: Guess, used: dict[str, Column]) -> tuple[str, ...]:
    name, is_text = column.name, column.holds == contents.TEXT
    knows_kinds = used.keys() & {roles.EVENT, roles.FAILED, roles.RUNNING}
    if column.is_flag:
        tells = len(set(column.cells)) > 1 and not knows_kinds
        return ("a mark of the breakdowns", roles.FAILED) if tells else ()
    if is_text and not knows_kinds:
        kinds = set(map(events.order_kind_in, column.sample))
        is_kind = name.has("kind") and not name.has("fail", "asset", "part")
        if kinds - {"", events.FAILURE} or (is_kind and 1 < len(column.distinct) <= _FEW):
            return "the kind of order, while every order is now read as a failure", roles.EVENT
    if is_text and roles.ORDER_STATUS not in used and len(column.distinct) <= _FEW:
        progress = set(map(events.progress_in, column.sample))
        if events.CANCELLED in progress and len(progress - {""}) > 1:
            return "a status, with cancelled orders", roles.ORDER_STATUS
    if roles.ASSET not in used and column.repeats and len(column.distinct) > 1:
        is_name = is_text and not name.has("fail", "text", "kind", "status")
        if is_name or guess.role == roles.ASSET or name.has("id"):
            return "the names of several assets", roles.ASSET
    if guess.role == roles.METER or (column.is_other_use and guess.role in roles.LIVES):
        return "a meter, which would measure lives better than the calendar", roles.METER
    if guess.role in roles.LIVES and name.has("life", "in use"):
        return "running times", roles.METER, roles.TIME
    is_span = guess.role in roles.LIVES or (name.has("labour") and name.is_timed)
    if is_span and not used.keys() & {roles.REPAIR_TIME, roles.FINISHED}:
        is_calendar = name.words in ("year", "month", "week", "day")
        return () if is_calendar else ("the length of the repairs", roles.REPAIR_TIME)
    return ()


def _in_a_list(column: Column, guess: Guess, form: str, used: dict[str, Column]) -> tuple[str, ...]:
    knows_states = bool(used.keys() & {roles.FAILED, roles.RUNNING, *roles.COUNTS[1:]})
    knows_states |= roles.RUNNING_TIME in used or {roles.LOWER, roles.UPPER} <= used.keys()
    if column.holds == contents.TEXT and not column.is_flag:
        return _about_words(column, form, used, knows_states)
    if column.is_flag and not knows_states and len(set(column.cells)) > 1:
        return "a status", roles.FAILED, roles.RUNNING
    if form == roles.LIST and (about := _about_times(column, guess, used)):
        return about
    if not column.is_whole or column.counts_rows or guess.role in (roles.ASSET, roles.ORDER):
        return ()
    name, values = column.name, column.numbers[~np.isnan(column.numbers)]
    if name.has("other", "part") or name.is_timed or not len(values) or values.max() <= 1:
        return ()
    if name.has("at risk", "remaining") and form == roles.LIST:
        return "the number of units in all", roles.AT_RISK
    if not knows_states and len(column.distinct) <= 3 and values.max() <= 2:
        return "a status or a number of units", roles.FAILED, roles.COUNT
    if name.has("fail", "run") and form == roles.LIST and not name.has("text", "kind"):
        return "a count", roles.FAILURE_COUNT if name.has("fail") else roles.RUNNING_COUNT
    if used.keys() & set(roles.COUNTS):
        lacks_running = used.keys() & set(roles.COUNTS) == {roles.FAILURE_COUNT}
        if not knows_states and form == roles.LIST:
            return "a count", roles.FAILURE_COUNT
        return ("a count", roles.RUNNING_COUNT, roles.AT_RISK) if lacks_running else ()
    is_count = name.has("count") and (column.repeats or not name.has("id") or values.min() < 20)
    return ("a number of units", roles.COUNT) if is_count or values.min() <= 10 else ()


def _about_times(column: Column, guess: Guess, used: dict[str, Column]) -> tuple[str, ...]:
    time = next((used[role] for role in roles.LIVES if role in used), None)
    if time is None:
        is_number = column.holds in (contents.NUMBERS, contents.CLOCKS) and not column.is_flag
        return ("times", roles.TIME) if is_number and not column.counts_rows else ()
    if guess.role in (roles.LOWER, roles.START_READING):
        return "an earlier age of each unit", roles.ENTRY, roles.LOWER, roles.START_READING
    if guess.role in (*roles.LIVES, roles.METER) and not column.is_other_use:
        role = roles.TIME if guess.role == roles.METER else guess.role
        is_earlier = not (column.numbers > time.numbers).any() and role == roles.TIME
        return f"times, as {quoted(time.header)} does", *[roles.ENTRY] * is_earlier, role
    if "time" in column.name.words and not column.name.ideas:
        return f"times, as {quoted(time.header)} does", roles.TIME
    both = ~np.isnan(column.numbers + time.numbers)
    earlier = column.numbers[both] / np.maximum(time.numbers[both], 1e-300)
    is_unknown = not column.name.ideas and not column.name.unit and not column.counts_rows
    if is_unknown and both.sum() > 2 and earlier.max() <= 1 and np.median(earlier) > 0.3:
        return "an earlier age of each unit", roles.ENTRY, roles.LOWER
    return ()


def _about_words(
    column: Column, form: str, used: dict[str, Column], knows_states: bool
) -> tuple[str, ...]:
    name, kinds = column.name, len(set(column.cells))
    if (
        (column.holds_units or column.may_hold_units)
        and form == roles.LIST
        and roles.UNIT not in used
    ):
        return "the unit of the times", roles.UNIT
    if not knows_states:
        says_running = events.STILL_RUNNING in column.states
        is_coded = kinds <= 3 and column.repeats and not name.has("part", "asset", "place")
        if says_running or (kinds > 1 and (name.has("status", "fail") or is_coded)):
            return "a status", roles.FAILED, *([roles.PART] if roles.PART not in used else [])
    if roles.PART not in used and len(column.distinct) > 1 and column.looks_like_tags:
        return "the names of several parts", roles.PART
    return ()
