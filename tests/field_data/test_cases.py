"""Small files in the forms that people bring, each through the command."""

import datetime
from pathlib import Path

import pytest

from tests.support import command, command_json

CASES = Path(__file__).with_name("cases")


def fitted(capsys, name, *options):
    result = command_json(capsys, "fit", CASES / f"fit_{name}.csv", *options)
    return result, {each["law"]: each for each in result["fits"]}


@pytest.mark.parametrize(
    ("name", "failures", "running", "mean", "shape", "shown"),
    [
        ("unit_column", 4, 1, 36_517.9, 2.211, '"Age" as time'),
        ("status_header", 5, 65, 146.1, 1.724, '"category" as failed'),
        ("counts", 10, 45, 873.8, 2.079, '"number of right censored" as running_count'),
        ("life_table", 3, 3, 336.4, 1.978, '"Censored" as running_count'),
        ("interval", 4, 2, 149.2, 4.767, '"T" as entry'),
        ("entry_age", 5, 5, 26.3, 1.778, '"1" as failed'),
    ],
)
def test_the_weibull_fit(capsys, name, failures, running, mean, shape, shown):
    result, laws = fitted(capsys, name)
    assert (result["failures"], result["running"]) == (failures, running)
    assert laws["weibull"]["mean_life"]["value"] == pytest.approx(mean, abs=0.051)
    assert laws["weibull"]["shape"] == pytest.approx(shape, abs=0.00051)
    assert shown in " ".join(result["warnings"])


def test_a_breakdown_log_gives_its_gaps(capsys):
    result, laws = fitted(capsys, "event_log")
    span = datetime.datetime(2023, 8, 11, 3, 30) - datetime.datetime(2022, 3, 1, 8, 15)
    assert (result["failures"], result["running"]) == (3, 0)
    assert laws["exponential"]["mean_life"]["value"] == pytest.approx(span.total_seconds() / 10_800)


@pytest.mark.parametrize(("options", "days"), [((), 713), (("--until", "2023-02-01"), 730)])
def test_dates_give_lives(capsys, options, days):
    result, laws = fitted(capsys, "not_times", *options)
    assert (result["failures"], result["running"]) == (2, 1)
    assert laws["exponential"]["mean_life"]["value"] == pytest.approx(12 * (421 + 713 + days))
    assert ("taken to end on 15 Jan 2023" in str(result["warnings"])) == (not options)


def test_a_few_early_failures_in_a_large_fleet(capsys):
    result, laws = fitted(capsys, "rare_failures")
    weibull = laws["weibull"]
    assert result["fits"][0]["law"] == "weibull"
    assert (weibull["shape"], weibull["cv"]) == pytest.approx((0.266, 7.10), rel=2e-3)
    assert weibull["mean_life"]["value"] == pytest.approx(1.6e20, rel=0.04)
    peaks = weibull["log_likelihood"], laws["exponential"]["log_likelihood"]
    assert peaks == pytest.approx((-96.34, -103.51), abs=0.005)
    code, _, err = command(capsys, "fit", CASES / "fit_rare_failures.csv")
    assert code == 0 and "falls with age" in err and "Do not quote" in err


def test_the_assets_of_a_log_are_listed_as_such_on_one_screen(capsys, tmp_path):
    rows = "".join(f"\nP-{n % 3},2024-{1 + n:02}-{1 + n * n % 28:02}" for n in range(12))
    (path := tmp_path / "log.csv").write_text(f"Asset,Failure date{rows}")
    code, out, err = command(capsys, "fit", path)
    assert code == 0 and "each of 3 assets" in out and len((out + err).splitlines()) <= 20
    assert "aic" not in out and "aic" in command(capsys, "fit", path, "--verbose")[1]
