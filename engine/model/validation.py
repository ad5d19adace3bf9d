"""From a table to a validated object, or to all of its problems at once."""

from collections import Counter
from collections.abc import Container
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine import limits
from engine.arrays import Flags, Ints
from engine.errors import InputError, Problem, describe, listing, quoted
from engine.model.block_rules import read_blocks
from engine.model.cells import Cells
from engine.model.equipment import Equipment
from engine.model.hierarchy import TOP, depth_first, measure, read_parents, read_quantities
from engine.model.laws import Law, Lives
from engine.model.life_rules import read_lives
from engine.model.plant_rules import read_plant
from engine.model.shape import Shape, Structure, has_reserves
from engine.model.table import PART_NUMBER, header_of, own_headers, split_header, split_list
from engine.model.tree import Tree

IMPLICIT_ROOT = "(object)"

_ZERO_IF_BLANK = (
    "time_reserve", "replace_cost", "diagnose_time", "diagnose_cost",
    "service_time", "service_cost", "replace_probability",
)  # fmt: skip
_BLANKS = dict.fromkeys(_ZERO_IF_BLANK, 0.0) | {
    "p0": 1.0,
    "life_factor": np.nan,
    "replace_time": np.nan,
    "efficiency": np.nan,
}
_NO = 1
_MOST_PLANT_WARNINGS = 5


def validate(table: pd.DataFrame, used: Container[str] = ()) -> Equipment:
    """Raises InputError with every problem. `table` is as `engine.model.table` describes it.

    `used` are those of the user's own headers from which the table was made.
    """
    _check_outline(table)
    cells = Cells(table)
    tree = _build_tree(cells)
    doubts = (*cells.warnings, *tree.plant.warnings)
    warnings = describe(doubts, most_rows=10)
    for line in describe(tree.plant.problems, most_rows=10)[:_MOST_PLANT_WARNINGS]:
        warnings.append(f"{line} Only the plant model needs this.")
    if own := [h for h in own_headers(table) if h not in used and h != PART_NUMBER]:
        names = listing([quoted(header) for header in own], most=60)
        warnings.append(f"These columns are kept but not used: {names}.")
    return Equipment(table, tree, tuple(warnings), doubts)


def _check_outline(table: pd.DataFrame) -> None:
    if len(table) > limits.ROWS:
        raise InputError(
            f"The table has {len(table):,} rows; the limit is {limits.ROWS:,}. "
            "Merge identical rows into one with a quantity."
        )
    if len(table) == 0:
        raise InputError("The table has no rows. Add one for each assembly and part.")
    if header_of(table, "id") is None:
        raise InputError(Problem("This column is missing. Add it, to name each row.", "id"))
    uses = Counter(split_header(header)[0] for header in table.columns)
    if repeated := [name for name, count in uses.items() if name and count > 1]:
        raise InputError(Problem("This column is there twice. Keep one.", n) for n in repeated)


def _build_tree(cells: Cells) -> Tree:
    parent, quantity = read_parents(cells), read_quantities(cells)
    is_part = ~np.isin(np.arange(len(cells)), parent)
    if cells.problems:
        # An assembly that a cycle or a twin has cost its children needs no life either.
        holders = set(cells.text("parent")) - {""}
        is_part &= [row_id not in holders for row_id in cells.ids]
    order = depth_first(parent)
    depth, copies, size = measure(cells, order, parent, quantity)
    blocks = read_blocks(cells, parent, quantity, is_part)
    lives = read_lives(cells, is_part)
    numbers = {name: cells.numbers(name, blank) for name, blank in _BLANKS.items()}
    numbers["p0"][~is_part] = 1.0
    replaceable = ~np.isnan(numbers["replace_time"]) & (cells.choices("replaceable") != _NO)
    _check_repairs(cells, numbers, is_part)
    if cells.problems:
        raise InputError(sorted(cells.problems, key=lambda problem: problem.row or 0))

    top = parent == TOP
    implicit = int(top.sum() > 1 or is_part[order[0]] or quantity[order[0]] > 1)
    top_members = np.where(blocks.is_group, 1, quantity)[top].sum()
    row_of: Ints = np.empty(len(order), dtype=np.int64)
    row_of[order] = np.arange(len(order)) + implicit

    def arranged(values: NDArray[Any], root: Any) -> NDArray[Any]:
        return np.insert(values[order], 0, root) if implicit else values[order]

    def texts(values: list[str], root: str) -> list[str]:
        return [root] * implicit + [values[place] for place in order.tolist()]

    kinds = ((place, split_list(text)) for place, text in enumerate(cells.text("service")) if text)
    position = arranged(np.arange(len(order)), -1)
    parent_row = arranged(np.where(top, implicit - 1, row_of[parent]), -1)
    is_group, structure = (
        arranged(blocks.is_group, False),
        arranged(blocks.structure, Structure.SERIES),
    )
    members, required = (arranged(n, top_members) for n in (blocks.members, blocks.required))
    end, replaceable = arranged(row_of + size, len(order) + 1), arranged(replaceable, False)
    shape = Shape(
        position, parent_row, end, arranged(quantity, 1), structure, arranged(is_part, False),
        is_group, has_reserves(structure, members, required), replaceable,
    )  # fmt: skip
    return Tree(
        ids=texts(cells.ids, _free_id(cells.ids)),
        names=texts(cells.text("name"), ""),
        position=position,
        row_number=arranged(cells.table.index.to_numpy(np.int64), 0),
        parent=parent_row,
        depth=arranged(depth + implicit, 0),
        end=end,
        quantity=shape.quantity,
        copies=arranged(copies, 1),
        is_part=shape.is_part,
        is_group=is_group,
        structure=structure,
        members=members,
        required=required,
        switch=arranged(blocks.switch, 1.0),
        fed_by={
            int(row_of[place]): tuple(row_of[list(feeders)].tolist())
            for place, feeders in blocks.fed_by.items()
        },
        lives=Lives(
            arranged(lives.law, Law.NONE),
            arranged(lives.mean, np.inf),
            arranged(lives.cv, 0.0),
            arranged(lives.shape, np.nan),
        ),
        replaceable=replaceable,
        service=dict(sorted((int(row_of[place]), found) for place, found in kinds if found)),
        plant=read_plant(cells.table, shape),
        **{name: arranged(values, _BLANKS[name]) for name, values in numbers.items()},
    )


def _check_repairs(cells: Cells, numbers: dict[str, NDArray[Any]], is_part: Flags) -> None:
    untimed = ~cells.given("replace_time")
    has_reserve = numbers["time_reserve"] > 0
    cells.refuse(
        has_reserve & untimed,
        "replace_time",
        "A row with a time reserve needs a replacement time. Give one, or clear time_reserve.",
    )
    cells.warn(
        (numbers["replace_probability"] > 0) & untimed,
        "replace_probability",
        "The row has no replacement time, so a swap at a service takes none.",
    )
    unused = "Ignored: a repair takes the diagnosis of the failed part, not of an assembly."
    cells.warn(~is_part & ~has_reserve & (numbers["diagnose_time"] > 0), "diagnose_time", unused)
    cells.warn(~is_part & (numbers["diagnose_cost"] > 0), "diagnose_cost", unused)


def _free_id(ids: list[str]) -> str:
    name = IMPLICIT_ROOT
    while name in ids:
        name = f"({name})"
    return name
