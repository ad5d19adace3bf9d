import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

import engine
from engine.periodic.optimiser import search
from tests.structure.plain import Enumeration, from_records, loaded, random_object
from tests.support import OBJECTS, command, command_json, stored, written

PUBLISHED = ["--life=12y", "--period=3y", "--required=0.9"]
LEVELS = (0, 0.5, 1)


@pytest.mark.parametrize(
    "kind, cheapest, cost, efficiency, best, lowest",
    [
        ("series", (0, 1, 1), 150, 0.61654, (1, 0.5, 1), 0.91001),
        ("parallel", (1, 1, 0), 90, 0.61528, (1, 1, 0.5), 0.91384),
        ("mixed", (0, 1, 1), 150, 0.70001, (1, 0.5, 1), 0.91608),
    ],
)
def test_the_published_examples(capsys, kind, cheapest, cost, efficiency, best, lowest):
    start = ["optimize", OBJECTS / f"periodic_{kind}.csv", *PUBLISHED]
    found = command_json(capsys, *start)
    assert found["feasible"] and found["proven"] and found["cost"] == cost
    assert found["efficiency"] == dict(zip("123", cheapest, strict=True))
    assert found["system_efficiency"] == approx(efficiency, abs=5e-6)
    found = command_json(capsys, *start, "--budget=150", "--levels=0,0.5,1")
    assert found["efficiency"] == dict(zip("123", best, strict=True))
    assert found["minimum"] == approx(lowest, abs=5e-6)


def test_when_nothing_is_feasible(capsys):
    start = ["optimize", OBJECTS / "periodic_series.csv", *PUBLISHED]
    found = command_json(capsys, *start, "--budget=149")
    assert (found["feasible"], found["least_budget"], found["cost"]) == (False, 150, 120)
    assert "the least sufficient budget is 150" in command(capsys, *start, "--budget=149")[1]
    found = command_json(capsys, *start, "--required=0.92")
    assert (found["feasible"], found["least_budget"]) == (False, None)
    assert "No budget is enough" in command(capsys, *start, "--required=0.92")[1]
    code, _, err = command(capsys, *start, "--budget=-1", "--levels=0,2")
    assert code == 2 and "budget: " in err and "levels: " in err


def _hazards(rate, d, life, period):
    """Of an exponential part, at the end of each tooth."""
    hazard, found = 0.0, []
    for start in np.arange(0, life, period):
        found.append(hazard + rate * min(period, life - start))
        hazard = -math.log1p((1 - d) * math.expm1(-found[-1]))
    return np.array(found)


def _part(random):
    cost = round(random.uniform(0, 2), int(random.integers(0, 3)))
    return {"failure_rate": random.uniform(1e-4, 4e-3), "service_cost": cost}


def _every_programme(root, states, period):
    """The curve at the end of each tooth, and the cost."""
    parts = {part.id: part.cells for part in root.part_copies()}
    programmes = np.array(list(product(range(3), repeat=len(parts))))
    chances, costs = 1.0, 0.0
    for copy, name in enumerate(states.ids):
        level = programmes[:, list(parts).index(name)]
        hazards = np.array([_hazards(parts[name]["failure_rate"], d, 100, period) for d in LEVELS])
        r = np.exp(-hazards[level])[:, :, None]
        chances = chances * np.where(states.states[copy], r, 1 - r)
        costs = costs + (r.shape[1] - 1) * level / 2 * parts[name]["service_cost"]
    return chances @ states.works, costs.round(9)


@settings(max_examples=80)
@given(seed=st.integers(0, 10**9), period=st.sampled_from([25, 28, 29, 30, 36, 40]))
def test_the_optimum_equals_enumeration(seed, period):
    random = np.random.default_rng(seed)
    root = random_object(random, 6, _part, ["series", "series", "parallel", "k_of_n", "network"])
    curve, costs = _every_programme(root, Enumeration(root), period)
    lowest, end = curve.min(axis=1), curve[:, -1]
    required = lowest.min() + random.random() * np.ptp(lowest)
    passing, obj = lowest >= required, loaded(root)

    cheapest = engine.optimize(obj, 100, period, required, levels=LEVELS)
    least = costs[passing].min()
    assert cheapest.feasible and cheapest.proven and cheapest.cost == approx(least)
    again = engine.curves(obj, 100, period, required, cheapest.efficiency, longest_period=False)
    assert again.meets_requirement and again.minimum == approx(cheapest.minimum, rel=1e-10)
    assert again.final == approx(end[passing & (costs == least)].max(), rel=1e-10)

    budget = float(random.choice(np.sort(costs[costs >= least])[:30]))
    best = engine.optimize(obj, 100, period, required, budget, LEVELS)
    allowed = passing & (costs <= budget)
    again = engine.curves(obj, 100, period, required, best.efficiency, longest_period=False)
    assert best.proven and again.meets_requirement
    assert again.final == approx(end[allowed].max(), rel=1e-10)
    assert best.cost == approx(costs[allowed & (end >= end[allowed].max() * (1 - 1e-13))].min())
    assert (best.system_efficiency, best.cost) == approx((again.system_efficiency, again.cost))


