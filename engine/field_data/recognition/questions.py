"""Unused columns that look as if they would change the answer, whatever their headers say.

Each function below gives the roles that a column could have, in the order in which to offer them.
"""

import numpy as np

from engine.errors import quoted
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.columns import DATES, LIKELY, TEXT, Column
from engine.tables import UNUSED, Answer, Question, about_column, means, median

# Roles or whole answers, each with whether the column suits it.
Ways = dict[str | Answer, object]
_FEW = 12
_OF_KINDS = {"kind", "id", "status", "order", "repair", "text"}


def use_as(column: Column, role: str) -> Answer:
    return means(column.header, role, f"Use as {roles.LABELS[role].lower()}")


def as_summary(time: Column, failures: Column) -> Answer:
    label = "Each row is a running time with its number of failures"
    return means(time.header, roles.EXPOSURE, label, use_as(failures, roles.FAILURE_COUNT))


def question_on(column: Column, form: str, used: dict[str, Column]) -> Question | None:
    name, header = column.name, column.header
    is_copy = any(column.cells == other.cells for other in used.values())
    if is_copy or column.holds_years or not column.filled:
        return None
    if column.is_numeric and name.meets("rate, -other|fail"):
        why = ". If it is a rate of use, state one for the whole file, as with --usage"
        return about_column(header, why) if name.has("timed") or name.any("utili*") else None
    # Beside a part, a quantity is what was taken from the store.
    is_count = column.guess[0] == roles.COUNT and roles.PART not in used
    is_count = (is_count or name.meets("count, fail")) and column.is_whole and not column.is_flag
    if form == roles.LOG and is_count:
        why = ". Each row of a log is one event: give each failed unit its own row and name"
        return about_column(header, why)
    if column.holds == DATES:
        ways = _of_dates(column, form, used)
    elif column.is_flag:
        ways = dict.fromkeys(roles.STATUS, len(set(column.cells)) > 1 and _lacks_states(used))
    elif form == roles.LOG:
        ways = _in_a_log(column, used)
    else:
        ways = (_of_words if column.holds == TEXT else _of_numbers)(column, form, used)
    offered = [way for way, suits in ways.items() if suits]
    if form == roles.SUMMARY and offered == [roles.COUNT]:
        each = means(header, roles.COUNT, "So many units each ran for the row's time")
        shared = means(header, UNUSED, "The time is for all the units together")
        return Question(f"{quoted(header)} may count the units.", (each, shared))
    answers = [use_as(column, way) if isinstance(way, str) else way for way in offered]
    examples = ", ".join(quoted(cell[:20]) for cell in column.distinct[:2])
    why = f", though it may change the result (it holds {examples})"
    return about_column(header, why, *answers) if answers else None


def _lacks_states(used: dict[str, Column]) -> bool:
    states = {*roles.STATUS, roles.EVENT, *roles.LEAVING, *roles.PRESENT}
    pairs = {roles.LOWER, roles.UPPER}, {roles.FAILURE_TIME, roles.RUNNING_TIME}
    return states.isdisjoint(used) and not any(pair <= used.keys() for pair in pairs)


def _of_dates(column: Column, form: str, used: dict[str, Column]) -> Ways:
    (role, rank), date, known = column.guess, used.get(roles.DATE), roles.READ_IN[form]
    if roles.DATE not in known:
        return {roles.INSTALLED if role == roles.INSTALLED else roles.DATE: form == roles.LIST}
    is_rival = date and role == roles.DATE and (np.abs(column.days - date.days) > 3).mean() > 0.2
    if role not in known or (role in used and not is_rival and rank != LIKELY):
        return {}
    is_later = date is not None and median(column.days - date.days) >= 0
    others = [roles.FINISHED, roles.REMOVED] if is_later else [roles.INSTALLED]
    ways: Ways = {r: r == role or r not in used for r in (role, *others) if r in known}
    if date and is_later and roles.INSTALLED not in used:
        label = f"It is the failure, and {quoted(date.header)} the installation"
        ways[means(column.header, roles.DATE, label, use_as(date, roles.INSTALLED))] = True
    return ways


def _in_a_log(column: Column, used: dict[str, Column]) -> Ways:
    name, guess, is_text = column.name, column.guess[0], column.holds == TEXT
    asset, date = used.get(roles.ASSET), used.get(roles.DATE)
    groups = column.repeats and len(column.distinct) > 1
    is_code = groups and len(column.distinct) <= min(_FEW, _FEW if is_text else column.filled / 2)
    kinds = set(map(events.order_kind_in, column.sample)) - {"", events.FAILURE}
    # Under "Failure date", a few unknown words are no reason to doubt that the rows are failures.
    is_open = name.has("kind") or not (date and date.name.has("fail"))
    may_be_kinds = is_code and is_open and name.ideas <= _OF_KINDS
    may_name = not name.ideas or name.meets("id, -fail|text|order|status|part|other|kind|repair")
    is_name = guess == roles.ASSET or (is_text and may_name and not kinds)
    is_name = groups and (is_name or (not asset and name.has("id")))
    is_amount = not (is_text or name.has("other", "id", "order", "part") or name.is_calendar)
    # Order numbers go up by one, even where they come in several series.
    is_serial = is_amount and not column.repeats and median(np.diff(column.values)) == 1
    is_amount = is_amount and not (is_serial or column.counts_rows or guess == roles.COUNT)
    is_use = guess == roles.METER or name.has("life", "in use") or column.is_other_use
    # Dates without times of day give no repair times.
    has_repairs = roles.FINISHED in used and any(used[roles.FINISHED].split[1])
    has_repairs |= roles.REPAIR_TIME in used or roles.FINISH_CLOCK in used
    is_progress = is_code and events.CANCELLED in map(events.progress_in, column.sample)
    usual = median(column.numbers) if is_amount else np.nan
    return {
        roles.ASSET: is_name and (not asset or _is_rival(column, asset)),
        roles.ORDER_STATUS: is_progress and roles.ORDER_STATUS not in used,
        roles.METER: is_amount and (is_use or (not name.ideas and usual > 500)),
        roles.TIME: is_amount and name.has("life", "in use"),
        roles.REPAIR_TIME: usual < 2000 and not (is_use or has_repairs),
        roles.EVENT: _lacks_states(used) and (kinds or may_be_kinds),
    }


