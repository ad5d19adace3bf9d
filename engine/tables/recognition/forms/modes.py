"""Makes one row of each item on an FMECA sheet, and keeps its modes in `failure_modes`."""

import math
from functools import cache
from itertools import starmap, zip_longest
from operator import mul
from typing import TypeAlias

from engine.errors import Problem
from engine.formatting import counted
from engine.model import LIFE_COLUMNS, Mode, modes_text
from engine.tables.recognition.cell_forms import without_blank_words
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms import mode_rates
from engine.tables.recognition.forms.mode_items import Item, first_filled, first_of, gather_items
from engine.tables.recognition.questions import Routine
from engine.tables.recognition.roles import EFFECT_PROBABILITY, LIVES, MODE, MODE_RATIO, OF_THE_MODE

# By the number of the item's first row: each mode's row number, and its cells.
Wearing: TypeAlias = dict[int, list[tuple[int, dict[str, str]]]]

_EXTRAS = {"replace_time": "diagnose_time", "replace_cost": "diagnose_cost"}
_AVERAGED = (*_EXTRAS, *_EXTRAS.values())
_OF_A_LAW = (*LIFE_COLUMNS, "life_factor", "p0", *_EXTRAS.values(), "test_every", "warning_time")
# Where an item's modes differ in these, it gets the one that promises least.
_CAUTIOUS = {
    "warning_time": min, "test_every": max, "renew_every": min, "lead_time": max, "stock": min,
    "age": max, "common_cause": max,
}  # fmt: skip
_DIFFERENT = "The rows of one item differ in this. Give them the same, or each item its own id."
_ONE_LIFE = (
    "The item's modes share one life by their ratios, but differ in its law. Give them one law, "
    "or each a life of its own."
)
_NO_GROUP = (
    "An item whose modes have laws of their own becomes an assembly of them. Put it into another "
    "assembly that has this structure."
)


def merge_modes(draft: Draft) -> Wearing:
    """Gives the modes that need rows of their own, to be added once the tree is built."""
    if draft.role(MODE) is None:
        if header := draft.meanings.header_for(MODE_RATIO):
            message = f"Ratios need the modes that they are of. Say which column means {MODE}."
            draft.problems.append(Problem(message, header))
        if draft.role(EFFECT_PROBABILITY):
            items = [Item([place], []) for place in range(len(draft.rows))]
            mode_rates.weigh_by_effect(draft, items)
            _merge(draft, items)
        return {}
    modes = without_blank_words(draft.own[draft.header(MODE)])
    ratios = mode_rates.shares_in(draft, MODE_RATIO)
    items = gather_items(draft, modes, ratios)
    mode_rates.share_out(draft, items, ratios)
    wearing = _set_apart_wearing(draft, items, modes)
    plain = [item for item in items if draft.rows[item.places[0]] not in wearing]
    for name in filter(draft.cells.__contains__, OF_THE_MODE):
        mode_rates.settle_rates(draft, plain, name)
    if draft.role(EFFECT_PROBABILITY):
        mode_rates.weigh_by_effect(draft, items)
    _describe(draft, plain, modes)
    if len(items) < len(modes):
        rows, count = counted(len(modes), "row"), counted(len(items), "item")
        draft.guesses.append(Routine(f"The {rows} are read as failure modes of {count}."))
    for role in (MODE, MODE_RATIO):
        draft.own.pop(draft.header(role), None)
    _merge(draft, items)
    return wearing


def _describe(draft: Draft, items: list[Item], names: list[str]) -> None:
    """Times and costs that differ by mode are kept with it, and the item gets their mean."""
    several = [item for item in items if item.places[1:]]
    own = {name: _average(draft, several, name) for name in _AVERAGED if name in draft.cells}
    for name in draft.numeric:
        _reconcile(draft, several, name)
    times, costs = own.get("replace_time", {}), own.get("replace_cost", {})
    # A sheet repeats the same few lists of modes.
    text = cache(lambda modes: modes_text(starmap(Mode, modes)))
    for item in (item for item in items if item.modes):
        named = [names[mode[0]] for mode in item.modes]
        modes = zip_longest(named, item.shares, times.get(item, ()), costs.get(item, ()))
        item.cells["failure_modes"] = text(tuple(modes))


def _average(draft: Draft, items: list[Item], name: str) -> dict[Item, list[float]]:
    """Gives the modes' values where they differ. A mode without one has the item's first."""
    values, differing = draft.values(name), {}
    for item in items:
        own = [first_of(values, mode + item.places) for mode in item.modes]
        if own and min(own) < max(own):
            differing[item], weights = own, item.shares or [1.0] * len(own)
            item.cells[name] = draft.text(name, sum(map(mul, weights, own)) / sum(weights))
    message = "The item's modes differ in this and have no ratios, so their plain mean is used."
    draft.note((i.places[0] for i in differing if not i.shares), draft.header(name), message)
    return differing


