"""Modes with life laws of their own. No one law gives the first of them, so each gets a row."""

import math
from typing import TypeAlias

from engine.model import LIFE_COLUMNS, Mode, modes_text
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.mode_rates import Item, first_of, text_of, values_of
from engine.tables.recognition.roles import LIVES, MODE, OF_THE_MODE

# By the number of the item's first row: each mode's row number, and its cells.
Wearing: TypeAlias = dict[int, list[tuple[int, dict[str, str]]]]

_OF_A_PART = (
    *LIFE_COLUMNS, "life_factor", "p0", "diagnose_time", "diagnose_cost", "test_every",
    "warning_time",
)  # fmt: skip
_EXTRAS = {"replace_time": "diagnose_time", "replace_cost": "diagnose_cost"}
_ONE_LIFE = (
    "The item's modes share one life by their ratios, but differ in its law. Give them one law, "
    "or each a life of its own."
)
_NO_GROUP = (
    "An item whose modes have laws of their own becomes an assembly of them. Put it into another "
    "assembly that has this structure."
)


def set_apart_wearing(draft: Draft, items: list[Item], names: list[str]) -> Wearing:
    if not any(name in draft.cells for name in ("cv", "shape", "law")):
        return {}
    columns = {name: draft.cells[name] for name in _OF_A_PART if name in draft.cells}
    modes = {item: [_firsts(columns, mode) for mode in item.modes] for item in items}
    modes = {item: own for item, own in modes.items() if own[1:] and any(map(_wears, own))}
    differing = {item for item, own in modes.items() if len(_distinct(own, LIFE_COLUMNS)) > 1}
    said = any(meaning.name in OF_THE_MODE.values() for meaning in draft.meanings.used.values())
    values = {name: values_of(draft, name) for pair in _EXTRAS.items() for name in pair}
    wearing = {}
    for item, own in modes.items():
        # Where other items have a law for each mode, equal laws are the modes' own too.
        alike = bool(differing) and not item.shares and all(map(_wears, own))
        if not (item in differing or alike or said):
            continue
        if item.shares and not said and len(_distinct(own, LIVES)) == 1:
            draft.refuse(item.places[0], draft.header(MODE), _ONE_LIFE)
        if "structure" in draft.cells and any(draft.cells["structure"][p] for p in item.places):
            draft.refuse(item.places[0], draft.header("structure"), _NO_GROUP)
        item.cells = dict.fromkeys(columns, "")
        _split_repairs(draft, item, own, values)
        for cells, places in zip(own, item.modes, strict=True):
            name = names[places[0]]
            cells |= {"name": name, "failure_modes": modes_text([Mode(name, 1.0)])}
        rows = [draft.rows[places[0]] for places in item.modes]
        wearing[draft.rows[item.places[0]]] = list(zip(rows, own, strict=True))
    return wearing


def _firsts(columns: dict[str, list[str]], places: list[int]) -> dict[str, str]:
    return {n: next(filter(None, (c[p] for p in places)), "") for n, c in columns.items()}


def _wears(mode: dict[str, str]) -> bool:
    return bool(mode.get("cv") or mode.get("shape") or mode.get("law", "").casefold() == "fixed")


def _distinct(modes: list[dict[str, str]], names: tuple[str, ...]) -> set[tuple[str, ...]]:
    return set(filter(any, (tuple(mode.get(name, "") for name in names) for mode in modes)))


def _split_repairs(
    draft: Draft, item: Item, modes: list[dict[str, str]], values: dict[str, list[float]]
) -> None:
    """The item keeps the least time and cost, and a mode has what it adds as its diagnosis."""
    for name, extra in _EXTRAS.items():
        own = [first_of(values[name], mode) for mode in item.modes]
        least = min((value for value in own if not math.isnan(value)), default=math.nan)
        if not math.isnan(least):
            item.cells[name] = text_of(draft, name, least)
        for cells, places, value in zip(modes, item.modes, own, strict=True):
            if value > least:
                before = first_of(values[extra], places)
                cells[extra] = text_of(draft, extra, value - least + (before if before > 0 else 0))


def add_wearing(draft: Draft, wearing: Wearing) -> None:
    """A mode has no replacement time, so its item is swapped, and all its modes start anew."""
    ids, times = draft.cells["id"], draft.column("replace_time")
    # A row that was added for the top has the number of its first child.
    tops = set(draft.column("parent")) if wearing else set()
    places = [p for p, row in enumerate(draft.rows) if row in wearing and ids[p] not in tops]
    added = [
        (
            row,
            cells
            | {
                "id": f"{ids[p]}: {cells['name']}",
                "parent": ids[p],
                "swap": ids[p] * bool(times[p]),
            },
        )
        for p in places
        for row, cells in wearing[draft.rows[p]]
    ]
    if not added:
        return
    message = "The item's modes have laws of their own, so each becomes a row beneath it."
    draft.note(places, draft.header(MODE), message)
    names = dict.fromkeys(name for _, cells in added for name in cells)
    columns = {name: [cells.get(name, "") for _, cells in added] for name in names}
    draft.insert(len(ids), [row for row, _ in added], columns)
