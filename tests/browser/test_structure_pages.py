import csv
import io

import pytest
from playwright.sync_api import expect

from tests.support import OBJECTS

pytestmark = pytest.mark.slow


def _tab(visitor, title):
    visitor.click(title, "tab")


def _chart(visitor):
    return visitor.main.get_by_test_id("stVegaLiteChart").first


def test_the_structure_page(visitor):
    visitor.go("Structure")
    assert visitor.answer().startswith("Without repair, it has a chance of 94.74% to last 1,500 h")
    visitor.type("Time to last", "soon")
    expect(visitor.sidebar).to_contain_text("is not a number")
    assert visitor.figures() == []
    visitor.type("Time to last", "0")
    assert dict(visitor.figures())["Chance of lasting"] == "100%"

    visitor.go("Object")
    table = (OBJECTS / "two_trains.csv").read_text().replace("P1", "![x](y)")
    visitor.upload("trains.csv", table.encode())
    visitor.go("Structure")
    assert visitor.answer() == "It works with a chance of 35.4%; ![x](y) lowers that chance most."
    header, first, *_ = visitor.table("Chance of lasting, by part")
    assert (first[0], first[header.index("Criticality K")]) == ("![x](y)", "0.51")
    _tab(visitor, "Block diagram")
    assert [row[1] for row in visitor.table("Reduction steps")[1:]] == [
        "series",
        "series",
        "parallel",
    ]

    visitor.go("periodic")
    assert "mean life" in visitor.answer()
    visitor.open_sample("Pumping station")
    visitor.go("Structure")
    expect(visitor.main).to_contain_text("exact only for exponential parts")
    _tab(visitor, "Block diagram")
    _chart(visitor).get_by_text("Band screen").first.click(force=True)
    expect(_chart(visitor)).to_contain_text("Screen chain")


def test_the_periodic_page(visitor):
    visitor.go("periodic")
    assert "it stays at or above 90%" in visitor.answer()
    _tab(visitor, "Programmes")
    expect(visitor.main).to_contain_text("needs the parts' service costs")
    visitor.open_sample("Periodic example, mixed")
    expect(visitor.main).to_contain_text("The cheapest programme that holds 90% costs 150.")
    visitor.click("Apply this programme")
    figures = dict(visitor.figures())
    assert (figures["Lowest point"], figures["Ageing undone by service"]) == ("91.542%", "70%")
    visitor.press("Options")
    visitor.type("Budget", "100")
    visitor.page.keyboard.press("Escape")
    expect(visitor.main).to_contain_text("the least sufficient budget is 150")

    visitor.click("Keep this programme")
    _tab(visitor, "Maintenance curves")
    visitor.press("Edit the efficiencies")
    assert [row[-1] for row in visitor.cells()[1:]] == ["0", "1", "1"]
    visitor.edit_cell(0, "Efficiency", "1")
    visitor.edit_cell(1, "Efficiency", "0")
    assert "it falls below 90%" in visitor.answer()
    assert dict(visitor.figures())["Lowest point"] == "89.793%"

    _tab(visitor, "Programmes")
    _, as_set, *_ = visitor.table("Programmes")
    assert as_set[:2] == ["As set", "89.793"]
    data = visitor.download(visitor.main.get_by_role("button", name="CSV").first)
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    lowest = {row[0]: row[1] for row in rows}
    assert (lowest["As set"], lowest["Kept 1"], lowest["0 0 0"]) == (
        "0.89793",
        "0.91542",
        "0.84464",
    )
    _tab(visitor, "Maintenance curves")
    expect(visitor.main.get_by_test_id("stVegaLiteChart")).to_have_count(3)
