import numpy as np
import pandas as pd
import pytest

from dashboard.widgets.grids import rounded_table
from engine.formatting import rounded


@pytest.mark.parametrize("digits", [3, 5, 12])
def test_a_column_is_rounded_as_each_of_its_figures_would_be(digits):
    random = np.random.default_rng(1)
    spread = 10 ** random.uniform(-30, 20, 5000)
    ties = (random.integers(100, 99_999, 5000) + 0.5) / 10.0 ** random.integers(0, 9, 5000)
    edges = [0, np.nan, np.inf, 5e-324, 0.9, 0.99, 0.999, 1, 1000, 999.9999999999999]
    values = np.concatenate([spread, -spread, 1 - spread, ties, edges])
    found = rounded_table(pd.DataFrame({"value": values}), digits)["value"]
    np.testing.assert_array_equal(found, [rounded(value, digits) for value in values.tolist()])
