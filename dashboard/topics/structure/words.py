"""The Structure page's sentences, figures and tables."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.widgets.section import Figure
from engine.control import Control
from engine.formatting import NO_VALUE, duration, number
from engine.model import HOURS_PER_YEAR, Equipment, Tree
from engine.structure import POINTS, Reliability, ranked, reliability

AT, SPAN = "structure_at", "structure_span"
TOP = 10
NOTHING_FAILS = "No part can fail: the columns mean_life, failure_rate and p0 have no figures."
NO_LIVES = (
    "R does not change with time, since no part has a mean_life or a failure_rate. "
    "The figures rest on p0 alone."
)
RANKINGS = {"criticality": "Criticality K", "gain": "Gain in R if perfect"}
RANKING_HELP = (
    "Criticality K is how much the object's R moves per unit of one copy's R. The gain is how much "
    "R would rise if that copy never failed; it is left out under a time reserve."
)
STANDBY_NOTE = "A standby block is ranked as one element."
_ELEMENT = {"id": "Id", "name": "Name"}
_CHANCES = {"reliability": "Reliability R", "unreliability": "Unreliability Q"}
RANKING = _ELEMENT | {"element": "Element", "copies": "Copies"} | RANKINGS | _CHANCES
STEPS = {"step": "Step", "structure": "Structure", "members": "Members", "id": "Become"}
STEPS |= _CHANCES | {"method": "Method", "name": "Name"}
CURVE = {"time": "Time, h"} | _CHANCES
CRITICALITY_CURVES = {"line": "Part", "time": "Time, h", "criticality": RANKINGS["criticality"]}


def has_data(tree: Tree) -> bool:
    return bool((tree.can_fail | (tree.p0 < 1)).any())


def analysed(obj: Equipment, at: float, span: float, control: Control | None) -> Reliability:
    """Without the mean life, which does not depend on these times."""
    return reliability(obj, at, times=np.linspace(0, span, POINTS), mttf=False, control=control)


def sentence(tree: Tree, result: Reliability) -> str:
    chance = ("" if result.exact else "about ") + _chance(result)
    opening = (
        f"Without repair, it lasts {duration(result.at)}" if tree.can_fail.any() else "It works"
    )
    leaders = _leaders(result)
    if not len(leaders):
        return f"{opening} with probability {chance}."
    first = tree.labels[tree.index[leaders["id"].iloc[0]]]
    most = (
        f"{len(leaders):,} parts tie as the most critical"
        if len(leaders) > 1
        else f"{first} matters most"
    )
    return f"{opening} with probability {chance}; {most}."


def figures(result: Reliability) -> list[Figure]:
    note, mean = "" if result.exact else "approximate", result.mttf
    years = f"{number(mean / HOURS_PER_YEAR, 3)} years" if mean and mean >= HOURS_PER_YEAR else ""
    mean_note = ", ".join(filter(None, (years, note)))
    if mean == math.inf:
        mean_note = "it may never fail"
    leaders = _leaders(result)
    return [
        Figure(
            _CHANCES["reliability"],
            _chance(result),
            note,
            "The probability of no failure of the object up to that time, with no repair.",
        ),
        Figure(
            _CHANCES["unreliability"],
            number(result.unreliability, 4 if result.exact else 3),
            note,
            "One minus R, computed so that a very small figure keeps its digits.",
        ),
        Figure(
            "Mean time to first failure, h",
            "…" if mean is None else number(mean, 5 if result.exact else 3),
            mean_note,
            "The area under R(t): from new to the first failure of the object, with no repair.",
        ),
        Figure(
            "Highest criticality K",
            number(leaders["criticality"].iloc[0]) if len(leaders) else NO_VALUE,
            ", ".join(leaders["id"].head(3)) + (", …" if len(leaders) > 3 else ""),
            RANKING_HELP,
        ),
    ]


def notes(result: Reliability) -> list[str]:
    return [STANDBY_NOTE] if (result.ranking["element"] == "standby block").any() else []


def inside(tree: Tree, table: pd.DataFrame, focus: int) -> pd.DataFrame:
    """The lines about this row and the rows beneath it."""
    return table[table["id"].isin(tree.ids[focus : tree.end[focus]])] if focus else table


def ranking(tree: Tree, result: Reliability, by: str, focus: int = 0) -> pd.DataFrame:
    table = inside(tree, result.ranking, focus)
    return table if by == "criticality" else ranked(table, table[by].to_numpy())


def top(tree: Tree, ranked_parts: pd.DataFrame, by: str) -> pd.DataFrame:
    """For the bar chart. Connectors cannot be improved, so they are left to the table."""
    shown = ranked_parts[(ranked_parts["element"] != "connector") & ranked_parts[by].notna()].head(
        TOP
    )
    return pd.DataFrame({"id": shown["id"], "label": labels(tree, shown["id"]), "value": shown[by]})


def labels(tree: Tree, ids: Sequence[str] | pd.Series) -> list[str]:
    return [tree.labels[tree.index[name]] for name in ids]


def with_lines(tree: Tree, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(line=labels(tree, table["id"]))


def _leaders(result: Reliability) -> pd.DataFrame:
    parts = result.ranking[result.ranking["element"] != "connector"]
    highest = parts["criticality"].max()
    return parts[(parts["criticality"] >= highest * (1 - 1e-9)) & (highest > 0)]


def _chance(result: Reliability) -> str:
    """A long row of nines neither fits nor reads."""
    tiny = 0 < result.unreliability < 1e-6
    return (
        f"1 − {number(result.unreliability, 2)}"
        if tiny
        else number(result.reliability, 5 if result.exact else 3)
    )
