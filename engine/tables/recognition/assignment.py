"""Decides which of a file's columns stands for which of ours."""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.errors import Problem, quoted
from engine.model import LIFE_COLUMNS, PLANT_COLUMNS, recorded_in, split_header
from engine.tables.files.table_finding import Found
from engine.tables.recognition import links, mode_columns
from engine.tables.recognition.cell_forms import is_blank, mostly_numbers
from engine.tables.recognition.headers import Meaning, language_of, recognise, with_unit
from engine.tables.recognition.meanings import Meanings, take_given
from engine.tables.recognition.outlines import holds_levels, holds_outline
from engine.tables.recognition.roles import CHILDREN, MODE
from engine.tables.recognition.unused_columns import judge_unused, take_worded
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import WORDED_RANK, Trust, worded


def assign_meanings(found: Found, given: Mapping[str, str]) -> Meanings:
    """The known headers come first, then those with telling words, then the cells alone."""
    meanings = Meanings(language_of(list(found.columns)))
    take_given(found, given, meanings)
    rivals: dict[str, dict[str, Meaning]] = {}
    for header in found.columns:
        meaning = None if header in meanings.given else _guess(found, header, meanings.language)
        if meaning and not meanings.header_for(meaning.name):
            rivals.setdefault(meaning.name, {})[header] = meaning
    candidate_ids = rivals.pop("id", {})
    for candidates in rivals.values():
        _choose(found, candidates, meanings)
    meanings.is_ours = found.grid.exact or _is_ours(found, meanings)
    if not found.grid.exact:
        mode_columns.take_modes(found, meanings)
        take_worded(found, meanings, ("name", LEVEL))
        links.take_worded_links(found, meanings)
        _find_outline(found, candidate_ids, meanings)
    if not meanings.header_for("id"):
        _choose_id(
            found, {h: m for h, m in candidate_ids.items() if h not in meanings.used}, meanings
        )
    _drop_vague_parent(found, meanings)
    if not found.grid.exact:
        _take_worded_id(found, meanings)
        mode_columns.find_items(found, meanings)
        judge_unused(found, meanings)
    meanings.declined.update(filter(recognise, meanings.given - meanings.used.keys()))
    meanings.used = {h: meanings.used[h] for h in found.columns if h in meanings.used}
    return meanings


def _is_ours(found: Found, meanings: Meanings) -> bool:
    guessed = [header for header in meanings.used if header not in meanings.given]
    has_lives = any(split_header(header)[0] in (*LIFE_COLUMNS, "p0") for header in found.columns)
    return "id" in found.columns and has_lives and all(split_header(h)[0] for h in guessed)


def _guess(found: Found, header: str, language: str) -> Meaning | None:
    if found.grid.exact and not split_header(header)[0]:
        return None
    meaning = recognise(found.repeats.get(header, header), language)
    cells = found.columns[header]
    if meaning and meaning.has_unknown_unit:
        # As in "MTBF (vendor)" and "Failure rate (FPMH) upper", where the rest is not all unit.
        better = worded(header, language)
        if better and better.trust in (Trust.SURE, Trust.CONTRARY):
            return None
    if meaning is None or (not found.grid.exact and mode_columns.is_not(meaning, header, found)):
        return None
    if header in found.units and meaning.kind in ("duration", "rate", "number"):
        below = with_unit(replace(meaning, unit=""), f"[{found.units[header]}]", language)
        if below and below.unit and below.unit != meaning.unit:
            # Two units that differ make one that validation refuses.
            meaning = replace(meaning, unit=" or ".join(filter(None, (meaning.unit, below.unit))))
    if meaning.name in (LEVEL, OUTLINE):
        if holds_outline(cells):
            return replace(meaning, name=OUTLINE)
        return meaning if meaning.name == OUTLINE or holds_levels(cells) else None
    if meaning.name == "assumed" and not found.grid.exact:
        records = set(cells) - {""}
        return meaning if any(map(recorded_in, records)) or not records else None
    if meaning.name == "stock" and re.search(r"(no\.?|#|nr\.?)$", header, re.IGNORECASE):
        return None
    if meaning.vague and meaning.kind != "text" and not mostly_numbers(cells):
        return None
    return meaning


