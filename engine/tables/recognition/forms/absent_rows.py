"""Leaves out what is listed but not fitted, with all that lies beneath it."""

from collections import Counter
from functools import partial

import numpy as np

from engine.errors import Problem, quoted
from engine.model import TOP, depth_first
from engine.tables.recognition.cell_forms import answer_in, is_blank, number_in, places_of
from engine.tables.recognition.cell_words import ABSENT_MARK, is_absent, is_retired
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.headers import Meaning
from engine.tables.recognition.questions import about_rows, rows_named
from engine.tables.recognition.roles import FITTED, NOT_FITTED
from engine.tables.recognition.words import words_of


def leave_out_absent(draft: Draft) -> None:
    marked = {
        header: places_of(partial(_says_absent, meaning), draft.own[header])
        for header, meaning in draft.meanings.used.items()
        if meaning.name in (FITTED, NOT_FITTED)
    }
    if "quantity" in draft.cells and not draft.meanings.is_ours:
        cells, assemblies = draft.cells["quantity"], set(draft.column("parent")) - {""}
        none = places_of(_is_none, cells)
        # Some programs write 0 for the top assembly, so validation asks about an assembly's.
        none = [p for p in none if draft.cells["id"][p] not in assemblies or number_in(cells[p])]
        marked[draft.header("quantity")] = none
    absent: set[int] = set()
    for header, places in marked.items():
        if places := draft.open_to_doubt(places):
            absent.update(places)
            named = rows_named(*draft.named(places))
            draft.guesses.append(f"Left out as not fitted, by {quoted(header)}: {named}.")
    if absent:
        _remove(draft, absent)
    if not draft.meanings.is_ours:
        _ask_about_marks(draft)


def _is_none(quantity: str) -> bool:
    return number_in(quantity) == 0 or is_absent(quantity) or bool(ABSENT_MARK.search(quantity))


def _says_absent(meaning: Meaning, cell: str) -> bool:
    if meaning.unit:
        is_named = cell.casefold() in map(str.strip, meaning.unit.casefold().split(","))
        return is_named == (meaning.name == NOT_FITTED)
    if meaning.name == NOT_FITTED:
        return not is_blank(cell) and answer_in(cell) is not False
    return answer_in(cell) is False or is_absent(cell) or is_retired(cell)


def _remove(draft: Draft, absent: set[int]) -> None:
    draft.left_out.update(draft.rows[place] for place in absent)
    parents = draft.parents()
    order, gone = depth_first(np.array(parents)).tolist(), set(absent)
    gone.update(place for place in order if parents[place] in gone)
    # An assembly with nothing left in it would be taken for a part.
    left = Counter(parent for place, parent in enumerate(parents) if place not in gone)
    assemblies = set(parents) - {TOP}
    for place in reversed(order):
        if place in assemblies and place not in gone and not left[place]:
            gone.add(place)
            left[parents[place]] -= 1
    if more := sorted(gone - absent):
        named = rows_named(*draft.named(more))
        draft.guesses.append(f"Left out with them, as within them or emptied: {named}.")
    draft.rearrange([place for place in range(len(parents)) if place not in gone])
    rows = set(draft.rows)
    draft.problems[:] = [p for p in draft.problems if p.row is None or p.row in rows]
    if not rows:
        draft.problems.append(Problem("Every row is left out as not fitted. Check those columns."))


def _ask_about_marks(draft: Draft) -> None:
    """A mark amid other text, as in "10k DNP", may be about one variant only."""
    asked = (question.answers[-1].keys[0] for question in draft.meanings.questions)
    settled = {*draft.meanings.given, *draft.meanings.used, *asked}
    free = [h for h in draft.own if not (h in settled or words_of(h).any("cause effect"))]
    places: set[int] = set()
    for cells in (draft.column("name"), *(draft.own[header] for header in free)):
        text = "\n".join(cells).lower()
        if "dn" in text or "not " in text:
            places.update(places_of(ABSENT_MARK.search, cells))
    if doubtful := {draft.rows[place]: place for place in draft.open_to_doubt(sorted(places))}:
        draft.questions.append(about_rows(*draft.named([*doubtful.values()]), "may be not fitted"))
