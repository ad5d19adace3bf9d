"""A service that makes a part new only with the chance of its efficiency."""

import itertools

import pytest

import engine
from tests.simulation.samples import assert_near
from tests.support import OBJECTS, command, command_json, stored

OILED = {"model": "plant", "strategy": "scheduled", "schedule": {"oil": 2000}, "runs": 4000}
FLAGS = ("--model", "plant", "--strategy", "scheduled", "--schedule", "oil=2000")
FILE = OBJECTS / "plant" / "half_service.csv"


def stops(efficiency, **options):
    obj = engine.load(stored("plant/half_service").table.assign(efficiency=efficiency))
    return engine.simulate(obj, **OILED | options).failures_per_year


def test_an_oil_change_that_gives_back_three_tenths(capsys):
    result = command_json(capsys, "simulate", FILE, *FLAGS, "--partial-service")
    assert_near(engine.Estimate(**result["failures_per_year"]), 0.271, 0.002)
    assert result["warnings"] == []


@pytest.mark.parametrize("model", ["plant", "published"])
def test_an_ignored_efficiency_is_warned_of(capsys, model):
    _, _, err = command(capsys, "simulate", FILE, *FLAGS, "--model", model, "--runs", 10)
    assert "efficiency below 1 is ignored" in err and "gearbox" in err


def test_the_limits_are_a_whole_service_and_none():
    assert stops("1", partial_service=True) == stops("1") == stops("0.3")
    unserviced = engine.solve(stored("plant/half_service"), model="plant").failures_per_year
    assert_near(stops("0", partial_service=True), unserviced.value)


def test_a_better_service_never_harms():
    rates = [stops(efficiency, partial_service=True) for efficiency in ("0", "0.3", "0.6", "0.9")]
    assert all(worse.low > better.high for worse, better in itertools.pairwise(rates))


def test_it_does_not_put_off_an_assemblys_renewal():
    obj = engine.load(
        b"id,parent,mean_life,cv,replace_time,service,service_time,efficiency,renew_every\n"
        b"drive,,,,8,oil,1,0.2,1 y\ngear,drive,1e6,0.2,20,,,,"
    )
    options = OILED | {"horizon": "5.5y", "runs": 2, "partial_service": True}
    assert engine.simulate(obj, **options).by_row.set_index("id")["services"]["drive"] == 24 + 5
