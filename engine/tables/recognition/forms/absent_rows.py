"""Leaves out what is listed but not fitted, with all that lies beneath it."""

from collections import Counter

import numpy as np

from engine.errors import Problem, quoted
from engine.model import TOP, depth_first
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.cell_words import ABSENT_MARK, is_absent, is_retired
from engine.tables.recognition.columns import answer_in, number_in
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.own_ids import parent_places
from engine.tables.recognition.questions import about_rows, rows_named
from engine.tables.recognition.roles import FITTED, NOT_FITTED
from engine.tables.recognition.words import words_of


def leave_out_absent(draft: Draft, kept: set[int]) -> None:
    """`kept` are the numbers of the rows that the user wants."""
    if draft.found.grid.exact and not draft.meanings.given:
        return
    absent: set[int] = set()
    for header, places in _marked(draft).items():
        if places := [place for place in places if draft.rows[place] not in kept]:
            absent.update(places)
            draft.left_out.update(draft.rows[place] for place in places)
            draft.guesses.append(
                f"Left out as not fitted, by {quoted(header)}: {_named(draft, places)}."
            )
    if absent:
        _remove(draft, absent)
    _ask_about_marks(draft, kept)


def _marked(draft: Draft) -> dict[str, list[int]]:
    marked = {}
    for header, meaning in draft.meanings.used.items():
        if meaning.name not in (FITTED, NOT_FITTED):
            continue
        values = set(draft.own[header])
        if meaning.unit:
            named = {value.strip().casefold() for value in meaning.unit.split(",")}
            marks = {value for value in values if value.casefold() in named}
            marks = marks if meaning.name == NOT_FITTED else values - marks
        elif meaning.name == NOT_FITTED:
            marks = {v for v in values if not is_blank(v) and answer_in(v) is not False}
        else:
            marks = {v for v in values if answer_in(v) is False or is_absent(v) or is_retired(v)}
        marked[header] = [p for p, cell in enumerate(draft.own[header]) if cell in marks]
    if "quantity" in draft.cells and not draft.meanings.is_ours:
        cells, assemblies = draft.cells["quantity"], set(draft.column("parent")) - {""}
        nothing = {
            c for c in set(cells) if number_in(c) == 0 or is_absent(c) or ABSENT_MARK.search(c)
        }
        # Some programs write 0 for the top assembly, so validation asks about an assembly's.
        marked[draft.header("quantity")] = [
            place
            for place, cell in enumerate(cells if nothing else ())
            if cell in nothing and (draft.cells["id"][place] not in assemblies or number_in(cell))
        ]
    return marked


def _remove(draft: Draft, absent: set[int]) -> None:
    parents = parent_places(draft)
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
        draft.guesses.append(
            f"Left out with them, as within them or emptied: {_named(draft, more)}."
        )
    draft.rearrange([place for place in range(len(parents)) if place not in gone])
    rows = set(draft.rows)
    draft.problems[:] = [p for p in draft.problems if p.row is None or p.row in rows]
    if not rows:
        draft.problems.append(Problem("Every row is left out as not fitted. Check those columns."))


def _ask_about_marks(draft: Draft, kept: set[int]) -> None:
    """A mark amid other text, as in "10k DNP", may be about one variant only."""
    asked = (question.answers[-1].keys[0] for question in draft.meanings.questions)
    settled = {*draft.meanings.given, *draft.meanings.used, *asked}
    free = (
        c for h, c in draft.own.items() if not (h in settled or words_of(h).any("cause effect"))
    )
    places: set[int] = set()
    for cells in () if draft.meanings.is_ours else [draft.column("name"), *free]:
        text = "\n".join(cells).lower()
        if "dn" in text or "not " in text:
            places.update(p for p, cell in enumerate(cells) if ABSENT_MARK.search(cell))
    labels = {draft.rows[p]: draft.cells["id"][p] for p in sorted(places)}
    if rows := [row for row in labels if row not in kept]:
        draft.questions.append(about_rows(rows, [labels[row] for row in rows], "may be not fitted"))


def _named(draft: Draft, places: list[int]) -> str:
    return rows_named([draft.rows[p] for p in places], [draft.cells["id"][p] for p in places])
