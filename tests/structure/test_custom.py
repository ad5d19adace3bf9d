import math

import pytest
from pytest import approx

import engine
from engine.structure import TypicalStructure
from tests.support import written

TABLE = """
    id,parent,quantity,structure,failure_rate,service_cost,design
    pair,,,parallel,,,covered
    channel,pair,2,,0.001,5,
    drive,,,,0.0002,1,
    """


def covered(formula, **more):
    return TypicalStructure("covered", lambda row: row["design"] == "covered", formula, **more)


def with_coverage(row, r, q):
    return r[0] * r[1] + 0.9 * (r[0] * q[1] + q[0] * r[1])


def test_a_structure_of_ones_own_serves_every_analysis():
    obj, bank = written(TABLE), [covered(with_coverage)]
    r, drive = math.exp(-0.1), math.exp(-0.02)
    expected = (r * r + 1.8 * r * (1 - r)) * drive
    result = engine.reliability(obj, 100, structures=bank)
    assert result.reliability == approx(expected)
    assert result.criticality["channel"] == approx((r + 0.9 * (1 - 2 * r)) * drive, rel=1e-8)
    assert result.mttf == approx(1.8 / 0.0012 - 0.8 / 0.0022, rel=1e-6)
    assert result.steps["structure"].tolist() == ["covered", "series"]
    assert engine.curves(obj, 400, 100, structures=bank).minimum == approx(expected)
    assert engine.optimize(obj, 400, 100, 0.95, structures=bank).minimum == approx(expected)
    # Nothing is left behind for the next caller.
    assert engine.reliability(obj, 100).reliability == approx((1 - (1 - r) ** 2) * drive)


def test_a_pair_keeps_the_digits_and_an_inexact_formula_is_labelled():
    bank = [covered(lambda row, r, q: (1 - q.prod(axis=0), q.prod(axis=0)), exact=False)]
    result = engine.reliability(written(TABLE), 1e-6, structures=bank)
    assert result.steps["unreliability"][0] == approx(1e-18, rel=1e-6, abs=0)
    assert not result.exact and "Row 2 (pair)" in result.warnings[0]


@pytest.mark.parametrize("formula", [lambda row, r, q: r.sum(axis=0), lambda row, r, q: r])
def test_a_formula_that_gives_no_probability_is_refused(formula):
    with pytest.raises(engine.InputError, match=r"Row 2 \(pair\).*one probability per column"):
        engine.reliability(written(TABLE), 1, structures=[covered(formula)])


def test_a_structure_that_matches_nothing_gets_a_warning():
    idle = TypicalStructure("voter", lambda row: False, with_coverage)
    result = engine.reliability(written(TABLE), 1, structures=[idle])
    assert result.warnings == ('No block matches "voter".',)
