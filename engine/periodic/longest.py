"""The longest period that still meets the requirement.

The lowest point need not fall as the period grows: a longer period can bring the last service
nearer to the end of the life. So each number of services is tried with its own longest period.
"""

import numpy as np
from scipy.optimize import elementwise

from engine.arrays import Floats, Ints
from engine.control import report
from engine.periodic.ageing import worst_ages
from engine.periodic.elements import Elements
from engine.periodic.schedule import MOST_SERVICES, Schedule
from engine.structure.hazards import LOST

_AT_ONCE = 12
_FIRST_TRIES = (range(1, 9), range(10, 33, 2), range(40, 129, 8), range(200, 501, 100))


def longest_period(elements: Elements, efficiency: Floats, schedule: Schedule) -> float | None:
    """The life itself if no service is needed; None if no period is short enough."""
    life = schedule.life
    # Never serviced, and serviced all the time.
    extremes = np.stack([np.full(len(elements), life), (efficiency == 0) * life], axis=1)
    never, always = schedule.meets(elements.object_hazard(extremes))
    if never or not always:
        return life if never else None
    too_few, enough, period = 0, MOST_SERVICES + 1, None
    tries = iter((*_FIRST_TRIES, [1000, MOST_SERVICES]))
    while enough - too_few > 1:
        report(elements.control, 0.2 if period is None else 0.7, "Finding the longest period")
        if period is None:
            counts = np.array(next(tries))
        else:
            counts = np.unique(np.linspace(too_few + 1, enough - 1, _AT_ONCE).round().astype(int))
        periods = _longest_with(elements, efficiency, schedule, counts)
        if (found := np.flatnonzero(periods > 0)).size:
            enough, period = int(counts[found[0]]), float(periods[found[0]])
        too_few = int(counts[counts < enough].max(initial=too_few))
    return period


def _longest_with(
    elements: Elements, efficiency: Floats, schedule: Schedule, counts: Ints
) -> Floats:
    """For each number of services, the longest period that passes, or 0."""

    def hazard(periods: Floats, counts: Ints, instant: int) -> Floats:
        columns = np.broadcast_to(efficiency[:, None], (len(elements), len(periods)))
        ages = worst_ages(elements, columns, schedule.life, periods, counts)
        return elements.object_hazard(ages[instant])

    def excess(periods: Floats, counts: Ints) -> Floats:
        return np.minimum(hazard(periods, counts, 0), LOST) - schedule.most_hazard

    # The point before the last service sinks as the period grows, while the end rises.
    shortest, longest = schedule.life / (counts + 1), schedule.life / counts * (1 - 1e-9)
    found = elementwise.find_root(
        excess, (shortest, longest), args=(counts,), tolerances={"xrtol": 1e-8, "fatol": 0}
    )
    (low, high), (at_low, at_high) = found.bracket, found.f_bracket
    periods = np.where(at_high <= 0, high, np.where(at_low <= 0, low, 0.0))
    # A hair shorter, so that rounding cannot undo the result.
    periods = np.where(periods > 0, np.maximum(periods * (1 - 1e-10), shortest), 0.0)
    passing = np.flatnonzero(periods)
    if passing.size:
        periods[passing] *= schedule.meets(hazard(periods[passing], counts[passing], 1))
    return periods
