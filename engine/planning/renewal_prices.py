"""What the plan takes a renewal to cost. An oil change does not make a gearbox new."""

from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.model import Tree, subtree_sums

_LIGHT, _SUSPECT = 0.5, 0.1


def light_services(tree: Tree) -> Flags:
    """Rows whose service is no renewal: a named kind at under half a replacement, or a partial
    one."""
    named = np.isin(np.arange(len(tree)), list(tree.service))
    has_service = (tree.service_time > 0) | (tree.service_cost > 0)
    price = tree.service_cost + tree.replace_probability * tree.replace_cost
    is_cheap = named & (price < _LIGHT * _new_prices(tree))
    return is_cheap | ((named | has_service) & (tree.service_efficiency < 1))


def underpriced(tree: Tree) -> Flags:
    """Rows whose renewal would take its price from such a service."""
    has_service = (tree.service_time > 0) | (tree.service_cost > 0)
    blank = np.isnan(tree.plant.renew_time) | np.isnan(tree.plant.renew_cost)
    return light_services(tree) & has_service & blank


def repriced(tree: Tree) -> Tree:
    """With a replacement's terms in those blanks. A row that is renewed today stays as typed."""
    plant, rows = tree.plant, underpriced(tree) & (tree.plant.renew_every == 0)
    hours = np.where(rows & np.isnan(plant.renew_time), tree.replace_time, plant.renew_time)
    cost = np.where(rows & np.isnan(plant.renew_cost), tree.replace_cost, plant.renew_cost)
    return replace(tree, plant=replace(plant, renew_time=hours, renew_cost=cost))


def suspiciously_cheap(tree: Tree) -> Flags:
    return (tree.plant.renew_every > 0) & (tree.renewal_terms[1] < _SUSPECT * _new_prices(tree))


def _new_prices(tree: Tree) -> Floats:
    """An assembly without a price is worth its parts that wear."""
    parts = subtree_sums(tree.replace_cost * tree.copies * tree.lives.wears, tree.end) / tree.copies
    return np.where(tree.replace_cost > 0, tree.replace_cost, parts)
