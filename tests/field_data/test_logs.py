"""Tables with dates: logs of work orders, and units with their dates in service."""

import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.field_data.fitting.trend import trend_of
from engine.tables import Choices
from tests.field_data.support import INF, records, refusal, said, spans, table_of, times
from tests.tables.files import delimited, workbook

START = datetime.datetime(2023, 1, 13, 6)


def at(hours):
    return START + datetime.timedelta(hours=hours)


# The asset, the hours at which it stopped and ran again, and whether that was a failure.
STOPS = [
    ("P-1", 0, 4, True), ("P-2", 100, 102, True), ("P-1", 500, 501, False),
    ("P-1", 1004, 1010, True), ("P-2", 2102, 2110, True), ("P-1", 3000, 3000, False),
]  # fmt: skip
LIVES = [1000, 2000], [890, 1990]


def log(header, row, separator=",", order=slice(None)):
    rows = [row(asset, at(down), at(up), failed) for asset, down, up, failed in STOPS[order]]
    return delimited([header.split(","), *rows], separator)


def excel_serial(moment):
    return (moment - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1)


LOGS = [
    log("Asset,Type,Start,Finish", lambda a, d, u, f: [a, "CM" if f else "PM", d, u]),
    log(
        "WONUM,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTFINISH,TARGCOMPDATE",
        lambda a, d, u, f: [
            f"W{d:%j%H}", a, "EM" if f else "INSP", "CLOSE", f"{d:%m/%d/%Y %I:%M %p}",
            f"{u:%m/%d/%Y %I:%M %p}", "12/31/2030",
        ],
        order=slice(None, None, -1),
    ),
    log(
        "Notification,Equipment,Order Type,Breakdown,Malfunct. start,Malfunction start (time),"
        "Malfunct. end,Malfunction end (time)",
        lambda a, d, u, f: [
            f"{d:1%j%H}", a, "PM01", "X" * f, f"{d:%d.%m.%Y}", f"{d:%T}", f"{u:%d.%m.%Y}", f"{u:%T}"
        ],
        ";",
    ),
    log(
        "Date,Time,Machine,Work,Duration (min)",
        lambda a, d, u, f: [
            f"{d:%d-%b-%y}", f"{d:%H:%M}", a, "Breakdown" if f else "Lubrication",
            (u - d).seconds // 60,
        ],
        "\t",
    ),
    log(
        "Pump,Date,From,To,Category",
        lambda a, d, u, f: [
            a, f"{d:%a, %B %d, %Y}", f"{d:%H:%M}", f"{u:%H:%M}", "Unplanned" if f else "Planned"
        ],
    ),
    log(
        "Оборудование,Вид работ,Дата отказа,Простой (ч)",
        lambda a, d, u, f: [
            a, "аварийный ремонт" if f else "плановое ТО", f"{d:%d.%m.%y %H:%M}",
            f"{(u - d).seconds / 3600:.1f}".replace(".", ","),
        ],
        ";",
    ),
    log(
        "tag,timestamp,activity,downtime",
        lambda a, d, u, f: [
            a.lower() if f else a, f"{d + datetime.timedelta(hours=2):%FT%T}+02:00",
            "repair" if f else "inspection", f"{(u - d).seconds // 3600}:00",
        ],
    ),
    log(
        "Equipment No,Start,Restored date,Corrective",
        lambda a, d, u, f: [a, excel_serial(d), excel_serial(u), "corrective" if f else "routine"],
    ),
    log(
        "Date,Time,Asset,Event,Hours",
        lambda a, d, u, f: [
            f"{d:%Y%m%d}", f"{d:%H%M}", a, "Trip" if f else "Test", (u - d).seconds // 3600
        ],
    ),
    log("Unit,Date off,Date on,Planned?", lambda a, d, u, f: [a, d, u, "no" if f else "yes"]),
    *(
        delimited(
            [["Time", "Machine", header]]
            + [[at(down), a, stop if f else "Inspection"] for a, down, _, f in STOPS]
            + [[at(up), a, start] for a, _, up, f in STOPS if f]
        )
        for header, stop, start in (("State", "Down", "Up"), ("Event", "Failure", "Repair"))
    ),
    workbook(
        (
            "Orders",
            [
                ["Work orders, plant 2"],
                ["Asset ID", "Date down", "Time", "Back in service", "Maintenance type"],
                *(
                    [a, at(d).date(), at(d).time(), at(u), "Corrective" if f else "Preventive"]
                    for a, d, u, f in STOPS
                ),
                ["Total orders", 6],
                ["Printed on", datetime.date(2026, 1, 1)],
            ],
        )
    ),
]  # fmt: skip


