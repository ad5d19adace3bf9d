"""The report and the workbook of a large object, as the server makes them: in a waiting child."""

import io
import time
from functools import partial

from python_calamine import CalamineWorkbook

import engine
from dashboard.report import exports
from dashboard.report.warm_up import warm_up
from dashboard.running.budget import GB
from dashboard.running.children import Children
from engine.control import Control
from engine.decisions import Study
from tests.benchmarks.objects import big_csv

_ROWS = 100_000


def _made(write, obj, seed):
    """Each has a seed of its own, so that it finds no simulation in the cache."""
    study, children, used = Study("Large", obj.table, engine.Settings(seed=seed)), Children(), []
    try:
        children.run(lambda _: warm_up(), Control(), used.append)
        started = time.perf_counter()
        data = children.run(partial(write, obj, study, ()), Control(), used.append)
        return data, time.perf_counter() - started, max(used)
    finally:
        children.close()


def _check_report(data, _obj):
    assert data.count(b"<img") > 5 and b"The worst contributors" in data
    assert b"no result" not in data and b"could not be drawn" not in data


def _check_workbook(data, obj):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    assert book.get_sheet_by_name("Object").height == _ROWS + 1
    assert book.get_sheet_by_name("Weakest links").height == obj.parts + 1


def cases():
    obj = engine.load(big_csv(_ROWS))
    assert obj.digest
    for name, write, check, target in (
        ("report", exports.html_report, _check_report, 10),
        ("workbook", exports.workbook, _check_workbook, 25),
    ):
        data, seconds, memory = _made(write, obj, seed=target)
        check(data, obj)
        measured = f"{seconds:.1f} s, in a child of {memory / GB:.1f} GB"
        yield f"100,000 rows: the {name}", f"{target} s", measured, seconds <= target
