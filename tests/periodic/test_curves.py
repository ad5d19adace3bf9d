import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import engine
from engine.periodic.elements import Elements
from engine.periodic.programmes import overlay
from engine.periodic.schedule import Schedule
from engine.structure.reduction import reduce_object
from tests.structure.plain import Enumeration, from_records, loaded, random_object
from tests.support import OBJECTS, command, command_json, stored, written

KINDS = ("series", "parallel", "mixed")
LOWEST = {
    (0, 0, 0): (0.86669, 0.86212, 0.84464),
    (0, 1, 1): (0.90658, 0.90217, 0.91542),
    (1, 0, 1): (0.89846, 0.89737, 0.89793),
    (1, 1, 0): (0.89041, 0.90598, 0.89506),
    (1, 1, 1): (0.91478, 0.91726, 0.92370),
    (0.5, 0.5, 0.5): (0.90054, 0.90267, 0.90326),
}


@pytest.mark.parametrize("column, kind", list(enumerate(KINDS)))
@pytest.mark.parametrize("programme", LOWEST)
def test_the_published_examples(capsys, column, kind, programme):
    options = [f"--efficiency={part}={d}" for part, d in enumerate(programme, 1)]
    options += ["--life=12y", "--period=3y", "--required=0.9"]
    found = command_json(capsys, "curves", OBJECTS / f"periodic_{kind}.csv", *options)
    assert found["initial"] == approx((0.93139, 0.93340, 0.94575)[column], abs=5e-6)
    assert found["minimum"] == approx(LOWEST[programme][column], abs=5e-6)
    assert found["meets_requirement"] is (LOWEST[programme][column] >= 0.9)


@pytest.mark.parametrize(
    "kind, criticality, passing",
    [
        ("series", (0.941, 0.95, 0.97), ["0 1 1", "1 1 1"]),
        ("parallel", (0.222, 0.180, 0.111), ["0 1 1", "1 1 0", "1 1 1"]),
        ("mixed", (0.975, 0.242, 0.097), ["0 1 1", "1 1 1"]),
    ],
)
def test_published_criticality_and_the_programmes_that_pass(kind, criticality, passing):
    obj = stored(f"periodic_{kind}")
    parts = engine.curves(obj, "12y", "3y").parts.sort_values("id")
    assert parts["initial_criticality"].tolist() == approx(criticality, abs=5.1e-4)
    elements = Elements(obj.tree, reduce_object(obj))
    table = overlay(elements, Schedule(12 * 8760, 3 * 8760, 0.9), {}).table[1:]
    assert len(table) == 8 and table["programme"][table["meets_requirement"]].tolist() == passing


def _ageing_part(random):
    law = str(random.choice(["exponential", "weibull", "gamma", "lognormal", "dn"]))
    cells = {"law": law, "mean_life": random.uniform(50, 400), "p0": random.uniform(0.8, 1)}
    cells["efficiency"] = float(random.choice([0, 0.1, 0.5, 0.9, 1]))
    if law != "exponential":
        cells["shape" if law == "weibull" else "cv"] = random.uniform(0.5, 2)
    return cells


def _before_each_service(cells, life, period):
    """The rule as it is published, on scipy's laws."""
    mean, cv, shape = cells["mean_life"], cells.get("cv", 1), cells.get("shape", 1)
    law = {
        "gamma": lambda: stats.gamma(cv**-2, scale=mean * cv**2),
        "lognormal": lambda: stats.lognorm(
            math.log1p(cv**2) ** 0.5, scale=mean / math.hypot(1, cv)
        ),
        "dn": lambda: stats.invgauss(cv**2, scale=mean / cv**2),
    }.get(cells["law"], lambda: stats.weibull_min(shape, scale=mean / math.gamma(1 + 1 / shape)))()
    age, values = 0, []
    for start in np.arange(0, life, period):
        failed = law.cdf(age + min(period, life - start))
        values.append(cells["p0"] * (1 - failed))
        age = law.ppf((1 - cells["efficiency"]) * failed)
    return values


@settings(max_examples=25)
@given(seed=st.integers(0, 10**9), period=st.sampled_from([25, 30, 49, 120]))
def test_curves_equal_the_rule_applied_by_hand(seed, period):
    structures = ["series", "parallel", "k_of_n", "network"]
    root = random_object(np.random.default_rng(seed), 6, _ageing_part, structures)
    parts = {part.id: _before_each_service(part.cells, 100, period) for part in root.part_copies()}
    instants = [
        dict(zip(parts, values, strict=True)) for values in zip(*parts.values(), strict=True)
    ]
    states = Enumeration(root)
    expected = [states.reliability(instant) for instant in instants]
    result = engine.curves(loaded(root), 100, period, longest_period=False, follow=["x"])
    ends = result.curve["maintained"].to_numpy().reshape(len(expected), -1)[:, -1]
    assert ends == approx(expected, rel=1e-7)
    assert result.minimum == approx(min(expected), rel=1e-7)
    at_end = result.part_curves.groupby("id").last()
    assert at_end["reliability"].to_dict() == approx(instants[-1], rel=1e-7)
    criticality = {name: states.criticality(instants[-1], name) for name in parts}
    assert at_end["criticality"].to_dict() == approx(criticality, rel=1e-6)


