"""Rows past the first are written a column at a time, and must read the same."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

import engine
from engine.tables import object_bytes, xlsx_bytes
from engine.tables.writing import spreadsheets
from tests.benchmarks.objects import big_csv

TEXTS = ["=1+1", " a ", "<r>b</r>", "&lt;", "_x0041_", "a\x01b", "a\r\nb", "👍", "", "007"]


def both_ways(frame):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spreadsheets, "_ROWS_ONE_BY_ONE", 1)
        by_column = xlsx_bytes({"Short": frame.head(1), "Long": frame})
    return io.BytesIO(by_column), io.BytesIO(xlsx_bytes({"Short": frame.head(1), "Long": frame}))


def test_values_kinds_and_text_formats_are_those_of_the_first_rows():
    numbers = [1.5, np.nan, -0.1, 1e-300, 2.0, 1 / 3, 1e22, 0.0, 5.0, 6.0]
    frame = pd.DataFrame(
        {
            "text": pd.Series(TEXTS, dtype="str").replace("<r>b</r>", "<b>"), "number": numbers,
            "endless": [1.0, np.inf] * 5, "count": range(10), "flag": [True, False] * 5,
            "mixed": pd.Series([1, "x", None, 2.5, True] * 2, dtype=object),
        }
    ).drop(index=[4, 5, 6])  # fmt: skip
    ours, theirs = (
        [(c.coordinate, c.value, c.data_type, c.number_format == "@") for row in sheet for c in row]
        for sheet in (openpyxl.load_workbook(file)["Long"] for file in both_ways(frame))
    )
    assert ours == theirs and len(ours) == 48


@given(st.lists(st.text(min_size=1) | st.sampled_from(TEXTS[:8]), min_size=1))
def test_any_text_reads_back(texts):
    file, _ = both_ways(pd.DataFrame({"text": pd.Series(["first", *texts], dtype="str")}))
    rows = CalamineWorkbook.from_filelike(file).get_sheet_by_name("Long").to_python()
    assert [row[0] for row in rows[2:]] == texts


def test_a_cell_too_long_for_excel_is_refused_by_its_row():
    with pytest.raises(engine.InputError, match="Row 4 has a cell of 40,000"):
        both_ways(pd.DataFrame({"text": ["a", "b", "c" * 40_000]}))


def test_a_long_object_comes_back_from_its_workbook():
    obj = engine.load(big_csv(2500))
    assert engine.load(object_bytes(obj.table, "xlsx")).digest == obj.digest
