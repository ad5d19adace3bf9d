"""Cold standby. Its R(t) rests on its members' whole curves, so it is solved once, as a curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from engine.arrays import Floats
from engine.control import Control, check
from engine.structure.convolution import Convolver
from engine.structure.hazards import gamma_hazard, hazard_of
from engine.structure.rules import TooHard
from engine.structure.tabulated import SPENT, Tabulated

TOLERANCE = 2e-7
# For a curve that rests on a Monte Carlo estimate, whose own error is far larger.
ROUGH_TOLERANCE = 2e-3
_MOST_RUNS, _FEWEST_RUNS = 200_000, 2_000
_MOST_WORK, _MOST_CELLS = 4 * 10**8, 10**7


class Curve(Protocol):
    """Hashable. Gives the hazard at times of any shape."""

    @property
    def breaks(self) -> Floats: ...

    def __call__(self, times: Floats) -> Floats: ...


@dataclass(frozen=True)
class Standby:
    """The block's hazard is `curve(t / scale)`. `caveat` is set where that is not exact."""

    curve: Curve
    scale: float = 1.0
    method: str = "exact"
    caveat: str = ""


@dataclass(frozen=True)
class PoissonStandby:
    """Identical exponential members. Time is in mean intervals between their failures."""

    spares: int
    switch: float
    breaks: Floats = field(default_factory=lambda: np.zeros(0), compare=False)

    def __call__(self, times: Floats) -> Floats:
        # Failures with a sound and with a faulty switch-over are independent Poisson flows.
        used_up = gamma_hazard(np.array(self.spares + 1.0), self.switch * times)
        return (1 - self.switch) * times + used_up


@dataclass(frozen=True, eq=False)
class _Convolved:
    table: Tabulated

    @property
    def breaks(self) -> Floats:
        return self.table.breaks

    def __call__(self, times: Floats) -> Floats:
        hazard = self.table(times)
        far = hazard > SPENT
        if far.any():
            # Only a time reserve can tell these from 0. The curve goes on as a power of time.
            near, last = self.table.time_at(np.array([0.8 * SPENT, SPENT]))
            if 0 < near < last < np.inf:
                with np.errstate(over="ignore"):
                    hazard[far] = SPENT * (times[far] / last) ** (np.log(0.8) / np.log(near / last))
        return hazard


@dataclass(frozen=True, eq=False)
class _Sampled:
    """Straight lines between order statistics of the simulated lives."""

    lives: Floats
    failed: Floats
    breaks: Floats = field(default_factory=lambda: np.zeros(0))

    def __call__(self, times: Floats) -> Floats:
        failed = np.interp(times * (1 + 1e-9), self.lives, self.failed, left=0.0)
        return hazard_of(1 - failed, failed)


def solve_standby(
    members: Sequence[tuple[Tabulated, int]],
    running: int,
    switch: float,
    tolerance: float,
    seed: int,
    control: Control | None,
) -> Standby:
    """`members` are lives with their copies, in the order of use."""
    if running > 1:
        return _simulate(members, running, switch, seed, control)
    convolver = Convolver(tolerance, control)
    curve = _Convolved(convolver.standby(members, switch))
    error = max(convolver.error, *(life.error for life, _ in members))
    if error < 1e-5:
        return Standby(curve, method="convolution")
    caveat = "Approximate: this standby block's curve has too many steps to follow each of them."
    return Standby(curve, method="approximate", caveat=caveat)


def _simulate(
    members: Sequence[tuple[Tabulated, int]],
    running: int,
    switch: float,
    seed: int,
    control: Control | None,
) -> Standby:
    spares = sum(copies for _, copies in members) - running
    runs = min(_MOST_RUNS, _MOST_WORK // ((spares + 1) * (running + 50)), _MOST_CELLS // running)
    if runs < _FEWEST_RUNS:
        raise TooHard(
            "This standby block has too many members to estimate, as they are not identical and "
            "exponential. Make them so, or split the block."
        )
    random = np.random.default_rng(seed)
    draws = (
        life.time_at(random.standard_exponential(runs))
        for life, copies in members
        for _ in range(copies)
    )
    ends = np.stack([next(draws) for _ in range(running)], axis=1)
    lives, every = np.full(runs, np.inf), np.arange(runs)
    for spare in draws:
        check(control)
        first = ends.argmin(axis=1)
        stuck = random.random(runs) >= switch
        lives[stuck] = np.minimum(lives, ends[every, first])[stuck]
        ends[every, first] += spare
    lives = np.sort(np.minimum(lives, ends.min(axis=1)))
    lives = lives[np.isfinite(lives)]
    caveat = (
        f"Monte Carlo estimate from {runs:,} lives, as several members run and they are not "
        f"identical and exponential. The block's R is good to ±{0.98 / runs**0.5:.2g} (95%), "
        f"and a Q below {10 / runs:.0e} is not resolved."
    )
    if not len(lives):
        return Standby(_Sampled(np.zeros(1), np.zeros(1)), method="Monte Carlo", caveat=caveat)
    tail = np.geomspace(1, len(lives), 200).astype(int)
    # Both ends of each run of equal lives are kept, so that a jump stays a jump.
    ranks = np.concatenate([tail - 1, len(lives) - tail, np.arange(0, len(lives), runs // 400)])
    ranks = np.union1d(
        np.searchsorted(lives, lives[ranks]), np.searchsorted(lives, lives[ranks], "right") - 1
    )
    ranks = np.union1d(ranks, np.maximum(ranks - 1, 0))
    return Standby(_Sampled(lives[ranks], (ranks + 1) / runs), method="Monte Carlo", caveat=caveat)
