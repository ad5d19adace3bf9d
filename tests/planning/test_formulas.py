"""The screening formulas against closed forms and the simulator."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import engine
from engine.model import parse_duration
from engine.planning.backorders import best_stock, waiting_share
from engine.planning.design import design_of
from engine.planning.outage_shares import OUTPUT, UPTIME, OutageShares
from engine.planning.periods import PERIODS, period_text
from engine.planning.renewal_reward import Cycles
from engine.planning.working_time import renewal_hours, repair_hours
from tests.support import written


@given(st.floats(0.01, 50), st.floats(1, 1e6), st.floats(1, 1e4))
def test_the_best_stock_is_the_cheapest_by_summing_backorders(pipeline, at_stake, holding):
    stocks, demands = np.arange(150.0), np.arange(400)
    short = np.maximum(demands - stocks[:, None], 0) @ stats.poisson.pmf(demands, pipeline)
    assert waiting_share(stocks, pipeline) == pytest.approx(short / pipeline, abs=1e-9)
    costs = at_stake * short / pipeline + holding * stocks
    best = best_stock(np.array([[pipeline]]), np.array([[at_stake]]), np.array([holding]))
    assert costs[int(best[0])] == pytest.approx(costs.min())


@pytest.mark.parametrize("start_age", [0, 50_000])
def test_the_counts_are_near_the_simulated_ones(start_age):
    obj = written(
        "id,parent,law,mean_life,cv,replace_time,swap,renew_every\n"
        "unit,,,,,0.01,,\n"
        "a,unit,weibull,20000,0.4,0.01,unit,\n"
        "b,unit,dn,6000,0.5,0.01,b,\n"
        "c,,weibull,9000,0.35,0.01,,6000"
    )
    settings = engine.Settings(model="plant", start_age=start_age, runs=4000)
    counts = Cycles(obj.tree, settings).counts(design_of(obj.tree, settings))
    seen = engine.simulate(obj, settings).by_row.set_index("id")
    rows = [obj.tree.index[name] for name in "abc"]
    assert counts.failures[0, rows] == pytest.approx(seen.loc[[*"abc"], "part_failures"], rel=0.08)
    assert counts.renewals[0, rows[-1]] == pytest.approx(seen.loc["c", "services"], rel=0.08)


def test_an_outage_matters_as_the_structure_says():
    tree = written(
        "id,parent,quantity,structure,required,capacity,fed_by,mean_life,replace_time\n"
        "lone,,,,,,,9,1\npair,,2,parallel,,,,9,1\nvote,,3,k_of_n,2,,,9,1\n"
        "half,,3,parallel,,50%,,9,1\nnet,,,network,,,,,\n"
        "x,net,,,,,,9,1\ny,net,,,,,,9,1\ncut,net,,,,,x;y,9,1"
    ).tree
    q = 0.01
    shares = OutageShares(tree).of_outages(q * tree.is_part, np.ones(len(tree)))[OUTPUT]
    expected = {"lone": 1, "pair": q, "vote": 2 * q * (1 - q), "half": (1 - (1 - q) ** 2) / 2}
    for name, share in (expected | {"x": q, "cut": 1}).items():
        assert shares[tree.index[name]] == pytest.approx(share), name


def test_every_period_reads_back_from_its_text():
    assert [parse_duration(period_text(hours)) for hours in PERIODS] == pytest.approx(PERIODS)
    assert period_text(26 * 730) == "26 months"


def test_an_outage_matters_through_supplies_partial_effects_and_fleets():
    tree = written(
        "id,parent,quantity,structure,needs,when_down,mean_life,replace_time\n"
        "a,,,,,100%,9,1\nb,,,,,100%,9,1\nair,,,,,100%,,\nvalve,air,,,,,9,1\nspare,,,,,100%,9,1\n"
        "fan,,,,,60%,9,1\npumps,,,parallel,,,,\npump,pumps,2,,a or b,,9,1\npress,,,,air,,9,1\n"
        "fleet,,,fleet,,,,\ntruck,fleet,5,,,,,\ntyre,truck,4,,,,9,1"
    ).tree
    q = 0.01
    shares = OutageShares(tree).of_outages(q * tree.is_part, np.ones(len(tree)))
    expected = {"a": (q, q), "valve": (1, 1), "spare": (0, 0), "fan": (0.4, 0), "tyre": (0.2, 0.2)}
    for name, both in expected.items():
        assert shares[[OUTPUT, UPTIME], tree.index[name]] == pytest.approx(both), name


def test_the_hours_that_a_job_takes_from_a_week():
    def hours(of, work, *more, **settings):
        return of(engine.Settings(model="plant", **settings), np.array([work]), *more)[0]

    assert hours(repair_hours, 3, crew_hours="daily 07-19") == pytest.approx(7.5, rel=0.02)
    assert hours(repair_hours, 3, crew_hours="daily 07-19", on_call=True) == 3
    assert hours(repair_hours, 8, running_hours="Mon-Fri 08-16") == pytest.approx(4, rel=0.02)
    assert hours(renewal_hours, 8, False, running_hours="Mon-Fri 08-16") == 0
    assert hours(renewal_hours, 40, True, running_hours="Mon-Fri 08-16") == 0
