"""Adds, copies, moves and deletes rows, each with all that it holds."""

from collections.abc import Iterable
from itertools import islice

import pandas as pd

from engine.editing.cells import (
    spliced,
    with_references,
    with_rows_inserted,
    with_supplies_renamed,
    with_texts,
)
from engine.editing.outline import Outline
from engine.errors import InputError
from engine.model import TOP, cells_of, split_list, with_cells


def with_new_rows(outline: Outline, parent: int, count: int = 1) -> tuple[pd.DataFrame, int]:
    """Last within the row `parent`, or at the TOP; and the place of the first."""
    place, above = end_of(outline, parent), id_to_hold(outline, parent)
    rows = [{"id": i, "parent": above} for i in islice(outline.new_ids(), count)]
    return with_rows_inserted(outline.table, place, rows), place


def with_last_row(outline: Outline, parent: int) -> pd.DataFrame:
    """With a new row within `parent` at the table's end, so that no other row changes its place."""
    row = {"id": next(outline.new_ids()), "parent": id_to_hold(outline, parent)}
    return with_rows_inserted(outline.table, len(outline.table), [row])


def copied(outline: Outline, place: int, *, renamed: bool = True) -> tuple[pd.DataFrame, int]:
    """With a copy after the original, and the copy's place. The two draw on the same shelves."""
    places, table = outline.subtree(place), outline.table
    stocks, leads, shelves = (cells_of(table, name) for name in ("stock", "lead_time", "shelf"))
    stocked = [p for p in places if (stocks[p] or leads[p]) and not shelves[p]]
    taken = set(shelves)
    names = {p: {"shelf": outline.ids[p] + " shelf" * (outline.ids[p] in taken)} for p in stocked}
    table = with_texts(table, names)
    new_ids: dict[str, str] = {}
    given: set[str] = set()
    for old in filter(None, (outline.ids[p] for p in places)):
        given.add(new_ids.setdefault(old, outline.free_id(old, given)))
    rows = with_references(table.iloc[places], new_ids)
    rows = with_cells(
        rows, "id", range(len(rows)), [new_ids.get(outline.ids[p], "") for p in places]
    )
    if renamed and outline.names[place]:
        rows = with_cells(rows, "name", [0], f"{outline.names[place]} (copy)")
    return spliced(table, max(places) + 1, rows), max(places) + 1


def moved(outline: Outline, place: int, parent: int) -> tuple[pd.DataFrame, int]:
    """To be last within the row `parent`, or at the TOP; and its new place."""
    places = outline.subtree(place)
    if parent in places:
        raise InputError(f"{outline.label(place)} cannot go inside itself. Choose another row.")
    table = with_texts(outline.table, {place: {"parent": id_to_hold(outline, parent)}})
    end = end_of(outline, parent)
    new_place = end - sum(p < end for p in places)
    return spliced(_dropped(table, places), new_place, table.iloc[places]), new_place


def wrapped(
    table: pd.DataFrame, place: int, ending: str, lifted: tuple[str, ...] = ()
) -> pd.DataFrame:
    """With a new block at `place` that holds this row, and takes over its `lifted` cells and
    the rows that need it."""
    outline = Outline(table)
    row_id, name = outline.ids[place], outline.names[place]
    block_id = outline.free_id(row_id + (ending or " group"))
    taken = {column: text for column in lifted if (text := cells_of(table, column)[place])}
    block = {"id": block_id, "parent": cells_of(table, "parent")[place], **taken}
    block |= {"name": name + ending} if name else {}
    changes = {place: {"parent": block_id} | dict.fromkeys(taken, "")}
    for other, text in enumerate(cells_of(table, "fed_by")):
        if row_id in (feeders := split_list(text) if text != row_id else (text,)):
            changes[other] = {"fed_by": ", ".join(block_id if f == row_id else f for f in feeders)}
    table = with_supplies_renamed(with_texts(table, changes), {row_id: block_id})
    return with_rows_inserted(table, place, [block])


def without(outline: Outline, places: Iterable[int]) -> pd.DataFrame:
    """The rows that needed them no longer do."""
    table = _dropped(outline.table, [p for place in places for p in outline.subtree(place)])
    gone = set(outline.ids).difference(cells_of(table, "id"))
    return with_supplies_renamed(table, dict.fromkeys(gone, ""))


def id_to_hold(outline: Outline, parent: int) -> str:
    if parent == TOP:
        return ""
    row_id = outline.ids[parent]
    if not row_id or outline.ids.count(row_id) > 1:
        raise InputError(
            f"Row {parent + 1} needs an id of its own to hold other rows. Give it one."
        )
    return row_id


def end_of(outline: Outline, parent: int) -> int:
    return len(outline.table) if parent == TOP else max(outline.subtree(parent)) + 1


def _dropped(table: pd.DataFrame, places: Iterable[int]) -> pd.DataFrame:
    return table.iloc[sorted(set(range(len(table))).difference(places))]
