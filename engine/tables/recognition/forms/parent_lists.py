"""Lists of parents and children in which a part may be used many times, or the top has no row."""

import re
from collections import Counter, defaultdict
from difflib import get_close_matches

from engine import limits
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.model import TOP, plain_characters
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.own_ids import give_ids
from engine.tables.recognition.links import children_in
from engine.tables.recognition.roles import CHILDREN
from engine.tables.recognition.wordings import names_one_thing

_COMPARISONS = 300_000


def from_parents(draft: Draft) -> None:
    """Whatever is not a sound list of this kind is left as it is, for validation to refuse."""
    ids, parents = draft.cells["id"], draft.cells["parent"]
    if (
        draft.header("id") == "id"
        and draft.header("parent") == "parent"
        and "id" in draft.found.columns
    ):
        return
    known = set(ids)
    if all(parents) and (tops := [name for name in dict.fromkeys(parents) if name not in known]):
        if _mistyped(tops, known):
            return
        first = dict(zip(reversed(parents), reversed(draft.rows), strict=True))
        draft.insert(0, [first[top] for top in tops], {"id": tops})
        names = listing(list(map(quoted, tops)), most=5)
        draft.guesses.append(f"A row is added at the top for each parent that has none: {names}.")
        known.update(tops)
    ids, parents = draft.cells["id"], draft.cells["parent"]
    may_repeat = draft.has_twins or not names_one_thing(draft.header("id"))
    if len(known) < len(ids) and may_repeat and "" not in known and known >= set(parents) - {""}:
        _expand(draft, draft.header("parent"))


def from_children(draft: Draft) -> None:
    header = draft.meanings.header_for(CHILDREN)
    lists, ids = draft.own.pop(header), draft.cells.get("id") or draft.column("name")
    draft.cells["id"] = ids
    places = {row_id: place for place, row_id in enumerate(ids)}
    if len(places) < len(ids) or "" in places:
        return
    draft.guesses.append(f"The tree is built from the lists of children in {quoted(header)}.")
    known = set(places)
    links = [(p, *child) for p, cell in enumerate(lists) for child in children_in(cell, known)]
    unlisted = {child: place for place, child, _ in links if child not in known}
    for child in _mistyped(list(unlisted), known):
        message = f"No row has the id {quoted(child)}.{suggestion(child, known)}"
        draft.refuse(unlisted[child], header, message)
    if unlisted:
        names = listing(list(map(quoted, unlisted)), most=5)
        draft.guesses.append(f"A row is added for each child that has none: {names}.")
        places |= {child: len(ids) + number for number, child in enumerate(unlisted)}
        draft.insert(len(ids), [draft.rows[p] for p in unlisted.values()], {"id": list(unlisted)})
    uses: dict[int, list[tuple[str, str]]] = defaultdict(list)
    for place, child, count in links:
        uses[places[child]].append((ids[place], count))
    lines = [(p, *use) for p in range(len(places)) for use in uses.get(p, [("", "")])]
    draft.rearrange([place for place, _, _ in lines])
    draft.cells["parent"] = [parent for _, parent, _ in lines]
    if any(count for _, _, count in lines):
        own = draft.column("quantity")
        draft.cells["quantity"] = [line[2] or cell for line, cell in zip(lines, own, strict=True)]
    if len(lines) > len(places):
        _expand(draft, header, may_be_exploded=False)


def _expand(draft: Draft, header: str, may_be_exploded: bool = True) -> None:
    """Each use of an assembly gets rows of its own for all that lies beneath it."""
    ids, parents = draft.cells["id"], draft.cells["parent"]
    lines: dict[str, list[int]] = defaultdict(list)
    for place, parent in enumerate(parents):
        lines[parent].append(place)
    order = _top_down(ids, lines)
    if len(order) <= len(set(ids)):
        message = "The parents form a cycle here or above. Give one of its rows another parent."
        for place in (place for place, row_id in enumerate(ids) if row_id not in order):
            draft.refuse(place, header, message)
        return
    uses = Counter({"": 1})
    for name in order:
        if may_be_exploded and not draft.has_twins and name in lines:
            lines[name] = _listed_once(draft, lines[name], uses[name])
        for place in lines.get(name, ()):
            uses[ids[place]] += uses[name]
        if uses[name] > limits.ROWS:
            break
    if uses.total() - 1 > limits.ROWS:
        message = (
            f"With each use of an assembly written out, the table has more than {limits.ROWS:,} "
            "rows, which is the limit. Merge identical uses into one with a quantity."
        )
        raise InputError(Problem(message, header))
    places, above = list[int](), list[int]()
    pending = [(place, TOP) for place in reversed(lines[""])]
    while pending:
        place, parent_place = pending.pop()
        pending += ((child, len(places)) for child in reversed(lines.get(ids[place], ())))
        places.append(place)
        above.append(parent_place)
    draft.rearrange(places)
    give_ids(draft, draft.cells["id"], above)


def _top_down(ids: list[str], lines: dict[str, list[int]]) -> dict[str, None]:
    """Each id after all its parents, starting from "". Those on or below a cycle are missing."""
    waiting, order = Counter(ids), [""]
    for name in order:
        for place in lines.get(name, ()):
            waiting[ids[place]] -= 1
            if not waiting[ids[place]]:
                order.append(ids[place])
    return dict.fromkeys(order)


def _listed_once(draft: Draft, places: list[int], uses: int) -> list[int]:
    """An exploded list repeats an assembly's lines for each of its uses."""
    ids, quantities = draft.cells["id"], draft.cells.get("quantity")
    names = [ids[place] for place in places]
    if len(set(names)) == len(names):
        return places
    lines = [(ids[place], quantities and quantities[place]) for place in places]
    size = len(places) // uses
    if uses > 1 and lines[:size] * uses == lines:
        return places[:size]
    if uses > 1 and all(count == uses for count in Counter(lines).values()):
        return list(dict(zip(lines, places, strict=True)).values())
    counts = Counter(names)
    others = [draft.column("name"), *draft.own.values()]
    if uses > 1 or not any(len({(ids[p], c[p]) for p in places}) == len(places) for c in others):
        for place in (place for place in places if counts[ids[place]] > 1):
            message = (
                f"{quoted(ids[place])} is listed more than once in one parent. "
                "Keep one row, with the whole quantity."
            )
            draft.refuse(place, draft.header("id"), message)
    return places


def _folded(name: str) -> str:
    return plain_characters(name[:200]).casefold()


def _mistyped(names: list[str], ids: set[str]) -> list[str]:
    """Those that are nearly another name. "P-101" and "P-102", or "Line A" and "Line B", differ."""

    def numbering(name: str) -> list[str]:
        return re.findall(r"\d+|(?<![^\W_])\w$", _folded(name))

    affordable = names[: _COMPARISONS // max(len(ids) + len(names), 1)]
    folded = {_folded(name): name for name in [*names, *ids]}
    return [
        name
        for name in affordable
        if any(
            folded[near] != name and numbering(near) == numbering(name)
            for near in get_close_matches(_folded(name), folded, 5, 0.8)
        )
    ]
