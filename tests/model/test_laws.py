import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from tests.support import written


def life(law, mean, cv):
    tree = written(f"id,law,mean_life,cv\nP,{law},{mean!r},{cv!r}").tree
    return tree.lives.take(tree.is_part)


@pytest.mark.parametrize(("mean", "expected"), [(1, 0.6681020012), (2, 0.4901383399)])
def test_dn_matches_the_values_that_statmod_tests(mean, expected):
    # The inverse Gaussian's shape is mean / cv^2, here 1.
    failed = life("dn", mean, mean**0.5).probabilities([1.0])[1]
    assert failed.item() == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("cv", [0.1, 0.8, 3.0])
@pytest.mark.parametrize("law", ["dn", "weibull", "lognormal", "gamma"])
def test_both_tails_match_scipy(law, cv):
    lives = life(law, 500.0, cv)
    shape = lives.shape[0]
    peer = {
        "dn": lambda: stats.invgauss(cv**2, scale=500 / cv**2),
        "weibull": lambda: stats.weibull_min(shape, scale=500 / special.gamma(1 + 1 / shape)),
        "lognormal": lambda: stats.lognorm(np.log1p(cv**2) ** 0.5, scale=500 / (1 + cv**2) ** 0.5),
        "gamma": lambda: stats.gamma(1 / cv**2, scale=500 * cv**2),
    }[law]()
    assert (peer.mean(), peer.std()) == pytest.approx((500, 500 * cv))
    times = np.concatenate([peer.ppf([1e-9, 1e-3, 0.3, 0.5]), peer.isf([0.3, 1e-3, 1e-9])])
    survival, failed = lives.probabilities(times)
    np.testing.assert_allclose(survival[0], peer.sf(times), rtol=1e-7)
    np.testing.assert_allclose(failed[0], peer.cdf(times), rtol=1e-7)


@pytest.mark.parametrize(("law", "cv"), [("exponential", 1), ("fixed", 0)])
def test_the_area_under_the_survival_is_the_mean(law, cv):
    lives = life(law, 40.0, cv)
    area, _ = integrate.quad(lambda t: lives.survival([t]).item(), 0, 2000, points=[40])
    assert area == pytest.approx(40)


@given(st.sampled_from(["dn", "weibull", "lognormal", "gamma"]), st.floats(0, 12), st.floats(-2, 1))
def test_survival_is_finite_and_monotone_over_the_whole_range(law, log_mean, log_cv):
    mean = 10.0**log_mean
    times = np.concatenate(([0], mean * np.geomspace(1e-12, 1e8, 600)))
    survival, failed = life(law, mean, max(10.0**log_cv, 0.01)).probabilities(times)
    assert survival[0, 0] == 1
    assert ((survival >= 0) & (survival <= 1)).all()
    assert (np.diff(survival) <= 1e-15).all()
    np.testing.assert_allclose(survival + failed, 1, atol=1e-13)


@given(st.sampled_from(["dn", "weibull", "lognormal", "gamma"]), st.floats(1e-9, 0.999))
def test_age_at_inverts_the_law(law, share):
    lives = life(law, 1000.0, 0.6)
    assert lives.probabilities(lives.age_at([share]))[1].item() == pytest.approx(share, rel=1e-9)
