"""From a level column or outline numbers to each row's parent."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

from engine.errors import quoted
from engine.model import TOP

# Takes a row's place and what is wrong with it.
Refuse: TypeAlias = Callable[[int, str], None]

# SAP draws the depth with dots, as in "..2".
_LEVEL = re.compile(r"(?:[.\s*_>-]{2,}|[.*_>]|L|Level ?)?(\d{1,6})(?:[.,]0+)?", re.IGNORECASE)
_OUTLINE = re.compile(r"\d+(\.\d+)*\.?", re.ASCII)


def holds_levels(cells: list[str]) -> bool:
    filled = Counter(filter(None, cells))
    return 2 * sum(n for cell, n in filled.items() if _LEVEL.fullmatch(cell)) > filled.total()


def holds_outline(cells: list[str]) -> bool:
    """Whether most cells are outline numbers, and some of them lie beneath others."""
    if "." not in "".join(cells):
        return False
    filled = [cell for cell in cells if cell]
    numbers = [cell for cell in filled if _OUTLINE.fullmatch(cell)]
    if 2 * len(numbers) <= len(filled):
        return False
    keys = set(_outline_keys(numbers))
    return any(key.rpartition(".")[0] in keys for key in keys)


def parents_from_levels(cells: list[str], refuse: Refuse, guesses: list[str]) -> list[int]:
    values = {cell: _LEVEL.fullmatch(cell) for cell in set(cells)}
    levels = {}
    for place, cell in enumerate(cells):
        if match := values[cell]:
            levels[place] = int(match[1])
        else:
            fault = f"{quoted(cell)} is not a level" if cell else "The level is blank"
            refuse(place, f"{fault}. Give a whole number, one more than its assembly's.")
    parents = [TOP] * len(cells)
    order = list(levels)
    if not order:
        return parents
    top = min(levels.values())
    if levels[order[0]] != top and levels[order[-1]] == top:
        backwards = [levels[place] for place in reversed(order)]
        if all(below <= above + 1 for above, below in pairwise(backwards)):
            order.reverse()
            guesses.append("Each assembly is taken to stand below its parts, not above them.")
    for place, above in zip(order, nested([levels[place] for place in order])[0], strict=True):
        parents[place], level = TOP if above == TOP else order[above], levels[place]
        if level != levels.get(parents[place], top - 1) + 1:
            fault = f"Level {level} has no row of level {level - 1} above it."
            refuse(place, f"{fault} Add the missing assembly, or correct the level.")
    return parents


def nested(depths: list[int]) -> tuple[list[int], list[int]]:
    """Each one's parent, and the places that go back to a depth which none above them has."""
    parents, faults, path = [], [], list[int]()
    for place, depth in enumerate(depths):
        left = depth
        while path and depths[path[-1]] >= depth:
            left = depths[path.pop()]
        faults += [place] * (left != depth)
        parents.append(path[-1] if path else TOP)
        path.append(place)
    return parents, faults


def parents_from_outline(cells: list[str], refuse: Refuse) -> list[int]:
    keys = _outline_keys(cells)
    places: dict[str, int] = {}
    for place, key in enumerate(keys):
        if not key:
            refuse(place, "The outline number is blank. Give one, such as 1.2.1.")
        elif not re.fullmatch(r"\w+(\.\w+)*", key):
            refuse(place, f"{quoted(key)} is not an outline number. Write it with points, as text.")
        elif places.setdefault(key, place) != place:
            hint = f" If it was {key}0, Excel took it for a number: format the column as text."
            fault = f"The outline number {quoted(key)} is used more than once."
            refuse(place, f"{fault} Give each row its own.{hint * (key.count('.') == 1)}")
    least_depth = min((key.count(".") for key in places), default=0)
    # Row 0 is the whole object where it has no rows 0.1, 0.2 of its own.
    whole = TOP if any(key.startswith("0.") for key in places) else places.get("0", TOP)
    parents = []
    for place, key in enumerate(keys):
        above = key.rpartition(".")[0]
        parents.append(places.get(above, TOP if place == whole else whole))
        if above not in places and key.count(".") > least_depth:
            refuse(place, f"No row has the outline number {quoted(above)}. Add that assembly.")
    return parents


def _outline_keys(cells: list[str]) -> list[str]:
    """Without a closing point, and without closing zeros where "1.0" stands for 1."""
    keys = [cell.rstrip(".") for cell in cells]
    present = set(keys)
    shorter = [re.sub(r"(\.0)+$", "", key) if key.endswith(".0") else key for key in keys]
    clash = any(short != key and short in present for key, short in zip(keys, shorter, strict=True))
    return keys if clash else shorter
