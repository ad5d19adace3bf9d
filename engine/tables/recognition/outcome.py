"""What a table of parts comes to, and the questions that an implausible outcome raises."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import quoted
from engine.formatting import counted, number, rough_duration
from engine.model import (
    COLUMNS,
    HOURS_PER_YEAR,
    Cells,
    Equipment,
    hours_in,
    split_digits,
    unit_factor,
)
from engine.tables.files.table_finding import Found
from engine.tables.recognition.cell_forms import number_in
from engine.tables.recognition.columns import median
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.headers import UNITS
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import Question, about_meaning, about_rows, about_unit
from engine.tables.recognition.roles import LIVES, LOGIC, TOTAL_RATE
from engine.tables.recognition.wordings import meaning_of, suggests
from engine.tables.recognition.words import USAGE, key_of, words_of

# In hours: the least that is plausible where the header names no unit, the least where it names
# one, and the most. For a rate, these are lives.
_PLAUSIBLE = {
    "mean_life": (1000, 24, 1e10),
    "scale": (1000, 24, 1e10),
    "failure_rate": (1001, 24, 1e11),
    "replace_time": (0, 1 / 60, HOURS_PER_YEAR),
    "lead_time": (201, 0, 5 * HOURS_PER_YEAR),
    "age": (101, 0, 150 * HOURS_PER_YEAR),
    "test_every": (100, 0, 100 * HOURS_PER_YEAR),
    "renew_every": (100, 0, 100 * HOURS_PER_YEAR),
    "warning_time": (24, 0, 100 * HOURS_PER_YEAR),
}
_FAR_OUT, _LONG_IN_DAYS, _ROWS_LOOKED_AT = 300, 10_000, 200
_UNNUMBERED = re.compile(r"(?<!\d )\b[^\W\d]{3,}\b(?! \d)")


def outcome_of(obj: Equipment) -> str:
    """As in "4 rows, 6 parts; 12 part failures a year"."""
    tree, size = obj.tree, f"{counted(obj.rows, 'row')}, {counted(obj.parts, 'part')}"
    rate = float(np.nansum((tree.copies / tree.lives.mean)[tree.is_part]))
    if not rate:
        return f"{size}; none fails with time"
    if rate * HOURS_PER_YEAR < 2:
        return f"{size}; a part failure every {rough_duration(1 / rate)}"
    return f"{size}; {number(rate * HOURS_PER_YEAR, 2)} part failures a year"


def doubts(draft: Draft, table: pd.DataFrame, recalled: frozenset[str]) -> Iterator[Question]:
    """`table` is the draft's, as it will be validated. A unit given for it is believed."""
    meanings, cells, some = draft.meanings, Cells(table), Cells(table[:: len(table) // 1000 + 1])
    names = [name for name in _PLAUSIBLE if name in draft.cells and meanings.header_for(name)]
    hours = {name: _hours(cells if name in LIVES else some, name) for name in names}
    lives = np.fmin.reduce([np.full(len(cells), np.nan), *(hours[n] for n in LIVES if n in hours)])
    is_mostly_down = median(hours.get("replace_time", lives * 0)) > median(lives) / 2
    for name, values in hours.items():
        header, unit = draft.header(name), draft.units[name]
        usual, (bare, named, most) = median(values), _PLAUSIBLE[name]
        has_units = any(split_digits(cell)[2] for cell in draft.cells[name][:50])
        is_given = "[" in meanings.given.get(header, "")
        if is_given and key_of(header) in recalled:
            # Hours under a kept answer of years make lives of millennia.
            is_ancient = name != "failure_rate" and unit != "h" and usual > 1000 * HOURS_PER_YEAR
            if usual < named or usual > most or is_ancient:
                yield _about_unit(draft, name, usual, True)
        if is_given or has_units:
            continue
        # Our own headers say that they are in hours, and a tiny example is no mistake.
        is_example = header.startswith(name) and (unit or len(np.unique(values[values > 0])) < 3)
        least = named if unit or header == name else bare
        least = int(name == "failure_rate") if is_example else least
        least = max(least, bare) if is_mostly_down and name in LIVES and not unit else least
        is_slow = is_mostly_down and name == "replace_time" and median(lives) > 500
        # Distances and cycles are no time in any unit.
        is_known = unit_factor(COLUMNS[name], unit) is not None or words_of(unit).any(USAGE)
        is_foreign = header in meanings.given and not (unit or meaning_of(header))
        is_odd = is_slow or usual < least or (usual > most and header != name)
        if not is_known or is_foreign or is_odd or not (unit or _may_be_hours(draft, name)):
            yield _about_unit(draft, name, usual, is_known)
    far_out = np.flatnonzero((lives < 24) & (_FAR_OUT * lives < median(lives))).tolist()
    far_out = [place for place in far_out if draft.rows[place] not in draft.said]
    if far_out and not meanings.is_ours:
        doubt = "would fail daily, unlike the other parts. If the unit is wrong, correct the file"
        yield about_rows([draft.rows[p] for p in far_out], [cells.ids[p] for p in far_out], doubt)
    yield from _doubt_shape(meanings)
    yield from _doubt_line_rates(draft)


def _hours(cells: Cells, name: str) -> Floats:
    values = cells.numbers(name)
    values = np.where((values > 1e-100) & (values < np.inf), values, np.nan)
    return 1 / values if name == "failure_rate" else values


def names_another_unit(found: Found, header: str) -> bool:
    """Whether a title, or a remark or footer about this column, has one that is not the hour."""
    top, texts = found.grid.rows.index(found.header_row), list[str]()
    for cells in found.grid.columns:
        below = cells[top + 1 :]
        ends = {*below[:_ROWS_LOOKED_AT], *below[-_ROWS_LOOKED_AT:]}
        texts += *cells[:top], *(cell for cell in ends if header in cell)
    # Neither "5 year plan" nor "Year 2024" states a unit.
    words = (w for text in texts for w in _UNNUMBERED.findall(words_of(text).joined))
    return any((hours_in(word) or 1) not in (1, 1 / 3600) for word in words)


def _may_be_hours(draft: Draft, name: str) -> bool:
    """Not if the file names another unit, or other numbers imply one."""
    header, meanings = draft.header(name), draft.meanings
    others = [c for h, c in meanings.columns.items() if h not in meanings.used]
    if names_another_unit(draft.found, header):
        return False
    if name != "mean_life" or meanings.is_ours:
        return True
    lives = meanings.columns[header].numbers
    with np.errstate(all="ignore"):
        # The same lives in years or in hours, or as failures a year.
        figures = [c.numbers for c in others if c.values]
        days = [median(abs(np.log(d / lives))) for v in figures for d in (365 * v, v / 24, 365 / v)]
    beside = meanings.used.get(meanings.header_for("age", "replace_time"))
    is_beside_days = beside and beside.unit == "days" and median(lives) < _LONG_IN_DAYS
    return not (is_beside_days or any(error < 0.05 for error in days))


def _doubt_line_rates(draft: Draft) -> Iterator[Question]:
    """The rates may be for all of a row's copies: a total or a column for one copy shows it."""
    meanings, grid = draft.meanings, draft.found.grid
    column, counts = meanings.column("failure_rate"), meanings.column("quantity")
    if not (column and counts) or column.header in meanings.given or meanings.is_ours:
        return
    rates, copies = column.numbers, counts.numbers
    several, plain = (copies > 1) & (rates > 0), np.nansum(rates)
    gone = [place for place, row in enumerate(grid.rows) if row in draft.left_out]
    totals = [number_in(cell) for place in gone[-_ROWS_LOOKED_AT:] for cell in grid.row(place)]
    is_summed = np.isclose(totals, plain, 0.005, 0).any()
    is_summed &= np.nansum(rates * copies) > 1.02 * plain
    others = [c.numbers for h, c in meanings.columns.items() if h not in meanings.used and c.values]
    # A handbook's rate of one copy is the product of a base rate and its factors.
    with np.errstate(all="ignore"):
        lines = [one * copies for one in [*others, np.prod(others, axis=0)] if others]
    is_product = any(np.allclose(line[several], rates[several], 0.02, 0) for line in lines)
    if several.any() and (is_summed or is_product):
        doubt = "is read as the rate of one copy, though it seems to be for all"
        ways = {TOTAL_RATE: "For all of the row's copies", "failure_rate": "For one copy"}
        yield about_meaning(column.header, doubt, ways, draft.units["failure_rate"])


def _about_unit(draft: Draft, name: str, usual: float, is_known: bool) -> Question:
    header, column, unit = draft.header(name), COLUMNS[name], draft.units[name]
    unit, what = unit or UNITS[column.kind][0], "life" if name in LIVES else column.label.lower()
    size, (_, least, most) = unit_factor(column, unit) or 1, _PLAUSIBLE[name]

    def is_plausible(other: str) -> bool:
        ratio = (unit_factor(column, other) or 1) / size
        return least <= (usual / ratio if column.kind == "rate" else usual * ratio) <= most

    units = [each for each in UNITS[column.kind] if each != unit and is_plausible(each)]
    text = f"As it is read, {quoted(header)} gives a typical {what} of {rough_duration(usual)}."
    text = text if is_known else f"The unit of {quoted(header)} is not one that we know."
    target = draft.meanings.used[header].name
    units = [*units, unit] if is_known else list(UNITS[column.kind])
    return about_unit(text, header, target, units)


def _doubt_shape(meanings: Meanings) -> Iterator[Question]:
    """The beta beside a constant rate, or beside votes, may be the common cause."""
    beta = meanings.column("shape")
    if not beta or beta.words.any("shape weibull") or beta.header in meanings.given:
        return
    is_odd = meanings.lacks("mean_life") or any(suggests(h, LOGIC) for h in meanings.columns)
    if is_odd and meanings.lacks("scale"):
        share = "common_cause" if beta.lies_in(0, 1) else "common_cause [%]"
        doubt = "is read as a Weibull shape, though no column gives a scale"
        yield about_meaning(beta.header, doubt, {share: "Common cause", "shape": "Weibull shape"})
