"""Rows that name their parents or their children, as bills and asset registers have them."""

import re
from collections import Counter, defaultdict
from difflib import get_close_matches

from engine import limits
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.model import TOP, plain_characters
from engine.tables.recognition.cell_forms import rewritten, without_blank_words
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.part_numbers import give_ids
from engine.tables.recognition.links import children_in
from engine.tables.recognition.roles import CHILDREN
from engine.tables.recognition.wordings import names_one_thing, suggests
from engine.tables.recognition.words import words_of

_COMPARISONS = 300_000
_LOCATION, _EQUIPMENT = "location loc floc tplnr", "equipment equip equnr asset assetnum"


def from_parents(draft: Draft) -> None:
    """Whatever is not a sound list of this kind is left as it is, for validation to refuse."""
    if not draft.meanings.is_ours:
        _join_locations(draft)
    _clean_references(draft)
    _look_up_other_keys(draft)
    if draft.meanings.header_for("id") == "id" and draft.header("parent") == "parent":
        return
    ids, parents = draft.cells["id"], draft.cells["parent"]
    known = set(ids)
    if all(parents) and (tops := [name for name in dict.fromkeys(parents) if name not in known]):
        if _mistyped(tops, known):
            return
        first = dict(zip(reversed(parents), reversed(draft.rows), strict=True))
        draft.insert(0, [(first[top], {"id": top}) for top in tops])
        names = listing(list(map(quoted, tops)), most=5)
        draft.guesses.append(f"A row is added at the top for each parent that has none: {names}.")
        known.update(tops)
    ids, parents = draft.cells["id"], draft.cells["parent"]
    may_repeat = draft.has_twins or not names_one_thing(draft.header("id"))
    if len(known) < len(ids) and may_repeat and "" not in known and known >= set(parents) - {""}:
        _expand(draft, draft.header("parent"))


def _join_locations(draft: Draft) -> None:
    """Locations and equipment may be one list, each with its own id and its own superior.

    Equipment without a superior lies in its location.
    """
    ids, parents = draft.cells["id"], draft.cells["parent"]
    columns = {draft.header("id"): ids, draft.header("parent"): parents}
    columns |= {h: cells for h, cells in draft.own.items() if h not in draft.meanings.given}
    locations, equipment = (
        next((h for h in columns if suggests(h, "id") and words_of(h).any(family)), "")
        for family in (_LOCATION, _EQUIPMENT)
    )
    above = [draft.header("parent"), *(header for header in columns if suggests(header, "parent"))]
    if locations and equipment and draft.header("id") in (locations, equipment):
        pairs = list(zip(columns[equipment], columns[locations], strict=True))
        if any(columns[equipment]) and any(location for own, location in pairs if not own):
            ids = draft.cells["id"] = [own or location for own, location in pairs]
            of_equipment = [h for h in above if not words_of(h).any(f"{_LOCATION} tplma")]
            above = [*of_equipment, locations, *above]
            guess = f"A row is named by {quoted(equipment)}, or else by {quoted(locations)}."
            draft.guesses.append(guess)
    if len(above := list(dict.fromkeys(above))) < 2:
        return
    known = set(ids)
    draft.cells["parent"] = [
        next((cell for cell in cells if cell in known and cell != own), "")
        or ("" if parent == own else parent)
        for own, parent, *cells in zip(ids, parents, *(columns[h] for h in above), strict=True)
    ]
    if draft.cells["parent"] != parents:
        draft.explained.update(above)
        headers = ", ".join(map(quoted, above))
        draft.guesses.append(f"A row's parent is the first of {headers} that names another row.")


def _clean_references(draft: Draft) -> None:
    ids = set(draft.cells["id"])
    parents = without_blank_words(draft.cells["parent"], ids)
    changes = {}
    for parent in set(parents) - ids:
        if re.fullmatch(r"\d+\.0", parent) and parent[:-2] in ids and f"{parent}0" not in ids:
            changes[parent] = parent[:-2]
        elif parent in ("0", "0.0", "-1") and "" not in parents:
            changes[parent] = ""
    for parent in sorted(changes)[:1]:
        read = quoted(changes[parent]) if changes[parent] else "the top of the tree"
        draft.guesses.append(f"The parent {quoted(parent)} is read as {read}.")
    draft.cells["parent"] = rewritten(parents, changes)


def _look_up_other_keys(draft: Draft) -> None:
    """The parents may be given by name, or by a second kind of number."""
    ids, names, parents = draft.cells["id"], draft.column("name"), {*draft.cells["parent"]} - {""}
    if "" in ids and draft.header("id") != "id" and not parents.isdisjoint(names):
        ids = draft.cells["id"] = [own or name for own, name in zip(ids, names, strict=True)]
        draft.guesses.append("Where the id is blank, the name serves as the id.")
    if draft.header("parent") == "parent" or not parents or not parents.isdisjoint(ids):
        return
    for header, keys in {draft.header("name"): names, **draft.own}.items():
        named = [(key, own) for key, own in zip(keys, ids, strict=True) if key in parents]
        if len(named) == len(parents) == len(dict(named)) and keys != draft.cells["parent"]:
            draft.cells["parent"] = rewritten(draft.cells["parent"], dict(named))
            draft.guesses.append(f"The parents are looked up in {quoted(header)}.")
            return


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
        draft.refuse([unlisted[child]], header, message)
    if unlisted:
        names = listing(list(map(quoted, unlisted)), most=5)
        draft.guesses.append(f"A row is added for each child that has none: {names}.")
        places |= {child: len(ids) + number for number, child in enumerate(unlisted)}
        draft.insert(len(ids), [(draft.rows[p], {"id": child}) for child, p in unlisted.items()])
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
        draft.refuse((p for p, row_id in enumerate(ids) if row_id not in order), header, message)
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
    if uses > 1 and set(Counter(lines).values()) == {uses}:
        return list(dict(zip(lines, places, strict=True)).values())
    counts, others = Counter(names), [draft.column("name"), *draft.own.values()]
    if uses > 1 or not any(len({(ids[p], c[p]) for p in places}) == len(places) for c in others):
        fault = "is listed more than once in one parent. Keep one row, with the whole quantity."
        for place in (place for place in places if counts[ids[place]] > 1):
            draft.refuse([place], draft.header("id"), f"{quoted(ids[place])} {fault}")
    return places


def _mistyped(names: list[str], ids: set[str]) -> list[str]:
    """Those that are nearly another name. "P-101" and "P-102", or "Line A" and "Line B", differ."""
    folded = {name: plain_characters(name[:200]).casefold() for name in [*names, *ids]}
    written = {key: name for name, key in folded.items()}
    numbering = re.compile(r"\d+|(?<![^\W_])\w$").findall
    return [
        name
        for name in names[: _COMPARISONS // max(len(ids) + len(names), 1)]
        if any(
            written[near] != name and numbering(near) == numbering(folded[name])
            for near in get_close_matches(folded[name], written, 5, 0.8)
        )
    ]
