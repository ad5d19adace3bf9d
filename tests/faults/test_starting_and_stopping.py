"""What the server sets as it starts, and leaves behind when it is stopped."""

import signal
import sys

import psutil
import pytest
import streamlit as st

from dashboard import server
from engine import InputError
from tests.browser.driver import Server
from tests.support import eventually


@pytest.fixture
def started(db, tmp_path, monkeypatch):
    """Starts the server, but for the last step. Gives its settings and its switch interval."""

    def start():
        seen = {}
        monkeypatch.setattr(st.App, "run", lambda _, config: seen.update(config))
        monkeypatch.setattr(sys, "setswitchinterval", lambda value: seen.update(interval=value))
        server.serve("127.0.0.1", None, tmp_path)
        return seen

    monkeypatch.setattr(server.gc, "set_threshold", lambda *_: None)
    monkeypatch.setattr(server.signal, "signal", lambda *_: None)
    monkeypatch.setattr(server.net_util, "get_external_ip", None)
    monkeypatch.setattr(st.App, "__init__", lambda *_, **__: None)
    return start


def test_the_settings_are_handed_over_and_not_left_to_be_found(started):
    arguments, settings = list(sys.argv), started()
    assert settings["browser.gatherUsageStats"] is False and sys.argv == arguments
    assert settings["theme.light.sidebar.backgroundColor"].startswith("#")


def test_without_its_settings_the_server_does_not_start(started, tmp_path, monkeypatch):
    monkeypatch.setattr(server, "_PACKAGE", tmp_path / "dashboard")
    with pytest.raises(InputError, match=r"config\.toml.*Install Reliatree again"):
        started()


def test_threads_on_windows_wait_a_whole_millisecond(started, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert started()["interval"] >= 0.001


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Has no such signals.")
@pytest.mark.parametrize("how", ["SIGTERM", "SIGINT"])
def test_a_stopped_server_leaves_no_process_and_no_warning(how, tmp_path):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    running = Server(tmp_path).start()
    try:
        own = psutil.Process(running.process.pid)
        eventually(lambda: any("LokyProcess" in " ".join(c.cmdline()) for c in own.children()))
        children = [child for child in own.children() if "compile_here" not in child.cmdline()[-1]]
        own.send_signal(getattr(signal, how))
        running.process.wait(60)
        eventually(lambda: all(map(is_gone, children)))
    finally:
        running.process.kill()
    log = running.log.read_text()
    assert "leaked" not in log and "Traceback" not in log
