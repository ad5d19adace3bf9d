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

HOURS = "Hours down a year"
SWAP = "Replacement time, h"


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def test_upload_edit_and_follow_the_change_through_the_pages(visitor):
    original = (OBJECTS / "hierarchy_cv1.csv").read_text()
    visitor.upload("mine.csv", original.encode())
    visitor.press("Textbook")
    visitor.go("Replacement")
    assert visitor.table("What is swapped for each part (W)")[1][:3] == ["111", "Part 111", "11"]

    visitor.go("Object")
    visitor.tree.type("Part 111", SWAP, "6 min")
    visitor.go("Simulation")
    edited = engine.load(re.sub(r"(?m)^(111,.*),5$", r"\1,0.1", original).encode())
    solutions = [engine.solve(edited, mode=mode) for mode in "ab"]
    hours = [value for name, value in visitor.figures() if name == HOURS]
    assert hours == [formatting.figure(s.downtime_per_year, 2) for s in solutions]
    for solution in solutions:
        expect(visitor.main).to_contain_text(f"MTBF {formatting.number(solution.mtbf.value, 2)} h")

    visitor.go("Replacement")
    shown = visitor.table("What is swapped for each part (W)")
    assert shown[1][:3] == ["111", "Part 111", "111"]
    downloaded = csv_rows(visitor.download(visitor.main.get_by_role("button", name="CSV").first))
    assert downloaded == shown


def test_names_stay_text_everywhere(visitor):
    names = ["=1+1", "![x](http://example.invalid/x.png)", "<b>:red[x]</b> $a$"]
    rows = "".join(f'"{name}","{name}",1000,0.5,1,"{name}"\n' for name in names)
    visitor.upload("**x**.csv", f"id,name,mean_life,cv,replace_time,service\n{rows}".encode())
    data = visitor.download(visitor.main.get_by_role("button", name="CSV"))
    assert engine.load(data).table["name"].tolist() == visitor.tree.outline() == names
    assert not any(cell.startswith("=") for row in csv_rows(data) for cell in row)
    visitor.go("Replacement")
    assert all(name in visitor.answer() for name in names)
    visitor.table("What is swapped for each part (W)")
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
    visitor.press("Textbook")
    visitor.go("Simulation")
    visitor.press("More settings")
    visitor.type("Seed", "5")
    _, hours, *_ = visitor.table("All results, with their intervals")
    expected = formatting.supported(result.downtime_per_year)
    assert [float(cell) for cell in hours[2:5]] == pytest.approx(expected)


def test_a_large_tree_is_read_by_drilling_down(visitor):
    lines = ["id,parent,mean_life,replace_time"]
    lines += [f"C{i},,,9" for i in range(10)] + [f"B{i},C{i // 10},,2" for i in range(100)]
    lines += [f"P{i},B{i // 10},1e6,3" for i in range(1000)]
    visitor.upload("large.csv", "\n".join(lines).encode())
    assert len(visitor.tree.outline()) == 110
    visitor.tree.cell("B1").get_by_role("button", name="Unfold").click()
    expect(visitor.tree.root).to_contain_text("120 of 1,110 rows")
    assert visitor.tree.outline()[2:5] == [".B1", "..P10", "..P11"]
    visitor.tree.root.get_by_role("searchbox").fill("p77")
    expect(visitor.tree.root).to_contain_text("11 of 1,110 rows")
    visitor.go("Replacement")
    chart = visitor.main.get_by_test_id("stVegaLiteChart")
    expect(chart.get_by_text("P770", exact=True)).to_have_count(0)
    for assembly in ("C7", "B77"):
        chart.get_by_text(assembly, exact=True).click(force=True)
        visitor.settle()
    expect(chart.get_by_text("P770", exact=True)).to_be_visible()
    expect(chart.get_by_text("→ B77")).to_have_count(10)
