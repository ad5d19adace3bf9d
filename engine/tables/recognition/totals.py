"""Rows that sum up others, judged by their numbers and by their words."""

import math
from bisect import bisect
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate, product
from typing import TypeAlias

import numpy as np

from engine.arrays import Floats
from engine.tables.files.table_finding import looks_numeric
from engine.tables.recognition.cell_forms import is_blank, number_in, places_of
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.mode_columns import by_item
from engine.tables.recognition.roles import LEVEL, MODE, MODE_RATIO, OUTLINE
from engine.tables.recognition.words import words_of

# By a row's place, whether it is sure. One that is not raises a question.
Verdicts: TypeAlias = dict[int, bool]

_TOTAL = (
    "total totals subtotal subtotals sum summe gesamt overall σ итог итого всего сумма суммарн* "
    "разом усього всього сума сумарн* підсумок"
)
_STEMS = ("total", "sum", "gesamt", "overall", "σ", "итог", "всего", "сум", "разом", "сього")
# A line of results below the table, such as "System MTBF".
_RESULT = "mtbf mttf mttr rate availability reliability average avg mean median min max count std"
_GENERIC = (
    f"{_TOTAL} {_RESULT} system plant fleet all whole entire combined aggregate grand sub of for "
    "the per in unit units board assembly equipment line section group series parts items "
    "components orders records modes failure failures rates fit fpmh λ lambda predicted qty "
    "quantity cost bom life time h hr hrs hours years million dev систем* издели* среднее по для за"
)
_MOST_RESULTS = 6
# Sums are printed with three digits or so, or from this size on as whole numbers.
_ROUNDING, _FINE_ENOUGH = 5e-3, 30
# Each is held against other rows.
_MOST_JUDGED = 5000


def find_totals(meanings: Meanings, gone: set[int], is_kept: Callable[[int], bool]) -> Verdicts:
    """`gone` are the rows that have been left out already."""
    table, ours = _Table(meanings, gone), meanings.is_ours
    last, verdicts = table.places[-1] if table.places else 0, dict[int, bool]()
    for place, label in sorted(table.labels().items())[-_MOST_JUDGED:]:
        if place in gone or is_kept(place) or table.opens_a_level(place):
            continue
        if (verdict := _judge(table, place, label, place == last)) is not None:
            verdicts[place] = verdict and not (ours and table.is_placed(place))
            if verdicts[place]:
                table.totals.append(place)
    if not (meanings.has_tree or meanings.found.indents or ours):
        # Few tables have any, and their first rows show it.
        sums = table.subtotals(_MOST_JUDGED) and table.subtotals(last + 1)
        verdicts = {place: False for place in sums if not is_kept(place)} | verdicts
    return verdicts


def label_of(meanings: Meanings, place: int) -> str:
    """The row's failure mode, or else its first text."""
    cells = [meanings.cells(MODE), *meanings.found.columns.values()]
    texts = (column[place] for column in cells if column)
    return next((text for text in texts if not (is_blank(text) or looks_numeric(text))), "")


def _judge(table: "_Table", place: int, label: str, is_last: bool) -> bool | None:
    words, meanings = words_of(label), table.meanings
    is_foreign, is_generic = not meanings.is_ours, words.only(_GENERIC)
    if not label:
        # Below a total, a bare figure is another result.
        follows = place - 1 in table.totals and place > len(meanings.found.rows) - _MOST_RESULTS
        return True if follows or table.sums(place, table.figures) else False if is_last else None
    if not words.any(_TOTAL):
        is_amid = table.places[0] < place and not is_last and not is_generic
        if is_amid or table.has_a_mode(place) or meanings.has_tree > words.any(_RESULT):
            return None
        if is_generic and words.any(_RESULT) and is_foreign and place:
            # A machine may be called Max.
            return not words.only("min max count rate") or table.has_gaps(place)
        sums = table.sums(place, table.rates if meanings.used else table.figures)
        # Among few rows, a sum may be chance.
        fewest = 3 if sums > 1 or table.has_gaps(place) else 5
        stands_out = is_generic or len(table.places) > fewest or table.has_the_only_gap(place)
        return is_generic and is_foreign if sums and stands_out else None
    # "Total pressure sensor" is a part, and "Cooling total" is hardly one.
    is_likely = is_generic or words.say(r"sub ?totals?|totals?$|totals? (for|of|\d)|итого|разом")
    is_likely = is_likely or not meanings.used
    if table.is_placed(place):
        is_sure = (is_generic and is_last and is_foreign) or table.sums(place, table.rates)
        return bool(is_sure) if is_likely and (is_sure or is_foreign) else None
    if table.sums(place, table.figures if is_likely else table.rates):
        return True
    if not is_foreign:
        # Amid a table with our own header, "Total" may well be somebody's id.
        return is_generic and is_last if is_likely and (is_last or words.all[1:]) else None
    return is_generic or table.has_gaps(place) if is_likely else None


