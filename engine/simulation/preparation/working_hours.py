"""The running hours and the crews' hours, as tables in which the kernel looks up a time."""

import numpy as np

from engine.model import ALWAYS, HOURS_PER_WEEK, Tree, Week, effects_of, subtree_sums, week_of
from engine.settings import Settings, hours_wanted
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records

# A shutdown comes at least this long after the last.
_SOONEST = 1e-3


def enter_hours(
    tree: Tree, settings: Settings, site: Records, shared: Records, rows: Records, nodes: Records
) -> Records:
    """The stretches, by kind of hours."""
    running, crews = week_of(settings.running_hours), week_of(settings.crew_hours)
    idle, shutdown = crews.without(running), settings.shutdown_every or 0.0
    weeks = [running, crews, idle if idle.stretches else crews]
    length = max(int(HOURS_PER_WEEK), *(len(week.stretches) for week in weeks)) + 2
    table = np.array([_stretches(week, length) for week in weeks], plant_records.STRETCH)

    site["hours_wanted"], site["shutdown_every"] = hours_wanted(settings), shutdown
    site["has_running_hours"], site["has_crew_hours"] = not running.is_always, not crews.is_always
    site["has_idle_hours"], site["on_call"] = idle.hours > 0, settings.on_call > crews.is_always
    if idle.hours:
        site["longest_idle"] = _longest(idle)[1]
        site["shutdown_hour"] = _longest(ALWAYS.without(running))[0]
        serviced = shared["service_time"][list(tree.service)]
        site["stops_wait"] = settings.inspection_time > 0 or serviced.any()
    if not running.is_always:
        # Shocks keep a tested part's rate only if they run on its clock.
        holds_tested = subtree_sums(tree.plant.test_every * tree.can_fail, tree.end) > 0
        nodes["by_calendar"] = nodes["tested"] | (nodes["shocks"] & holds_tested[nodes["row"]])
    if idle.hours or shutdown:
        renewed = np.flatnonzero(tree.plant.renew_every)
        effects = effects_of(tree, renewed.tolist(), tree.renewal_terms[0][renewed].tolist())
        rows["lowers_output"][renewed] = [effect.output < 1 for effect in effects]
        rows["lowers_output"] &= tree.renewal_terms[0] > 0
        awaits = rows["awaits_shutdown"] = rows["lowers_output"] & (shutdown > 0)
        early = shared["renew_every"][awaits] - shutdown * running.share / 2
        shared["renew_every"][awaits] = np.maximum(early, _SOONEST)
    return table


def _longest(week: Week) -> tuple[float, float]:
    """When its longest stretch opens, and for how long."""
    own = _stretches(week, len(week.stretches) + 1)[:-1]
    lengths = own["closes"] - own["opens"]
    return own["opens"][lengths.argmax()], lengths.max()


def _stretches(week: Week, length: int) -> Records:
    start, end = np.array(week.stretches).T
    opens, closes = start.copy(), end.copy()
    if start[0] == 0 and end[-1] == HOURS_PER_WEEK:
        opens[0], closes[-1] = start[-1] - HOURS_PER_WEEK, end[0] + HOURS_PER_WEEK
    table, count = np.zeros(length, plant_records.STRETCH), len(start)
    for name, values in {"start": start, "end": end, "opens": opens, "closes": closes}.items():
        table[name][: count + 1] = *values, values[0] + HOURS_PER_WEEK
    after = np.cumsum(end - start)
    table["before"][1 : count + 1], table["after"][: count + 1] = after, (*after, np.inf)
    table["total"], hours = after[-1], np.arange(length)
    table["by_hour"] = np.searchsorted(end, hours, side="right")
    table["by_open_hour"] = np.minimum(np.searchsorted(after, hours), count - 1)
    return table
