"""An object table's rows that are no elements: comments, footers, headings and totals."""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.errors import InputError, Problem, quoted
from engine.tables.files.table_finding import Found
from engine.tables.recognition import links
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.cell_words import is_absent
from engine.tables.recognition.extra_rows import (
    filled_cells,
    label_of,
    left_out,
    without_extra_rows,
)
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import KEEP, SKIP, Question, about_rows
from engine.tables.recognition.roles import CHILDREN, MODE
from engine.tables.recognition.totals import find_totals
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE

_COMMENT_START = ("#", "//", "/*", "--", "* ", "**", "; ", "% ", "! ", "Note:", "NOTE:", "Notes:")
# "#10 screw" and "# 2 pump" are parts.
_SURE_COMMENT = re.compile(r"(#+ +|##+|// ?|/\*|Notes?:|NOTE:)(?!\s*\d)")
_FOOTER = re.compile(
    r"[^:]{2,40}:( .*)?$|((prepared|approved|checked|reviewed|created|generated|printed|drawn|"
    r"exported|issued|compiled) (by|on|at|from|with)|page \d+|end of|\d+ (rows|records|items)|"
    r"(approved|checked|prepared|notes?|signature|date|revision|author)$|"
    r"разраб|проверил|утвердил|составил|розроб|перевірив|затвердив)",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"\W?\d[\d.,:\s]*([eE][+-]?\d+)?([^\d.,:/-].*)?|never")
_LONGEST_FOOTER = 40
_NUMERIC = ("count", "number", "cost", "duration", "rate")


class _Rows:
    """What the rows hold, as far as it tells an element from a line of text."""

    def __init__(self, found: Found, meanings: Meanings) -> None:
        self.found, self.meanings = found, meanings
        columns = {meaning.name: found.columns[h] for h, meaning in meanings.used.items()}
        self.numbers = [found.columns[h] for h, m in meanings.used.items() if m.kind in _NUMERIC]
        self.links = [
            columns[n] for n in ("parent", LEVEL, OUTLINE, CHILDREN, MODE) if n in columns
        ]
        self.named = links.rows_named(found, meanings)

    def filled(self, place: int) -> list[str]:
        return filled_cells(self.found, place)

    def is_named(self, place: int) -> bool:
        return self.filled(place)[0] in self.named

    def has_data(self, place: int) -> bool:
        numbers = (cells[place] for cells in self.numbers)
        return any(_AMOUNT.fullmatch(cell) for cell in numbers)

    def is_linked(self, place: int) -> bool:
        return not all(is_blank(cells[place]) for cells in self.links)


def without_other_rows(
    found: Found, meanings: Meanings, said: Mapping[int, str]
) -> tuple[Found, list[Question]]:
    """`said` holds the user's word on rows, by their numbers."""
    found = _as_said(found, said)
    if found.grid.exact or len(found.rows) < 2:
        return found, []
    doubts: dict[str, set[int]] = {}

    def without(sure: set[int], unsure: set[int], reason: str, kind: str) -> Found:
        sure = {place for place in sure if found.rows[place] not in said}
        doubts.setdefault(kind, set()).update(found.rows[place] for place in unsure)
        return found.without(sure, left_out(found, sure, reason))

    found = without(*_comments(_Rows(found, meanings)), "a comment", "a comment")
    found = without(_footer(_Rows(found, meanings)), set(), "a footer", "")
    found = without(_absent_sections(_Rows(found, meanings)), set(), "not fitted", "")
    found = without(*find_totals(found, meanings), "a total", "a total")
    keys = {n: meanings.header_for(n) for n in ("id", "name", "parent", LEVEL, OUTLINE)}
    modes = zip(found.rows, found.columns.get(meanings.header_for(MODE) or "", ()), strict=False)
    kept = {
        *said,
        *(row for row, mode in modes if mode.strip("-–—=_") and "total" not in mode.lower()),
    }
    found = without_extra_rows(found, keys, kept, doubts["a total"])
    found = without(*_headings(_Rows(found, meanings)), "a heading", "a heading")
    return found, _questions(found, doubts, set(said))


def _as_said(found: Found, said: Mapping[int, str]) -> Found:
    if not said:
        return found
    places = {row: place for place, row in enumerate(found.rows)}
    problems = [
        Problem(f"{quoted(word)} is not a choice for row {row}. Write {SKIP} or {KEEP}.", "rows")
        if row in places
        else Problem(f"The table has no row {quoted(row)}. Give a number from the file.", "rows")
        for row, word in said.items()
        if row not in places or word not in (SKIP, KEEP)
    ]
    if problems:
        raise InputError(problems)
    skipped = {places[row] for row, word in said.items() if word == SKIP}
    return replace(found.without(skipped, ""), guesses=found.guesses)


