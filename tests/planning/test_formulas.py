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
from engine.planning.outage_shares import shares_of_outages
from engine.planning.periods import PERIODS, period_text
from engine.planning.renewal_reward import Cycles
from tests.support import written


@given(st.floats(0.01, 50), st.floats(1, 1e6), st.floats(1, 1e4))
def test_the_best_stock_is_the_cheapest_by_summing_backorders(pipeline, at_stake, holding):
    stocks, demands = np.arange(150.0), np.arange(400)
    short = np.maximum(demands - stocks[:, None], 0) @ stats.poisson.pmf(demands, pipeline)
    assert waiting_share(stocks, pipeline) == pytest.approx(short / pipeline, abs=1e-9)
    costs = at_stake * short / pipeline + holding * stocks
    best = best_stock(*np.array([[pipeline], [at_stake], [holding]]))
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
    assert counts.failures[rows] == pytest.approx(seen.loc[[*"abc"], "part_failures"], rel=0.08)
    assert counts.renewals[rows[-1]] == pytest.approx(seen.loc["c", "services"], rel=0.08)


def test_an_outage_matters_as_the_structure_says():
    tree = written(
        "id,parent,quantity,structure,required,capacity,fed_by,mean_life,replace_time\n"
        "lone,,,,,,,9,1\npair,,2,parallel,,,,9,1\nvote,,3,k_of_n,2,,,9,1\n"
        "half,,3,parallel,,50%,,9,1\nnet,,,network,,,,,\n"
        "x,net,,,,,,9,1\ny,net,,,,,,9,1\ncut,net,,,,,x;y,9,1"
    ).tree
    q = 0.01
    shares = shares_of_outages(tree, q * tree.is_part, np.ones(len(tree)))
    expected = {"lone": 1, "pair": q, "vote": 2 * q * (1 - q), "half": (1 - (1 - q) ** 2) / 2}
    for name, share in (expected | {"x": q, "cut": 1}).items():
        assert shares[tree.index[name]] == pytest.approx(share), name


def test_every_period_reads_back_from_its_text():
    assert [parse_duration(period_text(hours)) for hours in PERIODS] == pytest.approx(PERIODS)
    assert period_text(26 * 730) == "26 months"
