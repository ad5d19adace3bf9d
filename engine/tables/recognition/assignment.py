"""Decides which of a file's columns stands for which of ours."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from engine.errors import Problem, quoted
from engine.model import (
    COLUMNS,
    LIFE_COLUMNS,
    PLANT_COLUMNS,
    parse_cell,
    parse_choice,
    recorded_in,
    split_header,
    unit_factor,
)
from engine.tables.files.table_finding import Found
from engine.tables.recognition import links, mode_columns, roles
from engine.tables.recognition.cell_forms import span_in
from engine.tables.recognition.columns import Column
from engine.tables.recognition.headers import POSSIBLE, WORDED, Meaning, recognise, with_unit
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.nesting import holds_depths, holds_levels, holds_outline
from engine.tables.recognition.roles import CHILDREN, LATE, LEVEL, LIVES, MODE, OUTLINE
from engine.tables.recognition.unused_columns import judge_unused
from engine.tables.recognition.wordings import meaning_of, suggests


def assign_meanings(found: Found, given: Mapping[str, str]) -> Meanings:
    """The known headers come first, then those with telling words, then the cells alone."""
    meanings, may_guess = Meanings(found, given), not found.grid.exact
    every = {h: claim for h, c in meanings.columns.items() if (claim := _claim_of(c, meanings))}
    claims = {c.header: every[c.header] for c in meanings.free if c.header in every}
    known: dict[str, dict[str, Meaning]] = {}
    for header, claim in claims.items():
        if claim.rank < WORDED:
            known.setdefault(claim.name, {})[header] = claim

    def doubt(header: str) -> tuple[bool, int]:
        ours = split_header(header)[0] and header not in found.repeats.values()
        return not (ours or meanings.columns[header].filled), claims[header].rank

    ids = known.pop("id", {})
    for name in filter(meanings.lacks, known):
        _choose(known[name], doubt, meanings)
    has_lives = any(split_header(header)[0] in (*LIFE_COLUMNS, "p0") for header in found.columns)
    is_plain = all(split_header(h)[0] for h in meanings.used if h not in meanings.given)
    meanings.is_ours |= "id" in found.columns and has_lives and is_plain
    if may_guess:
        mode_columns.take_modes(meanings)
        if not meanings.is_ours:
            _take_worded(claims, meanings)
            links.take_worded_links(meanings)
        _find_outline(list(ids), meanings)
    if meanings.lacks("id"):
        _choose_id({h: claim for h, claim in ids.items() if h not in meanings.used}, meanings)
    _drop_vague_parent(meanings)
    if may_guess:
        _take_worded_id(meanings)
        mode_columns.find_items(meanings)
        judge_unused(meanings, every)
    namesakes = (header for header, claim in claims.items() if claim.name in LATE)
    meanings.declined.update(filter(recognise, {*meanings.given, *namesakes} - {*meanings.used}))
    meanings.used = {h: meanings.used[h] for h in found.columns if h in meanings.used}
    return meanings


def _claim_of(column: Column, meanings: Meanings) -> Meaning | None:
    """What its header says, as far as its cells bear that out."""
    found, language = meanings.found, meanings.language
    if found.grid.exact:
        return meaning_of(column.header, language) if split_header(column.header)[0] else None
    meaning, below = meaning_of(column.written, language), found.units.get(column.header)
    if meaning and below and meaning.rank >= WORDED:
        meaning = meaning_of(f"{column.written} [{below}]", language)
    elif meaning and below and meaning.kind in ("duration", "rate", "number"):
        unit = (with_unit(replace(meaning, unit=""), f"[{below}]", language) or meaning).unit
        # Two units that differ make one that validation refuses.
        units = dict.fromkeys(filter(None, (meaning.unit, unit)))
        meaning = replace(meaning, unit=" or ".join(units))
    if meaning is None:
        return None
    if meaning.name == "shape" and (other := _other_beta(column, meaning, meanings)):
        return other
    if meaning.name in (LEVEL, OUTLINE) and holds_outline(column.raw):
        return replace(meaning, name=OUTLINE)
    if meaning.name in LATE and column.filled and not _is_readable(column, meaning):
        return replace(meaning, rank=POSSIBLE)
    return meaning if _fits(column, meaning, meanings) else None


def _fits(column: Column, meaning: Meaning, meanings: Meanings) -> bool:
    name, is_worded = meaning.name, meaning.rank >= WORDED
    if name in ("id", "name") and column.header != name:
        return any(column.raw) or not column.raw
    if name == LEVEL:
        return holds_depths(column.raw) if is_worded else holds_levels(column.raw)
    if name == "failure_modes":
        return column.header == name
    if name == "law":
        return not (column.is_numeric and mode_columns.is_fmeca(meanings))
    if name == "assumed":
        return not column.filled or any(map(recorded_in, column.distinct))
    if name == "stock" and re.search(r"(no\.?|#|nr\.?|code)$", column.header, re.IGNORECASE):
        return False
    if name == "quantity" and is_worded and column.distinct == ["1"]:
        return False
    if meaning.kind == "text" or not (meaning.vague or is_worded):
        return True
    # A sure header is used even over faulty cells, so that validation names them.
    has_digits = meaning.rank == WORDED and column.share(lambda cell: cell[0].isdigit()) > 0
    return has_digits or column.is_numeric


def _other_beta(column: Column, meaning: Meaning, meanings: Meanings) -> Meaning | None:
    """A criticality sheet's β is a probability, and a safety table's is the common cause."""
    names = {m.name for m in map(meaning_of, meanings.columns) if m}
    if column.words.any("shape weibull") or "scale" in names:
        return None
    is_weibull = any("weibull" in " ".join(c.raw[:300]).lower() for c in meanings.columns.values())
    if column.lies_in(0, 1) and mode_columns.is_fmeca(meanings) and not is_weibull:
        return Meaning(roles.EFFECT_PROBABILITY, rank=POSSIBLE)
    is_small = column.lies_in(0, 1) and any(0 < v < COLUMNS["shape"].low for v in column.values)
    is_share = is_small or meaning.unit == "%"
    return Meaning("common_cause", meaning.unit, POSSIBLE) if is_share else None


def _is_readable(column: Column, meaning: Meaning) -> bool:
    declared = COLUMNS[meaning.name]
    factor = unit_factor(declared, meaning.unit)
    for cell in column.sample if factor else ():
        # Whichever decimal mark the file turns out to have.
        for text in (cell.replace(",", ""), cell.replace(".", "").replace(",", ".")):
            with suppress(ValueError):
                if declared.choices:
                    parse_choice(declared, text)
                elif not (declared.kind == "duration" and span_in(cell)):
                    parse_cell(declared, text, factor or 1)
                return True
    return False


def _choose(claims: dict[str, Meaning], doubt: Callable[[str], tuple], meanings: Meanings) -> None:
    """Among the headers of one column. The others are asked about as its rivals."""
    best, *others = sorted(claims, key=doubt)
    meaning, columns = claims[best], meanings.columns
    meanings.used[best] = meaning
    for other in others if meaning.name not in ("name", *PLANT_COLUMNS) else ():
        same = columns[other].raw == columns[best].raw and claims[other].unit == meaning.unit
        if doubt(other) == doubt(best) and columns[other].filled and not same:
            message = (
                f"The columns {quoted(best)} and {quoted(other)} both mean this, and they differ. "
                f'Delete one, or choose one, as with --column "{best}={meaning.name}".'
            )
            meanings.problems.append(Problem(message, meaning.name))


def _take_worded(claims: dict[str, Meaning], meanings: Meanings) -> None:
    """For each thing that is still missing, the one column that most surely means it."""
    of_modes = tuple(roles.OF_THE_MODE.values())
    others = (name for name, c in COLUMNS.items() if c.is_numeric and name not in LIVES)
    for names in (LIVES, of_modes, ("name",), (LEVEL,), *zip(others)):
        is_wanted = not meanings.has_tree if LEVEL in names else meanings.lacks(*names)
        if names == of_modes and not meanings.lacks(*LIVES):
            # Beside the items' rates, those of the modes serve as ratios.
            is_wanted &= meanings.lacks(roles.MODE_RATIO) and not meanings.lacks(MODE)
        ranks = {h: m.rank for h, m in claims.items() if m.name in names and h not in meanings.used}
        best = [header for header, rank in ranks.items() if rank == min(ranks.values()) < POSSIBLE]
        if is_wanted and best and (len(best) == 1 or "name" in names):
            meanings.used[best[0]] = claims[best[0]]


def _find_outline(ids: list[str], meanings: Meanings) -> None:
    """Outline numbers often stand under a header such as "Item No.", beside the part numbers."""
    free = {column.header: column for column in meanings.free if column.header != "id"}
    for header in filter(free.__contains__, [*ids, *list(meanings.columns)[:1]]):
        if meanings.lacks("parent", LEVEL, OUTLINE) and holds_outline(free[header].raw):
            meanings.take(free[header], OUTLINE)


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
            if fits or (named_so and len(column.distinct) == len(column.raw)):
                claims[column.header] = Meaning("id", rank=1, vague=True)

    def doubt(header: str) -> tuple[bool, int, bool, int]:
        values, rank = set(columns[header].raw), claims[header].rank
        repeats = len(values) < len(columns[header].raw) and meanings.lacks(LEVEL, OUTLINE)
        flawed = ("" in values or repeats) and meanings.lacks(MODE)
        return rank > 0, -len(named & values), flawed, rank

    if len(claims) == 1 and not any(claim.vague for claim in claims.values()):
        meanings.used |= claims
    elif best := min(claims, key=doubt, default=""):
        is_edge_list = named and meanings.lacks("name") and not columns[best].is_numeric
        if is_edge_list or not claims[best].vague or doubt(best)[1:3] != (0, True):
            _choose(claims, doubt, meanings)


def _take_worded_id(meanings: Meanings) -> None:
    """Only in place of row numbers: names that served as ids go on doing so."""
    has_modes, name = not meanings.lacks(MODE), meanings.column("name")
    is_known = name and meanings.used[name.header].rank < WORDED and not has_modes
    if name and is_known and (name.is_unique or not meanings.lacks("parent")):
        return
    for column in meanings.free:
        is_wanted = meanings.lacks("id", CHILDREN) and suggests(column.header, "id")
        if is_wanted and (column.is_text if has_modes else column.is_unique):
            meanings.take(column, "id")


def _drop_vague_parent(meanings: Meanings) -> None:
    """A column "Assembly" may only group the rows, under names that are not rows themselves."""
    parent = meanings.header_for("parent")
    is_vague = parent and parent not in meanings.given and meanings.used[parent].vague
    if is_vague and (set(meanings.cells("parent")) - {""}).isdisjoint(meanings.cells("id", "name")):
        del meanings.used[parent]
