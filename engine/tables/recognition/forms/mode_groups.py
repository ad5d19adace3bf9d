"""Gathers the rows of an FMECA sheet into items, and each item's rows into modes."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import chain

from engine.model import plain_characters
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.mode_columns import ROUNDING
from engine.tables.recognition.roles import REFERENCES
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import suggests
from engine.tables.recognition.words import words_of


def group_items(draft: Draft, modes: list[str], ratios: list[float]) -> list[list[int]]:
    """The places of each item's rows. A row that names no item goes on with the one above."""
    names, levels, parents = (
        _folded(draft.column("name")),
        draft.column(LEVEL),
        draft.column("parent"),
    )
    ids = _folded(draft.cells["id"]) if any(draft.column("id")) else names
    if not any(ids):
        return _by_ratios(ratios)
    tags = next((c for h, c in draft.own.items() if suggests(h, REFERENCES)), [""] * len(ids))
    by_position = LEVEL in draft.cells or OUTLINE in draft.cells or bool(draft.found.indents)
    others = list(filter(any, (tags, parents, levels)))
    runs: list[tuple[Hashable, list[int]]] = []
    for place, own in enumerate(ids):
        first = runs[-1][1][0] if runs else place
        same = own in ("", ids[first])
        same = same and all(cells[place] in ("", cells[first]) for cells in others)
        if not own and names[place] not in ("", names[first]):
            same = False
        # Two bare lines with one part number are two elements, as in any bill.
        has_modes = modes[place] or modes[first] or not own
        if runs and same and has_modes:
            runs[-1][1].append(place)
        else:
            key = own or names[place], tags[place], parents[place]
            runs.append((place if by_position or not key[0] else key, [place]))
    by_key = defaultdict(list)
    for known_by, places in runs:
        by_key[known_by].append(places)
    items = [item for alike in by_key.values() for item in _items(alike, modes, ratios)]
    has_causes = any(words_of(header).any("cause* effect* mechanism*") for header in draft.own)
    if "id" not in draft.cells and not has_causes:
        # A name is of a kind of thing, and nothing else here would repeat a mode.
        items = [twin for item in items for twin in _one_by_one(item, modes)]
    draft.has_twins = len(items) > len(by_key)
    return sorted(items)


def group_modes(places: list[int], modes: list[str]) -> list[list[int]]:
    """A mode may take several rows, one for each cause or effect."""
    named: dict[str, list[int]] = {}
    name = ""
    for place in places:
        if name := modes[place].casefold() or name:
            named.setdefault(name, []).append(place)
    return list(named.values())


def _items(runs: list[list[int]], modes: list[str], ratios: list[float]) -> list[list[int]]:
    """Rows under one name are several items where its whole list of modes comes again."""
    places = list(chain(*runs))
    if len(places) == 1:
        return [places]
    names = [modes[place].casefold() for place in places]
    if not any(names):
        return runs
    size = len(set(names))
    if size == len(names) and len(runs) == 1:
        return runs
    if 1 < size < len(names) and names[:size] * (len(names) // size) == names:
        return [places[start : start + size] for start in range(0, len(places), size)]
    sums = (sum(ratios[p] for p in run if ratios[p] > 0) for run in runs)
    return runs if all(abs(total - 1) <= ROUNDING for total in sums) else [places]


def _folded(cells: list[str]) -> list[str]:
    """An item's name is typed again on each row, and not always alike."""
    folded = {c: " ".join(plain_characters(c).casefold().rstrip(".").split()) for c in set(cells)}
    return [folded[cell] or cell for cell in cells]


def _by_ratios(ratios: list[float]) -> list[list[int]]:
    """Where nothing names the items, one ends when its ratios make a whole."""
    items: list[list[int]] = []
    total = 1.0
    for place, ratio in enumerate(ratios):
        if not total + ratio <= 1 + ROUNDING or not items:
            items.append([])
            total = 0.0
        items[-1].append(place)
        total += ratio
    return items


def _one_by_one(places: list[int], modes: list[str]) -> list[list[int]]:
    is_repeated = len({modes[place] for place in places}) == 1 and modes[places[0]]
    return [[place] for place in places] if is_repeated else [places]
