"""Whether a what-if earns its price."""

from dataclasses import replace

import pytest

import engine
from dashboard.report.summary import summary_of
from dashboard.topics.compare import report, words
from dashboard.visit.changes import Step, price_of
from dashboard.visit.what_ifs import WhatIf
from dashboard.visit.workspace import Workspace, sheet_of
from dashboard.work import results
from engine.decisions import Scenario, Study, likely_saving, pays
from tests.dashboard.pages import app_for
from tests.support import written

PUMP = "id,mean_life,replace_time,replace_cost\npump,8760,10,500"
SKID = """
id,parent,quantity,mean_life,replace_time,replace_cost,stock
plant,,,,,,
skid,plant,2,,,,
drive,skid,,,1,900,1
motor,drive,,9000,1,700,
seal,skid,3,9000,1,10,
"""


def longer_life(investment):
    """It saves half a failure a year, of 500 and 10 h at 1,000."""
    what_if = WhatIf("Better", (Step("life", "pump", "2"),), {"investment": investment})
    inputs = {"downtime_cost": 1000.0}
    return Workspace("", sheet_of(written(PUMP).table), inputs, (what_if,)).to_study()


@pytest.mark.parametrize(("investment", "verdict"), [(250_000, "Does not pay"), (9000, "Pays")])
def test_the_verdict_leads_and_only_what_pays_is_ticked(investment, verdict):
    study = longer_life(investment)
    obj, comparison = study.scenarios[0].obj, words.compared(study.scenarios)
    sentence = words.sentence(comparison, 1)
    assert sentence.startswith(f"{verdict}: {investment:,} buys 5,2")
    assert words.sentences(comparison, 1)[0].count(" a year") == 1
    ticked = [f for f in words.figures(comparison, 1) if f.tone == "better" or "✓" in f.note]
    assert bool(ticked) == (verdict == "Pays")
    assert summary_of(obj, study, report.sections(obj, study)).parts[0].lines == [sentence]


@pytest.mark.parametrize(("investment", "expected"), [(40_000, True), (60_000, False)])
def test_scenarios_of_unlike_horizons_get_a_verdict_too(investment, expected):
    today, better = longer_life(investment).scenarios
    today = replace(today, settings=replace(today.settings, horizon=50_000))
    assert pays(words.compared([today, better]).scenarios[1]) is expected


@pytest.mark.parametrize(
    ("step", "price"),
    [
        (Step("parallel", "seal", ""), 2 * 10),
        (Step("standby", "skid", ""), 900 + 3 * 10),
        (Step("stock", "drive", "3"), 2 * 900),
        (Step("stock", "drive", "0"), 0),
        (Step("life", "seal", "2"), 0),
    ],
)
def test_what_is_added_has_its_replacement_cost(step, price):
    assert price_of(written(SKID), step) == price


def test_a_spare_tried_on_the_page_is_not_free():
    app = app_for(Study("Pump", written(PUMP).table)).switch_page("topics/compare/page.py").run()
    app.selectbox(key="what if").set_value("parallel").run()
    next(box for box in app.selectbox if box.label == "For").set_value("pump").run()
    for label, total in (("Try it", 500), ("Add to it", 1000)):
        next(button for button in app.button if button.label == label).click().run()
        assert app.session_state["visit"].workspace.what_ifs[0].own == {"investment": total}


@pytest.mark.parametrize(
    ("factor", "note"), [("0.997", "= about the same"), ("0.9", "✗ worse by 11%")]
)
def test_a_trivial_difference_gets_no_mark(factor, note):
    what_if = WhatIf("Other", (Step("life", "pump", factor),))
    tried = Workspace("", sheet_of(written(PUMP).table), {}, (what_if,)).scenarios
    hours = words.figures(words.compared(tried), 1)[0]
    assert (hours.note, hours.tone) == (note, "worse" * ("✗" in note))


def test_uncertain_figures_keep_two_digits_beside_a_small_difference():
    what_if = WhatIf("Other", (Step("life", "pump", "1.05"),), {"investment": 100})
    inputs = {"downtime_cost": 1234.0, "life_factor": 2.0}
    tried = Workspace("", sheet_of(written(PUMP).table), inputs, (what_if,)).scenarios
    comparison = words.compared(tried, ranges=True)
    assert [figure.value for figure in words.figures(comparison, 1)[:3]] == [
        "9.5",
        "0.95",
        "12,000",
    ]
    assert words.on_paying(comparison.scenarios[1]).endswith(" is 6,000.")


@pytest.mark.parametrize("model", ["published", "plant"])
def test_the_likely_saving_follows_the_failure_rate(model):
    settings = engine.Settings(model=model, life_factor=2)
    dear, cheap = (written(PUMP.replace("8760,10,500", f"876,1,{cost}")) for cost in (500, 100))
    before, after = (results.likely(obj, settings) for obj in (dear, cheap))
    ends = likely_saving(before, after)
    assert (ends.low, ends.high) == pytest.approx((4000 / 2, 4000 * 2), rel=0.04)
    assert likely_saving(before, before) is None


def test_the_likely_saving_is_that_of_the_changed_part_alone():
    table = "id,mean_life,replace_time,replace_cost\npump,876,1,{}\nfan,876,1,1500"
    settings = engine.Settings(life_factor=2)
    ends = likely_saving(*(results.likely(written(table.format(c)), settings) for c in (500, 100)))
    assert (ends.low, ends.high) == pytest.approx((2000, 8000), rel=0.15)


def test_spare_equipment_without_a_price_gets_a_caution():
    what_if = WhatIf("Spare", (Step("parallel", "pump", ""),))
    tried = Workspace("", sheet_of(written(PUMP).table), {}, (what_if,)).scenarios
    assert any(
        "counted as free" in line for line in words.cautions(tried, words.compared(tried), 1)
    )
    versions = words.cautions(tried, words.compared(tried), 1, can_invest=False)
    assert '"Spare" has more equipment, which is counted as free.' in versions


def test_a_cheaper_hour_is_not_ticked_as_a_saving():
    obj = written(PUMP)
    both = [Scenario(f"At {p}", obj, engine.Settings(downtime_cost=p)) for p in (2500, 1000)]
    comparison = words.compared(both)
    assert words.sentence(comparison, 1).endswith("less cost a year, at other prices.")
    assert not any("✓" in figure.note for figure in words.figures(comparison, 1))
