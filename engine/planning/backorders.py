"""Shelves by marginal analysis. `pipeline` is the mean demand within one lead time."""

import numpy as np
from scipy import special

from engine.arrays import Floats


def waiting_share(stock: Floats, pipeline: Floats) -> Floats:
    """A demand's mean wait, as a share of the lead time."""
    short = special.gammainc(np.maximum(stock, 1), pipeline)
    share = short - stock / pipeline * special.gammainc(stock + 1, pipeline)
    return np.where(stock > 0, np.clip(share, 0, 1), 1.0)


def best_stock(pipeline: Floats, at_stake: Floats, holding: Floats) -> Floats:
    """Up to the last spare that saves more than it costs. With none, `at_stake` is lost.

    The first two have a line for each set of lives, and the stakes of all lines add up.
    """
    each, most = at_stake / pipeline, pipeline.max(axis=0)
    least = np.maximum(holding, 1e-12 * each.sum(axis=0))
    low, high = np.zeros(len(most)), np.ceil(most + 8 * np.sqrt(most) + 12)
    while (low < high).any():
        middle = (low + high) // 2
        pays = ((each * special.gammainc(middle + 1, pipeline)).sum(axis=0) > least) & (low < high)
        low, high = np.where(pays, middle + 1, low), np.where(pays, high, middle)
    return low
