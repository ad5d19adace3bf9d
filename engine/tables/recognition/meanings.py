"""Decides which of a file's columns stands for which of ours."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.model import COLUMNS, PLANT_COLUMNS, recorded_in, split_header
from engine.tables.files.json_table import NOT_USED
from engine.tables.files.table_finding import Found
from engine.tables.recognition.cell_forms import is_blank, mostly_numbers
from engine.tables.recognition.headers import (
    FRACTION,
    Meaning,
    key_of,
    language_of,
    recognise,
    unit_ending,
    with_unit,
)
from engine.tables.recognition.outlines import holds_levels, holds_outline
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE

UNUSED = "unused"
TARGETS = (*COLUMNS, LEVEL, OUTLINE)


@dataclass
class Meanings:
    """`used` maps the file's headers to their meanings; no two mean the same column."""

    language: str
    used: dict[str, Meaning] = field(default_factory=dict)
    # Headers whose meaning the user gave.
    given: set[str] = field(default_factory=set)
    guesses: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def header_for(self, name: str) -> str | None:
        return next((header for header, meaning in self.used.items() if meaning.name == name), None)

    def guessed(self) -> list[str]:
        """A sentence on every header that is not simply our own."""
        pairs = [
            f"{quoted(header)} as {_with_assumed_unit(meaning)}"
            for header, meaning in self.used.items()
            if meaning.rank and header not in self.given and meaning.name != LEVEL
        ]
        return (
            [f"Columns are read as follows: {'; '.join(pairs)}."] if pairs else []
        ) + self.guesses


def assign_meanings(found: Found, given: Mapping[str, str]) -> Meanings:
    meanings = Meanings(language_of(list(found.columns)))
    _take_given(found, given, meanings)
    rivals: dict[str, dict[str, Meaning]] = {}
    for header in found.columns:
        meaning = None if header in meanings.given else _guess(found, header, meanings.language)
        if meaning and not meanings.header_for(meaning.name):
            rivals.setdefault(meaning.name, {})[header] = meaning
    candidate_ids = rivals.pop("id", {})
    for candidates in rivals.values():
        _choose(found, candidates, meanings)
    if not found.grid.exact:
        _find_outline(found, candidate_ids, meanings)
    if not meanings.header_for("id"):
        _choose_id(found, candidate_ids, meanings)
    _drop_vague_parent(found, meanings)
    _point_out_near_misses(found, meanings)
    meanings.used = {h: meanings.used[h] for h in found.columns if h in meanings.used}
    return meanings


def find_header_named(wanted: str, headers: list[str]) -> str:
    """The header that the user means, in any case and spacing."""
    alike = [header for header in headers if key_of(header) == key_of(wanted)]
    if wanted in headers or alike:
        return wanted if wanted in headers else alike[0]
    names = listing([quoted(header) for header in headers], most=30)
    hint = suggestion(wanted, headers)
    raise InputError(Problem(f"No header is {quoted(wanted)}.{hint} There are {names}.", "columns"))


def _take_given(found: Found, given: Mapping[str, str], meanings: Meanings) -> None:
    problems: list[Problem] = []
    for wanted, target in given.items():
        try:
            header = find_header_named(str(wanted), list(found.columns))
            meanings.given.add(header)
            if (target := str(target or UNUSED).strip()) != UNUSED:
                meanings.used[header] = _given_meaning(found, header, target, meanings)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)