@pytest.mark.parametrize("data", LOGS, ids=range(len(LOGS)))
def test_forms_of_the_same_log(data):
    assert times(data) == LIVES
    read = records(data)
    assert sorted(read.repairs["hours"].round(4)) == [2, 4, 6, 8]
    ages = dict(zip(read.ages["asset"].str.upper(), read.ages["hours"], strict=True))
    assert ages == pytest.approx({"P-1": 1990, "P-2": 890})
    assert not table_of(data).questions


def days(text, **options):
    """Of a log written with days of January 2024, as in "a,5" for asset a on the 5th."""
    failures, running = times(dated(text), **options)
    return [hours / 24 for hours in failures], [hours / 24 for hours in running]


def dated(text):
    header, *rows = text.split()
    cells = [[f"2024-01-{c:0>2}" if c.isdigit() else c for c in row.split(",")] for row in rows]
    return delimited([header.replace("_", " ").split(","), *cells])


def test_the_period_of_the_records():
    text = "asset,date a,2 a,5 a,11 a,20"
    assert days(text) == ([3, 6, 9], []) and "20 Jan 2024" in said(dated(text))
    assert days(text, until="2024-01-31") == ([3, 6, 9], [11])
    assert days(text, since="3 Jan 2024", until="2024-01-15") == ([6], [4])
    assert days(text, usage="12 h/day") == days(text, usage="50%") == ([1.5, 3, 4.5], [])
    for options in ({"until": "soon"}, {"until": "01/02/2024"}, {"dates": "often"}):
        assert refusal(dated(text), **options).problems[0].column == next(iter(options))


def test_planned_work_renews_only_if_it_says_so():
    text = "asset,date,type a,1,failure a,4,PM a,6,overhaul a,16,failure a,18,scrapped a,30,PM"
    assert days(text) == ([10], [2, 5])
    assert days(text, events={"pm": "renewal"}, until="2024-01-20") == ([10], [2, 2, 3])
    assert records(dated(text)).ages.empty


def test_unknown_kinds_of_order_are_asked_about():
    text = "asset,date,Order_type a,1,PM02 a,4,PM01 a,6,PM02 a,9,Replacement"
    message = str(refusal(dated(text)))
    assert '"PM02", "PM01", "Replacement"' in message and '--event "PM02=failure"' in message
    assert days(text, events={"PM02": "failure", "*": "other"}) == ([5], [3])


def test_each_unknown_kind_of_order_has_its_answers():
    data, choices = dated("asset,date,Order_type a,1,ST a,4,PO a,6,ST"), Choices()
    failure, other = refusal(data).questions
    choices = choices.answered(failure.answers[0]).answered(other.answers[-1])
    assert times(data, events=choices.events) == ([120], [])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Technician", ["Joe", "Ann"] * 3),
        ("Year built", [2015, 2018] * 3),
        ("Ordem", [500, 501, 502, 900, 503, 504]),
        ("Part used,Qty", ["Seal,1", "Seal,2"] * 3),
    ],
)
def test_other_columns_of_a_log_of_failures_raise_no_question(header, cells):
    rows = [f"{'ab'[n % 2]},2024-0{n + 1}-01,{cell}" for n, cell in enumerate(cells)]
    read = records("\n".join([f"Asset,Failure date,{header}", *rows]))
    assert read.is_log and read.sample.failures == 4 and not read.questions


def test_durations_that_go_up_and_down_are_repairs():
    hours = [2, 5, 7, 3, 4, 8, 9]
    rows = "".join(f"\na,2024-0{month}-01,{h}" for month, h in enumerate(hours, start=1))
    assert records(f"Asset,Date,Duration{rows}").repairs["hours"].tolist() == hours


def test_planned_work_in_a_description_is_asked_about():
    data = dated("asset,date,Description a,1,leak a,4,yearly-inspection a,6,noise")
    assert '--column "Description=event"' in str(table_of(data).questions[0])
    options = {"columns": {"Description": "event"}, "events": {"*": "failure"}}
    assert times(data, **options) == ([120], [])


