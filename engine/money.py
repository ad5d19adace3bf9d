"""Yearly costs that no failure brings, and present values."""

import numpy as np

from engine.arrays import Floats
from engine.model import HOURS_PER_YEAR, Tree
from engine.settings import Settings


def shelf_prices(tree: Tree) -> Floats:
    """By a shelf's first row: the highest price among the rows that share it."""
    price = np.zeros(len(tree))
    np.maximum.at(price, tree.plant.shelf, tree.replace_cost)
    return price


def stock_values(tree: Tree) -> Floats:
    return tree.plant.stock * shelf_prices(tree)


def standing_costs(tree: Tree, settings: Settings) -> dict[str, float]:
    """A year's. The published model has neither stocks nor crews."""
    if settings.model != "plant":
        return {"stock": 0.0, "crews": 0.0}
    return {
        "stock": float(stock_values(tree).sum()) * settings.holding_rate,
        "crews": (settings.crews or 0) * settings.crew_cost + settings.hours_cost,
    }


def annuity(settings: Settings) -> float:
    """The present value of 1 a year over the horizon. Each year's sum counts at its end."""
    years, rate = settings.horizon / HOURS_PER_YEAR, settings.discount_rate
    if not rate:
        return years
    whole, rest = divmod(years, 1)
    discount = np.exp(-whole * np.log1p(rate))
    return float(-np.expm1(-whole * np.log1p(rate)) / rate + rest * discount / (1 + rate))
