"""The plant kernel and the slow simulator, run for run on the same random numbers."""

from collections import Counter
from random import Random

import numpy as np
import pytest

import engine
from engine.model import HOURS_PER_YEAR
from engine.settings import STRATEGIES
from engine.simulation.preparation import shortcuts
from engine.simulation.preparation.blueprint import blueprint_of
from tests.simulation.plain_plant import CAUSES, PlainPlant
from tests.simulation.samples import (
    assert_near,
    on_general_kernel,
    random_plant,
    random_real_plant,
    standard_error,
)
from tests.simulation.streams import Streams

OBJECTS, RUNS = 10, 2


def assert_same_runs(seed, strategy, make=random_plant):
    obj, settings = make(Random(f"{seed} {strategy}"), strategy, runs=RUNS)
    plain, years = Counter(), Counter()
    for number in range(RUNS):
        run = PlainPlant(obj, settings, Streams(obj, settings, number))
        plain.update(run.run())
        years.update({(y, n): v for y, totals in run.years.items() for n, v in totals.items()})
    result = on_general_kernel(obj, settings)

    def same(found, expected):
        return list(found * RUNS) == pytest.approx(expected, abs=1e-4)

    table = result.by_row.set_index("id").drop(columns="name").reindex(obj.tree.ids, fill_value=0)
    names = ("part_failures", "failures", "replacements", "services", "cost")
    for name in names + ("downtime",) * (strategy == "none"):
        assert same(table[name], [plain[name, row] for row in range(len(obj.tree))]), (seed, name)
    in_years = settings.horizon / HOURS_PER_YEAR
    why = result.why_down.set_index("cause")["downtime_per_year"] * in_years
    assert same(why[[*CAUSES, "planned"]], [plain[cause] for cause in (*CAUSES, "planned")]), seed
    assert same(np.array([result.lost_output_per_year.value * in_years]), [plain["lost"]]), seed
    for by_kind in (result.by_row, result.why_down):
        assert same(np.array([by_kind["lost_output_per_year"].sum() * in_years]), [plain["lost"]])
    assert same(result.crews["hours_per_year"] * in_years, [plain["crew hours"]]), seed
    for name in ("failures", "downtime", "cost"):
        assert same(result.by_year[name], [years[year, name] for year in range(2)]), (seed, name)
    return np.array([plain[cause] for cause in (*CAUSES, "planned", "lost")])


def test_every_row_cause_and_year_has_the_same_totals():
    hours = sum(assert_same_runs(seed, s) for s in STRATEGIES for seed in range(OBJECTS))
    assert hours.min() > 10


@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 7), marks=pytest.mark.slow)])
def test_so_they_have_with_supplies_fleets_and_working_hours(seeds):
    hours = sum(assert_same_runs(seed, s, random_real_plant) for s in STRATEGIES for seed in seeds)
    assert hours.min() > 0


@pytest.mark.parametrize("seed", range(10))
def test_the_shortcuts_change_no_figure(seed, monkeypatch):
    """Series parts drawn ahead and rare losses foreseen, against playing every part."""
    monkeypatch.setattr(shortcuts, "_FEWEST_RARE_COPIES", 0)
    obj, settings = random_plant(
        Random(seed), "none", lives=(2000, 200_000), plain_series=True, ages=False,
        runs=10_000, ageing_while_down=False,
    )  # fmt: skip
    blueprint = blueprint_of(obj.tree, settings)
    assert len(blueprint.series.members) or blueprint.rows["oldest"].any()
    quick, played = engine.simulate(obj, settings), on_general_kernel(obj, settings)
    for name in ("failures_per_year", "downtime_per_year", "cost_rate", "present_value"):
        other = getattr(played, name)
        assert_near(getattr(quick, name), other.value, standard_error(other))
