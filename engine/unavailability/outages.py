"""How long a part is out once its failure is known: a constant wait, then the work."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Outages:
    """Of several parts. Methods give a row per part, for one row of times or a row each."""

    wait: Floats
    work: Floats
    cv: Floats

    def take(self, rows: Ints | Flags) -> "Outages":
        return Outages(self.wait[rows], self.work[rows], self.cv[rows])

    @property
    def mean(self) -> Floats:
        return self.wait + self.work

    @property
    def longest(self) -> Floats:
        """All but about a millionth are over by then."""
        return self.wait + self.work * (1 + 5 * self.cv + 10 * self.cv**2)

    def beyond(self, times: Floats, power: int = 0) -> Floats:
        """The mean of max(outage - time, 0) to this power. For 0, the chance of lasting longer."""
        past, work = times - self.wait[:, None], self.work[:, None]
        found = np.maximum(work - past, 0) ** power if power else (work > past).astype(float)
        rows = np.flatnonzero((self.cv > 0) & (self.work > 0))
        within = past[rows] < 3 * (self.longest - self.wait)[rows, None]
        place = np.nonzero(within)
        past, work, cv = past[rows][place], self.work[rows][place[0]], self.cv[rows][place[0]]
        shape, moment, tail = cv**-2, np.ones(len(past)), np.zeros(len(past))
        for order in range(power + 1):
            share = special.gammaincc(shape + order, np.maximum(past, 0) * shape / work)
            tail += special.comb(power, order) * (-past) ** (power - order) * moment * share
            moment = moment * work * (1 + order / shape)
        found[rows[place[0]], place[1]] = np.maximum(tail, 0)
        return found
