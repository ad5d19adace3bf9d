"""A heap of the failures that the series kernel hands to the plant model.

While nothing ages during a stop, parts in plain series fail at operating times that depend on no
crew and no shelf. So they are drawn ahead, and only their repairs go on the calendar.
"""

import numpy as np

from engine.simulation.kernels.jit import compiled, inlined
from engine.simulation.kernels.records import Record, Records


@compiled
def feed(state: Record, heap: Records, time: float, row: int) -> None:
    """Counts on past the end of a heap that is too short."""
    place = state.fed
    state.fed += 1
    if place >= len(heap):
        return
    while place and heap[(place - 1) >> 1].time > time:
        above = (place - 1) >> 1
        heap[place].time, heap[place].row, place = heap[above].time, heap[above].row, above
    heap[place].time, heap[place].row = time, row


@inlined
def next_fed(state: Record, heap: Records) -> float:
    return heap[0].time if state.fed else np.inf


@compiled
def take_fed(state: Record, heap: Records) -> int:
    """The row of the earliest."""
    row = heap[0].row
    state.fed -= 1
    last, place = heap[state.fed], 0
    while 2 * place + 1 < state.fed:
        child = 2 * place + 1
        if child + 1 < state.fed and heap[child + 1].time < heap[child].time:
            child += 1
        if last.time <= heap[child].time:
            break
        heap[place].time, heap[place].row, place = heap[child].time, heap[child].row, child
    heap[place].time, heap[place].row = last.time, last.row
    return row
