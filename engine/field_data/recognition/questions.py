"""Unused columns that look as if they would change the answer, whatever their headers say."""

import numpy as np

from engine.errors import quoted
from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import LIKELY, Guess
from engine.tables import UNUSED, Answer, Question, about_column, means, median

_FEW = 12
_EACH_RAN = "So many units each ran for the row's time"


def use_as(column: Column, role: str, *also: Answer) -> Answer:
    return means(column.header, role, f"Use as {roles.LABELS[role].lower()}", *also)


def as_summary(time: Column, failures: Column) -> Answer:
    label = "Each row is a running time with its number of failures"
    return means(time.header, roles.EXPOSURE, label, use_as(failures, roles.FAILURE_COUNT))


def question_on(
    column: Column, guess: Guess, form: str, used: dict[str, Column]
) -> Question | None:
    """`guess` is what the column was taken for, before the other columns were looked at."""
    name = column.name
    is_year = name.is_calendar and column.lies_in(1900, 2200)
    if is_year or not column.filled or any(column.cells == other.cells for other in used.values()):
        return None
    if column.is_numeric and name.has("rate") and not name.has("other", "fail"):
        why = ". If it is a rate of use, state one for the whole file, as with --usage"
        return about_column(column.header, why) if name.has("timed") or name.any("utili*") else None
    if form == roles.LOG and column.is_whole and not column.is_flag and _is_count(column, guess):
        why = ". Each row of a log is one event: give each failed unit its own row and name"
        return about_column(column.header, why)
    if column.holds == contents.DATES:
        ways = _of_dates(column, guess, form, used)
    elif form == roles.LOG:
        ways = _in_a_log(column, guess, used)
    elif column.holds == contents.TEXT and not column.is_flag:
        ways = _of_words(column, form, used)
    else:
        ways = _of_numbers(column, guess, form, used)
    answers = [use_as(column, way) if isinstance(way, str) else way for way in ways]
    if answers and answers[0].label == _EACH_RAN:
        shared = means(column.header, UNUSED, "The time is for all the units together")
        return Question(f"{quoted(column.header)} may count the units.", (*answers, shared))
    examples = ", ".join(quoted(cell[:20]) for cell in column.distinct[:2])
    why = f", though it may change the result (it holds {examples})"
    return about_column(column.header, why, *answers) if answers else None


def _is_count(column: Column, guess: Guess) -> bool:
    return guess.role == roles.COUNT or (column.name.has("count") and column.name.has("fail"))


def _of_dates(
    column: Column, guess: Guess, form: str, used: dict[str, Column]
) -> list[str | Answer]:
    if form not in (roles.LOG, roles.SERVICE_DATES):
        role = roles.INSTALLED if guess.role == roles.INSTALLED else roles.DATE
        return [role] if form == roles.LIST else []
    date, holder = used.get(roles.DATE), used.get(guess.role)
    is_rival = date and holder is date and (np.abs(column.days - date.days) > 3).mean() > 0.2
    if guess.role not in roles.READ_IN[form] or (holder and not is_rival and guess.rank != LIKELY):
        return []
    is_later = date is not None and median(column.days - date.days) >= 0
    others = [roles.FINISHED, roles.REMOVED] if is_later else [roles.INSTALLED]
    ways = [guess.role, *(r for r in others if r not in used and r in roles.READ_IN[form])]
    if date and is_later and roles.INSTALLED not in used:
        label = f"It is the failure, and {quoted(date.header)} the installation"
        both = means(column.header, roles.DATE, label, use_as(date, roles.INSTALLED))
        return [*dict.fromkeys(ways), both]
    return list(dict.fromkeys(ways))


def _in_a_log(column: Column, guess: Guess, used: dict[str, Column]) -> list[str | Answer]:
    name, asset, is_text = column.name, used.get(roles.ASSET), column.holds == contents.TEXT
    lacks_kinds = not used.keys() & {roles.EVENT, roles.FAILED, roles.RUNNING}
    if column.is_flag:
        return [roles.FAILED, roles.RUNNING] if lacks_kinds and len(set(column.cells)) > 1 else []
    groups = column.repeats and len(column.distinct) > 1
    is_code = groups and len(column.distinct) <= min(_FEW, _FEW if is_text else column.filled / 2)
    may_be_kinds = is_code and name.ideas <= {"kind", "id", "status", "order", "repair", "text"}
    is_name = groups and (guess.role == roles.ASSET or (is_text and not name.ideas - {"id"}))
    is_name |= groups and not asset and name.has("id")
    kinds = set(map(events.order_kind_in, column.sample)) - {"", events.FAILURE}
    is_plain = not (is_text or name.has("other", "id", "order", "part") or column.counts_rows)
    is_plain = is_plain and not name.is_calendar
    is_use = guess.role == roles.METER or name.has("life", "in use") or column.is_other_use
    # Dates without times of day give no repair times.
    has_repairs = roles.FINISHED in used and any(used[roles.FINISHED].split[1])
    has_repairs |= bool(used.keys() & {roles.REPAIR_TIME, roles.FINISH_CLOCK})
    fits = {
        roles.EVENT: lacks_kinds and (kinds or may_be_kinds),
        roles.ORDER_STATUS: roles.ORDER_STATUS not in used
        and is_code
        and events.CANCELLED in map(events.progress_in, column.sample),
        roles.ASSET: is_name and (not asset or _is_rival(column, asset)),
        roles.METER: is_plain and (is_use or (not name.ideas and median(column.numbers) > 500)),
        roles.TIME: is_plain and name.has("life", "in use"),
        roles.REPAIR_TIME: is_plain
        and not (is_use or has_repairs)
        and median(column.numbers) < 2000,
    }
    return [role for role, does_fit in fits.items() if does_fit]


