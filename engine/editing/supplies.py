"""Says which rows another needs."""

from collections.abc import Sequence

import pandas as pd

from engine.editing.cells import with_texts
from engine.editing.outline import Outline
from engine.errors import listing, shorten
from engine.model import TOP, cells_of, needs_text

_SERIES = ("", "series")


def possible_supplies(outline: Outline, place: int) -> list[int]:
    """In the tree's order. A member of a standby block may be waiting, and of several copies
    nobody knows which is meant, so neither is one."""
    kin, above = {*outline.ancestors(place), *outline.subtree(place)}, {*outline.ancestors(place)}
    for block in outline.children:
        if block != TOP and block not in above and outline.structure(block) == "standby":
            kin.update(outline.subtree(block)[1:])
    for row in outline.order:
        is_group = row not in outline.children and outline.structure(row)
        if row not in kin and outline.quantity(row) > 1 and not is_group:
            kin.update(outline.subtree(row))
    return [p for p in outline.order if p not in kin and outline.ids[p]]


def with_needs(
    outline: Outline, place: int, clauses: Sequence[Sequence[str]]
) -> tuple[pd.DataFrame, list[str]]:
    """With a note of whatever else changed. Any one id of a clause meets it."""
    before = {row_id for clause in outline.needs.get(place, ()) for row_id in clause}
    added = dict.fromkeys(i for clause in clauses for i in clause if i not in before)
    supplies = [outline.ids.index(row_id) for row_id in added if row_id in outline.ids]
    stopping = [supply for supply in supplies if _stops_anyway(outline, supply, place)]
    table = with_texts(outline.table, {place: {"needs": needs_text(clauses)}})
    table = with_only_loads_stopped(table, stopping)
    notes = []
    if stopping:
        notes.append(
            f"{_named(outline, stopping)}{': each' * (len(stopping) > 1)} now stops only the rows "
            "that need it. Its Output when down is set to 100%."
        )
    return table, notes + unneeded_notes(outline, Outline(table))


def with_only_loads_stopped(table: pd.DataFrame, supplies: Sequence[int]) -> pd.DataFrame:
    return with_texts(table, {place: {"when_down": "100%"} for place in supplies})


def unneeded_notes(before: Outline, after: Outline) -> list[str]:
    """A supply that has lost its last load may be left without any effect."""
    dropped, left = before.needed - after.needed, cells_of(after.table, "when_down")
    places = [p for p, row_id in enumerate(after.ids) if row_id in dropped and left[p]]
    note = f"No longer needed by any row: {_named(after, places)}. Check Output when down there."
    return [note] * bool(places)


def _stops_anyway(outline: Outline, supply: int, load: int) -> bool:
    """Whether it takes down, by itself, the lowest row that holds both."""
    shared, left = {TOP, *outline.ancestors(load)}, cells_of(outline.table, "when_down")
    while supply not in shared:
        above = int(outline.parent[supply])
        if left[supply] or (above != TOP and outline.structure(above) not in _SERIES):
            return False
        supply = above
    return True


def _named(outline: Outline, places: Sequence[int]) -> str:
    return listing([shorten(outline.names[p] or outline.ids[p], 30) for p in places], 3)
