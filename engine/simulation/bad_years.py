"""What one year in 10 and one in 100 brings, and which part's failure does it."""

from dataclasses import replace

import numpy as np

from engine import formatting
from engine.control import Control, report
from engine.model import HOURS_PER_YEAR, Tree
from engine.simulation.execution import compilation
from engine.simulation.execution.batches import Halt, run_batch
from engine.simulation.preparation.blueprint import blueprint_of
from engine.simulation.result import Simulation

# Of what the bad years lose beyond the usual.
_MOSTLY = 0.5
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

    def brings(chance: float) -> str:
        amount = formatting.number(amounts[chance], 2)
        words = (verb, amount, unit.removesuffix("s" * (amount == "1")), "or more")
        return " ".join(filter(None, words))

    if not amounts.get(0.01, amounts[0.1]):
        return f"Fewer than one year in {100 if 0.01 in amounts else 10} has any such loss."
    text = f"One year in 10 {brings(0.1)}" if amounts[0.1] else "Nine years in 10 have no such loss"
    if 0.01 not in amounts:
        return f"{text}."
    culprit = _culprit(tree, result, total, control)
    cause = "" if culprit is None else f", mostly through {tree.labels[culprit]}"
    return f"{text}, and one in 100 {brings(0.01)}{cause}."


def _culprit(tree: Tree, result: Simulation, total: str, control: Control | None) -> int | None:
    """Plays the runs with the bad years again, to see which row loses more than usual."""
    settings, runs = result.settings, result._bad_runs[total]
    blueprint = blueprint_of(tree, settings, control)
    compilation.compile_kernel(control, blueprint.model)
    # Foresight would book the rare failures by their chances, and not where they fall.
    rows, foresight = blueprint.rows.copy(), blueprint.foresight
    rows["oldest"] = 0
    blueprint = replace(
        blueprint, rows=rows, foresight=foresight._replace(nodes=foresight.nodes[:0])
    )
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
