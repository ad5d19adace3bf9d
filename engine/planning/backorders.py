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
    """Up to the last spare that saves more than it costs. With none, `at_stake` is lost."""
    worthwhile = np.maximum(holding * pipeline / np.maximum(at_stake, 1e-300), 1e-12)
    low, high = np.zeros(len(pipeline)), np.ceil(pipeline + 8 * np.sqrt(pipeline) + 12)
    while (low < high).any():
        middle = (low + high) // 2
        pays = (special.gammainc(middle + 1, pipeline) > worthwhile) & (low < high)
        low, high = np.where(pays, middle + 1, low), np.where(pays, high, middle)
    return low
