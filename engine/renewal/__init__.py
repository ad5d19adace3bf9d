"""The exact solver: modes a and b of a series object, by renewal equations."""

from engine.renewal.solver import (
    NotExact,
    Solution,
    is_better_than_simulating,
    solve,
    solve_exactly,
)

__all__ = [
    "NotExact", "Solution", "is_better_than_simulating", "solve", "solve_exactly",
]  # fmt: skip
