"""Decides which of a file's columns stands for which of ours."""

import re
from collections.abc import Mapping

from engine.errors import Problem, quoted
from engine.model import COLUMNS, LIFE_COLUMNS, PLANT_COLUMNS, split_header
from engine.tables.files.table_finding import Found
from engine.tables.recognition import links, mode_columns
from engine.tables.recognition.claims import LATE, claim_of
from engine.tables.recognition.headers import POSSIBLE, WORDED, Meaning, recognise
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.outlines import holds_outline
from engine.tables.recognition.roles import CHILDREN, LIVES, MODE, MODE_RATIO, OF_THE_MODE
from engine.tables.recognition.unused_columns import judge_unused
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import suggests


def assign_meanings(found: Found, given: Mapping[str, str]) -> Meanings:
    """The known headers come first, then those with telling words, then the cells alone."""
    meanings = Meanings(found)
    meanings.take_given(given)
    claims = {c.header: claim for c in meanings.free if (claim := claim_of(c, meanings))}
    known = {header: claim for header, claim in claims.items() if claim.rank < WORDED}
    for name in dict.fromkeys(claim.name for claim in known.values()):
        if name != "id" and meanings.lacks(name):
            _choose({h: claim for h, claim in known.items() if claim.name == name}, meanings)
    ids = {header: claim for header, claim in known.items() if claim.name == "id"}
    has_lives = any(split_header(header)[0] in (*LIFE_COLUMNS, "p0") for header in found.columns)
    is_plain = all(split_header(h)[0] for h in meanings.used if h not in meanings.given)
    meanings.is_ours |= "id" in found.columns and has_lives and is_plain
    if not found.grid.exact:
        mode_columns.take_modes(meanings)
        _take_worded({} if meanings.is_ours else claims, meanings)
        links.take_worded_links(meanings)
        _find_outline(list(ids), meanings)
    if meanings.lacks("id"):
        _choose_id({h: claim for h, claim in ids.items() if h not in meanings.used}, meanings)
    _drop_vague_parent(meanings)
    if not found.grid.exact:
        _take_worded_id(meanings)
        mode_columns.find_items(meanings)
        judge_unused(meanings)
    namesakes = (header for header, claim in claims.items() if claim.name in LATE)
    meanings.declined.update(filter(recognise, {*meanings.given, *namesakes} - {*meanings.used}))
    meanings.used = {h: meanings.used[h] for h in found.columns if h in meanings.used}
    return meanings


def _choose(claims: dict[str, Meaning], meanings: Meanings) -> None:
    """Among the known headers of one column. The others are asked about as its rivals."""
    columns = meanings.columns

    def doubt(header: str) -> tuple[bool, int]:
        ours = split_header(header)[0] and header not in meanings.found.repeats.values()
        return not (ours or columns[header].filled), claims[header].rank

    best, *others = sorted(claims, key=doubt)
    meaning = meanings.used[best] = claims[best]
    for other in others if meaning.name not in ("name", *PLANT_COLUMNS) else ():
        same = columns[other].raw == columns[best].raw and claims[other].unit == meaning.unit
        if doubt(other) == doubt(best) and columns[other].filled and not same:
            meanings.problems.append(_two_columns(best, other, meaning.name))


def _two_columns(first: str, second: str, name: str) -> Problem:
    return Problem(
        f"The columns {quoted(first)} and {quoted(second)} both mean this, and they differ. "
        f'Delete one, or choose one, as with --column "{first}={name}".',
        name,
    )


