"""The running hours that a job takes up, given when the object runs and when the crews work."""

import numpy as np

from engine.arrays import Floats
from engine.model import ALWAYS, HOURS_PER_WEEK, Week, week_of
from engine.settings import Settings

_PHASES = (np.arange(97) + 0.5) / 97
_LENGTHS = np.append(1e-6, np.geomspace(0.05, 2000, 80))


def repair_hours(settings: Settings, work: Floats) -> Floats:
    """From a failure in any running hour, through the call-out, to the end of so much `work`."""
    running = week_of(settings.running_hours)
    failures = _when(running, _PHASES * running.hours)
    crews = ALWAYS if settings.on_call else week_of(settings.crew_hours)
    return _taken(running, crews, failures, settings.call_out, work)


def renewal_hours(settings: Settings, work: Floats, in_shutdown: bool) -> Floats:
    """Of a renewal that lowers the output, and so waits for idle crew hours if there are any."""
    running, crews = week_of(settings.running_hours), week_of(settings.crew_hours)
    idle = _joined(crews.without(running))
    if not len(idle):
        if in_shutdown or crews.is_always:
            return work * running.share
        return _taken(running, crews, _joined(crews)[:, 0], 0, work) * (work > 0)
    if in_shutdown:
        return _taken(running, ALWAYS, idle[[np.diff(idle).argmax()], 0], 0, work)
    return _taken(running, crews, idle[:, 0], 0, work)


def has_idle_hours(settings: Settings) -> bool:
    return week_of(settings.crew_hours).without(week_of(settings.running_hours)).hours > 0


def _taken(running: Week, crews: Week, starts: Floats, wait: float, work: Floats) -> Floats:
    if running.is_always and crews.is_always:
        return wait + work
    ends = _when(crews, _until(crews, starts + wait) + _LENGTHS[:, None])
    table = (_until(running, ends) - _until(running, starts)).mean(axis=1)
    beyond = np.maximum(work - _LENGTHS[-1], 0) * running.share / crews.share
    return np.round(np.interp(work, _LENGTHS, table) + beyond, 9)


def _joined(week: Week) -> Floats:
    """Its stretches, with the one over Sunday midnight in one piece."""
    found = np.array(week.stretches).reshape(-1, 2)
    if len(found) > 1 and found[0, 0] == 0 and found[-1, 1] == HOURS_PER_WEEK:
        found[-1, 1] += found[0, 1]
        return found[1:]
    return found


def _until(week: Week, times: Floats) -> Floats:
    (starts, ends), (weeks, rest) = np.array(week.stretches).T, np.divmod(times, HOURS_PER_WEEK)
    return weeks * week.hours + np.clip(rest[..., None] - starts, 0, ends - starts).sum(axis=-1)


def _when(week: Week, hours: Floats) -> Floats:
    """The time by which so many of its hours have passed."""
    (starts, ends), (weeks, rest) = np.array(week.stretches).T, np.divmod(hours, week.hours)
    passed = np.cumsum(ends - starts)
    stretch = np.minimum(np.searchsorted(passed, rest), len(passed) - 1)
    return weeks * HOURS_PER_WEEK + ends[stretch] - (passed[stretch] - rest)