def _reconcile(draft: Draft, items: list[Item], name: str) -> None:
    """What is the item's alone. A cell that cannot be read is kept for validation to refuse."""
    cells, values, header = draft.cells[name], draft.values(name), draft.header(name)
    unread = {place for place, cell in enumerate(cells) if cell and math.isnan(values[place])}
    may_differ, pick = name in (*_AVERAGED, *LIFE_COLUMNS), _CAUTIOUS.get(name)
    for item in () if may_differ and not unread else items:
        filled = [place for place in item.places if cells[place]]
        if faulty := unread.intersection(filled):
            item.cells[name] = cells[min(faulty)]
        elif may_differ or len({values[place] for place in filled}) < 2:
            continue
        elif pick:
            item.cells[name] = cells[pick(filled, key=values.__getitem__)]
        else:
            draft.refuse(filled, header, _DIFFERENT)
    which = "least" if pick is min else "greatest"
    picked = (item.places[0] for item in items if pick and name in item.cells)
    draft.note(picked, header, f"The item's modes differ in this, so it gets the {which}.")


def _merge(draft: Draft, items: list[Item]) -> None:
    for name in dict.fromkeys([*draft.cells, *(name for item in items for name in item.cells)]):
        cells = draft.column(name)
        draft.cells[name] = [
            item.cells[name] if name in item.cells else first_filled(cells, item.places)
            for item in items
        ]
    for header, cells in draft.own.items():
        filled = (filter(None, map(cells.__getitem__, item.places)) for item in items)
        draft.own[header] = ["; ".join(dict.fromkeys(texts)) for texts in filled]
    draft.rows = [draft.rows[item.places[0]] for item in items]


def _set_apart_wearing(draft: Draft, items: list[Item], names: list[str]) -> Wearing:
    """No one law gives the first of several modes with laws of their own, so each gets a row."""
    if draft.cells.keys().isdisjoint(("cv", "shape", "law")):
        return {}
    columns = {name: draft.cells[name] for name in _OF_A_LAW if name in draft.cells}
    laws = {
        item: [
            {n: first_filled(cells, mode) for n, cells in columns.items()} for mode in item.modes
        ]
        for item in items
    }
    laws = {item: own for item, own in laws.items() if own[1:] and any(map(_wears, own))}
    differing = {item for item, own in laws.items() if _variants(own, LIFE_COLUMNS) > 1}
    said = any(meaning.name in OF_THE_MODE.values() for meaning in draft.meanings.used.values())
    values, structures = {name: draft.values(name) for name in _AVERAGED}, draft.column("structure")
    wearing = {}
    for item, own in laws.items():
        # Where other items have a law for each mode, equal laws are the modes' own too.
        alike = bool(differing) and not item.shares and all(map(_wears, own))
        if not (item in differing or alike or said):
            continue
        if item.shares and not said and _variants(own, LIVES) == 1:
            draft.refuse(item.places[:1], draft.header(MODE), _ONE_LIFE)
        if first_filled(structures, item.places):
            draft.refuse(item.places[:1], draft.header("structure"), _NO_GROUP)
        item.cells = dict.fromkeys(columns, "")
        _split_repairs(draft, item, own, values)
        wearing[draft.rows[item.places[0]]] = [
            (draft.rows[place], cells | {"name": names[place]})
            for (place, *_), cells in zip(item.modes, own, strict=True)
        ]
    return wearing


def _wears(mode: dict[str, str]) -> bool:
    return bool(mode.get("cv") or mode.get("shape") or mode.get("law", "").casefold() == "fixed")


def _variants(modes: list[dict[str, str]], names: tuple[str, ...]) -> int:
    return len(set(filter(any, (tuple(map(mode.get, names)) for mode in modes))))


def _split_repairs(
    draft: Draft, item: Item, modes: list[dict[str, str]], values: dict[str, list[float]]
) -> None:
    """The item keeps the least time and cost, and a mode has what it adds as its diagnosis."""
    for name, extra in _EXTRAS.items():
        own = item.by_mode(values[name])
        least = min((value for value in own if not math.isnan(value)), default=math.nan)
        if not math.isnan(least):
            item.cells[name] = draft.text(name, least)
        for cells, value, before in zip(modes, own, item.by_mode(values[extra]), strict=True):
            if value > least:
                cells[extra] = draft.text(extra, value - least + (before if before > 0 else 0))


def add_wearing(draft: Draft, wearing: Wearing) -> None:
    """A mode has no replacement time, so its item is swapped, and all its modes start anew."""
    ids, times = draft.cells["id"], draft.column("replace_time")
    # A row that was added for the top has the number of its first child.
    tops = set(draft.column("parent")) if wearing else set()
    places = [p for p, row in enumerate(draft.rows) if row in wearing and ids[p] not in tops]
    message = "The item's modes have laws of their own, so each becomes a row beneath it."
    draft.note(places, draft.header(MODE), message)
    added = []
    for place in places:
        for row, cells in wearing[draft.rows[place]]:
            item, mode = ids[place], cells["name"]
            cells = cells | {
                "failure_modes": modes_text([Mode(mode, 1.0)]),
                "id": f"{item}: {mode}",
            }
            added.append((row, cells | {"parent": item, "swap": item * bool(times[place])}))
    draft.insert(len(ids), added)
