"""Each kind of censoring, against scipy's likelihoods and estimates."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import engine
from engine.field_data import probability_plot

FAMILIES = {
    "dn": stats.invgauss, "weibull": stats.weibull_min, "lognormal": stats.lognorm,
    "exponential": stats.expon,
}  # fmt: skip


def frozen(fitted):
    """scipy's own form of a fitted law."""
    mean, cv = fitted.mean_life.value, fitted.cv
    shapes = {
        "dn": [cv**2], "weibull": [fitted.shape], "lognormal": [math.sqrt(math.log1p(cv**2))],
        "exponential": [],
    }[fitted.law]  # fmt: skip
    family = FAMILIES[fitted.law]
    return family(*shapes, scale=mean / family(*shapes).mean())


def observations(kind, count=60):
    """The ages between which each unit failed, and the age from which it was watched."""
    random = np.random.default_rng(7)
    lives, entry = 10 * random.weibull(2, count), np.zeros(count)
    if kind in ("entry", "all"):
        entry = random.integers(0, 4, count) * 2.0
        lives, entry = lives[lives > entry], entry[lives > entry]
    low, high = lives.copy(), lives.copy()
    if kind == "left":
        low, high = np.where(lives < 6, 0, low), np.where(lives < 6, 6, high)
    if kind in ("interval", "all"):
        inspected = np.arange(len(lives)) % 4 > 0
        low, high = np.where(inspected, lives // 2 * 2 + [[0], [2]], lives)
    return np.minimum(low, 14), np.where(lives > 14, np.inf, high), entry


def fit(low, high, entry):
    return engine.fit(pd.DataFrame({"lower": low, "upper": high, "entry": entry}))


def log_likelihood(law, low, high, entry):
    exact = low == high
    chances = law.sf(low[~exact]) - law.sf(high[~exact])
    return law.logpdf(low[exact]).sum() + np.log(chances).sum() - law.logsf(entry).sum()


@pytest.mark.parametrize("kind", ["left", "interval"])
def test_fits_agree_with_scipys(kind):
    low, high, entry = observations(kind)
    data = stats.CensoredData.interval_censored(np.where(low == 0, -np.inf, low), high)
    result = fit(low, high, entry)
    assert len(result.fits) == 4
    for fitted in result.fits:
        family = FAMILIES[fitted.law]
        theirs = family(*family.fit(data, *[1] * family.numargs, floc=0, scale=10))
        expected = theirs.mean(), theirs.std() / theirs.mean()
        assert (fitted.mean_life.value, fitted.cv) == pytest.approx(expected, rel=1e-3)
        assert fitted.log_likelihood == pytest.approx(
            log_likelihood(theirs, low, high, entry), 1e-6
        )


@pytest.mark.parametrize("kind", ["entry", "all"])
def test_fits_with_entry_ages_are_the_peak_of_a_plain_likelihood(kind):
    data = observations(kind)
    result = fit(*data)
    assert len(result.fits) == 4
    for fitted in result.fits:
        law = frozen(fitted)
        assert fitted.log_likelihood == pytest.approx(log_likelihood(law, *data), abs=1e-8)
        assert fitted.failed_by(np.array([0, 3, 30])) == pytest.approx(law.cdf([0, 3, 30]))
        for a, b in (
            (1.002, 1),
            (0.998, 1),
            (1, 1.002),
            (1, 0.998),
            (1.002, 1.002),
            (1.002, 0.998),
        ):
            rival = law.dist(*(a * shape for shape in law.args), scale=b * law.kwds["scale"])
            assert log_likelihood(rival, *data) < fitted.log_likelihood + 1e-8


def test_the_interval_of_the_mean_follows_that_likelihood():
    data = observations("all")
    fitted = next(each for each in fit(*data).fits if each.law == "weibull")
    for mean in (fitted.mean_life.low, fitted.mean_life.high):

        def loss(shape, mean=mean):
            law = stats.weibull_min(shape, scale=mean / math.gamma(1 + 1 / shape))
            return -log_likelihood(law, *data)

        least = optimize.minimize_scalar(loss, bounds=(1, 4)).fun
        assert fitted.log_likelihood + least == pytest.approx(3.8415 / 2, abs=0.005)


def test_many_times_give_the_closed_form_though_near_ones_are_merged():
    times = np.random.default_rng(8).lognormal(7, 0.8, 8000)
    fitted = engine.fit(pd.DataFrame({"time": times})).fits[0]
    expected = math.exp(np.log(times).mean() + np.log(times).var() / 2)
    assert fitted.law == "lognormal" and fitted.mean_life.value == pytest.approx(expected, rel=1e-5)


def test_the_observed_share_from_single_inspections_is_their_isotonic_regression():
    inspected, cracked = np.array([10, 12, 8, 10, 9]), np.array([1, 5, 2, 6, 8])
    table = pd.DataFrame(
        {"hours": [10, 20, 30, 40, 50], "inspected": inspected, "cracked": cracked}
    )
    expected = optimize.isotonic_regression(cracked / inspected, weights=inspected).x
    assert engine.fit(table).observed["observed"].tolist() == pytest.approx(expected, abs=1e-4)


def test_the_observed_share_counts_a_unit_only_from_its_entry():
    result = engine.fit(b"time,failed,entry\n2,1,0\n4,1,0\n5,0,3\n6,1,4\n7,0,0")
    surviving = np.cumprod([2 / 3, 2 / 3, 1, 1 / 2, 1])
    assert result.observed["observed"].tolist() == pytest.approx(1 - surviving)
    narrow = engine.fit(b"lower,upper,entry\n1.9,2,0\n3.9,4,0\n5,,3\n5.9,6,4\n7,,0")
    assert narrow.observed["observed"].tolist() == pytest.approx(1 - surviving, abs=1e-5)


def test_the_plot_has_the_median_ranks_of_the_handbooks():
    points, lines = probability_plot(
        engine.fit(b"time\n10+\n30\n45+\n49\n82\n90\n96\n100+").parts[0]
    )
    ranks, rank = [], 0
    for reverse in (7, 5, 4, 3, 2):
        ranks.append(rank := (reverse * rank + 9) / (reverse + 1))
    assert points["hours"].tolist() == [30, 49, 82, 90, 96]
    assert points["failed"].tolist() == pytest.approx((np.array(ranks) - 0.3) / 8.4)
    assert lines["law"].nunique() == 4


def test_data_that_bound_nothing_give_no_figure():
    with pytest.raises(engine.InputError, match="No unit was seen working"):
        engine.fit(b"time\n<10\n<20\n<30")
    assert [f.law for f in engine.fit(b"time\n5-20\n8-30\n9-25\n7+").fits] == ["exponential"]
