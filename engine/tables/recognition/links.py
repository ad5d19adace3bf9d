"""Finds the columns that name other rows: parents, and lists of children."""

import re

from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.columns import Column
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.roles import CHILDREN
from engine.tables.recognition.wordings import meaning_of, suggests
from engine.tables.recognition.words import KEY, THING

_COLUMNS_PAIRED = 8
_BETWEEN = re.compile(r"[,;|\n]")
_COUNTED = re.compile(r"(\d+) ?[x×*] ?(\S.*)|(.*\S)(?: [x×] ?| ?[×*] ?| ?\([x×]?)(\d+)\)?")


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


def named_rows(meanings: Meanings) -> set[str]:
    """The ids that the parents or the children refer to."""
    parents = set(meanings.cells("parent")) - {""}
    # A spreadsheet or pandas may have written the parent 1 as 1.0.
    return parents | {p.removesuffix(".0") for p in parents} or _listed(meanings.cells(CHILDREN))


def take_worded_links(meanings: Meanings) -> None:
    """A header such as "Superior location" counts where its cells name other rows."""
    if meanings.has_tree:
        return
    links = {c: n for c in meanings.free for n in ("parent", CHILDREN) if suggests(c.header, n)}
    # A count of children matches ids 1, 2, 3 by chance.
    links = {c: name for c, name in links.items() if name == "parent" or not c.is_whole}

    def matches(link: Column) -> int:
        named = _listed(link.raw) if links[link] == CHILDREN else set(link.raw) - {""}
        keys = (c for c in meanings.columns.values() if c not in links and c.raw != link.raw)
        return max((len(named.intersection(c.raw)) for c in keys if _may_name(c)), default=0)

    if links and matches(best := max(links, key=matches)):
        meanings.take(best, links[best])
        return
    # As in "Product, Component": the first holds the second.
    things = [c for c in meanings.free if c.words.only(f"{THING} {KEY} bom kit name")]
    if holder := next((c for c in things if _children_column(c, meanings) in things), None):
        meanings.take(holder, "parent")


def _children_column(column: Column, meanings: Meanings) -> Column | None:
    """The column with which this one makes a list of parents and children, top row or not."""
    columns = list(meanings.columns.values())[:_COLUMNS_PAIRED]
    if column not in columns or not (all(column.raw) and column.repeats):
        return None
    parents = set(column.raw)
    if column.is_numeric and min(map(len, parents)) < 3:
        return None
    for other in columns[columns.index(column) + 1 :]:
        meaning = meanings.used.get(other.header)
        if (meaning and meaning.name not in ("id", "name")) or parents.isdisjoint(other.raw):
            continue
        pairs = set(zip(column.raw, other.raw, strict=True))
        is_tree = not parents.issubset(other.raw) and not any((b, a) in pairs for a, b in pairs)
        if is_tree and all(other.raw):
            return other
    return None


def link_in(column: Column, meanings: Meanings) -> str:
    """By the cells alone: "parent" or "children" if they name other rows, as a tree would."""
    ids = meanings.cells("id", "name")
    known = set(ids)
    if ids and column.share(lambda cell: cell in known or cell == "0") >= 0.8:
        above = {i: cell for i, cell in zip(ids, column.cells, strict=True) if cell in known}
        looped = any(row_id in (cell, above.get(cell)) for row_id, cell in above.items())
        by_chance = column.is_numeric and (column.raw[0] in known or len(above) < len(ids) - 1)
        if above and not (looped or by_chance):
            return "parent"
    elif not column.is_whole:
        named = [child in known for cell in column.sample for child, _ in children_in(cell, known)]
        if sum(named) > 1 and sum(named) >= 0.8 * len(named):
            return CHILDREN
    return "parent" if column.is_text and _children_column(column, meanings) else ""


def _listed(cells: list[str]) -> set[str]:
    named = {child for cell in set(cells) for child, _ in children_in(cell, set())}
    return named.union(*map(str.split, named))


def _may_name(column: Column) -> bool:
    meaning = meaning_of(column.header)
    return meaning.name in ("id", "name") if meaning else column.is_text
