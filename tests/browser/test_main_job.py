"""From an uploaded tree to W, both modes, the curves and a download."""

import csv
import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import engine
from engine import formatting
from tests.support import OBJECTS, command_json

T0, TB = "Mean time between failures T0, h", "Mean time to restore TB, h"
SWAP = "Replacement time, h"


def values(visitor, label):
    return [value for name, value in visitor.figures() if name == label]


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def test_a_first_visit_shows_the_published_object_with_its_results(visitor):
    assert values(visitor, T0) == ["1,463.8"]
    assert visitor.cells()[1][:2] == ["1", "object"]


def test_upload_edit_and_follow_the_change_through_the_pages(visitor, tmp_path):
    original = (OBJECTS / "hierarchy_cv1.csv").read_text()
    visitor.upload("mine.csv", original.encode())
    visitor.press("Published")
    visitor.go("Replacement")
    assert visitor.cells()[1][:3] == ["111", "Part 111", "11"]
    visitor.go("Simulation")
    before = values(visitor, TB), values(visitor, T0)

    visitor.go("Object")
    visitor.edit_cell(3, SWAP, "6 min")
    visitor.go("Replacement")
    assert visitor.cells()[1][:3] == ["111", "Part 111", "111"]
    visitor.go("Simulation")
    edited = engine.load(re.sub(r"(?m)^(111,.*),5$", r"\1,0.1", original).encode())
    solutions = [engine.solve(edited, mode=mode) for mode in "ab"]
    assert values(visitor, TB) == [formatting.figure(s.mttr) for s in solutions]
    assert values(visitor, T0) == [formatting.figure(s.mtbf) for s in solutions]
    assert all(old != new for old, new in zip(before[0], values(visitor, TB), strict=True))
    assert before[1][0] != values(visitor, T0)[0]

    visitor.go("Object")
    header, *rows = visitor.cells()
    assert rows[3][header.index(SWAP)] == "6 min"
    visitor.go("Periodic service")
    expect(visitor.main.get_by_test_id("stVegaLiteChart").first).to_be_visible()

    visitor.go("Replacement")
    shown = visitor.cells()
    downloaded = csv_rows(visitor.download(visitor.main.get_by_role("button", name="CSV").first))
    assert downloaded == shown


def test_edits_survive_each_other_an_error_and_a_reload_and_can_be_undone(visitor):
    visitor.edit_cell(3, "Mean life, h", "3e4")
    visitor.edit_cell(4, "Mean life, h", "soon")
    expect(visitor.main.get_by_role("alert").first).to_contain_text("Row 5 (112), column mean_life")
    assert visitor.figures() == []
    visitor.edit_cell(5, "Mean life, h", "2 y")
    invalid = csv_rows(visitor.download(visitor.main.get_by_role("button", name="CSV")))
    assert [row[4] for row in invalid[4:7]] == ["3e4", "soon", "2 y"]

    def lives():
        header, *rows = visitor.cells()
        return [row[header.index("Mean life, h")] for row in rows[3:6]]

    visitor.click("Undo")
    assert lives() == ["3e4", "soon", "10000"]
    visitor.visit(visitor.page.url)
    assert lives() == ["3e4", "soon", "10000"]


def test_a_cell_left_open_is_kept_by_a_click_elsewhere(visitor):
    visitor.edit_cell(3, "Mean life, h", "100")
    visitor.edit_cell(4, "Mean life, h", "200", enter=False)
    visitor.go("Replacement")
    assert "swapping" in visitor.answer()
    visitor.go("Object")
    visitor.edit_cell(5, "Mean life, h", "300", enter=False)
    visitor.press("Tree")
    visitor.press("Table")
    visitor.edit_cell(7, "Mean life, h", "400", enter=False)
    saved = csv_rows(visitor.download(visitor.main.get_by_role("button", name="CSV")))
    assert [row[4] for row in saved[4:9]] == ["100", "200", "300", "", "400"]


def test_rows_are_added_and_deleted(visitor):
    visitor.click("New")
    visitor.press("Published")
    visitor.add_row()
    for header, text in (("Id", "second"), ("Mean life, h", "2500"), (SWAP, "1")):
        visitor.edit_cell(2, header, text)
    assert values(visitor, T0) == ["2,000"]
    visitor.delete_row(1)
    visitor.edit_cell(1, "Parent", "object")
    assert values(visitor, T0) == ["2,500"]
    assert [row[:2] for row in visitor.cells()[1:3]] == [["1", "object"], ["2", "second"]]


def test_names_stay_text_everywhere(visitor):
    names = ["=1+1", "![x](http://example.invalid/x.png)", "<b>:red[x]</b> $a$"]
    rows = "".join(f'"{name}","{name}",1000,0.5,1,"{name}"\n' for name in names)
    visitor.upload("**x**.csv", f"id,name,mean_life,cv,replace_time,service\n{rows}".encode())
    data = visitor.download(visitor.main.get_by_role("button", name="CSV"))
    assert engine.load(data).table["name"].tolist() == names
    assert not any(cell.startswith("=") for row in csv_rows(data) for cell in row)
    visitor.go("Replacement")
    assert all(name in visitor.answer() for name in names)
    book = visitor.download(visitor.main.get_by_role("button", name="XLSX").first)
    cell = openpyxl.load_workbook(io.BytesIO(book)).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    visitor.go("Maintenance")
    expect(visitor.page.locator("img[src*='example.invalid']")).to_have_count(0)


def test_one_seed_gives_the_same_figures_in_the_api_the_command_and_the_page(visitor, capsys):
    path = OBJECTS / "station.csv"
    result = engine.simulate(engine.load(path), seed=5)
    assert command_json(capsys, "simulate", path, "--seed", 5)["mtbf"] == result.mtbf.to_dict()
    visitor.upload(path.name, path.read_bytes())
    visitor.press("Published")
    visitor.go("Simulation")
    visitor.press("Accuracy")
    visitor.type("Seed", "5")
    _, mtbf, *_ = visitor.cells()
    assert [float(cell) for cell in mtbf[2:]] == pytest.approx(formatting.supported(result.mtbf))


def test_a_large_tree_is_read_by_drilling_down(visitor):
    lines = ["id,parent,mean_life,replace_time"]
    lines += [f"C{i},,,9" for i in range(10)] + [f"B{i},C{i // 10},,2" for i in range(100)]
    lines += [f"P{i},B{i // 10},1e6,3" for i in range(1000)]
    visitor.upload("large.csv", "\n".join(lines).encode())
    visitor.select("Assembly", "B77")
    assert [row[1] for row in visitor.cells()[1:4]] == ["B77", "P770", "P771"]
    visitor.go("Replacement")
    chart = visitor.main.get_by_test_id("stVegaLiteChart")
    expect(chart.get_by_text("P770", exact=True)).to_have_count(0)
    for assembly in ("C7", "B77"):
        chart.get_by_text(assembly, exact=True).click(force=True)
        visitor.settle()
    expect(chart.get_by_text("P770", exact=True)).to_be_visible()
    expect(chart.get_by_text("→ B77")).to_have_count(10)