def _take_worded(claims: dict[str, Meaning], meanings: Meanings) -> None:
    """For each thing that is still missing, the one column that most surely means it."""
    of_modes = tuple(OF_THE_MODE.values())
    others = (name for name, c in COLUMNS.items() if c.is_numeric and name not in LIVES)
    for names in (LIVES, of_modes, ("name",), (LEVEL,), *zip(others)):
        if names == of_modes:
            # Beside the items' rates, those of the modes serve as ratios.
            gives_shares = meanings.lacks(MODE_RATIO) and not meanings.lacks(MODE)
            is_wanted = meanings.lacks(*names) and (gives_shares or meanings.lacks(*LIVES))
        else:
            is_wanted = not meanings.has_tree if LEVEL in names else meanings.lacks(*names)
        ranks = {h: m.rank for h, m in claims.items() if m.name in names and h not in meanings.used}
        best = [header for header, rank in ranks.items() if rank == min(ranks.values()) < POSSIBLE]
        if is_wanted and best and (len(best) == 1 or "name" in names):
            meanings.used[best[0]] = claims[best[0]]


def _find_outline(ids: list[str], meanings: Meanings) -> None:
    """Outline numbers often stand under a header such as "Item No.", beside the part numbers."""
    free = {column.header: column for column in meanings.free if column.header != "id"}
    for header in [*ids, *list(meanings.columns)[:1]]:
        is_wanted = header in free and meanings.lacks("parent", LEVEL, OUTLINE)
        if is_wanted and holds_outline(free[header].raw):
            meanings.used[header] = Meaning(OUTLINE, rank=1)


def _choose_id(claims: dict[str, Meaning], meanings: Meanings) -> None:
    named, columns = links.named_rows(meanings), meanings.columns
    if all(named.isdisjoint(columns[header].raw) for header in claims):
        if not (meanings.lacks(CHILDREN) or named.isdisjoint(meanings.cells("name"))):
            return
        unnamed = not claims
        for column in meanings.free:
            named_so = unnamed and re.search(r"(^|[ _])u?id$", column.header.casefold())
            # Numbers may match by chance, and the parent may well be 0 or mistyped.
            fits = not named.isdisjoint(column.raw) and (unnamed or not column.is_numeric)
            if fits or (named_so and len(set(column.raw)) == len(column.raw) == column.filled):
                claims[column.header] = Meaning("id", rank=1, vague=True)

    def doubt(header: str) -> tuple[bool, int, bool, int]:
        values, rank = set(columns[header].raw), claims[header].rank
        repeats = len(values) < len(columns[header].raw) and meanings.lacks(LEVEL, OUTLINE)
        flawed = ("" in values or repeats) and meanings.lacks(MODE)
        return rank > 0, -len(named & values), flawed, rank

    if not claims:
        return
    best, *others = sorted(claims, key=doubt) if len(claims) > 1 else claims
    is_edge_list = named and meanings.lacks("name") and not columns[best].is_numeric
    if claims[best].vague and doubt(best)[1:3] == (0, True) and not is_edge_list:
        return
    meanings.used[best] = claims[best]
    for other in others:
        if doubt(other) == doubt(best) and columns[other].raw != columns[best].raw:
            meanings.problems.append(_two_columns(best, other, "id"))


def _take_worded_id(meanings: Meanings) -> None:
    """Only in place of row numbers: names that served as ids go on doing so."""
    has_modes, name = not meanings.lacks(MODE), meanings.header_for("name")

    def is_unique(cells: list[str]) -> bool:
        return len(set(cells) - {""}) == len(cells)

    is_known = name and meanings.used[name].rank < WORDED and not has_modes
    if is_known and (is_unique(meanings.cells("name")) or not meanings.lacks("parent")):
        return
    for column in meanings.free:
        is_wanted = meanings.lacks("id", CHILDREN) and suggests(column.header, "id")
        if is_wanted and (column.is_text if has_modes else is_unique(column.raw)):
            meanings.used[column.header] = Meaning("id", rank=WORDED)


def _drop_vague_parent(meanings: Meanings) -> None:
    """A column "Assembly" may only group the rows, under names that are not rows themselves."""
    parent = meanings.header_for("parent")
    is_vague = parent and parent not in meanings.given and meanings.used[parent].vague
    if is_vague and (set(meanings.cells("parent")) - {""}).isdisjoint(meanings.cells("id", "name")):
        del meanings.used[parent]
