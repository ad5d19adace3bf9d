"""Adds a running or a cold spare to a row."""

import pandas as pd

from engine.decisions.quick_changes import place_of, row_of
from engine.editing import Outline, copied, with_texts, wrapped
from engine.errors import InputError, quoted, shorten
from engine.model import Equipment, Structure, Tree, cells_of, validate, with_cells
from engine.options import Options

KINDS = ("parallel", "standby")
# What a block says of itself, and what a member says of its place in the block.
_OF_A_BLOCK = ("structure", "required", "switch", "switch_back", "common_cause", "time_reserve")
_OF_A_MEMBER = ("fed_by", "capacity", "when_down")


def with_spare(obj: Equipment, row_id: str, kind: str = "parallel") -> Equipment:
    """One more copy, with as many required as before.

    A block's members all run or all wait. So in a reserve of the other kind, the spare stands
    behind one of the copies. The rows that needed the row then need it or its spare.
    """
    with Options() as check:
        kind = check.choice("kind", kind, KINDS)
    row, place = row_of(obj.tree, row_id), place_of(obj.tree, row_id)
    spared = validate(_with_spare(obj, row, place, kind))
    if len(spared.tree.plant.problems) > len(obj.tree.plant.problems):
        raise InputError(
            f"Rows elsewhere need something within {quoted(shorten(obj.tree.labels[row]))}, and "
            "would not know which copy. Add the spare to the row that they need."
        )
    return spared


def _with_spare(obj: Equipment, row: int, place: int, kind: str) -> pd.DataFrame:
    tree = obj.tree
    quantity, reserve = int(tree.quantity[row]), _reserve_kind(tree, row)
    is_machine = tree.in_machine[row] and tree.parent[row] == tree.fleet and not tree.is_group[row]
    if is_machine or row == tree.fleet:
        return _with_machine(obj, row, kind)
    # Copies of a needed row must form one group.
    if reserve == kind and (tree.is_group[row] or not tree.is_needed[row]):
        return with_cells(obj.table, "quantity", [place], str(quantity + 1))
    if reserve is None:
        structure = "k_of_n" if kind == "parallel" and quantity > 1 else kind
        return _as_reserve(obj.table, tree, row, place, structure, quantity)
    table = obj.table
    if tree.is_group[row]:
        table, place = wrapped(table, place, "", (*_OF_A_BLOCK, "fed_by", "when_down")), place + 1
        if tree.time_reserve[row]:
            timed = {"replace_time": cells_of(table, "replace_time")[place], "replaceable": "no"}
            table = with_texts(table, {place - 1: timed})
    if quantity > 1:
        table = with_cells(table, "quantity", [place], str(quantity - 1))
        table, place = copied(Outline(table), place, renamed=False)
    table = wrapped(table, place, " with spare", _OF_A_MEMBER)
    return with_texts(table, {place: {"structure": kind}, place + 1: {"quantity": "2"}})


def _with_machine(obj: Equipment, row: int, kind: str) -> pd.DataFrame:
    """As much output is wanted of the fleet as before."""
    tree = obj.tree
    if kind == "standby" or not tree.in_machine[row]:
        raise InputError(
            "A fleet's machines all run. For one more, add a running spare to the machine's row."
        )
    table = with_cells(obj.table, "quantity", [tree.position[row]], str(tree.quantity[row] + 1))
    fleet = tree.fleet
    return with_cells(table, "required", [tree.position[fleet]], str(tree.required[fleet]))


def backs_one_copy(tree: Tree, row_id: str, kind: str) -> bool:
    """Whether such a spare would stand behind only one of the row's copies."""
    row = row_of(tree, row_id)
    return bool(tree.quantity[row] > 1) and _reserve_kind(tree, row) not in (None, kind)


def _reserve_kind(tree: Tree, row: int) -> str | None:
    """Of the block that the row's copies are members of."""
    block = row if tree.is_group[row] else tree.parent[row]
    if block < 0 or tree.structure[block] == Structure.SERIES:
        return None
    return "standby" if tree.structure[block] == Structure.STANDBY else "parallel"


def _as_reserve(
    table: pd.DataFrame, tree: Tree, row: int, place: int, structure: str, required: int
) -> pd.DataFrame:
    table = with_cells(table, "quantity", [place], str(required + 1))
    if not tree.is_part[row]:
        table = wrapped(table, place, " with spare", ("when_down",))
    cells = {"structure": structure, "required": str(required) if required > 1 else ""}
    return with_texts(table, {place: cells})
