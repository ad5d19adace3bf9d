"""What people wait for in a real browser, with the server on loopback."""

import statistics
import tempfile
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Visitor, launch

# Timed inside the page, so that the driver's own delays do not count.
_WATCH = """([selector, wanted]) => {
    const text = () => document.querySelector(selector)?.textContent ?? "";
    const before = text();
    window.answered = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error(`No new answer after: ${before}`)), 60000);
        let pressed, first;
        document.addEventListener("keydown", event => {
            if (event.key === "Enter") pressed = performance.now();
        }, true);
        const watcher = new MutationObserver(() => {
            const now = text(), seconds = (performance.now() - pressed) / 1000;
            if (now !== before && now.includes(wanted)) first ??= seconds;
            if (first && !now.includes("roughly")) {
                watcher.disconnect();
                resolve([first, seconds]);
            }
        });
        watcher.observe(document.body, {subtree: true, childList: true, characterData: true});
    });
}"""
_GRID = """document.querySelector('[data-testid=stBidiComponentIsolated]')
    ?.shadowRoot?.querySelector('td')"""
_ANSWER = "[data-testid=stMain] h2"


@contextmanager
def _server(cold=False):
    with tempfile.TemporaryDirectory() as folder:
        empty_caches = {"NUMBA_CACHE_DIR": f"{folder}/numba"} if cold else {}
        # An installation keeps its bytecode, whatever this shell says.
        with Server(folder, env=empty_caches | {"PYTHONDONTWRITEBYTECODE": ""}) as server:
            yield server
            assert "Traceback" not in server.log.read_text()


def _first_page(browser, *, cold):
    """The seconds until the editor shows the sample, and until its figures stand above it."""
    page, seconds = browser.new_page(viewport={"width": 1280, "height": 720}), []
    started = time.perf_counter()
    with _server(cold) as server:
        page.goto(server.url)
        for shown in (_GRID, "document.querySelector('[data-testid=stMetricValue]')"):
            # A locator's own waiting looks only twice a second.
            page.wait_for_function(shown, polling=25, timeout=300_000)
            seconds.append(time.perf_counter() - started)
    page.close()
    return seconds


def _edits(browser, server, sample, part):
    visitor, times = Visitor(browser, f"{server.url}/?sample={sample}"), []
    for hours in (15_000, 9000, 40_000, 6000, 20_000):
        visitor.page.evaluate(_WATCH, [_ANSWER, "loses"])
        visitor.tree.type(part, "Mean life, h", str(hours))
        times.append(visitor.page.evaluate("window.answered"))
        visitor.settle()
    visitor.context.close()
    return times


def cases():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        page, figures = _first_page(browser, cold=True)
        case = "From the command to the first page, simulator not yet compiled"
        yield case, "5 s", f"{page:.1f} s", page <= 5
        waited = figures - page
        yield "From that page to its figures", "20 s", f"{waited:.1f} s", waited <= 20
        figures = _first_page(browser, cold=False)[1]
        yield (
            "From the command to the figures, at every later start",
            "5 s",
            f"{figures:.1f} s",
            figures <= 5,
        )
        with _server() as server:
            for rows, sample, part in (
                (20, "packing_line", "Belt"),
                (100, "pumping_station", "Screen chain"),
            ):
                first, final = zip(*_edits(browser, server, sample, part), strict=True)
                measured = f"median {statistics.median(first):.2f} s, worst {max(first):.2f} s"
                case = f"An edit to a first figure, {rows}-row sample"
                yield case, "0.3 s", measured, max(first) <= 0.3
                yield (
                    "The same, to the final one",
                    "",
                    f"median {statistics.median(final):.2f} s",
                    None,
                )
        browser.close()
