"""A user's program, written against release 0.1. It must keep working, so never edit it.

It uses every public name, argument and flag, and gives back all that it was handed.
"""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

import engine

OBJECTS = Path(__file__).parent.parent / "objects"
STUDY = Path(__file__).parent.parent / "formats" / "version_1" / "study.json"
STATION, HIERARCHY, MIXED = (
    OBJECTS / f"{name}.csv" for name in ("station", "hierarchy", "periodic_mixed")
)
BILL = b"Level;Code;Rate\n0;skid;\n1;pump;0,5\n1;seal;1,5\n"
LIVES = b"part;Age;status\n" + b"".join(
    b"seal;%d,5;%s\n" % (age, b"failed" if age < 250 else b"running")
    for age in (88, 142, 163, 192, 217, 246, 250, 250)
)
EVERY_SETTING = {
    "mode": "b", "rule": "cost", "horizon": "2y", "precision": 0.05, "max_runs": 5000,
    "runs": 40, "time_limit": 100, "seed": 3, "group_repair": "all", "strategy": "adaptive",
    "schedule": {"annual": "1y"}, "inspect_every": "60d", "threshold": 0.7, "lead": 0.6,
    "smoothing": 0.4, "inspection_time": "30 min", "inspection_cost": 25,
}  # fmt: skip


def in_python(folder, scheduler):
    got = {}
    station, hierarchy, mixed = (engine.load(path) for path in (STATION, HIERARCHY, MIXED))
    control = engine.Control(on_progress=lambda fraction, activity: None)

    got["load"] = engine.load(
        source=BILL, columns={"Code": "id", "Rate": "failure_rate [1/year]"},
        defaults={"replace_time": "2 h"}, sheet=None, tree="level", decimal="comma",
    )  # fmt: skip
    got["load a frame"] = engine.load(station.table.copy())
    got["load a study"] = engine.load(str(STUDY))
    assert isinstance(station, engine.Equipment)
    for kind in ("csv", "json", "xlsx"):
        engine.save(obj=station, path=folder / f"saved.{kind}")
        got[f"load {kind}"] = engine.load(folder / f"saved.{kind}")
    got["load a sheet"] = engine.load(folder / "saved.xlsx", sheet="Object")

    got["map"] = engine.replacement_map(obj=station, rule="cost")
    got["map by position"] = engine.replacement_map(hierarchy, "time")
    settings = got["Settings"] = engine.Settings(**EVERY_SETTING)
    got["Settings by default"] = engine.Settings()
    got["solve"] = engine.solve(obj=hierarchy, settings=None, control=control, horizon=200_000)
    got["solve by simulation"] = engine.solve(station, settings)
    got["simulate"] = engine.simulate(obj=station, settings=settings, workers=1, control=control)
    got["simulate by name"] = engine.simulate(station, **EVERY_SETTING)
    got["simulate on Dask"] = engine.simulate(station, settings, scheduler=scheduler)
    scheduled = engine.Settings(strategy="scheduled", schedule={"annual": 8760}, runs=20)
    scenarios = [
        engine.Scenario(name="As built", obj=station, settings=settings),
        engine.Scenario("Scheduled", station, scheduled),
        hierarchy,
    ]
    got["Scenario"] = scenarios[0]
    with ThreadPoolExecutor(1) as executor:
        where = {"workers": 1, "executor": executor, "scheduler": None, "control": control}
        got["simulate on an executor"] = engine.simulate(station, settings, **where)
        got["tune"] = engine.tune(
            obj=station, settings=scheduled, vary=["period"], min_mtbf="100 h",
            min_utilization=0.5, inspection_cost=25, **where,
        )  # fmt: skip
        got["compare"] = engine.compare(scenarios=scenarios, exact=False, runs=20, **where)
    for strategy in ("condition", "adaptive"):
        got[f"tune {strategy}"] = engine.tune(station, strategy=strategy, runs=5, horizon="2y")
    got["compare exactly"] = engine.compare(
        [hierarchy, engine.Scenario("b", hierarchy, engine.Settings(mode="b"))]
    )
    got["sensitivity"] = engine.sensitivity(
        obj=hierarchy, settings=None, factor=3, top=1, control=control, mode="b"
    )
    got["sweep"] = engine.sweep(
        obj=hierarchy, settings=None, vary="mean_life", values=[5000, 20_000], row="13",
        control=control, mode="b",
    )  # fmt: skip
    got["sweep lives"] = engine.sweep(hierarchy, vary="life_factor", values=[2], row="12")
    got["sweep a period"] = engine.sweep(station, scheduled, vary="schedule:annual", values=[4000])
    got["sweep a setting"] = engine.sweep(station, settings, vary="threshold", values=[0.5])

    own = engine.TypicalStructure(
        name="any one",
        matches=lambda row: row.get("structure") == "parallel",
        formula=lambda row, r, q: 1 - q.prod(axis=0),
        exact=True,
    )
    shared = {"structures": [own], "control": control}
    got["reliability"] = engine.reliability(
        obj=mixed, at="1y", times=[0, "2y"], follow=["1"], mttf=True, **shared
    )
    got["reliability by position"] = engine.reliability(station, 1000)
    got["curves"] = engine.curves(
        obj=mixed, life="12y", period="3y", required=0.9, efficiency={"1": 0}, follow=["1"],
        longest_period=True, **shared,
    )  # fmt: skip
    got["curves by position"] = engine.curves(mixed, "12y", "3y", 0.9, {"2": 0.5})
    got["optimize"] = engine.optimize(
        obj=mixed, life="12y", period="3y", required=0.9, budget=150, levels=[0, 0.5, 1], **shared
    )
    got["optimize by position"] = engine.optimize(mixed, "12y", "3y", 0.9, None, "0,1")
    got["fit"] = engine.fit(
        source=LIVES, columns={"Age": "time [days]"}, sheet=None, decimal="comma", part="seal",
        control=control,
    )  # fmt: skip

    got["Estimate"] = engine.Estimate(value=2.0, low=1.0, high=3.0)
    assert engine.Estimate(2.0, 1.0, 3.0) == got["Estimate"]
    got["Problem"] = engine.Problem(message="Mend it.", column="id", row=2, id="pump")
    try:
        engine.load(b"id,parent,mean_life\npump,,\nseal,pmup,9000")
    except engine.InputError as error:
        assert isinstance(error, ValueError)
        got["problems"] = error.problems
    control.cancel()
    try:
        engine.simulate(station, control=control)
    except engine.Cancelled:
        got["cancelled"] = control.cancelled
    got["version"] = engine.__version__
    return got


