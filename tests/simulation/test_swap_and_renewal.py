import pytest

import engine
from engine.simulation import timeline
from tests.simulation.samples import assert_near, on_general_kernel, standard_error
from tests.support import OBJECTS, written

NESTED = """id,parent,law,mean_life,cv,replace_time,swap
rack,,,,,5,
board,rack,,,,1,
chip,board,weibull,3000,0.3,2,{}
fan,board,weibull,2500,0.3,2,
"""
FIXED = "id,quantity,structure,law,mean_life,replace_time,replace_cost,service_time,renew_every\n"


def test_swap_overrules_the_rule_in_mode_a_alone():
    obj = written(NESTED.format("chip"))
    assert engine.replacement_map(obj).mapping == {"chip": "chip", "fan": "board"}
    solution = engine.solve(obj)
    assert solution.method == "exact" and not solution.warnings
    assert_near(on_general_kernel(obj, engine.Settings(runs=4000)).mtbf, solution.mtbf.value)
    assert (
        engine.solve(obj, mode="b").mtbf == engine.solve(written(NESTED.format("")), mode="b").mtbf
    )


@pytest.mark.parametrize("model", ["published", "plant"])
def test_the_shortcuts_hand_over_where_a_swap_passes_another_unit(model):
    obj, settings = written(NESTED.format("rack")), engine.Settings(model=model, runs=4000)
    solution, played = engine.solve(obj, settings), on_general_kernel(obj, settings)
    assert solution.method == "simulation"
    assert_near(solution.mttr, played.mttr.value, standard_error(played.mttr))


@pytest.mark.parametrize("cell", ["fan", "bord"])
def test_a_swap_off_the_path_is_named(cell):
    obj = written(NESTED.format(cell))
    with pytest.raises(engine.InputError, match=r"Row 4 \(chip\), column swap"):
        engine.simulate(obj, model="plant")
    assert "column swap" in " ".join(obj.warnings)


def test_the_published_case_of_renewal_by_age():
    obj = engine.load(OBJECTS / "plant" / "age_renewal.csv")
    assert_near(engine.simulate(obj, model="plant", horizon=2e6, runs=100).cost_rate, 0.0034620)


def test_a_renewal_is_planned_time_and_no_failure_and_never_free():
    obj = written(FIXED + "belt,,,fixed,500,10,7,,90")
    result = engine.simulate(obj, model="plant", horizon=1000, runs=2)
    assert (result.failures, result.availability.value) == (0, 1)
    assert result.utilization.value == pytest.approx(0.9)
    assert result.cost_rate.value == pytest.approx(10 * 7 / 1000)
    assert result.by_row.set_index("id").loc["belt", ["services", "downtime"]].tolist() == [10, 100]
    with pytest.raises(engine.InputError, match="Nothing says what this renewal takes"):
        engine.simulate(written(FIXED + "belt,,,fixed,500,0,,,90"), model="plant")


def test_twins_are_never_out_together():
    obj = written(FIXED + "pump,3,parallel,fixed,500,1,,10,90")
    settings = engine.Settings(model="plant", horizon=150, runs=2)
    assert engine.simulate(obj, settings).utilization.value == 1
    events = timeline(obj, settings).events
    assert events[["time", "kind", "hours"]].to_numpy().tolist() == [
        [start, "renewal", 10] for start in (90, 100, 110)
    ]
