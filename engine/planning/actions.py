"""A plan's actions: each the change of one cell or setting, in words and in the table."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine import formatting
from engine.errors import shorten
from engine.model import (
    NOBODY,
    Equipment,
    Tree,
    nearest,
    path_sums,
    replaced_units,
    to_text,
    validate,
    with_cells,
)
from engine.planning.design import CREWS, SHUTDOWN, Design
from engine.planning.formulas import Formulas
from engine.planning.periods import calendar_text, every, period_text
from engine.planning.working_time import has_idle_hours
from engine.settings import Settings


@dataclass(frozen=True)
class Action:
    """`before` and `after` are an id, a count, or hours with None for never. For the columns
    "crews" and "shutdown_every", which are settings, the `id` is blank. `outlay` is the price of
    the spares to buy, and `also` the other cells of the row that a renewal fills in."""

    id: str
    column: str
    before: str | float | None
    after: str | float | None
    text: str
    outlay: float = 0.0
    saving_per_year: float = 0.0
    package: int = 0
    also: tuple[tuple[str, float], ...] = ()

    def to_dict(self) -> dict[str, Any]:
        names = ("saving_per_year", "outlay", "text", "package")
        change = {"id": self.id, "column": self.column, "from": self.before, "to": self.after}
        return change | {name: getattr(self, name) for name in names} | {"also": dict(self.also)}


def actions_of(typed: Tree, formulas: Formulas, design: Design) -> list[Action]:
    """`typed` is the object's own tree, without the prices that the plan gives to renewals."""
    tree, today, found = formulas.tree, formulas.today, []
    if (period := design.shutdown_every) != (was := today.shutdown_every):
        text = f"Gather renewals in a shutdown {every(period_text(period))}" if period else ""
        if period and has_idle_hours(formulas.settings):
            text += ", in the longest idle stretch"
        text += f", not {every(period_text(was))}" if period and was else ""
        found.append(Action("", SHUTDOWN, was, period, text or "Renew without shutdowns"))
    if design.crews != today.crews:
        text = f"Work with {formatting.counted(design.crews or 0, 'crew')}, not {today.crews:,}"
        found.append(Action("", CREWS, today.crews, design.crews, text))
    for row in np.flatnonzero(design.unit != today.unit).tolist():
        old, new = int(today.unit[row]), int(design.unit[row])
        now, then = ("it alone" if unit == row else _label(tree, unit) for unit in (new, old))
        text = f"When {_label(tree, row)} fails, swap {now}, not {then}"
        found.append(Action(tree.ids[row], "swap", tree.ids[old], tree.ids[new], text))
    for row in np.flatnonzero(design.age != today.age).tolist():
        found.append(_renewal(typed, formulas, row, float(design.age[row])))
    for row in np.flatnonzero(design.stock != today.stock).tolist():
        old, new = int(today.stock[row]), int(design.stock[row])
        name = shorten(tree.plant.shelf_names.get(row, "")) or _label(tree, row)
        text = f"Keep {formatting.counted(new, 'spare')} of {name}, not {old:,}"
        outlay = max(new - old, 0) * float(formulas.prices[row])
        found.append(Action(tree.ids[row], "stock", old, new, text, outlay))
    return found


def with_actions(
    obj: Equipment, settings: Settings, actions: Iterable[Action]
) -> tuple[Equipment, Settings]:
    tree, table = obj.tree, obj.table
    cells: dict[str, dict[int, str]] = {}
    for action in actions:
        if not action.id:
            settings = replace(settings, **{action.column: action.after})  # type: ignore[arg-type]
            continue
        rows, text = [tree.index[action.id]], str(action.after)
        if action.column == "stock" and rows[0] in tree.plant.shelf_names:
            rows = np.flatnonzero(tree.plant.shelf == rows[0]).tolist()
        elif action.column == "renew_every":
            text = period_text(float(action.after)) if action.after else ""
        cells.setdefault(action.column, {}).update(dict.fromkeys(rows, text))
        for column, value in action.also:
            cells.setdefault(column, {})[rows[0]] = to_text(value) + " h" * (column == "renew_time")
    if pins := _pins(tree, settings, list(cells.get("stock", ()))):
        cells["swap"] = pins | cells.get("swap", {})
    for column, texts in cells.items():
        table = with_cells(table, column, tree.position[list(texts)].tolist(), list(texts.values()))
    return validate(table) if cells else obj, settings


def _pins(tree: Tree, settings: Settings, restocked: list[int]) -> dict[int, str]:
    """Today's unit for each part whose swap would otherwise follow these rows' stocks."""
    if (settings.mode, settings.rule) != ("a", "soonest"):
        return {}
    beneath = nearest(np.isin(np.arange(len(tree)), restocked), tree.parent) != NOBODY
    has_choice = path_sums(tree.replaceable.astype(np.int64), tree.parent) > 1
    rows = np.flatnonzero(tree.can_fail & beneath & has_choice & (tree.plant.swap == NOBODY))
    unit = replaced_units(tree, settings.mode, settings.rule)[0]
    return {row: tree.ids[unit[row]] for row in rows.tolist()}


def _renewal(typed: Tree, formulas: Formulas, row: int, age: float) -> Action:
    tree, share, was = formulas.tree, formulas.running_share, float(formulas.today.age[row])
    before = was if was < np.inf else None
    if age == np.inf:
        return Action(
            tree.ids[row], "renew_every", before, None, f"Stop renewing {_label(tree, row)}"
        )

    def often(age: float) -> str:
        calendar = calendar_text(age, share)
        return every(calendar if share == 1 else f"{age:,.12g} running hours ({calendar})")

    hours, cost = (float(terms[row]) for terms in tree.renewal_terms)
    price = f"{formatting.number(cost, 5)} {formulas.settings.currency}".strip()
    text = f"Renew {_label(tree, row)} {often(age)}" + (f", not {often(was)}" if before else "")
    text += f", for {price} and {formatting.duration(round(hours * 60, 9) / 60)} each"
    also = tuple(
        (name, value)
        for name, value in (("renew_time", hours), ("renew_cost", cost))
        if np.isnan(getattr(typed.plant, name)[row]) > np.isnan(getattr(tree.plant, name)[row])
    )
    return Action(tree.ids[row], "renew_every", before, age, text, also=also)


def _label(tree: Tree, row: int) -> str:
    return shorten(tree.labels[row])
