"""Likely ranges in the headlines and the report."""

import re

import pytest

import engine
from dashboard.report.sections import all_sections
from dashboard.report.summary import summary_of
from dashboard.topics.common.figures import TO_FOLLOW
from dashboard.topics.object import words
from dashboard.topics.plan import report as plan_report
from dashboard.visit.workspace import workspace_of
from dashboard.work import results
from engine.decisions import Study
from engine.formatting import cases_of_ten, likely_range
from engine.results import Range
from tests.support import written

PUMP = written("id,name,mean_life,replace_time,replace_cost\nP,Pump,1000,4,5210")


def cost_figure(factor, *, drawn=True, **more):
    settings = engine.Settings(model="plant", life_factor=factor, **more)
    likely = results.likely(PUMP, settings) if drawn and factor > 1 else None
    return words.figures(PUMP, results.best(PUMP, settings), likely)[2]


def test_the_range_takes_the_place_of_the_interval():
    exact, unsure = cost_figure(1), cost_figure(2)
    assert exact.note.startswith("±") and f"{exact.value} {exact.note}" in unsure.help
    assert unsure.value in ("45,000", "46,000")
    low, high = (float(text.replace(",", "")) for text in unsure.note.split()[1::2])
    assert (low, high) == pytest.approx((22_800, 90_500), rel=0.03)


def test_a_figure_that_awaits_its_range_has_its_final_digits():
    waiting = cost_figure(2, drawn=False)
    assert (waiting.value, waiting.note) == (cost_figure(2).value, TO_FOLLOW)


def test_a_range_within_the_noise_leaves_the_interval():
    assert cost_figure(1.0001) == cost_figure(1)


def test_the_first_page_has_the_range_and_the_bad_year():
    def first_page(**inputs):
        study = workspace_of(Study("", PUMP.table, inputs={"model": "plant", **inputs})).to_study()
        summary = summary_of(PUMP, study, all_sections(PUMP, study))
        return summary, " ".join(line for part in summary.parts for line in part.lines)

    summary, text = first_page(life_factor=2)
    assert summary.figures[2].note == f"likely {summary.numbers['Likely range'][2]}"
    assert "Find out first how long Pump (P) lasts" in text and "and one in 100 loses" in text
    summary, text = first_page()
    assert summary.figures[2].note.startswith("±") and "lives known" not in text


def test_the_plan_leads_with_two_digits_and_the_range_of_its_saving():
    obj = written("id,parent,mean_life,replace_time,replace_cost\nB,,,1,5210\nP,B,876,2,1087")
    settings = engine.Settings(model="plant", life_factor=2, downtime_cost=1)
    (section,) = plan_report.sections(obj, Study("", obj.table, settings))
    # The part alone is 4,123 cheaper, ten times a year.
    found = re.match(
        r"This package saves 41,000 in costs \(likely (\d+),000 to (\d+),000\)", section.sentence
    )
    assert [int(end) for end in found.groups()] == pytest.approx([20.5, 82], rel=0.05)
    assert (section.figures[2].value, section.figures[2].note) == ("11,000", "today 52,000")


def test_ranges_and_chances_in_words():
    assert likely_range(Range(27_838, 84_890)) == "28,000 to 85,000"
    assert likely_range(Range(0.2907, 26.23)) == "0.29 to 26"
    assert likely_range(Range(45_120, 45_930)) == "45,100 to 45,900"
    assert likely_range(Range(0.99761, 0.99932), is_share=True) == "0.9976 to 0.9993"
    assert likely_range(Range(0.9921, 0.99961), is_share=True) == "0.992 to 0.9996"
    assert list(map(cases_of_ten, (0.04, 0.05, 0.64, 0.96))) == [
        "hardly any case", "1 case of 10", "6 cases of 10", "nearly every case",
    ]  # fmt: skip
