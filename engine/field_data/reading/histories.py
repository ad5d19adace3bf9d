"""Cuts each asset's history into lives, at its failures and renewals."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.field_data.recognition.events import FAILURE, REMOVAL


class Stop(NamedTuple):
    """`start` and `end` are on the asset's clock. `repair` is in hours, or NaN."""

    stream: int
    start: float
    end: float
    kind: str
    repair: float
    row: int


@dataclass(eq=False)
class Histories:
    """A stream is one part of one asset. Its `new_at` is when it was last new: NaN if unknown."""

    new_at: list[float]
    # The stream, the length, and whether it ended in a failure.
    lives: list[tuple[int, float, bool]] = field(default_factory=list)
    repairs: list[tuple[int, float]] = field(default_factory=list)
    removed: set[int] = field(default_factory=set)
    # The rows of orders that came with another, or while its repair went on.
    repeated: list[int] = field(default_factory=list)
    overlapping: list[int] = field(default_factory=list)
    # Failures with no known beginning.
    unmeasured: int = 0

    def follow(self, stops: list[Stop]) -> None:
        """In order of stream and start, a failure before any other stop at the same moment."""
        for stop in self._merged(stops):
            lived = stop.start - self.new_at[stop.stream]
            if lived > 0:
                self.lives.append((stop.stream, lived, stop.kind == FAILURE))
            elif stop.kind == FAILURE:
                self.unmeasured += 1
            if stop.kind == FAILURE and stop.repair > 0:
                self.repairs.append((stop.stream, stop.repair))
            self.new_at[stop.stream] = math.nan if stop.kind == REMOVAL else stop.end
            (self.removed.add if stop.kind == REMOVAL else self.removed.discard)(stop.stream)

    def _merged(self, stops: list[Stop]) -> list[Stop]:
        """An asset that is down cannot fail again."""
        merged: list[Stop] = []
        for stop in stops:
            last = merged[-1] if merged else None
            is_apart = last is None or last.stream != stop.stream or stop.start > last.end
            if last is None or is_apart or REMOVAL in (stop.kind, last.kind):
                merged.append(stop)
                continue
            if stop.kind == FAILURE:
                (self.repeated if stop.start == last.start else self.overlapping).append(stop.row)
            longer = stop.kind == FAILURE and (stop.repair > last.repair or math.isnan(last.repair))
            repair = stop.repair if longer else last.repair
            merged[-1] = last._replace(end=max(last.end, stop.end), repair=repair)
        return merged
