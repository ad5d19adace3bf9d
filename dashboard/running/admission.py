"""Whose turn it is in a lane. These rules only decide; the board acts."""

from collections import Counter
from collections.abc import Sequence

from dashboard.running.budget import Lane
from dashboard.running.job import Job


def next_in_turn(lane: Lane, waiting: Sequence[Job], running: Sequence[Job]) -> Job | None:
    """The oldest job of whoever runs fewest, among visitors within their share.

    Nothing overtakes it while it waits for room, or a large job would never start.
    """
    held = Counter(job.owner for job in running)
    entitled = (job for job in waiting if _within_share(lane, job, running))
    return min(entitled, key=lambda job: held[job.owner], default=None)


def has_room(lane: Lane, job: Job, running: Sequence[Job]) -> bool:
    """An empty lane takes any job: an estimate is no reason to refuse it."""
    return not running or _fit([job, *running], lane.places, lane.memory)


def giving_way(lane: Lane, job: Job, running: Sequence[Job]) -> list[Job]:
    """Other visitors' further jobs that must stop, youngest first, for this visitor's only one."""
    staying = sorted((j for j in running if not j.is_stopping), key=lambda j: j.started)
    held, leaving = Counter(j.owner for j in staying), []
    if held[job.owner]:
        return []
    for other in staying[::-1]:
        if held[other.owner] > 1 and not has_room(lane, job, staying):
            held[other.owner] -= 1
            staying.remove(other)
            leaving.append(other)
    return leaving if has_room(lane, job, staying) else []


def _within_share(lane: Lane, job: Job, running: Sequence[Job]) -> bool:
    """One job, or as many as fit in half of the lane."""
    own = [other for other in running if other.owner == job.owner]
    return not own or _fit([job, *own], lane.places // 2, lane.memory // 2)


def _fit(jobs: Sequence[Job], places: int, memory: int) -> bool:
    return len(jobs) <= places and sum(job.memory for job in jobs) <= memory
