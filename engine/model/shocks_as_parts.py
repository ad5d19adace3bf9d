"""The object with each shock as a part of its own, for the analyses that draw no random numbers."""

from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.errors import Problem, describe, listing
from engine.model.common_cause import Lines, member_counts, shocks_of
from engine.model.effects import is_connected
from engine.model.equipment import Equipment
from engine.model.shape import Structure
from engine.model.supply_rules import needs_text
from engine.model.table import cells_of, header_of, make_table, split_list, with_cells
from engine.model.tree import Tree
from engine.model.validation import validate

_ON_THE_SAFE_SIDE = (
    "Approximate, on the safe side: a shock is taken to fail each member that it strikes, though "
    "one has a reserve of its own."
)
_ONLY_SOME = (
    "Approximate: some shocks strike too few of these unlike members to fail the block, and only "
    "one copy of a part with a reserve. They are counted among the members' own failures."
)
# What a block hands to the row that holds it together with its shocks.
_PLACE = ("parent", "fed_by", "time_reserve", "needs", "when_down")
_COPIED = ("name", "replace_time", "diagnose_time")


@dataclass(frozen=True, eq=False)
class Strike:
    """One kind of shock: it fails a part of each of these rows, in so many members."""

    rate: float
    rows: Ints
    members: Ints


@dataclass(frozen=True, eq=False)
class Shocked:
    """An object in which the shocks that fail a block are parts in series with it. For R(t), each
    other shock is a part that stops nothing itself, and that the rows which it strikes need."""

    obj: Equipment
    blocks: dict[int, int]  # by the row of each shock in series, that of its block
    strikes: dict[int, list[Strike]] = field(default_factory=dict)  # by the row of each shock
    caveats: tuple[str, ...] = ()  # where that is not exact


_SHOCKED: WeakKeyDictionary[Equipment, Shocked] = WeakKeyDictionary()


def structural_faults(tree: Tree) -> list[Problem]:
    """Of the faults in the plant's columns, those that leave the structure itself unknown."""
    return [fault for fault in tree.plant.problems if fault.column in ("needs", "when_down")]


def with_shocks_as_parts(obj: Equipment, unit: Ints | None = None) -> Shocked:
    """With the `unit` swapped for each part, shocks that hide until a test are parts apart."""
    if not (obj.tree.plant.common_cause > 0).any() or structural_faults(obj.tree):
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
    # By block and the rows that they take down, the rates of the shocks that are needed.
    needed: dict[int, dict[tuple[int, ...], float]] = {}
    only_some, loose = set(), set()
    reserves = tree.is_redundant | (tree.time_reserve > 0)
    for block, lines in shocks.lines.items():
        within = slice(block + 1, tree.end[block])
        # A shock in series would miss the loads outside, and overrate parts that stop nothing.
        is_open = unit is None and (tree.is_needed | (tree.plant.when_down > 0))[within].any()
        for rate, entries in lines.pieces():
            rows, members = lines.row[entries], member_counts(tree, block, lines.member[entries])
            is_fatal = _fails(tree, block, lines, entries)
            struck, is_exact = _struck(tree, lines, entries)
            if is_fatal and not is_open:
                period = 0.0 if unit is None else float(tree.plant.test_every[rows].max())
                strike = Strike(rate, rows, members)
                fatal.setdefault(block, {}).setdefault(period, []).append(strike)
                loose.update([block] * bool(reserves[within].any()))
            elif unit is None and (is_exact or is_fatal):
                kinds = needed.setdefault(block, {})
                kinds[struck] = kinds.get(struck, 0.0) + rate
                loose.update([block] * (not is_exact))
            else:
                rates[rows] += rate / lines.copies[entries]
                only_some.add(block)
    table, added = _with_rows(obj, fatal, needed)
    found = validate(table).tree
    # A root that was only implied may be gone.
    moved = np.array([found.index.get(row_id, 0) for row_id in tree.ids])
    mean = found.lives.mean.copy()
    mean[moved[tree.can_fail]] = 1 / rates[tree.can_fail]
    found = replace(found, lives=replace(found.lives, mean=mean))
    caveats = tree.problems(sorted(loose), "common_cause", _ON_THE_SAFE_SIDE)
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


