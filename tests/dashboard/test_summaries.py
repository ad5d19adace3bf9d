import altair as alt
import pytest

import engine
from dashboard.report import exports
from dashboard.report.sections import all_sections
from dashboard.topics.simulation import contributors
from dashboard.topics.structure import words as structure_words
from dashboard.visit.workspace import workspace_of
from dashboard.widgets.theme import Filled, specification
from dashboard.work import results
from engine.decisions.study import Study
from sample_objects import SAMPLES
from tests.support import stored, written


def test_shares_of_the_top_level_rows_match_the_closed_form():
    obj = stored("hierarchy_exponential")
    runs = results.simulated_modes(obj, engine.Settings())
    for answers in (runs, results.best_modes(obj, engine.Settings())):
        (table,) = contributors.worst(obj, answers, "failures_per_year", "top").tables.values()
        for run, (_, rows) in zip(runs.values(), table.groupby("Mode"), strict=True):
            stops = rows.set_index("Name")["Unplanned stops a year"]
            expected = {"Cabinet 1": 0.8, "Part 2": 0.1, "Part 3": 0.1}
            error = 4 * (0.16 / run.failures) ** 0.5
            assert (stops / stops.sum()).to_dict() == pytest.approx(expected, abs=error)
        assert not contributors.is_thin(answers)


@pytest.mark.parametrize("name", ["packing_line", "periodic_mixed", "bridge"])
def test_every_chart_of_a_sample_is_valid_vega_lite(name):
    sample = SAMPLES[name]
    obj = engine.load(sample.path)
    study = workspace_of(Study(name, obj.table, inputs=sample.inputs)).to_study()
    charts = [chart for section in all_sections(obj, study) for chart in section.charts]
    assert charts
    for chart in charts:
        spec, frames = specification(chart)
        # Vega takes a legends' layout, which Altair's schema lacks.
        spec["config"] = spec["config"] | {
            "legend": spec["config"]["legend"] | {"layout": {"expr": ""}}
        }
        (alt.Chart if isinstance(chart, Filled) else type(chart)).validate(spec)
        assert any(len(frame) for frame in frames.values())


def test_the_structure_page_does_not_pass_first_failures_off_as_downtime():
    obj = written("id,mean_life,replace_time\nboard,1000,1 min\ngearbox,5000,500")
    sentence = structure_words.sentence(obj.tree, engine.reliability(obj, at=100))
    assert sentence.endswith("to last 100 h; board lowers that chance most.")


def test_the_report_keeps_users_text_as_text():
    name = "<script>alert(1)</script>"
    obj = written(f"id,name,mean_life,replace_time,<i>own\n{name},<img src=x>,1000,1,&amp;")
    page = exports.html_report(obj, Study(name, obj.table)).decode()
    assert "&lt;script&gt;" in page and "&lt;i&gt;own" in page
    assert not any(markup in page for markup in ("<script", "<img src=x", "<i>"))


def test_an_object_that_never_fails_in_the_horizon_still_has_its_workbook():
    obj = written("id,mean_life,cv,replace_time,service\nA,1e12,0.1,1,annual")
    study = workspace_of(Study("Sound", obj.table, inputs={"max_runs": 200})).to_study()
    sentences = [section.sentence for section in all_sections(obj, study)]
    assert any("it loses 0 h a year" in sentence for sentence in sentences)
    assert not any("nan" in sentence.split() for sentence in sentences)
    assert engine.load(exports.workbook(obj, study), sheet="Object").table.equals(obj.table)


@pytest.mark.parametrize("model", ["published", "plant"])
def test_the_ranking_by_failure_mode_shares_out_each_part(model):
    obj = written(
        """
        id,mean_life,replace_time,replace_cost,failure_modes
        pump,8760,4,100,"Leak = 75%, 2 h; Seizure = 25%, 10 h"
        fan,8760,1,,
        """
    )
    answers = results.best_modes(obj, engine.Settings(model=model, downtime_cost=10))
    section = contributors.worst(obj, answers, level="mode")
    rows = section.tables["Contributions"].query("Mode == 'a'").set_index("Name")
    expected = {"pump: Seizure": 2.5, "pump: Leak": 1.5, "fan": 1}
    assert rows["Hours down a year"].to_dict() == pytest.approx(expected, rel=0.02)
    assert rows["Cost a year"].tolist() == pytest.approx([50, 90, 10], rel=0.02)
    assert section.sentence.startswith("pump: Seizure brings")
    obj = written("id,quantity,mean_life\nbelt,1,1000\nvalve,20,5000")
    sentence = structure_words.sentence(obj.tree, engine.reliability(obj, at=100))
    assert sentence.endswith("; copy for copy, belt lowers that chance most.")
