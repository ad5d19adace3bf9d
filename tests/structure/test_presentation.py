import json
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from dashboard.topics.common.tree_chart import ties_of
from dashboard.topics.periodic import report as periodic_report
from dashboard.topics.periodic.words import starting_point
from dashboard.topics.structure import report as structure_report
from dashboard.topics.structure.diagram_placing import MORE, lay_out
from dashboard.widgets.theme import specification
from engine.decisions import Study
from sample_objects import SAMPLES
from tests.structure.networks import bridges, network
from tests.structure.plain import from_records, loaded, random_object
from tests.structure.plants import random_plant
from tests.support import OBJECTS, stored, written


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


def test_the_report_tells_of_supplies_and_of_what_stops_the_plant():
    obj = engine.load(OBJECTS / "plant/chilled_water.csv")
    structure = sections(obj, {})[0]
    stops = structure.tables["Parts and pairs that stop it"].iloc[:, :2].to_numpy().tolist()
    assert stops[0] == ["Strainer (strainer)", "(alone)"]
    assert ["Switchboard 2 (sb2)", "Chiller 1 (ch1)"] in stops
    assert "1 part stops it alone, and 5 pairs do." in structure.notes
    ties = [ties_of(obj.tree, obj.tree.index[name]) for name in ("sb1", "ch1", "fan", "strainer")]
    assert ties == ["supply only", "needs Switchboard 1", "60% left if down", ""]
    assert ties_of(obj.tree, obj.tree.index["ch1"], room=12) == "needs sb1"


def test_the_report_of_a_fleet_speaks_of_one_machine():
    for section in sections(engine.load(OBJECTS / "plant/trucks.csv"), {}):
        assert "machine" in section.sentence
        assert "For one machine of the 30, with everything outside the fleet." in section.notes


@given(seed=st.integers(0, 10**9))
def test_no_wire_reaches_a_row_that_stops_nothing(seed):
    tree = loaded(random_plant(np.random.default_rng(seed), 12, lambda _: {"mean_life": 1})).tree
    drawing = lay_out(tree, 0, np.zeros(len(tree)))
    for (x, y, _), (x2, y2, _) in combinations(drawing.boxes, 2):
        assert max(abs(x - x2), abs(y - y2)) > 0.99
    for x, y, box in drawing.boxes:
        spans = [sorted((a, c)) for a, b, c, d in drawing.wires if abs(b - y) + abs(d - y) < 1e-9]
        if tree.plant.when_down[box.row] and not box.bare:
            assert not any(left < x < right for left, right in spans)
