"""Quick changes to an object. Each gives a new object whose table shows the change."""

import numpy as np

from engine.errors import InputError
from engine.model import (
    COLUMNS,
    NEVER,
    Equipment,
    Tree,
    cells_of,
    split_unit,
    to_text,
    validate,
    with_cells,
)
from engine.options import Options

# What can be scaled, with each column's power of the factor.
SCALED = {
    "life": {"mean_life": 1, "scale": 1, "failure_rate": -1},
    "replace_time": {"replace_time": 1},
    "replace_cost": {"replace_cost": 1},
}
WORDS = {"life": "life", "replace_time": "replacement time", "replace_cost": "replacement cost"}


def scaled(
    obj: Equipment, row_id: str, what: str, factor: float, *, within: bool = True
) -> Equipment:
    """The life, replace_time or replace_cost times `factor`, for the row and the rows `within`."""
    with Options() as check:
        what = check.choice("what", what, list(SCALED))
        factor = check.number("factor", factor, above_low=True)
    tree, table = obj.tree, obj.table
    row = row_of(tree, row_id)
    rows = np.arange(row, tree.end[row] if within else row + 1)
    rows = rows[(tree.can_fail if what == "life" else getattr(tree, what) > 0)[rows]]
    if not len(rows):
        message = f"There is no {WORDS[what]} to scale. Give one, or choose another row."
        raise InputError(tree.problems([row], next(iter(SCALED[what])), message))
    for name, power in SCALED[what].items():
        cells = cells_of(table, name)
        places = [p for p in tree.position[rows].tolist() if cells[p].casefold() not in ("", NEVER)]
        if places:
            texts = [_scaled_text(name, cells[place], factor**power) for place in places]
            table = with_cells(table, name, places, texts)
    return validate(table)


def with_value(obj: Equipment, row_id: str, column: str, value: float) -> Equipment:
    """One number set, in hours where that applies."""
    unit, in_percent = COLUMNS[column].default_unit, f"{column} [%]" in obj.table
    text = f"{to_text(100 * value)}%" if in_percent else f"{to_text(value)} {unit}".strip()
    return with_text(obj, row_id, column, text)


def with_text(obj: Equipment, row_id: str, column: str, text: str) -> Equipment:
    """One cell set, or those of a whole shelf. A column that says the same is cleared."""
    place = [place_of(obj.tree, row_id)]
    if column in ("stock", "lead_time"):
        shelf = obj.tree.plant.shelf
        place = obj.tree.position[shelf == shelf[obj.tree.index[row_id]]].tolist()
    table = obj.table
    twins = (("mean_life", "failure_rate", "scale"), ("cv", "shape"))
    for twin in next((names for names in twins if column in names), ()):
        if cells_of(table, twin)[place[0]]:
            table = with_cells(table, twin, place, "")
    if column in ("cv", "shape") and not cells_of(table, "law")[place[0]]:
        # A blank law follows from these columns, and must not change with them.
        law = COLUMNS["law"].choices[obj.tree.lives.law[obj.tree.index[row_id]]]
        table = with_cells(table, "law", place, law)
    return validate(with_cells(table, column, place, text))


def price_of_one_more(tree: Tree, row_id: str) -> float:
    """Of another copy in each of the row's parents. An assembly with no price has its contents'."""
    row = top = row_of(tree, row_id)
    total = 0.0
    while row < tree.end[top]:
        total += float(tree.replace_cost[row] * tree.copies[row])
        row = int(tree.end[row]) if tree.replace_cost[row] else row + 1
    return total / max(int(tree.quantity[top]), 1)


def row_of(tree: Tree, row_id: str) -> int:
    if row_id not in tree.index:
        raise InputError(tree.unknown_id(row_id, "row"))
    return tree.index[row_id]


def place_of(tree: Tree, row_id: str) -> int:
    place = int(tree.position[row_of(tree, row_id)])
    if place < 0:
        raise InputError("The whole object has no row in the table. Choose an assembly or a part.")
    return place


def _scaled_text(column: str, text: str, factor: float) -> str:
    value, unit = split_unit(text.strip("$€£₽₴¥ ") if column == "replace_cost" else text)
    return f"{value * factor:.12g} {unit}".strip()
