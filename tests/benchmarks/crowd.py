"""Fifty visitors on one server, beside a very long run and the export of a large object."""

import asyncio
import random
import re
import statistics
import tempfile
import time
from contextlib import AsyncExitStack, suppress
from pathlib import Path

import psutil

import engine
from dashboard.running.budget import MB
from dashboard.topics.common import figures
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.database import Database
from engine.decisions import Study
from engine.model import with_cells
from sample_objects import FIRST_SAMPLE, SAMPLES
from tests.benchmarks.objects import big_csv
from tests.browser.driver import Server
from tests.browser.light_client import LightClient

_VISITORS, _CHANGES, _PAUSE_SECONDS = 50, 10, 10
_ENDLESS = {"precision": 1e-9, "max_runs": 10**14, "time_limit": 3600}
_MOST_GROWTH, _BELT, _CHECKED = 0.05, 2, 50


def _is_refined(client):
    return not any("rough" in figure.delta for figure in client.shown("metric"))


def _is_final(client):
    return any("likely" in figure.delta for figure in client.shown("metric"))


def _typed_hours(client):
    """The hours down with the lives as typed, whose digits and bounds tell most edits apart."""
    return re.search("exactly as typed: (.*)\\.", client.shown("metric")[0].help)[1]


async def _visit(client, place, answers):
    """Every life is new to the server, so no answer comes from its cache."""
    chance, started = random.Random(place), time.perf_counter()
    due = started + chance.uniform(0, _PAUSE_SECONDS)
    for change in range(_CHANGES):
        await asyncio.sleep(due - time.perf_counter())
        due += _PAUSE_SECONDS * chance.uniform(0.7, 1.3)
        life, asked = 3000 + 1000 * change + 10 * place, time.perf_counter()
        await client.enter(_BELT, "mean_life", str(life))
        await client.sees(lambda: client.drew("metric"))
        first, refined, final = time.perf_counter() - asked, None, None
        with suppress(TimeoutError):
            await client.sees(lambda: _is_refined(client), due - time.perf_counter())
            refined = time.perf_counter() - asked
            await client.until(lambda: _is_final(client), due - time.perf_counter())
            final = time.perf_counter() - asked, life, _typed_hours(client)
        answers.append((first, refined, final))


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
            clients.append(await tabs.enter_async_context(LightClient(server, sample=FIRST_SAMPLE)))
            await clients[-1].until(lambda: _is_final(clients[-1]))
        measuring = asyncio.create_task(_measure(psutil.Process(server.process.pid), sizes))
        visits = (_visit(client, place, answers) for place, client in enumerate(clients))
        export_seconds, *_ = await asyncio.gather(_export(exporter), *visits)
        measuring.cancel()
        await busy.until(lambda: busy.has("button", "Cancel"))
    return answers, sizes, export_seconds


def _hours_by_the_api(life):
    sample = SAMPLES[FIRST_SAMPLE]
    obj = engine.load(with_cells(engine.load(sample.path).table, "mean_life", [_BELT], str(life)))
    settings = settings_of(obj, sample.inputs)
    shown = figures.figure(engine.simulate(obj, settings, ranges=False), figures.HOURS, settings)
    return f"{shown.value} {shown.note}"


def cases():
    with tempfile.TemporaryDirectory() as folder:
        db, station = Database(Path(folder) / "data"), engine.load(SAMPLES["pumping_station"].path)
        endless = db.save_study("owner", Study("Endless", station.table, inputs=_ENDLESS))
        large = db.save_study("owner", Study("Large", engine.load(big_csv(100_000)).table))
        with Server(folder) as server:
            answers, sizes, export_seconds = asyncio.run(_crowd(server, endless, large))
        assert "Traceback" not in server.log.read_text(), server.log.read_text()

    firsts, refined, finals = (list(filter(None, each)) for each in zip(*answers, strict=True))
    case = f"{_VISITORS} visitors edit the packing line, beside a very long run and a large export"
    late = statistics.quantiles(firsts, n=20)[-1]
    measured = f"{late:.2f} s; median {statistics.median(firsts):.2f} s, worst {max(firsts):.2f} s"
    yield f"{case}: 95% of first figures", "1 s", measured, late <= 1
    for what, times in (("refined", refined), ("with ranges", [took for took, *_ in finals])):
        median = statistics.median(times)
        measured = f"{len(times)} of {len(answers)}, after a median of {median:.1f} s"
        yield f"The same: {what} before the next edit", "", measured, None
    checked = random.Random(1).sample(finals, min(_CHECKED, len(finals)))
    right = sum(shown.startswith(_hours_by_the_api(life)) for _, life, shown in checked)
    measured = f"{right} of {len(checked)} checked"
    yield "The same: final figures that equal the API's", "all", measured, right == len(checked)
    yield "The same: that workbook", "", f"{export_seconds:.0f} s", None
    # The cache fills in the first half, and after that nothing may grow.
    middle, end = (statistics.median(sizes[at - 15 : at]) for at in (len(sizes) // 2, len(sizes)))
    measured = f"{middle / MB:.0f} MB half-way, {end / MB:.0f} MB at the end"
    level = end <= middle * (1 + _MOST_GROWTH)
    yield "The same: the server's memory", f"level within {_MOST_GROWTH:.0%}", measured, level
