import datetime
import io

import openpyxl
import pytest
import xlsxwriter

import engine
from engine.model.columns import COLUMNS
from engine.tables.writing.template import template_bytes
from tests.support import command
from tests.tables.files import lives, loaded, parents, refusal, said, workbook

LIFE = {"defaults": {"mean_life": 1000}}


def with_formulas(*results):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "failure_rate"])
        for row, result in enumerate(results, start=1):
            sheet.write(row, 0, f"p{row}")
            sheet.write_formula(row, 1, "=1/D1", None, result)
    return file.getvalue()


def test_formulas_give_their_results():
    assert lives(engine.load(with_formulas(0.01, 0))) == {"p1": 100, "p2": float("inf")}


def test_an_error_value_is_not_a_blank():
    error = refusal(with_formulas(0.01, "#DIV/0!"), **LIFE)
    assert (error.problems[0].row, "#DIV/0!" in str(error)) == (3, True)
    typed = workbook(("S", [["id", "mean_life", "quantity"], ["p", 5, "#N/A"]]))
    assert "#N/A" in str(refusal(typed))


@pytest.mark.parametrize(
    "data",
    [with_formulas(0), workbook(("S", [["id", "mean_life", "quantity"], ["p", 5, "=2*3"]]))],
    ids=["stored as zero", "not stored"],
)
def test_a_formula_that_was_never_calculated_is_refused(data):
    (problem,) = refusal(data).problems
    assert problem.row == 2 and "Open it in Excel" in problem.message


def test_a_stored_number_is_never_read_by_the_decimal_comma_of_text_cells():
    rows = [["id", "mean_life"], ["a", 1.234], ["b", "1.234"], ["c", "2,5"]]
    assert lives(engine.load(workbook(("S", rows)))) == {"a": 1.234, "b": 1234, "c": 2.5}


def test_times_and_percentages_as_excel_formats_them():
    def as_percent(book):
        book["S"]["D2"].number_format = "0%"

    rows = [
        ["id", "mean_life", "MTTR (min)", "efficiency (%)"],
        ["p", 5, datetime.time(1, 30), 0.8],
    ]
    tree = engine.load(workbook(("S", rows), change=as_percent)).tree
    assert (tree.replace_time[1], tree.efficiency[1]) == (1.5, 0.8)


def test_a_merged_parent_holds_for_all_its_rows():
    rows = [["id", "parent"], ["top"], ["a", "top"], ["b"]]
    data = workbook(("S", rows), change=lambda book: book["S"].merge_cells("B3:B4"))
    assert parents(engine.load(data, **LIFE)) == {"top": "", "a": "top", "b": "top"}


def test_a_hidden_sheet_is_not_preferred():
    rows = [["id", "mean_life"], ["shown", 5]]
    hidden = [["id", "mean_life", "cv"], ["hidden", 5, 1]]
    data = workbook(
        ("A", hidden), ("B", rows), change=lambda b: setattr(b["A"], "sheet_state", "hidden")
    )
    obj = engine.load(data)
    assert list(lives(obj)) == ["shown"] and 'The sheet "B" is read' in said(obj)


def test_ids_that_excel_has_changed_are_pointed_out():
    numbers = [["id", "parent"], [1], [1.1, 1], [1.9, 1]]
    assert "1.10 cannot be told from 1.1" in said(engine.load(workbook(("S", numbers)), **LIFE))
    assert "Excel" in str(refusal(workbook(("S", [*numbers, [1.10, 1]])), **LIFE))
    dated = [["id", "mean_life"], [datetime.date(2024, 10, 1), 5]]
    assert "into a date" in said(engine.load(workbook(("S", dated))))
    for mangled in ("01.окт", "1-Oct", "1.23E+11"):
        assert "Row 2" in said(loaded(f"id,mean_life\n{mangled},5"))


def test_an_outline_number_that_became_a_date_is_refused():
    rows = [
        ["Item No.", "Part Number"],
        ["1", "a"],
        ["1.1", "b"],
        [datetime.date(2024, 10, 1), "c"],
    ]
    assert "into a date" in str(refusal(workbook(("S", rows)), **LIFE))
    assert "into a date" in str(refusal("WBS;Item\n1;a\n1.1;b\n01.02.2001;c", **LIFE))
    assert "into a date" in str(refusal("WBS;Item\n1;a\n1.1;b\n01.фев;c", **LIFE))


def test_a_number_that_became_a_date_is_refused():
    rows = [["id", "mean_life"], ["p", datetime.date(2024, 5, 1)]]
    (problem,) = refusal(workbook(("S", rows))).problems
    assert (problem.row, problem.column) == (2, "mean_life") and "date" in problem.message


def test_the_template_is_a_clean_object_with_text_ids_and_drop_downs():
    obj = engine.load(template_bytes())
    assert obj.warnings == () and {"1.1", "1.10"} <= set(obj.tree.ids)
    assert engine.solve(obj).mtbf.value > 0
    sheet = openpyxl.load_workbook(io.BytesIO(template_bytes()))["Object"]
    letters = {cell.value: cell.column_letter for cell in sheet[1]}
    assert len(letters) == len(COLUMNS) and "mean_life [h]" in letters
    assert all(sheet.column_dimensions[letters[h]].number_format == "@" for h in ("id", "parent"))
    lists = {
        str(v.sqref).partition(":")[0].rstrip("0123456789"): v.formula1
        for v in sheet.data_validations.dataValidation
        if v.type == "list"
    }
    assert lists[letters["law"]].strip('"').split(",") == list(COLUMNS["law"].choices)
    assert len(lists) == 4


def test_the_template_command_overwrites_nothing(capsys, tmp_path):
    path = tmp_path / "object.xlsx"
    assert command(capsys, "template", path)[0] == 0
    assert engine.load(path).parts == 8
    assert command(capsys, "template", path)[0] == 2
