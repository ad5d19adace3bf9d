"""Quantities that are not yet copies in one parent: amounts, references and totals."""

import math
from collections import Counter

import numpy as np

from engine.errors import quoted
from engine.formatting import counted
from engine.model import depth_first, split_digits, to_text
from engine.tables.recognition.cell_forms import count_in, each, number_in, places_of
from engine.tables.recognition.cell_words import is_amount, references_in, unit_key
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.questions import KEEP, Answer, Question, means
from engine.tables.recognition.roles import MEASURE, REFERENCES, TOTAL_RATE
from engine.tables.recognition.wordings import is_multiplied

PER_PARENT, TOTAL = "per_parent", "total"
QUANTITIES = {PER_PARENT: "In one parent", TOTAL: "Already multiplied down"}

_AS_REQUIRED = ("ar", "a/r", "asreq", "asreqd", "asrequired", "asneeded")
_AMOUNT = "A quantity in a unit of measure is an amount of material: counted as one."
_FEW_PIECES = 10


def count_references(draft: Draft) -> None:
    cells = draft.role(REFERENCES)
    if cells is not None and "quantity" not in draft.cells:
        draft.cells["quantity"] = each(lambda cell: str(references_in(cell) or ""), cells)
        unread = places_of(lambda cell: cell and not references_in(cell), cells)
        message = "This is no list such as R1, R2, R7-R9, so it is counted as one."
        draft.note(unread, draft.header(REFERENCES), message)


def count_amounts_as_one(draft: Draft) -> None:
    """250 mm of cable are one part. The amount stays beside its unit."""
    if "quantity" not in draft.cells or draft.found.grid.exact:
        return
    quantities, units = draft.cells["quantity"], draft.role(MEASURE) or []
    places = places_of(_is_worded_amount, quantities)
    # A fractional quantity is an amount whatever its unit, and validation says so.
    amounts = draft.open_to_doubt(places_of(is_amount, units))
    whole = [place for place in amounts if count_in(quantities[place]) > 1]
    for place in whole if draft.is_given(MEASURE) else _beyond_doubt(draft, units, whole):
        units[place] = f"{quantities[place]} {units[place]}"
        places.append(place)
    for place in places:
        quantities[place] = ""
    draft.note(sorted(places), draft.header("quantity"), _AMOUNT)


def _is_worded_amount(cell: str) -> bool:
    return not cell.isdigit() and (
        is_amount(split_digits(cell)[2]) or unit_key(cell) in _AS_REQUIRED
    )


def _beyond_doubt(draft: Draft, units: list[str], places: list[int]) -> list[int]:
    """Where a unit's amounts are mostly written with decimals, a bare 2 may count cut pieces."""
    quantities, all_rows = draft.cells["quantity"], Counter(units)
    fractions = places_of(lambda cell: number_in(cell) % 1 > 0, quantities) if places else []
    cut = Counter(units[place] for place in fractions)
    few = (place for place in places if number_in(quantities[place]) < _FEW_PIECES)
    if doubtful := [place for place in few if 2 * cut[units[place]] > all_rows[units[place]]]:
        rows, first = tuple(draft.rows[place] for place in doubtful), doubtful[0]
        text = (
            f"In {counted(len(rows), 'row')}, a small whole amount is counted as that many "
            f"pieces, as is {quoted(f'{quantities[first]} {units[first]}')} in row {rows[0]}."
        )
        amounts = means(draft.header(MEASURE), MEASURE, "Count each as one")
        pieces = Answer("They are pieces", "rows", KEEP, rows)
        draft.questions.append(Question(text, (amounts, pieces)))
    return sorted(set(places) - set(doubtful))


def per_parent(draft: Draft, choice: str | None) -> str:
    """Divides quantities that are already multiplied down. Gives how they were read."""
    header = draft.header("quantity")
    is_ours = header == "quantity" and {"id", draft.header("parent")} <= draft.found.columns.keys()
    if "quantity" not in draft.cells or not any(draft.cells.get("parent", ())):
        return ""
    if choice == PER_PARENT or (choice is None and (is_ours or draft.found.grid.exact)):
        return PER_PARENT
    divided, uneven = _divided(draft)
    if choice is None and not is_multiplied(header):
        if not uneven and divided != draft.cells["quantity"]:
            text = "is read per parent, so an assembly's quantity multiplies all in it."
            total = Answer("They are totals already", "quantities", TOTAL)
            each_own = Answer("They are per parent", "quantities", PER_PARENT)
            draft.questions.append(Question(f"{quoted(header)} {text}", (total, each_own)))
        return PER_PARENT
    if choice is None:
        draft.guesses.append(f"{quoted(header)} is read as already multiplied down the tree.")
    for place, above in uneven.items():
        message = (
            f"This total cannot be shared among the {to_text(above)} copies of its parent. Correct "
            f"it, or read the quantities per parent, as with --quantities {PER_PARENT}."
        )
        draft.refuse([place], header, message)
    draft.cells["quantity"] = divided
    return TOTAL


def share_total_rates(draft: Draft) -> None:
    """A rate that is a line's total becomes that of one of its copies."""
    if draft.meanings.header_for(TOTAL_RATE) != draft.header("failure_rate"):
        return
    rates = draft.cells["failure_rate"]
    for place, copies in enumerate(each(count_in, draft.column("quantity"))):
        _, digits, unit = split_digits(rates[place])
        if copies > 1 and not math.isnan(rate := number_in(digits)):
            rates[place] = f"{rate / copies:.12g} {unit}".strip()


def _divided(draft: Draft) -> tuple[list[str], dict[int, int]]:
    """The quantities per parent if these are totals, and the parent's total where none results."""
    cells, parents = draft.cells["quantity"], draft.parents()
    counts, divided, uneven = each(count_in, cells), list(cells), {}
    # The extra last entry is what TOP indexes.
    totals = [1] * (len(cells) + 1)
    for place in depth_first(np.array(parents)).tolist():
        count, above = counts[place], totals[parents[place]]
        totals[place] = count or above
        if count % above:
            uneven[place] = above
        elif count and above > 1:
            divided[place] = to_text(count / above)
    return divided, uneven
