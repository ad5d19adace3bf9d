"""Real child processes."""

import io
import os
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psutil
import pytest

from dashboard.running import store
from dashboard.running.board import BOARD
from dashboard.running.children import Children
from dashboard.running.downloads import file_of
from dashboard.running.job import WAITING, Failed, Watcher
from dashboard.work.cache import cached
from engine import Cancelled, Control, InputError, simulate, simulation
from engine.control import report
from engine.tables import csv_bytes
from tests.support import eventually, stored


@pytest.fixture(scope="module")
def children():
    children = Children()
    yield children
    children.close()


def run(children, work, control=None):
    return children.run(work, control or Control(), lambda _: None)


def test_a_child_shares_the_servers_results_and_outlives_a_refusal(children):
    def refuse(_):
        raise InputError("No such row.")

    store.RESULTS.put("from the server", 6, rows=1)
    child = run(children, lambda _: os.getpid())
    with pytest.raises(InputError, match="No such row"):
        run(children, refuse)
    run(
        children,
        lambda _: cached("from the child", lambda: cached("from the server", int, 1) * 7, 1),
    )
    assert store.RESULTS.get("from the child") == 42
    assert run(children, lambda _: os.getpid()) == child != os.getpid()


def test_a_job_waits_only_for_the_kernel_that_it_needs(monkeypatch):
    def loaded(model):
        if model:
            simulate(stored("station"), runs=2, model=model)
        return [simulation.is_compiled(name) for name in ("published", "plant")]

    children = Children()
    monkeypatch.setattr(simulation, "compile_kernel", lambda *_: pytest.fail("The server waits."))
    try:
        assert run(children, lambda _: loaded(None)) == [False, False]
        assert run(children, lambda _: loaded("published")) == [True, False]
    finally:
        children.close()


def test_one_childs_abort_spares_another_and_cancel_kills_one_that_does_not_listen(children):
    def deaf(control):
        report(control, 0.5, str(os.getpid()))
        time.sleep(600)

    said, sizes = [], []
    control = Control(lambda _, activity: said.append(activity))
    with ThreadPoolExecutor() as pool:
        other = pool.submit(children.run, deaf, control, sizes.append)
        try:
            survivor = psutil.Process(int(eventually(lambda: said)[0]))
            with pytest.raises(Failed, match="ended unexpectedly"):
                run(children, lambda _: os.kill(os.getpid(), 9))
            assert survivor.is_running() and not other.done()
        finally:
            control.cancel()
        assert isinstance(other.exception(60), Cancelled)
    eventually(lambda: not survivor.is_running() or survivor.status() == psutil.STATUS_ZOMBIE)
    assert max(sizes) > 10 * 2**20


def test_a_child_that_died_while_idle_is_replaced_unnoticed(children):
    idle = psutil.Process(run(children, lambda _: os.getpid()))
    idle.kill()
    eventually(lambda: not idle.is_running())
    assert run(children, lambda _: os.getpid()) != idle.pid


def test_a_small_job_waits_for_no_helper_uses_one_that_is_ready_and_spares_it_on_cancel(children):
    def where(helpers):
        return children.run_small(lambda _: os.getpid(), Control(), helpers)

    def endless(control):
        while True:
            report(control, 0.0)

    children.close()
    children.keep_a_spare(os.getpid)
    assert where(helpers=1) == os.getpid()
    helper = eventually(lambda: {where(helpers=1)} - {os.getpid()})
    control = Control(lambda *_: control.cancel())
    with pytest.raises(Cancelled):
        children.run_small(endless, control, 1)
    assert psutil.Process(*helper).is_running() and where(helpers=1) != os.getpid()


def test_work_that_can_wait_stays_off_the_server_while_a_helper_starts(children):
    children.close()
    said = []
    control = Control(lambda _, activity: said.append(activity))
    assert children.run_small(lambda _: os.getpid(), control, 1, waits=True) == os.getpid()
    children.keep_a_spare(os.getpid)
    assert children.run_small(lambda _: os.getpid(), control, 1, waits=True) != os.getpid()
    assert said[0] == WAITING != said[-1]


def test_only_a_large_download_leaves_the_server():
    def content():
        return csv_bytes(pd.DataFrame({"process": [os.getpid()]}))

    small, large = (file_of(content, cells, Watcher("ann")) for cells in (100, 10**6))
    BOARD.children.close()
    makers = [pd.read_csv(io.BytesIO(data))["process"][0] for data in (small, large)]
    assert makers[0] == os.getpid() != makers[1]
