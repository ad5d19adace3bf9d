"""Parts whose failures stay hidden until the next test. Each repair ends before the test after."""

import math

import numpy as np

from engine.arrays import Floats
from engine.model import Law, Lives
from engine.unavailability.outages import Outages

_AT_ONCE = 2**20


class Tested:
    """Parts with one test period, all exponential or all of other laws."""

    def __init__(self, lives: Lives, outages: Outages, period: float, end: float) -> None:
        self._lives, self._outages, self._period = lives, outages, period
        self._tests = period * np.arange(math.floor(end / period) + 2)
        self._is_exponential = bool(lives.law[0] == Law.EXPONENTIAL)
        # The chance that each test finds each part failed.
        self._found = (
            self._found_exponential() if self._is_exponential else self._found_by_renewal()
        )

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """The chance of being down, and the failures per hour."""
        last = (times // self._period).astype(int)
        since, found = times - self._tests[last], self._found[:, last]
        in_repair = found * self._outages.beyond(since)
        if self._is_exponential:
            mean, back = self._lives.mean[:, None], self._outages.mean[:, None]
            down = (found - 1) * np.expm1(-since / mean) + in_repair
            down -= (found - in_repair) * np.expm1(-np.maximum(since - back, 0) / mean)
            return down, (1 - down) / mean
        half = 1e-4 * np.minimum(self._period, np.maximum(times, 1e-9 * self._period))
        before, after = self._failures(times - half), self._failures(times + half)
        hidden = (before + after) / 2 - np.cumsum(self._found, axis=1)[:, last]
        return np.maximum(hidden, 0) + in_repair, (after - before) / (2 * half)

    def repairs(self, start: float, end: float) -> Floats:
        """How many begin between these times."""
        begin = (self._tests + self._outages.wait[:, None]) * (1 + 1e-11)
        return (self._found * ((start <= begin) & (begin < end))).sum(axis=1)

    def _found_exponential(self) -> Floats:
        mean = self._lives.mean[:, None]
        whole = -np.expm1(-self._period / mean)
        # A part that was in repair has had less time to fail again.
        spared = whole + np.expm1((self._outages.mean[:, None] - self._period) / mean)
        return whole / (1 + spared) * (1 - (-spared) ** np.arange(len(self._tests)))

    def _found_by_renewal(self) -> Floats:
        since_repair = np.maximum(self._tests - self._outages.mean[:, None], 0)
        first, later = (
            np.diff(self._lives.probabilities(ages)[1], axis=1, prepend=0)
            for ages in (self._tests, since_repair)
        )
        for test in range(2, len(self._tests)):
            first[:, test] += (first[:, 1:test] * later[:, test - 1 : 0 : -1]).sum(axis=1)
        return first

    def _failures(self, times: Floats) -> Floats:
        """The mean number so far."""
        counts = self._lives.probabilities(np.maximum(times, 0))[1]
        width = max(_AT_ONCE // len(times), 1)
        for row in range(len(self._lives)):
            life, renewed = self._lives.take([row]), self._tests + self._outages.mean[row]
            for first in range(1, int(np.searchsorted(renewed, times.max())), width):
                some = slice(first, first + width)
                ages = np.maximum(times - renewed[some, None], 0)
                failed = life.probabilities(ages.ravel())[1].reshape(ages.shape)
                counts[row] += self._found[row, some] @ failed
        return counts
