"""Gives every row an id and a parent, from whichever form of tree the file has."""

import re
from collections import Counter

from engine.errors import Problem, listing, quoted
from engine.model import TOP, split_list
from engine.tables.recognition.cell_forms import rewritten, without_blank_words
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.headers import column_named
from engine.tables.recognition.outlines import (
    holds_outline,
    parents_from_levels,
    parents_from_outline,
)
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE

PARENTS, FLAT = "parents", "flat"
TREE_FORMS = {
    PARENTS: "Parent ids",
    LEVEL: "Level column",
    OUTLINE: "Outline numbers",
    FLAT: "Flat list",
}
PART_NUMBER = "Part number"


def guess_form(draft: Draft) -> str:
    ids = draft.cells.get("id", [])
    has_parents = any(draft.cells.get("parent", ()))
    others = [form for form in (LEVEL, OUTLINE) if form in draft.cells]
    given = [form for form in others if draft.header(form) in draft.meanings.given]
    if given and draft.header("parent") not in draft.meanings.given:
        return given[0]
    if has_parents:
        # Parent ids settle nothing where a part number occurs twice, or the top is not listed.
        known = set(ids)
        if not others or (len(known) == len(draft.rows) and _all_known(draft, known)):
            return PARENTS
    if others:
        return others[-1]
    if "parent" not in draft.cells and not draft.found.grid.exact and holds_outline(ids):
        draft.guesses.append(f"{quoted(draft.header('id'))} is read as outline numbers.")
        return OUTLINE
    return FLAT


def build_tree(draft: Draft, form: str) -> None:
    source = {PARENTS: "parent", OUTLINE: OUTLINE if OUTLINE in draft.cells else "id"}.get(
        form, form
    )
    if form != FLAT and source not in draft.cells:
        wanted = "parent" if form == PARENTS else form
        draft.problems.append(Problem(f"No column means {wanted}. Choose one that does.", "tree"))
        form = FLAT
    for name in ("parent", LEVEL, OUTLINE):
        if name in draft.cells and name != source and any(draft.cells[name]):
            draft.set_aside(name, marked=name == "parent" or form == FLAT)
    if form in (LEVEL, OUTLINE):
        _from_positions(draft, form, source)
        return
    if "id" not in draft.cells:
        _invent_ids(draft)
    if form == PARENTS and not draft.found.grid.exact:
        _clean_references(draft)
    elif form == FLAT and "parent" not in draft.cells and holds_outline(draft.cells["id"]):
        # An empty column of parents says "flat" to whoever reads an export of this table.
        draft.cells["parent"] = [""] * len(draft.rows)


def _all_known(draft: Draft, ids: set[str]) -> bool:
    ours = draft.header("parent") == "parent"
    return ours or ids.issuperset(filter(None, without_blank_words(draft.cells["parent"], ids)))


def _invent_ids(draft: Draft) -> None:
    names = draft.cells.get("name", [""])
    if any(draft.cells.get("parent", ())) and not any(names):
        draft.problems.append(
            Problem("No column means id, so parents cannot be found. Choose one.", "id")
        )
    if (all(names) and len(set(names)) == len(names)) or (
        any(names) and any(draft.cells.get("parent", ()))
    ):
        draft.cells["id"] = list(names)
        draft.guesses.append("No column means id, so the names serve as ids.")
    else:
        draft.cells["id"] = list(map(str, draft.rows))
        draft.guesses.append("No column means id, so the row numbers serve as ids.")
        # In an export, a column "Assembly" that holds numbers would seem to name these rows.
        for header in draft.own:
            if column_named(header) == "parent":
                draft.mark(header)


def _clean_references(draft: Draft) -> None:
    ids = set(draft.cells["id"])
    parents = without_blank_words(draft.cells["parent"], ids)
    changes = {}
    for parent in set(parents) - ids:
        if re.fullmatch(r"\d+\.0", parent) and parent[:-2] in ids and f"{parent}0" not in ids:
            changes[parent] = parent[:-2]
        elif parent in ("0", "0.0", "-1") and "" not in parents:
            changes[parent] = ""
    for parent in sorted(changes)[:1]:
        read = quoted(changes[parent]) if changes[parent] else "the top of the tree"
        draft.guesses.append(f"The parent {quoted(parent)} is read as {read}.")
    draft.cells["parent"] = rewritten(parents, changes)


def _from_positions(draft: Draft, form: str, source: str) -> None:
    header, cells = draft.header(source), draft.cells[source]
    if form == LEVEL and header not in draft.meanings.given:
        draft.guesses.append(f"The tree is built from the levels in {quoted(header)}.")
    numbers = draft.cells.get("id") or (cells if form == OUTLINE else draft.cells.get("name"))
    numbers = numbers or [""] * len(cells)

    def refuse(place: int, message: str) -> None:
        draft.problems.append(Problem(message.strip(), header, draft.rows[place], numbers[place]))

    if form == LEVEL:
        parents = parents_from_levels(cells, refuse, draft.guesses)
        del draft.cells[LEVEL]
    else:
        parents = parents_from_outline(cells, refuse)
        if source == OUTLINE and "id" in draft.cells:
            draft.set_aside(OUTLINE, marked=False)
        draft.cells.pop(OUTLINE, None)
    ids = _own_ids(numbers, draft.rows)
    if ids != numbers and any(numbers):
        if "id" in draft.cells:
            draft.own[draft.free_header(PART_NUMBER)] = numbers
        _report_repeats(draft, numbers, ids, parents)
        if "fed_by" in draft.cells:
            draft.cells["fed_by"] = _renamed_feeders(draft.cells["fed_by"], numbers, ids, parents)
    draft.cells["id"] = ids
    draft.cells["parent"] = ["" if parent == TOP else ids[parent] for parent in parents]


def _own_ids(numbers: list[str], rows: list[int]) -> list[str]:
    used = set(numbers)
    uses: Counter[str] = Counter()
    ids = []
    for number, row in zip(numbers, rows, strict=True):
        stem = number or f"row {row}"
        uses[stem] += 1
        row_id = stem
        while (uses[stem] > 1 or not number) and row_id in used:
            uses[stem] = max(uses[stem], 2) + (row_id != stem)
            row_id = f"{stem} #{uses[stem]}"
        used.add(row_id)
        ids.append(row_id)
    return ids


def _report_repeats(draft: Draft, numbers: list[str], ids: list[str], parents: list[int]) -> None:
    renamed = [quoted(new) for old, new in zip(numbers, ids, strict=True) if old != new]
    draft.guesses.append(
        "Where a part number is repeated or blank, the row is another element with an id of its "
        f"own: {listing(renamed, most=5)}."
    )
    assemblies = set(parents) - {TOP}
    opened = {numbers[place] for place in assemblies} - {""}
    bare = [
        str(draft.rows[n])
        for n, number in enumerate(numbers)
        if number in opened and n not in assemblies
    ]
    if bare:
        draft.guesses.append(
            f"These rows are read as single parts, though the same part number has rows beneath it "
            f"elsewhere: {listing(bare)}. If they are assemblies, repeat their parts under them."
        )


def _renamed_feeders(
    cells: list[str], numbers: list[str], ids: list[str], parents: list[int]
) -> list[str]:
    siblings = {
        (p, number): row_id
        for p, number, row_id in reversed(list(zip(parents, numbers, ids, strict=True)))
    }
    return [
        ", ".join(siblings.get((parent, name), name) for name in split_list(cell))
        for cell, parent in zip(cells, parents, strict=True)
    ]
