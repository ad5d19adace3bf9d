"""When the services fall, and the requirement that the curve is held to."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.formatting import duration
from engine.options import Duration, Options

MOST_SERVICES = 2000
LIFE, PERIOD, REQUIRED = "10y", "1y", 0.9
_POINTS = 200


@dataclass(frozen=True)
class Schedule:
    """Times are hours. A tooth is the stretch between two services; the first is tooth 0."""

    life: float
    period: float
    required: float

    @property
    def services(self) -> int:
        """None falls at the very end, even where rounding puts it just before."""
        return math.ceil(self.life / self.period * (1 - 1e-12)) - 1

    @property
    def most_hazard(self) -> float:
        """A curve that only rounding puts below the requirement meets it."""
        return -math.log(self.required) * (1 + 1e-11) if self.required else math.inf

    def meets(self, hazard: Floats) -> Flags:
        return hazard <= self.most_hazard

    def instants(self) -> tuple[Ints, Floats]:
        """The tooth and the time since its start, by tooth and point. Both ends are in."""
        teeth = np.arange(self.services + 1)
        lengths = np.minimum(self.life - teeth * self.period, self.period)
        offsets = lengths[:, None] * np.linspace(0, 1, max(_POINTS // len(teeth), 2))
        return np.broadcast_to(teeth[:, None], offsets.shape), offsets

    def timeline(self) -> tuple[Ints, Floats, Floats]:
        """The same instants in one row, and their times."""
        teeth, offsets = self.instants()
        times = np.minimum((teeth + offsets / self.period) * self.period, self.life)
        return teeth.ravel(), offsets.ravel(), times.ravel()


def read_schedule(options: Options, life: Duration, period: Duration, required: object) -> Schedule:
    before = len(options.problems)
    spans = options.duration("life", life), options.duration("period", period)
    if len(options.problems) == before and spans[0] / spans[1] > MOST_SERVICES + 1:
        options.refuse(
            "period",
            f"That makes more than {MOST_SERVICES:,} services in the life. "
            f"Give a period of at least {duration(spans[0] / MOST_SERVICES)}, or a shorter life.",
        )
    return Schedule(*spans, options.number("required", required, 0, 1))
