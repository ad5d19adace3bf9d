"""An id of its own for each row whose part number is repeated or blank."""

from engine.errors import listing, quoted
from engine.model import PART_NUMBER, TOP, split_list
from engine.tables.files.table_finding import distinct
from engine.tables.recognition.draft import Draft


def give_ids(draft: Draft, numbers: list[str], parents: list[int]) -> None:
    """Sets the ids and the parents. `parents` are places."""
    ids = [number or f"row {row}" for number, row in zip(numbers, draft.rows, strict=True)]
    ids = distinct(ids, " #{}") if len(set(ids)) < len(ids) else ids
    if ids != numbers and any(numbers):
        if "id" in draft.cells:
            draft.part_numbers = draft.free_header(PART_NUMBER)
            draft.own[draft.part_numbers] = numbers
        _report_repeats(draft, numbers, ids, parents)
        if "fed_by" in draft.cells:
            draft.cells["fed_by"] = _renamed_feeders(draft.cells["fed_by"], numbers, ids, parents)
    draft.cells["id"] = ids
    draft.cells["parent"] = ["" if parent == TOP else ids[parent] for parent in parents]


def parent_places(draft: Draft) -> list[int]:
    """Once the tree is built. TOP also stands for a parent that is not there."""
    places = {row_id: place for place, row_id in enumerate(draft.cells["id"]) if row_id}
    return [places.get(parent, TOP) for parent in draft.column("parent")]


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
