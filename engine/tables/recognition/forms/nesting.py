"""A tree that a column of text shows: by its indents, or by paths such as "Winch/Drum"."""

import re
from dataclasses import dataclass

from engine.model import TOP
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.outlines import nested
from engine.tables.recognition.roles import LIVES
from engine.tables.recognition.words import words_of

_MARKS = re.compile(r"(?:[.·•>|│├└+`_*–—─-][ \xa0]*)+(?=[^\W\d]|(?<=[^.-])\d|(?<=..)\d)")
_HAS_MARKS = re.compile(r"\n[.·•>|│├└+`_*–—─-]")
_SLASHES = ("/", "\\", ">", "::", "|")
_TELLING = "path hierarchy breadcrumb location loc floc tplnr"


@dataclass(frozen=True)
class Nesting:
    """`faults` are the rows that go back to an indent which no row above them has."""

    header: str
    texts: list[str]
    parents: list[int]
    faults: list[int]
    is_sure: bool
    is_possible: bool


def find_indents(draft: Draft) -> Nesting | None:
    for header, texts in _columns(draft).items():
        spaces = draft.found.indents.get(header, {})
        if not (texts and (spaces or _HAS_MARKS.search("\n".join(texts)))):
            continue
        marks = [match.end() if (match := _MARKS.match(text)) else 0 for text in texts]
        widths = [spaces.get(row, 0) + mark for row, mark in zip(draft.rows, marks, strict=True)]
        ends = {width + len(text) for width, text in zip(widths, texts, strict=True)}
        is_padded = len(set(widths)) > 2 or min(widths) > 0 or texts[0].isdigit()
        parents, faults = nested(widths)
        steps = [widths[place] - widths[p] for place, p in enumerate(parents) if p != TOP]
        if steps and not (len(ends) == 1 and is_padded):
            # A stray space before a name must not turn the part above it into an assembly.
            signs, are_parts = (len(steps) > 1) + (min(steps) > 1), _have_lives(draft, parents)
            is_sure = signs > are_parts and len(steps) >= (0.25 if are_parts else 0.1) * len(texts)
            bare = [text[mark:] for text, mark in zip(texts, marks, strict=True)]
            is_possible = signs >= are_parts
            return Nesting(header, bare, parents, faults, is_sure and not faults, is_possible)
    return None


def find_paths(draft: Draft) -> Nesting | None:
    telling = {
        header: cells for header, cells in draft.own.items() if words_of(header).any(_TELLING)
    }
    for header, texts in (_columns(draft) | telling).items():
        text = "\n".join(texts)
        separators = [separator for separator in (*_SLASHES, "-", ".") if separator in text]
        places = {own: place for place, own in enumerate(texts)} if separators else {}
        for separator in separators if len(places) == len(texts) and "" not in places else ():
            parents = [places.get(own.rpartition(separator)[0].rstrip(), TOP) for own in texts]
            if (share := 1 - parents.count(TOP) / len(texts)) >= 0.33:
                # Part numbers have dashes too, and "A-1-2" need not lie in "A-1".
                is_usual = (separator in _SLASHES and share >= 0.5) or words_of(header).any(
                    _TELLING
                )
                signs = is_usual, not _have_lives(draft, parents)
                return Nesting(header, texts, parents, [], all(signs), any(signs))
    return None


def _columns(draft: Draft) -> dict[str, list[str]]:
    """The ids, the names and the first column."""
    columns = {draft.header(n): draft.cells[n] for n in ("id", "name") if n in draft.cells}
    return columns | {h: draft.own[h] for h in list(draft.found.columns)[:1] if h in draft.own}


def _have_lives(draft: Draft, parents: list[int]) -> bool:
    """Whether any of the rows that would be assemblies has a life, as a part does."""
    lives = [draft.cells[name] for name in LIVES if name in draft.cells]
    return any(cells[place] for place in set(parents) - {TOP} for cells in lives)
