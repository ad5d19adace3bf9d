"""The exact solver: modes a and b of a series object, by renewal equations."""

from engine.renewal.drawn import likely_for, likely_pfd
from engine.renewal.solver import (
    NotExact,
    Solution,
    is_better_than_simulating,
    solve_exactly,
)
from engine.renewal.solving import solve

__all__ = [
    "NotExact", "Solution", "is_better_than_simulating", "likely_for", "likely_pfd", "solve",
    "solve_exactly",
]  # fmt: skip
