"""Gives every row an id and a parent, from whichever form of tree the file has."""

import re

from engine.errors import Problem, quoted
from engine.model import TOP
from engine.tables.recognition.cell_forms import rewritten, without_blank_words
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.nesting import find_indents, find_paths
from engine.tables.recognition.forms.own_ids import give_ids
from engine.tables.recognition.forms.parent_lists import from_children, from_parents
from engine.tables.recognition.forms.registers import join_locations, parents_by_other_keys
from engine.tables.recognition.outlines import (
    holds_outline,
    parents_from_levels,
    parents_from_outline,
)
from engine.tables.recognition.questions import Answer, Question, Routine
from engine.tables.recognition.roles import CHILDREN
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import column_named, is_part_number

PARENTS, INDENT, PATH, FLAT = "parents", "indent", "path", "flat"
TREE_FORMS = {
    PARENTS: "Parent ids",
    LEVEL: "Level column",
    OUTLINE: "Outline numbers",
    INDENT: "Indentation",
    PATH: "Paths or codes",
    CHILDREN: "Lists of children",
    FLAT: "Flat list",
}
_NESTINGS = {INDENT: (find_indents, "indents"), PATH: (find_paths, "paths")}


def guess_form(draft: Draft) -> str:
    ids = draft.cells.get("id", [])
    others = [form for form in (LEVEL, OUTLINE) if form in draft.cells]
    given = [form for form in others if draft.header(form) in draft.meanings.given]
    given += [CHILDREN] * bool(draft.role(CHILDREN))
    if given and draft.header("parent") not in draft.meanings.given:
        return given[0]
    if any(parents := draft.cells.get("parent", [])):
        # Parent ids settle nothing where a part number occurs twice, or the top is not listed.
        known = set(ids) if others else set()
        is_whole = draft.header("parent") == "parent" or {"", *known} >= {
            *without_blank_words(parents)
        }
        if not others or (is_whole and len(known) == len(draft.rows)):
            return PARENTS
    if others:
        return others[-1]
    if "parent" not in draft.cells and not draft.found.grid.exact and holds_outline(ids):
        draft.guesses.append(f"{quoted(draft.header('id'))} is read as outline numbers.")
        return OUTLINE
    says_flat = "parent" in draft.cells or draft.found.grid.exact
    return FLAT if says_flat else _guess_nesting(draft)


def build_tree(draft: Draft, form: str) -> None:
    source = {PARENTS: "parent", OUTLINE: OUTLINE if OUTLINE in draft.cells else "id"}.get(
        form, form
    )
    if form not in (FLAT, INDENT, PATH) and not (source in draft.cells or draft.role(source)):
        wanted = "parent" if form == PARENTS else form
        draft.problems.append(Problem(f"No column means {wanted}. Choose one that does.", "tree"))
        form = FLAT
    for name in ("parent", LEVEL, OUTLINE):
        if name in draft.cells and name != source and any(draft.cells[name]):
            draft.set_aside(name, marked=name == "parent" or form == FLAT)
    if form in (LEVEL, OUTLINE):
        _from_positions(draft, form, source)
        return
    if form in _NESTINGS and _from_nesting(draft, form):
        return
    if form == CHILDREN:
        from_children(draft)
        return
    if "id" not in draft.cells:
        _invent_ids(draft)
    if form == PARENTS and not draft.found.grid.exact:
        join_locations(draft)
        _clean_references(draft)
        parents_by_other_keys(draft)
        from_parents(draft)
    elif form == FLAT and "parent" not in draft.cells:
        _separate_flat_rows(draft)
        if holds_outline(draft.cells["id"]):
            # An empty column of parents says "flat" to whoever reads an export of this table.
            draft.cells["parent"] = [""] * len(draft.rows)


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
        draft.guesses.append(Routine("No column means id, so the names serve as ids."))
    else:
        draft.cells["id"] = list(map(str, draft.rows))
        draft.guesses.append(Routine("No column means id, so the row numbers serve as ids."))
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
    if source != "id" and header not in draft.meanings.given:
        signs = "levels" if form == LEVEL else "outline numbers"
        draft.guesses.append(Routine(f"The tree is built from the {signs} in {quoted(header)}."))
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
            draft.own[header] = cells
        draft.cells.pop(OUTLINE, None)
    give_ids(draft, numbers, parents)


def _from_nesting(draft: Draft, form: str) -> bool:
    find, signs = _NESTINGS[form]
    if (nesting := find(draft)) is None:
        message = f"Neither the ids nor the names have {signs}. Choose another form of tree."
        draft.problems.append(Problem(message, "tree"))
        return False
    header = nesting.header
    draft.guesses.append(Routine(f"The tree is built from the {signs} in {quoted(header)}."))
    draft.explained.add(header)
    draft.cells |= {name: nesting.texts for name in ("id", "name") if draft.header(name) == header}
    for place in nesting.faults:
        draft.refuse(place, header, "No row above has this indent. Align it with its siblings.")
    names = draft.cells.get("name") if form == INDENT else None
    give_ids(draft, draft.cells.get("id") or names or nesting.texts, nesting.parents)
    return True


def _guess_nesting(draft: Draft) -> str:
    for form, (find, signs) in _NESTINGS.items():
        if (nesting := find(draft)) and nesting.is_sure and not draft.meanings.is_ours:
            return form
        if nesting and nesting.is_possible:
            text = f"The rows are read as a flat list, though {quoted(nesting.header)} has {signs}."
            answers = (
                Answer("Build the tree from it", "tree", form),
                Answer("Keep it flat", "tree", FLAT),
            )
            draft.questions.append(Question(text, answers))
    return FLAT


def _separate_flat_rows(draft: Draft) -> None:
    """A bill's lines may lack a part number or share one, unlike the rows of a list of tags."""
    numbers = draft.cells["id"]
    filled = list(filter(None, numbers))
    if draft.header("id") == "id" or len(set(filled)) == len(numbers):
        return
    if len(set(filled)) < len(filled) and not draft.has_twins:
        others = [draft.column("name"), *draft.own.values()]
        told_apart = any(len(set(zip(numbers, c, strict=True))) == len(c) for c in others)
        if not (told_apart and is_part_number(draft.header("id"))):
            return
    evidence = draft.cells.get("quantity") or draft.column("name")
    if all(number or cell for number, cell in zip(numbers, evidence, strict=True)):
        give_ids(draft, numbers, [TOP] * len(numbers))
        del draft.cells["parent"]