class _Table:
    def __init__(self, meanings: Meanings, gone: set[int]) -> None:
        self.meanings, self._gone = meanings, sorted(gone)
        self._columns = list(meanings.columns.values())
        self.places = [p for p in range(len(meanings.found.rows)) if p not in gone]
        self.totals: list[int] = []

    def labels(self) -> dict[int, str]:
        """Of the rows to look at: those at the ends, with a word for a total, or with no word."""
        meanings, ends = self.meanings, [*self.places[:1], *self.places[-_MOST_RESULTS:]]
        keys = set(map(meanings.header_for, ("id", "name", MODE)))
        labels = {p: label for p in ends if (label := label_of(meanings, p))}
        for column in self._columns:
            places = places_of(_says_total, column.raw) if _has_stem("\n".join(column.raw)) else []
            for place in places:
                # A remark does not count: a label is the first text of its row, or its name.
                if column.header in keys or label_of(meanings, place) == column.raw[place]:
                    labels[place] = column.raw[place]
        named = [c for c in self._columns if c.header in keys] or self._columns[:1]
        bare = self.places if keys != {""} or named[0].is_text else []
        for column in named:
            bare = [place for place in bare if not column.raw[place]]
        bare = bare if 2 * len(bare) < len(self.places) else []
        return labels | {place: "" for place in bare if not label_of(meanings, place)}

    def opens_a_level(self, place: int) -> bool:
        levels = [number_in(c.lstrip(".")) for c in self.meanings.cells(LEVEL)[place : place + 2]]
        return len(levels) > 1 and levels[1] > levels[0]

    def is_placed(self, place: int) -> bool:
        """Whether the row has an id, and says where in the tree it stands."""
        above = filter(None, map(self.meanings.cells, ("parent", LEVEL, OUTLINE)))
        is_named = any(self.meanings.cells("id", "name")[place : place + 1])
        return is_named and not all(is_blank(cells[place]) for cells in above)

    def has_a_mode(self, place: int) -> bool:
        return any(self.meanings.cells(MODE)[place : place + 1])

    def has_gaps(self, place: int) -> bool:
        """Whether it lacks what most rows have."""
        headers = set(map(self.meanings.header_for, ("id", "name", "quantity", MODE)))
        columns = [c for c in self._columns if c.header in headers or not self.meanings.used]
        return any(not c.cells[place] and 2 * c.filled >= len(c.cells) for c in columns)

    def has_the_only_gap(self, place: int) -> bool:
        return any(not c.cells[place] and c.filled == len(c.cells) - 1 for c in self._columns)

    @cached_property
    def rates(self) -> list[Floats]:
        rates = [self._numbers("failure_rate"), 1 / self._numbers("mean_life")]
        return [each for each in rates if not np.isnan(each).all()]

    @cached_property
    def figures(self) -> list[Floats]:
        return [*self.rates, *(column.numbers for column in self._columns if column.values)]

    def sums(self, place: int, columns: list[Floats]) -> int:
        """In how many columns it is the sum of its siblings, or of the rows since a total."""
        cells, first = self.meanings.cells("parent", LEVEL, "id"), place
        while cells and first and cells[first - 1] == cells[place]:
            first -= 1
        spans = [slice(first, place), slice(max(self.totals, default=-1) + 1, place)]
        is_at_an_end = place in (*self.places[:1], *self.places[-_MOST_RESULTS:])
        return sum(
            any(self._is_sum(values, place, span) for span in spans + [slice(None)] * is_at_an_end)
            for values in columns
        )

    def _is_sum(self, values: Floats, place: int, span: slice) -> bool:
        places = np.arange(len(values))[span]
        places = places[(values[span] > 0) & ~np.isin(places, [place, *self._gone, *self.totals])]
        sums = values[places].sum(), float(values[places] @ self._copies[places])
        is_rounded = values[place] >= _FINE_ENOUGH and values[place] in np.round(sums)
        return len(places) > 1 and (is_rounded or any(_agree(s, values[place]) for s in sums))

    def subtotals(self, rows: int) -> list[int]:
        """Under any label: rows that, with the rows they sum up, make the whole table or item."""
        meanings, skipped = self.meanings, [*self._gone, *self.totals]
        keys = [] if meanings.lacks(MODE) else meanings.cells("id", "name")
        groups = [by_item(keys[:rows]), [self.places[:rows]]] if meanings.lacks(MODE_RATIO) else []
        # Small counts add up by chance.
        figures = self.rates if meanings.used else [v for v in self.figures if (v > 50).any()]
        for values, items in product(figures, groups):
            sums, signs, sizable = list[int](), 0, 0
            is_counted = ((values > 0) & ~np.isin(np.arange(len(values)), skipped)).tolist()
            for item in items:
                places = [place for place in item if is_counted[place]]
                found, own = _blocks(values[places].tolist())
                # An item's own row may stand above its modes.
                if keys and found == [0] and not self.has_a_mode(places[0]):
                    continue
                sums += (places[n] for n in found)
                signs, sizable = signs + own, sizable + (len(places) > 2)
                if sizable > 20 + 5 * signs:
                    break
            # Among 5, 10 and 20, two sums in a row are chance.
            are_round = not keys and all(float(f"{v:.0e}") == v for v in values[:20] if v > 0)
            if signs >= max(3 if are_round else 2, sizable / 2):
                return sums + self._sums_of_one(values, sums)
        return []

    def _sums_of_one(self, values: Floats, sums: list[int]) -> list[int]:
        """Modes that are named as those `sums` are, and equal the next row."""
        modes = self.meanings.cells(MODE)
        names = {modes[place] for place in sums if modes} - {""}
        equal = np.flatnonzero(values[:-1] == values[1:]).tolist() if names else []
        return [place for place in equal if modes[place] in names]

    @cached_property
    def _copies(self) -> Floats:
        return np.nan_to_num(self._numbers("quantity"), nan=1)

    def _numbers(self, name: str) -> Floats:
        """With NaN for 0, which is a part that never fails or a life that is missing."""
        column = self.meanings.column(name)
        numbers = column.numbers if column else np.zeros(len(self.meanings.found.rows))
        return np.where(numbers > 1e-100, numbers, np.nan)


