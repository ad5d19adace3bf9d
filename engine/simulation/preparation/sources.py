"""Enters the boosted failures in a plant's records, copy by copy."""

from dataclasses import replace

import numpy as np

from engine.model import NOBODY, Tree, nearest
from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.boosts import Boosts
from engine.simulation.preparation.site import Site


def with_sources(tree: Tree, site: Site, shared: Records, nodes: Records, boosts: Boosts) -> Site:
    """Completes the site's rows and settings, and the `nodes`."""
    kinds = np.flatnonzero(boosts.chosen)
    if not len(kinds):
        return site
    # Parts and blocks are told apart, since a group shares its row with its copies.
    kind_keys = 2 * boosts.row[kinds] + (kinds >= len(tree))
    order = np.argsort(kind_keys, kind="stable")
    node_keys = 2 * nodes["row"] + (nodes["kind"] != records.PART)
    first, end = (np.searchsorted(kind_keys[order], node_keys, side) for side in ("left", "right"))
    counts = end - first
    node, before = np.repeat(np.arange(len(nodes)), counts), np.cumsum(counts) - counts
    kind = kinds[order][np.arange(len(node)) + (first - before)[node]]
    sources = np.zeros(len(node), plant_records.SOURCE)
    for name in ("harm", "start", "end"):
        sources[name] = getattr(boosts, name)[kind]
    sources["node"], sources["key"] = node, nodes["key"][node]
    sources["key"] += (kind >= len(tree)) * shared["key"][boosts.victim[kind]]
    nodes["source"] = np.where(counts > 0, before, NOBODY)

    rows, exposure = site.rows, boosts.exposure
    rows["exposure"], rows["exposure_in_group"] = exposure.to_parent, exposure.in_group
    rows["sticking"] = exposure.sticking
    _enter_stakes(tree, rows, boosts)
    boosted = boosts.rate * tree.copies[boosts.row] * boosts.first
    site.settings["stake"] = boosted[boosts.first > 1].sum()
    return replace(site, sources=sources, depth=boosts.depth)


def _enter_stakes(tree: Tree, rows: Records, boosts: Boosts) -> None:
    """Each block above a failure has one in it: its harm, times its chance of getting that far."""
    exposure, kinds = boosts.exposure, np.flatnonzero(boosts.chosen)
    is_member = np.append(exposure.spares > 0, False)[tree.parent]
    members, row = np.append(nearest(is_member, tree.parent), NOBODY), boosts.row[kinds]
    harm, rate = boosts.harm[kinds], boosts.rate[kinds] * tree.copies[row]
    in_group = (kinds < len(tree)) & (exposure.spares[row] > 0)
    stakes, member = [(row[in_group], rate[in_group], harm[in_group])], members[row]
    while (inside := member != NOBODY).any():
        block = tree.parent[member[inside]]
        reaching = (harm * boosts.chance[kinds] / exposure.beyond[member])[inside]
        stakes.append((block, rate[inside], reaching))
        member[inside] = members[block]
    block, rate, harm = map(np.concatenate, zip(*stakes, strict=True))
    copies = tree.copies[block] / np.where(tree.is_group[block], tree.members[block], 1)
    working = 1 - exposure.spares[block] / tree.members[block]
    np.add.at(rows["stake"], block, rate / copies * working * harm)
    np.maximum.at(rows["peak"], block, harm)
