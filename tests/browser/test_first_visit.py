"""The first sample, on a projector."""

import re

from playwright.sync_api import expect

from engine.model import COLUMNS
from engine.settings import SETTINGS

PAGES = (
    "Object",
    "Replacement",
    "Simulation",
    "Maintenance",
    "Plan",
    "Structure",
    "Periodic",
    "Compare",
)
MAIN = "[data-testid=stVegaLiteChart], [data-testid=stDataFrame], .scroller"
MAIN += ", .st-key-plan-packages"
# The editor counts as one, and the plan's ticks as part of its result.
CONTROLS = ", ".join(
    f"[data-testid={kind}]:not(.st-key-plan-packages *)"
    for kind in (
        "stTextInput",
        "stSelectbox",
        "stButtonGroup",
        "stCheckbox",
        "stFileUploader",
        "stButton",
        "stBidiComponentIsolated",
    )
)
# Save, Export, the price of a lost hour and its currency.
SHARED = 4
_OURS = "[Oo]bject|Published|[Ss]catter|Decline|[Aa]daptive(ly)?|T0|TB|Kg|Kti"
JARGON = re.compile(rf"\b({_OURS}|{'|'.join(n for n in (*COLUMNS, *SETTINGS) if '_' in n)})\b")


def test_every_page_answers_on_one_screen_with_the_same_figures(arrive, server):
    visitor, said = arrive(server.url), {}
    assert "..Photo eye 2 of 3" in visitor.tree.outline()
    hours, _, cost, *_ = (value for _, value in visitor.figures())
    for page in PAGES:
        visitor.go(page)
        box = visitor.main.locator(MAIN).first.bounding_box()
        assert box["height"] > 100 and box["y"] + box["height"] <= 720, page
        assert visitor.page.locator(CONTROLS).locator("visible=true").count() - SHARED <= 5, page
        expect(visitor.main.get_by_role("alert")).to_have_count(0)
        said[page] = visitor.main.inner_text() + visitor.sidebar.inner_text()
        assert not JARGON.search(said[page]), page
    for page in ("Simulation", "Maintenance", "Plan", "Compare"):
        # Where choices are set side by side, their differences earn a further digit.
        numbers = re.findall(r"\d[\d,]*(?:\.\d+)?", said[page])
        rounded = {f"{float(number.replace(',', '')):.2g}" for number in numbers}
        assert {f"{float(text.replace(',', '')):.2g}" for text in (cost, hours)} <= rounded, page
    assert cost in said["Simulation"] and hours in said["Simulation"]
    assert "with parts alone" in said["Simulation"]


def test_opening_something_else_keeps_the_present_work(visitor):
    visitor.tree.type("Part 111", "Mean life, h", "1234")
    mine = visitor.figures()
    visitor.open_sample("Periodic example, series")
    assert visitor.page.url.endswith("/periodic?sample=periodic_series")
    visitor.go("Simulation")
    expect(visitor.main).to_contain_text("rests on filled-in defaults")
    assert "exact" not in visitor.main.inner_text()

    visitor.go("Object")
    visitor.visit(visitor.page.url)
    visitor.go("Library")
    expect(visitor.main.get_by_text(re.compile("^Draft, "))).to_have_count(1)
    visitor.click("Open")
    assert visitor.figures() == mine
