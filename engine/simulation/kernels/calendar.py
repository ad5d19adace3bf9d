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
    calendar[np.uint64(leaves + index)] = entry if time < np.inf else EMPTY


@inlined
def replay(calendar: Ints, start: int, end: int) -> None:
    """Replays the matches above the leaves `start:end`."""
    leaves, one = len(calendar) >> 1, np.uint64(1)
    # Unsigned indices spare a test for counting from the end.
    low, high = np.uint64(leaves + start), np.uint64(leaves + end - 1)
    while low < high:
        low, high = low >> one, high >> one
        match = low
        while match <= high:
            calendar[match] = min(calendar[match << one], calendar[(match << one) | one])
            match += one
    winner = calendar[low]
    while low > one:
        winner = min(winner, calendar[low ^ one])
        low >>= one
        calendar[low] = winner


@inlined
def earliest(calendar: Ints) -> int:
    winner = calendar[1]
    return NOBODY if winner == EMPTY else winner & ((len(calendar) >> 1) - 1)
