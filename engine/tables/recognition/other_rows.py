"""The one judge of rows that are no element and no record: comments, footers, headings, totals."""

import hashlib
import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from engine.errors import InputError, Problem, quoted
from engine.tables.files.table_finding import Found, looks_numeric
from engine.tables.recognition import links, totals
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.cell_words import is_absent
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import KEEP, SKIP, Question, about_rows, rows_named
from engine.tables.recognition.roles import MODE, TREES
from engine.tables.recognition.totals import Verdicts

_COMMENT_START = ("#", "//", "/*", "--", "* ", "**", "; ", "% ", "! ", "Note:", "NOTE:", "Notes:")
_MAY_BE_COMMENT = re.compile(f"\n({'|'.join(map(re.escape, _COMMENT_START))})")
# "#10 screw" and "# 2 pump" are parts.
_SURE_COMMENT = re.compile(r"(#+ +|##+|// ?|/\*|Notes?:|NOTE:)(?!\s*\d+ +\w)")
_FOOTER = re.compile(
    r"((prepared|approved|checked|reviewed|created|generated|printed|drawn|exported|issued|"
    r"compiled|run|report)( by| on| at| from| with| date|$)|page \d+|end of|"
    r"\d+ (rows?|records?|items?|orders?)\b|(notes?|signature|date|revision|author|source|legend)$|"
    r"разраб|проверил|утвердил|составил|розроб|перевірив|затвердив)|.*:$",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"\W?\d[\d.,:\s]*([eE][+-]?\d+)?([^\d.,:/-].*)?|never")
_LONGEST_FOOTER = 40


def without_other_rows(
    meanings: Meanings,
    said: Mapping[int, str],
    marks: Mapping[str, str],
    is_record: Callable[[list[str]], bool] = lambda cells: False,
) -> tuple[Found, list[Question]]:
    """`said` is the user's word on rows by their numbers, and `marks` by what `mark_of` gives.

    Where no column has a meaning yet, `is_record` tells a row of data by its filled cells.
    """
    found = meanings.found
    places = {row: place for place, row in enumerate(found.rows)} if said else {}
    _check(places, said)
    rows, settled = _Rows(meanings, is_record), {places[row] for row in said}
    gone = {places[row]: "you asked" for row, word in said.items() if word == SKIP}
    doubts: dict[int, str] = {}
    finders: dict[str, Callable[[], Verdicts]] = {
        "holding only dashes": rows.rules,
        "a comment": rows.comments,
        "a total": lambda: totals.find_totals(meanings, set(gone), rows.is_kept),
        "a footer": lambda: rows.footer(set(gone)),
        "not fitted": rows.absent_sections,
        "a heading": rows.headings,
    }
    for kind, find in finders.items() if len(found.rows) > 1 and not found.grid.exact else ():
        for place, is_sure in find().items():
            word = marks and marks.get(mark_of(rows.filled(place)))
            if place not in gone and place not in settled and word != KEEP:
                (gone if is_sure or word else doubts)[place] = kind
    notes = [f"Left out as {kind}: {rows_named(*own)}." for kind, own in rows.by_kind(gone)]
    doubts = {place: kind for place, kind in doubts.items() if place not in gone}
    questions = [about_rows(*own, f"may be {kind}") for kind, own in rows.by_kind(doubts)]
    return _with_items_kept(meanings, gone).without(set(gone), *notes), questions


def mark_of(cells: Iterable[str]) -> str:
    """Stands for a row's words without telling them, so that it is known in a later export."""
    words = [cell for cell in cells if cell and not looks_numeric(cell)]
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:16]


def _check(known: Container[int], said: Mapping[int, str]) -> None:
    problems = [
        Problem(f"{quoted(word)} is not a choice for row {row}. Write {SKIP} or {KEEP}.", "rows")
        if row in known
        else Problem(f"The table has no row {quoted(row)}. Give a number from the file.", "rows")
        for row, word in said.items()
        if row not in known or word not in (SKIP, KEEP)
    ]
    if problems:
        raise InputError(problems)


def _with_items_kept(meanings: Meanings, gone: dict[int, str]) -> Found:
    """The first of an item's modes may be the only row that names it."""
    found, modes = meanings.found, meanings.cells(MODE)
    places = [place for place in sorted(gone) if any(modes[place + 1 : place + 2])]
    places = [place for place in places if gone[place] in ("a total", "you asked")]
    headers = filter(None, map(meanings.header_for, ("id", "name") if places else ()))
    keys = {header: list(found.columns[header]) for header in headers}
    for place in places:
        for cells in () if any(c[place + 1] for c in keys.values()) else keys.values():
            cells[place + 1] = cells[place]
    return replace(found, columns=found.columns | keys)


