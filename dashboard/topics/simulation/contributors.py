"""Which rows bring the losses."""

import numpy as np
import pandas as pd

from dashboard.topics.common.figures import COST, HOURS, LOST, STOPS, gives_partly, label
from dashboard.topics.simulation.charts import bars_chart
from dashboard.topics.simulation.words import (
    MOST_BARS,
    Answers,
    in_mode,
    leaders,
    row_label,
    stacked,
    to_three_digits,
)
from dashboard.widgets.section import Section
from engine import formatting
from engine.errors import shorten
from engine.model import Equipment, Tree, cells_of, yearly_by_failure_mode
from engine.renewal import Solution
from engine.simulation import Simulation

WORST, TABLE = "Worst contributors", "Contributions"
RANKINGS = {LOST: "Hours", COST: "Money", STOPS: "Stops"}
_WHAT = {LOST: "lost hours", COST: "cost", STOPS: "stops"}
_THIN = (
    "Single parts failed so seldom in these runs that their order is partly chance. A finer "
    "precision, under More settings, settles it."
)
_ENOUGH_FAILURES = 100


def levels(obj: Equipment) -> dict[str, str]:
    has_modes = any(cells_of(obj.table, "failure_modes"))
    return {"part": "Parts", "top": "Top-level rows"} | (
        {"mode": "Failure modes"} if has_modes else {}
    )


def worst(obj: Equipment, answers: Answers, by: str = LOST, level: str = "part") -> Section:
    rows, settings = stacked(answers, "by_row"), answers["a"].settings
    names = [*hours_columns(answers), STOPS, COST]
    if level != "part":
        rows = _by_branch(rows, obj.tree) if level == "top" else _by_failure_mode(obj, answers)
    rows = rows.sort_values(["mode", by], ascending=[True, False], kind="stable")
    text, first = "Nothing is lost.", rows[rows["mode"] == "a"]
    if total := first[by].sum():
        name = shorten(row_label(first["id"].iloc[0], first["name"].iloc[0]))
        share = formatting.percent(first[by].iloc[0] / total)
        text = f"{name} brings {share} of the {_WHAT[by]}{in_mode('a', answers)}."
    top = leaders(rows, by)
    charts = [bars_chart(top, label(names[0] if by == LOST else by, settings))] if len(top) else []
    notes = [_THIN] * is_thin(answers)
    if settings.model == "plant" and isinstance(answers["a"], Solution):
        notes.append("An hour is shared among the parts whose repair would end it.")
    elif settings.model == "plant":
        notes.append("An hour goes to the part whose job is furthest along, of those that stop it.")
    labels = {"mode": "Mode", **({} if level == "mode" else {"id": "Id"}), "name": "Name"}
    labels |= {name: label(name, settings) for name in names}
    return Section(WORST, text, (), charts, {TABLE: to_three_digits(rows, labels)}, notes)


def hours_columns(answers: Answers) -> list[str]:
    return [LOST, HOURS] if gives_partly(answers.values()) else [HOURS]


def is_thin(answers: Answers) -> bool:
    """Whether even the leading parts failed too seldom for their order to mean much."""
    for run in answers.values():
        if isinstance(run, Simulation):
            counts = np.sort(run.by_row["part_failures"].to_numpy())[-2 * MOST_BARS :] * run.runs
            if counts.any() and np.median(counts[counts > 0]) < _ENOUGH_FAILURES:
                return True
    return False


def _by_branch(rows: pd.DataFrame, tree: Tree) -> pd.DataFrame:
    tops = np.array(tree.children(0))
    places = rows["id"].map(tree.index).fillna(0).to_numpy(np.int64)
    # The root's own line and that of the inspections stay as they are.
    within = places > 0
    branch = tops[np.searchsorted(tops, places[within], side="right") - 1]
    rows.loc[within, "id"] = [tree.ids[row] for row in branch]
    rows.loc[within, "name"] = [tree.names[row] for row in branch]
    groups = rows.groupby(["mode", "id", "name"], as_index=False, sort=False)
    return groups[[LOST, HOURS, STOPS, COST]].sum()


def _by_failure_mode(obj: Equipment, answers: Answers) -> pd.DataFrame:
    """A part that names no modes keeps its one line."""
    frames = []
    for mode, answer in answers.items():
        split = yearly_by_failure_mode(obj, answer)
        names = [
            f"{row_label(*row[:2])}: {row[2]}" for row in split[["id", "name", "mode"]].to_numpy()
        ]
        whole = answer.by_row[~answer.by_row["id"].isin(split["id"])]
        whole = whole.assign(name=list(map(row_label, whole["id"], whole["name"])))
        both = pd.concat([split.assign(name=names), whole], ignore_index=True)
        frames.append(both[["name", LOST, HOURS, STOPS, COST]].assign(mode=mode, id=both["name"]))
    return pd.concat(frames, ignore_index=True)
