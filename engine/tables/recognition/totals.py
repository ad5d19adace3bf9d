"""Totals with a label of their own, such as "System total", judged by their words and numbers."""

import math
import re
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.tables.files.table_finding import Found, looks_numeric
from engine.tables.recognition import links
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.contents import number_in
from engine.tables.recognition.extra_rows import label_of
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.roles import MODE
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.words import words_of

_TOTAL = (
    "total totals subtotal subtotals sum summe gesamt overall σ итог итого всего сумма суммарн* "
    "разом усього всього сума сумарн* підсумок"
)
_TOTAL_INSIDE = re.compile(r"total|sum|gesamt|overall|σ|итог|всего|сум|разом|сього|підсум")
_WHOLE = "system plant all whole entire combined aggregate average mean систем* издели*"
_GENERIC = (
    f"{_TOTAL} {_WHOLE} grand sub of for the per unit board assembly equipment line section group "
    "series parts items components failure failures rate rates mtbf mttf fit fpmh λ lambda "
    "predicted count qty quantity cost bom по для за"
)
# A line of results below the table, such as "System MTBF".
_RESULT = "mtbf mttf mttr rate availability reliability λ lambda"
_UNITS = "h hr hrs hours years in million"
_MOST_RESULTS = 6
# Sums are printed with three digits or so.
_ROUNDING = 5e-3
# Each is held against all the other rows.
_MOST_LABELLED = 5000


def find_totals(found: Found, meanings: Meanings) -> tuple[set[int], set[int]]:
    """The places of the rows that surely are totals, and of those that may be."""
    table, last = _Table(found, meanings), len(found.rows) - 1
    labels = _labels(found, meanings)
    sure: set[int] = set()
    unsure: set[int] = set()
    for place, label in sorted(labels.items())[-_MOST_LABELLED:]:
        if table.is_an_assembly(place):
            continue
        words = words_of(label)
        is_generic = words.only(_GENERIC)
        # "Total pressure sensor" is a part, and "Cooling total" is hardly one.
        is_likely = is_generic or words.say(r"sub ?totals?|totals?$|totals? (for|of)|итого|разом")
        if table.has_a_place(place):
            if is_generic and place == last and not meanings.is_ours:
                sure.add(place)
            elif is_likely and table.sums_up(place, sure, since=table.first_sibling(place)):
                (unsure if meanings.is_ours else sure).add(place)
            elif is_likely and not meanings.is_ours:
                unsure.add(place)
        elif table.sums_up(place, sure):
            sure.add(place)
        elif is_likely and not meanings.is_ours:
            has_gaps = table.lacks_what_others_have(place)
            (sure if has_gaps or (is_generic and place == last) else unsure).add(place)
        elif is_likely and words.all[1:]:
            unsure.add(place)
    for place in () if links.has_tree(meanings) or found.indents else {0, last} - labels.keys():
        label = next((cells[place] for cells in table.keys if cells[place]), "")
        is_whole = words_of(label).only(_GENERIC) or not label
        if table.has_a_mode(place):
            continue
        if (is_whole or table.stands_out(place)) and table.sums_up(place, sure):
            (sure if is_whole and not meanings.is_ours else unsure).add(place)
    if not meanings.is_ours and table.counts_up(last):
        sure.add(last)
    for place in () if meanings.is_ours else range(max(last - _MOST_RESULTS, 1), last + 1):
        words = words_of(label_of(found, place))
        is_result = words.any(_RESULT) and words.only(f"{_GENERIC} {_RESULT} {_UNITS}")
        # A lambda is a sensor too.
        if (
            is_result
            and not words.only("lambda rate unit")
            and not (table.is_an_assembly(place) or table.has_a_mode(place))
        ):
            sure.add(place)
    return sure, unsure


def _labels(found: Found, meanings: Meanings) -> dict[int, str]:
    """By place. A remark does not count: a label is the first text of its row, or its name."""
    labels: dict[int, str] = {}
    columns = list(found.columns.values())
    for number, (header, cells) in enumerate(found.columns.items()):
        if not _TOTAL_INSIDE.search("\n".join(cells).lower()):
            continue
        texts = {
            c for c in set(cells) if _TOTAL_INSIDE.search(c.lower()) and words_of(c).any(_TOTAL)
        }
        is_key = header in (meanings.header_for("id"), meanings.header_for("name"))
        for place, cell in enumerate(cells) if texts else ():
            if cell in texts and (is_key or not any(c[place] for c in columns[:number])):
                labels.setdefault(place, cell)
    return labels


