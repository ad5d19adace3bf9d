"""Draws of uncertain lives, and runs on them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import engine
from engine.settings import Settings
from engine.simulation import Workers, chance_it_pays, drawn_figures, life_factors, row_losses
from engine.simulation.uncertainty.lives import DRAWS, doubt_of

ONE = Workers(1)
SPREAD = np.log(3) / stats.norm.ppf(0.95)


def parts(*ids, **columns):
    usual = {"id": ids, "mean_life": 10_000, "replace_time": 4, "replace_cost": 100}
    return engine.load(pd.DataFrame(usual | columns))


def log_lives(obj, **settings):
    doubt = doubt_of(obj.tree, Settings(life_factor=3, **settings))
    lives = np.array([doubt.drawn(obj.tree, draw).lives.mean for draw in range(DRAWS)])
    return pd.DataFrame(np.log(lives / 10_000), columns=obj.tree.ids).iloc[:, 1:]


def test_the_setting_stands_for_the_blanks():
    obj = parts("a", "b", "c", life_factor=["", "3", ""], mean_life=[1, 1, "never"])
    assert life_factors(obj.tree, Settings(life_factor=2)).tolist() == [1, 2, 3, 1]


def test_a_factor_below_one_is_refused():
    with pytest.raises(engine.InputError, match="life_factor"):
        parts("a", "b", life_factor=[0.5, 2])


def test_half_of_the_variance_is_the_whole_plants():
    logs = log_lives(parts(*map(str, range(200))))
    assert logs.mean().abs().max() < 1e-12
    assert logs.var(ddof=0).mean() == pytest.approx(SPREAD**2, rel=0.02)
    assert logs.mean(axis=1).var(ddof=0) == pytest.approx(SPREAD**2 / 2, rel=0.02)


def test_a_row_keeps_its_draws_and_a_shelf_shares_them():
    first = log_lives(parts("a", "b", "c", shelf=["", "S", "S"]))
    second = log_lives(parts("c", "new", "a", shelf=["S", "", ""]))
    assert first["b"].equals(first["c"])
    assert first[["a", "c"]].equals(second[["a", "c"]])
    assert not first["a"].equals(log_lives(parts("a", "b"), seed=2)["a"])


def test_losses_by_row_average_over_the_lives():
    tree, settings = parts("a", "b").tree, Settings(model="plant", life_factor=3)
    typed, drawn = (row_losses(tree, settings, 4096, 8, ONE, None, drawn=d) for d in (False, True))
    ratio = drawn.spent.sum() / typed.spent.sum()
    assert ratio == pytest.approx(np.exp(SPREAD**2 / 2), rel=0.04)


@pytest.mark.parametrize("runs", [1024, 16384])
def test_the_chance_that_a_quicker_repair_pays(runs):
    settings = Settings(model="plant", life_factor=3, downtime_cost=100)
    before, after = (
        drawn_figures(parts("a", "b", replace_time=[hours, 4]).tree, settings, runs, ONE)
        for hours in (4, 2)
    )
    typical = 0.876 * 2 * 100
    for chance in (0.1, 0.5, 0.9):
        price = typical * np.exp(-SPREAD * stats.norm.ppf(chance))
        assert chance_it_pays(before, after, price) == pytest.approx(chance, abs=0.06)
    assert chance_it_pays(before, after) > 0.99
    assert chance_it_pays(before, before) == 0


def test_a_life_that_is_filled_in_gets_a_factor_of_three():
    table = b"id,mean_life,life_factor\na,100,\nb,,\nc,,5"
    guessed, never = (engine.load(table, defaults={"mean_life": life}) for life in (1e5, "never"))
    assert life_factors(guessed.tree, Settings()).tolist() == [1, 1, 3, 5]
    assert never.table["life_factor"].tolist() == ["", "", "5"]
