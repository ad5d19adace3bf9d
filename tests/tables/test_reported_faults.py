"""Faults that users of similar tools have reported."""

import json
import math
import random

import pytest

import engine
from engine.tables.writing.object_file import object_bytes
from sample_objects import SAMPLES
from tests.support import stored
from tests.tables.files import loaded, meaning, refusal


@pytest.mark.parametrize(
    "tree",
    [
        "id,parent,Qty\ncabinet,,2\nblock,cabinet,3\npart,block,4",
        "Level,Item,Qty Per\n1,cabinet,2\n2,block,3.0\n3,part,4",
        "WBS,Qty\n1,2\n1.1,3\n1.1.1,4",
    ],
)
def test_quantities_multiply_down_the_tree(tree):
    obj = loaded(tree, defaults={"mean_life": 2400, "replace_time": 1})
    assert obj.parts == 24
    assert engine.solve(obj).mtbf.value == pytest.approx(100)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("name", SAMPLES)
def test_the_order_of_rows_does_not_matter(name, kind):
    obj = engine.load(SAMPLES[name].path)
    order = random.Random(1).sample(range(obj.rows), obj.rows)
    assert meaning(engine.load(object_bytes(obj.table.iloc[order], kind))) == meaning(obj)


def test_with_no_failure_seen_there_is_a_lower_bound_and_the_run_stops():
    obj = loaded("id,mean_life,cv,replace_time\np,1e9,0.5,1")
    result = engine.simulate(obj, horizon="1y")
    assert (result.failures, result.mtbf.value, result.mttr.value) == (0, None, None)
    assert 8760 < result.mtbf.low < math.inf and not result.converged
    json.dumps(result.to_dict(), allow_nan=False)


def test_the_availability_of_one_part():
    obj = loaded("id,MTTF,MTTR\np,100,10")
    assert engine.solve(obj).availability.value == pytest.approx(100 / 110)
    simulated = engine.simulate(obj).availability
    # The interval is 3.92 standard errors wide.
    assert simulated.value == pytest.approx(100 / 110, abs=simulated.high - simulated.low)


@pytest.mark.parametrize("policy", ["last", "all", "online"])
@pytest.mark.parametrize("name", ["hierarchy", "station", "pump_pair"])
def test_the_rows_add_up_to_the_totals(name, policy):
    result = engine.simulate(stored(name), runs=200, group_repair=policy)
    rows, horizon = result.by_row, result.settings.horizon
    failures = result.failures / result.runs
    totals = {
        "failures": failures,
        "downtime": failures * result.mttr.value,
        "cost": horizon * result.cost_rate.value,
    }
    assert rows[list(totals)].sum().to_dict() == pytest.approx(totals)
    shares = rows.filter(like="_share").sum().tolist()
    assert shares == pytest.approx([float(total > 0) for total in totals.values()])


def test_an_exponential_part_is_best_run_to_failure():
    obj = loaded("id,mean_life,replace_time,replace_cost,service,service_cost\np,2000,1,10,TO,1")
    tuning = engine.tune(obj, strategy="scheduled")
    assert tuning.best.strategy == "none" and "run to failure" in tuning.recommendation.lower()


def test_a_setting_that_the_strategy_does_not_use_gets_a_warning():
    result = engine.simulate(stored("station"), runs=100, strategy="none", threshold=0.5)
    assert any("threshold" in warning for warning in result.warnings)


def test_an_unknown_name_in_a_setting_is_refused_with_the_nearest():
    with pytest.raises(engine.InputError, match='"annual"'):
        engine.simulate(stored("station"), strategy="scheduled", schedule={"anual": "1y"})
    with pytest.raises(engine.InputError, match='"pair"'):
        engine.curves(stored("periodic_mixed"), life="12y", period="3y", efficiency={"pairs": 1})


def test_all_problems_come_at_once():
    error = refusal("id,parent,MTBF,cv\ntop,,,\na,tpo,5,\nb,top,-1,\nb,top,5,99")
    found = {(problem.row, problem.column) for problem in error.problems if problem.row}
    assert found == {(3, "parent"), (4, "mean_life"), (4, "id"), (5, "id"), (5, "cv")}