def _says_total(cell: str) -> bool:
    return _has_stem(cell) and words_of(cell).any(_TOTAL)


def _has_stem(text: str) -> bool:
    """Far quicker than a look at its words."""
    return any(map(text.lower().__contains__, _STEMS))


def _blocks(values: list[float]) -> tuple[list[int], int]:
    """The places of the sums, if most values fall into blocks that each has its sum at one end.

    There may be a grand total too. The second number counts the signs that this is no chance.
    """
    count, readings = len(values), [(0.0, 0, list[int]())]
    for grand, step in product((0, count - 1, None), (1, -1)) if count > 2 else ():
        places = [place for place in range(count)[::step] if place != grand]
        sizes = _block_sizes([values[place] for place in places])
        whole = sum(values[places[head]] for head in sizes)
        if grand is not None and not (len(sizes) > 1 and _agree(whole, values[grand])):
            continue
        # A row that equals the next is its sum only where a grand total says so.
        heads = [places[head] for head, size in sizes.items() if size > (grand is None)]
        signs = sum((size > 1) + (size > 2 and len(set(values[:9])) > 3) for size in sizes.values())
        covered = sum(size + 1 for size in sizes.values() if size) / len(places)
        if signs and covered >= 0.7:
            grands = [] if grand is None else [grand]
            readings.append((covered, signs + len(grands), sorted(heads + grands)))
    _, signs, heads = max(readings)
    return heads, signs


def _block_sizes(values: list[float]) -> dict[int, int]:
    """By the place of each block's first value, how many after it add up to it; 0 if none do."""
    sums, sizes, head, lone = [0.0, *accumulate(values)], {}, 0, 0
    while head < len(values) and lone < 20 + head / 2:
        end = bisect(sums, sums[head + 1] + values[head] * (1 + _ROUNDING)) - 1
        sizes[head] = end - head - 1 if _agree(sums[end] - sums[head + 1], values[head]) else 0
        head, lone = head + sizes[head] + 1, lone + (sizes[head] < 2)
    return sizes


def _agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_ROUNDING)
