"""Marks a whole assembly for service, or clears its marks."""

import numpy as np

from engine.decisions.quick_changes import row_of
from engine.errors import InputError
from engine.model import Equipment, Law, cells_of, split_list, to_text, validate, with_cells
from engine.options import Options

TARGETS = ("ageing", "parts", "whole")


def with_service(
    obj: Equipment,
    row_id: str,
    kind: str,
    target: str = "ageing",
    *,
    time: str = "",
    cost: str = "",
) -> Equipment:
    """Adds `kind` to the row itself or to the parts within. A blank time or cost changes none."""
    tree = obj.tree
    row = row_of(tree, row_id)
    rows = np.arange(row, tree.end[row])
    values = {}
    with Options() as check:
        target = check.choice("target", target, TARGETS)
        if not split_list(kind):
            check.refuse("service", "The kind of service is blank. Name it, such as annual.")
        if time.strip():
            values["service_time"] = f"{to_text(check.duration('service_time', time, zero=True))} h"
        if cost.strip():
            values["service_cost"] = to_text(check.number("service_cost", cost))
    chosen = {
        "ageing": tree.can_fail[rows] & (tree.lives.law[rows] != Law.EXPONENTIAL),
        "parts": tree.can_fail[rows],
        "whole": (rows == row) & (tree.position[row] >= 0),
    }[target]
    if not chosen.any():
        raise InputError(
            "Nothing here fits that choice: only parts with a life and a law other than "
            "exponential age, and only a row of the table is serviced as a whole. Choose another."
        )
    places = tree.position[rows[chosen]].tolist()
    present = cells_of(obj.table, "service")
    kinds = [", ".join(split_list(f"{present[place]}, {kind}")) for place in places]
    table = with_cells(obj.table, "service", places, kinds)
    for name, text in values.items():
        table = with_cells(table, name, places, text)
    return validate(table)


def without_service(obj: Equipment, row_id: str) -> Equipment:
    tree = obj.tree
    row = row_of(tree, row_id)
    places = [int(tree.position[r]) for r in tree.service if row <= r < tree.end[row]]
    return validate(with_cells(obj.table, "service", places, "")) if places else obj


def free_services(obj: Equipment) -> list[int]:
    """The marked rows of the tree whose service takes no time and costs nothing."""
    tree = obj.tree
    priced = (tree.service_time > 0) | (tree.service_cost > 0) | (tree.replace_probability > 0)
    return [row for row in tree.service if not priced[row]]
