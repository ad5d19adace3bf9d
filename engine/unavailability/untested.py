"""Parts whose failures are seen at once: the renewal equation of life and outage, on a lattice.

Each law's mass goes to the two nearest points of the lattice in such shares that its mean is kept.
A repair of minutes therefore counts rightly on a lattice of weeks.
"""

import numpy as np
from scipy import fft

from engine.arrays import Floats
from engine.model import Lives
from engine.unavailability.outages import Outages

# What is left at the end of the damping which keeps the transform from wrapping round.
_DAMPING = 1e-3


class Untested:
    def __init__(self, lives: Lives, outages: Outages, end: float, cells: int) -> None:
        self._step, self._wait = end / cells, outages.wait
        points = self._step * np.arange(cells + 2)
        failed = np.pad(lives.time_failed(points), ((0, 0), (1, 0)))
        life = np.maximum(self._spread(failed), 0)

        reach = min(int(3 * outages.longest.max() / self._step) + 3, cells + 2)
        near = np.append(-self._step, points[:reach])
        outage = np.maximum(self._spread(outages.beyond(near, 1)), 0)
        squares = outages.beyond(near, 2) / 2
        # The hours out, by their distance from the failure. None come before it.
        down = self._spread(squares)
        down[:, 0] = outages.mean - (squares[:, 1] - squares[:, 2]) / self._step

        size, damping = fft.next_fast_len(2 * cells + 2, True), _DAMPING ** (points[:-1] / end)
        life, outage, down = (
            fft.rfft(masses * damping[: masses.shape[1]], size) for masses in (life, outage, down)
        )
        failures = life / (1 - life * outage)
        # The first point stands for half a cell.
        widths = damping * self._step * np.append(0.5, np.ones(cells))
        self._flow, self._down = (
            np.maximum(fft.irfft(spectrum, size)[:, : cells + 1] / widths, 0)
            for spectrum in (failures, failures * down)
        )

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """The chance of being down, and the failures per hour."""
        return self._between(self._down, times), self._between(self._flow, times)

    def repairs(self, start: float, end: float) -> Floats:
        """How many begin between these times."""
        steps = (self._flow[:, 1:] + self._flow[:, :-1]) * self._step / 2
        counts = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
        places = np.maximum(np.array([start, end]) - self._wait[:, None], 0) / self._step
        below = np.minimum(places.astype(int), counts.shape[1] - 2)
        low, high = (np.take_along_axis(counts, below + shift, axis=1) for shift in (0, 1))
        return np.diff(low + (places - below) * (high - low))[:, 0]

    def _spread(self, integral: Floats) -> Floats:
        """Masses on the lattice, from the second integral of their density."""
        return np.diff(integral, 2, axis=1) / self._step

    def _between(self, values: Floats, times: Floats) -> Floats:
        places = times / self._step
        below = np.minimum(places.astype(int), values.shape[1] - 2)
        return values[:, below] + (places - below) * (values[:, below + 1] - values[:, below])
