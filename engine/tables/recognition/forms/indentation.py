"""A tree shown by indenting a column, with spaces, with Excel's indent or with marks."""

import re
from dataclasses import dataclass

from engine.model import TOP
from engine.tables.recognition.cell_forms import mostly_numbers
from engine.tables.recognition.draft import Draft

_MARKS = re.compile(r"(?:[.·•>|│├└+`_*–—─-][ \xa0]*)+(?=[^\W\d]|(?<=[^.-])\d|(?<=..)\d)")
_HAS_MARKS = re.compile(r"\n[.·•>|│├└+`_*–—─-]")


@dataclass(frozen=True)
class Indentation:
    """`faults` are the rows that go back to an indent which no row above them has."""

    header: str
    texts: list[str]
    widths: list[int]
    parents: list[int]
    faults: list[int]

    @property
    def step(self) -> int:
        steps = (self.widths[n] - self.widths[p] for n, p in enumerate(self.parents) if p != TOP)
        return min(steps)


def find_indentation(draft: Draft) -> Indentation | None:
    """Of the ids, the names or else the first column."""
    columns = {draft.header(n): draft.cells[n] for n in ("id", "name") if n in draft.cells}
    columns |= {h: draft.own[h] for h in list(draft.found.columns)[:1] if h in draft.own}
    for header, texts in columns.items():
        spaces = draft.found.indents.get(header, {})
        if not spaces and not _HAS_MARKS.search("\n".join(texts)):
            continue
        marks = [match.end() if (match := _MARKS.match(text)) else 0 for text in texts]
        widths = [spaces.get(row, 0) + mark for row, mark in zip(draft.rows, marks, strict=True)]
        ends = {width + len(text) for width, text in zip(widths, texts, strict=True)}
        is_aligned_right = len(ends) == 1 and (
            len(set(widths)) > 2 or mostly_numbers(texts) or min(widths) > 0
        )
        parents, faults = _nested(widths)
        if set(parents) != {TOP} and not is_aligned_right:
            bare = [text[mark:] for text, mark in zip(texts, marks, strict=True)]
            return Indentation(header, bare, widths, parents, faults)
    return None


def is_surely_a_tree(draft: Draft, indentation: Indentation) -> bool:
    """A stray space before a name must not turn the part above it into an assembly."""
    if indentation.faults or draft.meanings.is_ours:
        return False
    indented = sum(parent != TOP for parent in indentation.parents)
    share = indented / len(indentation.parents)
    if have_lives(draft, indentation.parents):
        return indented > 1 and indentation.step > 1 and share >= 0.25
    return (indented > 1 or indentation.step > 1) and share >= 0.1


def may_be_a_tree(draft: Draft, indentation: Indentation) -> bool:
    indented = sum(parent != TOP for parent in indentation.parents)
    return indented > 1 or indentation.step > 1 or not have_lives(draft, indentation.parents)


def have_lives(draft: Draft, parents: list[int]) -> bool:
    """Whether any of the rows that would be assemblies has a life, as a part does."""
    lives = [draft.cells[n] for n in ("mean_life", "failure_rate", "scale") if n in draft.cells]
    return any(cells[place] for place in set(parents) - {TOP} for cells in lives)


def _nested(widths: list[int]) -> tuple[list[int], list[int]]:
    parents, faults, path = [], [], list[int]()
    for place, width in enumerate(widths):
        left = width
        while path and widths[path[-1]] >= width:
            left = widths[path.pop()]
        if left != width:
            faults.append(place)
        parents.append(path[-1] if path else TOP)
        path.append(place)
    return parents, faults
