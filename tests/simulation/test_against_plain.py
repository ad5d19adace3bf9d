"""The general kernel and the slow simulator, run for run on the same random numbers."""

from collections import Counter
from random import Random

import pytest

from engine.settings import GROUP_REPAIRS, STRATEGIES
from engine.simulation.kernels.records import TALLIES
from tests.simulation.plain import PlainRun
from tests.simulation.samples import on_general_kernel, random_object, random_settings
from tests.simulation.streams import Streams

OBJECTS, RUNS = 6, 2


def assert_same_runs(seed, strategy, policy):
    random = Random(f"{seed} {strategy} {policy}")
    obj = random_object(random)
    settings = random_settings(random, obj, strategy, group_repair=policy, runs=RUNS)
    plain = Counter()
    for run in range(RUNS):
        plain.update(PlainRun(obj, settings, Streams(obj, settings, run)).run())
    result = on_general_kernel(obj, settings)

    assert result.stops_per_run * RUNS == plain["stops"]
    table = result.by_row.set_index("id")[list(TALLIES)].reindex(obj.tree.ids, fill_value=0)
    for name in TALLIES:
        expected = [plain[name, row] for row in range(len(obj.tree))]
        assert (table[name] * RUNS).tolist() == pytest.approx(expected, abs=1e-5), (seed, name)
    return result.failures


@pytest.mark.parametrize("policy", GROUP_REPAIRS)
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_row_has_the_same_totals(strategy, policy):
    failures = [assert_same_runs(seed, strategy, policy) for seed in range(OBJECTS)]
    assert sum(failures) > OBJECTS
