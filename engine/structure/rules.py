"""What a typical structure must provide, and the simplest ones."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from engine.arrays import Floats
from engine.control import Control
from engine.structure.hazards import LOST, fails, hazard_of, opposite, works


class TooHard(Exception):
    """A block is beyond the engine. The message is for the user; the caller adds the row."""


class Rule(Protocol):
    """Hashable, since blocks with equal rules are computed together.

    `members` holds hazards by member, block and time; `counts` the copies, with one time.
    """

    @property
    def name(self) -> str: ...

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        """By block and time."""

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        """dR of the block by dR of one copy of each member."""


@dataclass(frozen=True)
class Series:
    name: str = "series"

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        return _total(members, counts)

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        return _product_of_others(members, counts)


@dataclass(frozen=True)
class Parallel:
    name: str = "parallel"

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        return opposite(_total(opposite(members), counts))

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        return _product_of_others(opposite(members), counts)


@dataclass(frozen=True)
class TimeReserve:
    """R to the power of the share of outages that count."""

    share: float
    name: str = "time reserve"

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        return self.share * members[0] if self.share else np.zeros(members.shape[1:])

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        if self.share in (0, 1):
            return np.full(members.shape, self.share)
        return self.share * np.exp((1 - self.share) * members)


@dataclass(frozen=True)
class MeanMachine:
    """One of a fleet's machines, drawn by lot. A slope is that of all the machines of one row."""

    name: str = "mean machine"

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        return hazard_of(_total(works(members), counts), _total(fails(members), counts))

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        return np.ones(members.shape) * counts / counts.sum(axis=0)


SINGLE, SERIES, PARALLEL = Series("single element"), Series(), Parallel()
ONE_MACHINE, MEAN_MACHINE = Series("one machine"), MeanMachine()


def _total(logs: Floats, counts: Floats) -> Floats:
    return np.einsum("mbt,mb->bt", logs, counts[:, :, 0])


def _product_of_others(logs: Floats, counts: Floats) -> Floats:
    logs = np.minimum(logs, LOST)
    logs -= _total(logs, counts)
    return np.exp(logs, out=logs)
