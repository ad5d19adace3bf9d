"""The object with each shock as a part of its own, for the analyses that draw no random numbers."""

from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.errors import describe
from engine.model.common_cause import Lines, member_counts, shocks_of
from engine.model.effects import is_connected
from engine.model.equipment import Equipment
from engine.model.shape import Structure
from engine.model.table import cells_of, header_of, make_table, split_list, with_cells
from engine.model.tree import Tree
from engine.model.validation import validate

_ON_THE_SAFE_SIDE = (
    "Approximate, on the safe side: a shock is taken to fail each member that it strikes, though "
    "one has a reserve of its own."
)
_ONLY_SOME = (
    "Approximate: some shocks strike too few of these unlike members to fail the block, and are "
    "counted among the members' own failures."
)
# What a block hands to the row that holds it together with its shocks.
_PLACE = ("parent", "fed_by", "time_reserve")
_COPIED = ("name", "replace_time", "diagnose_time")


@dataclass(frozen=True, eq=False)
class Strike:
    """One kind of shock: it fails a part of each of these rows, in so many members."""

    rate: float
    rows: Ints
    members: Ints


@dataclass(frozen=True, eq=False)
class Shocked:
    """An object in which the shocks that fail a block are parts in series with it."""

    obj: Equipment
    blocks: dict[int, int]  # by the row of each shock, that of its block
    strikes: dict[int, list[Strike]] = field(default_factory=dict)  # by the row of each shock
    caveats: tuple[str, ...] = ()  # where that is not exact


_SHOCKED: WeakKeyDictionary[Equipment, Shocked] = WeakKeyDictionary()


def with_shocks_as_parts(obj: Equipment, unit: Ints | None = None) -> Shocked:
    """With the `unit` swapped for each part, shocks that hide until a test are parts apart."""
    if not (obj.tree.plant.common_cause > 0).any():
        return Shocked(obj, {})
    if unit is not None:
        return _transformed(obj, unit)
    if obj not in _SHOCKED:
        _SHOCKED[obj] = _transformed(obj, None)
    return _SHOCKED[obj]


def _transformed(obj: Equipment, unit: Ints | None) -> Shocked:
    tree = obj.tree
    shocks = shocks_of(tree, unit)
    rates = 1 / shocks.lives.mean
    fatal: dict[int, dict[float, list[Strike]]] = {}
    only_some = set()
    for block, lines in shocks.lines.items():
        for rate, entries in lines.pieces():
            rows, members = lines.row[entries], member_counts(tree, block, lines.member[entries])
            if _fails(tree, block, lines, entries):
                period = 0.0 if unit is None else float(tree.plant.test_every[rows].max())
                strike = Strike(rate, rows, members)
                fatal.setdefault(block, {}).setdefault(period, []).append(strike)
            else:
                rates[rows] += rate / lines.copies[entries]
                only_some.add(block)
    table, added = _with_rows(obj, fatal)
    found = validate(table).tree
    # A root that was only implied may be gone.
    moved = np.array([found.index.get(row_id, 0) for row_id in tree.ids])
    mean = found.lives.mean.copy()
    mean[moved[tree.can_fail]] = 1 / rates[tree.can_fail]
    found = replace(found, lives=replace(found.lives, mean=mean))
    reserves = tree.is_redundant | (tree.time_reserve > 0)
    loose = [block for block in shocks.lines if reserves[block + 1 : tree.end[block]].any()]
    caveats = tree.problems(loose, "common_cause", _ON_THE_SAFE_SIDE)
    caveats += tree.problems(sorted(only_some), "common_cause", _ONLY_SOME)
    return Shocked(
        Equipment(table, found, obj.warnings),
        {found.index[shock]: int(moved[block]) for shock, (block, _) in added.items()},
        {
            found.index[shock]: [replace(strike, rows=moved[strike.rows]) for strike in strikes]
            for shock, (_, strikes) in added.items()
        },
        tuple(describe(caveats, most_rows=10)),
    )


def _fails(tree: Tree, block: int, lines: Lines, entries: Ints) -> bool:
    """Whether the block is down without the members of these entries."""
    struck = lines.member[entries]
    if tree.structure[block] != Structure.NETWORK:
        return tree.members[block] - member_counts(tree, block, struck).sum() < tree.required[block]
    return not is_connected(tree, block, struck.tolist())


def _with_rows(
    obj: Equipment, fatal: dict[int, dict[float, list[Strike]]]
) -> tuple[pd.DataFrame, dict[str, tuple[int, list[Strike]]]]:
    """The table with a holder around each block and its shocks; and by id what each stands for."""
    tree, table = obj.tree, obj.table
    for name in ("parent", "name", "quantity", "mean_life", "replace_time"):
        table = with_cells(table, name, [], "")
    table = with_cells(table, "common_cause", range(len(table)), "")
    columns = {header: table[header].tolist() for header in table.columns}
    headers = {
        name: header_of(table, name) or ""
        for name in (*_PLACE, *_COPIED, "id", "quantity", "capacity", "mean_life")
    }
    order, numbers = np.arange(len(table), dtype=float).tolist(), table.index.tolist()
    holders, added = {}, {}

    def add(row: dict[str, str], beside: int, shift: float) -> None:
        for header, cells in columns.items():
            cells.append(row.get(header, ""))
        order.append(beside + shift)
        numbers.append(numbers[beside])

    for block, by_period in fatal.items():
        block_id, place = tree.ids[block], int(tree.position[block])
        holders[block_id] = _free(f"{block_id} with common cause", tree)
        moved = _PLACE if tree.is_group[block] else (*_PLACE, "quantity", "capacity")
        holder = {h: columns[h][place] for name in (*moved, *_COPIED) if (h := headers[name])}
        for header in filter(None, map(headers.get, moved)):
            columns[header][place] = ""
        columns[headers["parent"]][place] = holders[block_id]
        add(holder | {headers["id"]: holders[block_id]}, place, -0.3)
        for number, (period, strikes) in enumerate(by_period.items()):
            kind = f" {number + 1}" * (number > 0)
            shock = {"id": _free(f"{block_id} common cause{kind}", tree), "replace_time": "0"}
            shock["parent"] = holders[block_id]
            shock["name"] = f"Common cause in {tree.names[block] or block_id}"
            shock["name"] += (", unseen" if period else ", seen at once") * (len(by_period) > 1)
            shock["mean_life"] = f"{min(1 / sum(s.rate for s in strikes), 1e15):.17g} h"
            add({headers[name]: text for name, text in shock.items()}, place, 0.3)
            added[shock["id"]] = block, strikes
    table = make_table(columns, numbers).iloc[np.argsort(order, kind="stable")]
    return _fed_by_holders(table, holders, tree), added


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
