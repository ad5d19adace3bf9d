"""Gathers the rows of an FMECA sheet into items, and each item's rows into modes."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import chain

from engine.model import plain_characters
from engine.tables.recognition.cell_forms import each
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.mode_columns import ROUNDING
from engine.tables.recognition.roles import LEVEL, OUTLINE, REFERENCES
from engine.tables.recognition.wordings import suggests
from engine.tables.recognition.words import words_of


@dataclass(eq=False)
class Item:
    """`modes` holds the places of each mode's rows, and `shares` is empty if nothing gives them."""

    places: list[int]
    modes: list[list[int]]
    shares: list[float] = field(default_factory=list)
    # Those that differ from the first that the item's rows have.
    cells: dict[str, str] = field(default_factory=dict)

    def by_mode(self, values: list[float]) -> list[float]:
        return [first_of(values, mode) for mode in self.modes]


def first_of(values: list[float], places: Iterable[int]) -> float:
    for place in places:
        if not math.isnan(values[place]):
            return values[place]
    return math.nan


def first_filled(cells: list[str], places: Iterable[int]) -> str:
    return next(filter(None, map(cells.__getitem__, places)), "")


def gather_items(draft: Draft, modes: list[str], ratios: list[float]) -> list[Item]:
    items = []
    for places in _rows_by_item(draft, modes, ratios):
        # A mode may take several rows, one for each cause or effect.
        named, name = dict[str, list[int]](), ""
        for place in places:
            if name := modes[place].casefold() or name:
                named.setdefault(name, []).append(place)
        items.append(Item(places, list(named.values())))
    return items


def _rows_by_item(draft: Draft, modes: list[str], ratios: list[float]) -> list[list[int]]:
    """A row that names no item goes on with the one above."""
    names, parents = each(_folded, draft.column("name")), draft.column("parent")
    ids = each(_folded, draft.cells["id"]) if any(draft.column("id")) else names
    if not any(ids):
        return _by_ratios(ratios)
    tags = next((c for h, c in draft.own.items() if suggests(h, REFERENCES)), [""] * len(ids))
    by_position = LEVEL in draft.cells or OUTLINE in draft.cells or bool(draft.found.indents)
    keys = list(filter(any, (ids, tags, parents, draft.column(LEVEL))))
    runs: dict[Hashable, list[list[int]]] = defaultdict(list)
    run: list[int] = []
    for place, own in enumerate(ids):
        first = run[0] if run else place
        compared = keys if own else [*keys, names]
        same = all(cells[place] in ("", cells[first]) for cells in compared)
        # Two bare lines with one part number are two elements, as in any bill.
        if not (run and same and (modes[place] or modes[first] or not own)):
            key = own or names[place], tags[place], parents[place]
            run = []
            runs[place if by_position or not key[0] else key].append(run)
        run.append(place)
    items = [item for alike in runs.values() for item in _twins(alike, modes, ratios)]
    has_causes = any(words_of(header).any("cause* effect* mechanism*") for header in draft.own)
    if "id" not in draft.cells and not has_causes:
        # A name is of a kind of thing, and nothing else here would repeat a mode.
        items = [twin for item in items for twin in _one_by_one(item, modes)]
    draft.has_twins = len(items) > len(runs)
    return sorted(items)


def _twins(runs: list[list[int]], modes: list[str], ratios: list[float]) -> list[list[int]]:
    """Rows under one name are several items where its whole list of modes comes again."""
    places = list(chain(*runs))
    names = [modes[place].casefold() for place in places]
    size = len(set(names))
    if 1 < size < len(names) and names[:size] * (len(names) // size) == names:
        return [places[start : start + size] for start in range(0, len(places), size)]
    sums = (sum(ratios[p] for p in run if ratios[p] > 0) for run in runs)
    are_whole = len(runs) == 1 or all(abs(total - 1) <= ROUNDING for total in sums)
    return runs if are_whole or not any(names) else [places]


def _folded(cell: str) -> str:
    """An item's name is typed again on each row, and not always alike."""
    return " ".join(plain_characters(cell).casefold().rstrip(".").split()) or cell


def _by_ratios(ratios: list[float]) -> list[list[int]]:
    """Where nothing names the items, one ends when its ratios make a whole."""
    items, total = list[list[int]](), math.inf
    for place, ratio in enumerate(ratios):
        if not total + ratio <= 1 + ROUNDING:
            items.append([])
            total = 0.0
        items[-1].append(place)
        total += ratio
    return items


def _one_by_one(places: list[int], modes: list[str]) -> list[list[int]]:
    is_repeated = len({modes[place] for place in places}) == 1 and modes[places[0]]
    return [[place] for place in places] if is_repeated else [places]
