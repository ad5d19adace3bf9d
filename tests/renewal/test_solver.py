import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import special, stats

import engine
from engine.renewal import refinement
from tests.support import OBJECTS, command, command_json, stored, written

HEADER = "id,parent,quantity,law,mean_life,cv,replace_time,replace_cost,diagnose_time\n"


def lone_part(law, mean, cv):
    return written(f"id,law,mean_life,cv,replace_time\npart,{law},{mean!r},{cv!r},1")


def assert_within_stated_error(result, horizon, failures):
    assert result.method == "exact"
    assert result.mtbf.low * (1 - 1e-10) <= horizon / failures <= result.mtbf.high * (1 + 1e-10)


def assert_agrees_with_simulation(obj, runs=3000, **options):
    exact = engine.solve(obj, **options)
    simulated = engine.simulate(obj, runs=runs, **options)
    assert exact.method == "exact"
    for name in ("mtbf", "mttr", "availability", "cost_rate"):
        ours, theirs = getattr(exact, name), getattr(simulated, name)
        tolerance = 4 * (theirs.high - theirs.low) / 3.92 + (ours.high - ours.low)
        assert ours.value == pytest.approx(theirs.value, abs=tolerance, rel=1e-9), name


@pytest.mark.parametrize(
    ("name", "mode", "mtbf", "mttr"),
    [
        ("hierarchy_exponential", "a", 1000.0, 1.550),
        ("hierarchy_cv1", "a", 1266.9, 1.830),
        ("hierarchy", "a", 1463.8, 2.023),
        ("hierarchy_exponential", "b", 1000.0, 5.450),
        ("hierarchy_cv1", "b", 1000.0, 5.450),
        ("hierarchy", "b", 1009.1, 5.450),
    ],
)
def test_published_hierarchy(name, mode, mtbf, mttr):
    result = engine.solve(stored(name), mode=mode, horizon=200_000)
    assert result.method == "exact"
    assert (round(result.mtbf.value, 1), round(result.mttr.value, 3)) == (mtbf, mttr)
    assert result.mtbf.high - result.mtbf.low < 0.2


def test_one_dn_part():
    result = engine.solve(lone_part("dn", 10_000, 0.8), horizon=20_000)
    assert round(result.by_row["failures"].item(), 5) == 1.81490


def test_fixed_lives_and_the_open_end_of_the_horizon():
    obj = written("id,law,mean_life,replace_time\nA,fixed,100,10\nB,fixed,120,10")
    result = engine.solve(obj, horizon=260)
    assert (result.mtbf.value, round(result.availability.value, 5)) == (65, 0.86667)
    assert engine.solve(obj, horizon=240).by_row["failures"].tolist() == [2, 1]


def test_availability_of_one_part():
    obj = written("id,mean_life,replace_time\npart,100,10")
    assert round(engine.solve(obj).availability.value, 5) == 0.90909


@pytest.mark.parametrize("lives", [1e-3, 0.03, 0.5, 1.0, 1.04, 7.0, 1e3, 1e6])
@pytest.mark.parametrize("cv", [0.05, 0.3, 1.0, 3.0])
@pytest.mark.parametrize("law", ["gamma", "dn"])
def test_stated_error_holds_where_sums_of_lives_have_a_closed_form(law, cv, lives):
    count = np.arange(1, 4000)
    if law == "gamma":
        failures = special.gammainc(count / cv**2, 1 / (lives * cv**2)).sum()
    else:
        failures = stats.invgauss.cdf(1, cv**2 / count, scale=count**2 * lives / cv**2).sum()
    result = engine.solve(lone_part(law, 1000 * lives, cv), horizon=1000)
    if failures < 1e-250:
        assert result.mtbf.value is None and result.mtbf.low > 0 and result.mttr.value is None
    else:
        assert_within_stated_error(result, 1000, failures)


def weibull_renewals(shape, x):
    """The power series of Smith and Leadbetter, at x scales."""
    moments = [math.gamma(k * shape + 1) / math.factorial(k) for k in range(60)]
    terms = [0.0]
    for k in range(1, 60):
        terms.append(moments[k] - sum(moments[j] * terms[k - j] for j in range(1, k)))
    return sum(
        (-1) ** (k - 1) * terms[k] * x ** (k * shape) / math.gamma(k * shape + 1)
        for k in range(1, 60)
    )


@pytest.mark.parametrize("shape", [0.3, 0.5, 0.8])
@pytest.mark.parametrize("scales", [1e-6, 0.1, 3])
def test_stated_error_holds_for_early_failures(shape, scales):
    obj = written(f"id,shape,scale,replace_time\npart,{shape},{1000 / scales},1")
    result = engine.solve(obj, horizon=1000)
    assert_within_stated_error(result, 1000, weibull_renewals(shape, scales))


