"""Sets of programmes for one piece of the object, of which none beats another."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints

# Hazards that agree this closely differ by the order of their sums alone.
_BETTER = 1 - 1e-13
_BUCKETS = 2**14


@dataclass(frozen=True)
class Front:
    """By programme, cheapest first. `hazard` has a row for each instant that can be the lowest.
    `picks` has a row for each piece that was joined, with the place in that piece's own front."""

    cost: Floats
    hazard: Floats
    picks: Ints

    def __len__(self) -> int:
        return len(self.cost)

    def take(self, places: np.ndarray) -> "Front":
        return Front(self.cost[places], self.hazard[:, places], self.picks[:, places])


def unbeaten(cost: Floats, value: Floats) -> Ints:
    """The places that no other beats in both, cheapest first. Of equals, the first is kept."""
    places = _hopeful(cost, value) if len(cost) > 8 * _BUCKETS else np.arange(len(cost))
    places = places[np.argsort(cost[places], kind="stable")]
    values = value[places]
    best = np.minimum.accumulate(values)
    keep = np.ones(len(places), dtype=bool)
    keep[1:] = values[1:] < np.minimum(best[:-1] * _BETTER, best[:-1] / _BETTER)
    places = places[keep]
    return places[np.diff(cost[places], append=np.inf) > 0]


def unbeaten_at_both(cost: Floats, hazard: Floats) -> Ints:
    """As `unbeaten`, with two values."""
    order = np.lexsort((hazard[0], hazard[1], cost))
    # The staircase of the best pairs so far: firsts rise and seconds fall.
    firsts: list[float] = []
    seconds: list[float] = []
    kept = []
    for place, first, second in zip(order.tolist(), *hazard[:, order].tolist(), strict=True):
        step = bisect_right(firsts, first / _BETTER)
        if step and seconds[step - 1] <= second / _BETTER:
            continue
        step = end = bisect_right(firsts, first)
        while end < len(seconds) and seconds[end] >= second:
            end += 1
        firsts[step:end], seconds[step:end] = [first], [second]
        kept.append(place)
    return np.array(kept, dtype=np.int64)


def spread(cost: Floats, value: Floats, most: int) -> Ints:
    """About `most` places of a front, evenly along its length, and always both ends."""
    if len(cost) <= most:
        return np.arange(len(cost))
    steps = [np.abs(np.diff(axis)) / (np.ptp(axis) or 1) for axis in (cost, value)]
    length = np.append(0, np.cumsum(steps[0] + steps[1] + 1 / len(cost)))
    return np.unique(np.searchsorted(length, np.linspace(0, length[-1], most)))


def pairs(
    first: int, second: int, select: Callable[[Ints, Ints], Ints], pause: Callable[[int], None]
) -> tuple[Ints, Ints]:
    """The pairs of places that `select` keeps, found a portion at a time."""
    short, long = sorted((first, second))
    rows = max(2**20 // max(long, 1), 1)
    left = right = np.zeros(0, dtype=np.int64)
    for start in range(0, short, rows):
        some = np.arange(start, min(start + rows, short))
        pause(len(some) * long)
        # Runs of rising cost, which a stable sort merges quickly.
        slow, fast = np.repeat(some, long), np.tile(np.arange(long), len(some))
        more = (slow, fast) if first <= second else (fast, slow)
        left, right = np.append(left, more[0]), np.append(right, more[1])
        kept = select(left, right)
        left, right = left[kept], right[kept]
    return left, right


def _hopeful(cost: Floats, value: Floats) -> Ints:
    """Drops, without sorting, those that something in a cheaper band of costs beats."""
    band = ((cost - cost.min()) * ((_BUCKETS - 1) / (np.ptp(cost) or 1))).astype(np.int64)
    best = np.full(_BUCKETS + 1, np.inf)
    np.minimum.at(best, band + 1, value)
    return np.flatnonzero(value <= np.minimum.accumulate(best)[band])