def test_one_failure_counts_once():
    text = "order,asset,start,finish w1,a,1,2 w2,a,1,1 w3,a,8,9 w3,a,10,12 w4,a,11,11 w5,a,20,20"
    assert days(text) == ([6, 8], [])
    for note in (
        "order number: row 5",
        "same failure: row 3",
        "under repair: row 6",
        "no repair times",
    ):
        assert note in said(dated(text))


def test_cancelled_and_future_orders_do_not_count():
    text = (
        "asset,date,type,status a,1,CM,closed a,3,CM,cancelled a,9,CM,open a,12,PM,closed "
        "a,30,overhaul,planned"
    )
    assert days(text) == ([8], [3])


def test_the_work_is_timed_apart_from_the_wait_for_it():
    read = records("""
        Asset,Reported,Actual start,Actual finish
        a,2024-01-01 08:00,2024-01-02 08:00,2024-01-02 11:00
        a,2024-01-12 11:00,2024-01-12 12:00,2024-01-12 17:00
    """)
    assert read.repairs["hours"].tolist() == [3, 5] and read.lives["high"].tolist() == [240]


def test_installation_starts_the_first_life_if_the_log_goes_back_to_it():
    text = "asset,installed,failure_date a,1,5 a,1,12 b,2,20 c,10,"
    assert days(text) == ([4, 7, 18], [8, 10])
    assert days(text, since="2024-01-02") == ([7, 18], [8, 10])
    old = dated(text).replace(b"2024-01-01", b"2009-01-01").replace(b"2024-01-02", b"2009-01-01")
    assert times(old) == ([168], [192, 240]) and "installed before the log begins" in said(old)


def test_assets_of_one_part_and_components_of_one_asset():
    pumps = records(dated("asset,part,date a,X,1 b,X,2 a,,5 b,X,9 c,Y,3 c,Y,4")).by_part()
    assert {name: sorted(own.lives["high"] / 24) for name, own in pumps.items()} == {
        "X": [4, 7, INF], "Y": [1, INF],
    }  # fmt: skip
    text = "asset,component,date a,seal,1 a,motor,2 a,seal,5 a,motor,12"
    assert days(text, part="seal") == ([4], [7]) and days(text, part="a") == ([4, 10], [7])


@pytest.mark.parametrize("header", ["Hour meter", "Operating hours", "SMU"])
def test_a_meter_measures_the_lives(header):
    data = f"""
        Truck,Date,Type,{header}
        t1,2024-01-01,Repair,1000
        t1,2024-03-01,Repair,1400
        t2,2024-03-05,Repair,50
        t1,2024-04-01,Service,1650
        t2,2024-05-01,Repair,350
        t1,2024-06-01,Service,2000
    """
    assert times(data) == ([300, 400], [600])
    falling = data.replace("1650", "650")
    assert "Row 5" in str(refusal(falling, columns={header: "meter"}))


def test_an_odometer_needs_a_usage():
    data = "Vehicle,Odometer (km)\nv1,1000\nv1,5000\nv1,7000"
    assert times(data, usage="40 km/h") == ([50, 100], []) and "--usage" in str(refusal(data))


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Commissioned,Date_of_failure a,1,5 b,2,12 c,4,",
        "In_service_date,Failure_date 1,5 2,12 4,",
        "Position,Fitted,Removed,Reason p,1,5,failed q,2,12,failed p,4,12,scheduled",
        "Install_date,End_date,Failed 1,5,yes 2,12,yes 4,12,no",
        "Installed,Failed_on 1,5 2,12 4,running",
        "Installed,Failed,Censored 1,5, 2,12, 4,,12",
    ],
)
def test_forms_of_dates_in_service(text):
    assert days(text) == ([4, 10], [8])


def test_long_spells_are_lives_and_not_repairs():
    data = "Unit,Start,End,Status\nA,2020-01-01,2020-12-31,F\nB,2020-06-01,2020-12-31,S"
    assert times(data) == ([365 * 24], [213 * 24])


def test_dates_in_service_with_inspections_and_a_late_start():
    data = dated("installed,last_OK,found_failed 1,5,9 2,12, 1,,3")
    assert spans(data, since="2024-01-04") == [(96, 192, 72), (240, INF, 48)]


