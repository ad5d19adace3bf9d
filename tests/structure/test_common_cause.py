"""Common cause in R(t), against the beta-factor model's closed forms."""

import math

import pytest

import engine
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
