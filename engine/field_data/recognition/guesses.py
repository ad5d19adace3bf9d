"""What one column most likely stands for, by its header and its cells together."""

import re
from typing import NamedTuple

from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.headers import Header

# How sure a guess is. Of two columns for one role, the lower rank gets it.
USUAL, WORDED, LIKELY, WEAK, BY_CELLS = range(5)

_COUNTS = "counts?|qty|quantity|(number|num|no) of|how many|freq*|units|pcs|кол*"
_AROUND_BOUNDS = {"t", "x", "bound", "limit", "point", "endpoint", "at", "of", "value"}
_POPULATIONS = {"at risk": roles.AT_RISK, "remaining": roles.REMAINING, "inspect": roles.INSPECTED}
_OF_COUNTS = (*_POPULATIONS, "count", "fail", "run", "not", "cumulative")
_STATUS_ONLY = ("status", "state", "event", "outcome", "result", "observed")


class Guess(NamedTuple):
    role: str = ""
    rank: int = BY_CELLS


def guess(column: Column, has_dates: bool) -> Guess:
    """A column of words about what happened is guessed as FAILED, whatever the form of table."""
    name = column.name
    if column.holds == contents.DATES:
        return _dated(name)
    if column.holds == contents.CLOCKS and has_dates and not _is_span(name):
        return Guess() if name.has("planned") else Guess(roles.CLOCK, WORDED)
    if column.holds_units and name.has("unit"):
        return Guess(roles.UNIT, WORDED)
    if name.role in (*roles.LIVES, roles.PART):
        return Guess(name.role, USUAL)
    if column.holds == contents.BLANK:
        # Where nothing has failed yet, the failures' column is empty.
        return _dated(name) if name.has("date") and name.has("fail") else Guess()
    if name.role == roles.COUNT:
        return Guess(name.role, USUAL)
    if column.holds == contents.TEXT:
        return _worded(column)
    return _numeric(column, has_dates)


def is_status_header(name: Header) -> bool:
    """Such a column holds codes, and never counts."""
    return name.joined in _STATUS_ONLY or name.has("status", "kind") or name.joined == "c"


def _is_span(name: Header) -> bool:
    """Whether "1:30" under this header is a length of time."""
    if name.unit or name.has("life", "in use", "up to", "labour", "span"):
        return True
    return name.has("repair") and not name.has("start", "end", "lower", "upper")


def _dated(name: Header) -> Guess:
    if name.has("planned"):
        return Guess()
    if name.has("last good"):
        return Guess(roles.LAST_WORKING, WORDED)
    if name.has("install", "made") and not name.has("done", "end", "fail"):
        return Guess(roles.INSTALLED, WORDED if name.has("install") else WEAK)
    if name.has("remove"):
        return Guess(roles.REMOVED, WORDED)
    if name.has("end", "done", "upper"):
        # An order is often closed in the office, long after the work.
        rank = USUAL if name.has("fail") else WEAK if "clos" in name.joined else WORDED
        return Guess(roles.FINISHED, rank)
    if name.has("fail", "found") or name.any("down stopped stoppage outage"):
        return Guess(roles.DATE, USUAL)
    if name.has("start", "lower"):
        return Guess(roles.STARTED, WORDED)
    if name.has("repair"):
        return Guess(roles.FINISHED, LIKELY)
    return Guess(roles.DATE, WORDED if name.has("report") else LIKELY)


def _worded(column: Column) -> Guess:
    name = column.name
    if column.is_flag:
        return _outcome(name)
    if name.has("date") and column.share(lambda cell: re.search(r"\d", cell)) > 0.5:
        # So that its faults are reported by row.
        return _dated(name)
    tells_progress = column.share(events.progress_in) > 0.5
    if name.has("status") and tells_progress and events.FAILURE not in column.states:
        return Guess(roles.ORDER_STATUS, WORDED)
    known = column.share(lambda cell: events.state_in(cell) or events.order_kind_in(cell))
    if name.role in (roles.FAILED, roles.RUNNING):
        return Guess(name.role, USUAL if known else WEAK)
    if column.holds_units and column.share(events.state_in) == 0:
        return Guess(roles.UNIT, BY_CELLS)
    if known < 1 and (named := _named(column)).role:
        return named
    if name.has("status", "kind") and known and not name.has("text", "fail"):
        return Guess(roles.FAILED, WORDED if known == 1 else LIKELY)
    if (name.has("kind") and name.has("order")) or name.has("unplanned", "preventive"):
        return Guess(roles.FAILED, LIKELY)
    tells_apart = column.states >= {events.FAILURE, events.STILL_RUNNING}
    if (
        known == 1
        and not name.has("text")
        and (tells_apart or column.share(events.order_kind_in) == 1)
    ):
        return Guess(roles.FAILED, WEAK)
    return _named(column)


