"""The samplers against the laws' distribution functions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import engine
from engine.simulation.preparation.blueprint import blueprint_of
from engine.simulation.preparation.shortcuts import RARE
from tests.simulation import streams
from tests.support import written

LAWS = [("exponential", 1)] + [
    (law, cv) for law in ("dn", "weibull", "lognormal", "gamma") for cv in (0.01, 0.7, 4)
]


def part(law, cv, mean=1e12):
    tree = written(f"id,law,mean_life,cv,replace_time\np,{law},{mean},{cv},1").tree
    return blueprint_of(tree, engine.Settings()).rows, tree.lives.take([1])


@pytest.mark.parametrize(("law", "cv"), [*LAWS, ("dn", 10)])
def test_lives_follow_their_law(law, cv):
    rows, lives = part(law, cv)
    drawn = streams.lives(rows, 1, 200_000, 0.0, 0.0)
    assert (drawn > 0).all() and np.isfinite(drawn).all()
    assert stats.kstest(lives.probabilities(drawn)[1][0], "uniform").pvalue > 1e-4


@pytest.mark.parametrize("law", ["exponential", "lognormal"])
def test_the_far_tails_of_the_ziggurats(law):
    rows, lives = part(law, 1)
    count, beyond = 4_000_000, np.array([1e-2, 1e-3, 2e-4, 5e-5, 1e-5])
    drawn = streams.lives(rows, 1, count, 0.0, 0.0)
    seen = np.array([(drawn > age).sum() for age in lives.age_at(1 - beyond)[0]])
    assert (abs(seen - count * beyond) < 4 * np.sqrt(count * beyond)).all()


@pytest.mark.parametrize("share", [RARE, 1e-6])
@pytest.mark.parametrize(("law", "cv"), LAWS)
def test_early_lives_follow_the_lower_tail(law, cv, share):
    rows, lives = part(law, cv)
    horizon = lives.age_at([share])[0, 0]
    drawn = streams.lives(rows, 1, 30_000, -np.log1p(-share), horizon)
    assert stats.kstest(lives.probabilities(drawn)[1][0] / share, "uniform").pvalue > 1e-4


@given(st.floats(1e-19, 60), st.floats(0.001, 10))
def test_powers_hold_eleven_digits(base, exponent):
    assert streams.power(base, exponent) == pytest.approx(base**exponent, rel=1e-11, abs=0)
