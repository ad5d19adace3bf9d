"""Each fast path against the general kernel."""

from random import Random

import numpy as np
import pandas as pd
import pytest

import engine
from engine.simulation.pairing import differences
from engine.simulation.preparation import rare_losses, shortcuts
from engine.simulation.preparation.blueprint import blueprint_of
from tests.benchmarks import objects
from tests.simulation.samples import assert_near, on_general_kernel, random_object, random_settings
from tests.support import stored, written


def assert_agrees(obj, settings):
    fast, general = engine.simulate(obj, settings), on_general_kernel(obj, settings)
    assert fast.stops_per_run == general.stops_per_run
    for name in ("mtbf", "mttr", "utilization", "cost_rate"):
        assert_near(differences(fast, general)[name], 0, 1e-9)
    ours, theirs = fast.by_row.set_index("id").align(general.by_row.set_index("id"))
    assert ours["services"].fillna(0).tolist() == theirs["services"].fillna(0).tolist()
    # No count here scatters more than twice as widely as a Poisson count.
    for first, second in (
        (ours["part_failures"].fillna(0), theirs["part_failures"].fillna(0)),
        (fast.flow["rate"] * settings.horizon / 40, general.flow["rate"] * settings.horizon / 40),
    ):
        assert (abs(first - second) <= 6 * np.sqrt((first + second) / settings.runs)).all()


@pytest.mark.parametrize("strategy", ["none", "scheduled"])
@pytest.mark.parametrize("seed", range(10))
def test_series_without_a_calendar(seed, strategy):
    random = Random(seed)
    obj = random_object(random, plain_series=True, fixed=False)
    settings = random_settings(random, obj, strategy, runs=4000)
    assert len(blueprint_of(obj.tree, settings).nodes) == 0
    assert_agrees(obj, settings)


@pytest.mark.parametrize("seed", range(5, 15))
def test_sampling_which_parts_fail(seed, monkeypatch):
    monkeypatch.setattr(shortcuts, "_FEWEST_RARE_COPIES", 0)
    monkeypatch.setattr(rare_losses, "_MOST_ROWS", 0)
    random = Random(seed)
    obj = random_object(random, plain_series=True, lives=(4000, 30_000), fixed=False)
    settings = random_settings(random, obj, "none", runs=20_000, mode="a")
    assert blueprint_of(obj.tree, settings).series.members["reach"].max() > 0
    assert_agrees(obj, settings)


def test_sampling_on_four_levels():
    assert_agrees(engine.load(objects.big_csv(1000)), engine.Settings(runs=5000, horizon=1e6))


@pytest.mark.parametrize("policy", ["last", "all"])
def test_series_parts_beside_redundant_blocks(policy):
    obj = stored("station")
    schedule = {"strategy": "scheduled", "schedule": {"annual": "2y", "half-year": "1y"}}
    settings = engine.Settings(runs=5000, group_repair=policy, **schedule)
    blueprint = blueprint_of(obj.tree, settings)
    assert len(blueprint.nodes) and len(blueprint.series.members)
    assert_agrees(obj, settings)


@pytest.mark.parametrize("seed", range(12))
def test_any_object_is_split_between_the_kernels_without_loss(seed):
    random = Random(seed)
    # Three random objects in series, so that each kernel is likely to get something.
    tables = [random_object(random, plain_series=plain).table for plain in (True, False, True)]
    tables = [t.replace(r"\br(\d+)", rf"t{n}r\1", regex=True) for n, t in enumerate(tables)]
    obj = engine.load(pd.concat(tables).to_csv(index=False).encode())
    assert_agrees(obj, random_settings(random, obj, "scheduled", runs=500))


@pytest.mark.parametrize("strategy", ["none", "scheduled"])
def test_parts_swapped_alone_have_the_very_same_lives(strategy):
    obj = objects.series(20, shape=2.5, service="k")
    settings = engine.Settings(runs=300, strategy=strategy, schedule={"k": 7000})
    fast, general = engine.simulate(obj, settings), on_general_kernel(obj, settings)
    for table in ("by_row", "flow", "spares"):
        pd.testing.assert_frame_equal(getattr(fast, table), getattr(general, table))


def test_a_series_of_a_trillion_copies_is_never_expanded():
    obj = written("id,parent,quantity,mean_life,replace_time\nA,,1e6,,1\np,A,1e6,1e15,2")
    assert_near(engine.simulate(obj).mtbf, 1000)


def test_a_deep_tree():
    lines = [f"n{i},n{i - 1},,{5000 - i}" for i in range(1, 3000)]
    lines += [f"p{i},n{i},1e7,9999" for i in range(3000)]
    obj = written("\n".join(["id,parent,mean_life,replace_time", "n0,,,5000", *lines]))
    settings = engine.Settings(runs=30, horizon=20_000)
    for simulate in (engine.simulate, on_general_kernel):
        assert_near(simulate(obj, settings).mtbf, 1e7 / 3000)
