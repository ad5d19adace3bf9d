import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats

import engine
from tests.structure.plain import Enumeration, from_records, loaded, random_object
from tests.support import OBJECTS, command, command_json, stored, written

STRUCTURES = ["series", "parallel", "k_of_n", "network", "network"]


def at(obj, time=0):
    return engine.reliability(obj, time, times=[], mttf=False)


def test_two_trains_through_the_command(capsys):
    found = command_json(capsys, "reliability", OBJECTS / "two_trains.csv")
    assert (found["reliability"], found["unreliability"]) == approx((0.354, 0.646))
    assert found["criticality"] == approx({"V1": 0.34, "P1": 0.51, "V2": 0.228, "P2": 0.38})
    assert [(step["id"], step["structure"], step["members"]) for step in found["steps"]] == [
        ("train1", "series", "V1, P1"),
        ("train2", "series", "V2, P2"),
        ("plant", "parallel", "train1, train2"),
    ]
    assert [step["reliability"] for step in found["steps"]] == approx([0.24, 0.15, 0.354])
    assert found["mttf"] is None


def test_the_command_prints_writes_and_refuses(capsys, tmp_path):
    file, out_file = OBJECTS / "station.csv", tmp_path / "out.xlsx"
    code, out, _ = command(capsys, "reliability", file, "--at", "30d", "--out", out_file)
    assert code == 0 and out.startswith("At 30 days, R = ") and "standby, switch 0.95" in out
    assert out_file.exists()
    code, _, err = command(capsys, "reliability", file, "--at", "soon")
    assert code == 2 and "at: " in err


@pytest.mark.parametrize("k, n, p0, expected", [(3, 4, 0.9, 0.9477), (4, 6, 0.8, 0.90112)])
def test_k_of_n_as_a_group_and_as_separate_rows(k, n, p0, expected):
    block = {"id": "b", "structure": "k_of_n", "required": k}
    group = from_records([block | {"quantity": n, "p0": p0}])
    rows = from_records([block, *({"id": i, "parent": "b", "p0": p0} for i in range(n))])
    assert [at(group).reliability, at(rows).reliability] == approx([expected] * 2, abs=1e-12)


@pytest.mark.parametrize("extreme", [False, True])
@settings(max_examples=100)
@given(seed=st.integers(0, 10**9), parts=st.integers(2, 12))
def test_reduction_equals_enumeration(extreme, seed, parts):
    def cells(random):
        choices = [0, 1, 2.0**-30, 1 - 2.0**-30, 0.5]
        return {"p0": float(random.choice(choices) if extreme else random.random())}

    root = random_object(np.random.default_rng(seed), parts, cells, STRUCTURES)
    p0 = {part.id: part.cells["p0"] for part in root.part_copies()}
    states, result = Enumeration(root), at(loaded(root))
    assert result.reliability == approx(states.reliability(p0), rel=1e-10, abs=0)
    assert result.unreliability == approx(states.unreliability(p0), rel=1e-10, abs=0)
    expected = {name: states.criticality(p0, name) for name in p0}
    assert result.criticality == approx(expected, rel=1e-9, abs=1e-15)


@pytest.mark.parametrize(
    "cells, q",
    [
        ({"structure": "series", "quantity": 1000, "failure_rate": 1e-18}, 1e-15),
        ({"structure": "parallel", "quantity": 3, "failure_rate": 1e-5}, -(math.expm1(-1e-5) ** 3)),
        ({"structure": "k_of_n", "quantity": 3, "required": 2, "failure_rate": 1e-12}, 3e-24),
        ({"structure": "standby", "quantity": 2, "failure_rate": 1e-12}, 5e-25),
    ],
)
def test_a_tiny_unreliability_keeps_its_digits(cells, q):
    assert at(from_records([{"id": "a"} | cells]), 1).unreliability == approx(q, rel=1e-9, abs=0)


def test_a_billion_copies():
    count, spare = 10**9, 1000
    group = {"id": "a", "quantity": count, "failure_rate": 1e-6, "structure": "k_of_n"}
    result = at(from_records([group | {"required": count - spare}]), 1)
    q = -math.expm1(-1e-6)
    assert result.reliability == approx(stats.binom.cdf(spare, count, q), rel=1e-6)
    assert result.criticality["a"] == approx(stats.binom.pmf(spare, count - 1, q), rel=1e-6)


def test_large_unlike_rows_in_one_k_of_n():
    block = {"id": "b", "structure": "k_of_n", "required": 2 * 10**6 - 30}
    rows = [{"id": i, "parent": "b", "quantity": 10**6, "p0": 1 - i * 1e-5} for i in (1, 2)]
    failed = np.convolve(*(stats.binom.pmf(range(31), 10**6, q) for q in (1e-5, 2e-5)))
    assert at(from_records([block, *rows])).reliability == approx(failed[:31].sum(), rel=1e-8)
    with pytest.raises(engine.InputError, match=r"Row 2 \(b\).*too many unlike"):
        at(from_records([block | {"required": 10**6}, *rows]))


