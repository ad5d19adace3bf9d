"""The longest period that still meets the requirement.

The lowest point need not fall as the period grows: a longer period can bring the last service
nearer to the end of the life. So each number of services is tried with its own longest period.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import elementwise

from engine.arrays import Floats, Ints
from engine.control import report
from engine.periodic.ageing import SetBack, partly_serviced, sketched_set_back, worst_ages
from engine.periodic.elements import Elements
from engine.periodic.schedule import MOST_SERVICES, Schedule
from engine.structure import LOST

_AT_ONCE = 12
_MOST_SKETCHED = 1000
_AROUND = 1 + np.array([1e-5, 1e-6, 0, -1e-6, -1e-5, -1e-4, -1e-3, -0.01, -0.1])
_FIRST_TRIES = (range(1, 9), range(10, 33, 2), range(40, 129, 8), range(200, 501, 100))


def longest_period(elements: Elements, efficiency: Floats, schedule: Schedule) -> float | None:
    """The life itself if no service is needed; None if no period is short enough."""
    life = schedule.life
    # Never serviced, and serviced all the time.
    extremes = np.stack([np.full(len(elements), life), (efficiency == 0) * life], axis=1)
    never, always = schedule.meets(elements.object_hazard(extremes))
    if never or not always:
        return life if never else None
    exact = _Trials(elements, efficiency, schedule)
    chosen = partly_serviced(elements, efficiency[:, None])
    if 0 < len(chosen) <= _MOST_SKETCHED:
        # The search runs on a sketch of the ageing, and the real thing confirms the outcome.
        period = replace(exact, sketch=sketched_set_back(elements, chosen, life)).search()
        if period is None:
            return None
        trials = period * _AROUND
        while passing := exact.passing(trials):
            period = max(passing)
            failing = trials[trials > period].min(initial=np.inf)
            if not period * 1.0001 < failing < np.inf:
                return period
            trials = np.linspace(period, failing, _AT_ONCE)
    return exact.search()


@dataclass(frozen=True)
class _Trials:
    elements: Elements
    efficiency: Floats
    schedule: Schedule
    sketch: SetBack | None = None

    def search(self) -> float | None:
        too_few, enough, period = 0, MOST_SERVICES + 1, None
        tries = iter((*_FIRST_TRIES, [1000, MOST_SERVICES]))
        while enough - too_few > 1:
            report(self.elements.control, 0.7 if period else 0.2, "Finding the longest period")
            if period is None:
                counts = np.array(next(tries))
            else:
                counts = np.unique(np.linspace(too_few + 1, enough - 1, _AT_ONCE).astype(int))
            periods = self._longest_with(counts)
            if (found := np.flatnonzero(periods > 0)).size:
                enough, period = int(counts[found[0]]), float(periods[found[0]])
            too_few = int(counts[counts < enough].max(initial=too_few))
        return period

    def passing(self, periods: Floats) -> list[float]:
        counts = np.array([replace(self.schedule, period=period).services for period in periods])
        lowest = np.maximum(*map(self.elements.object_hazard, self._ages(periods, counts)))
        return periods[self.schedule.meets(lowest)].tolist()

    def _ages(self, periods: Floats, counts: Ints) -> tuple[Floats, Floats]:
        columns = np.broadcast_to(self.efficiency[:, None], (len(self.elements), len(periods)))
        return worst_ages(self.elements, columns, self.schedule.life, periods, counts, self.sketch)

    def _longest_with(self, counts: Ints) -> Floats:
        """For each number of services, the longest period that passes, or 0."""
        schedule = self.schedule

        def excess(periods: Floats, counts: Ints) -> Floats:
            before = self.elements.object_hazard(self._ages(periods, counts)[0])
            return np.minimum(before, LOST) - schedule.most_hazard

        # The point before the last service sinks as the period grows, while the end rises.
        shortest, longest = schedule.life / (counts + 1), schedule.life / counts * (1 - 1e-9)
        found = elementwise.find_root(
            excess, (shortest, longest), args=(counts,), tolerances={"xrtol": 1e-8, "fatol": 0}
        )
        (low, high), (at_low, at_high) = found.bracket, found.f_bracket
        periods = np.where(at_high <= 0, high, np.where(at_low <= 0, low, 0.0))
        # A hair shorter, so that rounding cannot undo the result.
        periods = np.where(periods > 0, np.maximum(periods * (1 - 1e-10), shortest), 0.0)
        if (left := np.flatnonzero(periods)).size:
            at_end = self.elements.object_hazard(self._ages(periods[left], counts[left])[1])
            periods[left] *= schedule.meets(at_end)
        return periods
