import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import engine
from tests.structure.plain import from_records
from tests.support import written


def group(copies, **cells):
    return from_records([{"id": "g", "structure": "standby", "quantity": copies} | cells])


def block(*members, **cells):
    rows = [{"id": f"m{i}", "parent": "b"} | member for i, member in enumerate(members)]
    return from_records([{"id": "b", "structure": "standby"} | cells, *rows])


def curve(obj, times):
    return engine.reliability(obj, 0, times=times, mttf=False).curve


def test_an_exponential_pair_with_an_imperfect_switch():
    result = engine.reliability(group(2, mean_life=700, switch=0.9), 700)
    assert result.reliability == approx(0.698971, abs=5e-7)
    assert result.mttf == approx(1.9 * 700, rel=1e-7)
    assert result.ranking[["element", "copies"]].to_numpy().tolist() == [["standby block", 1]]


def test_several_running_identical_exponential_assemblies_are_exact():
    obj = written("""
        id,parent,quantity,structure,required,switch,failure_rate
        b,,,standby,2,0.8,
        unit,b,4,,,,
        x,unit,2,,,,0.001
        y,unit,,,,,0.003
        """)
    result = engine.reliability(obj, 100)
    assert result.reliability == approx(math.exp(-1) * (1 + 0.8 + 0.8**2 / 2)) and result.exact


@pytest.mark.parametrize("law", ["dn", "gamma"])
@pytest.mark.parametrize(
    "cv, copies, switch", [(0.01, 2, 1), (0.5, 5, 0.9), (3, 2, 1), (10, 2, 0.5), (1, 1000, 1)]
)
def test_sums_of_lives_with_a_closed_form(law, cv, copies, switch):
    def total(count):
        if law == "gamma":
            return stats.gamma(count / cv**2, scale=cv**2)
        return stats.invgauss(cv**2 / count, scale=count**2 / cv**2)

    weights = {j: switch ** (j - 1) * (1 - switch * (j < copies)) for j in range(1, copies + 1)}
    weights = {j: weight for j, weight in weights.items() if weight}
    times = total(copies).ppf([1e-15, 1e-6, 0.1, 0.5, 0.9, 1 - 1e-9])
    times = times[times > 1e-20]
    obj = group(copies, law=law, cv=cv, mean_life=50, switch=switch)
    result = engine.reliability(obj, 0, times=50 * times)
    for column, side in (("unreliability", "cdf"), ("reliability", "sf")):
        expected = sum(weight * getattr(total(j), side)(times) for j, weight in weights.items())
        assert result.curve[column].to_numpy() == approx(expected, rel=3e-5, abs=0)
    assert result.mttf == approx(50 * sum(j * w for j, w in weights.items()), rel=2e-6)
    assert result.exact


def test_unlike_members_against_quadrature():
    first, spare = stats.weibull_min(0.5, scale=400), stats.weibull_min(4, scale=900)
    obj = block({"shape": 0.5, "scale": 400, "p0": 0.95}, {"shape": 4, "scale": 900}, switch=0.9)
    times = [1, 300, 1000, 5000]

    def expected(t):
        later = integrate.quad(lambda u: first.pdf(u) * spare.sf(t - u), 0, t, points=[t / 2])[0]
        return 0.95 * first.sf(t) + 0.9 * (0.05 * spare.sf(t) + 0.95 * later)

    assert curve(obj, times)["reliability"].tolist() == approx(list(map(expected, times)), rel=1e-6)


def test_lives_that_differ_by_twelve_powers_of_ten():
    times = np.array([1e-3, 1, 30, 1e6, 1e12])
    found = curve(block({"mean_life": 1}, {"mean_life": 1e12}), times)["unreliability"]
    expected = (-np.expm1(-times / 1e12) + 1e-12 * np.expm1(-times)) / (1 - 1e-12)
    assert found.to_numpy() == approx(expected, rel=1e-6, abs=0)


def test_fixed_lives_jump_at_their_sums():
    obj = group(3, law="fixed", mean_life=110, switch=0.9)
    found = curve(obj, [109.9999, 110, 219.9999, 220, 329.9999, 330])["reliability"]
    assert found.tolist() == approx([1, 0.9, 0.9, 0.81, 0.81, 0], abs=1e-9)
    assert engine.reliability(obj).mttf == approx(110 * 2.71)
    shifted = curve(block({"law": "fixed", "mean_life": 100}, {"mean_life": 50}), [99, 100.01, 150])
    assert shifted["unreliability"].tolist() == approx([0, 1.9998e-4, 1 - 1 / math.e], rel=1e-5)


def test_members_with_only_p0_and_a_switch_that_never_works():
    result = engine.reliability(block({"p0": 0.8}, {"p0": 0.5}, switch=0.9), 10)
    assert result.reliability == approx(0.8 + 0.2 * 0.9 * 0.5) and result.mttf == math.inf
    stuck = block({"mean_life": 10}, {"mean_life": 99}, switch=0)
    assert engine.reliability(stuck).mttf == approx(10, rel=1e-6)


def test_nested_standby_and_time_reserves():
    obj = written("""
        id,parent,quantity,structure,law,mean_life,cv,time_reserve,replace_time
        outer,,,standby,,,,,
        inner,outer,2,standby,gamma,100,0.5,,
        buffered,outer,,,exponential,10,,1,1
        """)
    result = engine.reliability(obj, 200)
    assert result.mttf == approx(200 + 10 * math.e, rel=1e-6)
    assert result.steps["id"].tolist() == ["inner", "buffered", "outer"]
    assert result.steps["reliability"][0] == approx(stats.gamma(8, scale=25).sf(200), rel=1e-6)


def test_several_running_ageing_members_are_an_estimate_and_say_so():
    # A Weibull shape of 1 is exponential in all but name, so the true curve is known.
    times = np.array([20, 100, 300])
    obj = group(4, required=2, shape=1, scale=100, switch=0.9)
    result = engine.reliability(obj, 0, times=times)
    x = 2 * times / 100
    expected = np.exp(-x) * (1 + 0.9 * x + (0.9 * x) ** 2 / 2)
    error = np.sqrt(expected * (1 - expected) / 200_000)
    assert (abs(result.curve["reliability"] - expected) < 4 * error).all()
    assert result.mttf == approx(50 * 2.71, abs=4 * 90 / 200_000**0.5)
    assert not result.exact and result.steps["method"][0] == "Monte Carlo"
    assert len(result.warnings) == 1 and "Monte Carlo estimate" in result.warnings[0]


def test_an_estimate_keeps_the_jumps_of_fixed_lives():
    found = curve(group(4, required=2, law="fixed", mean_life=100), [199.99, 200])
    assert found["reliability"].tolist() == [1, 0]


def test_too_many_members_to_estimate_are_refused_by_name():
    with pytest.raises(engine.InputError, match=r"Row 2 \(g\).*too many members"):
        engine.reliability(group(10**6, required=1000, mean_life=10, cv=0.5))
