"""An FMECA item's rate, and each of its modes' share of it."""

import math
from collections import Counter

import numpy as np

from engine.errors import quoted
from engine.tables.recognition.cell_forms import each, is_blank, number_in, places_of
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.mode_items import Item, first_filled, first_of
from engine.tables.recognition.mode_columns import ROUNDING
from engine.tables.recognition.questions import about_meaning
from engine.tables.recognition.roles import EFFECT_PROBABILITY, MODE_RATE, MODE_RATIO, OF_THE_MODE


def shares_in(draft: Draft, role: str) -> list[float]:
    """As fractions, from a column in fractions or in per cent. NaN for a blank."""
    cells = draft.role(role) or [""] * len(draft.rows)
    whole = 100 if any(number_in(cell) > 1 and "%" not in cell for cell in set(cells)) else 1

    def share_in(cell: str) -> float:
        share = number_in(cell) / (1 if "%" in cell else whole)
        return share if 0 <= share <= 1 else math.nan

    faulty = places_of(lambda cell: math.isnan(share_in(cell)) and not is_blank(cell), cells)
    message = "This is no share. Give one from 0 to 1, such as 0.6 or 60%."
    draft.refuse(faulty, draft.header(role), message)
    return each(share_in, cells)


def share_out(draft: Draft, items: list[Item], ratios: list[float]) -> None:
    """By the ratios, or else by the modes' rates if those stand beside the items' own."""
    short, over, rates = list[int](), list[int](), each(number_in, draft.role(MODE_RATE) or [])
    for item in items:
        shares = item.by_mode(ratios)
        # The causes of a mode may each have a part of its ratio.
        if len(item.modes) < len(item.places):
            sums = [sum(ratios[p] for p in mode if ratios[p] > 0) for mode in item.modes]
            shares = sums if abs(sum(sums) - 1) <= ROUNDING else shares
        shares = [1.0] if len(shares) == 1 and math.isnan(shares[0]) else shares
        if (total := sum(shares)) > 0:
            item.shares = shares if total < 1 - ROUNDING else _scaled(shares)
            if abs(total - 1) > ROUNDING:
                (short if total < 1 else over).append(item.places[0])
        elif rates:
            item.shares = _scaled(item.by_mode(rates))
    header = draft.header(MODE_RATIO)
    draft.note(short, header, "The ratios add up to less than 1. The item's whole rate counts.")
    draft.note(over, header, "The ratios add up to more than 1, and are scaled down to it.")


def settle_rates(draft: Draft, items: list[Item], name: str) -> None:
    """For mean_life or failure_rate, which may be the item's or each mode's own."""
    header, values = draft.header(name), draft.values(name)
    rates = values if name == "failure_rate" else [1 / v if v else math.nan for v in values]
    kinds = {item: _kind(item, rates) for item in items if item.modes[1:]}
    count = Counter(kinds.values())
    if draft.meanings.used[header].name != OF_THE_MODE[name]:
        if count["own"] < max(count["same"] + count["unlike"], 1):
            _count_once(draft, name, kinds, values)
            return
        draft.guesses.append(
            f"{quoted(header)} differs between an item's modes, so it is read as each mode's own, "
            "and their rates are added."
        )
    message = "This mode has none, unlike the item's others. Give one, or delete the row."
    for item, kind in kinds.items():
        own = item.by_mode(rates)
        blank = [mode[0] for mode, rate in zip(item.modes, own, strict=True) if math.isnan(rate)]
        if kind != "heading" and len(blank) < len(own):
            draft.refuse((p for p in blank if not draft.cells[name][p]), header, message)
            own = [rate if rate > 0 else 0.0 for rate in own]
            item.cells[name], item.shares = _text_of_rate(draft, name, sum(own)), _scaled(own)


def _kind(item: Item, rates: list[float]) -> str:
    """How an item's rates stand: "once", "same" on every row, each mode's "own", or "unlike"."""
    own = item.by_mode(rates)
    given = [rate for rate in own if not math.isnan(rate)]
    if item.places[0] != item.modes[0][0] and not math.isnan(rates[item.places[0]]):
        return "heading"
    if len(given) < 2:
        return "once"
    if math.isclose(min(given), max(given), rel_tol=1e-6):
        # Equal ratios give equal rates either way.
        return "either" if len(set(item.shares)) == 1 else "same"
    per_rate = sum(item.shares) / sum(given)
    fits = (abs(r * per_rate - s) <= ROUNDING for r, s in zip(own, item.shares, strict=False))
    return "own" if all(fits) else "unlike"


def _count_once(draft: Draft, name: str, kinds: dict[Item, str], values: list[float]) -> None:
    header, of_the_mode = draft.header(name), OF_THE_MODE[name]
    message = (
        "The item's rows differ in this. Give them all the item's, or say that it is each mode's "
        f'own, as with --column "{header}={of_the_mode}".'
    )
    differing = (item for item, kind in kinds.items() if kind in ("own", "unlike"))
    places = (place for item in differing for place in item.places)
    draft.refuse((place for place in places if not math.isnan(values[place])), header, message)
    unshared = any(kind == "same" and not item.shares for item, kind in kinds.items())
    if unshared and not (draft.is_given(name) or draft.role(MODE_RATE)):
        doubt = "is the same on all of an item's rows, and is counted once"
        ways = {of_the_mode: "Add it up", name: "Count it once"}
        draft.questions.append(about_meaning(header, doubt, ways, draft.units[name]))


def weigh_by_effect(draft: Draft, items: list[Item]) -> None:
    """Only the share β of a mode's failures has the effect."""
    betas, header = shares_in(draft, EFFECT_PROBABILITY), draft.header(EFFECT_PROBABILITY)
    scatter = [draft.cells[name] for name in ("cv", "shape") if name in draft.cells]
    for item in items:
        own = np.nan_to_num(item.by_mode(betas) or [first_of(betas, item.places)], nan=1).tolist()
        if set(own) == {1}:
            continue
        if any(first_filled(cells, item.places) for cells in scatter):
            draft.refuse(item.places[:1], header, "Only a constant rate can be weighted. Clear it.")
        if not item.shares and len(set(own)) > 1:
            message = "The modes need ratios to be weighted. Give them."
            draft.refuse(item.places[:1], header, message)
        kept = [share * beta for share, beta in zip(item.shares, own, strict=False)]
        weight = sum(kept) + 1 - sum(item.shares) if item.shares else own[0]
        item.shares = [share / weight for share in kept] if weight > 0 else []
        for name in filter(draft.cells.__contains__, OF_THE_MODE):
            cell = item.cells.get(name) or first_filled(draft.cells[name], item.places)
            if (value := draft.value(name, cell)) > 0:
                rate = value if name == "failure_rate" else 1 / value
                item.cells[name] = _text_of_rate(draft, name, weight * rate)
    del draft.own[header]
    draft.guesses.append(f"The rates are weighted by {quoted(header)}.")


def _scaled(shares: list[float]) -> list[float]:
    """To a sum of 1. Nothing if one is missing or all are 0."""
    total = sum(shares)
    return [share / total for share in shares] if total > 0 else []


def _text_of_rate(draft: Draft, name: str, rate: float) -> str:
    return draft.text(name, rate if name == "failure_rate" else 1 / rate if rate else math.inf)
