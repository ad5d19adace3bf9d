"""Questions about ancestors and subtrees, for all rows at once. Rows are in depth-first order."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Ints

NOBODY = -1


def nearest(flagged: Flags, parent: Ints) -> Ints:
    """The nearest flagged row at or above each row, or NOBODY."""
    # The extra last entry is what NOBODY indexes.
    found = np.append(np.where(flagged, np.arange(len(parent)), parent), NOBODY)
    while not np.array_equal(further := found[found], found):
        found = further
    return found[:-1]


def outermost(flagged: Flags, parent: Ints) -> Ints:
    """The highest flagged row at or above each row, or NOBODY."""
    return nearest(flagged & (path_sums(flagged.astype(np.int64), parent) == 1), parent)


def path_sums(values: NDArray[Any], parent: Ints) -> NDArray[Any]:
    """Each row's value plus those of all its ancestors."""
    sums, above = np.append(values, 0), np.append(parent, NOBODY)
    while (above != NOBODY).any():
        sums, above = sums + sums[above], above[above]
    return sums[:-1]


def path_minima(values: Floats, parent: Ints) -> Floats:
    """The least of each row's value and those of all its ancestors."""
    least, above = np.append(values, np.inf), np.append(parent, NOBODY)
    while (above != NOBODY).any():
        least, above = np.minimum(least, least[above]), above[above]
    return least[:-1]


def subtree_sums(values: NDArray[Any], end: Ints) -> NDArray[Any]:
    """Each row's value plus those of all beneath it."""
    running = np.concatenate(([0], np.cumsum(values)))
    return running[end] - running[:-1]
