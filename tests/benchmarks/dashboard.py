"""What people wait for in a real browser, with the server on loopback."""

import statistics
import tempfile
import time
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

import engine
from engine import formatting
from tests.browser.driver import Server, Visitor, launch
from tests.support import stored

_VISITORS = 10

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
        visitor.page.evaluate(_WATCH, [_ANSWER, "fails every"])
        visitor.edit_cell(3, "Mean life, h", str(hours))
        times.append(visitor.page.evaluate("window.answered")[0])
    visitor.context.close()
    return times


def _room(browser, server):
    """Nine visitors ask at the same moment, each for an answer that no other gets."""
    busy, *others = (Visitor(browser, server.url) for _ in range(_VISITORS))
    for visitor in (busy, *others):
        visitor.go("Simulation")
    busy.open_sample("Pumping station")
    busy.go("Simulation")
    busy.press("Accuracy")
    busy.type("Most runs", "1e12")
    busy.type("Time limit, s", "600")
    busy.type("Precision", "1e-7", settle=False)
    expect(busy.main.get_by_role("button", name="Cancel")).to_be_visible()
    busy.page.wait_for_timeout(5000)
    times = []
    for turn in range(3):
        horizons = [10_000 + 3000 * place + 1000 * turn for place in range(len(others))]
        for visitor, horizon in zip(others, horizons, strict=True):
            visitor.page.get_by_role("textbox", name="Horizon T", exact=True).fill(str(horizon))
            visitor.page.evaluate(_WATCH, [_ANSWER, "fails every"])
        for visitor in others:
            visitor.page.keyboard.press("Enter")
        answers = [visitor.page.evaluate("window.answered") for visitor in others]
        for visitor, horizon, (seconds, _) in zip(others, horizons, answers, strict=True):
            visitor.settle()
            own = engine.solve(stored("hierarchy"), horizon=horizon)
            assert visitor.figures()[0][1] == formatting.figure(own.mtbf)
            times.append(seconds)
    expect(busy.main.get_by_role("button", name="Cancel")).to_be_visible()
    return times


def cases():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        seconds = _first_page(browser)
        case = "From the command to the first page, simulator not yet compiled"
        yield case, "5 s", f"{seconds:.1f} s", seconds <= 5
        with _server() as server:
            for case, target, times in (
                ("An edit to the new result, 100-row sample", 1, _edits(browser, server)),
                ("Nine browsers ask at once, beside a very long run", 3, _room(browser, server)),
            ):
                measured = f"median {statistics.median(times):.2f} s, worst {max(times):.2f} s"
                yield case, f"{target} s", measured, max(times) <= target
        browser.close()
