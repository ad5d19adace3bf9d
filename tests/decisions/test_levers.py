import numpy as np
import pytest

import engine
from tests.support import stored, written

PAIR = "id,mean_life,replace_time,replace_cost\nA,1000,2,10\nB,4000,12,100"


def test_sensitivity_matches_the_closed_form():
    effects = engine.sensitivity(written(PAIR)).effects
    change = effects.set_index(["id", "lever", "direction", "result"])["change"]
    assert change["A", "life", "improved", "mtbf"] == pytest.approx(1.25 / 0.75 - 1)
    assert change["B", "life", "worsened", "cost_rate"] == pytest.approx(0.06 / 0.035 - 1)
    assert change["B", "replace_time", "improved", "mttr"] == pytest.approx(2.8 / 4 - 1)
    assert change["B", "replace_time", "improved", "mtbf"] == 0


def test_sensitivity_finds_a_swap_that_would_change_w():
    obj = written("""
        id,parent,mean_life,replace_time
        box,,,4
        weak,box,100,5
        strong,box,1e9,50
    """)
    effects = engine.sensitivity(obj).effects.query("direction == 'improved' and result == 'mttr'")
    swaps = effects[effects["lever"] == "replace_time"].set_index("id")["change"]
    assert swaps.to_dict() == pytest.approx({"box": -0.5, "weak": 2.5 / 4 - 1}, rel=1e-4)


def test_sensitivity_of_a_redundant_object_is_simulated():
    result = engine.sensitivity(stored("pump_pair"), horizon=100_000, group_repair="all")
    effect = result.effects.query("lever == 'life' and direction == 'improved'").iloc[0]
    assert (result.method, effect["result"]) == ("simulation", "mtbf")
    # A cycle of mean 1.5 m and variance 1.25 m^2 is renewed T / (1.5 m) - 2 / 9 times.
    counts = [100_000 / (1.5 * mean) - 2 / 9 for mean in (1000, 2000)]
    error = (effect["high"] - effect["low"]) / 2 / 1.96
    assert effect["change"] == pytest.approx(counts[0] / counts[1] - 1, abs=4 * error)


def test_a_sweep_matches_the_closed_form():
    lives = np.array([500, 1000, 8000])
    points = engine.sweep(written(PAIR), vary="mean_life", row="A", values=lives).points
    found = points[points["result"] == "mtbf"]["value"]
    np.testing.assert_allclose(found, 1 / (1 / lives + 1 / 4000))


def test_a_setting_can_be_swept():
    points = engine.sweep(stored("hierarchy"), vary="horizon", values=[200_000]).points
    assert points["value"][0] == pytest.approx(1463.8, abs=0.05)


def test_an_input_that_bears_on_nothing_is_refused():
    with pytest.raises(engine.InputError, match="cannot be varied"):
        engine.sweep(written(PAIR), vary="switch", row="A", values=[0.5])
