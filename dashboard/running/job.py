"""A computation that the server runs once, for however many watch it."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from dashboard.running.budget import CHILD_BYTES, Lane
from engine.control import Control
from engine.errors import InputError

Work = Callable[[Control], Any]
WAITING = "Waiting for its turn"


class Failed(InputError):
    """Not the input's fault, so another try may succeed."""


class Died(Failed):
    """The job's process has gone."""


@dataclass(eq=False)
class Watcher:
    """A browser tab. It watches the jobs that it is `showing`, for as long as it is connected."""

    visitor: str
    is_connected: Callable[[], bool] = lambda: True
    showing: set[Hashable] = field(default_factory=set)


@dataclass(frozen=True)
class Request:
    """`key` covers all that the result depends on. `apart` keeps even small work in a child.

    `rows` is the result's weight in the cache; with None it is not kept. Work that `reads` what
    came from outside is held to a reader's limits. Work that `refines` a figure which is already
    on screen gives way to other work.
    """

    key: Hashable
    work: Work
    memory: int = 0
    rows: int | None = None
    apart: bool = False
    reads: bool = False
    refines: bool = False


@dataclass(eq=False)
class Job:
    """`future` gives the result, or raises InputError or Cancelled."""

    request: Request
    lane: Lane
    # Whose share it counts against.
    owner: str
    # When each was last seen watching.
    watchers: dict[Watcher, float] = field(default_factory=dict)
    future: Future[Any] = field(default_factory=Future)
    fraction: float = 0.0
    activity: str = WAITING
    # Of the present attempt; None while it waits.
    control: Control | None = None
    started: float = 0.0
    measured: int = 0

    @property
    def expected(self) -> int:
        return self.request.memory + CHILD_BYTES * self.lane.in_child

    @property
    def memory(self) -> int:
        return max(self.expected, self.measured)

    @property
    def is_stopping(self) -> bool:
        return self.control is not None and self.control.cancelled

    def note(self, fraction: float, activity: str) -> None:
        self.fraction, self.activity = fraction, activity
