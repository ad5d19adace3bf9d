"""The commands `simulate` and `tune`."""

import pandas as pd
import pytest

import engine
from tests.support import OBJECTS, command, command_json, stored

STATION = OBJECTS / "station.csv"


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        (
            "--mode b --rule cost --horizon 5y --precision 2% --max-runs 900 --seed 7 --workers 3",
            {"mode": "b", "rule": "cost", "horizon": 43_800, "precision": 0.02}
            | {"max_runs": 900, "seed": 7},
        ),
        (
            "--strategy scheduled --schedule annual=1y --schedule half-year=4380 --runs 77",
            {"strategy": "scheduled", "schedule": {"annual": 8760, "half-year": 4380}, "runs": 77},
        ),
        (
            "--strategy adaptive --inspect-every 30d --threshold 0.7 --lead 0.6 --smoothing 0.2 "
            "--inspection-time 30min --inspection-cost 25 --group-repair online --runs 50",
            {"strategy": "adaptive", "inspect_every": 720, "threshold": 0.7, "lead": 0.6}
            | {"smoothing": 0.2, "inspection_time": 0.5, "inspection_cost": 25}
            | {"group_repair": "online", "runs": 50},
        ),
    ],
)
def test_the_command_gives_the_figures_of_the_api(capsys, flags, options):
    printed = command_json(capsys, "simulate", STATION, *flags.split())
    expected = engine.simulate(stored("station"), **options).to_dict()
    assert printed.pop("seconds") > 0 and expected.pop("seconds") > 0
    assert printed == expected
    assert {"mtbf", "runs", "failures", "precision", "spread", "converged", "seed"} <= set(printed)


def test_readable_output_warnings_and_tables(capsys, tmp_path):
    book = tmp_path / "tables.xlsx"
    code, out, err = command(capsys, "simulate", STATION, "--lead", 0.5, "--out", book)
    assert code == 0 and "Mode a over 10 years" in out and "MTBF, h" in out
    assert "lead is ignored" in err
    assert {"Results", "By row", "Spares"} <= set(pd.ExcelFile(book, engine="calamine").sheet_names)


def test_an_object_that_never_fails(capsys):
    code, out, err = command(
        capsys, "simulate", OBJECTS / "bridge.csv", "--default", "replace_time=1"
    )
    assert code == 0 and "over " in out and "ignores the column p0" in err


def test_every_bad_option_is_listed(capsys):
    flags = ("--horizon", "soon", "--runs", "0", "--threshold", "3")
    code, out, err = command(capsys, "simulate", STATION, *flags)
    assert (code, out) == (2, "")
    assert {line.split(":")[0] for line in err.splitlines()} == {"horizon", "runs", "threshold"}


def test_tune(capsys):
    flags = "--strategy condition --vary inspect-every --min-mtbf 2y --inspection-cost 25 --runs 50"
    expected = engine.tune(
        stored("station"), strategy="condition", vary="inspect_every", min_mtbf=17_520,
        inspection_cost=25, runs=50,
    )  # fmt: skip
    printed = command_json(capsys, "tune", STATION, *flags.split())
    assert printed["best"]["inspect_every"] == expected.best.inspect_every
    assert printed["points"] == expected.to_dict()["points"]
    assert command(capsys, "tune", STATION, *flags.split())[1].startswith(expected.recommendation)


def test_too_many_events_are_blamed_on_their_cause(capsys):
    file = OBJECTS / "faults" / "tiny_renewal.csv"
    code, _, err = command(capsys, "simulate", file, "--model", "plant")
    assert code == 2 and "renew_every" in err and "mean_life" not in err
