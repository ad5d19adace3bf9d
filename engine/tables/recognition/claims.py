"""What one column may mean: what its header says, as far as its cells bear that out."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from engine.model import COLUMNS, parse_cell, parse_choice, recorded_in, split_header, unit_factor
from engine.tables.recognition import mode_columns
from engine.tables.recognition.cell_forms import span_in
from engine.tables.recognition.columns import Column, number_in
from engine.tables.recognition.headers import POSSIBLE, WORDED, Meaning, with_unit
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.outlines import holds_levels, holds_outline
from engine.tables.recognition.roles import EFFECT_PROBABILITY
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import meaning_of

# Under these headers, older tables have things of the user's own.
LATE = ("when_down", "switch_back", "renew_time", "renew_cost", "life_factor")


def claim_of(column: Column, meanings: Meanings) -> Meaning | None:
    found, language = meanings.found, meanings.language
    if found.grid.exact:
        return meaning_of(column.header, language) if split_header(column.header)[0] else None
    meaning, below = meaning_of(column.written, language), found.units.get(column.header)
    if meaning and below and meaning.rank >= WORDED:
        meaning = meaning_of(f"{column.written} [{below}]", language)
    elif meaning and below and meaning.kind in ("duration", "rate", "number"):
        unit = (with_unit(replace(meaning, unit=""), f"[{below}]", language) or meaning).unit
        # Two units that differ make one that validation refuses.
        units = dict.fromkeys(filter(None, (meaning.unit, unit)))
        meaning = replace(meaning, unit=" or ".join(units))
    if meaning is None:
        return None
    if meaning.name == "shape" and (other := _other_beta(column, meaning, meanings)):
        return other
    if meaning.name in (LEVEL, OUTLINE) and holds_outline(column.raw):
        return replace(meaning, name=OUTLINE)
    if meaning.name in LATE and column.filled and not _is_readable(column, meaning):
        return replace(meaning, rank=POSSIBLE)
    return meaning if _fits(column, meaning, meanings) else None


def holds_depths(column: Column) -> bool:
    """Whole numbers that start at their least, and never rise by more than one."""
    values = [number_in(cell.lstrip(".")) for cell in column.raw[:500]]
    steps = [second - first for first, second in pairwise(values)]
    whole = all(value % 1 == 0 for value in values)
    return whole and bool(steps) and values[0] == min(values) <= 1 and max(steps) == 1


def _fits(column: Column, meaning: Meaning, meanings: Meanings) -> bool:
    name, is_worded = meaning.name, meaning.rank >= WORDED
    if name in ("id", "name") and column.header != name:
        return any(column.raw) or not column.raw
    if name == LEVEL:
        return holds_depths(column) if is_worded else holds_levels(column.raw)
    if name == "failure_modes":
        return column.header == name
    if name == "law":
        return not (column.is_numeric and mode_columns.is_fmeca(meanings))
    if name == "assumed":
        return not column.filled or any(map(recorded_in, column.distinct))
    if name == "stock" and re.search(r"(no\.?|#|nr\.?)$", column.header, re.IGNORECASE):
        return False
    if name == "quantity" and is_worded and column.distinct == ["1"]:
        return False
    if meaning.kind == "text" or not (meaning.vague or is_worded):
        return True
    # A sure header is used even over faulty cells, so that validation names them.
    has_digits = meaning.rank == WORDED and column.share(lambda cell: cell[0].isdigit()) > 0
    return has_digits or column.is_numeric


def _other_beta(column: Column, meaning: Meaning, meanings: Meanings) -> Meaning | None:
    """A criticality sheet's β is a probability, and a safety table's is the common cause."""
    names = {m.name for m in map(meaning_of, meanings.columns) if m}
    if column.header == "shape" or column.words.any("shape weibull") or "scale" in names:
        return None
    is_weibull = any("weibull" in " ".join(c.raw[:300]).lower() for c in meanings.columns.values())
    if column.lies_in(0, 1) and mode_columns.is_fmeca(meanings) and not is_weibull:
        return Meaning(EFFECT_PROBABILITY, rank=POSSIBLE)
    is_small = column.lies_in(0, 1) and any(0 < v < COLUMNS["shape"].low for v in column.values)
    if meaning.unit == "%" or is_small:
        return Meaning("common_cause", meaning.unit, POSSIBLE)
    return None


def _is_readable(column: Column, meaning: Meaning) -> bool:
    declared = COLUMNS[meaning.name]
    factor = unit_factor(declared, meaning.unit)
    for cell in column.sample if factor else ():
        # Whichever decimal mark the file turns out to have.
        for text in (cell.replace(",", ""), cell.replace(".", "").replace(",", ".")):
            with suppress(ValueError):
                if declared.choices:
                    parse_choice(declared, text)
                elif not (declared.kind == "duration" and span_in(cell)):
                    parse_cell(declared, text, factor or 1)
                return True
    return False
