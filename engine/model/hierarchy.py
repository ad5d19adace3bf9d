"""From ids, parents and quantities to a checked tree."""

from collections import Counter
from itertools import repeat

import numpy as np

from engine import limits
from engine.arrays import Ints
from engine.errors import listing, quoted, suggestion
from engine.model.cells import Cells

TOP = -1
# Comparing a mistyped id with every other is slow, so big tables get fewer suggestions.
_COMPARISONS = 300_000


def read_parents(cells: Cells) -> Ints:
    """Each row's parent by position; TOP at the top and where the link is faulty."""
    ids = cells.ids
    cells.refuse(~cells.given("id"), "id", "The id is blank. Give the row an id of its own.")
    places = dict(zip(reversed(ids), reversed(range(len(ids))), strict=True))
    places.pop("", None)
    if len(places) < len(ids):
        uses = Counter(ids)
        for place, row_id in enumerate(ids):
            if row_id and uses[row_id] > 1:
                message = f"The id {quoted(row_id)} is used more than once. Give each row its own."
                cells.refuse([place], "id", message)

    names = cells.text("parent")
    parent = np.fromiter(map(places.get, names, repeat(TOP)), np.int64, len(ids))
    unknown: dict[str, list[int]] = {}
    for place in np.flatnonzero(parent == TOP).tolist():
        if names[place]:
            unknown.setdefault(names[place], []).append(place)
    for count, (name, orphans) in enumerate(unknown.items()):
        own = {ids[place] for place in orphans}
        affordable = count * len(ids) < _COMPARISONS
        hint = suggestion(name, (i for i in places if i not in own)) if affordable else ""
        hint = hint or " Add that row, or correct the parent."
        cells.refuse(orphans, "parent", f"No row has the id {quoted(name)}.{hint}")
    _break_cycles(cells, parent)
    return parent


def read_quantities(cells: Cells) -> Ints:
    amount = cells.numbers("quantity", blank=1)
    cells.refuse(amount == 0, "quantity", "The quantity is 0. Give 1 or more, or delete the row.")
    fractional = amount != np.round(amount)
    cells.warn(
        fractional, "quantity", "A fractional quantity is an amount of material: counted as one."
    )
    return np.where(fractional | (amount == 0), 1, amount).astype(np.int64)


def depth_first(parent: Ints) -> Ints:
    """Positions in depth-first order, siblings in table order."""
    # The last child first, so that the first is the first off the stack.
    children = (len(parent) - 1 - np.argsort(parent[::-1], kind="stable")).tolist()
    ends = np.cumsum(np.bincount(parent.astype(np.int64) + 1, minlength=len(parent) + 1)).tolist()
    order, pending = [], children[: ends[0]]
    while pending:
        place = pending.pop()
        order.append(place)
        pending += children[ends[place] : ends[place + 1]]
    return np.array(order, dtype=np.int64)


def measure(cells: Cells, order: Ints, parent: Ints, quantity: Ints) -> tuple[Ints, Ints, Ints]:
    """Each row's depth (0 at the top), copies in the object, and rows in its subtree."""
    count = len(parent)
    # The extra last entry is what TOP indexes.
    depth, copies, size = [-1] * (count + 1), [1] * (count + 1), [1] * (count + 1)
    above, amount = parent.tolist(), quantity.tolist()
    for place in order.tolist():
        depth[place] = depth[above[place]] + 1
        copies[place] = copies[above[place]] * amount[place]
        if depth[place] == limits.DEPTH:
            message = f"The tree is more than {limits.DEPTH:,} levels deep. Check the parents."
            cells.refuse([place], "parent", message)
        if copies[place] > limits.COUNTED_COPIES:
            message = (
                f"The quantities multiply to more than {limits.COUNTED_COPIES:,} copies. "
                "Give each quantity per parent, not per object."
            )
            cells.refuse([place], "quantity", message)
            copies[place] = 1
    for place in reversed(order.tolist()):
        size[above[place]] += size[place]
    return np.array(depth[:-1]), np.array(copies[:-1]), np.array(size[:-1])


def _break_cycles(cells: Cells, parent: Ints) -> None:
    if (parent < np.arange(len(parent))).all():
        return
    above = parent.tolist()
    visited_from = [-1] * len(above)
    for start in range(len(above)):
        place = start
        while place != TOP and visited_from[place] < 0:
            visited_from[place] = start
            place = above[place]
        if place == TOP or visited_from[place] != start:
            continue
        ring = [place]
        while above[ring[-1]] != place:
            ring.append(above[ring[-1]])
        names = listing([quoted(cells.ids[member]) for member in ring])
        message = (
            f"The parents form a cycle: {names}. Give one of them another parent, or none."
            if len(ring) > 1
            else "The row is its own parent, which is a cycle. Give it another parent, or none."
        )
        cells.refuse(ring, "parent", message)
        parent[place] = TOP
