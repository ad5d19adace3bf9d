"""A comparison on uncertain lives."""

import numpy as np
import pytest
from scipy import stats

import engine
from engine.decisions import chance_sentence, paying_verdict
from tests.support import written

SPREAD = np.log(3) / stats.norm.ppf(0.95)


def pump(hours, life=10_000):
    return written(f"id,mean_life,replace_time\npump,{life},{hours}")


@pytest.mark.parametrize("model", ["published", "plant"])
@pytest.mark.parametrize("life", [10_000, 1e7])
@pytest.mark.parametrize("chance", [0.8, 0.2])
def test_an_investment_pays_where_the_life_is_short_enough(chance, life, model):
    saved_in_ten_years = 87_600 / life * 2 * 1e6
    price = saved_in_ten_years * np.exp(-SPREAD * stats.norm.ppf(chance))
    chosen = {"model": model, "life_factor": 3, "downtime_cost": 1e6, "investment": price}
    result = engine.compare([pump(4, life), pump(2, life)], **chosen)
    today, quicker = result.scenarios
    assert today.chance_it_pays is None
    assert quicker.chance_it_pays == pytest.approx(chance, abs=0.04)
    assert paying_verdict(quicker).startswith("Pays in ")
    assert ("only" in paying_verdict(quicker)) == (chance < 0.5)
    assert result.to_dict()["scenarios"][1]["chance_it_pays"] == quicker.chance_it_pays
    hours = [s.ranges["downtime_per_year"].high for s in result.scenarios]
    assert hours[0] == pytest.approx(2 * hours[1], rel=0.02)


def test_both_sides_meet_the_same_lives():
    # On draws of their own, a life that is a tenth longer would win little more than half of them.
    scenarios = [pump(4), pump(4, 11_000), pump(4, 9000)]
    _, longer, shorter = engine.compare(scenarios, life_factor=3, exact=False).scenarios
    assert longer.chance_it_pays > 0.97 and shorter.chance_it_pays < 0.03
    assert chance_sentence(longer) == "Given the doubt in the lives, it helps in nearly every case."


def test_exact_lives_give_no_chance():
    scenario = engine.compare([pump(4), pump(2)]).scenarios[1]
    assert (scenario.chance_it_pays, scenario.ranges, chance_sentence(scenario)) == (None, {}, "")


def test_one_side_alone_may_be_uncertain():
    unknown = written("id,mean_life,replace_time,life_factor\npump,10000,4,3")
    known, new = engine.compare([pump(4), unknown]).scenarios
    assert not known.ranges and new.ranges
    assert new.chance_it_pays == pytest.approx(0.5, abs=0.07)
