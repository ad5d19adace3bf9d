"""Rows with one part number: each gets an id of its own, and they share a shelf of spares."""

from collections import Counter
from collections.abc import Sequence

from engine.errors import listing, quoted
from engine.model import PART_NUMBER, TOP, split_list
from engine.tables.files.table_finding import distinct
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.wordings import is_part_number

_NO_NUMBER = ("tbd", "tba", "?", "~", "unknown", "various", "0")


def give_ids(draft: Draft, numbers: list[str], parents: list[int]) -> None:
    """Sets the ids and the parents. `parents` are places."""
    ids = [number or f"row {row}" for number, row in zip(numbers, draft.rows, strict=True)]
    ids = distinct(ids, " #{}") if len(set(ids)) < len(ids) else ids
    if ids != numbers and any(numbers):
        if "id" in draft.cells:
            draft.part_numbers = distinct([*draft.own, PART_NUMBER])[-1]
            draft.own[draft.part_numbers] = numbers
        _report_repeats(draft, numbers, ids, parents)
        if "fed_by" in draft.cells:
            siblings = {(parents[p], numbers[p]): ids[p] for p in reversed(range(len(ids)))}
            draft.cells["fed_by"] = [
                ", ".join(siblings.get((parent, name), name) for name in split_list(cell))
                for cell, parent in zip(draft.cells["fed_by"], parents, strict=True)
            ]
    draft.cells["id"] = ids
    draft.cells["parent"] = ["" if parent == TOP else ids[parent] for parent in parents]


def _report_repeats(draft: Draft, numbers: list[str], ids: list[str], parents: list[int]) -> None:
    renamed = [quoted(new) for old, new in zip(numbers, ids, strict=True) if old != new]
    draft.guesses.append(
        "Where a part number is repeated or blank, the row is another element with an id of its "
        f"own: {listing(renamed, most=5)}."
    )
    assemblies = set(parents) - {TOP}
    opened = {numbers[place] for place in assemblies} - {""}
    parts = (place for place in range(len(ids)) if place not in assemblies)
    if bare := [str(draft.rows[place]) for place in parts if numbers[place] in opened]:
        draft.guesses.append(
            f"These rows are read as single parts, though the same part number has rows beneath it "
            f"elsewhere: {listing(bare)}. If they are assemblies, repeat their parts under them."
        )


def share_shelves(draft: Draft) -> None:
    """Never in a table as we save it, where a blank shelf is a row's own."""
    # "Item No." is as often a position within the assembly.
    others = (c.header for c in draft.meanings.free if is_part_number(c.header) and c.is_text)
    header = draft.part_numbers or next((h for h in others if h in draft.own), "")
    if not header or draft.meanings.is_ours or "shelf" in draft.cells:
        return
    shelves, differing = shelves_of(draft.own[header], *map(draft.column, ("stock", "lead_time")))
    if any(shelves):
        draft.cells["shelf"] = shelves
        draft.explained.add(header)
        draft.guesses.append(f"Rows with the same {quoted(header)} share a shelf of spares.")
    if differing:
        draft.guesses.append(
            "These part numbers share no shelf, since their rows differ in stock or lead time: "
            f"{listing(list(map(quoted, differing)), most=5)}."
        )


def shelves_of(numbers: Sequence[str], *columns: Sequence[str]) -> tuple[list[str], list[str]]:
    """Each row's shelf, and the repeated numbers that get none as their rows differ."""
    repeated = {n for n, count in Counter(numbers).items() if count > 1 and not is_blank(n)}
    repeated = {number for number in repeated if number.casefold() not in _NO_NUMBER}
    differing = []
    for cells in filter(any, columns):
        values = Counter(n for n, cell in dict.fromkeys(zip(numbers, cells, strict=True)) if cell)
        differing += [n for n, count in values.items() if count > 1 and n in repeated]
        repeated.difference_update(differing)
    return [number if number in repeated else "" for number in numbers], differing
