"""What one column most likely stands for, by its header and its cells together."""

import re

from engine.field_data.recognition import columns, events, roles
from engine.field_data.recognition.columns import BY_CELLS, LIKELY, USUAL, WEAK, WORDED, Column
from engine.field_data.recognition.headers import Header

# A role and its rank.
Guess = tuple[str, int]
_UNUSED = "", BY_CELLS

# The first rule that a header meets holds; see `Header.meets`. A blank role leaves it unused.
_DATED = (
    ("planned", "", BY_CELLS),
    ("last good", roles.LAST_WORKING, WORDED),
    ("install, -done|end|fail", roles.INSTALLED, WORDED),
    ("made, -done|end|fail", roles.INSTALLED, WEAK),
    ("remove", roles.REMOVED, WORDED),
    ("end|done|upper, fail", roles.FINISHED, USUAL),
    # An order is often closed in the office, long after the work.
    ("closing", roles.FINISHED, WEAK),
    ("end|done|upper", roles.FINISHED, WORDED),
    ("fail|found|stopping", roles.DATE, USUAL),
    ("start|lower", roles.STARTED, WORDED),
    ("repair", roles.FINISHED, LIKELY),
    ("report", roles.DATE, WORDED),
    ("-report", roles.DATE, LIKELY),
)
_TIMED = (
    ("up to, last good|counting", "", BY_CELLS),
    ("up to, fail, -run|remove", roles.FAILURE_TIME, WORDED),
    ("up to", roles.TIME, WORDED),
    ("counting", "", BY_CELLS),
    ("mending", roles.REPAIR_TIME, WORDED),
    ("repair, -end", roles.REPAIR_TIME, LIKELY),
    ("entry", roles.ENTRY, WORDED),
    ("install, -in use, life", roles.ENTRY, WORDED),
    ("install, -in use, timed|meter", roles.START_READING, WORDED),
    ("last good", roles.LOWER, WORDED),
    ("found", roles.UPPER, WORDED),
    ("meter", roles.METER, WORDED),
    ("cumulative, timed", roles.METER, WORDED),
    ("run, timed, -in use|fail, left", roles.LEFT_CENSORED, WORDED),
    ("run, timed, -in use|fail", roles.RUNNING_TIME, WORDED),
    ("bound, -run|at risk, start|lower", roles.LOWER, WEAK),
    ("bound, -run|at risk, end|upper", roles.UPPER, WEAK),
    ("-timed", "", BY_CELLS),
    ("inspect, -fail|recurring", roles.UPPER, LIKELY),
    ("inspect, -fail", "", BY_CELLS),
    ("fail, -run|remove", roles.FAILURE_TIME, LIKELY),
    ("life|in use", roles.TIME, WORDED),
    ("timed", roles.TIME, WEAK),
)
_COUNTED = (
    ("at risk, -fail", roles.AT_RISK, WORDED),
    ("remaining, -fail", roles.REMAINING, WORDED),
    ("inspect, -fail", roles.INSPECTED, WORDED),
)
# Flags, counts or times of failed or running units. The other columns decide which.
_OUTCOMES = (
    ("run, left", roles.LEFT_CENSORED, WORDED),
    ("fail, -run|text|not", roles.FAILED, WORDED),
    ("fail, -run|text", roles.RUNNING, WORDED),
    ("run, -fail|text|not", roles.RUNNING, WORDED),
    ("run, -fail|text", roles.FAILED, WORDED),
    ("unplanned", roles.FAILED, LIKELY),
    ("preventive", roles.RUNNING, LIKELY),
    ("status, -order|asset|flag", roles.FAILED, LIKELY),
)
_NAMED = (
    ("order, -kind|status|text", roles.ORDER, WORDED),
    ("order|status|fail|other", "", BY_CELLS),
    ("part, -serial|text", roles.PART, WORDED),
    ("part, -serial", roles.PART, WEAK),
    ("asset|place, kind", roles.PART, LIKELY),
    ("asset, -text", roles.ASSET, WORDED),
    ("asset", roles.ASSET, LIKELY),
    ("place, -text", roles.ASSET, LIKELY),
    ("place|bare name", roles.ASSET, WEAK),
)
_OF_COUNTS = ("at risk", "remaining", "inspect", "count", "fail", "run", "not", "cumulative")


