"""From the plant model's columns to checked swaps, shelves, ages, tests and reserves."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.errors import Problem, quoted, suggestion
from engine.model.ancestry import NOBODY, nearest, subtree_sums
from engine.model.cells import Cells
from engine.model.columns import PLANT_COLUMNS
from engine.model.shape import Shape, Structure
from engine.model.supply_rules import Needs, read_needs

_MOST_HINTS = 10


@dataclass(frozen=True, eq=False)
class PlantData:
    """By row of the tree. A table may hold other things under these headers, so their `problems`
    stop only the plant model."""

    swap: Ints  # NOBODY where the rule decides
    replace_cv: Floats
    stock: Floats  # of the row's shelf, like the lead time
    lead_time: Floats
    has_lead_time: Flags  # even one of 0
    shelf: Ints  # the first row of the shelf
    shelf_names: dict[int, str]  # by that row, for the shelves that have one
    age: Floats  # NaN for none
    renew_every: Floats  # 0 for none, like the next
    test_every: Floats
    warning_time: Floats  # NaN for none, like the next two
    common_cause: Floats
    capacity: Floats
    renew_time: Floats  # NaN for blank, like the next two
    renew_cost: Floats
    switch_back: Floats  # 1 for yes
    when_down: Floats  # 0 for none
    needs: dict[int, Needs]  # each row after those on which its supplies depend
    filled: tuple[str, ...]  # the columns that hold anything and that only the plant model reads
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...]


def read_plant(table: pd.DataFrame, shape: Shape) -> PlantData:
    cells, position, parent, is_part = Cells(table), shape.position, shape.parent, shape.is_part
    stock = cells.numbers("stock")
    cells.refuse(stock % 1 > 0, "stock", "This counts spares. Give a whole number.")
    shelves = cells.text("shelf")
    named = np.flatnonzero(cells.given("shelf"))
    shared = {"stock": stock, "lead_time": cells.numbers("lead_time")}
    for name, values in shared.items():
        _agree(cells, name, values, named, shelves)

    def by_row(values: Floats, blank: float) -> Floats:
        return np.nan_to_num(np.append(values, np.nan)[position], nan=blank)

    shelf, first_rows = np.arange(len(position)), dict[str, int]()
    for row in np.flatnonzero(np.isin(position, named)).tolist():
        shelf[row] = first_rows.setdefault(shelves[position[row]], row)
    age = by_row(cells.numbers("age"), np.nan)
    aged = nearest(~np.isnan(age), parent)

    def placed(name: str, fits: Flags, reason: str) -> Floats:
        values = by_row(cells.numbers(name), np.nan)
        cells.warn(position[~fits & (values > 0)], name, f"Ignored: {reason}.")
        return np.where(fits, values, np.nan)

    is_series, is_fleet = (shape.structure == s for s in (Structure.SERIES, Structure.FLEET))
    shares = np.where(shape.is_group, ~is_series, ~np.append(is_series, True)[parent])
    networks = nearest(shape.structure == Structure.NETWORK, parent)
    in_network = np.append(networks, NOBODY)[parent] != NOBODY
    in_series = np.append(is_series, False)[parent] & (subtree_sums(is_fleet, shape.end) == 0)
    reason = "only a member of a series, with no fleet in it, can leave some output"
    when_down = np.nan_to_num(placed("when_down", in_series, reason))
    cells.refuse(
        position[in_network & (when_down > 0) & (when_down < 1)],
        "when_down",
        "A network gives all or nothing. Give 100%, or clear it.",
    )
    back = by_row(np.array([1, 0, np.nan])[cells.choices("switch_back")], np.nan)
    is_standby = shape.structure == Structure.STANDBY
    reason = "Ignored: only a standby block switches back."
    cells.warn(position[~is_standby & (back > 0)], "switch_back", reason)
    cells.refuse(
        position[in_network & np.append(cells.given("capacity"), False)[position]],
        "capacity",
        "A network gives all or nothing, so no row within it has a capacity. Clear it.",
    )
    # A shelf says nothing until it has a stock or a lead time.
    filled = tuple(name for name in PLANT_COLUMNS if name != "swap" and cells.given(name).any())
    return PlantData(
        swap=_swaps(cells, position, is_part, shape),
        renew_every=by_row(cells.numbers("renew_every"), 0),
        test_every=np.nan_to_num(placed("test_every", is_part, "only a part's failure can hide")),
        warning_time=placed("warning_time", is_part, "only a part gives a warning"),
        common_cause=placed("common_cause", shape.is_redundant, "this row has no reserve"),
        capacity=placed("capacity", shares | in_network, "a series gives what its weakest does"),
        renew_time=by_row(cells.numbers("renew_time"), np.nan),
        renew_cost=by_row(cells.numbers("renew_cost"), np.nan),
        switch_back=np.where(is_standby, back, np.nan),
        when_down=when_down,
        needs=read_needs(cells, shape, (when_down > 0) | np.append(is_fleet, False)[parent]),
        replace_cv=by_row(cells.numbers("replace_cv"), 0),
        stock=by_row(shared["stock"], 0),
        lead_time=by_row(shared["lead_time"], 0),
        has_lead_time=by_row(shared["lead_time"], -1) >= 0,
        shelf=shelf,
        shelf_names={row: name for name, row in first_rows.items()},
        age=np.where(aged == NOBODY, np.nan, age[aged]),
        filled=filled
        if {"stock", "lead_time"} & {*filled}
        else tuple(n for n in filled if n != "shelf"),
        problems=tuple(cells.problems),
        warnings=tuple(cells.warnings),
    )


def _swaps(cells: Cells, position: Ints, is_part: Flags, shape: Shape) -> Ints:
    swap = np.full(len(position), NOBODY)
    rows = np.flatnonzero(np.append(cells.given("swap"), False)[position]).tolist()
    if not rows:
        return swap
    texts, places = cells.text("swap"), position.tolist()
    index = {cells.ids[place]: row for row, place in enumerate(places) if place >= 0}
    for number, row in enumerate(rows):
        text, place = texts[places[row]], [places[row]]
        unit = index.get(text, NOBODY)
        if not is_part[row]:
            cells.warn(place, "swap", "Ignored: give it on each part within this assembly.")
        elif unit == NOBODY or not unit <= row < shape.end[unit]:
            hint = suggestion(text, index) if unit == NOBODY and number < _MOST_HINTS else ""
            message = f"{quoted(text)} is not this part or a row above it."
            cells.refuse(place, "swap", message + (hint or " Give the id of one, or clear it."))
        elif not shape.replaceable[unit]:
            message = f"{quoted(text)} cannot be swapped. Give it a replacement time, and do not "
            cells.refuse(place, "swap", message + "mark it as not replaceable.")
        else:
            swap[row] = unit
    return swap


def _agree(cells: Cells, name: str, values: Floats, named: Ints, shelves: list[str]) -> None:
    """Fills a blank from the other rows of its shelf, and refuses a row that differs from them."""
    first: dict[str, int] = {}
    for place in named[~np.isnan(values[named])].tolist():
        other = first.setdefault(shelves[place], place)
        if not math.isclose(values[place], values[other]):
            message = (
                f"This differs from {quoted(cells.ids[other])} on the same shelf, "
                f"{quoted(shelves[place])}. Give both the same, or name another shelf."
            )
            cells.refuse([place], name, message)
    for place in named.tolist():
        values[place] = values[first.get(shelves[place], place)]