def test_a_chain_ten_thousand_levels_deep():
    rows, expected = [], 1.0
    for level in range(10_000):
        structure, p0 = ("parallel", 1e-4) if level % 2 else ("series", 0.9999)
        rows.append({"id": f"b{level}", "parent": f"b{level - 1}" * (level > 0)})
        rows[-1]["structure"] = structure
        rows.append({"id": f"p{level}", "parent": f"b{level}", "p0": p0})
    expected = 1e-4
    for level in reversed(range(9_999)):
        expected = 1 - (1 - expected) * 0.9999 if level % 2 else expected * 0.9999
    result = at(from_records(rows))
    assert result.reliability == approx(expected, rel=1e-9)
    assert result.criticality["p9999"] == approx(0.9999**9999, rel=1e-9)


def test_mean_life_of_two_of_three():
    obj = written("id,quantity,structure,required,failure_rate\na,3,k_of_n,2,1e-4")
    assert engine.reliability(obj).mttf == approx(5 / 6e-4, rel=1e-7)


@pytest.mark.parametrize("law", ["dn", "weibull", "lognormal", "gamma"])
@pytest.mark.parametrize("cv, mean", [(0.01, 1), (0.8, 1e12), (10, 500)])
def test_a_single_part_has_its_own_mean_life(law, cv, mean):
    obj = from_records([{"id": "a", "law": law, "cv": cv, "mean_life": mean, "p0": 0.9}])
    result = engine.reliability(obj)
    assert result.mttf == approx(0.9 * mean, rel=1e-6)
    assert result.warnings == () and result.curve["reliability"].is_monotonic_decreasing


def test_fixed_lives_and_parts_that_never_fail():
    obj = written("""
        id,parent,structure,law,mean_life,p0
        top,,parallel,,,
        a,top,,fixed,100,
        b,top,,fixed,120,0.5
        wire,,,none,,
        """)
    result = engine.reliability(obj, 100, times=[99.999, 100, 120])
    assert result.curve["reliability"].tolist() == approx([1, 0.5, 0])
    assert result.mttf == approx(110)
    assert result.ranking.set_index("id")["element"]["wire"] == "connector"
    assert engine.reliability(stored("bridge")).mttf == math.inf
    assert engine.reliability(written("id,p0,mean_life\na,0,10")).mttf == 0


def test_a_time_reserve_on_an_exponential_part():
    obj = written("id,mean_life,replace_time,diagnose_time,time_reserve\na,500,2,1,6")
    result = engine.reliability(obj, 500)
    assert result.reliability == approx(0.873423, abs=5e-7)
    assert result.mttf == approx(500 * math.exp(2), rel=1e-7)
    assert result.criticality["a"] == approx(math.exp(-2) * result.reliability * math.e)
    assert result.exact and result.warnings == ()


@pytest.mark.parametrize(
    "cells, hazard",
    [
        ({}, 5000),
        ({"law": "gamma", "cv": 0.5**0.5}, 10_000 - math.log(10_001)),
        ({"law": "lognormal", "cv": 0.1}, -stats.lognorm.logsf(5000 * 1.01**0.5, 0.09975135)),
        ({"law": "dn", "cv": 1}, -stats.invgauss.logsf(5000, 1)),
        ({"structure": "parallel", "quantity": 2}, 5000 - math.log(2)),
        ({"structure": "standby", "quantity": 2}, 5000 - math.log(5001)),
    ],
)
def test_a_long_time_reserve_outlasts_an_underflow(cells, hazard):
    obj = from_records([{"id": "a", "mean_life": 1, "replace_time": 1, "time_reserve": 8} | cells])
    result = at(obj, 5000)
    assert -math.log(result.reliability) == approx(hazard * math.exp(-8), rel=3e-3)
    assert result.exact == (not cells)
    assert result.steps["method"].tolist().count("approximate") == bool(cells)


def test_criticality_over_time_and_the_gain():
    obj = written("id,mean_life,shape,quantity\na,100,,2\nb,300,2,")
    result = engine.reliability(obj, 50, times=[0, "2d"], follow=["b"])
    assert result.criticality_curves["criticality"].tolist() == approx([1, math.exp(-0.96)])
    r_b = math.exp(-((50 / 300 * special.gamma(1.5)) ** 2))
    perfect_copy = math.exp(-0.5) * r_b
    assert result.ranking["gain"][0] == approx(perfect_copy - result.reliability)


def test_all_bad_options_are_named():
    with pytest.raises(engine.InputError) as caught:
        engine.reliability(stored("station"), -1, times=["x"], follow=["fans"])
    assert [problem.column for problem in caught.value.problems] == ["at", "times", "follow"]


def test_cancelling_stops_at_the_next_step():
    seen = []
    control = engine.Control(lambda fraction, _: (seen.append(fraction), control.cancel()))
    with pytest.raises(engine.Cancelled):
        engine.reliability(stored("station"), control=control)
    assert len(seen) == 1
