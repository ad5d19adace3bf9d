"""A reader's limits, on real child processes."""

import os
import subprocess
import sys
import time

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.running.board import BOARD
from dashboard.running.budget import GB, MB
from dashboard.running.children import Children
from dashboard.running.job import Failed, Watcher
from dashboard.running.reading import Reader
from engine import Control, InputError
from tests.support import eventually

GREEDY = "import time; held = b'x' * 700 * 2**20; time.sleep(600)"


@pytest.fixture(scope="module")
def children():
    children = Children()
    yield children
    children.close()


def read(children, work, memory=GB // 2, seconds=120):
    return Reader(children, memory, seconds).run(work, Control(), lambda _: None)


@pytest.mark.parametrize(
    ("work", "seconds", "cause"),
    [
        (lambda _: exec(GREEDY), 120, "more than 0.5 GB"),
        (lambda _: subprocess.run([sys.executable, "-c", GREEDY]), 120, "more than 0.5 GB"),
        (lambda _: time.sleep(600), 0.5, "more than 0.5 s"),
        (lambda _: "x" * 130 * MB, 120, "more than 128 MB"),
        (lambda _: os._exit(1), 120, "ended unexpectedly"),
    ],
    ids=["memory", "its own child's memory", "time", "answer", "death"],
)
def test_a_reader_that_goes_too_far_is_stopped_with_the_way_out(children, work, seconds, cause):
    with pytest.raises(Failed, match=f"{cause}.*Leave out the rows"):
        read(children, work, seconds=seconds)


def test_a_refusal_is_passed_on_unless_it_is_too_large(children):
    def refuse(length):
        raise InputError("x" * length)

    with pytest.raises(InputError, match=r"^xxx$"):
        read(children, lambda _: refuse(3))
    with pytest.raises(Failed, match="more than 128 MB"):
        read(children, lambda _: refuse(130 * MB))


def page():
    import os
    import time

    import streamlit as st

    from dashboard.work import jobs

    seconds = st.session_state["seconds"]
    if seconds is not None:
        process = jobs.read(
            "paste", seconds, lambda _: time.sleep(seconds) or os.getpid(), "Reading",
            on_cancel=lambda: st.session_state.update(seconds=None),
        )  # fmt: skip
        st.session_state["process"] = process


def test_a_page_reads_in_a_child_with_progress_and_cancel():
    app = AppTest.from_function(page, default_timeout=60)
    app.session_state["watcher"], app.session_state["seconds"] = Watcher("ann"), 0
    try:
        assert eventually(lambda: app.run().session_state["process"]) != os.getpid()
        app.session_state["seconds"] = 600
        assert app.run().get("progress")
        assert not app.button[0].click().run().get("progress")
        assert not app.exception and not BOARD.jobs()
    finally:
        BOARD.close()
