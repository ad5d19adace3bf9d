import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import engine
from engine.field_data import fit
from engine.field_data.fitting.likelihood import Likelihood
from engine.field_data.records import Sample
from tests.support import command, command_json


def fitted(times, failed):
    return fit(pd.DataFrame({"time": times, "failed": np.asarray(failed, dtype=int)}))


def by_law(result):
    return {each.law: each for each in result.fits}


def censored(lives, random):
    ends = random.uniform(0.2, 3, len(lives)) * lives.mean()
    return np.minimum(lives, ends), lives <= ends


@pytest.fixture(scope="module")
def sample():
    random = np.random.default_rng(3)
    times, failed = censored(5000 * random.weibull(2.5, 80), random)
    return times, failed, fitted(times, failed)


def test_the_exponential_fit_is_total_time_over_failures(sample):
    times, failed, result = sample
    found, count = by_law(result)["exponential"], failed.sum()
    mean = times.sum() / count
    assert found.mean_life.value == pytest.approx(mean)
    assert found.aic == pytest.approx(2 + 2 * count * (math.log(mean) + 1))
    for bound in (found.mean_life.low, found.mean_life.high):
        deviance = 2 * count * (math.log(bound / mean) + mean / bound - 1)
        assert deviance == pytest.approx(3.8415, abs=0.002)


def test_the_weibull_fit_solves_its_likelihood_equation(sample):
    times, failed, result = sample

    def score(shape):
        weights = times**shape
        return 1 / shape + np.log(times[failed]).mean() - weights @ np.log(times) / weights.sum()

    shape = optimize.brentq(score, 0.5, 10)
    scale = ((times**shape).sum() / failed.sum()) ** (1 / shape)
    law, found = stats.weibull_min(shape, scale=scale), by_law(result)["weibull"]
    expected = law.mean(), law.std() / law.mean()
    assert (found.mean_life.value, found.cv) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("unit", [1e-2, 1e8])
def test_dn_and_lognormal_fits_equal_their_closed_forms_without_censoring(unit):
    times = unit * np.random.default_rng(4).wald(1, 3, 40)
    found = by_law(fitted(times, [1] * 40))
    cv = math.sqrt(times.mean() * (1 / times).mean() - 1)
    assert (found["dn"].mean_life.value, found["dn"].cv) == pytest.approx((times.mean(), cv), 1e-5)
    centre, variance = np.log(times).mean(), np.log(times).var()
    expected = math.exp(centre + variance / 2), math.sqrt(math.expm1(variance))
    lognormal = found["lognormal"]
    assert (lognormal.mean_life.value, lognormal.cv) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("law", "draw"),
    [
        ("dn", lambda random: random.wald(1, 1 / 1.5**2, 3000)),
        ("weibull", lambda random: random.weibull(3, 3000) / math.gamma(4 / 3)),
        ("lognormal", lambda random: random.lognormal(-0.5, 1, 3000)),
    ],
)
def test_the_true_law_ranks_first_under_censoring(law, draw):
    random = np.random.default_rng(5)
    result = fitted(*censored(1000 * draw(random), random))
    best = result.fits[0].mean_life
    assert result.fits[0].law == law
    assert best.value == pytest.approx(1000, abs=best.high - best.low)
    assert [each.aic for each in result.fits] == sorted(each.aic for each in result.fits)


def test_the_interval_ends_where_the_best_likelihood_has_dropped_by_its_quantile(sample):
    times, failed, result = sample
    found, shapes = by_law(result)["weibull"], np.linspace(1, 5, 2000)[:, None]
    for bound in (found.mean_life.low, found.mean_life.high):
        law = stats.weibull_min(shapes, scale=bound / stats.weibull_min(shapes).mean())
        best = (law.logpdf(times[failed]).sum(1) + law.logsf(times[~failed]).sum(1)).max()
        assert found.log_likelihood - best == pytest.approx(3.8415 / 2, abs=0.005)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from(["dn", "weibull", "lognormal"]), st.integers(4, 30))
def test_no_other_parameters_are_likelier_under_heavy_censoring(seed, law, count):
    lives = np.sort(1e4 * np.random.default_rng(seed).weibull(2, 100))
    low, high = lives[: count + 1], np.append(lives[:count], np.inf)
    counts = np.array([1] * count + [100 - count])
    likelihood = Likelihood(law, Sample(low, high, 0 * low, counts))
    if (best := likelihood.best()) and best[1] < 10:
        rivals = [(best[0] * a, best[1] * b) for a in (0.3, 0.99, 1.01, 3) for b in (0.5, 1, 1.01)]
        assert max(likelihood.at(*rival) for rival in rivals) <= likelihood.at(*best) + 1e-6


def test_the_observed_share_is_the_product_limit_estimate():
    observed = fitted([1, 2, 3, 4], [1, 0, 1, 0]).observed
    assert observed["observed"].tolist() == pytest.approx([1 / 4, 1 / 4, 5 / 8, 5 / 8])
    assert observed["running"].tolist() == [0, 1, 0, 1]


def test_too_little_data_gets_a_warning(sample):
    assert not any("Too little" in warning for warning in sample[2].warnings)
    few = fitted([100, 250, 300, 420, 500], [1, 1, 1, 1, 0])
    assert len(few.fits) == 4 and "Too little data" in str(few.warnings)
    for times, failed in (([100, 900], [1, 0]), ([100] * 4, [1] * 4)):
        result = fitted(times, failed)
        assert list(by_law(result)) == ["exponential"] and "Only the" in str(result.warnings)


def test_a_mean_beyond_the_data_gets_a_warning():
    result = fitted([*range(100, 1300, 100), *[1300] * 200], [1] * 12 + [0] * 200)
    assert "beyond the data" in str(result.warnings)


def test_no_failure_gives_only_a_lower_bound():
    with pytest.raises(engine.InputError, match="above 1,000 h"):
        fitted([1000, 1996], [0, 0])


def test_the_command(capsys, tmp_path):
    path = tmp_path / "pumps.csv"
    path.write_text("Pump,Logged days,Status\nP1,10,F\nP2,30,S\n")
    result = command_json(capsys, "fit", path, "--column", "Logged days=time [days]")
    assert result["fits"][0]["mean_life"]["value"] == pytest.approx(960)
    options = ["--column", "Logged days=time", "--out", tmp_path / "fits.xlsx"]
    code, out, err = command(capsys, "fit", path, *options)
    assert code == 0 and "exponential" in out and "Too little data" in err
    assert (tmp_path / "fits.xlsx").exists()
