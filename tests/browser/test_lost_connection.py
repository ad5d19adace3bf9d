"""What is typed while the server is away is stored, or is said to be lost."""

import socket
import threading
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server
from tests.browser.test_editor import LIFE, saved

pytestmark = pytest.mark.slow


class Cable:
    """Carries a browser's traffic to the server while it is plugged in."""

    def __init__(self, port):
        self._port, self._ends, self.plugged = port, [], True
        self._door = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._door.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def pull(self):
        self.plugged = False
        while self._ends:
            with suppress(OSError), self._ends.pop() as end:
                end.shutdown(socket.SHUT_RDWR)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.pull()
        self._door.close()

    def _accept(self):
        with suppress(OSError):
            while near := self._door.accept()[0]:
                if not self.plugged:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self._port))
                self._ends += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    @staticmethod
    def _carry(source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                target.sendall(data)
            target.shutdown(socket.SHUT_WR)


def start_editing(arrive, url):
    visitor = arrive(f"{url}/?sample=hierarchy")
    visitor.tree.show_columns("Service")
    visitor.tree.type("Part 111", LIFE, "111")
    return visitor


def type_unheard(visitor):
    """Into the next cell, and into the blank row."""
    visitor.tree.keys("112\n", settle=False)
    for key in ("PageDown", "PageDown", "Home"):
        visitor.page.keyboard.press(key)
    visitor.tree.keys("Fan\t\t\t\t500\t\t1\n", settle=False)
    expect(visitor.tree.alert).to_contain_text("Not stored yet")


def assert_all_is_stored(visitor, headers):
    tree = visitor.tree
    expect(tree.alert).to_be_hidden()
    visitor.settle()
    assert tree.headers() == headers
    tree.type("Part 3", LIFE, "333")
    visitor.visit(visitor.page.url)
    lives = saved(visitor).table.set_index("name")["mean_life"]
    assert lives[["Part 111", "Part 112", "Fan", "Part 3"]].tolist() == ["111", "112", "500", "333"]


@pytest.mark.parametrize("remembered_seconds", [1, 600])
def test_edits_outlast_a_lost_connection(arrive, tmp_path, remembered_seconds):
    (tmp_path / ".streamlit").mkdir()
    config = f"[server]\ndisconnectedSessionTTL = {remembered_seconds}"
    (tmp_path / ".streamlit" / "config.toml").write_text(config)
    with Server(tmp_path) as server, Cable(server.port) as cable:
        visitor = start_editing(arrive, cable.url)
        headers = visitor.tree.headers()
        if remembered_seconds == 1:
            # Nothing is typed meanwhile. Undo's history shows that the server has forgotten.
            undo = visitor.tree.root.get_by_role("button", name="Undo")
            expect(undo).to_be_enabled()
            cable.pull()
            visitor.page.wait_for_timeout(3000)
            cable.plugged = True
            expect(undo).to_be_disabled()
            visitor.settle()
        cable.pull()
        type_unheard(visitor)
        cable.plugged = True
        assert_all_is_stored(visitor, headers)
    assert "Traceback" not in server.log.read_text()


def test_edits_outlast_a_restart_or_are_said_to_be_lost(arrive, tmp_path):
    with Server(tmp_path) as server:
        visitor = start_editing(arrive, server.url)
        tree, headers = visitor.tree, visitor.tree.headers()
        server.kill()
        type_unheard(visitor)
        server.start()
        assert_all_is_stored(visitor, headers)

        # The page's own notice takes the focus in the middle of a number.
        tree.type("Fan", LIFE, "6", enter=False)
        server.kill()
        expect(visitor.dialog).to_contain_text("Connection error")
        server.start()
        expect(tree.root.locator(".entry")).to_be_focused()
        tree.keys("00\n")
        assert tree.column(LIFE)[-1] == "600"

        tree.select("Fan", LIFE)
        server.kill()
        tree.keys("777\n", settle=False)
        for file in (tmp_path / "data").iterdir():
            file.unlink()
        server.start()
        expect(tree.alert).to_contain_text('"777" was not entered')
        assert "777" not in tree.column(LIFE)
    assert "Traceback" not in server.log.read_text()
