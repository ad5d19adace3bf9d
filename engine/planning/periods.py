"""The periods that a planner would write."""

import numpy as np

from engine import formatting
from engine.model import HOURS_PER_YEAR

_UNITS = {"year": HOURS_PER_YEAR, "month": HOURS_PER_YEAR / 12, "week": 168.0, "day": 24.0}
_COUNTS = {
    "day": (2, 3, 4, 5, 6, 8, 9, 10, 12, 16, 18, 20, 23, 25, 31, 38, 45),
    "week": (1, 2, 4, 5, 6, 7, 8, 10, 11, 15, 20, 24),
    "month": (2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 14, 16, 18, 20, 22, 26, 28, 30, 33, 39, 42, 54, 66),
    "year": (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 25, 30, 35, 40, 50),
}
_HOURS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 24, 28, 32, 36, 42, 54, 60, 84, 108)
PERIODS = np.unique([*_HOURS, *(n * _UNITS[unit] for unit in _COUNTS for n in _COUNTS[unit])])


def period_text(hours: float) -> str:
    """As in "26 months". A table's cell can hold it."""
    for unit, length in _UNITS.items():
        if hours % length == 0:
            return formatting.counted(hours / length, unit).replace(",", "")
    return f"{hours:.12g} h"
