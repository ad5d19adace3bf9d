"""Filled-in defaults stay known as such, and a workbook can carry the rest of a study."""

import json

import pandas as pd
import pytest

import engine
from engine.model import validate, with_cells
from engine.tables import Book, Choices, column_named, fill_defaults, join, read, read_second
from tests.tables.files import loaded, meaning, workbook

BILL = b"id,mean_life [years],replace_time\na,,\nb,,4\nc,5,"
DEFAULTS = {"mean_life": "1e5", "replace_time": "1"}


def filled():
    table = read(Book(BILL, column_named), Choices()).table
    return fill_defaults(table, DEFAULTS, needed_only=True, recorded=True)[0]


def test_the_record_counts_the_defaults_and_changes_no_figure():
    obj, plain = validate(filled()), engine.load(BILL, defaults=DEFAULTS)
    assert (obj.assumed, plain.assumed) == ({"mean_life": 2, "replace_time": 2}, {})
    assert meaning(obj) == meaning(plain)


def test_a_cell_is_assumed_only_while_it_has_the_default():
    table = with_cells(filled(), "replace_time", [0, 2], ["1.0", "3"])
    table = with_cells(pd.concat([table, table.iloc[[1]]]), "id", [3], "copy")
    assert validate(table).assumed == {"mean_life": 3, "replace_time": 1}


def test_a_joined_value_is_data_even_if_it_equals_the_default():
    second = read_second(Book(b"id,MTTR\na,1", column_named), Choices())
    assert validate(join(filled(), second, "id").table).assumed["replace_time"] == 1


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json"])
def test_the_record_survives_saving(kind, tmp_path):
    engine.save(validate(filled()), tmp_path / f"bill.{kind}")
    again = engine.load(tmp_path / f"bill.{kind}")
    assert (again.assumed, again.warnings) == ({"mean_life": 2, "replace_time": 2}, ())


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_column_of_that_name_stays_the_users_own(version):
    document = {"format": "reliatree-object", "version": version}
    document |= {"columns": ["id", "mean_life", "assumed"], "rows": [["a", "5", "mean_life=5"]]}
    obj = engine.load(json.dumps(document).encode())
    assert (obj.assumed, obj.table.columns[-1]) == ({}, "assumed (not used)")


def test_other_text_under_that_header_stays_the_users_own():
    assert loaded("id,mean_life,Assumed\na,5,yes").table["Assumed"].tolist() == ["yes"]


def test_the_study_sheet_is_given_whole_and_is_no_table():
    chunks = ['{"a": "x ', " =1", "|12", "007 "]
    data = workbook(
        ("Reliatree study", [[f"|{chunk}"] for chunk in chunks]),
        ("Results", [["id", "name", "MTBF", "MTTR"], ["r", "", 1, 1]]),
        ("Object", [["Tag", "MTBF"], ["p", 5]]),
    )
    book = Book(data, column_named)
    assert (book.embedded, book.sheets) == ("".join(chunks), ["Results", "Object"])
    assert read(book, Choices()).sheet == "Object"
    assert Book(b"id\na", column_named).embedded == ""
