"""Who runs when. The clock is the test's own, and a child is a thread."""

import threading
import time

import pytest

from dashboard.running import store
from dashboard.running.board import Board, Busy
from dashboard.running.budget import GB, budget_of
from dashboard.running.demand import memory_for
from dashboard.running.job import Failed, Request, Watcher
from engine import Cancelled, InputError
from engine.control import check
from tests.support import eventually, stored, written


class Threads:
    def run(self, work, control, on_memory):
        work.on_memory = on_memory
        return work(control)

    def run_small(self, work, control, _helpers, waits):
        return work(control)

    def close(self):
        pass


class Work:
    """Runs until it is let go or cancelled."""

    def __init__(self):
        self.starts, self.go = 0, threading.Event()

    def __call__(self, control):
        self.starts += 1
        while not self.go.wait(0.002):
            check(control)
        return "answer"


class Room:
    """16 GB and two processors: the long lane has four places and 10 GB."""

    def __init__(self):
        self.now = 0.0
        self.board = Board(budget_of(16 * GB, 2), Threads(), lambda: self.now, lambda: self.warm)
        self.warm = True

    def ask(self, visitor, key=None, work=None, **more):
        watcher = visitor if isinstance(visitor, Watcher) else Watcher(visitor)
        return self.board.ask(Request(key or object(), work or Work(), **more), watcher)

    def long(self, visitor, **more):
        """A job that has outstayed its first lane."""
        job = self.ask(visitor, **more)
        self.wait(16)
        return job

    def wait(self, seconds):
        self.now += seconds
        self.board.tick()
        eventually(lambda: not any(job.is_stopping for job in self.board._running))
        self.board.tick()


def runs(*jobs):
    return [job.control is not None and not job.is_stopping for job in jobs]


@pytest.fixture
def room():
    room = Room()
    yield room
    room.board.close()


def test_equal_requests_share_one_job_and_its_result_is_kept(room):
    work, key = Work(), ("shared", time.time())
    first, second = (room.ask(visitor, key, work, rows=1) for visitor in ("ann", "bob"))
    work.go.set()
    assert (first.future.result(30), second.future.result(30)) == ("answer", "answer")
    assert (work.starts, store.RESULTS.get(key)) == (1, "answer")


def test_one_visitors_cancel_leaves_a_shared_job_to_the_other(room):
    ann, bob = Watcher("ann"), Watcher("bob")
    job = room.ask(ann, "same")
    room.ask(bob, "same")
    room.board.leave(job, ann)
    assert (runs(job), job.owner) == ([True], "bob")
    room.board.leave(job, bob)
    assert isinstance(job.future.exception(0), Cancelled)
    assert room.ask(ann, "same") is not job


def test_cancel_after_a_reload_does_not_wait_for_the_tab_that_is_gone(room):
    before, after = Watcher("ann", lambda: False), Watcher("ann")
    job = room.ask(before, "same")
    room.board.leave(room.ask(after, "same"), after)
    assert isinstance(job.future.exception(0), Cancelled)


@pytest.mark.parametrize("how", ["closes the tab", "turns to another page"])
def test_a_job_ends_after_half_a_minute_unwatched(room, how):
    tab = Watcher("ann")
    job = room.ask(tab)
    room.wait(3600)
    if how == "closes the tab":
        tab.is_connected = lambda: False
    else:
        tab.showing.clear()
    room.wait(29)
    assert runs(job) == [True]
    room.wait(2)
    assert isinstance(job.future.exception(0), Cancelled)
    assert room.board._running == []


def test_quick_work_starts_at_once_however_much_long_work_waits(room):
    long = [room.long(f"visitor {number}") for number in range(24)]
    assert runs(*long) == [True] * 4 + [False] * 20
    assert runs(room.ask("ann"), room.ask("ann", apart=True), room.ask("visitor 0")) == [True] * 3


def test_a_small_job_that_turns_out_long_leaves_the_server_but_not_while_compiling(room):
    work, room.warm = Work(), False
    job = room.long("ann", work=work)
    assert not job.lane.in_child
    room.warm = True
    room.wait(4)
    work.go.set()
    assert (job.future.result(30), job.lane.in_child, work.starts) == ("answer", True, 2)


def test_a_small_job_is_not_taken_for_long_when_all_are_slow(room):
    slow, *others = (room.ask(f"visitor {number}") for number in range(14))
    room.now += 2
    for job in others:
        job.request.work.go.set()
        job.future.result(30)
    room.wait(2)
    assert slow.lane.name == "small"
    room.wait(10)
    assert slow.lane.name == "long"


def test_a_child_that_turns_out_long_carries_on(room):
    work = Work()
    job = room.long("ann", work=work, apart=True)
    work.go.set()
    assert (job.future.result(30), job.lane.name, work.starts) == ("answer", "long", 1)


def test_one_visitor_gets_half_of_a_lane_and_gives_way_to_a_newcomer(room):
    ann, bob = ([room.long(visitor) for _ in range(3)] for visitor in ("ann", "bob"))
    assert runs(*ann, *bob) == [True, True, False] * 2
    cy = room.long("cy")
    assert runs(*ann, *bob, cy) == [True, True, False, True, False, False, True]
    cy.request.work.go.set()
    eventually(lambda: runs(*bob) == [True, True, False])


def test_large_jobs_take_turns_for_the_memory(room):
    first, second, third = (room.ask(visitor, memory=4 * GB) for visitor in ("ann", "bob", "cy"))
    assert runs(first, second, third) == [True, True, False]
    first.request.work.go.set()
    eventually(lambda: runs(third) == [True])


def test_the_child_that_outgrows_the_budget_is_stopped_alone(room):
    greedy, honest = room.ask("ann", apart=True), room.ask("bob", memory=9 * GB)
    eventually(lambda: greedy.request.work.starts and honest.request.work.starts)
    honest.request.work.on_memory(9 * GB)
    greedy.request.work.on_memory(6 * GB)
    room.wait(0)
    assert "stopped at 6.0 GB" in str(greedy.future.exception(0))
    assert runs(honest) == [True]


def test_one_visitor_cannot_fill_the_queue(room):
    for _ in range(20):
        room.ask("ann")
    with pytest.raises(Busy):
        room.ask("ann")
    assert runs(room.ask("bob")) == [True]


def test_a_refusal_is_passed_on_and_a_fault_is_logged(room, caplog):
    def refuse(_):
        raise InputError("No such row.")

    assert str(room.ask("ann", work=refuse).future.exception(30)) == "No such row."
    assert isinstance(room.ask("ann", work=lambda _: 1 / 0).future.exception(30), Failed)
    assert "ZeroDivisionError" in caplog.text


def test_only_copies_that_are_simulated_one_by_one_need_memory(room):
    head = "id,quantity,structure,mean_life,replace_time\n"
    series, parallel = (written(f"{head}A,4000000,{kind},9000,1") for kind in ("", "parallel"))
    needs = [
        memory_for([stored("station")]), memory_for([series]),
        memory_for([parallel], simulates=False), memory_for([series, parallel]),
    ]  # fmt: skip
    lanes = [room.board.budget.first_lane(need, apart=False) for need in needs]
    assert [lane.in_child for lane in lanes] == [False, False, False, True]
    assert needs[-1] >= 400 * 4_000_000


def test_refining_waits_its_turn_and_holds_up_no_first_figure(room):
    refining = [room.ask(visitor, refines=True) for visitor in ("ann", "bob", "cy")]
    assert runs(*refining, room.ask("cy")) == [True, True, False, True]
    refining[0].request.work.go.set()
    eventually(lambda: runs(refining[2]) == [True])