def _named(column: Column) -> Guess:
    """Of a column that names things."""
    name = column.name
    vaguer = name.has("text")
    if name.has("order"):
        return Guess() if name.has("kind", "status", "text") else Guess(roles.ORDER, WORDED)
    if name.has("status", "fail", "other"):
        return Guess()
    if name.has("part") and not name.say("serial|sn|s n"):
        return Guess(roles.PART, WEAK if vaguer else WORDED)
    if name.has("asset", "place") and name.has("kind"):
        return Guess(roles.PART, LIKELY)
    if name.has("asset", "place"):
        mostly_blank = 2 * column.filled < len(column.cells)
        rank = WORDED if name.has("asset") else LIKELY
        return Guess(roles.ASSET, WEAK if mostly_blank else rank + vaguer)
    return Guess(roles.ASSET, WEAK) if name.joined in ("id", "name") else Guess()


def _outcome(name: Header) -> Guess:
    """Flags, counts or times of failed or running units. The other columns decide which."""
    if name.role in (roles.FAILED, roles.RUNNING):
        return Guess(name.role, USUAL)
    if name.has("run") and "left" in name.all:
        return Guess(roles.LEFT_CENSORED, WORDED)
    if name.has("fail") != name.has("run") and not name.has("text"):
        means_failed = name.has("fail") != name.has("not")
        return Guess(roles.FAILED if means_failed else roles.RUNNING, WORDED)
    if name.has("unplanned", "preventive"):
        return Guess(roles.FAILED if name.has("unplanned") else roles.RUNNING, LIKELY)
    if name.has("status") and not name.has("order", "asset"):
        return Guess(roles.FAILED, LIKELY) if name.all[-1] != "flag" else Guess()
    return Guess()


def _numeric(column: Column, has_dates: bool) -> Guess:
    name = column.name
    if name.role:
        return Guess(name.role, USUAL)
    if column.is_flag and name.has("unplanned", "preventive") and not name.is_timed:
        return _outcome(name)
    if name.has("other", "planned", "labour") or (name.has("rate") and not name.has("fail")):
        return Guess()
    if (timed := _timed(name, has_dates)).role:
        return timed
    if name.has("rate"):
        return Guess()
    is_count = column.is_whole and name.says_only(*_OF_COUNTS)
    for idea, role in _POPULATIONS.items():
        if is_count and name.has(idea) and not name.has("fail"):
            return Guess(role, WORDED)
    is_code = name.say("(id|code|failure (no|number))$")
    is_plain = name.says_only(*_OF_COUNTS) and (column.is_whole or len(name.joined) > 1)
    can_tell = is_plain or column.is_flag or is_status_header(name) or name.has("run")
    if can_tell and not is_code and (outcome := _outcome(name)).role:
        return outcome
    if name.say(_COUNTS):
        return Guess(roles.COUNT, WORDED) if is_count else Guess()
    return _named(column)


def _timed(name: Header, has_dates: bool) -> Guess:
    is_timed = name.is_timed and not (name.has("count") and not name.unit)
    counts = name.has("count") and not name.unit
    if name.has("up to"):
        only_failures = name.has("fail") and not name.has("run", "remove")
        if name.has("last good") or counts:
            return Guess()
        return Guess(roles.FAILURE_TIME if only_failures else roles.TIME, WORDED)
    if name.has("repair") and not counts and (has_dates or not name.has("end")):
        return Guess(roles.REPAIR_TIME, WORDED if "repair" in name.joined else LIKELY)
    if name.has("entry") and not counts:
        return Guess(roles.ENTRY, WORDED)
    if name.any("install* fitted fitting mounted установ*") and (is_timed or name.has("meter")):
        return Guess(roles.ENTRY if name.has("life") else roles.START_READING, WORDED)
    if name.has("last good") and not counts:
        return Guess(roles.LOWER, WORDED)
    if name.has("found") and not counts:
        return Guess(roles.UPPER, WORDED)
    if name.has("meter") or (name.has("cumulative") and is_timed):
        return Guess(roles.METER, WORDED)
    if name.has("run") and not name.has("in use", "fail") and is_timed:
        left = "left" in name.all
        return Guess(roles.LEFT_CENSORED if left else roles.RUNNING_TIME, WORDED)
    # "From bus" is no bound.
    is_bound = is_timed or len(set(name.all) - _AROUND_BOUNDS) == 1
    if is_bound and not name.has("run", "count", "at risk"):
        if name.has("start") or (name.has("lower") and name.unit != "min"):
            return Guess(roles.LOWER, WEAK)
        if name.has("end", "upper"):
            return Guess(roles.UPPER, WEAK)
    if not is_timed:
        return Guess()
    if name.has("inspect") and not name.has("fail"):
        return Guess() if name.any("interval period every") else Guess(roles.UPPER, LIKELY)
    if name.has("fail") and not name.has("run", "remove"):
        return Guess(roles.FAILURE_TIME, LIKELY)
    return Guess(roles.TIME, WORDED if name.has("life", "in use") else WEAK)