@pytest.mark.parametrize("shape", [0.5, 0.8, 25])
def test_stated_error_holds_over_a_thousand_weibull_lives(shape):
    obj = written(f"id,shape,mean_life,replace_time\npart,{shape},1,1")
    asymptote = 1000 + (obj.tree.lives.cv[1] ** 2 - 1) / 2
    assert_within_stated_error(engine.solve(obj, horizon=1000), 1000, asymptote)


def test_copies_in_a_unit_fail_as_their_minimum():
    """The least of n Weibull lives is Weibull, with the scale over n ** (1 / shape)."""
    obj = written(
        """
        id,parent,quantity,shape,scale,replace_time
        block,,3,,,1
        part,block,1000000,0.8,1e10,2
        """
    )
    failures = 3 * weibull_renewals(0.8, 1000 / (1e10 / 1e6**1.25))
    assert_within_stated_error(engine.solve(obj, horizon=1000), 1000, failures)


@st.composite
def series_trees(draw, cvs=(0.05, 0.3, 0.8, 1.5), means=(300, 1000, 2500, 20_000)):
    lines = ["root,,1,,,,9,50,"]
    assemblies = ["root"]
    for number in range(draw(st.integers(2, 9))):
        parent, quantity = draw(st.sampled_from(assemblies)), draw(st.integers(1, 2))
        repair = f"{draw(st.sampled_from(['', 1, 2, 4, 12]))},{draw(st.integers(1, 90))}"
        if draw(st.booleans()):
            assemblies.append(f"block{number}")
            lines.append(f"block{number},{parent},{quantity},,,,{repair},")
            parent, repair = f"block{number}", f"{draw(st.sampled_from([0.5, 3, 20]))},7"
        law = draw(st.sampled_from(["exponential", "dn", "weibull", "lognormal", "gamma"]))
        life = f"{law},{draw(st.sampled_from(means))},{draw(st.sampled_from(cvs))}"
        lines.append(f"part{number},{parent},{quantity},{life},{repair},{number / 4}")
    return written(HEADER + "\n".join(lines))


@settings(max_examples=30)
@given(series_trees(), st.sampled_from("ab"), st.sampled_from(["time", "cost"]))
def test_agrees_with_the_simulator(obj, mode, rule):
    assert_agrees_with_simulation(obj, mode=mode, rule=rule, horizon=30_000)


@settings(max_examples=15)
@given(series_trees(cvs=(0.05, 0.5, 2.2), means=(100, 1000, 1e4, 1e10)))
@example(
    written(
        HEADER
        + "root,,1,,,,9,50,\na,root,1,dn,100,0.5,,1,0\nb,root,1,exponential,100,,0.5,7,0.25\n"
        "c,root,1,weibull,100,2.2,0.5,7,0.5"
    )
)
def test_nested_units_stay_within_their_error_on_a_far_finer_grid(obj):
    usual = engine.solve(obj, horizon=5000, runs=10)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(refinement, "_FEWEST_STEPS", 2**14)
        finer = engine.solve(obj, horizon=5000, runs=10)
    if usual.method == "simulation" or finer.method == "simulation":
        assert "fine enough" in (usual.reason or finer.reason)
    else:
        assert usual.cost_rate.low <= finer.cost_rate.high * (1 + 1e-12)
        assert finer.cost_rate.low <= usual.cost_rate.high * (1 + 1e-12)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("id,quantity,structure,mean_life,replace_time\npump,2,parallel,1000,50", "redundancy"),
        ("id,mean_life,replace_time,time_reserve\npump,1000,5,1", "time reserves"),
        (HEADER + "box,,,,,,1,,\nfuse,box,,fixed,900,,2,,", "fixed life"),
        ("id,mean_life,cv,replace_time\npump,1,0.01,1", "fine enough"),
    ],
)
def test_hands_over_to_simulation_and_says_so(table, reason):
    result = engine.solve(written(table), runs=20)
    assert result.method == "simulation" and reason in result.reason
    assert reason in result.warnings[0]
    assert result.mtbf == engine.simulate(written(table), runs=20).mtbf


def test_command(capsys):
    arguments = ("solve", OBJECTS / "hierarchy.csv", "--horizon", "200000h")
    printed = command_json(capsys, *arguments)
    assert printed["method"] == "exact"
    assert printed["mtbf"]["low"] < printed["mtbf"]["value"] < printed["mtbf"]["high"]
    assert "1,463.8" in command(capsys, *arguments)[1]
    code, _, err = command(capsys, *arguments[:-1], "soon")
    assert code == 2 and "horizon" in err
