"""How often the object fails and for how long, in modes a and b."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.topics.common.words import MODE_TITLES, failure_clause, figures_table
from engine import formatting
from engine.model import Tree, label_of
from engine.renewal import Solution
from engine.results import Figures
from engine.simulation import Simulation

HEADLINE = ("mtbf", "mttr", "availability", "cost_rate")
SHARES = {"failure_share": "Failures", "downtime_share": "Downtime", "cost_share": "Cost"}
BY_ROW = {
    "mode": "Mode",
    "id": "Id",
    "name": "Name",
    "failures": "Object failures",
    "part_failures": "Own failures",
    "replacements": "Swaps",
    "services": "Services",
    "downtime": "Downtime, h",
    "cost": "Cost",
    "failure_share": "Share of failures",
    "downtime_share": "Share of downtime",
    "cost_share": "Share of cost",
}
SPARES = {"mode": "Mode", "id": "Unit", "name": "Name", "mean": "Mean used", "spares": "Spares"}
FLOW = {
    "mode": "Mode",
    "start": "From, h",
    "end": "To, h",
    "rate": "Failures per 1,000 h",
    "low": "Low",
    "high": "High",
}
LEVELS = {"part": "Parts", "top": "Top-level rows"}
THIN = (
    "Single parts failed so seldom in these runs that their order is partly chance. A finer "
    "precision, under Accuracy, settles it."
)
_TOP = 12
_ENOUGH_FAILURES = 100
# Four standard errors, in half-widths of a 95% interval.
_AGREEMENT = 4 / 1.96

Simulations = Mapping[str, Simulation]


def sentence(by_mode: Mapping[str, Figures]) -> str:
    a, b = by_mode["a"], by_mode["b"]
    if a.mtbf.value is None and b.mtbf.value is None:
        return f"In either mode, the object {failure_clause(a)}."
    if a.mtbf.value is None or b.mtbf.value is None:
        second = f"it {failure_clause(b)}"
    else:
        second = f"every {formatting.figure(b.mtbf, 4)} h and in {formatting.figure(b.mttr, 3)} h"
    return f"With units swapped, the object {failure_clause(a)}; with parts alone, {second}."


def check_note(solution: Solution, simulation: Simulation | None) -> str:
    if simulation is None:
        return "Exact."
    exact, run = solution.mtbf.value, simulation.mtbf
    if exact is None or run.value is None or run.low is None or run.high is None:
        return "Exact. Simulated as a check: too few failures or runs to tell."
    close = abs(run.value - exact) <= _AGREEMENT * (run.high - run.low) / 2 + 1e-3 * exact
    bounds = f" ({bounds})" if (bounds := formatting.interval(run)) else ""
    return (
        f"Exact. Simulation gives T0 {formatting.figure(run)} h{bounds}, "
        f"which {'agrees' if close else 'does NOT agree'}."
    )


def results_table(exact: Mapping[str, Solution | str], simulated: Simulations) -> pd.DataFrame:
    cases: dict[str, Figures] = {}
    for mode in MODE_TITLES:
        if isinstance(solution := exact.get(mode), Solution):
            cases[f"Mode {mode}, exact"] = solution
        if mode in simulated:
            cases[f"Mode {mode}, simulated"] = simulated[mode]
    return figures_table(cases, "Case")


def stacked(simulated: Mapping[str, Figures], table: str) -> pd.DataFrame:
    frames = [getattr(run, table).assign(mode=mode) for mode, run in simulated.items()]
    return pd.concat(frames, ignore_index=True)


def flow_table(simulated: Simulations) -> pd.DataFrame:
    flow = stacked(simulated, "flow")
    flow[["rate", "low", "high"]] *= 1000
    return flow


def with_mode_titles(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(mode=table["mode"].map(MODE_TITLES))


def contributors(simulated: Simulations, share: str) -> pd.DataFrame:
    rows = stacked(simulated, "by_row")
    # Tables keep whole units, which in a simulated mean are mostly noise.
    for name in ("downtime", "cost"):
        rows[name] = [float(f"{value:.3g}") for value in rows[name].tolist()]
    return rows.sort_values(["mode", share], ascending=[True, False], kind="stable")


def top_shares(simulated: Simulations, share: str, branches: Tree | None = None) -> pd.DataFrame:
    return leaders(stacked(simulated, "by_row"), share, branches).rename(columns={"value": "share"})


def leaders(rows: pd.DataFrame, by: str, branches: Tree | None = None) -> pd.DataFrame:
    """The largest in either mode: by row, or summed over the top-level `branches` of that tree."""
    if branches:
        rows = _by_branch(rows, branches, by)
    largest = rows.groupby("id", sort=False)[by].max().nlargest(_TOP)
    rank = {row_id: place for place, row_id in enumerate(largest[largest > 0].index)}
    top = rows[rows["id"].isin(list(rank))]
    top = top.assign(rank=top["id"].map(rank)).sort_values(["rank", "mode"])
    # The lines that belong to no row have ids made from their names.
    labels = [
        name if row_id.strip("()") == name.lower() else label_of(row_id, name)
        for row_id, name in zip(top["id"], top["name"], strict=True)
    ]
    return with_mode_titles(top.assign(label=labels, value=top[by])[["mode", "label", "value"]])


def is_thin(simulated: Simulations) -> bool:
    """Whether even the leading parts failed too seldom for their order to mean much."""
    leading = (run.by_row["part_failures"].nlargest(_TOP) * run.runs for run in simulated.values())
    return any(counts[counts > 0].median() < _ENOUGH_FAILURES for counts in leading)


def _by_branch(rows: pd.DataFrame, tree: Tree, share: str) -> pd.DataFrame:
    tops = np.array(tree.children(0))
    places = rows["id"].map(tree.index).fillna(0).to_numpy(np.int64)
    # The root's own line and that of the inspections stay as they are.
    within = places > 0
    branch = tops[np.searchsorted(tops, places[within], side="right") - 1]
    rows.loc[within, "id"] = [tree.ids[row] for row in branch]
    rows.loc[within, "name"] = [tree.names[row] for row in branch]
    return rows.groupby(["mode", "id", "name"], as_index=False, sort=False)[share].sum()


def spares_table(simulated: Simulations) -> pd.DataFrame:
    return stacked(simulated, "spares").sort_values(
        ["mode", "mean"], ascending=[True, False], kind="stable"
    )
