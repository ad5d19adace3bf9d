"""k of n: binomial for identical members, and by counting for unlike ones."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.arrays import Floats
from engine.control import Control, check
from engine.structure.hazards import fails, hazard_of, works
from engine.structure.rules import TooHard

_MOST_WORK = 3 * 10**7
_MOST_CELLS = 4 * 10**6


@dataclass(frozen=True)
class KOutOfN:
    """Counts working or failed members, whichever decides sooner. No sum has a negative term."""

    required: int
    copies: tuple[int, ...]

    def __post_init__(self) -> None:
        smaller = sorted(self.copies)[:-1]
        if self._decisive * sum(min(count, self._decisive) for count in smaller) > _MOST_WORK:
            raise TooHard(
                "This k_of_n block has too many unlike members to count exactly. "
                "Give identical members as one row with a quantity, or split the block."
            )

    @property
    def name(self) -> str:
        return f"{self.required:,} of {sum(self.copies):,}"

    @property
    def _decisive(self) -> int:
        return min(self.required, sum(self.copies) - self.required + 1)

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        found = []
        for hit, miss in self._slices(members, 1 if len(members) == 1 else self._decisive):
            if len(members) == 1:
                reached, short = _tails(self._decisive, self.copies[0], hit[0], miss[0])
            else:
                tally = np.ones((1, hit.shape[1]))
                for member, count in enumerate(self.copies):
                    check(control)
                    tally = self._add(tally, self._tally(count, hit[member], miss[member]))
                reached, short = tally[-1], tally[:-1].sum(axis=0)
            counts_working = self._decisive == self.required
            found.append(hazard_of(reached, short) if counts_working else hazard_of(short, reached))
        return np.concatenate(found).reshape(members.shape[1:])

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        rows = 1 if len(members) == 1 else self._decisive * len(members)
        found = [self._on_the_edge(*pair, control) for pair in self._slices(members, rows)]
        return np.concatenate(found, axis=1).reshape(members.shape)

    def _on_the_edge(self, hit: Floats, miss: Floats, control: Control | None) -> Floats:
        """The probability that all but one copy of each member leave the count one short."""
        edge = self._decisive - 1
        if len(hit) == 1:
            return _exactly(np.array([[edge]]), self.copies[0] - 1, hit[0], miss[0])
        tallies = [self._tally(*each) for each in zip(self.copies, hit, miss, strict=True)]
        before = [np.ones((1, hit.shape[1]))]
        for tally in tallies[:-1]:
            check(control)
            before.append(self._add(before[-1], tally))
        after, slopes = before[0], np.empty(hit.shape)
        for member in reversed(range(len(hit))):
            check(control)
            twins = self._tally(self.copies[member] - 1, hit[member], miss[member])
            others = self._add(before[member], twins)
            later = np.arange(max(edge - len(others) + 1, 0), min(len(after), edge + 1))
            slopes[member] = (after[later] * others[edge - later]).sum(axis=0)
            after = self._add(after, tallies[member])
        return slopes

    def _slices(self, members: Floats, rows: int) -> Iterator[tuple[Floats, Floats]]:
        """The chance that a copy is counted and that it is not, a few columns at a time."""
        flat, width = members.reshape(len(members), -1), max(_MOST_CELLS // rows, 1)
        for start in range(0, flat.shape[1], width):
            pair = works(flat[:, start : start + width]), fails(flat[:, start : start + width])
            yield pair if self._decisive == self.required else (pair[1], pair[0])

    def _tally(self, count: int, hit: Floats, miss: Floats) -> Floats:
        """Row j is the chance of j hits. The row for the decisive count takes all above it."""
        if count <= 1:
            return np.stack([miss, hit]) if count else np.ones((1, len(hit)))
        tally = _exactly(np.arange(min(count, self._decisive) + 1)[:, None], count, hit, miss)
        if count > self._decisive:
            tally[-1] = _tails(self._decisive, count, hit, miss)[0]
        return tally

    def _add(self, first: Floats, second: Floats) -> Floats:
        short, long = sorted((first, second), key=len)
        total = np.zeros((len(short) + len(long) - 1, long.shape[1]))
        for hits, chance in enumerate(short):
            total[hits : hits + len(long)] += chance * long
        if len(total) > self._decisive:
            total[self._decisive] = total[self._decisive :].sum(axis=0)
        return total[: self._decisive + 1]


def _tails(least: int, count: int, hit: Floats, miss: Floats) -> tuple[Floats, Floats]:
    """The chance of at least `least` hits among `count`, and of fewer."""
    rare, rest = hit < miss, count - least + 1
    a, b, x = np.where(rare, least, rest), np.where(rare, rest, least), np.minimum(hit, miss)
    lower = special.betainc(a, b, x)
    upper, large = 1 - lower, lower > 0.99
    upper[large] = special.betaincc(a[large], b[large], x[large])
    return np.where(rare, lower, upper), np.where(rare, upper, lower)


def _exactly(hits: np.ndarray, count: int, hit: Floats, miss: Floats) -> Floats:
    if count <= 500:
        return special.binom(count, hits) * hit**hits * miss ** (count - hits)
    # Imported here: scipy.stats takes half a second to load.
    from scipy.stats import binom

    rarer = np.minimum(hit, miss)
    rarer[rarer < 1e-290] = 0.0
    return binom.pmf(np.where(hit < miss, hits, count - hits), count, rarer)
