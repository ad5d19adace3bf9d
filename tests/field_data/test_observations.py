import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.field_data.columns import role_named
from engine.field_data.observations import read_records
from engine.field_data.table import find_field_table
from engine.tables.files.sources import Book
from engine.tables.reading import Choices
from tests.tables.files import delimited, workbook


def records(data, part=None, **choices):
    chosen = Choices(**choices)
    book = Book(data.encode() if isinstance(data, str) else data, chosen.vocabulary(role_named))
    return read_records(find_field_table(book, chosen), chosen, part)


@pytest.mark.parametrize(
    "data",
    [
        "time,status\n24,failed\n48,Failed\n72,running\n72,still running",
        "Serial,Hours,F/S\na,24,F\nb,48,F\nc,72,S\nd,72,S\ne,0,S",
        "Pumps 2024\n\nAge (days);Censored;Qty\n1,0;0;1\n2;no;\n3;1;2\nTotal;;4",
        "Operating days,event\n1,1\n2,1\n3,0\n3,0",
        "Time to failure,Still running\n24,72\n48,72",
        "Failed [d],Running [h]\n1,\n2,\n,72\n,3 d",
        "ttf\n24\n48\n72+\n72+",
        "time,status\n(days),\n1,F\n2,F\n3,S\n3,S",
        "Наработка, сут;Состояние\n1;отказ\n2;отказ\n3;работает\n3;работает".encode("cp1251"),
        "Напрацювання, год;Відмова\n24;так\n48;так\n72;ні\n72;ні",
        workbook(
            ("Notes", [["Collected in May"]]),
            ("Data", [["time", "failed", "count"], [24, True], [48, True], [72, False, 2]]),
        ),
    ],
    ids=range(11),
)
def test_forms_of_the_same_data(data):
    read = records(data)
    assert (read.times(True).tolist(), read.times(False).tolist()) == ([24, 48], [72, 72])


def test_assumptions_are_stated():
    assert "every time is read as a failure" in str(records("time\n5\n6").warnings)
    assert "1 is read as a failure" in str(records("time,status\n5,1\n6,0").warnings)
    assert records("time [h],status\n5,failed\n6,running").warnings == ()


def test_several_parts_are_pooled_only_with_a_warning():
    data = "part,time,status\nfan,5,F\nfan,6,S\npump,70,F"
    assert "fitted together" in str(records(data).warnings)
    assert records(data, "fan").hours.tolist() == [5, 6]
    with pytest.raises(InputError, match='mean "pump"'):
        records(data, "pmp")


def test_all_faults_are_listed_by_row():
    with pytest.raises(InputError) as caught:
        records("time,status,count\n-1,F\n0,F\n5,maybe\n5,\n,F\n5,F,1.5\n5+,F\nsoon,S\n7,F")
    assert [(problem.row, problem.column) for problem in caught.value.problems] == [
        (2, "time"), (3, "time"), (4, "status"), (5, "status"), (6, "time"), (7, "count"),
        (8, "status"), (9, "time"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("100\n200", "header"), ("a,b\n1,2", "No column of times"), ("time,status", "no times"),
        ("time (km)\n5", "unit"), ("time;status\n1,500;F", "two ways"),
        ("time,count\n5,1e9", "limit"), ("time,status\n5,1\n6,2", '"2" is not known'),
        ("time,time,status\n5,6,F", "Both"), ("Age,Hours,status\n5,600,F", "Both"),
        ("ttf,running time,status\n5,6,F", "two times"),
    ],
)  # fmt: skip
def test_refusals(data, cause):
    with pytest.raises(InputError, match=cause):
        records(data)


HEADERS = st.sampled_from(["time", "status", "censored", "ttf", "running", "count", "part", "x"])
CELLS = st.sampled_from(["", "0", "1", "25", "1,500", "7+", "F", "S", "NA"]) | st.text(max_size=4)


@settings(max_examples=200)
@given(st.lists(HEADERS, min_size=1, max_size=4), st.lists(st.lists(CELLS, max_size=3), max_size=4))
def test_arbitrary_cells_give_records_or_our_own_error(headers, rows):
    with contextlib.suppress(InputError):
        assert (records(delimited([headers, *rows])).hours > 0).all()
