"""Writes cells and rows into a table."""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from engine.model import (
    COLUMNS,
    cells_of,
    header_of,
    needs_text,
    parse_needs,
    split_list,
    with_cells,
)

# By a row's place, its new texts: under a declared column's name, or the user's own header.
Entries = Mapping[int, Mapping[str, str]]
REFERENCES = ("parent", "fed_by", "swap")


def with_texts(table: pd.DataFrame, entries: Entries) -> pd.DataFrame:
    """A column is added once it gets a text."""
    by_column: dict[str, dict[int, str]] = {}
    for place, cells in entries.items():
        for name, text in cells.items():
            by_column.setdefault(name, {})[place] = text
    for name, texts in by_column.items():
        if (header_of(table, name) or name) in table or any(texts.values()):
            table = with_cells(table, name, texts, list(texts.values()))
    return table


def with_cells_entered(table: pd.DataFrame, entries: Entries) -> tuple[pd.DataFrame, list[str]]:
    """As a person means them, with a note of whatever else had to change."""
    changed, notes = with_texts(table, entries), []
    if renamed := [place for place, cells in entries.items() if "id" in cells]:
        changed = with_references(changed, _new_ids(table, changed, renamed))
    structures = (
        cells_of(changed, "structure") if any("required" in c for c in entries.values()) else []
    )
    unstructured = [
        place
        for place, cells in entries.items()
        if cells.get("required") and structures[place].casefold() in ("", "series", "parallel")
        and "structure" not in cells
    ]  # fmt: skip
    if unstructured:
        changed = with_cells(changed, "structure", unstructured, "k_of_n")
        notes.append(f"{COLUMNS['structure'].label} is now k_of_n, so that Required counts.")
    return changed, notes


def with_references(table: pd.DataFrame, new_ids: Mapping[str, str]) -> pd.DataFrame:
    """Where a cell names one of these rows, it names its new id."""
    for name in REFERENCES if new_ids else ():
        changes = {}
        for place, text in enumerate(cells_of(table, name)):
            is_list = name == "fed_by" and text and text not in new_ids
            items = split_list(text) if is_list else (text,)
            if not new_ids.keys().isdisjoint(items):
                changes[place] = ", ".join(new_ids.get(item, item) for item in items)
        if changes:
            table = with_cells(table, name, changes, list(changes.values()))
    return with_supplies_renamed(table, new_ids)


def with_supplies_renamed(table: pd.DataFrame, new_ids: Mapping[str, str]) -> pd.DataFrame:
    """A row whose new id is blank is no longer needed."""
    texts = {p: text for p, text in enumerate(cells_of(table, "needs") if new_ids else ()) if text}
    ids, changes = {*cells_of(table, "id"), *new_ids} if texts else (), {}
    for place, text in texts.items():
        clauses = parse_needs(text, ids)
        if any(name in new_ids for clause in clauses for name in clause):
            renamed = (filter(None, (new_ids.get(n, n) for n in clause)) for clause in clauses)
            changes[place] = {"needs": needs_text(renamed)}
    return with_texts(table, changes)


def with_rows_inserted(
    table: pd.DataFrame, place: int, rows: Sequence[Mapping[str, str]]
) -> pd.DataFrame:
    blank = pd.DataFrame("", index=range(len(rows)), columns=table.columns, dtype="str")
    return with_texts(spliced(table, place, blank), dict(enumerate(rows, place)))


def spliced(table: pd.DataFrame, place: int, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows are numbered anew, from where the table's began."""
    whole = pd.concat([table.iloc[:place], rows, table.iloc[place:]]).fillna("").astype("str")
    first = int(table.index[0]) if len(table) else 1
    return whole.set_axis(pd.RangeIndex(first, first + len(whole)))


def _new_ids(old: pd.DataFrame, new: pd.DataFrame, renamed: Sequence[int]) -> dict[str, str]:
    """Children follow a renamed row, unless that could join them to another."""
    was, now = cells_of(old, "id"), cells_of(new, "id")
    before, after = Counter(was), Counter(now)
    return {
        was[p]: now[p]
        for p in renamed
        if was[p] != now[p] and was[p] and now[p] and before[was[p]] == after[now[p]] == 1
    }
