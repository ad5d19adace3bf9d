"""A tournament tree that gives the node with the earliest time.

An entry is the bit pattern of a time, which orders as the time does, with its last bits replaced
by the node's index. One integer minimum then settles each match, and ties go in row order. Exact
times stay on the nodes. The leaves fill the second half of the array, and entry 1 is the winner.
"""

import numpy as np

from engine.arrays import Ints
from engine.simulation.kernels.jit import inlined
from engine.simulation.kernels.records import NOBODY

EMPTY = np.iinfo(np.int64).max


@inlined
def enter(calendar: Ints, index: int, time: float) -> None:
    """Sets a leaf, infinite for no event. `replay` must follow."""
    leaves = len(calendar) >> 1
    entry = (np.float64(time).view(np.int64) & -leaves) | index
    calendar[leaves + index] = entry if time < np.inf else EMPTY


@inlined
def replay(calendar: Ints, start: int, end: int) -> None:
    """Replays the matches above the leaves `start:end`."""
    leaves = len(calendar) >> 1
    low, high = leaves + start, leaves + end - 1
    while low < high:
        low, high = low >> 1, high >> 1
        match = low
        while match <= high:
            calendar[match] = min(calendar[match << 1], calendar[(match << 1) | 1])
            match += 1
    winner = calendar[low]
    while low > 1:
        winner = min(winner, calendar[low ^ 1])
        low >>= 1
        calendar[low] = winner


@inlined
def earliest(calendar: Ints) -> int:
    winner = calendar[1]
    return NOBODY if winner == EMPTY else winner & ((len(calendar) >> 1) - 1)
