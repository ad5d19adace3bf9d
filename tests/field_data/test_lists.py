"""Tables that list lives: their headers, words, counts, units and kinds of censoring."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from tests.field_data.support import INF, records, refusal, said, spans, table_of, times
from tests.tables.files import delimited, workbook


def numbered(*files):
    return pytest.mark.parametrize("data", files, ids=range(len(files)))


@numbered(
    "time,status\n24,failed\n48,Failed\n72,running\n72,still running",
    "Serial,Hours,F/S\na,24,F\nb,48,F\nc,72,S\nd,72,S\ne,0,S",
    "Pumps 2024\n\nAge (days);Censored;Qty\n1,0;0;1\n2;no;\n3;1;2\nTotal;;4",
    "Operating days,event\n1,1\n2,1\n3,0\n3,0",
    "Time to failure,Still running\n24,72\n48,72",
    "Failed [d],Running [h]\n1,\n2,\n,72\n,3 d",
    "Age,Status\n1 d,F\n48.0 h,F\n3 days,S\n4320 min,S",
    "ttf\n24\n48\n72+\n>72",
    "time,status\n(days),\n1,F\n2,F\n3,S\n3,S",
    "Наработка, сут;Состояние\n1;отказ\n2;отказ\n3;работает\n3;работает".encode("cp1251"),
    "Напрацювання, год;Відмова\n24;так\n48;так\n72;ні\n72;ні",
    workbook(
        ("Notes", [["Collected in May"]]),
        ("Data", [["time", "failed", "count"], [24, True], [48, True], [72, False, 2]]),
    ),
    # Headers by their words.
    "Days in service at removal,Removal reason\n1,Failure\n2,Failure\n3,Scheduled\n3,Preventive",
    "unit_age_hrs,is_failed\n24,1\n48,1\n72,0\n72,0",
    "Total Running Hours,Failed? (Y/N)\n24,Y\n48,Y\n72,N\n72,N",
    "SurvivalTime,CensoringIndicator\n24,0\n48,0\n72,1\n72,1",
    "Still in service,Age of the unit (days)\nno,1\nno,2\nyes,3\nyes,3",
    "Hours to failure or suspension,Type,No. of units\n24,F,1\n48,F,1\n72,S,2",
    "Hours,Failed\n24,x\n48,X\n72,\n72,",
    "x,c,n\n24,0,1\n48,0,1\n72,1,2",
    # A status by its words alone.
    "Hours|Finding\n24|Broken\n48|Failed - seal\n72|No fault found\n72|In operation",
    "Zustand;Betriebsstunden\nausgefallen;24\ndefekt;48\nin Betrieb;72\nin Betrieb;72",
    "time,Status,cls\n24,Closed,F\n48,Closed,F\n72,Open,C\n72,Open,C",
    # Units in a column.
    "Age,UoM,Status\n1,day,F\n48,hrs,F\n3,Days,S\n4320,min,S",
    "Period type\tStatus\tLife\tx1\n\tF\t1\tdays\n\tF\t48\th\n\tS\t3\td\n\tS\t72 h\tdays",
    "Unit,Hours,Status\nP1,24,F\nP2,48,F\nP3,72,S\nP4,72,S",
    "Units,Hours,Status\n1,24,F\n1,48,F\n2,72,S",
    # Counts and life tables.
    "Failure times,Qty,Suspension times,Qty\n24,1,72,2\n48,1,,",
    "Suspended qty,Suspension age,Failure age,Failed qty\n2,72,24,1\n,,48,1",
    "Day,Failures,Suspensions\n1,1,0\n2,1,\n3,0,2",
    "Age (h);# failed;# withdrawn\n24;1;0\n48;1;0\n72;0;2\nTotal units;2;2",
    "Hours,Units at risk,Number failed\n24,4,1\n48,3,1\n72,2,0",
    "Hours,Population,Failures\n24,4,1\n48,4,1\n72,4,0",
    "Hours,Failed,Surviving\n24,1,3\n48,1,2\n72,0,2",
    "Hours,Failed,Units in service\n24,1,4\n48,1,3\n72,0,2",
    "Day,Returns,Units in the field\n1,1,4\n2,1,3\n3,0,2",
    "Time,F,S\n24,1,0\n48,1,0\n72,0,2",
    "Hours,Cumulative failures,Removed\n24,1,0\n48,2,0\n72,2,2",
    "time,failed,censored,count\n24,1,0,1\n48,1,0,1\n72,0,1,2",
    "Hours at install,Hours at removal,Status\n100,124,F\n124,172,F\n0,72,S\n500,572,S",
    # Rows that are about no unit.
    "Tag,Hours,Status\na,24,F\nb,48,F\nc,72,S\nd,72,S\nTotal,22570.75,",
    "# From the test rig, bay 2\ntime,status\n24,F\n# 30,F\n48,F\n72,S\n72,S\nAverage,54",
    "Tag,Hours,Status\n#1,24,F\n#2,48,F\nSubtotal bay A,72,\n#3,72,S\n#4,72,S\nFleet total,216,",
    "Hours,Status\n24,F\n48,F\n72,S\n72,S\nMean life:,54\nPrinted on,2024-03-01\n4 records",
    "Hours,Status\n24,F\n48,F\n72,S\n72,S\n\nF = failed; S = suspended",
    # Other columns do not take over.
    "Hours,Failed,Number of repairs,Previous failures\n24,1,2,3\n48,1,0,1\n72,0,1,2\n72,0,4,0",
    "From bus,To bus,Low,High,t,Event\n1,2,1,2,24,1\n1,3,1,2,48,1\n2,3,1,2,72,0\n3,4,1,2,72,0",
    "Serial,Date,Hours,Status\n1,2020-01-05,24,F\n2,2021-03-05,48,F\n3,,72,S\n4,,72,S",
    "Year,Hours,Mileage,Status\n2020,24,900,F\n2021,48,1900,F\n2021,72,50,S\n2022,72,70,S",
    "Time,Status,Time of inspection,Repair time\n24,F,30,2\n48,F,50,4\n72,S,80,\n72,S,80,",
)
def test_forms_of_the_same_data(data):
    assert times(data) == ([24, 48], [72, 72])


@numbered(
    "lower,upper\n0,10\n10,20\n30,30\n40,",
    "Start,End,Frequency\n*,10,1\n10,20,1\n30,30,1\n40,*,1",
    "left;right\nNA;10\n10;20\n30;30\n40;Inf",
    "Last seen OK (h),Found failed (h)\n,10\n10,20\n30,30\n40,",
    "Last inspection OK,First inspection failed\n0,10\n10,20\n30,30\n40,",
    "Last good inspection,Failed at\n0,10\n10,20\n30,30\n40,",
    "Number in State,Last Inspected,State F or S,State End Time\n1,0,F,10\n1,10,F,20\n1,30,F,30\n"
    "1,40,S,40",
    "time\n<10\n10-20\n30\n40+",
    "Age range;Status\n≤ 10;F\n10 to 20;F\n30;F\n40;S",
    "time,last ok,status\n10,,left censored\n20,10,interval\n30,,exact\n40,,right censored",
    "xl,xr,c\n,10,-1\n10,20,2\n30,30,0\n40,40,1",
    "time,from,to,status\n5,0,10,F\n15,10,20,F\n30,,,F\n40,,,S",
    "From (h),To (h),Failed,Removed\n0,10,1,0\n10,20,1,0\n30,30,1,0\n30,40,0,1",
)
def test_forms_of_intervals(data):
    assert spans(data) == [(0, 10), (10, 20), (30, 30), (40, INF)]


@numbered(
    "time,status\n10,L\n30,F\n40,S",
    "time,censored\n10,-1\n30,0\n40,1",
    "time,failed,left censored\n10,1,1\n30,1,0\n40,0,0",
    "Left censored,Failures,Right censored\n10,30,40",
)
def test_forms_of_left_censoring(data):
    assert spans(data) == [(0, 10), (30, 30), (40, INF)]


@numbered(
    "Age at entry,Age at exit,Failed\n5,30,1\n0,40,0",
    "start,stop,event\n5,30,1\n0,40,0",
    "time,status,left truncation\n30,F,5\n40,S,",
    "Age when monitoring started (h);Age (h);State\n5;30;failed\n0;40;ok",
    "Start age,End age,Status\n5,30,F\n0,40,S",
    "x,c,tl\n30,0,5\n40,1,0",
)
def test_forms_of_entry_ages(data):
    assert spans(data) == [(30, 30, 5), (40, INF)]


def test_an_entry_age_has_the_unit_of_the_times():
    assert spans("time [days],status,entry\n3,F,1") == [(72, 72, 24)]


def test_inspections_bound_the_failures():
    assert spans("Inspection time,Failed,Removed\n10,2,0\n20,1,1") == [
        (0, 10), (0, 10), (10, 20), (20, INF),
    ]  # fmt: skip
    once = [(0, 10), (0, 20), (0, 20), (10, INF), (10, INF), (20, INF)]
    assert spans("Hours,Number inspected,Number cracked\n10,3,1\n20,3,2") == once
    assert spans("Age at inspection,Status\n10,failed\n20,ok") == [(0, 10), (20, INF)]


def test_each_parts_life_table_stands_alone():
    data = "part,time,at risk,failed\na,1,3,1\nb,1,2,2\na,2,2,2"
    parts = records(data).by_part()
    assert [(p.sample.failures, p.sample.running) for p in parts.values()] == [(3, 0), (2, 0)]


@pytest.mark.parametrize(
    ("data", "usage", "hours"),
    [
        ("time (km)\n800", "40 km/h", 20),
        ("Mileage,Status\n800,F", "40 mph", 20),
        ("Odometer (miles),Status\n100,F", "16.09344 km per hour", 10),
        ("Cycles to failure\n600", "300 cycles/day", 48),
        ("Life (1000 cycles)\n6", "100 cycles/h", 60),
        ("Пробег, тыс. км;Отказ\n10;да", "20 000 km/year", 4380),
        ("Age,Unit\n80,km", "40 km/h", 2),
        ("Age\n80 km", "40 km/h", 2),
        ("time [pallets]\n50", "10 pallets/h", 5),
    ],
)
def test_other_measures_are_converted_or_refused(data, usage, hours):
    assert times(data, usage=usage) == ([hours], [])
    assert usage in said(data, usage=usage)
    for wrong in (None, "3 landings/day", "16 h/day"):
        with pytest.raises(InputError, match=r"--usage|is not known"):
            records(data, usage=wrong)


@pytest.mark.parametrize("target", ["time", "time [h]", "failure_time [days]"])
@pytest.mark.parametrize("header", ["Distance", "km at failure", "Reading (km)", "Starts"])
def test_no_option_calls_kilometres_hours(header, target):
    assert "--usage" in str(refusal(f"{header}\n800\n900", columns={header: target}))


@pytest.mark.parametrize("usage", ["fast", "40", "40 km", "0 km/h", "30 h/day", "-5%", "4 km/pint"])
def test_a_usage_must_make_sense(usage):
    assert refusal("time\n5", usage=usage).problems[0].column == "usage"


def test_assumptions_are_stated():
    assert "every time is read as a failure" in said("time\n5\n6")
    assert '"1" as failed' in said("time,status\n5,1\n6,0")
    assert '"Removed" as not failed' in said("time,status\n5,failed\n6,Removed")
    assert 'a total: row 4 ("Total hours")' in said("id,time\na,5\nb,6\nTotal hours,11")
    assert "is not used: no life is in km" in said("time\n5", usage="40 km/h")
    assert '--column "Failed at=date"' in said("Failed at\n44621\n44805\n44937")
    assert "until is not used" in said("time\n5", until="2024-01-01")
    assert said("time [h],status\n5,failed\n6,running") == ""


@pytest.mark.parametrize(
    ("data", "header", "role", "answered"),
    [
        ("time,w\n5,2\n6,1", "w", "count", ([5, 5, 6], [])),
        ("time,status,Antal\n5,F,1\n6,S,3", "Antal", "count", ([5], [6, 6, 6])),
        ("time,d\n5,1\n6,0", "d", "failed", ([5], [6])),
        ("time,Mode\n5,broken\n6,running\n7,leak", "Mode", "failed", None),
        ("Age,Status,Load,Scale\n5,F,70,days", "Scale", "unit", ([120], [])),
        ("Age,Unit,Status\n5,Jahre,F\n6,Jahre,S", "Unit", "unit", None),
        ("time,Failure mode\n5,seal\n6,", "Failure mode", "failed", ([5], [6])),
        ("Age,Status,Age when bought\n22,F,20\n31,S,25", "Age when bought", "entry", None),
        ("time,status,x0\n50,F,40\n60,S,30\n70,F,65", "x0", "entry", None),
        ("time,status,Kind\n5,F,PX-1\n6,S,PX-1\n7,F,PX-2", "Kind", "part", None),
        ("Hours,Logged\n5000,2020-01-01\n6000,2020-01-03", "Logged", "date", ([48], [])),
    ],
)
def test_a_suspicious_column_is_asked_about(data, header, role, answered):
    [question] = table_of(data).questions
    assert f'--column "{header}={role}"' in str(question)
    assert not table_of(data, columns={header: "unused"}).questions
    if answered:
        assert times(data, columns={header: role}) == answered


def test_remarks_and_numbers_of_rows_are_not_asked_about():
    table = table_of("No.,Hours,Status,Remarks,Cost\n1,5,F,noisy,2\n2,6,S,,3\n3,7,F,see photo,9")
    assert not table.questions and '"No.", "Remarks", "Cost"' in str(table.guesses)


def test_a_lot_is_no_number_of_units():
    assert not table_of("Hours,Status,Lot\n500,F,7\n600,S,7\n700,F,9").questions


def test_returns_by_month_of_shipment_get_one_refusal():
    error = refusal(
        "Ship month,Shipped,Jul,Aug,Sep,Oct\n2023-06,9,3,3,5,1\n2023-07,8,,2,4,1\n2023-08,7,,,4,2"
    )
    assert "Nevada chart" in str(error) and len(str(error).splitlines()) == 1


def test_ages_that_only_rise_may_be_a_meter():
    data = "Asset,Age,Event\na,100,1\na,450,1\na,700,1\na,800,0\nb,300,1\nb,900,1"
    assert '--column "Age=meter"' in said(data)
    assert times(data, columns={"Age": "meter"}) == ([250, 350, 600], [100])


def test_words_of_ones_own():
    data = "time,status\n5,1\n6,2\n7,Leak"
    assert '--event "2=failure"' in str(refusal(data))
    assert times(data, events={"1": "running", "*": "failure"}) == ([6, 7], [5])
    assert times("time\n5", events={"*": "running"}) == ([5], [])
    assert "Choose one of" in str(refusal(data, events={"1": "maybe"}))


def test_the_same_times_are_not_read_twice():
    assert "Both" in str(refusal("a,b\n5,5", columns={"a": "time", "b": "failure_time"}))


def test_one_part_can_be_picked():
    data = "part,time,status\nfan,5,F\nfan,6,S\npump,x,F"
    assert times(data, part="fan") == ([5], [6])
    assert 'mean "pump"' in str(refusal(data, part="pmp"))


def test_all_faults_are_listed_by_row():
    error = refusal("time,status,count\n-1,F\n0,F\n5,maybe\n5,\n,F\n5,F,1.5\n5+,F\nsoon,S\n7,F")
    assert [(problem.row, problem.column) for problem in error.problems] == [
        (2, "time"), (3, "time"), (4, "status"), (5, "status"), (6, "time"), (7, "count"),
        (8, "status"), (9, "time"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("100\n200", "header"), ("a,b\n7,2\n9,5", '--column "a=time"'), ("time,status", "no times"),
        ("time (km)\n5", "unit"), ("time;status\n1,500;F", "two ways"),
        ("time,count\n5,1e9", "limit"), ("time,status\n5,1\n6,2", 'not known: "2"'),
        ("time,time,status\n5,6,F", "Both"), ("Age,Hours,status\n5,600,F", "Both"),
        ("ttf,running time,status\n5,6,F", "two times"),
        ("Age,Failed\n5000,3200\n4000,\n6000,4100", "Both"),
        ("lower,upper\n1,2\n3,4\n9,5", "Row 4, column upper: The interval ends before"),
        ("time,status,entry\n5,F,9", "Row 2, column entry"),
        ("Start,End,Status\n5,30,F\n0,40,S", '"Start=entry"'),
        ("Age,Unit\n3,years\n4,\n5,days\n6,moons", "Row 3, column Unit.*\n.*moons"),
        ("time,n,failures\n10,50,2\n20,40,3", '"n=at_risk"'),
        ("time,at risk,failed\n10,50,2\n20,60,3", '"at risk=inspected"'),
        ("failures,number of failures\n140,2\n,3", "Row 3, column failures: The time is blank"),
        ("lower,upper\n1,2\ninf,9", "Row 3, column lower"),
        ("Year,Failures\n2019,3\n2020,5", "calendar years"),
        ("time,status\n5,interval", "last seen working"),
        ("Hours,Status\n24,F\n48,F\nsee note,F", "Row 4"),
    ],
)  # fmt: skip
def test_refusals(data, cause):
    with pytest.raises(InputError, match=cause):
        records(data)


HEADERS = st.sampled_from([
    "time", "status", "censored", "ttf", "running", "count", "part", "x", "failed", "lower",
    "upper", "entry", "unit", "at risk", "date", "asset", "installed", "finish", "type", "meter",
    "downtime", "removal date", "order", "start", "last ok",
])  # fmt: skip
CELLS = st.text(max_size=4) | st.sampled_from([
    "", "0", "1", "2", "25", "1,500", "7+", "<3", "2-9", "inf", "F", "S", "NA", "days", "km", "PM",
    "repair", "2024-01-05", "2021-03-04 8:00", "13/1/22", "9:30", "A-1",
])  # fmt: skip
COLUMNS = st.lists(
    st.tuples(HEADERS, st.lists(CELLS, min_size=1, max_size=2)), min_size=1, max_size=5
)


@settings(max_examples=200)
@given(COLUMNS, st.integers(0, 4))
def test_arbitrary_cells_give_records_or_our_own_error(columns, count):
    rows = [[cells[row % len(cells)] for _, cells in columns] for row in range(count)]
    with contextlib.suppress(InputError):
        sample = records(delimited([[header for header, _ in columns], *rows])).sample
        assert (sample.last_seen > 0).all() and (sample.counts > 0).all()
        assert ((sample.entry <= sample.low) & (sample.low <= sample.high)).all()