def guess(column: Column, has_dates: bool) -> Guess:
    """A column of words about what happened is guessed as FAILED, whatever the form of table."""
    name, holds = column.name, column.holds
    is_span = name.unit or name.has("life", "in use", "up to", "labour", "span")
    is_span = is_span or name.meets("repair, -start|end|lower|upper")
    if holds == columns.CLOCKS and has_dates and not is_span:
        return _UNUSED if name.has("planned") else (roles.CLOCK, WORDED)
    if column.holds_years:
        return _UNUSED
    if column.holds_units and name.has("unit"):
        return roles.UNIT, WORDED
    if holds != columns.DATES and name.role in (*roles.LIVES, roles.PART):
        return name.role, USUAL
    # Where nothing has failed yet, the failures' column is empty. Faulty dates are reported by row.
    is_faulty = holds == columns.TEXT and column.share(re.compile(r"\d").search) > 0.5
    is_empty = holds == columns.BLANK and name.has("fail")
    if holds == columns.DATES or (name.has("date") and (is_faulty or is_empty)):
        return _by(_DATED, name)
    if holds == columns.BLANK:
        return _UNUSED
    if holds == columns.TEXT and not column.is_flag:
        return _worded(column)
    if name.role:
        return name.role, USUAL
    if column.is_flag and (holds == columns.TEXT or name.meets("unplanned|preventive, -timed")):
        return _by(_OUTCOMES, name)
    return _numeric(column)


def _by(rules: tuple[tuple[str, str, int], ...], name: Header) -> Guess:
    return next(((role, rank) for rule, role, rank in rules if name.meets(rule)), _UNUSED)


def _worded(column: Column) -> Guess:
    name, named = column.name, _by(_NAMED, column.name)
    if named[0] == roles.ASSET and 2 * column.filled < len(column.cells):
        named = (roles.ASSET, WEAK)
    tells_progress = column.share(events.progress_in) > 0.5
    if name.has("status") and tells_progress and events.FAILURE not in column.states:
        return roles.ORDER_STATUS, WORDED
    known = column.share(lambda cell: events.state_in(cell) or events.order_kind_in(cell))
    if name.role in (roles.FAILED, roles.RUNNING):
        return name.role, USUAL if known else WEAK
    if column.holds_units and column.states == {""}:
        return roles.UNIT, BY_CELLS
    if known < 1 and named[0]:
        return named
    if known and name.meets("status|kind, -text|fail"):
        return roles.FAILED, WORDED if known == 1 else LIKELY
    if name.meets("kind, order") or name.has("unplanned", "preventive"):
        return roles.FAILED, LIKELY
    tells_apart = column.states >= {events.FAILURE, events.STILL_RUNNING}
    is_telling = known == 1 and (tells_apart or column.share(events.order_kind_in) == 1)
    return (roles.FAILED, WEAK) if is_telling and not name.has("text") else named


def _numeric(column: Column) -> Guess:
    name = column.name
    if name.has("other", "planned", "labour") or name.meets("rate, -fail"):
        return _UNUSED
    if (timed := _by(_TIMED, name))[0] or name.has("rate"):
        return timed
    is_plain = name.says_only(*_OF_COUNTS)
    if is_plain and column.is_whole and (counted := _by(_COUNTED, name))[0]:
        return counted
    can_tell = is_plain or column.is_flag or name.is_status or name.has("run")
    is_code = name.say("(id|code|failure (no|number))$")
    if can_tell and not is_code and (outcome := _by(_OUTCOMES, name))[0]:
        return outcome
    if name.say("counts?|qty|quantity|(number|num|no) of|how many|freq*|units|pcs|кол*"):
        return (roles.COUNT, WORDED) if is_plain and column.is_whole else _UNUSED
    return _by(_NAMED, name)
