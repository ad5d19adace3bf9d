import csv
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.decisions.study import Study
from engine.model.table import make_table
from engine.model.validation import validate
from engine.tables.files.json_table import table_from_json, table_to_json
from engine.tables.writing.object_file import KINDS, object_bytes
from engine.tables.writing.spreadsheets import csv_bytes, safe_file_name, write_tables, xlsx_bytes
from sample_objects import SAMPLES
from tests.support import stored
from tests.tables.files import lives, meaning

AWKWARD = [
    "=1+1", "+A1", "-x", "@SUM(A1)", "'=1", "''-5", "-5", '="007"', "![x](y)", "1.10", "007", "NA",
    "None", "-", "a;b", 'a,"b"', "two\nlines", "<r>x</r>", "_x0041_", "http://x", "TRUE", "1e5",
    "Total", "sep=;", "{=A1}", "#N/A", "Насос", "h",
]  # fmt: skip
TEXTS = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=8
).map(str.strip)
IDS = st.sampled_from(AWKWARD) | st.text("abя019.,;'\"=- ", min_size=1, max_size=5).map(
    str.strip
).filter(bool)
NUMBERS = st.sampled_from(["1.500", "1e6", "2 y", "12.125", "0.80", "never"]) | st.floats(
    0.01, 1e12
).map(repr)


@st.composite
def tables(draw):
    ids = draw(st.lists(IDS, min_size=2, max_size=6, unique=True))
    above = [""] + [draw(st.sampled_from(ids[:place])) for place in range(1, len(ids))]
    return make_table(
        {
            "id": ids,
            "parent": above,
            "name": [draw(TEXTS) for _ in ids],
            "mean_life [days]": ["" if row_id in above else draw(NUMBERS) for row_id in ids],
            draw(st.sampled_from(["Note", "=A1", "a;b;c;d;e;f;g", "Примітка"])): [
                draw(TEXTS) for _ in ids
            ],
        }
    )


@pytest.mark.parametrize("kind", KINDS)
@given(table=tables())
def test_export_then_import_changes_nothing(kind, table):
    pd.testing.assert_frame_equal(engine.load(object_bytes(table, kind)).table, table)


@pytest.mark.parametrize("kind", KINDS)
def test_awkward_text_survives(kind):
    count = len(AWKWARD)
    table = make_table({"id": AWKWARD, "name": AWKWARD, "mean_life": ["5"] * count})
    pd.testing.assert_frame_equal(engine.load(object_bytes(table, kind)).table, table)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", SAMPLES)
def test_saved_samples(name, kind, tmp_path):
    obj = engine.load(SAMPLES[name].path)
    engine.save(obj, tmp_path / f"object.{kind.upper()}")
    again = engine.load(tmp_path / f"object.{kind.upper()}")
    assert (again.digest, again.warnings) == (obj.digest, obj.warnings)


@pytest.mark.parametrize("kind", KINDS)
def test_a_decimal_comma_typed_in_the_editor_changes_no_other_number(kind):
    table = make_table({"id": ["p"], "mean_life": ["1.250"], "cv": ["0,8"]})
    assert meaning(engine.load(object_bytes(table, kind))) == meaning(validate(table))


def test_a_study_gives_its_object():
    obj = stored("station")
    assert engine.load(Study("Station", obj.table).to_bytes()).digest == obj.digest


def test_an_object_file_of_version_1():
    document = b"""{"format": "reliatree-object", "version": 1,
        "columns": ["id", "mean_life [days]"], "rows": [["1.10", "2"], ["1.1", 3]]}"""
    assert lives(engine.load(document)) == {"1.10": 48, "1.1": 72}


@given(
    st.dictionaries(
        st.text(max_size=4), st.lists(st.text(max_size=4), min_size=2, max_size=2), min_size=1
    )
)
def test_json_keeps_any_table(columns):
    table = make_table(columns, [7, 3])
    again = table_from_json(json.loads(json.dumps(table_to_json(table))))
    pd.testing.assert_frame_equal(again, table)


@pytest.mark.parametrize(
    "document",
    [
        {}, {"columns": ["a", "a"], "rows": []}, {"columns": ["a"], "rows": [["x", "y"]]},
        {"columns": ["a"], "rows": [[1]]}, {"columns": ["a"], "rows": [["x"]], "row_numbers": []},
    ],
)  # fmt: skip
def test_malformed_json_tables(document):
    with pytest.raises(engine.InputError, match="damaged"):
        table_from_json(document)


RESULTS = pd.DataFrame({"=name": ["=1+1", "-x", "é"], "value": [-1.5, np.nan, np.inf]})


def test_csv_holds_no_formula_and_tells_excel_its_encoding():
    data = csv_bytes(RESULTS)
    assert data.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    assert rows == [["'=name", "value"], ["'=1+1", "-1.5"], ["'-x", ""], ["é", "inf"]]


def test_xlsx_holds_no_formula_and_has_usable_sheet_names():
    titles = ["a/b", "A:B", "x" * 40, "x" * 41, "", "History"]
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes(dict.fromkeys(titles, RESULTS))))
    assert len({name.casefold() for name in book.sheetnames} - {"history"}) == len(titles)
    sheet = book.worksheets[0]
    assert list(sheet.values) == [("=name", "value"), ("=1+1", -1.5), ("-x", None), ("é", "inf")]
    assert {cell.data_type for cell in sheet["A"]} == {"s"} and sheet.freeze_panes == "A2"


def test_several_tables_as_csv(tmp_path):
    paths = write_tables(
        {"Main": RESULTS, "By row": RESULTS, "by/row": RESULTS}, tmp_path / "r.csv"
    )
    assert [path.name for path in paths] == ["r.csv", "r_by_row.csv", "r_by_row_2.csv"]
    assert sorted(tmp_path.iterdir()) == paths
    for path in (tmp_path / "r.txt", tmp_path / "none" / "r.csv"):
        with pytest.raises(engine.InputError, match="Cannot write"):
            write_tables({"Main": RESULTS}, path)


@pytest.mark.parametrize(
    ("text", "name"), [("../a/b", "a_b"), ("Насос №1", "Насос_1"), ("", "table"), ("CON", "_CON")]
)
def test_safe_file_names(text, name):
    assert safe_file_name(text) == name
