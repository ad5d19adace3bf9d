import re

import pytest

from tests.browser.test_import import shown, upload_in_tab
from tests.field_data import plant

pytestmark = pytest.mark.slow


def test_from_an_asset_register_and_a_work_order_log_to_a_result(visitor):
    visitor.upload("register.csv", plant.REGISTER)
    visitor.page.get_by_role("button", name=re.compile("^Import")).last.click()
    visitor.settle()
    upload_in_tab(
        visitor, "Fit field data", "orders.csv", plant.log(written="%d.%m.%Y %H:%M").decode()
    )
    assert "2 of 2 parts" in shown(visitor) and "read day first" in shown(visitor)
    visitor.select("Law", "exponential")
    visitor.select("Look at", "FN-9")
    visitor.select("Law", "exponential")
    visitor.click("Apply to 3 parts")
    visitor.press("Textbook")

    def failure_rate(*assets):
        lives = [life for asset in assets for life, _ in plant.HISTORIES[asset][1:]]
        return len(lives) / (sum(lives) + sum(plant.AGES[asset] for asset in assets))

    mtbf = next(value for label, value in visitor.figures() if "MTBF" in label)
    expected = 1 / (2 * failure_rate("W1-P1", "W1-P2") + failure_rate("W1-F1"))
    assert float(mtbf.replace(",", "").split()[0]) == float(f"{expected:.2g}")
