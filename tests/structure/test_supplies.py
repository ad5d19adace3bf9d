"""Shared supplies, partial effects and fleets in R(t)."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import engine
from engine.structure import TypicalStructure, cut_sets, reduce_object, sharing
from tests.structure.plain import from_records, loaded
from tests.structure.plants import KINDS, PlantStates, random_plant
from tests.support import OBJECTS, command, command_json, written

HEADER = "id,parent,quantity,structure,required,mean_life,needs,when_down\n"
PLANTS = OBJECTS / "plant"


def _rates(root):
    return {part.id: part.cells["failure_rate"] for part in root.part_copies()}


def _part(random):
    return {"failure_rate": random.uniform(0.1, 1)}


def test_three_loads_on_two_supplies(capsys):
    found = command_json(capsys, "reliability", PLANTS / "three_loads.csv", "--at=200")
    assert found["reliability"] == approx(0.811193, abs=5e-7) and found["exact"]
    assert found["steps"][-1]["structure"] == "shared supplies, by factoring"
    assert found["steps"][-1]["members"] == "s1, s2, a, b, c"


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10**9), at=st.sampled_from([1e-7, 0.3, 2]), listed=st.sampled_from([0, 16])
)
def test_random_plants_equal_enumeration(seed, at, listed):
    root = random_plant(np.random.default_rng(seed), 11, _part)
    states, r = PlantStates(root), {k: math.exp(-v * at) for k, v in _rates(root).items()}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sharing, "_MOST_LISTED", listed)
        result = engine.reliability(loaded(root), at, times=[at], mttf=False)
    assert result.exact
    assert result.reliability == approx(states.reliability(r), rel=1e-10)
    assert result.unreliability == approx(states.unreliability(r), rel=1e-7, abs=0)
    expected = {name: states.criticality(r, name) for name in r}
    assert result.criticality == approx(expected, rel=1e-6, abs=1e-14 * result.unreliability)


@settings(max_examples=40)
@given(seed=st.integers(0, 10**9))
def test_the_parts_and_pairs_that_stop_it_equal_enumeration(seed):
    root = random_plant(np.random.default_rng(seed), 9, _part, [*KINDS, "standby"])
    states = PlantStates(root)

    def stops(*copies):
        return states.works[-1 - sum(1 << copy for copy in copies)] < 1

    singles = {name for copy, name in enumerate(states.ids) if stops(copy)}
    others = [copy for copy, name in enumerate(states.ids) if name not in singles]
    expected = {(states.ids[a], states.ids[b]) for a, b in combinations(others, 2) if stops(a, b)}
    found = cut_sets(loaded(root), 0.1)
    assert found.complete
    assert sorted(zip(found.table["first"], found.table["second"], strict=True)) == sorted(
        expected | {(name, "") for name in singles}
    )


def test_of_very_many_pairs_the_likeliest_are_listed():
    rows = [{"id": "all", "structure": "k_of_n", "required": 99}]
    rows += [{"id": f"p{n}", "parent": "all", "mean_life": 1e4 - n} for n in range(100)]
    found = cut_sets(from_records(rows), 10)
    assert not found.complete
    assert found.table.iloc[0].tolist() == ["p98", "p99", approx(100 / 9902 / 9901, rel=2e-3)]


def _boards(count, loads):
    rows = [{"id": f"s{n}", "mean_life": 1e3, "when_down": 1} for n in range(count)]
    return from_records(rows + loads)


def test_a_ring_of_sixty_boards():
    loads = []
    for n in np.random.default_rng(0).permutation(60):
        loads.append({"id": f"pair{n}", "structure": "parallel"})
        loads += [
            {"id": f"{n}.{k}", "parent": f"pair{n}", "mean_life": 500, "needs": f"s{(n + k) % 60}"}
            for k in (0, 1)
        ]
    s, p = math.exp(-0.05), math.exp(-0.1)
    from_board_to_board = np.array([[0, p], [p, 1 - (1 - p) ** 2]]) * [1 - s, s]
    expected = np.trace(np.linalg.matrix_power(from_board_to_board, 60))
    assert engine.reliability(_boards(60, loads), 50).reliability == approx(expected, rel=1e-10)


def test_two_votes_over_the_same_forty_boards():
    loads = [{"id": block, "structure": "k_of_n", "required": 36} for block in "ab"]
    loads += [
        {"id": f"{block}{n}", "parent": block, "mean_life": 1e3, "needs": f"s{n}"}
        for block in "ab"
        for n in range(40)
    ]
    live, p = np.arange(41), math.exp(-0.03)
    expected = stats.binom.pmf(live, 40, p) @ stats.binom.sf(35, live, p) ** 2
    result = engine.reliability(_boards(40, loads), 30, mttf=False)
    assert result.reliability == approx(expected, rel=1e-10)


@pytest.mark.parametrize("structure, required", [("series", 20_000), ("k_of_n", 19_990)])
def test_copies_are_counted_and_not_listed(structure, required):
    obj = written(
        f"{HEADER}a,,,,,1e3,,1\nb,,,,,1e3,,1\nhall,,,{structure},{required},,,\n"
        "rack,hall,20000,parallel,,,,\nleft,rack,,,,1e4,a,\nright,rack,,,,1e4,b,"
    )
    s, q = math.exp(-0.005), -math.expm1(-0.0005)
    both, one = (stats.binom.cdf(20_000 - required, 20_000, x) for x in (q * q, q))
    assert len(reduce_object(obj).scheme) < 30
    assert engine.reliability(obj, 5).reliability == approx(s * s * both + 2 * s * (1 - s) * one)


def test_rows_with_the_same_supplies_are_taken_together():
    loads = [{"id": n, "structure": "parallel"} for n in range(300)]
    loads += [
        {"id": f"{n}.{k}", "parent": n, "mean_life": 1e4 + n, "needs": f"s{k}"}
        for n in range(300)
        for k in (0, 1)
    ]
    obj, s, q = _boards(2, loads), math.exp(-0.05), -np.expm1(-50 / (1e4 + np.arange(300)))
    expected = s * s * np.prod(1 - q * q) + 2 * s * (1 - s) * np.prod(1 - q)
    assert engine.reliability(obj, 50).reliability == approx(expected)
    assert len(reduce_object(obj).scheme.steps[-1].members) == 5


def test_a_plant_that_is_too_tangled_is_refused(monkeypatch):
    monkeypatch.setattr("engine.structure.logic._ROOMS", (10,))
    random = np.random.default_rng(0)
    needs = (" or ".join(f"s{s}" for s in random.choice(30, 3, replace=False)) for _ in range(90))
    loads = [{"id": n, "mean_life": 1e3, "needs": text} for n, text in enumerate(needs)]
    with pytest.raises(engine.InputError, match="too many ways"):
        engine.reliability(_boards(30, loads))


STANDBY = HEADER + "s,,,,,2e3,,1\nt,,,,,3e3,,1\npumps,,,standby,,,,\n"


def test_standby_takes_a_lost_supply_as_lost_from_the_start_which_is_safe():
    result = engine.reliability(written(STANDBY + "a,pumps,,,,1e3,s,\nb,pumps,,,,1e3,t,"), 400)
    s, t, p = math.exp(-0.2), math.exp(-0.4 / 3), math.exp(-0.4)
    assert result.reliability == approx(s * t * p * 1.4 + (s + t - 2 * s * t) * p)
    assert not result.exact and "safe side" in result.warnings[0]
    a, b, *ends = np.random.default_rng(0).exponential([[1e3], [1e3], [2e3], [3e3]], (4, 10**5))
    first = np.minimum(a, ends[0])
    lasted = np.mean(np.maximum(first, np.minimum(first + b, ends[1])) > 400)
    assert lasted - 0.03 < result.reliability < lasted
    gain = result.ranking.set_index("id")["gain"]["pumps"]
    assert result.reliability + gain == approx(1 - (1 - s) * (1 - t))


def test_a_supply_of_a_whole_standby_block_is_exact():
    rows = "a,pumps,,,,1e3,,\nb,pumps,,,,2e3,,"
    result = engine.reliability(written(STANDBY.replace("standby,,,,", "standby,,,s,") + rows), 400)
    assert result.exact
    assert result.reliability == approx(math.exp(-0.2) * (2 * math.exp(-0.2) - math.exp(-0.4)))


def test_standby_on_more_supplies_than_are_told_apart_errs_on_the_safe_side():
    loads = [{"id": "b", "structure": "standby", "required": 6}]
    loads += [{"id": n, "parent": "b", "mean_life": 1e3, "needs": f"s{n}"} for n in range(8)]
    live = np.arange(9)
    apart = stats.binom.pmf(live, 8, math.exp(-0.02)) @ stats.poisson.cdf(live - 6, 0.12)
    assert apart - 0.02 < engine.reliability(_boards(8, loads), 20).reliability < apart


@settings(max_examples=15)
@given(seed=st.integers(0, 10**9))
def test_standby_lasts_at_least_as_long_as_running_reserves(seed):
    root = random_plant(np.random.default_rng(seed), 7, _part, ["series", "parallel", "standby"])
    hot = PlantStates(root).reliability({k: math.exp(-v / 2) for k, v in _rates(root).items()})
    result = engine.reliability(loaded(root), 0.5, times=[0], mttf=False)
    assert result.reliability > hot - 1e-6 and (result.ranking["criticality"] >= 0).all()


def test_a_time_reserve_does_not_bridge_a_supply_and_says_so():
    header = "id,parent,structure,mean_life,needs,when_down,time_reserve,replace_time\n"
    rows = "s,,,1e3,,1,,\ntank,,parallel,,,,2,2\na,tank,,1e3,s,,,\nb,tank,,1e3,,,,"
    result, p, q = engine.reliability(written(header + rows), 100), math.exp(-0.1), math.exp(-1)
    assert result.reliability == approx(p * (1 - (1 - p) ** 2) ** q + (1 - p) * p**q)
    assert result.reliability < (1 - (1 - p * p) * (1 - p)) ** q
    assert any("not to bridge" in warning for warning in result.warnings)
    rows = "air,,,,,1,2,2\nc,air,,1e3,,,,\nload,,,1e3,c,,,"
    result = engine.reliability(written(header + rows), 100)
    assert result.reliability == approx(p * p) and "is left out" in result.warnings[0]


@settings(max_examples=25)
@given(seed=st.integers(0, 10**9))
def test_a_formula_of_the_user_s_own_takes_part(seed):
    root = random_plant(np.random.default_rng(seed), 8, _part, ["series", "parallel"])
    own = TypicalStructure(
        "any", lambda row: row["structure"] == "parallel", lambda row, r, q: 1 - q.prod(axis=0)
    )
    plain, custom = (
        engine.reliability(loaded(root), 0.5, times=[0], mttf=False, structures=structures)
        for structures in ((), [own])
    )
    assert custom.reliability == approx(plain.reliability)
    assert custom.criticality == approx(plain.criticality, abs=1e-8)


def test_a_row_that_leaves_output_stops_nothing():
    alone = engine.reliability(written(HEADER + "fan,,,,,1e3,,60%"), 100)
    assert (alone.reliability, alone.mttf, alone.criticality) == (1, math.inf, {"fan": 0})
    beside = engine.reliability(written(HEADER + "fan,,,,,1e3,,60%\npump,,,,,500,,"), 100)
    assert beside.mttf == approx(500)


def test_a_fleet_s_figures_are_one_machine_s(capsys):
    found = command_json(capsys, "reliability", PLANTS / "trucks.csv", "--at=50")
    assert found["machines"] == 30 and found["mttf"] == approx(100)
    assert found["criticality"]["part"] == approx(math.exp(-0.45))
    assert "one machine of the 30" in command(capsys, "reliability", PLANTS / "trucks.csv")[1]
    rows = "f,,,fleet,,,,\nold,f,3,,,100,,\nnew,f,1,,,500,,"
    assert engine.reliability(written(HEADER + rows)).mttf == approx(200)


@pytest.mark.parametrize("analysis", [engine.reliability, engine.curves, engine.optimize])
@pytest.mark.parametrize("cause", ["", "0.1"])
def test_only_faults_in_the_structure_s_own_columns_refuse(analysis, cause):
    start = "id,quantity,structure,mean_life,common_cause,needs,when_down,stock\n"
    start += f"air,,,1e5,,,100%,\nvalve,,,1e5,,air,,\np,2,parallel,1e5,{cause},"
    for cells, column in (("nobody,,", "needs"), (",most,", "when_down")):
        with pytest.raises(engine.InputError) as raised:
            analysis(written(start + cells))
        assert [(p.row, p.column) for p in raised.value.problems] == [(4, column)]
    assert analysis(written(start + ",,plenty")).exact