def _long_series(count):
    random = np.random.default_rng(count)
    rates, costs = random.uniform(1e-6, 1e-4, count), random.integers(1, 500, count)
    rows = [{"id": i, "failure_rate": rates[i], "service_cost": costs[i]} for i in range(count)]
    return from_records(rows), rates, costs


@pytest.mark.parametrize("period", [25, 28.5, 29, 29.5])
@pytest.mark.parametrize("whole_fronts", [400, 0])
def test_sixty_parts_in_series_equal_an_integer_programme(monkeypatch, whole_fronts, period):
    monkeypatch.setattr(search, "_MOST_FOR_WHOLE_FRONTS", whole_fronts)
    obj, rates, costs = _long_series(60)
    hazards = np.array([_hazards(rate, d, 100, period) for rate in rates for d in LEVELS]).T
    most = 45 * rates.sum()
    solved = milp(
        3 * np.outer(costs, LEVELS).ravel(),
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(np.repeat(np.eye(60), 3, axis=1), 1, 1),
            LinearConstraint(hazards / most * 1e4, ub=1e4),
        ],
        options={"mip_rel_gap": 0},
    )
    found = engine.optimize(obj, 100, period, math.exp(-most), levels=LEVELS)
    assert found.proven and found.cost == approx(solved.fun)


@pytest.mark.parametrize("top, period", [("series", 25), ("series", 29), ("parallel", 28)])
def test_the_bound_for_large_objects_finds_what_whole_fronts_do(monkeypatch, top, period):
    random, rows = np.random.default_rng(period), [{"id": "top", "structure": top}]
    for block in range(12):
        rows.append({"id": block, "parent": "top", "structure": ("series", "parallel")[block % 2]})
        rows += [{"id": f"{block}.{i}", "parent": block} | _part(random) for i in range(4)]
    obj = from_records(
        [row | {"p0": 0.3} if "failure_rate" in row and top == "parallel" else row for row in rows]
    )
    required = engine.optimize(obj, 100, period, 0, levels=[0.5]).minimum

    def answers():
        cheapest = engine.optimize(obj, 100, period, required, levels=LEVELS)
        best = engine.optimize(obj, 100, period, required, cheapest.cost * 1.02, LEVELS)
        assert cheapest.proven and best.proven
        return cheapest.cost, cheapest.system_efficiency, best.cost, best.system_efficiency

    whole = answers()
    monkeypatch.setattr(search, "_MOST_FOR_WHOLE_FRONTS", 0)
    assert answers() == approx(whole, rel=1e-10)


def test_past_its_limits_the_search_is_close_and_says_that_it_is_not_proven(monkeypatch):
    obj = _long_series(150)[0]
    proven = engine.optimize(obj, 100, 25, 0.7)
    monkeypatch.setattr(search, "_MOST_FOR_WHOLE_FRONTS", 0)
    monkeypatch.setattr(search, "_MOST_FOR_A_PROOF", 0)
    rough = engine.optimize(obj, 100, 25, 0.7)
    assert proven.proven and not rough.proven and "Not proven" in rough.warnings[-1]
    assert proven.cost <= rough.cost < 1.02 * proven.cost
    assert engine.curves(obj, 100, 25, 0.7, rough.efficiency).meets_requirement


def test_a_large_block_of_unlike_members_is_searched_greedily():
    block = {"id": "b", "structure": "k_of_n", "required": 22}
    rows = [{"id": i, "parent": "b", "mean_life": 1000, "service_cost": 1 + i} for i in range(24)]
    obj = from_records([block, *rows])
    ten_cheapest = {str(i): int(i < 10) for i in range(24)}
    required = engine.curves(obj, 100, 25, efficiency=ten_cheapest).minimum - 1e-9
    found = engine.optimize(obj, 100, 25, required)
    assert found.efficiency == ten_cheapest and not found.proven


def test_nothing_is_spent_where_it_does_not_help():
    obj = written("id,mean_life,p0,service_cost\na,100,,0.1\nb,100,,0.2\nc,,0.99,5\nd,never,,0")
    found = engine.optimize(obj, 20, 10, 0.5, budget=1000)
    assert found.efficiency == {"a": 1, "b": 1, "c": 0, "d": 0} and found.cost == 0.3
    assert engine.optimize(obj, 20, 10, 0.5, budget=0.3).cost == 0.3


def test_the_frontier_rises_from_no_service_to_full_service():
    frontier = engine.optimize(stored("periodic_series"), "12y", "3y").frontier
    assert frontier["cost"].tolist() == [0, 30, 60, 90, 120, 150, 180]
    assert frontier["minimum"].iloc[[0, -1]].tolist() == approx([0.86669, 0.91478], abs=5e-6)
    assert frontier["meets_requirement"].tolist() == [False] * 5 + [True] * 2


def test_missing_and_misplaced_costs_get_a_warning():
    obj = written("id,parent,mean_life,service_cost\nrack,,,9\ncard,rack,1e6,")
    first, second = engine.optimize(obj).warnings
    assert "(rack)" in first and "Not counted" in first and "(card)" in second


def test_the_search_can_be_cancelled():
    control = engine.Control(lambda fraction, _: fraction > 0.5 and control.cancel())
    with pytest.raises(engine.Cancelled):
        engine.optimize(_long_series(100)[0], 100, 25, 0.7, control=control)
