"""Finds the columns that name other rows: parents, and lists of children."""

import re

from engine.tables.files.table_finding import Found
from engine.tables.recognition.cell_forms import is_blank, mostly_numbers
from engine.tables.recognition.contents import sample
from engine.tables.recognition.headers import Meaning, recognise
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.roles import CHILDREN
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import WORDED_RANK, worded
from engine.tables.recognition.words import KEY, THING, words_of

_COLUMNS_PAIRED, _ROWS_PAIRED = 8, 1000
_BETWEEN = re.compile(r"[,;|\n]")
_COUNTED = re.compile(r"(\d+) ?[x×*] ?(\S.*)|(.*\S)(?: [x×] ?| ?[×*] ?| ?\([x×]?)(\d+)\)?")


def has_tree(meanings: Meanings) -> bool:
    return any(meanings.header_for(name) for name in ("parent", LEVEL, OUTLINE, CHILDREN))


def children_in(cell: str, ids: set[str]) -> list[tuple[str, str]]:
    """Each child's id, and its quantity if the list gives one, as in "2 x fan" or "fan (2)"."""
    if cell in ids:
        return [(cell, "")]
    items = [item.strip(" '\"") for item in _BETWEEN.split(cell.strip("[]"))]
    if len(items) == 1 and ids.issuperset(cell.split()):
        items = cell.split()
    children = []
    for item in items:
        if counted := item not in ids and _COUNTED.fullmatch(item):
            children.append((counted[2] or counted[3], counted[1] or counted[4]))
        elif item in ids or not is_blank(item):
            children.append((item, ""))
    return children


def rows_named(found: Found, meanings: Meanings) -> set[str]:
    """The ids that the parents or the children refer to."""
    if header := meanings.header_for("parent"):
        parents = set(found.columns[header]) - {""}
        # A spreadsheet or pandas may have written the parent 1 as 1.0.
        return parents | {name.removesuffix(".0") for name in parents}
    return _listed(found.columns.get(meanings.header_for(CHILDREN) or "", []))


def take_worded_links(found: Found, meanings: Meanings) -> None:
    """A header such as "Superior location" counts where its cells name other rows."""
    if has_tree(meanings) or meanings.is_ours:
        return
    guesses = {header: worded(header) for header in meanings.free(found)}
    links = {
        h: g.meaning for h, g in guesses.items() if g and g.meaning.name in ("parent", CHILDREN)
    }
    keys = [header for header in found.columns if header not in links and _may_name(found, header)]

    def matches(header: str) -> int:
        cells = found.columns[header]
        named = _listed(cells) if links[header].name == CHILDREN else set(cells) - {""}
        others = (found.columns[key] for key in keys if found.columns[key] != cells)
        return max((len(named.intersection(ids)) for ids in others), default=0)

    # A count of children matches ids 1, 2, 3 by chance.
    counts = [h for h in links if links[h].name == CHILDREN and _is_count(found.columns[h])]
    best = max((header for header in links if header not in counts), key=matches, default=None)
    if best and matches(best):
        meanings.used[best] = links[best]
        return
    # As in "Product, Component": the first holds the second.
    things = [h for h in meanings.free(found) if words_of(h).only(f"{THING} {KEY} bom kit name")]
    for header in things[:_COLUMNS_PAIRED]:
        if children_column(found, meanings, header) in things:
            meanings.used[header] = Meaning("parent", rank=WORDED_RANK)
            return


def children_column(found: Found, meanings: Meanings, header: str) -> str | None:
    """The column with which this one makes a list of parents and children, top row or not."""
    headers, cells = list(found.columns)[:_COLUMNS_PAIRED], found.columns[header]
    first = cells[:_ROWS_PAIRED]
    if header not in headers or not all(first) or len(set(first)) == len(first):
        return None
    parents = set(cells)
    for other in headers[headers.index(header) + 1 :]:
        children, meaning = found.columns[other], meanings.used.get(other)
        if (meaning and meaning.name not in ("id", "name")) or parents.isdisjoint(children):
            continue
        is_short_number = mostly_numbers(cells) and min(map(len, parents)) < 3
        pairs = set(zip(cells, children, strict=True))
        is_tree = not parents.issubset(children) and not any((b, a) in pairs for a, b in pairs)
        if is_tree and all(children) and not is_short_number:
            return other
    return None


def link_in(cells: list[str], ids: list[str]) -> str | None:
    """By the cells alone: "parent" or "children" if they name other rows, as a tree would."""
    filled = sample(cells)
    if not filled:
        return None
    known = set(ids)
    if sum(cell in known or cell == "0" for cell in filled) >= 0.8 * len(filled):
        above = {i: cell for i, cell in zip(ids, cells, strict=True) if cell in known}
        looped = any(row_id in (cell, above.get(cell)) for row_id, cell in above.items())
        by_chance = mostly_numbers(cells) and (cells[0] in known or len(above) < len(ids) - 1)
        return None if looped or by_chance or not above else "parent"
    listed = [child for cell in filled for child, _ in children_in(cell, known)]
    named = sum(child in known for child in listed)
    return CHILDREN if named > 1 and named >= 0.8 * len(listed) and not _is_count(cells) else None


def _listed(cells: list[str]) -> set[str]:
    named = {child for cell in set(cells) for child, _ in children_in(cell, set())}
    return named.union(*map(str.split, named))


def _is_count(cells: list[str]) -> bool:
    return all(map(str.isdigit, sample(cells)))


def _may_name(found: Found, header: str) -> bool:
    guess = worded(header)
    meaning = recognise(header) or (guess.meaning if guess else None)
    return meaning.name in ("id", "name") if meaning else not mostly_numbers(found.columns[header])
