"""Common cause: shocks that strike every member of a redundant block, by the beta-factor model."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import describe
from engine.model.ancestry import path_sums, subtree_sums
from engine.model.equipment import Equipment
from engine.model.laws import Lives
from engine.model.numbers import to_text
from engine.model.table import cells_of, header_of, make_table, split_list, with_cells
from engine.model.tree import Tree
from engine.model.validation import validate

USUAL_BETA = 0.05
_ON_THE_SAFE_SIDE = (
    "Approximate, on the safe side: every shock is taken to fail this block, though a member has a "
    "reserve of its own."
)
# What a block hands to the row that holds it together with its shock.
_PLACE = ("parent", "fed_by", "time_reserve")
_COPIED = ("name", "replace_time", "diagnose_time")


def shock_rates(tree: Tree) -> Floats:
    """By block: beta times the geometric mean of the failure rates of its members that can fail."""
    beta, rates = np.nan_to_num(tree.plant.common_cause), np.zeros(len(tree))
    for block in np.flatnonzero(beta).tolist():
        members = tree.children(block)
        if not members:
            rates[block] = beta[block] / tree.lives.mean[block]
            continue
        counts = np.where(tree.is_group[members], 1, tree.quantity[members])
        within = (slice(member, tree.end[member]) for member in members)
        totals = np.array([(tree.copies[rows] / tree.lives.mean[rows]).sum() for rows in within])
        each, failing = totals / (counts * tree.copies[block]), totals > 0
        if failing.any():
            mean_log = np.average(np.log(each[failing]), weights=counts[failing])
            rates[block] = beta[block] * np.exp(mean_log)
    return rates


def own_lives(tree: Tree) -> Lives:
    """Stretched, since shocks now account for a share of the failures."""
    beta = np.nan_to_num(tree.plant.common_cause)
    stretch = np.exp(-path_sums(np.log1p(-beta), tree.parent)) if beta.any() else 1.0
    return replace(tree.lives, mean=tree.lives.mean * stretch)


def with_usual_beta(obj: Equipment) -> Equipment | None:
    """With a common cause on each redundant row that states none; None if there is no such row."""
    tree = obj.tree
    failing = subtree_sums(tree.can_fail, tree.end) > 0
    rows = np.flatnonzero(tree.is_redundant & failing & np.isnan(tree.plant.common_cause))
    if not len(rows):
        return None
    places = tree.position[rows].tolist()
    return validate(with_cells(obj.table, "common_cause", places, f"{to_text(100 * USUAL_BETA)}%"))


@dataclass(frozen=True, eq=False)
class Shocked:
    """An object in which each shock is a part of its own, in series with its block."""

    obj: Equipment
    blocks: dict[int, int]  # by the row of each shock, that of its block
    caveats: tuple[str, ...] = ()  # where that is not exact


_SHOCKED: WeakKeyDictionary[Equipment, Shocked] = WeakKeyDictionary()


def with_shocks_as_parts(obj: Equipment) -> Shocked:
    rates = shock_rates(obj.tree)
    if not rates.any():
        return Shocked(obj, {})
    if obj not in _SHOCKED:
        _SHOCKED[obj] = _transformed(obj, rates)
    return _SHOCKED[obj]


def _transformed(obj: Equipment, rates: Floats) -> Shocked:
    tree, blocks = obj.tree, np.flatnonzero(rates).tolist()
    table = obj.table
    for name in ("parent", "name", "quantity", "mean_life", "replace_time"):
        table = with_cells(table, name, [], "")
    table = with_cells(table, "common_cause", range(len(table)), "")
    columns = {header: table[header].tolist() for header in table.columns}
    headers = {
        name: header_of(table, name) or ""
        for name in (*_PLACE, *_COPIED, "id", "quantity", "capacity", "mean_life")
    }
    order, numbers = np.arange(len(table), dtype=float).tolist(), table.index.tolist()
    holders, shocks = {}, {}
    for block in blocks:
        block_id, place = tree.ids[block], int(tree.position[block])
        holders[block_id] = _free(f"{block_id} with common cause", tree)
        shocks[block_id] = _free(f"{block_id} common cause", tree)
        moved = _PLACE if tree.is_group[block] else (*_PLACE, "quantity", "capacity")
        holder = {h: columns[h][place] for name in (*moved, *_COPIED) if (h := headers[name])}
        for header in filter(None, map(headers.get, moved)):
            columns[header][place] = ""
        columns[headers["parent"]][place] = holders[block_id]
        shock = {"id": shocks[block_id], "parent": holders[block_id], "replace_time": "0"}
        shock["name"] = f"Common cause in {tree.names[block] or block_id}"
        shock["mean_life"] = f"{min(1 / rates[block], 1e15):.17g} h"
        holder[headers["id"]] = holders[block_id]
        for added, shift in ((holder, -0.3), ({headers[n]: t for n, t in shock.items()}, 0.3)):
            for header, cells in columns.items():
                cells.append(added.get(header, ""))
            order.append(place + shift)
            numbers.append(numbers[place])
    table = _fed_by_holders(make_table(columns, numbers).iloc[np.argsort(order)], holders, tree)
    found = validate(table).tree
    mean = found.lives.mean.copy()
    mean[[found.index[row_id] for row_id in tree.ids if row_id in found.index]] = own_lives(
        tree
    ).mean[[row_id in found.index for row_id in tree.ids]]
    found = replace(found, lives=replace(found.lives, mean=mean))
    rows = {found.index[shock]: found.index[block_id] for block_id, shock in shocks.items()}
    reserves = tree.is_redundant | (tree.time_reserve > 0)
    loose = [block for block in blocks if reserves[block + 1 : tree.end[block]].any()]
    caveats = describe(tree.problems(loose, "common_cause", _ON_THE_SAFE_SIDE), most_rows=10)
    return Shocked(Equipment(table, found, obj.warnings), rows, tuple(caveats))


def _free(row_id: str, tree: Tree) -> str:
    row_id = row_id.replace(",", " ").replace(";", " ")
    while row_id in tree.index:
        row_id += "*"
    return row_id


def _fed_by_holders(table: pd.DataFrame, holders: dict[str, str], tree: Tree) -> pd.DataFrame:
    if not tree.fed_by:
        return table
    texts = [
        holders.get(text, text)
        if text in tree.index
        else ", ".join(holders.get(name, name) for name in split_list(text))
        for text in cells_of(table, "fed_by")
    ]
    return with_cells(table, "fed_by", range(len(table)), texts)
