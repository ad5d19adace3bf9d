import json
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from dashboard.topics.periodic import report as periodic_report
from dashboard.topics.periodic.words import starting_point
from dashboard.topics.structure import report as structure_report
from dashboard.topics.structure.diagram_placing import MORE, lay_out
from dashboard.widgets.theme import specification
from engine.decisions import Study
from sample_objects import SAMPLES
from tests.structure.networks import bridges, network
from tests.structure.plain import from_records, loaded, random_object
from tests.support import stored, written


def sections(obj, inputs):
    study = Study("", obj.table, inputs=inputs)
    return structure_report.sections(obj, study) + periodic_report.sections(obj, study)


@pytest.mark.parametrize("name", ["hierarchy", "pumping_station", "bridge"])
def test_the_report_has_charts_or_a_reason_for_each_sample(name):
    found = sections(engine.load(SAMPLES[name].path), SAMPLES[name].inputs)
    assert [section.title for section in found][:2] == ["Structure", "Periodic service"]
    for section in found:
        assert section.charts or "mean life" in section.sentence
        for chart in section.charts:
            assert json.dumps(specification(chart)[0], allow_nan=False)


def test_the_report_follows_the_inputs_and_passes_over_unusable_ones():
    inputs = dict(SAMPLES["periodic_mixed"].inputs)
    inputs |= {"periodic_budget": 150, "periodic_levels": "0,0.5,1", "structure_at": 0}
    inputs |= {"structure_span": -1, "periodic_programmes": {"Kept 1": {"1": 0}, "odd": {"1": "x"}}}
    structure, periodic, optimum = sections(stored("periodic_mixed"), inputs)
    assert structure.figures[0].value == "94.57%"
    lowest = periodic.tables["Programmes"].set_index("Programme")["Lowest point"]
    assert lowest["Kept 1"] == 0.91542 and "odd" not in lowest
    assert optimum.sentence.endswith("has a lowest point of 91.608%.")
    refused = sections(stored("periodic_mixed"), inputs | {"periodic_period": 1})[1]
    assert "more than 2,000 services" in refused.notes[0]


@pytest.mark.parametrize(
    "life", ["0.5,,", "1e4,0.3,", "1e4,3,", "1e5,,0.6", "1e12,,", "1e9,,0.999999"]
)
def test_starting_values_need_service_and_pass_with_it(life):
    obj = written(f"id,mean_life,shape,p0\na,{life}")
    schedule = starting_point(obj, None)[1]
    result = engine.curves(obj, schedule.life, schedule.period, schedule.required)
    assert result.unmaintained < schedule.required and result.meets_requirement


@given(seed=st.integers(0, 10**9))
def test_no_two_boxes_of_a_diagram_overlap(seed):
    structures = ["series", "parallel", "k_of_n", "network"]
    tree = loaded(
        random_object(np.random.default_rng(seed), 25, lambda _: {"p0": 1}, structures)
    ).tree
    drawing = lay_out(tree, 0, np.zeros(len(tree)))
    for (x, y, _), (other_x, other_y, _) in combinations(drawing.boxes, 2):
        assert max(abs(x - other_x), abs(y - other_y)) > 0.99
    assert all(0 < x < drawing.width and 0 < y < drawing.height for x, y, _ in drawing.boxes)


def test_a_large_block_is_drawn_by_its_least_reliable_members():
    tree = from_records(network(bridges(20), p0=0.9)).tree
    drawing = lay_out(tree, 0, np.arange(len(tree), dtype=float))
    *shown, rest = (box for *_, box in drawing.boxes)
    assert [box.row for box in shown] == list(range(72, 101))
    assert (rest.row, rest.copies, drawing.linked) == (MORE, 71, False)
