"""From the column `needs` to checked supplies."""

import re
from collections.abc import Container, Iterable
from graphlib import CycleError, TopologicalSorter

import numpy as np

from engine.arrays import Flags
from engine.errors import listing, quoted, suggestion
from engine.model.cells import Cells
from engine.model.shape import Shape, Structure
from engine.model.table import split_list

# All of these, each met by any one of its rows.
Needs = tuple[tuple[int, ...], ...]
_MOST_HINTS = 10


def parse_needs(text: str, ids: Container[str]) -> list[list[str]]:
    """ "air, SB1 or SB2" as [["air"], ["SB1", "SB2"]]. An id is never split."""

    def split(item: str, word: str) -> list[str]:
        return [item] if item in ids else re.split(rf"\s+{word}\s+", item, flags=re.IGNORECASE)

    items = (text,) if text in ids else split_list(text)
    return [split(clause, "or") for item in items for clause in split(item, "and")]


def names_a_row(text: str, ids: Container[str]) -> bool:
    return any(name in ids for clause in parse_needs(text, ids) for name in clause)


def needs_text(clauses: Iterable[Iterable[str]]) -> str:
    return ", ".join(filter(None, (" or ".join(clause) for clause in clauses)))


def read_needs(cells: Cells, shape: Shape, is_detached: Flags) -> dict[int, Needs]:
    """By row, each after all the rows on which its supplies depend."""
    rows = np.flatnonzero(np.append(cells.given("needs"), False)[shape.position]).tolist()
    if not rows:
        return {}
    texts, places = cells.text("needs"), shape.position.tolist()
    index = {cells.ids[place]: row for row, place in enumerate(places) if place >= 0}
    needs: dict[int, Needs] = {}
    for number, row in enumerate(rows):
        clauses = parse_needs(texts[places[row]], index)
        for name in (name for clause in clauses for name in clause):
            if name in index:
                fault = _fault(cells, shape, row, index[name])
            else:
                hint = suggestion(name, index) if number < _MOST_HINTS else ""
                fault = "is the id of no row." + (hint or " Give ids, as in air, SB1 or SB2.")
            if fault:
                cells.refuse([places[row]], "needs", f"{quoted(name)} {fault}")
                break
        else:
            needs[row] = tuple(tuple(dict.fromkeys(index[n] for n in c)) for c in clauses)
    return _in_order(cells, shape, is_detached, needs)


def _fault(cells: Cells, shape: Shape, row: int, supply: int) -> str:
    if row == supply:
        return "is this row itself. Remove it."
    if supply < row < shape.end[supply] or row < supply < shape.end[row]:
        return "lies above or within this row. Name a row elsewhere, or move one of the two."
    step = supply
    while not step <= row < shape.end[step]:
        name, above = quoted(cells.ids[shape.position[step]]), int(shape.parent[step])
        if shape.quantity[step] > 1 and not shape.is_group[step]:
            return (
                f"has several copies, since {name} has a quantity. To need any one of them, "
                "give that row a structure or a parent of its own; else give each copy a row."
            )
        if shape.structure[above] == Structure.STANDBY:
            return "lies in a standby block, where it may be waiting. Name the block itself."
        step = above
    return ""


def _in_order(
    cells: Cells, shape: Shape, is_detached: Flags, needs: dict[int, Needs]
) -> dict[int, Needs]:
    """A supply depends on the needs of the rows above it, and of those within that can stop it."""
    supplies = {row: [s for clause in clauses for s in clause] for row, clauses in needs.items()}
    behind: dict[int, set[int]] = {s: set() for found in supplies.values() for s in found}
    for row in needs:
        step = row
        while step >= 0:
            behind.get(step, set()).add(row)
            step = -1 if is_detached[step] else int(shape.parent[step])
    for supply, found in behind.items():
        step = supply
        while (step := int(shape.parent[step])) >= 0:
            found.update([step] * (step in needs))
    graph = {row: set().union(*(behind[s] for s in found)) for row, found in supplies.items()}
    try:
        return {row: needs[row] for row in TopologicalSorter(graph).static_order()}
    except CycleError as error:
        places = shape.position[error.args[1][1:]].tolist()
        names = listing([quoted(cells.ids[place]) for place in places])
        message = f"These rows need each other in a circle: {names}. Clear one of their needs."
        cells.refuse(places[:1], "needs", message)
        return {}
