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
        let pressed;
        document.addEventListener("keydown", event => {
            if (event.key === "Enter") pressed = performance.now();
        }, true);
        const watcher = new MutationObserver(() => {
            const now = text();
            if (now !== before && now.includes(wanted)) {
                watcher.disconnect();
                resolve([(performance.now() - pressed) / 1000, now]);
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
        empty_caches = {"NUMBA_CACHE_DIR": f"{folder}/numba"} if cold else None
        with Server(folder, env=empty_caches) as server:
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
        times.append(visitor.page.evaluate("window.answered")[0])
    visitor.context.close()
    return times


def cases():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        page, figures = _first_page(browser, cold=True)
        case = "From the command to the first page, simulator not yet compiled"
        yield case, "5 s", f"{page:.1f} s", page <= 5
        yield "The same, to its figures", "", f"{figures:.0f} s", None
        figures = _first_page(browser, cold=False)[1]
        yield "The same at every later start", "5 s", f"{figures:.1f} s", figures <= 5
        with _server() as server:
            for rows, sample, part in (
                (20, "packing_line", "Belt"),
                (100, "pumping_station", "Screen chain"),
            ):
                times = _edits(browser, server, sample, part)
                measured = f"median {statistics.median(times):.2f} s, worst {max(times):.2f} s"
                yield (
                    f"An edit to the new result, {rows}-row sample",
                    "1 s",
                    measured,
                    max(times) <= 1,
                )
        browser.close()