def _is_rival(column: Column, asset: Column) -> bool:
    """Whether it tells apart rows of one asset, as machines do within a hall."""
    pairs = len(set(zip(column.cells, asset.cells, strict=True)))
    is_nested = pairs == len(set(column.cells)) <= 0.7 * len(column.cells)
    is_likelier = not asset.name.has("asset") and (
        column.name.has("asset") or column.looks_like_tags
    )
    return pairs > len(set(asset.cells)) and (is_nested or is_likelier)


def _knows_states(used: dict[str, Column]) -> bool:
    states = {roles.FAILED, roles.RUNNING, *roles.COUNTS[1:]}
    pairs = {roles.LOWER, roles.UPPER}, {roles.FAILURE_TIME, roles.RUNNING_TIME}
    return bool(used.keys() & states) or any(pair <= used.keys() for pair in pairs)


def _of_words(column: Column, form: str, used: dict[str, Column]) -> list[str | Answer]:
    name, kinds = column.name, len(set(column.cells))
    if (column.holds_units or column.may_hold_units) and form == roles.LIST:
        return [roles.UNIT] * (roles.UNIT not in used)
    has_blanks = column.filled < len(column.cells) and not name.has("text")
    is_coded = ((kinds <= 4 and column.repeats) or has_blanks) and not name.has("part", "asset")
    is_status = kinds > 1 and (name.has("status", "fail") or is_coded)
    is_status = (is_status or events.STILL_RUNNING in column.states) and not _knows_states(used)
    is_part = (is_status or column.looks_like_tags) and kinds > 1 and roles.PART not in used
    return [*[roles.FAILED] * is_status, *[roles.PART] * is_part]


def _of_numbers(
    column: Column, guess: Guess, form: str, used: dict[str, Column]
) -> list[str | Answer]:
    name, knows_states = column.name, _knows_states(used)
    times = [used[role] for role in (*roles.LIVES, roles.EXPOSURE) if role in used]
    time = min(times, key=lambda each: each.is_other_use, default=None)
    if column.is_flag and not knows_states and len(set(column.cells)) > 1:
        return [roles.FAILED, roles.RUNNING]
    if column.counts_rows or column.is_flag or guess.role in (roles.ASSET, roles.ORDER):
        return []
    if form == roles.LIST and time is None:
        return [roles.TIME, roles.EXPOSURE]
    if form == roles.SUMMARY and guess.role in roles.LIVES and not name.is_calendar:
        return [roles.EXPOSURE]
    is_count = time and time.is_whole and time.name.meets("fail, -timed|up to")
    if time and is_count and not (knows_states or name.has("id", "other")):
        return [as_summary(column, time), *_of_times(column, guess, time)]
    if form == roles.LIST and time and (ways := _of_times(column, guess, time)):
        return ways
    if not column.is_whole or name.has("other", "part") or name.has("timed"):
        return []
    if form == roles.SUMMARY and roles.FAILURE_COUNT not in used:
        return [roles.FAILURE_COUNT]
    if form == roles.SUMMARY:
        is_open = time and roles.COUNT not in used and not time.name.any("total aggregate*")
        return [means(column.header, roles.COUNT, _EACH_RAN)] * bool(is_open)
    if name.has("at risk", "remaining") and form == roles.LIST:
        return [roles.AT_RISK]
    if used.keys() & set(roles.COUNTS):
        lacks_running = used.keys() & set(roles.COUNTS) == {roles.FAILURE_COUNT}
        return [roles.RUNNING_COUNT, roles.AT_RISK] if lacks_running else []
    if not (name.has("count", "fail", "run") or min(column.values, default=99) <= 20):
        return []
    if knows_states or time is None:
        return [roles.COUNT]
    is_code = len(column.distinct) <= 3 and column.lies_in(0, 2)
    return [*[roles.FAILED] * is_code, roles.COUNT, as_summary(time, column)]


def _of_times(column: Column, guess: Guess, time: Column) -> list[str | Answer]:
    """A rival of the times, or an earlier age of each unit."""
    if guess.role in (roles.LOWER, roles.START_READING):
        return [roles.ENTRY, roles.LOWER, roles.START_READING]
    ratios = column.numbers / np.maximum(time.numbers, 1e-9)
    is_timed = guess.role in (*roles.LIVES, roles.METER) and not column.is_other_use
    is_unknown = not (column.name.ideas or column.name.unit or column.lies_in(0, 9))
    if not (is_timed or (is_unknown and 0.3 < median(ratios) < 5)):
        return []
    role = guess.role if guess.role in roles.LIVES else roles.TIME
    is_earlier = role == roles.TIME and not (ratios > 1).any()
    return [*[roles.ENTRY, roles.LOWER] * is_earlier, role]
