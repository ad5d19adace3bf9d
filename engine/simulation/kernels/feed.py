"""The failures that the series kernel hands to the plant model.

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
def sort_fed(state: Record, heap: Records) -> None:
    """The earliest last. Taking them off then changes only their count, which a branch restores."""
    for size in range(state.fed - 1, 0, -1):
        time, row, place = heap[size].time, heap[size].row, 0
        heap[size].time, heap[size].row = heap[0].time, heap[0].row
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += heap[min(child + 1, size - 1)].time < heap[child].time
            if time <= heap[child].time:
                break
            heap[place].time, heap[place].row, place = heap[child].time, heap[child].row, child
        heap[place].time, heap[place].row = time, row


@inlined
def next_fed(state: Record, fed: Records) -> float:
    return fed[state.fed - 1].time if state.fed else np.inf
