import numpy as np
import pandas as pd
import pytest

import engine
from dashboard.topics.periodic import words as periodic_words
from dashboard.widgets.grids import rounded_table
from engine.formatting import rounded
from engine.periodic import verdict
from tests.support import written


@pytest.mark.parametrize("digits", [3, 5, 12])
def test_a_column_is_rounded_as_each_of_its_figures_would_be(digits):
    random = np.random.default_rng(1)
    spread = 10 ** random.uniform(-30, 20, 5000)
    ties = (random.integers(100, 99_999, 5000) + 0.5) / 10.0 ** random.integers(0, 9, 5000)
    edges = [0, np.nan, np.inf, 5e-324, 0.9, 0.99, 0.999, 1, 1000, 999.9999999999999]
    values = np.concatenate([spread, -spread, 1 - spread, ties, edges])
    found = rounded_table(pd.DataFrame({"value": values}), digits)["value"]
    np.testing.assert_array_equal(found, [rounded(value, digits) for value in values.tolist()])


def test_the_periodic_figures_of_a_hopeless_programme_have_no_exponent():
    obj = written("id,mean_life,efficiency\npump,1000,1e-8")
    result = engine.curves(obj, 20_000, 1000, 0.8)
    assert 0 < result.minimum < 1e-7
    said = [verdict(result), *(figure.value for figure in periodic_words.figures(result))]
    assert said[1] == "under 0.001%" and not any("e-" in text for text in said)
