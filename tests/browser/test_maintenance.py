import pytest
from playwright.sync_api import expect

from tests.support import OBJECTS

pytestmark = pytest.mark.slow

# From an independent simulator, with a stop that takes 1 h and costs 25.
COSTS = {"Run to failure": 0.35785, "On a schedule": 0.22039, "On condition": 0.12833}
COSTS["Predictive"] = 0.11640


def test_the_strategies_are_compared_and_tuned(visitor):
    visitor.upload("station.csv", (OBJECTS / "station.csv").read_bytes())
    visitor.press("Textbook")
    visitor.go("Maintenance")
    visitor.press("More settings")
    for label, text in {
        "Period of half-year": "6 months", "Period of annual": "1 y",
        "Inspect every": "1000", "Stop time": "1", "Stop cost": "25",
    }.items():  # fmt: skip
        visitor.type(label, text)
    # The two that read wear without error cost less, but are only bounds.
    assert "service on a schedule costs least" in visitor.answer()

    def costs():
        return {
            label.split(",")[0]: float(v.replace(",", "")) for label, v in visitor.figures()[:4]
        }

    shown = costs()
    # Four standard errors of a run to 1%, and the hours of a year in which it does not run.
    assert shown == pytest.approx({k: 8760 * cost for k, cost in COSTS.items()}, rel=0.026)
    expect(visitor.main).to_contain_text("A failed reserve is never repaired")

    visitor.press("One run's timeline")
    assert {"Stop", "Service"} <= {row[1] for row in visitor.table("Events")}
    visitor.press("Best settings")
    visitor.click("Use these settings")
    assert costs()["On a schedule"] < 1.02 * shown["On a schedule"]


def test_a_setting_shows_the_same_on_every_page(visitor):
    visitor.open_sample("Packing line")
    visitor.press("Textbook")
    visitor.go("Replacement")
    visitor.go("Simulation")
    visitor.press("More settings")
    rule = visitor.sidebar.get_by_role("combobox", name="The unit W is the")
    expect(rule).to_have_value("Soonest")
    visitor.select("Repair of redundant parts", "At once")
    visitor.type("Horizon", "2 y")
    visitor.go("Maintenance")
    if not visitor.sidebar.get_by_role("textbox", name="Horizon").count():
        visitor.press("More settings")
    expect(visitor.sidebar.get_by_role("textbox", name="Horizon")).to_have_value("2 years")
    policy = visitor.sidebar.get_by_role("combobox", name="Repair of redundant parts")
    expect(policy).to_have_value("At once, while running")
    expect(visitor.main).to_contain_text("2 years of running")


def test_with_nothing_marked_the_page_says_how_to_start(visitor):
    visitor.go("Maintenance")
    assert "Nothing is marked" in visitor.answer()
    visitor.click("Mark for service")
    expect(visitor.main).to_contain_text("it would be instant and free")
    visitor.type("Service time for each", "1 min")
    visitor.click("Mark for service")
    assert "least" in visitor.answer()
    visitor.press("What is serviced")
    assert visitor.cells()[1][:3] == ["111", "Part 111", "routine"]


def test_a_long_run_survives_a_page_switch_and_can_be_cancelled(visitor):
    visitor.open_sample("Packing line")
    visitor.go("Simulation")
    visitor.press("More settings")
    visitor.type("Most runs", "1e9")
    visitor.type("Precision", "1e-6", settle=False)
    cancel = visitor.main.get_by_role("button", name="Cancel")
    expect(cancel).to_be_visible()
    expect(visitor.main.get_by_test_id("stMetricDelta")).to_have_text(["rough…"] * 8)
    visitor.go("Replacement")
    visitor.go("Simulation", settle=False)
    cancel.click()
    expect(visitor.main).to_contain_text("was cancelled")


def test_billions_of_stops_are_refused(visitor):
    visitor.open_sample("Packing line")
    visitor.press("Textbook")
    visitor.go("Maintenance")
    visitor.type("Inspect every", "0.001 s")
    expect(visitor.main.get_by_role("alert").first).to_contain_text("stops")
    assert visitor.figures() == []
