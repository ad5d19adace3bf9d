import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import engine
from tests.structure.networks import bridges, grid_of_lines, grid_of_nodes, network
from tests.structure.plain import Enumeration, Row, from_records, loaded
from tests.support import stored


def solved(links, p0=0.9):
    return engine.reliability(from_records(network(links, p0=p0)), 0, times=[], mttf=False)


def test_the_bridge():
    result = engine.reliability(stored("bridge"))
    assert result.reliability == approx(0.97848, abs=1e-12)
    assert result.criticality["E"] == approx(0.99**2 - (1 - 0.19**2))


def test_patterns_are_recognised_before_factoring():
    result = solved({"a": [], "b": ["a"], "c": ["a"], "d": ["c"], "e": ["b", "d"]})
    assert result.steps[["structure", "members"]].to_numpy().tolist() == [
        ["series", "c, d"],
        ["parallel", "b, step 1"],
        ["series", "a, step 2, e"],
    ]


def test_a_chain_of_fifty_bridges():
    assert solved(bridges(50)).reliability == approx(0.97848**50, rel=1e-11)


def test_a_self_dual_grid_is_crossed_half_the_time():
    assert solved(grid_of_lines(7, 6, corners=False), 0.5).reliability == approx(0.5, rel=1e-11)


def test_a_six_by_six_grid_against_flood_filling():
    working = np.random.default_rng(1).random((100_000, 6, 6)) < 0.75
    wet = np.zeros((len(working), 8, 8), dtype=bool)
    wet[:, 0, 1] = True
    for _ in range(30):
        beside = wet[:, :-2, 1:-1] | wet[:, 2:, 1:-1] | wet[:, 1:-1, :-2] | wet[:, 1:-1, 2:]
        wet[:, 1:-1, 1:-1] = working & beside
    share = wet[:, 6, 6].mean()
    error = (share * (1 - share) / len(wet)) ** 0.5
    assert solved(grid_of_nodes(6), 0.75).reliability == approx(share, abs=4 * error)


@given(seed=st.integers(0, 10**9), density=st.sampled_from([0.1, 0.2, 0.35]))
def test_twelve_members_with_cycles_equal_enumeration(seed, density):
    random = np.random.default_rng(seed)
    links = random.random((12, 12)) < density
    links[np.arange(2, 12), random.integers(0, np.minimum(np.arange(2, 12), 10))] = True
    links[:2] = links[:, 10:] = links[np.diag_indices(12)] = False
    feeders = [";".join(f"m{j}" for j in np.flatnonzero(row)) for row in links]
    p0 = {f"m{i}": random.random() for i in range(12)}
    members = [Row(m, {"p0": p0[m], "fed_by": f}) for m, f in zip(p0, feeders, strict=True)]
    root = Row("net", {"structure": "network"}, members)
    states, result = Enumeration(root), engine.reliability(loaded(root), 0, times=[], mttf=False)
    assert result.reliability == approx(states.reliability(p0), rel=1e-10)
    assert result.criticality == approx({m: states.criticality(p0, m) for m in p0}, rel=1e-8)


def test_a_network_that_is_too_hard_is_refused_by_name():
    with pytest.raises(engine.InputError, match=r"Row 2 \(net\), column structure.*too hard"):
        solved(grid_of_nodes(16))


@pytest.mark.parametrize(
    "links",
    [
        {"a": [], "x": ["y"], "y": ["x"]},
        {"in": [], "a": ["in", "x"], "x": ["a"], "out": ["a"]},
    ],
    ids=["cut off", "dead end"],
)
def test_a_member_on_no_path_gets_a_warning(links):
    result = solved(links)
    assert result.reliability == approx(0.9) and result.criticality["x"] == 0
    assert "(x)" in result.warnings[0] and "(a)" not in result.warnings[0]
