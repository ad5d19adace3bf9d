"""First figures: marked as rough, near the final ones, and kept from everybody else."""

import pytest

import engine
from dashboard.running import store
from dashboard.topics.common import figures, rough
from dashboard.topics.object import words
from dashboard.visit.chosen_settings import settings_of
from dashboard.work import results
from engine.simulation import compile_kernel
from sample_objects import SAMPLES
from tests.simulation.samples import assert_near
from tests.support import stored


@pytest.mark.parametrize("name", ["packing_line", "pumping_station", "wind_farm"])
def test_a_rough_figure_says_so_and_is_not_kept(name, monkeypatch):
    compile_kernel(model="plant")
    obj = engine.load(SAMPLES[name].path)
    settings = settings_of(obj, SAMPLES[name].inputs)
    with monkeypatch.context() as patch:
        patch.setattr(store.RESULTS, "put", lambda *_: pytest.fail("It entered the cache."))
        guess = rough.rough(obj, settings)
    assert "roughly" in words.sentence(obj, guess)
    assert words.figures(obj, guess, None)[0].note == figures.ROUGH
    final = results.best(obj, settings)
    assert final.to_dict()["mtbf"] == engine.simulate(obj, settings, ranges=False).mtbf.to_dict()
    assert "roughly" not in words.sentence(obj, final)
    assert_near(guess.downtime_per_year, final.downtime_per_year.value)


def test_there_is_none_of_what_is_calculated_or_hardly_seen():
    compile_kernel(model="plant")
    pair = stored("pump_pair")
    assert results.rough(pair, engine.Settings(model="plant", crews=1)) is not None
    assert results.rough(pair, engine.Settings(model="plant")) is None
    assert results.rough(pair, engine.Settings()) is None
    assert results.rough(stored("hierarchy"), engine.Settings(model="plant", horizon=10)) is None
