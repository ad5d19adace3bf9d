"""Makes one row of each item on an FMECA sheet, and keeps its modes in `failure_modes`."""

import math
from functools import cache
from itertools import starmap, zip_longest
from operator import mul

from engine.errors import Problem
from engine.formatting import counted
from engine.model import COLUMNS, LIFE_COLUMNS, Mode, modes_text
from engine.tables.recognition.cell_forms import without_blank_words
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms import mode_rates
from engine.tables.recognition.forms.mode_groups import group_items, group_modes
from engine.tables.recognition.forms.mode_rates import Item, first_of, text_of, values_of
from engine.tables.recognition.forms.wearing_modes import Wearing, set_apart_wearing
from engine.tables.recognition.questions import Routine
from engine.tables.recognition.roles import EFFECT_PROBABILITY, MODE, MODE_RATIO, OF_THE_MODE

_TIMES, _COSTS = ("replace_time", "diagnose_time"), ("replace_cost", "diagnose_cost")
# Where an item's modes differ in these, it gets the one that promises least.
_CAUTIOUS = {
    "warning_time": min, "test_every": max, "renew_every": min, "lead_time": max, "stock": min,
    "age": max, "common_cause": max,
}  # fmt: skip
_DIFFERENT = "The rows of one item differ in this. Give them the same, or each item its own id."


def merge_modes(draft: Draft) -> Wearing:
    """Gives the modes that need rows of their own, to be added once the tree is built."""
    modes = draft.role(MODE)
    if modes is None:
        if header := draft.meanings.header_for(MODE_RATIO):
            message = f"Ratios need the modes that they are of. Say which column means {MODE}."
            draft.problems.append(Problem(message, header))
        if draft.role(EFFECT_PROBABILITY):
            items = [Item([place], []) for place in range(len(draft.rows))]
            mode_rates.weigh_by_effect(draft, items)
            _merge(draft, items)
        return {}
    modes = without_blank_words(modes)
    ratios = mode_rates.shares_in(draft, MODE_RATIO)
    items = [Item(rows, group_modes(rows, modes)) for rows in group_items(draft, modes, ratios)]
    mode_rates.share_by_ratios(draft, items, ratios, draft.header(MODE_RATIO))
    mode_rates.share_by_mode_rates(draft, items)
    wearing = set_apart_wearing(draft, items, modes)
    plain = [item for item in items if draft.rows[item.places[0]] not in wearing]
    for name in filter(draft.cells.__contains__, OF_THE_MODE):
        mode_rates.settle_rates(draft, plain, name)
    if draft.role(EFFECT_PROBABILITY):
        mode_rates.weigh_by_effect(draft, items)
    _describe(draft, plain, modes)
    _refuse_differences(draft, plain)
    if len(items) < len(modes):
        note = (
            f"The {len(modes):,} rows are read as failure modes of {counted(len(items), 'item')}."
        )
        draft.guesses.append(Routine(note))
    for role in (MODE, MODE_RATIO):
        draft.own.pop(draft.header(role), None)
    _merge(draft, items)
    return wearing


def _describe(draft: Draft, items: list[Item], names: list[str]) -> None:
    """Times and costs that differ by mode are kept with it, and the item gets their mean."""
    own: dict[str, dict[Item, list[float]]] = {}
    for name in filter(draft.cells.__contains__, (*_TIMES, *_COSTS)):
        own[name] = _by_mode(items, values_of(draft, name))
        for item, values in own[name].items():
            weights = item.shares or [1.0] * len(values)
            item.cells[name] = text_of(draft, name, sum(map(mul, weights, values)) / sum(weights))
        message = "The item's modes differ in this and have no ratios, so their plain mean is used."
        draft.note((i.places[0] for i in own[name] if not i.shares), draft.header(name), message)
    times, costs = own.get("replace_time", {}), own.get("replace_cost", {})
    # A sheet repeats the same few lists of modes.
    text = cache(lambda modes: modes_text(starmap(Mode, modes)))
    for item in (item for item in items if item.modes):
        named = [names[mode[0]] for mode in item.modes]
        modes = zip_longest(named, item.shares, times.get(item, ()), costs.get(item, ()))
        item.cells["failure_modes"] = text(tuple(modes))


def _by_mode(items: list[Item], values: list[float]) -> dict[Item, list[float]]:
    """For the items whose modes differ. A mode without a value has the item's first."""
    differing = {}
    for item in items:
        own = [first_of(values, mode) for mode in item.modes]
        if math.isnan(sum(own)):
            usual = first_of(values, item.places)
            own = [usual if math.isnan(value) else value for value in own]
        if own and min(own) < max(own):
            differing[item] = own
    return differing


def _refuse_differences(draft: Draft, items: list[Item]) -> None:
    """In what is the item's alone. A cell that cannot be read is kept for validation to refuse."""
    several = [item for item in items if item.places[1:]]
    for name, cells in draft.cells.items():
        if name not in COLUMNS or not COLUMNS[name].is_numeric:
            continue
        values = values_of(draft, name)
        unread = {place for place, cell in enumerate(cells) if cell and math.isnan(values[place])}
        may_differ = name in (*_TIMES, *_COSTS, *LIFE_COLUMNS)
        for item in () if may_differ and not unread else several:
            filled = [place for place in item.places if cells[place]]
            if faulty := unread.intersection(filled):
                item.cells[name] = cells[min(faulty)]
            elif may_differ or len({values[place] for place in filled}) < 2:
                continue
            elif name in _CAUTIOUS:
                item.cells[name] = cells[_CAUTIOUS[name](filled, key=values.__getitem__)]
            else:
                for place in filled:
                    draft.refuse(place, draft.header(name), _DIFFERENT)
        if name in _CAUTIOUS:
            which = "least" if _CAUTIOUS[name] is min else "greatest"
            message = f"The item's modes differ in this, so it gets the {which}."
            draft.note(
                (i.places[0] for i in several if name in i.cells), draft.header(name), message
            )


def _merge(draft: Draft, items: list[Item]) -> None:
    added = {name: None for item in items for name in item.cells}
    for name in dict.fromkeys([*draft.cells, *added]):
        cells = draft.column(name)
        draft.cells[name] = [
            item.cells[name]
            if name in item.cells
            else next(filter(None, map(cells.__getitem__, item.places)), "")
            for item in items
        ]
    for header, cells in draft.own.items():
        draft.own[header] = [
            "; ".join(dict.fromkeys(filter(None, map(cells.__getitem__, item.places))))
            for item in items
        ]
    draft.rows = [draft.rows[item.places[0]] for item in items]
