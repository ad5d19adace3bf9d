"""A tree that one column shows: by levels, outline numbers, indents, or paths as in Winch/Drum."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from engine.errors import quoted
from engine.model import TOP
from engine.tables.recognition.cell_forms import each, number_in

# SAP draws the depth with dots, as in "..2".
_LEVEL = re.compile(r"(?:[.\s*_>-]{2,}|[.*_>]|L|Level ?)?(\d{1,6})(?:[.,]0+)?", re.IGNORECASE)
_OUTLINE = re.compile(r"\d+(\.\d+)*\.?", re.ASCII)
_MARKS = re.compile(r"(?:[.·•>|│├└+`_*–—─-][ \xa0]*)+(?=[^\W\d]|(?<=[^.-])\d|(?<=..)\d)")
_HAS_MARKS = re.compile(r"\n[.·•>|│├└+`_*–—─-]")
_SLASHES = ("/", "\\", ">", "::", "|")


@dataclass(frozen=True)
class Nesting:
    """`texts` are what the column says besides the depth. `parents` and `faults` go by place."""

    texts: list[str]
    parents: list[int]
    faults: list[tuple[int, str]] = field(default_factory=list)
    # How many things speak for a tree, where it may be chance.
    signs: int = 0


def holds_levels(cells: list[str]) -> bool:
    filled = Counter(filter(None, cells))
    return 2 * sum(n for cell, n in filled.items() if _LEVEL.fullmatch(cell)) > filled.total()


def holds_depths(cells: list[str]) -> bool:
    """Whole numbers that start at their least, and never rise by more than one."""
    values = [number_in(cell.lstrip(".")) for cell in cells[:500]]
    steps = [second - first for first, second in pairwise(values)]
    whole = all(value % 1 == 0 for value in values)
    return whole and bool(steps) and values[0] == min(values) <= 1 and max(steps) == 1


def holds_outline(cells: list[str]) -> bool:
    """Whether most cells are outline numbers, and some of them lie beneath others."""
    numbers = list(filter(_OUTLINE.fullmatch, cells)) if "." in "".join(cells) else []
    keys = set(_outline_keys(numbers)) if 2 * len(numbers) > len(cells) - cells.count("") else set()
    return any(key.rpartition(".")[0] in keys for key in keys)


def by_levels(cells: list[str], guesses: list[str]) -> Nesting:
    levels, faults = {}, []
    for place, match in enumerate(each(_LEVEL.fullmatch, cells)):
        if match:
            levels[place] = int(match[1])
        else:
            cell = cells[place]
            fault = f"{quoted(cell)} is not a level" if cell else "The level is blank"
            faults.append((place, f"{fault}. Give a whole number, one more than its assembly's."))
    order, depths, top = list(levels), list(levels.values()), min(levels.values(), default=0)
    ends_at_the_top = depths and depths[0] != top == depths[-1]
    if ends_at_the_top and all(below <= above + 1 for below, above in pairwise(depths)):
        order, depths = order[::-1], depths[::-1]
        guesses.append("Each assembly is taken to stand below its parts, not above them.")
    parents = [TOP] * len(cells)
    for place, level, above in zip(order, depths, _nested(depths)[0], strict=True):
        parents[place] = TOP if above == TOP else order[above]
        if level != levels.get(parents[place], top - 1) + 1:
            fault = f"Level {level} has no row of level {level - 1} above it."
            faults.append((place, f"{fault} Add the missing assembly, or correct the level."))
    return Nesting([""] * len(cells), parents, faults)


def by_outline(cells: list[str]) -> Nesting:
    keys, places, faults = _outline_keys(cells), dict[str, int](), []
    for place, key in enumerate(keys):
        if not key:
            fault = "The outline number is blank. Give one, such as 1.2.1."
        elif not re.fullmatch(r"\w+(\.\w+)*", key):
            fault = f"{quoted(key)} is not an outline number. Write it with points, as text."
        elif places.setdefault(key, place) != place:
            hint = f" If it was {key}0, Excel took it for a number: format the column as text."
            fault = f"The outline number {quoted(key)} is used more than once."
            fault += f" Give each row its own.{hint * (key.count('.') == 1)}"
        else:
            continue
        faults.append((place, fault))
    least_depth = min((key.count(".") for key in places), default=0)
    # Row 0 is the whole object where it has no rows 0.1, 0.2 of its own.
    whole = TOP if any(key.startswith("0.") for key in places) else places.get("0", TOP)
    parents = []
    for place, key in enumerate(keys):
        above = key.rpartition(".")[0]
        parents.append(places.get(above, TOP if place == whole else whole))
        if above not in places and key.count(".") > least_depth:
            fault = f"No row has the outline number {quoted(above)}. Add that assembly."
            faults.append((place, fault))
    return Nesting(cells, parents, faults)


def by_indents(cells: list[str], rows: list[int], spaces: dict[int, int]) -> Nesting | None:
    """`spaces` were trimmed off the cells, and go by the numbers in `rows`."""
    if not (cells and (spaces or _HAS_MARKS.search("\n".join(cells)))):
        return None
    texts = [cell[match.end() :] if (match := _MARKS.match(cell)) else cell for cell in cells]
    ends = [spaces.get(row, 0) + len(cell) for row, cell in zip(rows, cells, strict=True)]
    widths = [end - len(text) for end, text in zip(ends, texts, strict=True)]
    is_padded = len(set(widths)) > 2 or min(widths) > 0 or cells[0].isdigit()
    parents, crooked = _nested(widths)
    steps = [widths[place] - widths[p] for place, p in enumerate(parents) if p != TOP]
    if not steps or (len(set(ends)) == 1 and is_padded):
        return None
    fault = "No row above has this indent. Align it with its siblings."
    signs = (len(steps) > 1) + (min(steps) > 1)
    return Nesting(texts, parents, [(place, fault) for place in crooked], signs)


def by_paths(cells: list[str], is_named: bool) -> Nesting | None:
    """`is_named` says that the header speaks of paths or locations."""
    text = "\n".join(cells)
    separators = [separator for separator in (*_SLASHES, "-", ".") if separator in text]
    places = {own: place for place, own in enumerate(cells)} if separators else {}
    for separator in separators if len(places) == len(cells) and "" not in places else ():
        parents = [places.get(own.rpartition(separator)[0].rstrip(), TOP) for own in cells]
        if (share := 1 - parents.count(TOP) / len(cells)) >= 0.33:
            # Part numbers have dashes too, and "A-1-2" need not lie in "A-1".
            is_usual = is_named or (separator in _SLASHES and share >= 0.5)
            return Nesting(cells, parents, signs=is_usual)
    return None


def _nested(depths: list[int]) -> tuple[list[int], list[int]]:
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


def _outline_keys(cells: list[str]) -> list[str]:
    """Without a closing point, and without closing zeros where "1.0" stands for 1."""
    keys = [cell.rstrip(".") for cell in cells]
    present = set(keys)
    shorter = [re.sub(r"(\.0)+$", "", key) if key.endswith(".0") else key for key in keys]
    clash = any(short != key and short in present for key, short in zip(keys, shorter, strict=True))
    return keys if clash else shorter
