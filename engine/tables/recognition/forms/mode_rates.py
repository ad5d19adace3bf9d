"""An FMECA item's rate, and each of its modes' share of it."""

import math
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from engine.errors import quoted
from engine.model import COLUMNS, parse_cell, unit_factor
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.columns import number_in
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.mode_columns import ROUNDING
from engine.tables.recognition.questions import Question, means
from engine.tables.recognition.roles import EFFECT_PROBABILITY, MODE_RATE, OF_THE_MODE


@dataclass(eq=False)
class Item:
    """`modes` holds the places of each mode's rows, and `shares` is empty if nothing gives them."""

    places: list[int]
    modes: list[list[int]]
    shares: list[float] = field(default_factory=list)
    # Those that differ from the first that the item's rows have.
    cells: dict[str, str] = field(default_factory=dict)


def first_of(values: list[float], places: Iterable[int]) -> float:
    for place in places:
        if not math.isnan(values[place]):
            return values[place]
    return math.nan


def values_of(draft: Draft, name: str) -> list[float]:
    """In hours or per hour. NaN for a blank, and for what validation will refuse."""
    return list(map(cache(partial(_value, name, draft.units.get(name, ""))), draft.column(name)))


def _value(name: str, unit: str, cell: str) -> float:
    with suppress(ValueError):
        return parse_cell(COLUMNS[name], cell, unit_factor(COLUMNS[name], unit) or 1.0)
    return math.nan


def _text_of_rate(draft: Draft, name: str, rate: float) -> str:
    return text_of(draft, name, rate if name == "failure_rate" else 1 / rate if rate else math.inf)


def text_of(draft: Draft, name: str, value: float) -> str:
    if math.isinf(value):
        return "never"
    factor = unit_factor(COLUMNS[name], draft.units.get(name, "")) or 1.0
    return f"{value / factor:.12g}"


def shares_in(draft: Draft, role: str) -> list[float]:
    """As fractions, from a column in fractions or in per cent. NaN for a blank."""
    cells, header = draft.role(role) or [""] * len(draft.rows), draft.header(role)
    known = {cell: number_in(cell) for cell in set(cells)}
    in_percent = any(value > 1 and "%" not in cell for cell, value in known.items())
    known = {c: v / 100 if in_percent and "%" not in c else v for c, v in known.items()}
    faulty = {cell for cell, value in known.items() if not (is_blank(cell) or 0 <= value <= 1)}
    for place in (place for place, cell in enumerate(cells) if cell in faulty):
        draft.refuse(place, header, "This is no share. Give one from 0 to 1, such as 0.6 or 60%.")
    return [math.nan if cell in faulty else known[cell] for cell in cells]


def share_by_ratios(draft: Draft, items: list[Item], ratios: list[float], header: str) -> None:
    short, over = [], []
    for item in items:
        shares = [first_of(ratios, mode) for mode in item.modes]
        # The causes of a mode may each have a part of its ratio.
        if len(item.modes) < len(item.places):
            sums = [sum(ratios[p] for p in mode if ratios[p] > 0) for mode in item.modes]
            shares = sums if abs(sum(sums) - 1) <= ROUNDING else shares
        if len(shares) == 1 and math.isnan(shares[0]):
            shares = [1.0]
        if not (total := sum(shares)) > 0:
            continue
        if total < 1 - ROUNDING:
            short.append(item.places[0])
        elif total > 1 + ROUNDING:
            over.append(item.places[0])
        item.shares = shares if total < 1 - ROUNDING else [share / total for share in shares]
    draft.note(short, header, "The ratios add up to less than 1. The item's whole rate counts.")
    draft.note(over, header, "The ratios add up to more than 1, and are scaled down to it.")


def settle_rates(draft: Draft, items: list[Item], name: str) -> None:
    """For mean_life or failure_rate, which may be the item's or each mode's own."""
    header, values = draft.header(name), values_of(draft, name)
    rates = values if name == "failure_rate" else [1 / v if v else math.nan for v in values]
    by_mode = {
        item: [first_of(rates, mode) for mode in item.modes] for item in items if item.modes[1:]
    }
    kinds = {item: _kind(item, own, rates) for item, own in by_mode.items()}
    count = Counter(kinds.values())
    of_modes = draft.meanings.used[header].name == OF_THE_MODE[name]
    if not of_modes and count["own"] >= max(count["same"] + count["unlike"], 1):
        of_modes = True
        draft.guesses.append(
            f"{quoted(header)} differs between an item's modes, so it is read as each mode's own, "
            "and their rates are added."
        )
    if not of_modes:
        _count_once(draft, name, kinds, values)
        return
    for item, own in by_mode.items():
        if kinds[item] != "heading":
            _add_up(draft, name, item, own)


