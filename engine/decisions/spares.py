"""Adds a running or a cold spare to a row."""

import pandas as pd

from engine.decisions.quick_changes import place_of, row_of
from engine.editing import Outline, copied, with_texts, wrapped
from engine.model import Equipment, Structure, Tree, cells_of, validate, with_cells
from engine.options import Options

KINDS = ("parallel", "standby")
# What a block says of itself, and what a member says of its place in the block.
_OF_A_BLOCK = ("structure", "required", "switch", "common_cause", "time_reserve")
_OF_A_MEMBER = ("fed_by", "capacity")


def with_spare(obj: Equipment, row_id: str, kind: str = "parallel") -> Equipment:
    """One more copy, with as many required as before.

    A block's members all run or all wait. So in a reserve of the other kind, the spare stands
    behind one of the copies.
    """
    with Options() as check:
        kind = check.choice("kind", kind, KINDS)
    tree = obj.tree
    row, place = row_of(tree, row_id), place_of(tree, row_id)
    quantity, reserve = int(tree.quantity[row]), _reserve_kind(tree, row)
    if reserve == kind:
        return validate(with_cells(obj.table, "quantity", [place], str(quantity + 1)))
    if reserve is None:
        structure = "k_of_n" if kind == "parallel" and quantity > 1 else kind
        return validate(_as_reserve(obj.table, tree, row, place, structure, quantity))
    table = obj.table
    if tree.is_group[row]:
        table, place = wrapped(table, place, "", (*_OF_A_BLOCK, "fed_by")), place + 1
        if tree.time_reserve[row]:
            timed = {"replace_time": cells_of(table, "replace_time")[place], "replaceable": "no"}
            table = with_texts(table, {place - 1: timed})
    if quantity > 1:
        table = with_cells(table, "quantity", [place], str(quantity - 1))
        table, place = copied(Outline(table), place, renamed=False)
    table = wrapped(table, place, " with spare", _OF_A_MEMBER)
    return validate(with_texts(table, {place: {"structure": kind}, place + 1: {"quantity": "2"}}))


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
        table = wrapped(table, place, " with spare")
    cells = {"structure": structure, "required": str(required) if required > 1 else ""}
    return with_texts(table, {place: cells})
