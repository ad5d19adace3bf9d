"""Rare stops behind reserves: right on average, covered by their intervals, and paired."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

import engine
from engine.simulation.execution.batches import Halt, run_batch
from engine.simulation.preparation import boosts
from engine.simulation.preparation.blueprint import blueprint_of
from sample_objects import SAMPLES
from tests.simulation.chains import Block, object_of, yearly
from tests.simulation.samples import (
    assert_near,
    on_general_kernel,
    random_plant,
    random_real_plant,
    standard_error,
)
from tests.support import stored, written

CHAINS = {
    "a triple": ([Block(3, 1, 5e4, 8)], 1),
    "four in parallel": ([Block(4, 1, 5e4, 8)], 1),
    "a triple that hardly ever fails": ([Block(3, 1, 5e6, 8)], 2),
    "a pair with no spare": ([Block(2, 1, 1e5, 8, 0, 300)], 1),
    "a pair with one spare": ([Block(2, 1, 5e4, 8, 1, 300)], 1),
    "a pair with two spares": ([Block(2, 1, 5e4, 8, 2, 300)], 1),
    "a triple with one spare": ([Block(3, 1, 5e4, 8, 1, 300)], 1),
    "two of four, with two crews": ([Block(4, 2, 3e4, 20, 1, 200)], 2),
    "a long job that holds the crew": ([Block(2, 1, 1e5, 1), Block(3, 1, 1e6, 500)], 1),
}
FIGURES = ("downtime_per_year", "failures_per_year")


@pytest.mark.parametrize("case", CHAINS)
def test_rare_stops_agree_with_their_markov_chain(case):
    blocks, crews = CHAINS[case]
    result = engine.simulate(object_of(blocks), model="plant", crews=crews, precision=0.1)
    assert result.converged
    for name, truth in zip(FIGURES, yearly(blocks, crews), strict=True):
        # The chain is in its long run, and the plant starts new.
        assert_near(getattr(result, name), truth, 0.002 * truth)


@pytest.mark.slow
@pytest.mark.parametrize("case", CHAINS)
def test_their_intervals_cover(case):
    blocks, crews = CHAINS[case]
    obj, options = object_of(blocks), {"model": "plant", "crews": crews, "workers": 1}
    results = [engine.simulate(obj, seed=seed, runs=300, **options) for seed in range(250)]
    for name, truth in zip(FIGURES, yearly(blocks, crews), strict=True):
        estimates = [getattr(result, name) for result in results]
        assert np.mean([found.low <= truth <= found.high for found in estimates]) >= 0.92, name


def test_a_stop_once_in_forty_million_years_has_its_figure_and_its_tables():
    result = engine.simulate(stored("faults/rare_triple"), model="plant", crews=1, precision=0.05)
    assert result.converged and result.failures == 0 and result.runs < 20_000
    assert_near(result.downtime_per_year, 6 * (8 / 50_000) ** 3 * 8760)
    assert_near(result.mttr, 8)
    assert not any("never failed" in warning for warning in result.warnings)
    for table in (result.by_row, result.why_down):
        assert table["downtime_per_year"].sum() == pytest.approx(result.downtime_per_year.value)
    assert result.by_year["downtime"].mean() == pytest.approx(result.downtime_per_year.value)


@pytest.mark.parametrize("make", [random_plant, random_real_plant])
@pytest.mark.parametrize("seed", range(6))
def test_branches_leave_the_run_alone_and_move_no_mean(make, seed, monkeypatch):
    """With so many branches that even common failures are boosted."""
    monkeypatch.setattr(boosts, "_BRANCHES", 64)
    monkeypatch.setattr(boosts, "_WORTH_BRANCHING", 0)
    strategy = ("none", "scheduled", "condition", "none")[seed % 4]
    obj, settings = make(Random(seed), strategy, lives=(3000, 100_000), runs=1500)
    blueprint = blueprint_of(obj.tree, settings)
    assert len(blueprint.site.sources)
    bare = replace(blueprint, site=replace(blueprint.site, sources=blueprint.site.sources[:0]))
    branched, plain = (run_batch(each, range(200), Halt()) for each in (blueprint, bare))
    assert branched.years == pytest.approx(plain.years, rel=1e-6, abs=1e-4)
    assert np.array_equal(branched.demands, plain.demands)
    assert not np.array_equal(branched.outcomes, plain.outcomes)

    found = engine.simulate(obj, settings)
    played = on_general_kernel(obj, replace(settings, runs=20_000, seed=2))
    for name in (*FIGURES, "cost_rate", "output", "present_value"):
        other = getattr(played, name)
        assert_near(getattr(found, name), other.value, standard_error(other))


def test_they_take_most_of_the_scatter_off_the_pumping_station():
    obj = engine.load(SAMPLES["pumping_station"].path)
    settings = engine.Settings(model="plant", rule="soonest", crews=2, call_out=2, runs=6000)
    found, played = engine.simulate(obj, settings), on_general_kernel(obj, settings)
    assert found.failures == played.failures
    error = standard_error(played.downtime_per_year)
    assert_near(found.downtime_per_year, played.downtime_per_year.value, error)
    assert standard_error(found.downtime_per_year) < 0.6 * error


def test_a_comparison_of_rare_stops_stays_paired():
    first, second = (
        written(f"""
            id,quantity,structure,mean_life,replace_time,replace_cv
            pump,3,parallel,50000,8,1
            fan,3,parallel,50000,{hours},1
        """)
        for hours in (4, 4.1)
    )
    options = {"model": "plant", "crews": 2, "runs": 5000}
    before, after = engine.compare([first, second], exact=False, **options).scenarios
    truth = [yearly([Block(3, 1, 5e4, 8), Block(3, 1, 5e4, hours)], 2)[0] for hours in (4, 4.1)]
    difference = after.difference["downtime_per_year"]
    assert_near(difference, truth[1] - truth[0])
    assert standard_error(difference) < standard_error(before.results.downtime_per_year) / 3


def test_reserves_that_are_lost_far_more_often_than_was_thought_bring_no_flood_of_branches():
    """The supply that takes a pump down is no part of the estimate that steers the branches."""
    obj = written("""
        id,parent,structure,mean_life,replace_time,needs,when_down
        pumps,,parallel,,,,
        a,pumps,,1e6,1,board,
        b,pumps,,1e6,1,,
        board,,,200,100,,100%
    """)
    settings = engine.Settings(model="plant", runs=300)
    result = engine.simulate(obj, settings)
    assert_near(result.failures_per_year, 8760 / 1e6 / 3, 1e-5)
    assert result._sample.seen_failures < 500 * result.runs


@pytest.mark.parametrize(("law", "cv"), [("exponential", ""), ("weibull", 0.9), ("dn", 1.5)])
def test_parts_that_sleep_until_they_are_touched_change_no_figure(law, cv):
    obj = written(f"""
        id,parent,quantity,law,mean_life,cv,replace_time,replace_cost,stock,lead_time
        board,,40,,,,2,100,1,500
        chip,board,10,{law},1e6,{cv},5,1,,
        fuse,board,2,,2e6,,1,10,,
        fan,board,,weibull,5e4,0.4,1,20,,
    """)
    settings = engine.Settings(model="plant", crews=1, ageing_while_down=True, runs=1500)
    assert len(blueprint_of(obj.tree, settings).site.sleepers) == 480
    found, played = engine.simulate(obj, settings), on_general_kernel(obj, settings)
    for name in (*FIGURES, "cost_rate"):
        other = getattr(played, name)
        assert_near(getattr(found, name), other.value, standard_error(other))
    # No run may depend on what the one before it left behind.
    blueprint = blueprint_of(obj.tree, settings)
    together = run_batch(blueprint, range(30), Halt()).outcomes
    alone = [run_batch(blueprint, range(run, run + 1), Halt()).outcomes[0] for run in range(30)]
    assert np.array_equal(together, alone)


def test_a_price_moves_no_hour_and_a_rare_costly_part_counts_by_its_chance():
    first, second = (
        written(f"""
            id,quantity,structure,mean_life,replace_time,replace_cost,lead_time
            filter,,,400,0.5,20,
            rotor,,,2e6,100,5000,2000
            transformer,2,parallel,4e6,1,{price},
        """)
        for price in (1e3, 1e6)
    )
    after = engine.compare([first, second], model="plant", crews=1, runs=300).scenarios[1]
    assert after.difference["downtime_per_year"].value == pytest.approx(0, abs=1e-9)
    dearer = after.difference["cost_rate"]
    assert dearer.value == pytest.approx(2 * 999_000 / 4e6, rel=0.02)
    assert dearer.low > 0.9 * dearer.value