class _Table:
    def __init__(self, found: Found, meanings: Meanings) -> None:
        self._found, self._meanings = found, meanings
        self.keys = list(filter(None, map(self._column, ("id", "name"))))
        self._numbers: dict[str, Floats] = {}

    def _column(self, name: str) -> list[str]:
        return self._found.columns.get(self._meanings.header_for(name) or "", [])

    @cached_property
    def _named(self) -> set[str]:
        return links.rows_named(self._found, self._meanings)

    @cached_property
    def _usually_filled(self) -> list[list[str]]:
        columns = filter(None, map(self._column, ("id", "name", "quantity", MODE)))
        return [cells for cells in columns if 2 * cells.count("") <= len(cells)]

    def is_an_assembly(self, place: int) -> bool:
        ids = self._column("id") or self._column("name")
        levels = [number_in(cell.lstrip(".")) for cell in self._column(LEVEL)[place : place + 2]]
        return bool(ids and ids[place] in self._named) or (
            len(levels) > 1 and levels[1] > levels[0]
        )

    def has_a_place(self, place: int) -> bool:
        """Whether the row has an id, and says where in the tree it stands."""
        above = filter(None, map(self._column, ("parent", LEVEL, OUTLINE)))
        is_named = any(cells[place] for cells in self.keys[:1])
        return is_named and not all(is_blank(cells[place]) for cells in above)

    def first_sibling(self, place: int) -> int:
        cells, first = self._column("parent") or self._column(LEVEL), place
        while cells and first and cells[first - 1] == cells[place]:
            first -= 1
        return first

    def has_a_mode(self, place: int) -> bool:
        return any(self._column(MODE)[place : place + 1])

    def lacks_what_others_have(self, place: int) -> bool:
        return any(is_blank(cells[place]) for cells in self._usually_filled)

    def stands_out(self, place: int) -> bool:
        """Whether a sum here could hardly be chance."""
        if len(self._found.rows) < 4:
            return False
        rates, lives = self._values("failure_rate"), self._values("mean_life")
        distinct = len(set(rates[rates > 0].tolist()) | set(lives[lives > 0].tolist()))
        return distinct > 4 or self.lacks_what_others_have(place)

    def sums_up(self, place: int, totals: set[int], since: int = 0) -> bool:
        """Whether the row's rate is that of the rows since the last total, or of all the others."""
        others = np.ones(len(self._found.rows), dtype=bool)
        others[[place, *totals]] = False
        start = max((total for total in totals if total < place), default=-1) + 1
        start = max(start, since)
        copies = np.nan_to_num(self._values("quantity"), nan=1)
        with np.errstate(all="ignore"):
            for rates in (self._values("failure_rate"), 1 / self._values("mean_life")):
                for span in (slice(start, place), slice(None)) if 0 < rates[place] < np.inf else ():
                    counted = others[span] & (rates[span] > 0) & (rates[span] < np.inf)
                    own = rates[span][counted]
                    sums = own.sum(), own @ copies[span][counted]
                    if len(own) > 1 and any(
                        math.isclose(total, rates[place], rel_tol=_ROUNDING) for total in sums
                    ):
                        return True
        return False

    def counts_up(self, place: int) -> bool:
        """Whether a row without a word, below rows with words, has the sum of their quantities."""
        labels = (label_of(self._found, each) for each in (place, place - 1))
        if list(map(looks_numeric, labels)) != [True, False]:
            return False
        quantities = self._values("quantity")
        return place > 1 and bool(np.nansum(quantities[:place]) == quantities[place])

    def _values(self, name: str) -> Floats:
        if name not in self._numbers:
            cells = self._column(name) or [""] * len(self._found.rows)
            try:
                values = np.array([cell or "nan" for cell in cells], dtype=float)
            except ValueError:
                known = {cell: number_in(cell) for cell in set(cells)}
                values = np.array([known[cell] for cell in cells])
            self._numbers[name] = values
        return self._numbers[name]