def _given_meaning(found: Found, header: str, target: str, meanings: Meanings) -> Meaning:
    meaning = recognise(target)
    if meaning is None:
        hint = suggestion(target, TARGETS) or f" Choose one of {', '.join(TARGETS)} or {UNUSED}."
        raise InputError(Problem(f"{quoted(target)} is not one of our columns.{hint}", "columns"))
    if other := meanings.header_for(meaning.name):
        message = f"{quoted(other)} and {quoted(header)} both mean {meaning.name}. Keep one."
        raise InputError(Problem(message, "columns"))
    if meaning.unit == FRACTION:
        return replace(meaning, unit="")
    if meaning.unit or meaning.kind not in ("duration", "rate", "number"):
        return meaning
    # With no unit given, the one in the file's header still holds.
    text = f"{found.repeats.get(header, header)} {found.units.get(header, '')}".strip()
    own = recognise(text, meanings.language)
    if own and own.kind == meaning.kind:
        return replace(meaning, unit=own.unit)
    if unit := unit_ending(meaning, text, meanings.language):
        meanings.guesses.append(f"{quoted(header)} is read in {unit}, as it says.")
    return replace(meaning, unit=unit)


def _guess(found: Found, header: str, language: str) -> Meaning | None:
    if found.grid.exact and not split_header(header)[0]:
        return None
    meaning = recognise(found.repeats.get(header, header), language)
    cells = found.columns[header]
    if meaning is None:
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
    parent = meanings.header_for("parent")
    parents = set(found.columns[parent]) - {""} if parent else set()
    # A spreadsheet or pandas may have written the parent 1 as 1.0.
    parents |= {name.removesuffix(".0") for name in parents}
    may_repeat = any(meanings.header_for(name) for name in (LEVEL, OUTLINE))
    if not candidates:
        for header, cells in found.columns.items():
            named_so = bool(re.search(r"(^|[ _])u?id$", header.casefold()))
            fits = parents.intersection(cells) or (named_so and len(set(cells)) == len(cells))
            if fits and header not in meanings.used and header not in meanings.given:
                candidates[header] = Meaning("id", rank=1, vague=True)

    def doubt(header: str) -> tuple[bool, int, bool, int]:
        cells, meaning = found.columns[header], candidates[header]
        values = set(cells)
        flawed = "" in values or (len(values) < len(cells) and not may_repeat)
        return meaning.rank > 0, -len(parents & values), flawed, meaning.rank

    if not candidates:
        return
    best, *others = sorted(candidates, key=doubt)
    if candidates[best].vague and doubt(best)[2] and not doubt(best)[1]:
        return
    meanings.used[best] = candidates[best]
    for other in others:
        if doubt(other) == doubt(best) and found.columns[other] != found.columns[best]:
            meanings.problems.append(_two_columns(best, other, "id"))


def _drop_vague_parent(found: Found, meanings: Meanings) -> None:
    """A column "Assembly" may only group the rows, under names that are not rows themselves."""
    parent, ids = meanings.header_for("parent"), meanings.header_for("id")
    ids = ids or meanings.header_for("name")
    if not parent or parent in meanings.given or not meanings.used[parent].vague:
        return
    if not ids or (set(found.columns[parent]) - {""}).isdisjoint(found.columns[ids]):
        del meanings.used[parent]


def _point_out_near_misses(found: Found, meanings: Meanings) -> None:
    missing = {key_of(name): name for name in COLUMNS if not meanings.header_for(name)}
    for header in found.columns:
        if header in meanings.used or header in meanings.given or header.endswith(NOT_USED):
            continue
        start = recognise(header.replace("_", " ").split()[0]) if header.strip("_ ") else None
        near = [missing[key] for key in get_close_matches(key_of(header[:60]), missing, 1, 0.85)]
        if start and start.kind in ("duration", "rate", "count") and key_of(start.name) in missing:
            near += [start.name] * (not start.vague and mostly_numbers(found.columns[header]))
        if near and not found.grid.exact:
            meanings.guesses.append(
                f"The column {quoted(header)} is not used. If it means {near[0]}, say so, "
                f'as with --column "{header}={near[0]}".'
            )


def _with_assumed_unit(meaning: Meaning) -> str:
    if meaning.name == OUTLINE:
        return "outline numbers"
    assumed = {"duration": "hours", "rate": "failures per hour"}.get(meaning.kind)
    if assumed and not meaning.unit:
        return f"{meaning.name}, taken to be in {assumed}"
    return meaning.header
