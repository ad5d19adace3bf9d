"""Fifty visitors on one server, beside a very long run and the export of a large object."""

import asyncio
import random
import re
import statistics
import tempfile
import time
from contextlib import AsyncExitStack
from pathlib import Path

import psutil

import engine
from dashboard.running.budget import MB
from dashboard.visit.database import Database
from dashboard.widgets.markup import plain
from engine import formatting
from engine.decisions import Study
from sample_objects import SAMPLES
from tests.benchmarks.objects import big_csv
from tests.browser.driver import Server
from tests.browser.light_client import LightClient
from tests.support import stored

_VISITORS, _CHANGES, _PAUSE_SECONDS = 50, 18, 10
_ENDLESS = {"precision": 1e-9, "max_runs": 10**14, "time_limit": 3600}
_MOST_GROWTH = 0.05


def _first_figure(client):
    """The MTBF of mode a, whose five digits tell nearly all horizons apart."""
    found = (re.match(r"MTBF (\S+) h", text.body) for text in client.shown("markdown"))
    return next((match[1] for match in found if match), None)


async def _visit(client, place, answers):
    """Every horizon is new to the server, so no answer comes from its cache."""
    chance, started = random.Random(place), time.perf_counter()
    due = started + chance.uniform(0, _PAUSE_SECONDS)
    for change in range(_CHANGES):
        await asyncio.sleep(due - time.perf_counter())
        horizon, asked = 10_000 + 3000 * change + 50 * place, time.perf_counter()
        await client.type("Horizon", str(horizon))
        await client.until(lambda: client.shown("metric") and not client.shown("progress"))
        answers.append((horizon, _first_figure(client), time.perf_counter() - asked))
        due += _PAUSE_SECONDS * chance.uniform(0.7, 1.3)


async def _export(client):
    await asyncio.sleep(_PAUSE_SECONDS)
    await client.click("Export")
    await client.click("Make the workbook")
    started = time.perf_counter()
    await client.until(lambda: client.has("download_button", "Download the workbook"), 400)
    return time.perf_counter() - started


async def _measure(process, sizes):
    while True:
        sizes.append(process.memory_info().rss)
        await asyncio.sleep(1)


async def _crowd(server, endless, large):
    answers, sizes = [], []
    async with AsyncExitStack() as tabs:
        busy = await tabs.enter_async_context(LightClient(server, "simulation", endless))
        await busy.until(lambda: any("runs" in bar.text for bar in busy.shown("progress")))
        exporter = await tabs.enter_async_context(LightClient(server, "replacement", large))
        await exporter.until(lambda: exporter.shown("heading"))
        clients = []
        for _ in range(_VISITORS):
            clients.append(await tabs.enter_async_context(LightClient(server, "simulation")))
            await clients[-1].until(lambda: _first_figure(clients[-1]))
        measuring = asyncio.create_task(_measure(psutil.Process(server.process.pid), sizes))
        visits = (_visit(client, place, answers) for place, client in enumerate(clients))
        export_seconds, *_ = await asyncio.gather(_export(exporter), *visits)
        measuring.cancel()
        await busy.until(lambda: busy.has("button", "Cancel"))
    return answers, sizes, export_seconds


def cases():
    with tempfile.TemporaryDirectory() as folder:
        db, station = Database(Path(folder) / "data"), engine.load(SAMPLES["pumping_station"].path)
        endless = db.save_study("owner", Study("Endless", station.table, inputs=_ENDLESS))
        large = db.save_study("owner", Study("Large", engine.load(big_csv(100_000)).table))
        with Server(folder) as server:
            answers, sizes, export_seconds = asyncio.run(_crowd(server, endless, large))
        assert "Traceback" not in server.log.read_text(), server.log.read_text()

    obj, times = stored("hierarchy"), [seconds for *_, seconds in answers]
    right = sum(
        figure == plain(formatting.figure(engine.solve(obj, horizon=horizon).mtbf))
        for horizon, figure, _ in answers
    )
    case = f"{_VISITORS} visitors beside a very long run and a 100,000-row export"
    yield f"{case}: right answers", "all", f"{right} of {len(answers)}", right == len(answers)
    late = statistics.quantiles(times, n=20)[-1]
    measured = f"{late:.2f} s; median {statistics.median(times):.2f} s, worst {max(times):.2f} s"
    yield "The same: 95% of answers within", "1 s", measured, late <= 1
    yield "The same: that workbook", "", f"{export_seconds:.0f} s", None
    # The cache fills in the first half, and after that nothing may grow.
    middle, end = (statistics.median(sizes[at - 15 : at]) for at in (len(sizes) // 2, len(sizes)))
    measured = f"{middle / MB:.0f} MB half-way, {end / MB:.0f} MB at the end"
    level = end <= middle * (1 + _MOST_GROWTH)
    yield "The same: the server's memory", f"level within {_MOST_GROWTH:.0%}", measured, level
