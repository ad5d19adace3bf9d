"""One seed gives the same figures wherever the batches run."""

import multiprocessing
import os
import signal
import socket
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest

import engine
from engine.simulation.execution import workers
from tests.support import OBJECTS, command_json, stored

OPTIONS = {"precision": 0.0005, "group_repair": "all"}


@pytest.fixture(scope="module")
def expected():
    return engine.simulate(stored("station"), workers=1, **OPTIONS)


def assert_same(result, expected):
    assert result == expected
    for title, table in expected.tables().items():
        pd.testing.assert_frame_equal(result.tables()[title], table, check_exact=True)


@pytest.mark.parametrize("count", [2, 7])
def test_any_number_of_threads(expected, count):
    assert_same(engine.simulate(stored("station"), workers=count, **OPTIONS), expected)


def test_another_seed_gives_other_figures(expected):
    assert engine.simulate(stored("station"), seed=2, **OPTIONS).mtbf != expected.mtbf


def test_callers_in_many_threads_do_not_mix():
    def simulate(seed):
        return engine.simulate(stored("station"), seed=seed, runs=2000)

    with ThreadPoolExecutor(8) as callers:
        assert list(callers.map(simulate, range(8))) == list(map(simulate, range(8)))


def test_the_callers_executor(expected):
    processes = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    for executor in (ThreadPoolExecutor(3), processes):
        with executor:
            assert_same(engine.simulate(stored("station"), executor=executor, **OPTIONS), expected)
            assert executor.submit(abs, -1).result() == 1


@pytest.mark.slow
def test_dask_even_when_a_worker_dies(expected, capsys):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        address, pids, killed = cluster.scheduler_address, client.run(os.getpid), []

        def kill_a_busy_worker(_fraction, _activity):
            busy = [worker for worker, tasks in client.processing().items() if len(tasks) > 1]
            if busy and not killed:
                killed.append(pids[busy[0]])
                os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

        control = engine.Control(kill_a_busy_worker)
        result = engine.simulate(stored("station"), scheduler=address, control=control, **OPTIONS)
        assert killed
        assert_same(result, expected)

        here, there = (
            engine.simulate(stored("station"), life_factor=2, runs=600, **where)
            for where in ({}, {"scheduler": address})
        )
        assert here.ranges and here.ranges == there.ranges

        options = ("--precision", OPTIONS["precision"], "--group-repair", "all")
        printed = command_json(
            capsys, "simulate", OBJECTS / "station.csv", "--scheduler", address, *options
        )
        assert printed["mtbf"] == expected.mtbf.to_dict()


def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent, pytest.raises(engine.InputError, match="No Dask scheduler"):
        silent.bind(("127.0.0.1", 0))
        engine.simulate(stored("station"), scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
