"""Common cause in R(t), against the beta-factor model's closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.model import with_shocks_as_parts
from tests.support import written

RATE, BETA, AT = 1e-4, 0.1, 3000
OWN, SHOCK = math.exp(-(1 - BETA) * RATE * AT), math.exp(-BETA * RATE * AT)
HEADER = "id,parent,quantity,structure,required,fed_by,mean_life,common_cause\n"
PAIR = SHOCK * (1 - (1 - OWN) ** 2)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("p,,2,parallel,,,1e4,0.1", PAIR),
        ("p,,3,k_of_n,2,,1e4,0.1", SHOCK * (3 * OWN**2 - 2 * OWN**3)),
        ("p,,2,standby,,,1e4,10%", SHOCK * OWN * (1 - math.log(OWN))),
        ("b,,3,parallel,,,,0.1\nt,b,2,,,,,\nhalf,t,2,,,,2e4,", PAIR**3),
        (
            "n,,,network,,,,\np,n,2,parallel,,,1e4,0.1\nq,n,,,,p,never,\nr,n,,,,,1e4,",
            1 - (1 - PAIR) * (1 - OWN * SHOCK),
        ),
    ],
)
def test_reliability(rows, expected):
    result = engine.reliability(written(HEADER + rows), AT)
    assert result.exact and result.reliability == pytest.approx(expected)


def test_unlike_members_share_as_many_shocks_as_the_better_one_has():
    result = engine.reliability(
        written(HEADER + "b,,,parallel,,,,0.1\np,b,,,,,5e3,\nq,b,,,,,2e4,"), AT
    )
    shock, whole = SHOCK**0.5, OWN * SHOCK
    expected = shock * (1 - (1 - whole**2 / shock) * (1 - whole**0.5 / shock))
    assert result.exact and result.reliability == pytest.approx(expected)
    assert result.ranking["id"][0] == "b common cause"
    assert result.criticality["b common cause"] == pytest.approx(result.reliability / shock)


def test_a_reserve_within_a_member_makes_it_approximate():
    rows = "b,,,parallel,,,,0.1\nt,b,2,,,,,\np,t,2,parallel,,,1e4,"
    result = engine.reliability(written(HEADER + rows), AT)
    assert not result.exact and "safe side" in result.warnings[0]


@pytest.mark.parametrize("analysis", [engine.curves, engine.optimize])
def test_the_periodic_curves_say_that_they_leave_it_out(analysis):
    shocked, plain = (analysis(written(f"{HEADER}p,,2,parallel,,,1e5,{b}")) for b in (0.1, ""))
    assert shocked.minimum == plain.minimum
    assert any("leave common cause out" in warning for warning in shocked.warnings)


def _parallel(rates, beta=0.3, structure="parallel", required=""):
    rows = [f"b,,,{structure},{required},,,{beta}"]
    rows += [f"m{n},b,,,,,{1 / rate}," for n, rate in enumerate(rates)]
    return written(HEADER + "\n".join(rows))


def test_shocks_that_strike_only_some_members_are_exact():
    result = engine.reliability(_parallel([1, 2, 4], structure="k_of_n", required=1), 0.5)
    everyone, two = math.exp(-0.15), math.exp(-0.15)
    q = [-math.expm1(-rate / 2) for rate in (0.7, 1.4, 3.4)]
    assert result.exact
    assert result.reliability == pytest.approx(
        everyone * (1 - q[0] * (1 - two * (1 - q[1] * q[2])))
    )


@settings(max_examples=15)
@given(
    rates=st.lists(st.integers(1, 9), min_size=3, max_size=5),
    block=st.sampled_from([("parallel", ""), ("k_of_n", 2), ("standby", 1)]),
    beta=st.sampled_from([0.05, 0.3]),
)
def test_a_further_reserve_never_lowers_reliability(rates, block, beta):
    fewer, more = (
        engine.reliability(_parallel(some, beta, *block), 1, times=[1e-4, 0.02, 0.3], mttf=False)
        for some in (rates[:-1], rates)
    )
    assert (more.curve["unreliability"] <= fewer.curve["unreliability"] * (1 + 1e-6)).all()


SUPPLIED = "id,parent,quantity,structure,mean_life,common_cause,needs,when_down\n"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        # The shock goes with its block: it stops nothing but through those who need the block.
        ("p,,2,parallel,1e4,0.1,,1\nq,,,,1e4,,,", OWN * SHOCK),
        ("p,,2,parallel,1e4,0.1,,1\nq,,,,1e4,,p,", OWN * SHOCK * PAIR),
        ("s,,,,1e4,,,1\np,,2,parallel,1e4,0.1,s,1\nq,,,,never,,p,", OWN * SHOCK * PAIR),
        # It reaches the loads of a member.
        ("b,,,parallel,,0.1,,1\ns,b,,,1e4,,,\nt,b,,,1e4,,,\nq,,,,never,,s or t,", PAIR),
        ("b,,,parallel,,0.1,,1\ns,b,,,1e4,,,\nt,b,,,1e4,,,\nq,,,,never,,s,", OWN * SHOCK),
        # On a part that stops nothing, it stops nothing.
        ("b,,,parallel,,0.1,,\nt,b,2,,,,,\np,t,,,1e4,,,\nlamp,t,,,1e3,,,1", PAIR),
    ],
)
def test_with_supplies_and_partial_effects(rows, expected):
    result = engine.reliability(written(SUPPLIED + rows), AT)
    assert result.exact and result.reliability == pytest.approx(expected)


def test_the_calculation_of_unavailability_still_gets_a_caveat():
    obj = _parallel([1, 2, 4])
    shocked = with_shocks_as_parts(obj, np.arange(len(obj.tree)))
    assert shocked.caveats and not shocked.obj.tree.beyond_a_tree
