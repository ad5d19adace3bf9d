"""One run of the parts that are simply in series, with no calendar and no expanded copies.

A swapped unit lives in cycles, each ended by the first of its triggers to fail. Within a cycle its
inner members do not affect each other, so each is followed to the end of the cycle by itself.

Rare members, which mostly outlive the horizon, are not visited at all. Their hazards are laid end
to end, and the marks of a Poisson process on that line pick the copies that do fail.
"""

import numpy as np

from engine.arrays import Ints
from engine.simulation.kernels.bundles import is_set
from engine.simulation.kernels.draws import (
    Stream,
    early_life,
    exponential,
    life,
    numbered,
    stream_of,
)
from engine.simulation.kernels.feed import feed
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import (
    book_downtime,
    book_failures,
    book_instant,
    book_repairs,
)
from engine.simulation.kernels.records import (
    NOBODY,
    PLANT,
    SAME_INSTANT,
    Record,
    Records,
    Series,
    Simulator,
)

_UNMARKED = -1.0


@inlined
def _book(sim: Simulator, row: int, count: int) -> None:
    sim.accounts[row].part_failures += count
    book_failures(sim, row, count)
    book_repairs(sim, row, count)
    book_downtime(sim, row, count * sim.rows[row].repair_time)


@inlined
def _first_due(series: Series, pattern: int, time: float) -> int:
    low, high = series.due_starts[pattern], series.due_starts[pattern + 1] - 1
    while low < high and time > 0:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if series.due_times[middle] <= time else (low, middle)
    return low


@compiled
def _renewals(
    state: Record,
    halt: Records,
    instants: Ints,
    flow: Ints,
    row: Record,
    time: float,
    finish: float,
    stream: Stream,
) -> tuple[int, Stream]:
    """Counts a part's failures from the one at `time` on, each replaced by itself.

    This is the hottest loop. It takes only what it needs, which then fits in the registers.
    """
    count = 0
    while time < finish and not is_set(halt):
        count += 1
        book_instant(state, instants, flow, time)
        span, stream = life(row, stream)
        time += span
    return count, stream


@inlined
def _feed_renewals(
    sim: Simulator, series: Series, row: int, time: float, finish: float, stream: Stream
) -> Stream:
    while time < finish and not is_set(sim.halt):
        feed(sim.state, series.fed, time, row)
        span, stream = life(sim.rows[row], stream)
        time += span
    return stream


@inlined
def _follow_part(
    sim: Simulator, series: Series, unit: Record, member: Record, copy: int, place: int
) -> float:
    """Follows a part through the unit's cycle. A trigger gives the time at which it ends it."""
    state, row, time, count = sim.state, sim.rows[member.row], unit.start, 0
    stream = stream_of(unit.salt, numbered(row.key, unit.copy * member.copies + copy))
    service = _first_due(series, member.pattern, time)
    # One turn for each stretch between services.
    while time < unit.finish and not is_set(sim.halt):
        if unit.rare_triggers <= place < unit.common_inner:
            span, stream = early_life(row, member.hazard, state.horizon, stream)
        else:
            span, stream = life(row, stream)
        due = series.due_times[service]
        finish = min(due * (1 + SAME_INSTANT), unit.finish)
        if time + span < finish:
            if place < unit.rare_inner:
                return time + span
            if state.policy == PLANT:
                stream = _feed_renewals(sim, series, wide(member.row), time + span, finish, stream)
            else:
                more, stream = _renewals(
                    state, sim.halt, sim.instants, sim.flow, row, time + span, finish, stream
                )
                count += more
        time, service = due, service + 1
    if count:
        _book(sim, wide(member.row), count)
    return np.inf


@inlined
def _take_mark(members: Records, unit: Record) -> tuple[int, int, float]:
    """The member and the copy under the unit's mark, and the mark within that copy."""
    low, high = wide(unit.rare_triggers), wide(unit.common_inner) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if members[middle].reach <= unit.mark else (low, middle)
    member = members[low]
    before = members[low - 1].reach if low > unit.rare_triggers else 0.0
    copy = min(int((unit.mark - before) / member.hazard), member.copies - 1)
    within = max(unit.mark - before - copy * member.hazard, 0.0)
    gap, unit.stream = exponential(unit.stream)
    unit.mark = before + (copy + 1) * member.hazard + gap
    return low, copy, within


@inlined
def _begin_cycle(unit: Record, start: float, mark: float) -> None:
    key = stream_of(unit.outer_salt, numbered(unit.key, unit.copy))
    unit.stream = stream_of(numbered(key, unit.cycle), unit.key)
    # First cycles share the run's salt, and with it the first lives of the general kernel.
    unit.salt = unit.outer_salt if unit.cycle == 0 else stream_of(unit.stream, key)
    unit.start, unit.finish, unit.mark = start, unit.limit, mark
    unit.cursor, unit.inner_copy, unit.culprit = unit.first, 0, NOBODY
    if mark == _UNMARKED and unit.rare_triggers < unit.common_inner:
        unit.mark, unit.stream = exponential(unit.stream)


@inlined
def _next_member(members: Records, unit: Record) -> tuple[int, int, float]:
    """The next member and copy to follow in this cycle, triggers first; or NOBODY."""
    if unit.rare_triggers <= unit.cursor < unit.common_inner:
        if unit.mark < members[unit.common_inner - 1].reach:
            return _take_mark(members, unit)
        unit.cursor = unit.common_inner
    place, copy = wide(unit.cursor), unit.inner_copy
    if place == unit.end:
        return NOBODY, 0, _UNMARKED
    unit.inner_copy += 1
    if unit.inner_copy == members[place].copies:
        unit.cursor, unit.inner_copy = place + 1, 0
    return place, copy, _UNMARKED


@compiled
def run_series(sim: Simulator, series: Series, salt: Stream) -> None:
    members, units = series.members, series.units
    unit = units[0]
    unit.outer_salt, unit.limit = salt, sim.state.end
    _begin_cycle(unit, 0.0, _UNMARKED)
    while not is_set(sim.halt):
        place, copy, mark = _next_member(members, unit)
        if place == NOBODY:
            if unit.culprit != NOBODY:
                if sim.state.policy == PLANT:
                    feed(sim.state, series.fed, unit.finish, wide(unit.culprit))
                else:
                    _book(sim, wide(unit.culprit), wide(1))
                    book_instant(sim.state, sim.instants, sim.flow, unit.finish)
                unit.cycle += 1
                _begin_cycle(unit, unit.finish, _UNMARKED)
            elif unit.parent == NOBODY:
                return
            else:
                unit = units[unit.parent]
            continue
        member = members[place]
        if member.unit == NOBODY:
            failure = _follow_part(sim, series, unit, member, copy, place)
            if failure < unit.finish:
                unit.finish, unit.culprit = failure, member.row
        else:
            inner = units[member.unit]
            inner.outer_salt, inner.limit = unit.salt, unit.finish
            inner.copy, inner.cycle = unit.copy * member.copies + copy, 0
            _begin_cycle(inner, unit.start, mark)
            unit = inner
