"""A life, a period and a requirement at which an object's curves have something to show."""

import math

import numpy as np

from engine.model import HOURS_PER_YEAR
from engine.periodic.elements import Elements
from engine.periodic.schedule import REQUIRED, Schedule
from engine.structure import round_time, suited_times, works

_LONGEST_LIFE = 20 * HOURS_PER_YEAR


def suited_schedule(elements: Elements) -> Schedule:
    """The object misses the requirement without service, and meets it if all is renewed."""
    life = min(suited_times(elements.reduction.scheme, elements.control)[1], _LONGEST_LIFE)
    # Where early failures dominate, only a shorter life can be held with a drawable few services.
    trials = (_schedule_for(elements, round_time(life / 10**power)) for power in range(9))
    return next(filter(None, trials), Schedule(life, life / 4, REQUIRED))


def _schedule_for(elements: Elements, life: float) -> Schedule | None:
    scheme, control = elements.reduction.scheme, elements.control
    periods = np.array([round_time(life / count) for count in (3, 4, 6, 10, 16, 30, 60, 100)])
    times = np.array([0, life, *periods])
    start, end, *renewed = works(scheme.hazard_of_row(0, times, control)).tolist()
    margin = min(0.1 * start, (start - end) / 2)
    required = round(start - margin, -math.floor(math.log10(margin))) if margin > 1e-14 else start
    required = required if end < required < start else start - margin
    period = next((p for p, r in zip(periods, renewed, strict=True) if r >= required), None)
    return None if period is None else Schedule(life, float(period), required)
