"""Whatever comes in, the outcome is an object or our own error."""

import contextlib
import io
import tracemalloc
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine import limits
from engine.model.columns import COLUMNS
from engine.tables import TREE_FORMS
from engine.tables.writing.object_file import object_bytes
from sample_objects import SAMPLES
from tests.support import command, stored
from tests.tables.files import delimited, loaded, refusal, workbook

SMALL = [["id", "mean_life"], ["p", 5]]


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"), (b"\xef\xbb\xbf \r\n,,\r\n", "empty"), (workbook(("S", [])), "empty"),
        (b"id,mean_life\n", "no rows"), (b"%PDF-1.7 ...", "PDF"), (b"\x89PNG\r\n", "image"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "XLS"), (zipped({"word/document.xml": ""}), "Word"),
        (workbook(("S", SMALL))[:900], "damaged"), (b"<html><table>", "web page"),
        (bytes(range(256)) * 4, "binary"), (b"Dear colleague,\nsee below.", "No column is known"),
        (b'{"a": 1}', "neither"), (b'{"format": "reliatree-object",', "line 1"),
        (b'{"format": "reliatree-object", "version": 99}', "Update Reliatree"),
        (b'{"format": "reliatree-study", "version": 1}', "damaged"), (b"[" * 9999, "JSON"),
        (b"id,mean_life\np,inf", "not a number"), (b"id,mean_life,cv\np,5,NaN", "not a number"),
        (b"id,mean_life\np,1e999", "too large"), (b"id,p0\np,1.2", "out of range"),
        (b"id,mean_life,failure_rate\np,100,0.5", "one over the mean life"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_a_refusal_names_its_cause(data, cause):
    assert cause in str(refusal(data))


def test_a_missing_file_and_a_folder(capsys, tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        code, _, err = command(capsys, "check", path)
        assert code == 2 and "Cannot read" in err


def test_the_limits_lie_above_real_use():
    assert limits.ROWS >= 200_000 and 200_000 * len(COLUMNS) <= limits.CELLS
    assert loaded("id,parent,quantity,mean_life\na,,1000,\nb,a,1000,5").parts == 10**6


def refused_in_little_memory(source, most_bytes):
    tracemalloc.start()
    try:
        error = refusal(source)
        assert tracemalloc.get_traced_memory()[1] < most_bytes
    finally:
        tracemalloc.stop()
    assert "limit" in str(error)


def test_an_oversized_file_is_not_read(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    refused_in_little_memory(tmp_path / "big.csv", 10**6)


def test_rows_past_the_limit_are_not_kept():
    refused_in_little_memory(b"id,cv\n" + b"p,1\n" * 4 * limits.ROWS, 130 * 10**6)


def test_too_many_cells_or_columns():
    refused_in_little_memory(b"id,cv\n" + b"p,1\n" * 5000 + b"x," * 5000, 10 * 10**6)
    refused_in_little_memory(delimited([["id", *range(limits.COLUMNS)]] * 2), 10 * 10**6)


def test_a_workbook_that_unpacks_too_far(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    refused_in_little_memory(
        zipped(unzipped(workbook(("S", SMALL))) | {"pad": b"0" * 2**22}), 10**6
    )


def test_a_stray_cell_in_the_far_corner_of_a_sheet():
    data = workbook(("S", SMALL), change=lambda book: book["S"].cell(1_048_576, 16_384, "x"))
    refused_in_little_memory(data, 10 * 10**6)


def test_a_text_that_was_spoilt_on_its_way_is_not_taken_for_another():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in unzipped(
            object_bytes(loaded("id,mean_life\npump,5").table, "xlsx")
        ).items():
            archive.writestr(name, data)
    assert "damaged" in str(refusal(file.getvalue().replace(b">pump<", b">dump<")))


def test_mere_formatting_in_the_far_corner_is_harmless():
    def format_corner(book):
        book["S"].cell(1_048_576, 16_384).number_format = "@"

    assert engine.load(workbook(("S", SMALL), change=format_corner)).rows == 1


def test_depth_and_copies():
    def chain(depth, quantity):
        rows = [f"{level},{quantity},5" for level in range(depth)]
        return "\n".join(["Level,Qty,MTBF", *rows])

    assert loaded(chain(3000, 1)).parts == 1
    assert "levels deep" in str(refusal(chain(limits.DEPTH + 1, 1)))
    assert "copies" in str(refusal(chain(20, 1000)))


def survives(source, **options):
    with contextlib.suppress(engine.InputError):
        assert engine.load(source, **options).rows > 0


WHOLE_FILES = [
    SAMPLES["bridge"].path.read_bytes(),
    *(object_bytes(stored("station").table, kind) for kind in ("csv", "json", "xlsx")),
]
HEADERS = st.sampled_from(
    [
        *COLUMNS,
        "Level",
        "WBS",
        "Item",
        "MTBF",
        "Unit",
        "FIT",
        "cv [%]",
        "mean_life [y]",
        "",
        "_",
        "Qty",
        *("Failure Mode", "α", "β", "Children", "Logic", "Superior", "UOM", "DNP", "Total Qty"),
    ]
) | st.text(max_size=8)
WORDS = "0 1 2 1.1 1.10 1,500 1.500 0,8 -1 1e308 1e-320 NA None never Total h 80% $5 1:30 a weibull"
CELLS = st.sampled_from(
    ["", "", *WORDS.split(), "network", "standby", "k_of_n", "2oo3", "mm", "  a"]
) | st.text(max_size=5)
TABLES = st.lists(HEADERS, min_size=1, max_size=6).flatmap(
    lambda headers: st.lists(
        st.lists(CELLS, min_size=len(headers), max_size=len(headers)), max_size=6
    ).map(lambda rows: [headers, *rows])
)


@settings(max_examples=200)
@given(st.binary(max_size=200))
def test_arbitrary_bytes(data):
    survives(data)
    survives(b"id,mean_life\n" + data)


@settings(max_examples=150)
@given(st.sampled_from(WHOLE_FILES), st.integers(0, 9999), st.integers(0, 9), st.binary(max_size=4))
def test_damaged_files(data, place, cut, patch):
    place %= len(data)
    survives(data[:place] + patch + data[place + cut :])


@given(st.integers(0, 9999), st.integers(0, 9), st.text('<>/"=rcvft019AZ ', max_size=4))
def test_damaged_sheets(place, cut, patch):
    parts = unzipped(WHOLE_FILES[-1])
    sheet = parts["xl/worksheets/sheet1.xml"]
    place %= len(sheet)
    parts["xl/worksheets/sheet1.xml"] = sheet[:place] + patch.encode() + sheet[place + cut :]
    survives(zipped(parts))


@settings(max_examples=300)
@given(TABLES, st.sampled_from(",;\t"), st.sampled_from([None, *TREE_FORMS]))
def test_arbitrary_cells(rows, separator, tree):
    survives(delimited(rows, separator))
    survives(delimited(rows, separator), tree=tree, defaults={"mean_life": 5, "cv": 0.5})