def _struck(tree: Tree, lines: Lines, entries: Ints) -> tuple[tuple[int, ...], bool]:
    """The rows that a shock takes down, and whether that is just what it does.

    It fails one copy of a part, while a need holds for all. In series that comes to the same.
    """
    rows, is_exact = [], True
    for entry in entries:
        member, part = lines.member.item(entry), lines.row.item(entry)
        path = tree.path(part)[tree.depth[member] :]
        has_reserve = (tree.is_redundant[path] | (tree.time_reserve[path] > 0)).any()
        supplies = tree.is_needed[member + 1 : tree.end[member]].any()
        rows.append(part if has_reserve or supplies or tree.plant.when_down[path].any() else member)
        is_exact &= lines.copies.item(entry) == 1 or not has_reserve
    return tuple(rows), is_exact


def _with_rows(
    obj: Equipment,
    fatal: dict[int, dict[float, list[Strike]]],
    needed: dict[int, dict[tuple[int, ...], float]],
) -> tuple[pd.DataFrame, dict[str, tuple[int, list[Strike]]]]:
    """The table with a holder around each block and its shocks; and by id what each stands for."""
    tree, table = obj.tree, obj.table
    holders = {tree.ids[b]: _free(f"{tree.ids[b]} with common cause", tree) for b in fatal | needed}
    names = {
        (block, rows): _free(f"{tree.ids[block]} shock {number}", tree)
        for block, kinds in needed.items()
        for number, rows in enumerate(kinds, 1)
    }
    table = _needing(table, tree, holders, names)
    for name in ("parent", "name", "quantity", "mean_life", "replace_time", "when_down"):
        table = with_cells(table, name, [], "")
    table = with_cells(table, "common_cause", range(len(table)), "")
    columns = {header: table[header].tolist() for header in table.columns}
    headers = {
        name: header_of(table, name) or ""
        for name in (*_PLACE, *_COPIED, "id", "quantity", "capacity", "mean_life")
    }
    order, numbers = np.arange(len(table), dtype=float).tolist(), table.index.tolist()
    added = {}

    def add(row: dict[str, str], beside: int, shift: float) -> None:
        for header, cells in columns.items():
            cells.append(row.get(header, ""))
        order.append(beside + shift)
        numbers.append(numbers[beside])

    def add_shock(block: int, rate: float, cells: dict[str, str]) -> None:
        cells |= {"parent": holders[tree.ids[block]], "replace_time": "0"}
        cells["mean_life"] = f"{min(1 / rate, 1e15):.17g} h"
        add({headers[name]: text for name, text in cells.items()}, int(tree.position[block]), 0.3)

    for block in fatal | needed:
        block_id, place, by_period = (
            tree.ids[block],
            int(tree.position[block]),
            fatal.get(block, {}),
        )
        moved = _PLACE if tree.is_group[block] else (*_PLACE, "quantity", "capacity")
        holder = {h: columns[h][place] for name in (*moved, *_COPIED) if (h := headers[name])}
        for header in filter(None, map(headers.get, moved)):
            columns[header][place] = ""
        columns[headers["parent"]][place] = holders[block_id]
        add(holder | {headers["id"]: holders[block_id]}, place, -0.3)
        for number, (period, strikes) in enumerate(by_period.items()):
            kind = f" {number + 1}" * (number > 0)
            shock = {"id": _free(f"{block_id} common cause{kind}", tree)}
            shock["name"] = f"Common cause in {tree.names[block] or block_id}"
            shock["name"] += (", unseen" if period else ", seen at once") * (len(by_period) > 1)
            add_shock(block, sum(strike.rate for strike in strikes), shock)
            added[shock["id"]] = block, strikes
    for (block, rows), shock_id in names.items():
        name = f"Common cause in {listing([tree.ids[row] for row in rows], 4)}"
        add_shock(block, needed[block][rows], {"id": shock_id, "name": name, "when_down": "100%"})
    table = make_table(columns, numbers).iloc[np.argsort(order, kind="stable")]
    return _fed_by_holders(table, holders, tree), added


def _needing(
    table: pd.DataFrame,
    tree: Tree,
    holders: dict[str, str],
    shocks: dict[tuple[int, tuple[int, ...]], str],
) -> pd.DataFrame:
    """Struck rows need their shocks, and who needed a block needs its holder."""
    needs = {
        row: [[holders.get(tree.ids[s], tree.ids[s]) for s in clause] for clause in clauses]
        for row, clauses in tree.plant.needs.items()
    }
    for (_, rows), shock in shocks.items():
        for row in rows:
            needs.setdefault(row, []).append([shock])
    texts = [needs_text(clauses) for clauses in needs.values()]
    return with_cells(table, "needs", tree.position[list(needs)].tolist(), texts)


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