def test_the_breach_the_lowest_point_and_the_longest_period_of_one_part():
    obj = written("id,failure_rate\na,0.001")
    result = engine.curves(obj, life=1000, period=300, required=0.8)
    allowed = -1000 * math.log(0.8)
    assert (result.first_breach, result.longest_period) == approx((allowed, allowed), rel=1e-7)
    assert (result.services, result.minimum_at) == (3, 900)
    assert (result.minimum, result.final) == approx((math.exp(-0.3), math.exp(-0.1)))
    assert result.system_efficiency == approx(1 - math.expm1(-0.1) / math.expm1(-1))
    assert engine.curves(obj, 1000, 300, math.exp(-0.3)).meets_requirement
    assert engine.curves(obj, 1000, 300, 0.3).longest_period == 1000
    assert engine.curves(obj, 1000, 300, 0.8, {"a": 0}).longest_period is None
    assert engine.curves(obj, 0.3, 0.1).services == 2


@pytest.mark.parametrize("d, required", [(1, 0.36), (1, 0.353), (0.5, 0.345), (0.5, 0.36)])
def test_the_longest_period_where_shorter_ones_fail(d, required):
    obj = written(f"id,failure_rate,efficiency\nleft,0.001,0\nserviced,0.0003,{d}")

    def lowest(period):
        serviced, hazards = 0.0, []
        for start in np.arange(0, 1000, period):
            serviced += 0.0003 * min(period, 1000 - start)
            hazards.append(serviced + 0.001 * min(start + period, 1000))
            serviced = -math.log1p((1 - d) * math.expm1(-serviced))
        return math.exp(-max(hazards))

    found = engine.curves(obj, 1000, 100, required).longest_period
    assert lowest(found) >= required
    assert all(lowest(period) < required for period in np.geomspace(found * 1.00001, 1000, 2000))
    assert engine.curves(obj, 1000, found, required).meets_requirement


def test_efficiencies_are_inherited_and_set_the_depth_of_control():
    obj = written("""
        id,parent,quantity,failure_rate,efficiency,service_cost
        rack,,2,,0,
        card,rack,3,1e-6,,7
        fan,rack,,9e-6,0.5,10
        drive,,,6e-6,,100
        """)
    result = engine.curves(obj, "3y", "1y")
    efficiencies = result.parts.set_index("id")["efficiency"].to_dict()
    assert efficiencies == {"card": 0, "fan": 0.5, "drive": 1}
    assert (result.depth_by_count, result.depth_by_rate) == approx((3 / 9, 24 / 30))
    assert result.cost == 2 * (0.5 * 10 * 2 + 100)
    assert engine.curves(obj, "3y", "1y", efficiency={"rack": "100%"}).depth_by_count == 1


@pytest.mark.parametrize("block", [{"structure": "standby"}, {"time_reserve": 1}])
def test_a_standby_or_time_reserve_block_is_one_part(block):
    top = {"id": "b", "efficiency": 0.6, "replace_time": 1} | block
    inner = {"id": "m", "parent": "b", "quantity": 2, "mean_life": 100, "cv": 0.7}
    obj = from_records([top, inner | {"efficiency": 1, "service_cost": 5}])
    result = engine.curves(obj, 200, 100)
    before, after = result.curve["maintained"][result.curve["time"] == 100]
    assert before == approx(engine.reliability(obj, 100).reliability)
    assert after == approx(1 - 0.4 * (1 - before))
    assert result.parts["id"].tolist() == ["b"] and result.cost == approx(6)
    assert "Row 3 (m), column efficiency: Ignored" in result.warnings[-1]


@pytest.mark.parametrize("d, breach", [(1, None), (0.5, 100), (0, 100)])
def test_only_a_full_service_postpones_a_fixed_life(d, breach):
    obj = written("id,law,mean_life,p0\na,fixed,100,\nb,,,0.95\nc,none,,")
    result = engine.curves(obj, 300, 60, efficiency={"a": d})
    assert result.first_breach == (breach and approx(breach))
    assert result.minimum == approx(0 if breach else 0.95)


def test_an_object_that_never_ages():
    result = engine.curves(stored("bridge"), required=0.99)
    assert result.first_breach == 0 and result.minimum == approx(0.97848)
    assert result.system_efficiency is result.depth_by_rate is result.longest_period is None


def test_the_command_prints_the_verdict_and_names_every_bad_option(capsys):
    file = OBJECTS / "periodic_series.csv"
    _, out, _ = command(capsys, "curves", file, "--life=12y", "--period=3y", "--efficiency=2=0")
    assert out.startswith("Serviced every 3 years, it falls below 90% after 11.71 years")
    bad = ["--period=1h", "--required=2", "--efficiency=systen=1", "--efficiency=1=7"]
    code, _, err = command(capsys, "curves", file, *bad)
    assert code == 2 and len(err.splitlines()) == 4 and 'Did you mean "system"' in err