def _kind(item: Item, own: list[float], rates: list[float]) -> str:
    """How an item's rates stand: "once", "same" on every row, each mode's "own", or "unlike"."""
    given = [rate for rate in own if not math.isnan(rate)]
    if item.places[0] != item.modes[0][0] and not math.isnan(rates[item.places[0]]):
        return "heading"
    if len(given) < 2:
        return "once"
    if math.isclose(min(given), max(given), rel_tol=1e-6):
        # Equal ratios give equal rates either way.
        return "either" if item.shares and len(set(item.shares)) == 1 else "same"
    if not item.shares:
        return "own"
    total = sum(given) / sum(item.shares)
    fits = (abs(r / total - s) <= ROUNDING for r, s in zip(own, item.shares, strict=True))
    return "own" if all(fits) else "unlike"


def _count_once(draft: Draft, name: str, kinds: dict[Item, str], values: list[float]) -> None:
    header = draft.header(name)
    message = (
        "The item's rows differ in this. Give them all the item's, or say that it is each mode's "
        f'own, as with --column "{header}={OF_THE_MODE[name]}".'
    )
    for item, kind in kinds.items():
        for place in item.places if kind in ("own", "unlike") else ():
            if not math.isnan(values[place]):
                draft.refuse(place, header, message)
    unshared = any(kind == "same" and not item.shares for item, kind in kinds.items())
    if unshared and header not in draft.meanings.given and not draft.role(MODE_RATE):
        unit = f" [{draft.units[name]}]" if draft.units[name] else ""
        text = f"{quoted(header)} is the same on all of an item's rows, and is counted once."
        each = means(header, OF_THE_MODE[name] + unit, "Add it up")
        once = means(header, name + unit, "Count it once")
        draft.questions.append(Question(text, (each, once)))


def _add_up(draft: Draft, name: str, item: Item, rates: list[float]) -> None:
    blank = [mode[0] for mode, rate in zip(item.modes, rates, strict=True) if math.isnan(rate)]
    if len(blank) == len(rates):
        return
    for place in blank:
        if not draft.cells[name][place]:
            message = "This mode has none, unlike the item's others. Give one, or delete the row."
            draft.refuse(place, draft.header(name), message)
    total = sum(rate for rate in rates if rate > 0)
    item.cells[name] = _text_of_rate(draft, name, total)
    item.shares = [rate / total if rate > 0 else 0.0 for rate in rates] if total else []


def share_by_mode_rates(draft: Draft, items: list[Item]) -> None:
    """Where the items have a rate and so have their modes, those give the shares."""
    rates = list(map(number_in, draft.role(MODE_RATE) or ()))
    for item in items if rates else ():
        own = [first_of(rates, mode) for mode in item.modes]
        if not item.shares and sum(own) > 0:
            item.shares = [rate / sum(own) for rate in own]


def weigh_by_effect(draft: Draft, items: list[Item]) -> None:
    """Only the share β of a mode's failures has the effect."""
    betas, header = shares_in(draft, EFFECT_PROBABILITY), draft.header(EFFECT_PROBABILITY)
    scatter = [draft.cells[name] for name in ("cv", "shape") if name in draft.cells]
    for item in items:
        own = np.nan_to_num([first_of(betas, m) for m in item.modes or [item.places]], nan=1)
        if (own == 1).all():
            continue
        if any(cells[place] for cells in scatter for place in item.places):
            draft.refuse(item.places[0], header, "Only a constant rate can be weighted. Clear it.")
        if not item.shares and np.ptp(own):
            draft.refuse(item.places[0], header, "The modes need ratios to be weighted. Give them.")
        kept = [share * beta for share, beta in zip(item.shares, own.tolist(), strict=False)]
        weight = sum(kept) + 1 - sum(item.shares) if item.shares else float(own[0])
        item.shares = [share / weight for share in kept] if weight > 0 else []
        for name in filter(draft.cells.__contains__, OF_THE_MODE):
            cells = item.cells.get(name), *(draft.cells[name][place] for place in item.places)
            if (value := _value(name, draft.units[name], next(filter(None, cells), ""))) > 0:
                rate = value if name == "failure_rate" else 1 / value
                item.cells[name] = _text_of_rate(draft, name, weight * rate)
    del draft.own[header]
    draft.guesses.append(f"The rates are weighted by {quoted(header)}.")
