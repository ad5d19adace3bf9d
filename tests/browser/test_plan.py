import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support import OBJECTS

pytestmark = pytest.mark.slow

STORE = b"""id,name,parent,law,mean_life,cv,replace_time,replace_cost,lead_time,diagnose_time
block,Block,,,,,0.5,9000,,
card,=Card,block,,10000,,4,200,500,
belt,Belt,,weibull,4000,0.3,1,300,100,20
"""


def saving(visitor):
    return float(re.search(r"saves? ([\d,]+)", visitor.answer())[1].replace(",", ""))


def test_plan_untick_compare_download_apply_and_undo(visitor):
    visitor.upload("store.csv", STORE)
    visitor.go("Plan")
    assert "downtime has no price" in visitor.main.inner_text()
    visitor.type("Price of a lost hour", "200")
    visitor.press("Fill in the blanks that kept changes from being tried")
    visitor.type("Lead time for the 1 row without one", "6 weeks")
    boxes = visitor.main.locator(".st-key-plan-packages [data-testid=stCheckbox]")
    whole, words = saving(visitor), boxes.all_inner_texts()
    assert visitor.answer().startswith("These 2 packages save")
    assert any(text.endswith("spares of =Card") for text in words)

    def tick(place):
        boxes.nth(place).locator("label").click()
        visitor.page.wait_for_timeout(400)
        visitor.settle()

    renewal = next(place for place, text in enumerate(words) if text.startswith("Renew Belt"))
    tick(renewal)
    assert visitor.answer().startswith("This package saves")
    fewer = saving(visitor)
    assert fewer < whole
    visitor.visit(visitor.page.url)
    assert saving(visitor) == fewer
    tick(renewal)
    assert saving(visitor) == whole

    data = visitor.download(visitor.sidebar.get_by_role("button", name="Download the plan"))
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.sheetnames == ["Packages", "Actions", "Spares list", "Renewal schedule"]
    assert ("=Card", "s") in [(cell.value, cell.data_type) for cell in book["Spares list"]["B"]]
    visitor.press("Swaps and stock")
    expect(visitor.main.get_by_test_id("stVegaLiteChart").first).to_contain_text("In the plan")

    visitor.click("Compare with today")
    expect(visitor.main).to_contain_text('"Plan" against "Today"')
    assert visitor.answer().startswith("Pays") and "pays back" in visitor.main.inner_text()
    visitor.go("Plan")
    visitor.click("Apply the plan")
    assert visitor.answer() == "No change was found that pays."
    visitor.click("Undo")
    assert saving(visitor) == whole
    visitor.click("Export")
    assert words[renewal] in visitor.export("report").decode()


def test_a_choice_that_passes_the_budget_is_flagged(visitor):
    rows = "id,mean_life,replace_time,replace_cost,lead_time,stock\n"
    visitor.upload("budget.csv", f"{rows}belt,2000,1,900,300,\nlamp,1e7,1,900,10,3".encode())
    visitor.go("Plan")
    visitor.type("Price of a lost hour", "200")
    visitor.type("Stock budget", "2700")
    expect(visitor.main.get_by_role("alert")).to_have_count(0)
    visitor.main.get_by_text("Stop stocking lamp").click()
    expect(visitor.main.get_by_role("alert")).to_contain_text("over the budget of 2,700")


def test_a_unit_is_chosen_by_hand(visitor):
    visitor.upload("card.csv", (OBJECTS / "plant" / "card_or_block.csv").read_bytes())
    visitor.go("Replacement")
    assert visitor.answer().endswith(": block.")
    visitor.select("When it fails, swap", "card")
    assert (
        visitor.answer().endswith(": card.")
        and "you" in visitor.table("What is swapped for each part (W)")[1]
    )
    visitor.select("When it fails, swap", "As the rule says")
    assert visitor.answer().endswith(": block.")