class _Rows:
    """What the rows hold, as far as it tells an element from a line of text."""

    def __init__(self, meanings: Meanings, is_record: Callable[[list[str]], bool]) -> None:
        self.found, self.meanings = meanings.found, meanings
        self.columns, self._is_record = list(self.found.columns.values()), is_record
        figures = [h for h, m in meanings.used.items() if m.kind not in ("text", "list", "choice")]
        self._figures = [self.found.columns[h] for h in figures] if meanings.used else self.columns
        self._links = list(filter(None, map(meanings.cells, (*TREES, MODE))))
        self._named = links.named_rows(meanings)

    def filled(self, place: int) -> list[str]:
        return [cells[place] for cells in self.columns if cells[place]] or [""]

    def by_kind(self, kinds: dict[int, str]) -> list[tuple[str, tuple[list[int], list[str]]]]:
        """Each kind's row numbers, and their first words."""
        groups: dict[str, tuple[list[int], list[str]]] = {}
        for place, kind in sorted(kinds.items()):
            numbers, labels = groups.setdefault(kind, ([], []))
            numbers.append(self.found.rows[place])
            labels.append(totals.label_of(self.meanings, place) or self.filled(place)[0])
        return list(groups.items())

    def is_kept(self, place: int) -> bool:
        """Whether another row refers to it, or it is plainly a record."""
        cells, keys = self.filled(place), self.meanings.cells("id", "name")
        return (keys[place] if keys else cells[0]) in self._named or self._is_record(cells)

    def _has_data(self, place: int) -> bool:
        return any(_AMOUNT.fullmatch(cells[place]) for cells in self._figures)

    def _is_linked(self, place: int) -> bool:
        return not all(is_blank(cells[place]) for cells in self._links)

    def rules(self) -> Verdicts:
        """A lone "-" may be an id."""
        places: Iterable[int] = range(len(self.found.rows))
        for cells in self.columns:
            places = [place for place in places if not cells[place].strip("-–—=_:")]
        ids = self.meanings.cells("id")
        return {place: True for place in places if not ids or len(ids[place]) != 1}

    def comments(self) -> Verdicts:
        first, ours = self.columns[0], self.meanings.is_ours
        cells = first if _MAY_BE_COMMENT.search("\n" + "\n".join(first)) else []
        marked = [place for place, cell in enumerate(cells) if cell.startswith(_COMMENT_START)]
        verdicts = {}
        for place in marked if len(marked) < len(first) else ():
            cells, plain = self.filled(place), _SURE_COMMENT.match(first[place])
            is_lone = len(cells) == 1 < len(self.columns) and not self._has_data(place)
            is_bare = not (ours and (self._has_data(place) or self._is_linked(place)))
            if first[place] in self._named:
                continue
            if is_lone or (plain and is_bare):
                verdicts[place] = True
            elif plain or re.match(r"#[^\W\d]{2}(?![A-Z/0]*[!?])", first[place]):
                verdicts[place] = False
        return verdicts

    def footer(self, gone: set[int]) -> Verdicts:
        """Lines at the end such as "Revision: B", with whatever follows the blank row before."""
        numbers, count, width = self.found.rows, len(self.found.rows), len(self.columns)
        start, labelled, all_labelled = count, False, True
        for place in range(count - 1, max(count - 1 - _LONGEST_FOOTER, 0), -1):
            cells, after_gap = self.filled(place), numbers[place] > numbers[place - 1] + 1
            # "Pump: feed" with a life is a part, and "Component count:" with a number is not.
            is_sure = place in gone or (_FOOTER.match(cells[0]) and len(cells) <= max(width / 2, 2))
            is_prose = " " in cells[0] and (not self.meanings.used or (after_gap and not cells[1:]))
            is_label = bool(is_sure or is_prose or ": " in cells[0])
            has_data = self._has_data(place) or (self._is_linked(place) and not is_label)
            if cells[0] in self._named or (not is_sure and (has_data or self.is_kept(place))):
                break
            labelled |= is_label and place not in gone
            all_labelled &= is_label
            is_sparse = len(cells) < len(self.filled(0)) and self._has_data(place - 1)
            is_apart = (is_sparse and not self._links) or not self.meanings.used
            if (after_gap and labelled) or (all_labelled and is_apart):
                start = place
        return dict.fromkeys(range(start, count) if width > 1 else (), True)

    @cached_property
    def _lone(self) -> list[int]:
        """The rows with one cell, in someone else's table of parts with several columns."""
        width = len(self.columns)
        is_foreign = self.meanings.used and not self.meanings.is_ours
        if not is_foreign or width < 2 or sum(map(all, self.columns)) > 1:
            return []
        rows = enumerate(zip(*self.columns, strict=True))
        return [place for place, cells in rows if cells.count("") == width - 1]

    def absent_sections(self) -> Verdicts:
        """What stands under a heading such as "Not fitted", up to the next heading."""
        verdicts: Verdicts = {}
        for start, end in zip(self._lone, [*self._lone[1:], len(self.found.rows)], strict=False):
            title = re.sub(r"(?i)\b(parts|components|items)\b", "", self.filled(start)[0])
            if start and is_absent(title):
                verdicts |= dict.fromkeys(range(start, end), True)
        return verdicts

    def headings(self) -> Verdicts:
        """In a list, a lone text above rows with data. Where the id is, it may be a part too."""
        ids, modes, count = *map(self.meanings.cells, ("id", MODE)), len(self.found.rows)
        is_list = self._figures and not (self.found.indents or self.meanings.has_tree)
        return {
            place: bool(ids and not ids[place])
            for place in (self._lone if is_list and 2 * len(self._lone) <= count else ())
            if place + 1 < count and len(self.filled(place + 1)) > 2 and not self._has_data(place)
            # An item may head its modes, and a mode may have nothing but its name.
            if not modes or (ids and ids[place + 1] and not modes[place])
        }
