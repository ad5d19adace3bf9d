"""Quantities that are not yet copies in one parent: amounts, references and totals."""

import math
from collections import defaultdict

import numpy as np

from engine.errors import quoted
from engine.formatting import counted
from engine.model import depth_first, split_digits, to_text
from engine.tables.recognition.cell_words import is_amount, references_in, unit_key
from engine.tables.recognition.columns import number_in
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.own_ids import parent_places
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
    if cells is None or "quantity" in draft.cells:
        return
    counts = {cell: references_in(cell) for cell in set(cells)}
    draft.cells["quantity"] = [str(counts[cell] or "") for cell in cells]
    unread = (place for place, cell in enumerate(cells) if cell and not counts[cell])
    message = "This is no list such as R1, R2, R7-R9, so it is counted as one."
    draft.note(unread, draft.header(REFERENCES), message)


def count_amounts_as_one(draft: Draft, kept: set[int]) -> None:
    """250 mm of cable are one part. The amount stays beside its unit."""
    if "quantity" not in draft.cells or draft.found.grid.exact:
        return
    quantities = draft.cells["quantity"]
    worded = {
        cell
        for cell in set(quantities)
        if not cell.isdigit()
        and (is_amount(split_digits(cell)[2]) or unit_key(cell) in _AS_REQUIRED)
    }
    places = [place for place, cell in enumerate(quantities) if cell in worded] if worded else []
    if units := draft.role(MEASURE):
        measured = [p for p in _measured(draft, units) if draft.rows[p] not in kept]
        if draft.header(MEASURE) not in draft.meanings.given:
            measured = _beyond_doubt(draft, units, measured)
        units = draft.own[draft.header(MEASURE)] = list(units)
        for place in measured:
            units[place] = f"{quantities[place]} {units[place]}"
        places = sorted(places + measured)
    if places:
        draft.cells["quantity"] = quantities = list(quantities)
        for place in places:
            quantities[place] = ""
        draft.note(places, draft.header("quantity"), _AMOUNT)


def _measured(draft: Draft, units: list[str]) -> list[int]:
    """A fractional quantity is an amount whatever its unit, and validation says so."""
    amounts, quantities = set(filter(is_amount, set(units))), draft.cells["quantity"]
    values = ((p, number_in(quantities[p])) for p, unit in enumerate(units) if unit in amounts)
    return [place for place, value in values if value > 1 and not value % 1]


def _beyond_doubt(draft: Draft, units: list[str], places: list[int]) -> list[int]:
    """Where a unit's amounts are mostly written with decimals, a bare 2 may count cut pieces."""
    fractions: dict[str, list[bool]] = defaultdict(list)
    quantities, wanted = draft.cells["quantity"], {units[place] for place in places}
    for unit, quantity in zip(units, quantities, strict=True):
        if unit in wanted:
            fractions[unit].append(number_in(quantity) % 1 > 0)
    cut = {unit for unit, flags in fractions.items() if 2 * sum(flags) > len(flags)}
    doubtful = [p for p in places if units[p] in cut and number_in(quantities[p]) < _FEW_PIECES]
    if doubtful:
        header, first = draft.header(MEASURE), doubtful[0]
        text = (
            f"In {counted(len(doubtful), 'row')}, a small whole amount is counted as that many "
            f"pieces, as is {quoted(f'{quantities[first]} {units[first]}')} in row "
            f"{draft.rows[first]}."
        )
        amounts = means(header, MEASURE, "Count each as one")
        pieces = Answer("They are pieces", "rows", KEEP, tuple(draft.rows[p] for p in doubtful))
        draft.questions.append(Question(text, (amounts, pieces)))
    return sorted(set(places) - set(doubtful))


def per_parent(draft: Draft, choice: str | None) -> str:
    """Divides quantities that are already multiplied down. Gives how they were read."""
    header = draft.header("quantity")
    is_ours = (
        header == "quantity"
        and draft.header("parent") in draft.found.columns
        and "id" in draft.found.columns
    )
    if "quantity" not in draft.cells or not any(draft.cells.get("parent", ())):
        return ""
    if choice == PER_PARENT or (choice is None and (is_ours or draft.found.grid.exact)):
        return PER_PARENT
    divided, uneven = _divided(draft)
    if choice is None and not is_multiplied(header):
        if not uneven and divided != draft.cells["quantity"]:
            draft.questions.append(_multiplied_or_not(header))
        return PER_PARENT
    if choice is None:
        draft.guesses.append(f"{quoted(header)} is read as already multiplied down the tree.")
    for place, above in uneven.items():
        message = (
            f"This total cannot be shared among the {to_text(above)} copies of its parent. Correct "
            f"it, or read the quantities per parent, as with --quantities {PER_PARENT}."
        )
        draft.refuse(place, header, message)
    draft.cells["quantity"] = divided
    return TOTAL


def share_total_rates(draft: Draft) -> None:
    """A rate that is a line's total becomes that of one of its copies."""
    if draft.meanings.header_for(TOTAL_RATE) != draft.header("failure_rate"):
        return
    pairs = zip(draft.cells["failure_rate"], map(number_in, draft.column("quantity")), strict=True)
    rates = []
    for cell, copies in pairs:
        _, digits, unit = split_digits(cell)
        rate = number_in(digits) / copies if copies > 1 and not copies % 1 else math.nan
        rates.append(cell if math.isnan(rate) else f"{rate:.12g} {unit}".strip())
    draft.cells["failure_rate"] = rates


def _divided(draft: Draft) -> tuple[list[str], dict[int, float]]:
    """The quantities per parent if these are totals, and the parent's total where none results."""
    cells, parents = draft.cells["quantity"], parent_places(draft)
    values = {cell: number_in(cell) for cell in set(cells)}
    divided, uneven = list(cells), {}
    # The extra last entry is what TOP indexes.
    totals = [1.0] * (len(cells) + 1)
    for place in depth_first(np.array(parents)).tolist():
        value, above = values[cells[place]], totals[parents[place]]
        is_count = value >= 1 and not value % 1
        totals[place] = value if is_count else above
        if is_count and value % above:
            uneven[place] = above
        elif is_count and above > 1:
            divided[place] = to_text(value / above)
    return divided, uneven


def _multiplied_or_not(header: str) -> Question:
    text = f"{quoted(header)} is read per parent, so an assembly's quantity multiplies all in it."
    total = Answer("They are totals already", "quantities", TOTAL)
    return Question(text, (total, Answer("They are per parent", "quantities", PER_PARENT)))
