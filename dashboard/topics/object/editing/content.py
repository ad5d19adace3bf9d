"""What the grid is sent: one page of rows, as plain values."""

from typing import Any

import pandas as pd

from dashboard.topics.object.editing.marks import Marks, marks_of
from dashboard.topics.object.editing.rejoining import look_of
from dashboard.topics.object.editing.view import PAGE_ROWS, View, groups_of
from dashboard.visit.workspace import Workspace
from dashboard.widgets.plain_words import in_plain_words, label_for
from engine.editing import MOST_CHARACTERS, for_clipboard
from engine.formatting import counted
from engine.model import COLUMNS, TOP, cells_of, header_of, split_header

_SHORT_LABELS = {"quantity": "Qty"}


def content(work: Workspace, view: View, *, is_plant: bool) -> dict[str, Any]:
    table, outline = work.table, work.sheet.outline
    marks = marks_of(work.sheet, is_plant=is_plant)
    marked = dict.fromkeys(name for cells in marks.values() for name in cells)
    view.settle_columns(table, marked, is_plant=is_plant)
    every, columns = view.places(outline), view.columns
    pages = view.pages(len(every))
    view.page = min(view.page, pages)
    places = every[(view.page - 1) * PAGE_ROWS :][: PAGE_ROWS if view.page < pages else None]
    headers = [header_of(table, name) or name for name in columns]
    page, blank = table.iloc[places], [""] * len(places)
    cells = zip(*(page[h].tolist() if h in page else blank for h in headers), strict=True)
    within = {above for place in marks for above in outline.ancestors(place)}
    rows, left = [], cells_of(table, "when_down")
    for place, texts in zip(places, cells, strict=True):
        holds = place in outline.children
        folded = holds and not view.sought and view.is_folded(outline, place)
        rows.append(
            {
                "place": place, "depth": 0 if view.sought else outline.depth[place], "cells": texts,
                "holds": holds, "folded": folded, "badge": outline.redundancy(place),
                "marks": _in_view(marks, place, columns), "hides": folded and place in within,
                "id": outline.ids[place], "needs": outline.supplies(place),
                "leaves": _leaves(left[place], outline.ids[place] in outline.needed),
            }
        )  # fmt: skip
    if view.page == pages and not view.sought:
        parent = view.last_parent(outline)
        depth = 0 if parent == TOP else outline.depth[parent] + 1
        cells_of_blank = [""] * len(columns)
        rows.append(
            {"place": len(table), "depth": depth, "cells": cells_of_blank, "marks": {}, "id": "",
             "blank": True}
        )  # fmt: skip
    shown = f"{len(places):,} of " * (len(places) < len(table))
    return {
        "view": view.token, "layout": view.layout, "done": {**view.done}, "cursor": view.cursor,
        "columns": [_column(table, name) for name in columns], "rows": rows,
        "page": view.page, "pages": pages, "sought": view.sought, "marked": len(marks),
        "groups": {group: group in view.groups for group in groups_of(table)},
        "canUndo": work.can_undo, "canRedo": work.can_redo, "notice": " ".join(view.notices),
        "size": shown + counted(len(table), "row"), "alert": " ".join(dict.fromkeys(view.alerts)),
        "digest": work.sheet.digest, "look": look_of(view), "longestPaste": MOST_CHARACTERS,
        "whole": for_clipboard(outline) if view.copied is work.sheet else None,
    }  # fmt: skip


def _leaves(when_down: str, is_needed: bool) -> str:
    """The badge of a row that does not stop its series."""
    if is_needed and when_down in ("1", "100", "100%"):
        return "supply"
    return when_down and f"leaves {when_down}"


def _in_view(marks: Marks, place: int, columns: list[str]) -> dict[str, tuple[str, str]]:
    """The mark of a column that is not shown stands on the row's name."""
    found: dict[str, tuple[str, str]] = {}
    for name, (level, message) in marks.get(place, {}).items():
        if name in columns:
            found[name] = level, message
        elif level == "error" or "name" not in found:
            found["name"] = level, f"{label_for(name)}: {message}"
    return found


def label_of_column(table: pd.DataFrame, name: str, *, short: bool = False) -> str:
    """With the unit of a bare number."""
    if name not in COLUMNS:
        return name
    column = COLUMNS[name]
    unit = split_header(header_of(table, name) or name)[1] or column.default_unit
    label = _SHORT_LABELS.get(name, column.label) if short else column.label
    return f"{label}, {unit}" if unit else label


def _column(table: pd.DataFrame, name: str) -> dict[str, Any]:
    column = COLUMNS.get(name)
    help = "Your own column: kept, but not used."
    if column:
        help = f"{column.label}. {in_plain_words(column.help)} In files: {name}."
    return {
        "name": name, "label": label_of_column(table, name, short=True), "help": help,
        "kind": column.kind if column else "text", "choices": column.choices if column else (),
    }  # fmt: skip
