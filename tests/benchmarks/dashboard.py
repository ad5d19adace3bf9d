"""What people wait for in a real browser, with the server on loopback."""

import statistics
import tempfile
import time
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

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
_ANSWER = "[data-testid=stMain] h2"


@contextmanager
def _server(cold=False):
    with tempfile.TemporaryDirectory() as folder:
        empty_caches = {"NUMBA_CACHE_DIR": f"{folder}/numba"} if cold else None
        with Server(folder, env=empty_caches) as server:
            yield server
            assert "Traceback" not in server.log.read_text()


def _first_page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    started = time.perf_counter()
    with _server(cold=True) as server:
        page.goto(server.url)
        # A locator's own waiting looks only twice a second.
        page.wait_for_function("document.querySelector('[data-testid=stMetricValue]')", polling=25)
        seconds = time.perf_counter() - started
        expect(page.get_by_text("compiling in the background")).to_be_visible(timeout=1000)
    page.close()
    return seconds


def _edits(browser, server):
    visitor = Visitor(browser, server.url)
    visitor.open_sample("Pumping station")
    times = []
    for hours in (15_000, 9000, 40_000, 6000, 20_000):
        visitor.page.evaluate(_WATCH, [_ANSWER, "loses"])
        visitor.edit_cell(3, "Mean life, h", str(hours))
        times.append(visitor.page.evaluate("window.answered")[0])
    visitor.context.close()
    return times


def cases():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        seconds = _first_page(browser)
        case = "From the command to the first page, simulator not yet compiled"
        yield case, "5 s", f"{seconds:.1f} s", seconds <= 5
        with _server() as server:
            times = _edits(browser, server)
        measured = f"median {statistics.median(times):.2f} s, worst {max(times):.2f} s"
        yield "An edit to the new result, 100-row sample", "1 s", measured, max(times) <= 1
        browser.close()
