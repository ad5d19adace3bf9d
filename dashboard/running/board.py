"""All of the server's jobs: shared between equal requests, admitted in turn, and supervised."""

import logging
import statistics
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from dashboard.running import admission, store
from dashboard.running.budget import GB, Budget, Lane, this_machine
from dashboard.running.children import Children
from dashboard.running.job import WAITING, Failed, Job, Request, Watcher
from dashboard.running.reading import MOST_MEMORY, Reader
from engine import simulation
from engine.control import Cancelled, Control
from engine.errors import InputError

UNWATCHED_SECONDS = 30
_TICK_SECONDS, _PACE_SECONDS = 0.2, 10
# So many small jobs within that time are more than one visitor asks for.
_CROWD = 12
_MOST_JOBS, _MOST_JOBS_EACH = 500, 20
_FAULT = (
    "This computation failed through a fault in Reliatree; your work is intact. "
    "The server's log has the details to report."
)


class Busy(Exception):
    """Too many jobs are waiting already."""


class Board:
    """Any thread may call. `is_warm` says whether a job's time is its own, not the compiler's."""

    def __init__(
        self,
        budget: Budget,
        children: Children,
        clock: Callable[[], float] = time.monotonic,
        is_warm: Callable[[], bool] = simulation.is_compiled,
    ) -> None:
        self.budget, self.children = budget, children
        self.reader = Reader(children, min(MOST_MEMORY, budget.long.memory))
        self._clock, self._is_warm = clock, is_warm
        self._lock = threading.RLock()
        self._wanted: dict[Hashable, Job] = {}
        # A job that was ended stays here, and keeps its room, until it has really stopped.
        self._running: list[Job] = []
        self._supervising = False
        # When the latest small jobs finished, and how long each took.
        self._finished: deque[tuple[float, float]] = deque(maxlen=30)

    @property
    def pace(self) -> float:
        """The seconds that a small job has taken lately; 0 if there were too few to tell."""
        with self._lock:
            recent = [took for at, took in self._finished if at > self._clock() - _PACE_SECONDS]
        return statistics.median(recent) if len(recent) >= _CROWD else 0.0

    def ask(self, request: Request, watcher: Watcher) -> Job:
        """The job that is under way for this key, or a new one. Raises Busy."""
        with self._lock:
            job = self._wanted.get(request.key)
            if job is None:
                own = sum(other.owner == watcher.visitor for other in self._wanted.values())
                if len(self._wanted) >= _MOST_JOBS or own >= _MOST_JOBS_EACH:
                    raise Busy
                apart = request.apart or request.reads
                lane = self.budget.first_lane(request.memory, apart=apart, refines=request.refines)
                job = self._wanted[request.key] = Job(request, lane, watcher.visitor)
            self.watch(job, watcher)
            self._admit()
            if not self._supervising:
                self._supervising = True
                threading.Thread(target=self._supervise, name="supervisor", daemon=True).start()
            return job

    def watch(self, job: Job, watcher: Watcher) -> None:
        with self._lock:
            job.watchers[watcher] = self._clock()
            watcher.showing.add(job.request.key)

    def leave(self, job: Job, watcher: Watcher) -> None:
        """The job ends at once, unless somebody else wants it."""
        with self._lock:
            for other in list(job.watchers):
                # A reload leaves its earlier self behind.
                reloaded = other.visitor == watcher.visitor and not other.is_connected()
                if other is watcher or reloaded:
                    del job.watchers[other]
            self._follow_watchers(job)
            self._admit()

    def jobs(self) -> list[Job]:
        with self._lock:
            return list(self._wanted.values())

    def close(self) -> None:
        with self._lock:
            for job in self.jobs():
                self._end(job, Cancelled())
        self.children.close()

    def tick(self) -> None:
        with self._lock:
            for job in self.jobs():
                self._follow_watchers(job)
            for job in self._running:
                if job.activity == WAITING or not (job.lane.in_child or self._is_warm()):
                    job.started = self._clock()
                if self._has_overstayed(job):
                    self._move_to_long_lane(job)
            self._hold_memory()
            self._admit()

    def _supervise(self) -> None:
        while True:
            time.sleep(_TICK_SECONDS)
            with self._lock:
                if not (self._wanted or self._running):
                    self._supervising = False
                    return
                try:
                    self.tick()
                except Exception:
                    logging.getLogger(__name__).exception("Supervising the jobs failed")

    def _follow_watchers(self, job: Job) -> None:
        now = self._clock()
        for watcher, seen in list(job.watchers.items()):
            if job.request.key in watcher.showing and watcher.is_connected():
                job.watchers[watcher] = now
            elif now - seen >= UNWATCHED_SECONDS:
                del job.watchers[watcher]
        if job.watchers:
            job.owner = next(iter(job.watchers)).visitor
        else:
            self._end(job, Cancelled())

    def _has_overstayed(self, job: Job) -> bool:
        # In a crowd all jobs are slow, and starting them again would only add to the crowd.
        allowed = max(job.lane.seconds, 0 if job.lane.in_child else 10 * self.pace)
        # So too for a job that is half done.
        allowed *= 2 if job.fraction >= 0.5 else 1
        return not job.is_stopping and self._clock() - job.started > allowed

    def _move_to_long_lane(self, job: Job) -> None:
        """A child simply carries on, if it is its turn. Anything else starts again."""
        lane = self.budget.long
        waiting, running = self._in(lane)
        its_turn = admission.next_in_turn(lane, [*waiting, job], running) is job
        if job.lane.in_child and its_turn:
            leaving = admission.giving_way(lane, job, running)
            staying = [j for j in running if j not in leaving and not j.is_stopping]
            if admission.has_room(lane, job, staying):
                for other in leaving:
                    _stop(other)
                job.lane = lane
                return
        _stop(job)

    def _hold_memory(self) -> None:
        running = [job for job in self._running if not job.is_stopping]
        if sum(job.measured for job in running) > self.budget.memory_of_children:
            worst = max(running, key=lambda job: job.measured - job.expected)
            message = (
                f"This computation was stopped at {worst.measured / GB:.1f} GB, more memory than "
                "the server can spare; your work is intact. Try it later, or with a smaller object."
            )
            self._end(worst, Failed(message))

    def _in(self, lane: Lane) -> tuple[list[Job], list[Job]]:
        """Those that wait, oldest first, and those that run."""
        waiting = [j for j in self._wanted.values() if j.lane is lane and j.control is None]
        return waiting, [job for job in self._running if job.lane is lane]

    def _is_crowded(self) -> bool:
        """A pace is known only when several visitors are at work."""
        with self._lock:
            return bool(self.pace or self._in(self.budget.refining)[0])

    def _admit(self) -> None:
        for lane in self.budget.lanes:
            waiting, running = self._in(lane)
            while job := admission.next_in_turn(lane, waiting, running):
                if not admission.has_room(lane, job, running):
                    if lane is self.budget.long:
                        for other in admission.giving_way(lane, job, running):
                            _stop(other)
                    break
                self._start(job)
                waiting, running = self._in(lane)

    def _start(self, job: Job) -> None:
        job.control, job.started, job.activity = Control(job.note), self._clock(), ""
        self._running.append(job)
        arguments = job, job.request, job.control
        threading.Thread(target=self._attempt, args=arguments, name="job", daemon=True).start()

    def _attempt(self, job: Job, request: Request, control: Control) -> None:
        value: Any = None
        error: Exception | None = None
        try:
            if job.lane.in_child:
                run = self.reader.run if request.reads else self.children.run
                value = run(request.work, control, lambda used: setattr(job, "measured", used))
            else:
                helpers = self.budget.helpers if self._is_crowded() else 0
                value = self.children.run_small(
                    request.work, control, helpers, waits=request.refines
                )
            if request.rows is not None:
                store.RESULTS.put(request.key, value, request.rows)
        except (InputError, Cancelled) as refusal:
            # Its traceback would keep the computation's arrays alive.
            error = refusal.with_traceback(None)
        except Exception:
            logging.getLogger(__name__).exception("A computation failed")
            error = Failed(_FAULT)
        with self._lock:
            self._running.remove(job)
            job.control, job.measured = None, 0
            if error is None and not job.lane.in_child:
                self._finished.append((self._clock(), self._clock() - job.started))
            if isinstance(error, Cancelled) and control.cancelled:
                job.lane = self.budget.long
                job.note(0.0, WAITING)
            else:
                self._end(job, error, value)
            self._admit()

    def _end(self, job: Job, error: Exception | None, value: Any = None) -> None:
        if job.future.done():
            return
        del self._wanted[job.request.key]
        _stop(job)
        # A tab holds on to its finished job, which need not hold on to the object.
        job.request = replace(job.request, work=lambda _: None)
        job.watchers.clear()
        if error is None:
            job.future.set_result(value)
        else:
            job.future.set_exception(error)


def _stop(job: Job) -> None:
    """Ends the present attempt. A job that is still wanted then waits in the long lane."""
    if job.control is not None:
        job.control.cancel()


BOARD = Board(this_machine(), Children())
