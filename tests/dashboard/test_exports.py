"""The report's first page, and the workbook as Excel and Reliatree read it."""

import io
import re

import openpyxl
import pytest

import engine
from dashboard.report import exports
from dashboard.visit.workspace import workspace_of
from engine.decisions import Study, with_packed_rest
from engine.tables import Book, Choices, column_named, read
from sample_objects import SAMPLES


@pytest.fixture(scope="module")
def work():
    sample = SAMPLES["packing_line"]
    return workspace_of(Study("=Line", engine.load(sample.path).table, inputs=sample.inputs))


@pytest.fixture(scope="module")
def book(work):
    return exports.workbook(work.sheet.obj, work.to_study())


def uploaded(data):
    book = Book(data, column_named)
    return workspace_of(with_packed_rest(read(book, Choices()).table, book.embedded))


def test_the_report_opens_with_what_a_manager_can_act_on(work):
    study = work.to_study()
    first = exports.html_report(work.sheet.obj, study).decode().partition("</section>")[0]
    titles = ["What if", "How sure, and how bad a year can be", "The worst contributors"]
    titles += ["The plan", "Assumptions"]
    assert re.findall("<h2>(.*?)</h2>", first) == titles
    worst = engine.simulate(work.sheet.obj, study.settings).by_row.nlargest(5, "downtime")
    assert re.findall(r"<tr><td>([\w ]+) \(\w+\)</td>", first) == worst["name"].tolist()
    assert "2,500 EUR a lost hour" in first and "packages save" in first


def test_the_workbook_has_numbers_formats_and_filters_and_prints_a_page_wide(work, book):
    sheets = openpyxl.load_workbook(io.BytesIO(book))
    summary, *tables = (sheet for sheet in sheets if sheet.sheet_state == "visible")
    assert (summary["A1"].value, summary["A1"].data_type) == ("=Line", "s")
    cost = next(row[1] for row in summary.rows if row[0].value == "Cost a year, EUR")
    expected = engine.simulate(work.sheet.obj, work.to_study().settings).total_cost_per_year
    assert expected.low < cost.value < expected.high and cost.number_format == "#,##0"
    assert summary.sheet_properties.pageSetUpPr.fitToPage and summary.page_setup.fitToHeight != 0
    for sheet in tables:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions), sheet.title
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.print_title_rows == "$1:$1"
    prices = next(c for c in sheets["Object"].columns if c[0].value == "replace_cost")
    assert {cell.data_type for cell in prices[1:]} == {"n"}


def test_the_report_leaves_long_tables_to_the_workbook(work):
    page = exports.html_report(work.sheet.obj, work.to_study()).decode()
    assert max(table.count("<tr>") for table in page.split("<table")) <= 10
    assert "Discount rate: 8%" in page


def test_sheets_and_columns_keep_their_released_names_and_units(book):
    header, first, *_ = openpyxl.load_workbook(io.BytesIO(book))["Weakest links"].values
    row = dict(zip(header, first, strict=True))
    assert 0.04 < row["Gain if it never failed"] < 0.05 < row["Chance of lasting R"] < 1


def test_uploaded_again_it_restores_the_study_with_any_edit_to_its_object(work, book):
    assert uploaded(book).to_study().to_bytes() == work.to_study().to_bytes()
    sheets, file = openpyxl.load_workbook(io.BytesIO(book)), io.BytesIO()
    sheets["Object"]["C4"] = "Chain"
    sheets.save(file)
    today, what_if = uploaded(file.getvalue()).scenarios
    assert today.settings == work.to_study().settings and what_if.settings.investment == 9000
    assert "Chain" in today.obj.tree.names and "Chain" in what_if.obj.tree.names


@pytest.mark.parametrize("spoil", [lambda text: text[:-40], lambda text: "é" + text[9:]])
def test_a_damaged_hidden_sheet_is_refused(work, book, spoil):
    with pytest.raises(engine.InputError, match="hidden sheet"):
        with_packed_rest(work.table, spoil(Book(book, column_named).embedded))
