import pytest

import engine
from engine import Scenario, Settings
from engine.decisions.evaluation import NO_DIFFERENCE
from engine.decisions.quick_changes import scaled, with_value
from engine.decisions.study import Study
from tests.support import OBJECTS, command, command_json, stored, written

PAIR = "id,mean_life,replace_time,replace_cost\nA,1000,2,10\nB,4000,12,100"


@pytest.mark.parametrize(("name", "method"), [("hierarchy", "exact"), ("station", "simulation")])
def test_identical_scenarios_show_no_difference(name, method):
    result = engine.compare([stored(name), stored(name)])
    assert result.method == method
    assert set(result.scenarios[1].verdict.values()) == {NO_DIFFERENCE}
    assert {estimate.value for estimate in result.scenarios[1].difference.values()} == {0}
    assert result.input_changes.empty and result.unit_changes.empty


@pytest.mark.parametrize("exact", [True, False])
def test_a_difference_matches_the_closed_form(exact):
    before = written(PAIR)
    second = engine.compare([before, scaled(before, "A", "life", 2)], exact=exact).scenarios[1]
    for name, expected in (("mtbf", 4000 / 3 - 800), ("mttr", 16 / 3 - 4), ("cost_rate", -0.005)):
        found = second.difference[name]
        error = (found.high - found.low) / 2 / 1.96
        assert found.value == pytest.approx(expected, abs=4 * error, rel=1e-9)
    if exact:
        assert second.verdict["mtbf"] == "better by 67%"
        assert second.verdict["mttr"] == "worse by 33%"
        assert second.verdict["availability"] == "better: 20% less time lost"


def test_what_differs_in_inputs_and_in_w_is_listed():
    obj = stored("hierarchy")
    quick = Scenario("Quick", with_value(obj, "13", "replace_time", 1), Settings(horizon=1000))
    result = engine.compare([Scenario("Now", obj), quick])
    assert result.input_changes.values.tolist() == [
        ["Quick", "", "horizon", "87600", "1000"],
        ["Quick", "13", "replace_time", "10", "1 h"],
    ]
    assert result.unit_changes.values.tolist() == [["Quick", "13", "1", "13"]]


def test_a_scenario_that_cannot_run_is_named():
    with pytest.raises(engine.InputError, match='In "Untimed"'):
        engine.compare([written(PAIR), Scenario("Untimed", written("id,mean_life\nA,5"))])


def test_the_command_compares_object_files(capsys):
    files = [OBJECTS / "hierarchy_exponential.csv", OBJECTS / "hierarchy.csv"]
    first, second = command_json(capsys, "compare", *files, "--horizon", "200000")["scenarios"]
    assert first["results"]["mtbf"]["value"] == pytest.approx(1000)
    assert second["difference"]["mtbf"]["value"] == pytest.approx(463.8, abs=0.05)
    assert "better by 46%" in command(capsys, "compare", *files, "--horizon", "200000")[1]


def test_a_study_keeps_its_settings_unless_an_option_overrides_them(capsys, tmp_path):
    obj = stored("hierarchy")
    paths = [tmp_path / f"{mode}.json" for mode in "ab"]
    for path in paths:
        settings = Settings(mode=path.stem, horizon=200_000)
        path.write_bytes(Study(f"Mode {path.stem}", obj.table, settings).to_bytes())
    second = command_json(capsys, "compare", *paths)["scenarios"][1]
    assert second["name"] == "Mode b"
    assert second["results"]["mtbf"]["value"] == pytest.approx(1009.1, abs=0.05)
    overridden = command_json(capsys, "compare", *paths, "--mode", "a")["scenarios"][1]
    assert overridden["difference"]["mtbf"]["value"] == 0


def test_a_lone_study_compares_its_own_scenarios_and_a_lone_object_is_refused(capsys, tmp_path):
    obj, path = written(PAIR), tmp_path / "study.json"
    better = scaled(obj, "A", "life", 2)
    path.write_bytes(Study("S", better.table, scenarios=(Scenario("Old", obj),)).to_bytes())
    scenarios = command_json(capsys, "compare", path)["scenarios"]
    assert [scenario["name"] for scenario in scenarios] == ["Old", "Present"]
    code, _, err = command(capsys, "compare", OBJECTS / "hierarchy.csv")
    assert code == 2
    assert "two or more" in err
