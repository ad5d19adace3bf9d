"""Redundancy written as a vote, such as 2oo3 or N+1."""

import re
from collections import Counter
from contextlib import suppress

from engine.errors import quoted
from engine.model import COLUMNS, parse_choice
from engine.tables.recognition.cell_forms import count_in, is_blank
from engine.tables.recognition.cell_words import vote_in
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.roles import LOGIC

_GATES = (
    "AND and OR mean the opposite in a fault tree and in a block diagram. Write series, parallel "
    "or a vote such as 2oo3."
)


def read_votes(draft: Draft) -> None:
    """A vote is of an assembly's members, or of a part's own copies."""
    cells = draft.role(LOGIC)
    if cells is None:
        return
    header, parents, words = draft.header(LOGIC), draft.parents(), set(map(str.casefold, cells))
    columns = {name: draft.column(name) for name in ("quantity", "structure", "required")}
    quantities, structures, required = columns.values()
    assemblies, members = set(parents), Counter[int]()
    # Parts first: one with a vote is a single member of its parent.
    for place in sorted(range(len(cells)), key=assemblies.__contains__):
        if place in assemblies and not members:
            for child, parent in enumerate(parents):
                is_group = structures[child] and child not in assemblies
                members[parent] += 1 if is_group else count_in(quantities[child]) or 1
        cell = cells[place]
        if is_blank(cell) or cell.casefold() in ("no", "single", "simplex", "n", "1oo1"):
            continue
        if place not in assemblies and not quantities[place] and (vote := vote_in(cell)):
            quantities[place] = str(vote[1])
        count = members[place] if place in assemblies else count_in(quantities[place]) or 1
        try:
            structures[place], required[place] = _structure(cell, count, "or" in words)
        except ValueError as fault:
            draft.refuse([place], header, str(fault))
    draft.cells |= {name: column for name, column in columns.items() if any(column)}
    if "and" in words and "or" not in words:
        draft.guesses.append(f"In {quoted(header)}, AND is read as: all members must work.")
    del draft.own[header]


def _structure(cell: str, members: int, has_or: bool) -> tuple[str, str]:
    """The cells of structure and required."""
    word, vote = cell.casefold(), vote_in(cell)
    if spare := re.fullmatch(r"n ?\+ ?(\d{1,6})", word):
        needed = max(members - int(spare[1]), 1)
        vote = needed, needed + int(spare[1])
    if vote and vote[1] != members:
        raise ValueError(
            f"{quoted(cell)} is of {vote[1]} members, and the row has {members}. Correct it or the "
            "quantities, or put the members into an assembly that has the vote."
        )
    if vote:
        return ("k_of_n", str(vote[0])) if vote[0] < members else ("", "")
    if word in ("and", "or") and has_or:
        raise ValueError(_GATES)
    if word in ("and", "all"):
        return "", ""
    with suppress(ValueError):
        return COLUMNS["structure"].choices[parse_choice(COLUMNS["structure"], cell)], ""
    raise ValueError(f"{quoted(cell)} is not a vote. Write one such as 2oo3, N+1 or parallel.")