def _questions(found: Found, doubts: dict[str, set[int]], settled: set[int]) -> list[Question]:
    questions = []
    for kind, rows in doubts.items():
        rows -= settled
        settled |= rows
        if places := [place for place, row in enumerate(found.rows) if row in rows] if rows else []:
            labels = [quoted(label_of(found, place)) for place in places]
            questions.append(about_rows([found.rows[place] for place in places], labels, kind))
    return questions


def _comments(rows: _Rows) -> tuple[set[int], set[int]]:
    first = next(iter(rows.found.columns.values()))
    marked = [place for place, cell in enumerate(first) if cell.startswith(_COMMENT_START)]
    sure, unsure = set(), set()
    for place in marked if len(marked) < len(first) else ():
        if rows.is_named(place) or not first[place].strip("-"):
            continue
        bare = not rows.has_data(place)
        lone = len(rows.filled(place)) == 1 < len(rows.found.columns)
        plain = _SURE_COMMENT.match(first[place])
        if (bare and (lone or (plain and not rows.is_linked(place)))) or (
            plain and not rows.meanings.is_ours
        ):
            sure.add(place)
        elif re.match(r"#[^\W\d]{2}", first[place]) or plain:
            unsure.add(place)
    return sure, unsure


def _footer(rows: _Rows) -> set[int]:
    """Lines at the end such as "Revision: B", with whatever else follows the blank row before."""
    numbers, count = rows.found.rows, len(rows.found.rows)
    start, labelled, all_labelled = count, False, True
    for place in range(count - 1, max(count - 1 - _LONGEST_FOOTER, 0), -1):
        cells = rows.filled(place)
        if place == count - 1 and cells[0].casefold() == "total":
            continue
        is_label = bool(_FOOTER.match(cells[0]))
        has_data = rows.has_data(place) or (rows.is_linked(place) and not is_label)
        # "Pump: feed" with a life is a part, and "Component count:" with a number is not.
        if rows.is_named(place) or (has_data and not (cells[0].endswith(":") and not cells[2:])):
            break
        labelled, all_labelled = labelled or is_label, all_labelled and is_label
        after_gap = numbers[place] > numbers[place - 1] + 1
        is_sparse = len(cells) < len(rows.filled(0)) and rows.has_data(place - 1)
        if (after_gap and labelled) or (all_labelled and is_sparse and not rows.links):
            start = place
    return set(range(start, count)) if len(rows.found.columns) > 1 else set()


def _lone(found: Found) -> list[int]:
    """The rows with one cell, in a table of several columns."""
    columns = list(found.columns.values())
    if len(columns) < 2 or sum(map(all, columns)) > 1:
        return []
    width = len(columns)
    return [p for p, row in enumerate(zip(*columns, strict=True)) if row.count("") == width - 1]


def _absent_sections(rows: _Rows) -> set[int]:
    """What stands under a heading such as "Not fitted", up to the next heading."""
    lone = [] if rows.meanings.is_ours else _lone(rows.found)
    places: set[int] = set()
    for start, end in zip(lone, [*lone[1:], len(rows.found.rows)], strict=False):
        title = re.sub(r"(?i)\b(parts|components|items)\b", "", rows.filled(start)[0])
        if start and is_absent(title):
            places.update(range(start, end))
    return places


def _headings(rows: _Rows) -> tuple[set[int], set[int]]:
    """In a list, a lone text above rows with data. Where the id is, it may be a part too."""
    lone = [] if rows.meanings.is_ours or not rows.numbers else _lone(rows.found)
    last, bare = len(rows.found.rows) - 1, set(lone)
    if 2 * len(lone) > last + 1 or rows.found.indents or links.has_tree(rows.meanings):
        return set(), set()
    headings = {
        place
        for place in lone
        if place < last and place + 1 not in bare and len(rows.filled(place + 1)) > 2
    }
    headings = {place for place in headings if not rows.has_data(place)}
    ids = rows.found.columns.get(rows.meanings.header_for("id") or "")
    modes = rows.found.columns.get(rows.meanings.header_for(MODE) or "")
    if modes:
        # An item may head its modes, and a mode may have nothing but its name.
        headings = {place for place in headings if not modes[place] and ids and ids[place + 1]}
    sure = {place for place in headings if ids and not ids[place]}
    return sure, headings - sure
