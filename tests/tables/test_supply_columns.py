"""Supplies, partial effects and renewals in files, and other things under their headers."""

import io

import openpyxl
import pytest

import engine
from engine.model import cells_of
from engine.tables import Book, Choices, column_named, join, read, read_second, template_bytes
from tests.support import written

PLAIN = "id,mean_life,replace_time{}\nSB1,9000,5{}\npump,1000,2{}"
PLANT = """
    id,mean_life,replace_time,needs,when_down
    SB1,9000,5,,100%
    1.10,9000,5,,100%
    pump,1000,2,SB1 or 1.10,60%
    fan,1000,2,1.10,
"""


def with_column(header, cell):
    return PLAIN.format(f",{header}", ",", f",{cell}").encode()


@pytest.mark.parametrize("model", ["published", "plant"])
@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Needs", "grease"), ("needs", "2"), ("When down", "call the vendor"), ("when_down", "4"),
        ("Switch back", "by hand"), ("Renewal time", "at the shutdown"), ("renew_time (km)", "9"),
        ("Renewal cost", "to be quoted"),
    ],
)  # fmt: skip
def test_a_column_that_only_has_our_header_changes_nothing(header, cell, model, tmp_path):
    obj, plain = engine.load(with_column(header, cell)), written(PLAIN.format("", "", ""))
    assert any(f'"{header}" is not used: none of its cells' in line for line in obj.warnings)
    assert engine.solve(obj, model=model).mtbf == engine.solve(plain, model=model).mtbf
    engine.save(obj, tmp_path / "again.xlsx")
    again = engine.load(tmp_path / "again.xlsx")
    assert (again.table.iloc[1, -1], again.tree.plant.filled) == (cell, ())


def test_a_mistyped_supply_is_named_once_the_column_is_said_to_be_ours():
    obj = engine.load(with_column("Needs", "SB11"), columns={"Needs": "needs"})
    assert 'Did you mean "SB1"?' in obj.tree.plant.problems[0].message


@pytest.mark.parametrize("cell", ['"0,6"', "60 %", "0.6"])
def test_a_share_is_ours_however_it_is_written(cell):
    assert engine.load(with_column("When down", cell)).tree.plant.when_down[-1] == 0.6


@pytest.mark.parametrize("header", ["Fed from", "Supplied by", "Depends on"])
def test_the_usual_headers_are_asked_about_where_they_name_rows(header):
    def reading(cell, choices):
        return read(Book(with_column(header, cell), column_named), choices)

    (question,) = (asked := reading("SB1", Choices())).questions
    assert not asked.checked.tree.plant.needs
    assert reading("SB1", Choices().answered(question.answers[0])).checked.tree.plant.needs
    assert not reading("Grundfos", Choices()).questions


def test_pasted_rows_may_need_rows_of_the_object():
    book = Book(b"id\tmean_life\tneeds\nlamp\t9\tSB1", column_named)
    assert cells_of(read(book, Choices(), ["SB1"]).table, "needs") == ["SB1"]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json"])
def test_the_cells_survive_saving(kind, tmp_path):
    engine.save(written(PLANT), tmp_path / f"plant.{kind}")
    assert engine.load(tmp_path / f"plant.{kind}").table.equals(written(PLANT).table)


@pytest.mark.parametrize(("cell", "taken"), [("SB1 or pump", "SB1 or pump"), ("grease", "")])
def test_a_join_brings_only_needs_that_name_rows(cell, taken):
    table = written(PLAIN.format("", "", "") + "\nfan,9,1").table
    second = Book(f"id,Needs,When down\nfan,{cell},60%".encode(), column_named)
    joined = join(table, read_second(second, Choices()), "id")
    assert [cells_of(joined.table, name)[-1] for name in ("needs", "when_down")] == [taken, "60%"]
    assert bool(joined.notes) == (not taken)


def test_the_template_takes_them():
    book = openpyxl.load_workbook(io.BytesIO(template_bytes()))
    sheet = book["Object"]
    places = {cell.value: cell.column for cell in sheet[1]}
    assert (
        sheet.column_dimensions[sheet.cell(1, places["needs"]).column_letter].number_format == "@"
    )
    sheet.cell(6, places["needs"], "1.1.1 or 1.10")
    sheet.cell(3, places["when_down"], 0.6).number_format = "0%"
    book.save(file := io.BytesIO())
    tree = engine.load(file.getvalue()).tree
    assert tree.plant.needs == {tree.index["1.2"]: ((tree.index["1.1.1"], tree.index["1.10"]),)}
    assert tree.plant.when_down[tree.index["1.1"]] == 0.6
