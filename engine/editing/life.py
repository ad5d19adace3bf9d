"""The life law that one row describes, whatever is wrong with the others."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import InputError
from engine.model import LIFE_COLUMNS, split_header, validate

_POINTS = 200


@dataclass(frozen=True, eq=False)
class LifeCurve:
    """In hours. `tenth` and `half` are the ages by which so many have failed."""

    ages: Floats
    density: Floats
    mean: float
    tenth: float
    half: float


def life_curve(table: pd.DataFrame, place: int) -> LifeCurve | None:
    """None if the row gives no life, or a faulty one."""
    headers = [header for header in table.columns if split_header(header)[0] in LIFE_COLUMNS]
    try:
        tree = validate(table.iloc[[place]][headers].assign(id="part")).tree
    except InputError:
        return None
    if not tree.can_fail.any():
        return None
    lives = tree.lives.take(tree.can_fail)
    mean = float(lives.mean[0])
    edges = np.linspace(0, mean * (1.3 + 2.7 * min(float(lives.cv[0]), 1)), _POINTS + 1)
    density = np.diff(lives.probabilities(edges)[1][0]) / edges[1]
    ages = mean * np.geomspace(1e-9, 10, 8000)
    tenth, half = ages[np.searchsorted(lives.probabilities(ages)[1][0], (0.1, 0.5))].tolist()
    return LifeCurve((edges[1:] + edges[:-1]) / 2, density, mean, tenth, half)
