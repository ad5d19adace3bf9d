"""Finds the columns of an FMECA sheet: the modes, their ratios, and the items that they are of."""

from collections import defaultdict
from itertools import takewhile

import numpy as np

from engine.errors import quoted
from engine.tables.recognition.columns import Column
from engine.tables.recognition.headers import WORDED
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import UNUSED, Question, means
from engine.tables.recognition.roles import MODE, MODE_RATIO, REFERENCES
from engine.tables.recognition.wordings import meaning_of, suggests

_CRITICALITY = "severity criticality rpn α тяжест* критичн*"
_LINE = "fmea fmeca fm mode line row seq sequence sl sr"
# Ratios are rounded to a few digits.
ROUNDING = 0.025


def is_fmeca(meanings: Meanings) -> bool:
    return any(suggests(h, MODE) or c.words.any(_CRITICALITY) for h, c in meanings.columns.items())


def take_modes(meanings: Meanings) -> None:
    free, ids = meanings.free, meanings.found.columns.get("id", [])
    ratios = [c for c in free if suggests(c.header, MODE_RATIO) and c.lies_in(0, 100)]
    sure = [column for column in ratios if suggests(column.header, MODE_RATIO, WORDED)]
    if meanings.lacks(MODE):
        modes = [column for column in free if suggests(column.header, MODE) and column.is_text]
        modes = [c for c in modes if suggests(c.header, MODE, WORDED)] or modes * bool(ratios)
        # Under any header, the modes are the last words before a column "Mode ratio".
        before = free[: free.index(sure[0])] if sure else []
        modes = modes or [column for column in before if column.is_text and not _names(column)][-1:]
        if not modes or (meanings.is_ours and len(set(ids) - {""}) == len(ids)):
            return
        meanings.take(min(modes, key=lambda column: not column.words.any("mode modes")), MODE)
    if ratios and meanings.lacks(MODE_RATIO):
        meanings.take((sure or ratios)[0], MODE_RATIO)


def find_items(meanings: Meanings) -> None:
    """Where the ids only number the lines of the sheet, another column names the items."""
    if meanings.lacks(MODE):
        return
    others = [column for column in meanings.free if _names(column) and column.filled]
    before = takewhile(lambda c: c is not meanings.column(MODE), meanings.columns.values())
    texts = [column for column in before if column in meanings.free and column.is_text]
    if meanings.lacks("id", "name") and (others or texts):
        meanings.take((others or texts)[0], "id")
    ids = meanings.column("id")
    if ids and ids.header not in meanings.given and len(ids.distinct) == len(ids.raw):
        names = filter(None, [*others, meanings.column("name")])
        if items := next((column for column in names if _gathers_modes(column, meanings)), None):
            _prefer(ids, items, meanings)
    keys = meanings.cells("id", "name")
    for column in meanings.free if keys else ():
        if meanings.lacks(MODE_RATIO) and adds_up_by_item(column, keys):
            meanings.take(column, MODE_RATIO)


def by_item(cells: list[str]) -> list[list[int]]:
    """The places of each item's rows. A blank goes on with the item above."""
    items, item = defaultdict(list), ""
    for place, cell in enumerate(cells):
        item = cell or item
        items[item].append(place)
    return list(items.values())


def _prefer(ids: Column, items: Column, meanings: Meanings) -> None:
    is_numbered = ids.raw == [str(n + 1) for n in range(len(ids.raw))]
    are_lines = ids.words.any(_LINE) or (is_numbered and not ids.words.any("item part tag"))
    if meanings.lacks(MODE_RATIO) and all(items.raw) and not are_lines:
        text = (
            f"Each row is read as an item of its own, since {quoted(ids.header)} differs, though "
            f"{quoted(items.header)} repeats with other modes."
        )
        merge = means(ids.header, UNUSED, "They are modes of one item")
        keep = means(ids.header, "id", "They are separate items")
        meanings.questions.append(Question(text, (merge, keep)))
        return
    del meanings.used[ids.header]
    meanings.declined.add(ids.header)
    if items.header not in meanings.used:
        meanings.take(items, "id")


def _gathers_modes(column: Column, meanings: Meanings) -> bool:
    """Whether some of the rows that agree in this column look like the modes of one item."""
    modes, ratios = meanings.cells(MODE), meanings.column(MODE_RATIO)
    most = (1 + ROUNDING) * (100 if ratios and np.nanmax(ratios.numbers, initial=0) > 1 else 1)
    return any(
        len({modes[place] for place in places} - {""}) > 1
        and not (ratios and ratios.numbers[places[:2]].sum() > most)
        for places in by_item(column.raw)
    )


def adds_up_by_item(column: Column, keys: list[str]) -> bool:
    is_other = meaning_of(column.header) and not suggests(column.header, MODE_RATIO)
    if is_other or column.words.any("effect contribution percent"):
        return False
    items = [places for places in by_item(keys) if places[1:]] if column.lies_in(0, 100) else []
    # Two whole numbers may well make 100 by chance.
    return any(
        all(abs(np.nansum(column.numbers[places]) - whole) <= ROUNDING * whole for places in items)
        for whole in (1, 100)[: len(items)]
    )


def _names(column: Column) -> bool:
    meaning = meaning_of(column.header)
    return meaning is not None and meaning.name in ("id", REFERENCES)