def _is_rival(column: Column, asset: Column) -> bool:
    """Whether it tells apart rows of one asset, as machines do within a hall."""
    pairs = len(set(zip(column.cells, asset.cells, strict=True)))
    is_nested = pairs == len(set(column.cells)) <= 0.7 * len(column.cells)
    is_likelier = column.name.has("asset") or column.looks_like_tags
    is_likelier = is_likelier and not asset.name.has("asset")
    return pairs > len(set(asset.cells)) and (is_nested or is_likelier)


def _of_words(column: Column, form: str, used: dict[str, Column]) -> Ways:
    name, kinds = column.name, len(set(column.cells))
    if (column.holds_units or column.may_hold_units) and form == roles.LIST:
        return {roles.UNIT: roles.UNIT not in used}
    has_blanks = column.filled < len(column.cells) and not name.has("text")
    is_coded = ((kinds <= 4 and column.repeats) or has_blanks) and not name.has("part", "asset")
    is_status = kinds > 1 and (name.has("status", "fail") or is_coded)
    is_status = (is_status or events.STILL_RUNNING in column.states) and _lacks_states(used)
    is_part = (is_status or column.looks_like_tags) and kinds > 1 and roles.PART not in used
    return {roles.FAILED: is_status, roles.PART: is_part}


def _of_numbers(column: Column, form: str, used: dict[str, Column]) -> Ways:
    name, guess, lacks_states = column.name, column.guess[0], _lacks_states(used)
    times = [used[role] for role in (*roles.LIVES, roles.EXPOSURE) if role in used]
    time = min(times, key=lambda each: each.is_other_use, default=None)
    counted = used.keys() & set(roles.COUNTS)
    may_count = column.is_whole and not name.has("other", "part", "timed")
    is_count = name.has("count", "fail", "run") or min(column.values, default=99) <= 20
    is_count = is_count and may_count and not counted
    if column.counts_rows or guess in (roles.ASSET, roles.ORDER):
        return {}
    if time is None and form == roles.LIST:
        return {roles.TIME: True, roles.EXPOSURE: True}
    if time is None:
        return {roles.COUNT: is_count}
    if form == roles.SUMMARY:
        is_open = counted == {roles.FAILURE_COUNT} and not time.name.any("total aggregate*")
        return {
            roles.EXPOSURE: guess in roles.LIVES and not name.is_calendar,
            roles.FAILURE_COUNT: may_count and roles.FAILURE_COUNT not in used,
            roles.COUNT: may_count and is_open,
        }
    ages = _of_times(column, time)
    # The supposed times of failures may be their numbers.
    if lacks_states and time.is_whole and time.name.meets("fail, -timed|up to"):
        return {as_summary(column, time): not name.has("id", "other"), **ages}
    if any(ages.values()):
        return ages
    if may_count and counted == {roles.RUNNING_COUNT} and used.keys().isdisjoint(roles.STATUS):
        return {as_summary(time, column): True, roles.FAILURE_COUNT: True}
    lacks_running = may_count and counted == {roles.FAILURE_COUNT}
    is_present = may_count and name.has("at risk", "remaining")
    return {
        roles.FAILED: is_count and lacks_states and column.lies_in(0, 2),
        roles.COUNT: is_count and not is_present,
        roles.RUNNING_COUNT: lacks_running and not is_present,
        roles.AT_RISK: lacks_running or is_present,
        as_summary(time, column): is_count and lacks_states and not is_present,
    }


def _of_times(column: Column, time: Column) -> Ways:
    """A rival of the times, or an earlier age of each unit."""
    guess, ratios = column.guess[0], column.numbers / np.maximum(time.numbers, 1e-9)
    if guess in (roles.LOWER, roles.START_READING):
        return dict.fromkeys((roles.ENTRY, roles.LOWER, roles.START_READING), True)
    is_unknown = not (column.name.ideas or column.name.unit or column.lies_in(0, 9))
    is_timed = guess in (*roles.LIVES, roles.METER) and not column.is_other_use
    is_timed = is_timed or (is_unknown and 0.3 < median(ratios) < 5)
    role = guess if guess in roles.LIVES else roles.TIME
    is_earlier = is_timed and role == roles.TIME and not (ratios > 1).any()
    return {roles.ENTRY: is_earlier, roles.LOWER: is_earlier, role: is_timed}
