"""Rows with one part number draw their spares from one shelf."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from engine.errors import listing, quoted
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.wordings import is_part_number


def share_shelves(draft: Draft) -> None:
    """Never in a table as we save it, where a blank shelf is a row's own."""
    if draft.meanings.is_ours or "shelf" in draft.cells:
        return
    # "Item No." is as often a position within the assembly.
    others = (c.header for c in draft.meanings.free if is_part_number(c.header) and c.is_text)
    header = draft.part_numbers or next((h for h in others if h in draft.own), None)
    if header is None:
        return
    shelves, differing = shelves_of(
        draft.own[header], draft.column("stock"), draft.column("lead_time")
    )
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
    repeated = {n for n, count in Counter(numbers).items() if count > 1 and not _is_no_number(n)}
    differing: dict[str, None] = {}
    for cells in filter(any, columns):
        values = defaultdict(set)
        for number, cell in zip(numbers, cells, strict=True):
            if cell and number in repeated:
                values[number].add(cell)
        differing |= dict.fromkeys(number for number, found in values.items() if len(found) > 1)
    repeated -= differing.keys()
    return [number if number in repeated else "" for number in numbers], list(differing)


def _is_no_number(cell: str) -> bool:
    return is_blank(cell) or cell.casefold() in ("tbd", "tba", "?", "~", "unknown", "various", "0")
