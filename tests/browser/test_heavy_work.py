"""A real server, and visitors who ask too much of it."""

import asyncio
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from dashboard.running.budget import MB
from dashboard.visit.database import Database
from tests.benchmarks.objects import big_csv
from tests.browser.driver import Server
from tests.browser.light_client import LightClient
from tests.faults.support import given, study_of
from tests.support import eventually

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="Looks at Linux's threads."),
]

# The half minute itself is tested with the board.
IMPATIENT = """
import sys
from dashboard import launch
from dashboard.running import board
board.UNWATCHED_SECONDS = 3
sys.exit(launch.main())
"""
ENDLESS = {"runs": 10**9, "time_limit": 3600}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("heavy"), [sys.executable, "-c", IMPATIENT]) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


def link(server, name):
    study = replace(study_of(name), inputs=ENDLESS)
    return Database(server.folder / "data").save_study("owner", study)


def large_children(server):
    found = []
    for child in psutil.Process(server.process.pid).children():
        with suppress(psutil.Error):
            found += [child] if child.memory_info().rss > 800 * MB else []
    return found


def in_own_loop(story):
    """Playwright keeps this thread's loop for itself."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, story()).result()


def is_simulating(tab):
    return any("run" in bar.text for bar in tab.shown("progress"))


def test_reloads_share_one_child_whose_death_is_one_message_and_a_closed_tab_ends_it(server):
    token = link(server, "big_copies.csv")

    async def story():
        seen = []
        for _ in range(3):
            async with LightClient(server, study=token, visitor="ann") as tab:
                await tab.until(lambda: is_simulating(tab) and large_children(server))
                seen += large_children(server)
        async with LightClient(server, study=token, visitor="ann") as tab:
            await tab.until(lambda: is_simulating(tab))
            assert len(set(seen + large_children(server))) == 1
            assert psutil.Process(server.process.pid).memory_info().rss < 800 * MB
            seen[0].kill()
            await tab.until(lambda: tab.says("ended unexpectedly"))
            async with LightClient(server, "simulation") as other:
                await other.until(lambda: other.shown("metric"))
                assert not other.shown("alert")
            await tab.click("Try again")
            await tab.until(lambda: large_children(server))

    in_own_loop(story)
    eventually(lambda: not large_children(server), 25)


def simulating_children(server):
    """The simulator's threads lower their priority, which an idle child's never do."""
    found = []
    for child in psutil.Process(server.process.pid).children():
        with suppress(psutil.Error, OSError):
            priorities = [os.getpriority(os.PRIO_PROCESS, thread.id) for thread in child.threads()]
            found += [child] if max(priorities) >= 15 else []
    return found


def test_a_slow_export_shows_progress_and_ends_on_cancel_or_with_its_tab(server, arrive):
    visitor = arrive(f"{server.url}/replacement?study={link(server, 'slow_export.csv')}")
    visitor.click("Export")
    visitor.dialog.get_by_role("button", name="Make the workbook").click()
    expect(visitor.dialog).to_contain_text("Making the workbook… Failures and repairs")
    eventually(lambda: simulating_children(server))
    visitor.dialog.get_by_role("button", name="Cancel").click()
    expect(visitor.dialog).to_contain_text("was cancelled")
    eventually(lambda: not simulating_children(server))

    visitor.dialog.get_by_role("button", name="Run again").click()
    eventually(lambda: simulating_children(server))
    visitor.page.close()
    eventually(lambda: not simulating_children(server), 25)


def test_a_workbook_that_swells_is_refused_and_the_server_does_not_grow(server, arrive):
    visitor = arrive(f"{server.url}/?sample=hierarchy")
    for name in ("long_note.xlsx", "no_addresses.xlsx"):
        visitor.upload(name, given(name))
        expect(visitor.main).to_contain_text(f'"{name}" was not read')
        expect(visitor.main).to_contain_text(re.compile("long (texts|notes)"))
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    assert int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 < 800 * MB
    assert ("MTBF, h", "1,463.8") in visitor.figures()


def test_a_long_upload_shows_progress_and_cancel_keeps_the_object(server, arrive):
    visitor = arrive(f"{server.url}/?sample=hierarchy")
    file = {"name": "large.csv", "mimeType": "text/csv", "buffer": big_csv(400_000)}
    visitor.sidebar.locator("input[type=file]").set_input_files(file)
    expect(visitor.main).to_contain_text('Reading "large.csv"')
    visitor.click("Cancel")
    assert ("MTBF, h", "1,463.8") in visitor.figures()


def test_refused_uploads_are_not_kept(server, arrive):
    visitor = arrive(server.url)
    for number in range(3):
        visitor.upload(f"scan {number}.pdf", b"%PDF-1.7\0" * 100_000)
        expect(visitor.main).to_contain_text(f'"scan {number}.pdf" was not read')
    held = visitor.page.request.get(f"{server.url}/_stcore/metrics").text()
    assert "cache_memory_bytes" in held and "UploadedFileManager" not in held
