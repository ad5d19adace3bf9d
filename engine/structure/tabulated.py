"""A hazard curve of any shape, as piecewise polynomials of ln H against ln t.

In those coordinates the laws are nearly straight, and a tiny Q keeps its digits. Pieces are halved
until they fit, so narrow laws, jumps and lives that differ by many powers of ten all get their due.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from engine.arrays import Floats
from engine.control import Control, check

DEGREE = 10
POINTS = chebyshev.chebpts2(DEGREE + 1)
TO_POWERS = np.linalg.inv(polynomial.polyvander(POINTS, DEGREE))
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(POINTS, DEGREE))

EARLIEST, LATEST = 1e-30, 1e36
# Beyond these hazards a piece need not fit; beyond the wider pair, values are cut off.
FAINT, SPENT = 1e-24, 45.0
_LEAST, _MOST = 1e-60, 700.0
# A piece is sampled this far inside its ends, in ln t, so that it sees one side of a jump.
_INSET = 1e-11
_NARROWEST = 1e-9
_MOST_PIECES = 1500
_MOST_BREAKS = 400


@dataclass(frozen=True, eq=False)
class Tabulated:
    """`breaks` are the times of known jumps and corners. `error` is the worst relative misfit that
    had to be accepted above the tolerance, or 0."""

    edges: Floats
    powers: Floats
    start: float
    breaks: Floats
    error: float

    def __call__(self, times: Floats) -> Floats:
        # The nudge puts a time that is on a jump, but for rounding, after it.
        x = np.log(np.clip(times, EARLIEST, LATEST)) + _INSET / 50
        piece = np.searchsorted(self.edges[1:-1], x, side="right")
        x -= self.edges.take(piece)
        x *= (2 / np.diff(self.edges)).take(piece)
        x -= 1
        y = self.powers[-1].take(piece)
        for coefficients in self.powers[-2::-1]:
            y *= x
            y += coefficients.take(piece)
        hazard = np.exp(y)
        hazard[hazard < 2 * _LEAST] = 0.0
        hazard[hazard > _MOST - 1] = np.inf
        hazard[times <= 0] = self.start
        return hazard

    @cached_property
    def _ladder(self) -> tuple[Floats, Floats]:
        """Rising ln H against ln t, close enough to interpolate."""
        share = np.linspace(-1, 1, 129)
        x = self.edges[:-1, None] + np.diff(self.edges)[:, None] * (share + 1) / 2
        return np.maximum.accumulate(polynomial.polyval(share, self.powers).ravel()), x.ravel()

    def time_at(self, hazard: Floats) -> Floats:
        """When the curve reaches each hazard, to a few digits; infinite if it never does."""
        with np.errstate(divide="ignore"):
            return np.exp(np.interp(np.log(hazard), *self._ladder, left=-np.inf, right=np.inf))


def tabulate(
    hazard: Callable[[Floats], Floats],
    hints: Floats,
    breaks: Floats,
    tolerance: float,
    control: Control | None,
    faint: float = FAINT,
) -> Tabulated:
    """`hints` are times near which something happens. Hazards below `faint` are only sketched."""
    breaks = _apart(breaks)
    breaks = breaks if len(breaks) <= _MOST_BREAKS else breaks[:0]
    hints = _apart(hints)
    hints = hints[~np.isclose(hints[:, None], breaks, rtol=1e-3, atol=0).any(axis=1)]
    edges = np.log(np.sort(np.concatenate([[EARLIEST, LATEST], hints, breaks])))
    low, high = edges[:-1], edges[1:]
    starts, powers, pieces, error = [], [], len(low), 0.0
    while len(low):
        check(control)
        width = high - low
        x = low[:, None] + width[:, None] * (POINTS + 1) / 2
        x[:, 0] += _INSET
        x[:, -1] -= _INSET
        y = np.log(np.clip(hazard(np.exp(x).ravel()), _LEAST, _MOST)).reshape(x.shape)
        misfit = np.abs(y @ _TO_CHEBYSHEV[-2:].T).sum(axis=1)
        # On a steep piece, the misfit that counts is the one along the time axis.
        fits = misfit <= tolerance + 10 * _INSET * np.abs(y[:, -1] - y[:, 0]) / width
        unseen = (y[:, -1] < np.log(faint)) | (y[:, 0] > np.log(SPENT)) | (width < _NARROWEST)
        done = fits | unseen
        pieces += int((~done).sum())
        if pieces > _MOST_PIECES and not done.all():
            error, done = float(misfit[~done].max()), np.ones_like(done)
        fitted = (y - y[:, :1]) @ TO_POWERS.T
        # A polynomial that does not fit may swing wildly; a straight line cannot.
        straight = ~fits & (misfit > 1e-3)
        fitted[straight] = 0.0
        fitted[straight, :2] = (y[straight, -1:] - y[straight, :1]) / 2
        fitted[:, 0] += y[:, 0]
        starts.append(low[done])
        powers.append(fitted[done])
        low, high = low[~done], high[~done]
        middle = (low + high) / 2
        low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
    order = np.argsort(np.concatenate(starts))
    return Tabulated(
        np.append(np.concatenate(starts)[order], edges[-1]),
        np.ascontiguousarray(np.concatenate(powers)[order].T),
        float(hazard(np.zeros(1))[0]),
        breaks,
        error,
    )


def _apart(times: Floats) -> Floats:
    """Those within the table's range, sorted, without near repeats."""
    times = np.sort(times[(times > 2 * EARLIEST) & (times < LATEST / 2)])
    return times[np.diff(times, prepend=0.0) > _NARROWEST * times]
