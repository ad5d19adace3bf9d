"""The memory and processors that jobs may use, and their division into lanes."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

MB, GB = 2**20, 2**30
# A child with the libraries loaded, before it has any work.
CHILD_BYTES = 400 * MB
_SMALL_BYTES = 64 * MB


@dataclass(frozen=True)
class Lane:
    """A job that stays longer than `seconds` must go on in the long lane."""

    name: str
    places: int
    memory: int
    seconds: float
    in_child: bool


@dataclass(frozen=True)
class Budget:
    """No lane lends to another, so quick work never waits for long work."""

    small: Lane
    # Small work that only betters what is on screen, and so can wait its turn.
    refining: Lane
    brief: Lane
    long: Lane
    # Children that take small jobs off a crowded server.
    helpers: int

    @property
    def lanes(self) -> tuple[Lane, ...]:
        return self.small, self.refining, self.brief, self.long

    @property
    def memory_of_children(self) -> int:
        return self.brief.memory + self.long.memory

    def first_lane(self, memory: int, *, apart: bool, refines: bool = False) -> Lane:
        if memory <= _SMALL_BYTES:
            return self.brief if apart else self.refining if refines else self.small
        return self.brief if memory + CHILD_BYTES <= self.brief.memory else self.long


def budget_of(memory: int, processors: int) -> Budget:
    return Budget(
        Lane("small", 8 * processors, memory // 16, 3.0, in_child=False),
        Lane("refining", max(processors, 2), memory // 16, 3.0, in_child=False),
        Lane("brief", max(processors, 2), memory // 4, 15.0, in_child=True),
        Lane("long", 2 * processors, memory * 5 // 8, float("inf"), in_child=True),
        helpers=min(processors, 4, memory // 8 // CHILD_BYTES) if processors > 1 else 0,
    )


def this_machine() -> Budget:
    """The other half of the memory is for the visitors' tables and the shared results."""
    return budget_of(min([psutil.virtual_memory().total, *_group_limits()]) // 2, processors())


def processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _group_limits() -> list[int]:
    """What a container or systemd allows this process, on Linux."""
    found = []
    with suppress(OSError):
        group = Path(Path("/proc/self/cgroup").read_text().rpartition("::")[2].strip().lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):
                found.append(int(Path("/sys/fs/cgroup", folder, "memory.max").read_text()))
    return found
