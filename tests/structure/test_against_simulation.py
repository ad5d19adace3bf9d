import numpy as np
import pytest
from pytest import approx

import engine
from engine.simulation.first_failure import first_failure_times
from tests.structure.plain import loaded, random_object
from tests.support import stored, written

RUNS = 20_000
LAWS = ["exponential", "dn", "weibull", "lognormal", "gamma", "fixed"]


def _part(random):
    law = str(random.choice(LAWS))
    scatter = {} if law in ("exponential", "fixed") else {"cv": random.uniform(0.1, 1.5)}
    return {"law": law, "mean_life": random.uniform(50, 500), "replace_time": 1} | scatter


def _random(seed):
    random = np.random.default_rng(seed)
    structures = ["series", "parallel", "k_of_n", "network", "standby", "standby"]
    root = random_object(random, 10, _part, structures)
    for row, _ in root.walk():
        if row.cells.get("structure") == "standby":
            row.cells["switch"] = float(random.choice([0.8, 1]))
    return loaded(root)


def _buffered():
    return written("""
        id,parent,quantity,structure,required,mean_life,cv,replace_time,time_reserve
        tank,,,,,,,4,6
        valve,tank,2,,,300,,1,
        pumps,,4,standby,2,400,0.6,2,
        """)


@pytest.mark.parametrize("case", ["station", "buffered", *range(8)])
def test_reliability_agrees_with_the_time_to_first_failure(case):
    obj = {"station": lambda: stored(case), "buffered": _buffered}.get(
        case, lambda: _random(case)
    )()
    lives = first_failure_times(obj, RUNS)
    times = np.quantile(lives, [0.02, 0.2, 0.5, 0.8, 0.98]) * 0.999
    result = engine.reliability(obj, 0, times=times)
    expected = result.curve["reliability"].to_numpy()
    # A Monte Carlo step in the reduction adds a tenth to the variance.
    error = np.sqrt(1.1 * expected * (1 - expected) / RUNS)
    assert (np.abs((lives > times[:, None]).mean(axis=1) - expected) <= 4 * error + 1e-9).all()
    assert result.mttf == approx(lives.mean(), abs=4.2 * lives.std() / RUNS**0.5, rel=1e-6)
