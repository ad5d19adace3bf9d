"""A user's program, written against the second release 0.1, which brought the plant model. It must
keep working, so never edit it.

It uses every public name, argument and flag that the first lacked.
"""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

import engine

STORED = Path(__file__).parent.parent / "formats" / "version_2"
PLANT, STUDY, WORKBOOK = (STORED / name for name in ("object.json", "study.json", "study.xlsx"))
OBJECTS = Path(__file__).parent.parent / "objects" / "plant"
LINE, SENSORS = OBJECTS / "card_or_block.csv", OBJECTS / "voting_sensors.csv"
BILL = b"Level,Code,Qty,MTBF\n0,skid,1,\n1,pump,2,\n2,seal,4,9000\n2,shim,2,8000\n"
ORDERS = b"""Asset,Kind,Start,End
P-1,PM02,03/01/2023 08:00,03/01/2023 12:00
P-2,PM02,20/02/2023 09:00,20/02/2023 15:00
P-1,PM02,15/06/2023 10:00,15/06/2023 13:00
P-2,PM01,01/07/2023 10:00,01/07/2023 11:00
P-2,PM02,28/09/2023 07:00,28/09/2023 16:00
P-1,PM02,19/01/2024 11:00,19/01/2024 18:00
"""
REGISTER = b"id,Model,mean_life\nP-1,PX-40,1000\nP-2,PX-40,1000\n"
EVERY_SETTING = {
    "model": "plant", "crews": 2, "call_out": "2 h", "start_age": "1y", "target": "97%",
    "ageing_while_down": True, "downtime_cost": 200, "holding_rate": 0.1, "crew_cost": 500,
    "investment": 1000, "discount_rate": "8%", "currency": "EUR", "runs": 40, "horizon": "2y",
}  # fmt: skip


def in_python(folder, scheduler):
    got = {}
    plant, line = engine.load(PLANT), engine.load(LINE)
    control = engine.Control(on_progress=lambda fraction, activity: None)
    got["load"] = plant
    got["load a study"], got["load a workbook"] = engine.load(STUDY), engine.load(WORKBOOK)
    got["load a bill"] = engine.load(
        BILL, columns={"Code": "id"}, quantities="total", rows={5: "skip"}, tree="level"
    )
    settings = got["Settings"] = engine.Settings(**EVERY_SETTING)
    got["simulate"] = engine.simulate(plant, settings)
    got["simulate on Dask"] = engine.simulate(plant, scheduler=scheduler, **EVERY_SETTING)
    got["solve by calculation"] = engine.solve(engine.load(SENSORS), model="plant")
    got["solve by simulation"] = engine.solve(plant, settings)
    got["reliability"] = engine.reliability(engine.load(SENSORS), "1y")
    dearer = engine.Settings(**EVERY_SETTING | {"crews": 3, "investment": 5000})
    got["compare"] = engine.compare(
        [engine.Scenario("Today", plant, settings), engine.Scenario("More", plant, dearer)]
    )
    got["sensitivity"] = engine.sensitivity(plant, settings, top=1)
    got["sweep crews"] = engine.sweep(plant, settings, vary="crews", values=[1, 2])
    got["sweep a stock"] = engine.sweep(plant, settings, vary="stock", values=[0, 2], row="fan")
    got["tune"] = engine.tune(plant, settings, strategy="scheduled", runs=5)
    with ThreadPoolExecutor(1) as executor:
        got["plan"] = engine.plan(
            obj=line, settings=engine.Settings(downtime_cost=100, runs=200), stock_budget=1e6,
            vary=["swap", "stock", "renew_every"], min_utilization=0.5, workers=1,
            executor=executor, scheduler=None, control=control, horizon="2y",
        )  # fmt: skip
    assert got["plan"].actions
    got["fit"] = engine.fit(
        ORDERS, usage="16 h/day", dates="dmy", since="2022-10-01", until="2024-09-01",
        events={"PM02": "failure", "PM01": "other"}, obj=engine.load(REGISTER),
    )  # fmt: skip
    return got


def command_lines(folder):
    for name, data in {"bill": BILL, "orders": ORDERS, "register": REGISTER}.items():
        (folder / f"{name}.csv").write_bytes(data)
    settings = ["--ageing-while-down"]
    for name, value in EVERY_SETTING.items():
        settings += [f"--{name.replace('_', '-')}", value] * (value is not True)
    return {
        "check": [WORKBOOK],
        "check a bill": [
            folder / "bill.csv", "--column", "Code=id", "--quantities", "total", "--row", "5=skip",
        ],
        "simulate": [PLANT, *settings],
        "solve": [SENSORS, "--model", "plant", "--no-ageing-while-down"],
        "solve by simulation": [PLANT, *settings],
        "tune": [PLANT, *settings, "--runs", "5"],
        "compare": [PLANT, WORKBOOK, *settings],
        "compare a study": [STUDY, "--runs", "20"],
        "plan": [
            LINE, "--downtime-cost", "100", "--runs", "200", "--horizon", "2y", "--vary", "swap",
            "stock", "--vary", "renew_every", "--stock-budget", "1e6", "--min-utilization", "0.5",
            "--workers", "1", "--out-object", folder / "planned.csv",
        ],
        "fit": [
            folder / "orders.csv", "--event", "PM02=failure", "--event", "PM01=other",
            "--usage", "16 h/day", "--dates", "dmy", "--since", "2022-10-01",
            "--until", "2024-09-01", "--object", folder / "register.csv",
            "--out-object", folder / "fitted.csv",
        ],
    }  # fmt: skip


def from_the_shell(folder, scheduler, reliatree):
    """`reliatree(*arguments)` runs the command, and gives its exit code and standard output."""
    got = {}
    for case, arguments in command_lines(folder).items():
        out = folder / f"{case}.xlsx"
        code, printed = reliatree(case.split()[0], *arguments, "--json", "--out", out)
        assert code == 0, case
        got[case] = {
            "json": json.loads(printed),
            "sheets": pd.read_excel(out, sheet_name=None, engine="calamine"),
        }
    for name in ("planned", "fitted"):
        got[f"{name} object"] = engine.load(folder / f"{name}.csv").table
    return got
