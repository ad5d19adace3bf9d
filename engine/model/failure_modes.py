"""A part's failure modes, and a result's losses shared out among them.

A cell of `failure_modes` reads `Fails open = 60%; Welds shut = 40%`. A mode whose replacement is
unlike the others' adds it, as in `Welds shut = 40%, 4 h, cost 300`.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.model.equipment import Equipment
from engine.model.replacement import replaced_units
from engine.model.table import cells_of

OTHER_MODES = "(other modes)"

_NUMBER = r"(\d+\.?\d*(?:e[+-]?\d{1,2})?)"
_ENTRY = re.compile(rf"(.*\S) *= *{_NUMBER} *(%?)(?:, *{_NUMBER} *h)?(?:, *cost {_NUMBER})?", re.S)
_LOSSES = ("failures", "downtime", "cost")
_ROUNDING = 1e-4


@dataclass(frozen=True)
class Mode:
    name: str
    share: float | None = None
    time: float | None = None
    cost: float | None = None


class Terms(Protocol):
    @property
    def mode(self) -> str: ...

    @property
    def rule(self) -> str: ...

    @property
    def downtime_cost(self) -> float: ...


class Losses(Protocol):
    @property
    def by_row(self) -> pd.DataFrame: ...

    @property
    def settings(self) -> Terms: ...


def modes_text(modes: Iterable[Mode]) -> str:
    def entry(mode: Mode) -> str:
        name = " ".join(mode.name.replace(";", ",").split())
        if mode.share is None:
            return name.replace("=", ":")
        time = "" if mode.time is None else f", {mode.time:.9g} h"
        cost = "" if mode.cost is None else f", cost {mode.cost:.9g}"
        return f"{name} = {100 * mode.share:.9g}%{time}{cost}"

    return "; ".join(map(entry, modes))


def modes_in(cell: str) -> list[Mode]:
    """With shares that add up to 1. Modes without sound shares stay together, as written."""
    entries = [_ENTRY.fullmatch(entry.strip()) for entry in cell.split(";") if entry.strip()]
    modes = [
        Mode(
            m[1],
            float(m[2]) / (100 if m[3] else 1),
            *(float(x) if x else None for x in m.group(4, 5)),
        )
        for m in entries
        if m
    ]
    total = sum(mode.share or 0 for mode in modes)
    if len(modes) < len(entries) or not 0 < total <= 1 + _ROUNDING:
        return [Mode(cell, 1.0)]
    return modes + [Mode(OTHER_MODES, 1 - total)] * (total < 1 - _ROUNDING)


def by_failure_mode(obj: Equipment, result: Losses) -> pd.DataFrame:
    """A line for each mode of each part, the worst first; empty if the object names no modes.

    `result` is a simulation or a solution of `obj`. Of failures, downtime and cost, the table has
    those that its `by_row` has, each with its share of the whole object's.
    """
    by_row, tree = result.by_row, obj.tree
    losses = [name for name in _LOSSES if name in by_row]
    texts = dict(zip(cells_of(obj.table, "id"), cells_of(obj.table, "failure_modes"), strict=True))
    named = by_row[[bool(texts.get(row_id)) for row_id in by_row["id"].tolist()]]
    unit = replaced_units(tree, result.settings.mode, result.settings.rule)[0]
    parsed = {text: modes_in(text) for text in set(texts.values())}
    lines: list[tuple[object, ...]] = []
    for line in named.to_dict("records"):
        row, modes = tree.index[line["id"]], parsed[texts[line["id"]]]
        if not tree.is_part[row]:
            continue
        shares = np.array([mode.share for mode in modes])
        weights = dict.fromkeys(losses, shares)
        # What a mode takes is the part's own replacement, and says nothing of an assembly's.
        if unit[row] == row and "downtime" in line and "cost" in line:
            times, costs = [mode.time for mode in modes], [mode.cost for mode in modes]
            weights["downtime"] = _weights(
                shares, times, tree.replace_time[row], line["downtime"], line["failures"]
            )
            weights["cost"] = _weights(
                shares, costs, tree.replace_cost[row], line["cost"], line["part_failures"]
            )
        split = [line[name] * weights[name] / weights[name].sum() for name in losses]
        lines += (
            (line["id"], line["name"], mode.name, mode.share, *values)
            for mode, *values in zip(modes, *split, strict=True)
        )
    table = pd.DataFrame(lines, columns=["id", "name", "mode", "ratio", *losses])
    for name in losses:
        table[f"{name.removesuffix('s')}_share"] = table[name] / (by_row[name].sum() or 1.0)
    worst = [name for name in ("downtime", "failures") if name in losses]
    return table.sort_values(worst, ascending=False, kind="stable", ignore_index=True)


def yearly_by_failure_mode(obj: Equipment, result: Losses) -> pd.DataFrame:
    """The same lines, with their shares of each part's yearly figures."""
    table = by_failure_mode(obj, result)
    whole = result.by_row.set_index("id").loc[table["id"]].set_axis(table.index)

    def share(name: str) -> pd.Series:
        return (table[name] / whole[name]).where(whole[name] > 0, table["ratio"])

    lost = result.settings.downtime_cost * whole["lost_output_per_year"]
    return table[["id", "name", "mode"]].assign(
        failures_per_year=whole["failures_per_year"] * share("failures"),
        downtime_per_year=whole["downtime_per_year"] * share("downtime"),
        lost_output_per_year=whole["lost_output_per_year"] * share("downtime"),
        total_cost_per_year=(whole["total_cost_per_year"] - lost) * share("cost")
        + lost * share("downtime"),
    )


def _weights(
    shares: Floats, own: list[float | None], usual: float, loss: float, count: float
) -> Floats:
    """Each failure takes its mode's replacement, and an equal part of whatever else was lost."""
    values = np.array([usual if value is None else value for value in own])
    mean = float(shares @ values)
    if not (mean > 0 and usual > 0 and count > 0 and math.isfinite(mean)):
        return shares
    # In proportion to the row's, which may have been edited since the modes were read.
    return shares * (values * usual / mean + max(loss / count - usual, 0))