def command_lines(folder, scheduler):
    (bill := folder / "bill.csv").write_bytes(BILL)
    (lives := folder / "lives.csv").write_bytes(LIVES)
    engine.save(engine.load(engine.load(STATION).table.assign(name="")), book := folder / "s.xlsx")
    pd.DataFrame({"time": [88, 142, 163], "status": "failed"}).to_excel(
        lives_book := folder / "lives.xlsx", sheet_name="Lives", index=False
    )
    reading = [
        "--column", "name=name", "--default", "diagnose_cost=0", "--sheet", "Object",
        "--tree", "parents", "--decimal", "point",
    ]  # fmt: skip
    settings = ["--workers", "1", "--scheduler", scheduler]
    for name, value in (EVERY_SETTING | {"schedule": "annual=1y", "runs": 5}).items():
        settings += [f"--{name.replace('_', '-')}", value]
    periodic = ["--life", "12y", "--period", "3y", "--required", "0.1"]
    return {
        "check": [book, *reading],
        "check a bill": [
            bill, "--column", "Code=id", "--column", "Rate=failure_rate [1/year]",
            "--tree", "level", "--decimal", "comma",
        ],
        "map": [book, *reading, "--rule", "cost"],
        "solve": [book, *reading, "--mode", "b", "--rule", "time", "--horizon", "1y"],
        "solve exactly": [HIERARCHY, "--horizon", "200000"],
        "simulate": [book, *reading, *settings],
        "tune": [
            book, *reading, *settings, "--vary", "lead", "--min-mtbf", "10",
            "--min-utilization", "0.5",
        ],
        "reliability": [book, *reading, "--at", "30d"],
        "curves": [book, *reading, *periodic, "--efficiency", "drive=0.5"],
        "optimize": [book, *reading, *periodic, "--budget", "5000", "--levels", "0,1"],
        "compare": [book, book, *reading, *settings, "--simulate"],
        "compare a study": [STUDY, "--runs", "5"],
        "fit": [lives, "--part", "seal", "--column", "Age=time [days]", "--decimal", "comma"],
        "fit a sheet": [lives_book, "--sheet", "Lives"],
    }  # fmt: skip


def from_the_shell(folder, scheduler, reliatree):
    """`reliatree(*arguments)` runs the command, and gives its exit code and standard output."""
    got = {}
    for case, arguments in command_lines(folder, scheduler).items():
        out = folder / f"{case}.xlsx"
        code, printed = reliatree(case.split()[0], *arguments, "--json", "--out", out)
        assert code == 0, case
        got[case] = {
            "json": json.loads(printed),
            "sheets": pd.read_excel(out, sheet_name=None, engine="calamine"),
        }
    assert reliatree("template", folder / "template.xlsx")[0] == 0
    got["template"] = pd.read_excel(folder / "template.xlsx", sheet_name=None, engine="calamine")
    assert reliatree("map", HIERARCHY, "--out", folder / "map.csv")[0] == 0
    got["files written"] = dict.fromkeys(sorted(path.name for path in folder.glob("map*.csv")))
    assert reliatree("check", folder / "absent.csv")[0] == 2

    installed = Path(sys.executable).with_name("reliatree")
    assert subprocess.check_output([installed, "--version"], text=True).startswith("reliatree ")
    options = subprocess.check_output([installed, "serve", "--help"], text=True)
    assert all(flag in options for flag in ("--host", "--port", "--data-dir"))
    return got
