"""Asset registers, whose rows may name what is above them in more than one column."""

from engine.errors import quoted
from engine.tables.recognition.cell_forms import rewritten
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.wordings import worded
from engine.tables.recognition.words import words_of

_LOCATION = "location loc floc tplnr"
_EQUIPMENT = "equipment equip equnr asset assetnum"


def join_locations(draft: Draft) -> None:
    """Locations and equipment may be one list, each with its own id and its own superior.

    Equipment without a superior lies in its location.
    """
    if draft.meanings.is_ours:
        return
    columns = {draft.header(n): draft.cells[n] for n in ("id", "parent")} | {
        header: cells for header, cells in draft.own.items() if header not in draft.meanings.given
    }
    means = {h: guess.name for h in columns if (guess := worded(h))}
    keys = [header for header, name in means.items() if name == "id"]
    locations, equipment = (
        next((header for header in keys if words_of(header).any(family)), None)
        for family in (_LOCATION, _EQUIPMENT)
    )
    above = [draft.header("parent"), *(h for h, name in means.items() if name == "parent")]
    ids = draft.cells["id"]
    if locations and equipment and draft.header("id") in (locations, equipment):
        pairs = list(zip(columns[equipment], columns[locations], strict=True))
        listed = {location for own, location in pairs if not own} - {""}
        if listed and any(columns[equipment]):
            ids = draft.cells["id"] = [own or location for own, location in pairs]
            of_equipment = [h for h in above if not words_of(h).any(f"{_LOCATION} tplma")]
            above = [*of_equipment, locations, *above]
            draft.guesses.append(
                f"A row is named by {quoted(equipment)}, or else by {quoted(locations)}."
            )
    above = list(dict.fromkeys(above))
    if len(above) < 2:
        return
    known = set(ids)
    parents = [
        next((cell for cell in cells if cell in known and cell != own), "")
        or ("" if present == own else present)
        for own, present, *cells in zip(
            ids, draft.cells["parent"], *(columns[header] for header in above), strict=True
        )
    ]
    if parents != draft.cells["parent"]:
        draft.cells["parent"] = parents
        draft.explained.update(above)
        headers = ", ".join(map(quoted, above))
        draft.guesses.append(f"A row's parent is the first of {headers} that names another row.")


def parents_by_other_keys(draft: Draft) -> None:
    """The parents may be given by name, or by a second kind of number."""
    ids, parents = draft.cells["id"], set(draft.cells["parent"]) - {""}
    if "" in ids and draft.header("id") != "id" and not parents.isdisjoint(draft.column("name")):
        ids = draft.cells["id"] = [
            own or name for own, name in zip(ids, draft.cells["name"], strict=True)
        ]
        draft.guesses.append("Where the id is blank, the name serves as the id.")
    if draft.header("parent") == "parent" or not parents or not parents.isdisjoint(ids):
        return
    for header, keys in {draft.header("name"): draft.column("name"), **draft.own}.items():
        named = [(key, own) for key, own in zip(keys, ids, strict=True) if key in parents]
        if len(named) == len(parents) == len(dict(named)) and keys != draft.cells["parent"]:
            draft.cells["parent"] = rewritten(draft.cells["parent"], dict(named))
            draft.guesses.append(f"The parents are looked up in {quoted(header)}.")
            return