def _choose(found: Found, candidates: dict[str, Meaning], meanings: Meanings) -> None:
    def doubt(header: str) -> tuple[bool, int]:
        ours = split_header(header)[0] is not None and header not in found.repeats.values()
        return not ours and all(map(is_blank, found.columns[header])), candidates[header].rank

    best, *others = sorted(candidates, key=doubt)
    meaning = meanings.used[best] = candidates[best]
    for other in others:
        cells = found.columns[other]
        same = cells == found.columns[best] and candidates[other].unit == meaning.unit
        if same or not any(cells):
            continue
        if doubt(other) == doubt(best) and meaning.name not in ("name", *PLANT_COLUMNS):
            meanings.problems.append(_two_columns(best, other, meaning.name))
        elif meaning.rank or meaning.kind in ("duration", "rate", "count"):
            meanings.guesses.append(f"{quoted(best)} gives {meaning.name}, not {quoted(other)}.")


def _two_columns(first: str, second: str, name: str) -> Problem:
    return Problem(
        f"The columns {quoted(first)} and {quoted(second)} both mean this, and they differ. "
        f'Delete one, or choose one, as with --column "{first}={name}".',
        name,
    )


def _find_outline(found: Found, candidate_ids: dict[str, Meaning], meanings: Meanings) -> None:
    """Outline numbers often stand under a header such as "Item No.", beside the part numbers."""
    if any(meanings.header_for(name) for name in ("parent", LEVEL, OUTLINE)):
        return
    for header in [*candidate_ids, *list(found.columns)[:1]]:
        free = header not in meanings.used and header not in meanings.given
        if free and header != "id" and holds_outline(found.columns[header]):
            meanings.used[header] = Meaning(OUTLINE, rank=1)
            candidate_ids.pop(header, None)
            return


def _choose_id(found: Found, candidates: dict[str, Meaning], meanings: Meanings) -> None:
    named = links.rows_named(found, meanings)
    has_modes, name = bool(meanings.header_for(MODE)), meanings.header_for("name")
    may_repeat = has_modes or any(meanings.header_for(name) for name in (LEVEL, OUTLINE))
    if all(named.isdisjoint(found.columns[header]) for header in candidates):
        by_name = bool(name) and not named.isdisjoint(found.columns[name or ""])
        if by_name and meanings.header_for(CHILDREN):
            return
        unnamed = not candidates
        for header in meanings.free(found):
            cells = found.columns[header]
            named_so = unnamed and re.search(r"(^|[ _])u?id$", header.casefold())
            # Numbers may match by chance, and the parent may well be 0 or mistyped.
            fits = not named.isdisjoint(cells) and (unnamed or not mostly_numbers(cells))
            if fits or (named_so and len(set(cells)) == len(cells)):
                candidates[header] = Meaning("id", rank=1, vague=True)

    def doubt(header: str) -> tuple[bool, int, bool, int]:
        cells, meaning = found.columns[header], candidates[header]
        values = set(cells)
        flawed = ("" in values and not has_modes) or (len(values) < len(cells) and not may_repeat)
        return meaning.rank > 0, -len(named & values), flawed or values == {""}, meaning.rank

    if len(candidates) == 1 and not next(iter(candidates.values())).vague:
        meanings.used |= candidates
        return
    if not candidates:
        return
    best, *others = sorted(candidates, key=doubt)
    is_edge_list = bool(named) and not mostly_numbers(found.columns[best]) and not name
    if candidates[best].vague and doubt(best)[2] and not doubt(best)[1] and not is_edge_list:
        return
    meanings.used[best] = candidates[best]
    for other in others:
        if doubt(other) == doubt(best) and found.columns[other] != found.columns[best]:
            meanings.problems.append(_two_columns(best, other, "id"))


def _take_worded_id(found: Found, meanings: Meanings) -> None:
    """Only in place of row numbers: names that served as ids go on doing so."""
    has_modes = bool(meanings.header_for(MODE))
    if meanings.header_for("id") or meanings.header_for(CHILDREN):
        return
    name = meanings.header_for("name")
    if name and meanings.used[name].rank < WORDED_RANK and not has_modes:
        names = found.columns[name]
        if meanings.header_for("parent") or len(set(names) - {""}) == len(names):
            return
    for header in meanings.free(found):
        cells, guess = found.columns[header], worded(header)
        if not guess or guess.meaning.name != "id":
            continue
        if not mostly_numbers(cells) if has_modes else len(set(cells) - {""}) == len(cells):
            meanings.used[header] = guess.meaning
            return


def _drop_vague_parent(found: Found, meanings: Meanings) -> None:
    """A column "Assembly" may only group the rows, under names that are not rows themselves."""
    parent, ids = meanings.header_for("parent"), meanings.header_for("id")
    ids = ids or meanings.header_for("name")
    if not parent or parent in meanings.given or not meanings.used[parent].vague:
        return
    if not ids or (set(found.columns[parent]) - {""}).isdisjoint(found.columns[ids]):
        del meanings.used[parent]
