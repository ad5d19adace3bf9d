"""What one year in 10 and one in 100 brings, and which part's failure does it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine import formatting
from engine.control import Control, report
from engine.model import HOURS_PER_YEAR, Tree
from engine.simulation.execution import compilation
from engine.simulation.execution.batches import Halt, run_batch
from engine.simulation.preparation.blueprint import blueprint_of
from engine.simulation.result import Simulation
from engine.simulation.uncertainty.lives import is_uncertain

# Of what the bad years lose beyond the usual.
_MOSTLY = 0.5
# A rare stop is named if it is so many times the year in 100, and such stops are this share of
# the mean.
_GRAVER, _MUCH = 2.0, 0.2
_BY_ROW = {
    "failures": "failures_per_year", "lost_output": "lost_output_per_year",
    "cost": "total_cost_per_year",
}  # fmt: skip


def bad_year_sentence(
    tree: Tree, result: Simulation, total: str = "lost_output", control: Control | None = None
) -> str:
    """Empty without enough whole years. `total` is failures, lost_output or cost."""
    table = result.year_chances
    amounts = dict(zip(table["chance"], table[total], strict=True)) if len(table) else {}
    if 0.1 not in amounts:
        return ""
    verb, unit = {
        "failures": ("has", "stops"), "lost_output": ("loses", "h"),
        "cost": ("costs", result.settings.currency),
    }[total]  # fmt: skip

    def brings(amount: float) -> str:
        text = formatting.number(amount, 2)
        return " ".join(filter(None, (verb, text, unit.removesuffix("s" * (text == "1")))))

    worst = amounts[0.01 if 0.01 in amounts else 0.1]
    rare = _rare_and_grave(tree, result, total, worst)
    if not worst:
        text = f"fewer than one year in {100 if 0.01 in amounts else 10} has any such loss"
    elif amounts[0.1]:
        text = f"one year in 10 {brings(amounts[0.1])} or more"
    else:
        text = "nine years in 10 have no such loss"
    if worst and 0.01 in amounts:
        culprit = _culprit(tree, result, total, control)
        text += f", and one in 100 {brings(worst)} or more"
        if culprit is not None and not (rare and rare.row == culprit):
            text += f", mostly through {tree.labels[culprit]}"
    text = f"with the lives as typed, {text}" if is_uncertain(tree, result.settings) else text
    if rare:
        years, label = formatting.number(rare.years, 2), tree.labels[rare.row]
        text += f". About one in {years} {brings(rare.amount)}, through {label}"
    return f"{text[0].upper()}{text[1:]}."


class _Rare(NamedTuple):
    row: int
    years: float  # between two of its stops
    amount: float  # of one


def _rare_and_grave(tree: Tree, result: Simulation, total: str, worst: float) -> _Rare | None:
    """A stop that is too rare for the year in 100, and yet makes much of the average."""
    rows = result.by_row.set_index("id").reindex(tree.ids)
    stops, loss = (rows[n].fillna(0).to_numpy() for n in ("failures_per_year", _BY_ROW[total]))
    stops = stops * np.where(tree.in_machine, tree.machines, 1)
    hidden = loss * ((stops > 0) & (stops < 0.02) & (loss > _GRAVER * worst * stops))
    if total == "failures" or hidden.sum() <= _MUCH * loss.sum():
        return None
    row = int(hidden.argmax())
    return _Rare(row, 1 / stops[row], loss[row] / stops[row])


def _culprit(tree: Tree, result: Simulation, total: str, control: Control | None) -> int | None:
    """Plays the runs with the bad years again, to see which row loses more than usual."""
    settings, runs = result.settings, result._bad_runs[total]
    blueprint = blueprint_of(tree, settings, control)
    compilation.compile_kernel(control, blueprint.model)
    # Foresight would book the rare failures by their chances, and not where they fall.
    site = replace(blueprint.site, sources=blueprint.site.sources[:0])
    rows, foresight = blueprint.rows.copy(), blueprint.foresight
    rows["is_probed"], foresight = False, foresight._replace(nodes=foresight.nodes[:0])
    blueprint = replace(blueprint, rows=rows, site=site, foresight=foresight)
    losses = np.zeros(len(tree))
    for run in runs:
        report(control, 0.0)
        own = run_batch(blueprint, range(run, run + 1), Halt()).accounts
        lost = own["downtime"] + own["partial"] + own["renewing"]
        cost = own["cost"] + settings.downtime_cost * lost
        losses += {"failures": own["failures"], "lost_output": lost, "cost": cost}[total]
    usual = result.by_row.set_index("id")[_BY_ROW[total]].reindex(tree.ids, fill_value=0).to_numpy()
    excess = (losses / len(runs) - usual * settings.horizon / HOURS_PER_YEAR) * tree.can_fail
    return int(excess.argmax()) if excess.max() > _MOSTLY * excess.clip(0).sum() else None
