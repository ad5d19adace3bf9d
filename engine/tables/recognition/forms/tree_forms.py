"""Gives every row an id and a parent, from whichever form of tree the file has."""

from engine.errors import Problem, quoted
from engine.model import TOP
from engine.tables.recognition import nesting
from engine.tables.recognition.cell_forms import without_blank_words
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.parent_lists import from_children, from_parents
from engine.tables.recognition.forms.part_numbers import give_ids
from engine.tables.recognition.questions import Answer, Question, Routine
from engine.tables.recognition.roles import CHILDREN, LEVEL, LIVES, OUTLINE
from engine.tables.recognition.wordings import column_named, is_part_number
from engine.tables.recognition.words import words_of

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
_SIGNS = {LEVEL: "levels", OUTLINE: "outline numbers", INDENT: "indents", PATH: "paths"}
_OF_PATHS = "path hierarchy breadcrumb location loc floc tplnr"


def guess_form(draft: Draft) -> str:
    ids, parents = draft.cells.get("id", []), draft.cells.get("parent", [])
    others = [form for form in (LEVEL, OUTLINE) if form in draft.cells]
    given = [form for form in others if draft.is_given(form)]
    given += [CHILDREN] * bool(draft.role(CHILDREN))
    if given and not draft.is_given("parent"):
        return given[0]
    if others and any(parents):
        # Parent ids settle nothing where a part number occurs twice, or the top is not listed.
        unlisted = set(without_blank_words(parents)) - {"", *ids}
        is_whole = draft.header("parent") == "parent" or not unlisted
        return PARENTS if is_whole and len(set(ids)) == len(parents) else others[-1]
    if others:
        return others[-1]
    if "parent" in draft.cells or draft.found.grid.exact:
        return PARENTS if any(parents) else FLAT
    return OUTLINE if nesting.holds_outline(ids) else _guess_nesting(draft)


def build_tree(draft: Draft, form: str) -> None:
    sources = {PARENTS: "parent", OUTLINE: OUTLINE if OUTLINE in draft.cells else "id"}
    source = sources.get(form, form)
    if form not in (FLAT, INDENT, PATH) and not (source in draft.cells or draft.role(source)):
        wanted = "parent" if form == PARENTS else form
        draft.problems.append(Problem(f"No column means {wanted}. Choose one that does.", "tree"))
        form = FLAT
    for name in ("parent", LEVEL, OUTLINE):
        if name != source and any(draft.cells.get(name, ())):
            draft.set_aside(name, marked=name == "parent" or form == FLAT)
    if form in _SIGNS:
        _from_nesting(draft, form, source)
    elif form == CHILDREN:
        from_children(draft)
    if "id" not in draft.cells:
        _invent_ids(draft)
    if form == PARENTS and not draft.found.grid.exact:
        from_parents(draft)
    elif form == FLAT and "parent" not in draft.cells:
        _separate_flat_rows(draft)
        if nesting.holds_outline(draft.cells["id"]):
            # An empty column of parents says "flat" to whoever reads an export of this table.
            draft.cells["parent"] = [""] * len(draft.rows)


def _invent_ids(draft: Draft) -> None:
    names, has_parents = draft.cells.get("name", [""]), any(draft.column("parent"))
    if has_parents and not any(names):
        message = "No column means id, so parents cannot be found. Choose one."
        draft.problems.append(Problem(message, "id"))
    if len(set(names) - {""}) == len(names) or (has_parents and any(names)):
        draft.cells["id"] = list(names)
        draft.guesses.append(Routine("No column means id, so the names serve as ids."))
    else:
        draft.cells["id"] = list(map(str, draft.rows))
        draft.guesses.append(Routine("No column means id, so the row numbers serve as ids."))
        # In an export, a column "Assembly" that holds numbers would seem to name these rows.
        draft.marked.update(header for header in draft.own if column_named(header) == "parent")


def _from_nesting(draft: Draft, form: str, source: str) -> None:
    header = draft.header(source)
    if form == LEVEL:
        found = nesting.by_levels(draft.cells.pop(LEVEL), draft.guesses)
    elif form == OUTLINE:
        found = nesting.by_outline(draft.cells[source])
        if draft.cells.pop(OUTLINE, None) is not None and "id" in draft.cells:
            draft.own[header] = found.texts
    elif drawn := _drawn(draft, form):
        header, found = drawn
        draft.explained.add(header)
        draft.cells |= {n: found.texts for n in ("id", "name") if draft.header(n) == header}
    else:
        message = f"Neither the ids nor the names have {_SIGNS[form]}. Choose another form of tree."
        draft.problems.append(Problem(message, "tree"))
        return
    if not draft.is_given(form):
        note = f"The tree is built from the {_SIGNS[form]} in {quoted(header)}."
        draft.guesses.append(Routine(note))
    for place, fault in found.faults:
        draft.refuse([place], header, fault)
    names = draft.cells.get("name") if form in (LEVEL, INDENT) else None
    give_ids(draft, draft.cells.get("id") or names or found.texts, found.parents)


def _drawn(draft: Draft, form: str) -> tuple[str, nesting.Nesting] | None:
    """The first column with indents or paths, of the ids, the names and the first of all."""
    columns = {draft.header(n): draft.cells[n] for n in ("id", "name") if n in draft.cells}
    others = list(draft.found.columns)[:1]
    others += (header for header in draft.own if form == PATH and words_of(header).any(_OF_PATHS))
    for header, cells in (columns | {h: draft.own[h] for h in others if h in draft.own}).items():
        if form == PATH:
            found = nesting.by_paths(cells, words_of(header).any(_OF_PATHS))
        else:
            found = nesting.by_indents(cells, draft.rows, draft.found.indents.get(header, {}))
        if found:
            return header, found
    return None


def _guess_nesting(draft: Draft) -> str:
    """A stray space before a name must not turn the part above it into an assembly."""
    lives = [draft.cells[name] for name in LIVES if name in draft.cells]
    for form in (INDENT, PATH):
        if not (drawn := _drawn(draft, form)):
            continue
        header, found = drawn
        above = [parent for parent in found.parents if parent != TOP]
        are_parts = any(cells[place] for place in above for cells in lives)
        is_common = len(above) >= (0.25 if are_parts else 0.1) * len(draft.rows)
        if found.signs > are_parts and is_common and not (found.faults or draft.meanings.is_ours):
            return form
        if found.signs >= are_parts:
            text = f"The rows are read as a flat list, though {quoted(header)} has {_SIGNS[form]}."
            build = Answer("Build the tree from it", "tree", form)
            draft.questions.append(Question(text, (build, Answer("Keep it flat", "tree", FLAT))))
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