def test_dates_that_can_be_read_in_two_ways_are_asked_about():
    data = "asset,date\na,01/02/2024\na,01/03/2024"
    message = str(refusal(data))
    assert "Row 2, column date" in message and "1 Feb 2024 or 2 Jan 2024" in message
    assert "--dates dmy or --dates mdy" in message
    assert times(data, dates="dmy") == ([29 * 24], []) and times(data, dates="mdy") == ([24], [])
    assert 'day first, as "13/03/2024"' in said(f"{data}\na,13/03/2024")
    assert "--dates ymd" in str(refusal("asset,date\na,21-02-23\na,22-03-24"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("asset,date\na,13/01/2024\na,14/01/2024\na,01/15/2024", "Row 4, column date"),
        ("asset,date\na,2024-01-01\na,2024-02-30\na,2024-03-01", "Row 3, column date"),
        ("asset,date\na,2024-01-01\na,\na,2024-03-01", "Row 3, column date: The date is blank"),
        ("asset,date\na,2024-01-01 25:00\na,2024-03-01", "Row 2, column date"),
        (dated("asset,start,finish a,1,2 a,9,5"), "Row 3, column finish"),
        (dated("asset,date a,1 ,2 ,3"), "The asset is blank"),
        (dated("asset,date a,1 b,1"), "No life can be measured"),
        (dated("installed,failure_date 1,5 9,4"), "Row 3, column failure date"),
        (dated("date 1 2 3 4 5 6 7 8") + b"2042-01-09", "Row 10, column date: 9 Jan 2042.*--until"),
        (dated("date 1 2 3") + b"13/01/2024", "swapped day and month"),
    ],
    ids=range(10),
)
def test_refusals(data, cause):
    with pytest.raises(engine.InputError, match=cause):
        records(data)


@given(
    st.lists(st.tuples(st.sampled_from("abc"), st.integers(1, 999), st.integers(0, 9)), min_size=4),
    st.randoms(),
)
def test_a_log_gives_back_the_lives_it_was_made_from_in_any_order(history, random):
    rows, lives, now = [], [], {}
    for asset, life, repair in history:
        lives += [life] * (asset in now)
        down = now.get(asset, 0) + life
        rows.append([asset, at(down), at(down + repair)])
        now[asset] = down + repair
    random.shuffle(rows)
    end = max(now.values()) + 1
    found = times(delimited([["asset", "failed at", "repaired"], *rows]), until=str(at(end)))
    assert found == (sorted(lives), sorted(end - hours for hours in now.values()))


def fleet(gaps, until=None):
    """`gaps` has a row of hours for each asset. Failures after `until` are not seen."""
    moments = pd.DataFrame(np.cumsum(gaps, axis=1)).stack().reset_index()
    moments = moments[moments[0] < (until or INF)]
    dates = START + pd.to_timedelta(moments[0].round(), unit="h")
    return pd.DataFrame({"asset": "A" + moments["level_0"].astype(str), "part": "X", "date": dates})


def test_a_fleets_law_is_found_from_its_log():
    gaps = 1000 * np.random.default_rng(1).weibull(2, (150, 12))
    result = engine.fit(fleet(gaps, until=3000))
    best = result.fits[0]
    error = (best.mean_life.high - best.mean_life.low) / 3.92
    assert best.law == "weibull" and best.mean_life.value == pytest.approx(886.2, abs=3 * error)
    assert best.shape == pytest.approx(2, abs=3 * 0.78 * 2 / result.failures**0.5)


@pytest.mark.parametrize(("growth", "trend"), [(0.85, "worsening"), (1.2, "improving")])
def test_a_trend_is_warned_of(growth, trend):
    gaps = 2000 * np.random.default_rng(2).exponential(1, (3, 20)) * growth ** np.arange(20)
    result = engine.fit(fleet(gaps + 1))
    assert result.parts[0].trend == trend and "show a trend" in str(result.warnings)


def test_one_worsening_asset_is_found_among_sound_ones():
    gaps = 1000 * np.random.default_rng(4).weibull(3, (60, 25)) + 1
    gaps[7] = 3000 * 0.9 ** np.arange(25)
    trend, [warning] = trend_of(records(fleet(gaps)))
    assert trend == "worsening" and '"A7"' in warning


def test_wear_out_is_not_taken_for_a_trend():
    """Short histories of a wearing part, cut off at one date, are what fools Laplace's test."""
    gaps = 1000 * np.random.default_rng(3).weibull(4, (4000, 8))
    orders = fleet(gaps, until=5000)
    orders["part"] = "X" + (orders["asset"].str[1:].astype(int) // 20).astype(str)
    alarms = [trend_of(own)[0] is not None for own in records(orders).by_part().values()]
    assert np.mean(alarms) == pytest.approx(0.05, abs=3 * (0.05 * 0.95 / 200) ** 0.5)
