"""A real server on loopback, and a person's actions in a real browser."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.tree_editor import TreeEditor

expect.set_options(timeout=60_000)

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_ROW_PIXELS = 35


def find_chromium(playwright):
    names = ("chromium", "chromium-browser", "google-chrome")
    found = [os.environ.get("CHROMIUM"), *map(shutil.which, names)]
    found.append(playwright.chromium.executable_path)
    return next((path for path in found if path and Path(path).exists()), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=_QUIET)


class Server:
    def __init__(self, folder, command=None, env=None, options=()):
        self.folder = Path(folder)
        self.log = self.folder / "server.log"
        self._command = command or [shutil.which("reliatree", path=Path(sys.executable).parent)]
        self._options = options
        self._env = os.environ | (env or {})
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self):
        options = ["serve", "--port", str(self.port), "--data-dir", str(self.folder / "data")]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [*self._command, *options, *self._options], stdout=log, stderr=log,
                cwd=self.folder, env=self._env, process_group=0 if os.name == "posix" else None,
            )  # fmt: skip
        for _ in range(1200):
            assert self.process.poll() is None, self.log.read_text()
            try:
                socket.create_connection(("127.0.0.1", self.port), 1).close()
                return self
            except OSError:
                time.sleep(0.05)
        raise TimeoutError(self.log.read_text())

    def kill(self):
        if hasattr(os, "killpg"):
            # With the child that may be compiling the simulator.
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_):
        self.kill()


class Visitor:
    """One browser with its own cookies, at the size of a projector."""

    def __init__(self, browser, url, height=720, width=1280, **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(60_000)
        self.outside_requests = []
        self.context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), self._block)
        self.page = self.context.new_page()
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.dialog = self.page.get_by_role("dialog")
        self.tree = TreeEditor(self)
        self.visit(url)

    def _block(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def visit(self, url):
        self.page.goto(url)
        self.main.locator("h2").first.wait_for()
        self.settle()

    def settle(self):
        """Waits until the page has been idle, with no job running, for a moment."""
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """() => {
                const busy = !document.querySelector('[data-test-script-state=notRunning]')
                    || document.querySelector('[data-testid=stMain] [data-testid=stProgress]')
                    || document.querySelector('[data-testid=stSkeleton]')
                    || /range to follow|rough…|Drawing the lives/.test(document.body.textContent);
                if (busy) window.busyAt = performance.now();
                return performance.now() - window.busyAt > 400;
            }""",
            polling=50,
            timeout=180_000,
        )
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=1)

    def go(self, address, settle=True):
        """To the page with this address, such as "object", by the links in the top bar."""
        path = address.lower().replace("object", "")
        link = self.page.locator(f"a[data-testid^=stTopNav][href$='/{path}']:visible")
        if not link.count():
            self.page.get_by_test_id("stTopNavSection").locator("visible=true").last.click()
        link.last.click()
        if settle:
            self.settle()

    def click(self, name, role="button"):
        label = re.compile(rf"(^|\s){re.escape(name)}$")
        self.page.get_by_role(role, name=label).last.click()
        self.settle()

    def press(self, text):
        """A tab, a segment or an expander, by its text."""
        self.page.get_by_text(text, exact=True).locator("visible=true").last.click()
        self.settle()

    def type(self, label, text, settle=True):
        box = self.page.get_by_role("textbox", name=label, exact=True)
        box.fill(text)
        box.press("Enter")
        if settle:
            self.settle()

    def select(self, label, option):
        box = self.page.get_by_role("combobox", name=re.compile(f"{re.escape(label)}$"))
        box.click()
        box.fill(option)
        self.page.get_by_role("option").filter(has_text=option).first.click()
        self.settle()

    def open_sample(self, title):
        self.go("object")
        self.select("Open a sample", title)

    def upload(self, name, content):
        """Through the Equipment page's uploader."""
        payload = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        with self.page.expect_response(re.compile("upload_file")):
            self.sidebar.locator("input[type=file]").set_input_files(payload)
        self.settle()

    def download(self, button):
        with self.page.expect_download(timeout=180_000) as pending:
            button.click()
        return Path(pending.value.path()).read_bytes()

    def export(self, name):
        """The report or the workbook, from the open dialog."""
        self.dialog.get_by_role("button", name=f"Make the {name}").click()
        return self.download(self.dialog.get_by_role("button", name=f"Download the {name}"))

    def answer(self):
        return self.main.locator("h2").first.inner_text().replace("\u2060", "")

    def figures(self):
        """The large figures, as (label, value) pairs."""
        labels = self.main.get_by_test_id("stMetricLabel").all_inner_texts()
        values = self.main.get_by_test_id("stMetricValue").all_inner_texts()
        return [(label.strip(), value.strip()) for label, value in zip(labels, values, strict=True)]

    def grid(self, index=0):
        found = self.main.get_by_test_id("stDataFrame").locator("visible=true").nth(index)
        found.scroll_into_view_if_needed()
        found.locator("[role=columnheader]").first.wait_for(state="attached")
        return found

    def cells(self, index=0):
        """The header and the rows in view, from the grid's text for screen readers."""
        grid = self.grid(index)
        self.page.wait_for_timeout(400)
        rows = grid.locator("[role=row]").all()
        return [row.locator("th, td").all_text_contents() for row in rows]

    def table(self, title):
        """Opens a folded table, and gives its `cells`."""
        fold = (
            self.main.locator("details").filter(has=self.page.get_by_text(title, exact=True)).last
        )
        if fold.get_attribute("open") is None:
            self.press(title)
        grids = self.main.get_by_test_id("stDataFrame").locator("visible=true")
        mine = fold.get_by_test_id("stDataFrame").first.element_handle()
        return self.cells(grids.evaluate_all("(all, mine) => all.indexOf(mine)", mine))

    def edit_cell(self, row, header, text, index=0, enter=True):
        """Types into one of Streamlit's own grids; `row` counts from 0 and must be in view."""
        column = self.cells(index)[0].index(header)
        canvas = self.grid(index).locator("canvas").first
        box = canvas.bounding_box()
        self.page.mouse.click(box["x"] + 60, box["y"] + _ROW_PIXELS * (row + 1.5))
        for key in ["ArrowLeft"] * 2 + ["ArrowRight"] * column:
            self.page.keyboard.press(key, delay=20)
        field = self.page.locator(".gdg-input")
        # A click on the cell that was selected has opened it already.
        if not field.count():
            self.page.keyboard.press("Enter")
        field.fill(text)
        if enter:
            field.press("Enter", delay=50)
            self.settle()

    def tick(self, row):
        """The check box in a grid's first column."""
        box = self.grid().locator("canvas").first.bounding_box()
        self.page.mouse.click(box["x"] + 34, box["y"] + _ROW_PIXELS * (row + 1.5), delay=80)
        self.page.wait_for_timeout(400)
        self.settle()

    def screenshot(self, path):
        self.page.mouse.move(0, 0)
        self.page.screenshot(path=path)
