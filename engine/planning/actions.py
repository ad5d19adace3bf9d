"""A plan's actions: in words, in the table, and each with its share of the saving."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine import formatting
from engine.arrays import Floats, Ints
from engine.errors import shorten
from engine.model import Equipment, Tree, validate, with_cells
from engine.planning.design import Design, ranks, sums
from engine.planning.formulas import Formulas
from engine.planning.periods import period_text

CREWS = "crews"
_FIELDS = {"swap": "unit", "stock": "stock", "renew_every": "age"}
_MOST_TURNS, _ROWS_AT_FULL_EFFORT = 64, 2000


@dataclass(frozen=True)
class Action:
    """`before` and `after` are an id, a count, or hours with None for never. For the column
    "crews", which is a setting, the `id` is blank. `outlay` is the price of the spares to buy."""

    id: str
    column: str
    before: str | float | None
    after: str | float | None
    text: str
    outlay: float = 0.0
    saving_per_year: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        names = ("saving_per_year", "outlay", "text")
        change = {"id": self.id, "column": self.column, "from": self.before, "to": self.after}
        return change | {name: getattr(self, name) for name in names}


def actions_of(formulas: Formulas, design: Design) -> list[Action]:
    tree, today, found = formulas.tree, formulas.today, []

    def label(row: int) -> str:
        return shorten(tree.labels[row])

    for row in np.flatnonzero(design.unit != today.unit).tolist():
        old, new = int(today.unit[row]), int(design.unit[row])
        now, then = ("it alone" if unit == row else label(unit) for unit in (new, old))
        text = f"When {label(row)} fails, swap {now}, not {then}"
        found.append(Action(tree.ids[row], "swap", tree.ids[old], tree.ids[new], text))
    for row in np.flatnonzero(design.stock != today.stock).tolist():
        old, new = int(today.stock[row]), int(design.stock[row])
        name = shorten(tree.plant.shelf_names.get(row, "")) or label(row)
        text = f"Keep {formatting.counted(new, 'spare')} of {name}, not {old:,}"
        outlay = max(new - old, 0) * float(formulas.prices[row])
        found.append(Action(tree.ids[row], "stock", old, new, text, outlay))
    for row in np.flatnonzero(design.age != today.age).tolist():
        was, age = (float(d.age[row]) if np.isfinite(d.age[row]) else None for d in (today, design))
        text = (
            f"Renew {label(row)} every {period_text(age)}" if age else f"Stop renewing {label(row)}"
        )
        text += f", not every {period_text(was)}" if age and was else ""
        found.append(
            Action(tree.ids[row], "renew_every", was, age, text.replace("every 1 ", "every "))
        )
    return found


def crews_action(before: int, after: int, saving: float) -> Action:
    text = f"Work with {formatting.counted(after, 'crew')}, not {before:,}"
    return Action("", CREWS, before, after, text, saving_per_year=saving)


def with_actions(obj: Equipment, actions: Iterable[Action]) -> Equipment:
    tree, table = obj.tree, obj.table
    cells: dict[str, dict[int, str]] = {}
    for action in actions:
        if action.column == CREWS:
            continue
        rows, text = [tree.index[action.id]], str(action.after)
        if action.column == "stock" and rows[0] in tree.plant.shelf_names:
            rows = np.flatnonzero(tree.plant.shelf == rows[0]).tolist()
        elif action.column == "renew_every":
            text = period_text(float(action.after)) if action.after else ""
        cells.setdefault(action.column, {}).update({int(tree.position[row]): text for row in rows})
    for column, texts in cells.items():
        table = with_cells(table, column, texts, list(texts.values()))
    return validate(table) if cells else obj


def with_savings(
    formulas: Formulas, design: Design, actions: list[Action], cluster: Ints, simulated: Floats,
    variance: Floats, total: float,
) -> list[Action]:  # fmt: skip
    """Shares out the `total`. `simulated` is each cluster's saving, known with this `variance`.

    Within a cluster the formulas decide: by the mean of what an action saves as the only one, and
    as the last. Giving up a spare gets just the latter, since it is the others that allow it.
    """
    tree, today = formulas.tree, formulas.today
    terms = formulas.first_terms()
    shares = formulas.shares(formulas.costs(design, terms))
    terms = replace(terms, holding_rate=formulas.settings.holding_rate)

    def cost(of: Design, shares: Floats) -> Floats:
        return sums(cluster, formulas.costs(of, replace(terms, shares=shares)).total)

    rows = np.array([tree.index[action.id] for action in actions], dtype=np.int64)
    columns, home = np.array([action.column for action in actions]), cluster[rows]
    most = max(int(_MOST_TURNS * min(_ROWS_AT_FULL_EFFORT / len(tree), 1)), 8)
    turn, (first, last) = ranks(home) % most, np.zeros((2, len(actions)))
    before, after, mean = (
        cost(today, terms.shares),
        cost(design, shares),
        (terms.shares + shares) / 2,
    )
    for number in np.unique(turn):
        now = turn == number
        together = np.bincount(home[now])[home[now]]
        only = _with(tree, today, design, rows[now], columns[now])
        first[now] = (before - cost(only, terms.shares))[home[now]] / together
        without = _with(tree, design, today, rows[now], columns[now])
        last[now] = (cost(without, shares) - after)[home[now]] / together

    expected = cost(today, mean) - cost(design, mean)
    trust = expected**2 / (expected**2 + 4 * variance + 1e-300)
    saved = expected + trust * (simulated - expected)
    settled = (columns == "stock") & (design.stock < today.stock)[rows]
    weight = np.where(settled, 0, np.maximum(first, 0) + np.maximum(last, 0) + 1e-9)
    left = saved - sums(home, last * settled, len(saved))
    shared = left[home] * weight / np.maximum(sums(home, weight, len(saved)), 1e-300)[home]
    savings = np.where(settled, last, shared)
    size = np.abs(shared if np.abs(shared).sum() > np.abs(savings).sum() / 2 else savings) + 1e-300
    savings += (total - savings.sum()) * size / size.sum()
    return [replace(a, saving_per_year=s) for a, s in zip(actions, savings.tolist(), strict=True)]


def _with(tree: Tree, design: Design, other: Design, rows: Ints, columns: Any) -> Design:
    changes = {}
    for column, name in _FIELDS.items():
        taken = np.isin(np.arange(len(tree)), rows[columns == column])
        changes[name] = np.where(taken, getattr(other, name), getattr(design, name))
    return Design(**changes)
