"""Common cause in the plant model: against IEC 61508-6's cases, and what must hold by any rule."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from tests.simulation.samples import assert_near, standard_error
from tests.support import stored, written
from tests.unavailability.voting import ARCHITECTURES, channels, exact_pfd


def hours_down(obj, **options):
    return engine.solve(obj, model="plant", **options).downtime_per_year


@pytest.mark.parametrize(("required", "count"), ARCHITECTURES)
def test_channels_with_diagnostics(required, count):
    obj, expected = channels(required, count), 8760 * exact_pfd(required, count)
    solution = engine.solve(obj, model="plant")
    assert solution.method == "calculation"
    assert solution.downtime_per_year.value == pytest.approx(expected, rel=2e-3)
    assert_near(engine.simulate(obj, model="plant", runs=5000).downtime_per_year, expected)


def test_the_pair_of_the_standard():
    assert exact_pfd(1, 2) == pytest.approx(2.283e-4, rel=1e-3)
    assert hours_down(stored("plant/diagnosed_pair")).value / 8760 == pytest.approx(2.283e-4, 1e-3)


def test_a_frequent_harmless_failure_does_not_hide_a_grave_one():
    # A tenth of the motors' failures strike both, for 500 h.
    assert_near(hours_down(stored("faults/strainer_pumps"), runs=20_000), 5.4, 0.05)


def test_a_diesel_beside_two_feeders_does_no_harm():
    obj = stored("faults/feeders_and_diesel")
    feeders = engine.load(obj.table[obj.table["id"] != "diesel"])
    assert hours_down(feeders).value == pytest.approx(0.060, abs=0.001)
    # The diesel takes away the feeders' own overlaps, but not their common cause.
    assert_near(hours_down(obj, runs=50_000), 0.05 / 20 * 24, 0.0005)
    assert engine.reliability(obj, "1y").reliability > engine.reliability(feeders, "1y").reliability


def test_shocks_keep_each_parts_rate_under_nested_common_causes():
    obj = written("""
        id,parent,quantity,structure,mean_life,replace_time,common_cause
        top,,,parallel,,,30%
        small,top,,,3000,0.01,
        big,top,,,,,
        pair,big,2,parallel,1000,0.02,40%
        fan,big,3,,5000,0.01,
    """)
    result = engine.simulate(obj, model="plant", runs=4000, horizon=30_000, ageing_while_down=True)
    counts = result.by_row.set_index("id")["part_failures"]
    for row, expected in {"small": 10, "pair": 60, "fan": 18}.items():
        # Copies that fail together scatter up to twice as much as a Poisson count.
        assert counts[row] == pytest.approx(expected, abs=4 * math.sqrt(2 * expected / 4000))


PARTS = st.tuples(st.sampled_from([500, 2000, 9000, 40_000]), st.sampled_from([0.5, 4, 30, 100]))
MEMBERS = st.lists(PARTS, min_size=1, max_size=3)


def block_of(members, required, beta):
    rows = [{"id": "b", "structure": "k_of_n", "required": required, "common_cause": beta}]
    for number, parts in enumerate(members):
        rows.append({"id": f"m{number}", "parent": "b"})
        rows += (
            {"id": f"m{number}p{n}", "parent": f"m{number}", "mean_life": life, "replace_time": out}
            for n, (life, out) in enumerate(parts)
        )
    return engine.load(pd.DataFrame(rows).to_csv(index=False).encode())


@settings(max_examples=25)
@given(
    st.lists(MEMBERS, min_size=2, max_size=3), MEMBERS, st.integers(0, 2), st.integers(1, 2),
    st.sampled_from([0.02, 0.1, 0.5]),
)  # fmt: skip
def test_a_further_reserve_never_harms_and_a_further_mode_never_helps(
    members, more, place, required, beta
):
    required, place = min(required, len(members) - 1), place % len(members)
    with_mode = [parts + more[:1] * (n == place) for n, parts in enumerate(members)]
    objects = [block_of(m, required, beta) for m in ([*members, more], members, with_mode)]
    options = {"ageing_while_down": True, "runs": 1500}
    for better, worse in itertools.pairwise(hours_down(obj, **options) for obj in objects):
        noise = np.hypot(standard_error(better), standard_error(worse))
        assert better.value <= worse.value + 4 * noise
