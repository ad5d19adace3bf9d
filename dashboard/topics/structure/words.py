"""The Structure page's sentences, figures and tables."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.widgets.section import Figure
from engine.control import Control
from engine.errors import shorten
from engine.formatting import chance, duration, number, percent, rough_duration
from engine.model import LIFE_COLUMNS, Equipment, Tree
from engine.structure import POINTS, CutSets, Reliability, ranked, reliability, scope

AT, SPAN = "structure_at", "structure_span"
TOP = 8
_TINY, _WEEKS, _UNSEEN = 1e-6, 336, 1e-4
NOTHING_FAILS = (
    "No part can fail: none has a mean life, a failure rate or a chance to work at start."
)
NO_LIVES = (
    "Nothing changes with time, since no part has a mean life or a failure rate. "
    "The figures rest on each part's chance to work at the start."
)
RESTS_ON = (*LIFE_COLUMNS, "p0")
BY_PART = "Weakest links"
RANKINGS = {"gain": "Chance gained if it never failed", "criticality": "Criticality K"}
RANKING_HELP = (
    "The gain is how much the chance of lasting would rise if one copy never failed; it is left "
    "out under a time reserve. Criticality K is how much that chance moves per unit of the copy's "
    "own, so it rates a place in the structure, however good the part."
)
OTHER_RANKINGS = (
    "Parts are ranked by their effect on the chance of no failure from new, not by downtime or "
    "cost. One that leads here may be mended in minutes: Losses ranks the hours lost."
)
BASIS = "From new · no repair and no service · ranks first failures; Losses ranks downtime"
STANDBY_NOTE = "A standby block is ranked as one element."
_ELEMENT = {"id": "Id", "name": "Name"}
_CHANCES = {"reliability": "Chance of lasting R", "unreliability": "Chance of failing Q"}
RANKING = _ELEMENT | {"element": "Element", "copies": "Copies"} | RANKINGS | _CHANCES
RANKING["gain"] = "Gain if it never failed"
STEPS = {"step": "Step", "structure": "Structure", "members": "Members", "id": "Become"}
STEPS |= _CHANCES | {"method": "Method", "name": "Name"}
STOPS_TITLE = "Parts and pairs that stop it"
STOPS_HELP = (
    "Each part whose failure alone stops it, then each pair. Switches are taken to work, and a "
    "failure to outlast any time reserve. The chance is that of the part, or of both, having "
    "failed by this time if they ran from the start. In the publications: minimal cut sets."
)
STOPS = {"first": "This part", "second": "Together with", "chance": "Chance of having failed"}
CURVE = {"time": "Time, h"} | _CHANCES
CRITICALITY_CURVES = {"line": "Part", "time": "Time, h", "criticality": RANKINGS["criticality"]}


def has_data(tree: Tree) -> bool:
    return bool((tree.can_fail | (tree.p0 < 1)).any())


def analysed(obj: Equipment, at: float, span: float, control: Control | None) -> Reliability:
    """Without the mean life, which does not depend on these times."""
    return reliability(obj, at, times=np.linspace(0, span, POINTS), mttf=False, control=control)


def scoped(tree: Tree, basis: str) -> str:
    return f"{scope(tree)[0]} · {basis[0].lower()}{basis[1:]}" if tree.fleet >= 0 else basis


def stops(tree: Tree, found: CutSets, focus: int = 0) -> pd.DataFrame:
    """Those with a part at or beneath this row."""
    table, ids = found.table, tree.ids[focus : tree.end[focus]]
    table = table[table["first"].isin(ids) | table["second"].isin(ids)]
    second = [
        "(alone)" if not b else "another copy" if a == b else tree.labels[tree.index[b]]
        for a, b in zip(table["first"], table["second"], strict=True)
    ]
    return table.assign(first=labels(tree, table["first"]), second=second)


def stops_note(tree: Tree, found: CutSets) -> str:
    if found.table.empty and not found.complete:
        return "The structure is too hard for the parts and pairs that stop it to be listed."
    pairs = int((found.table["second"] != "").sum())
    singles, it = len(found.table) - pairs, "a machine" if tree.fleet >= 0 else "it"
    alone = {0: "No part stops", 1: "1 part stops"}.get(singles, f"{singles:,} parts stop")
    together = {0: "no pair does", 1: "1 pair does"}.get(pairs, f"{pairs:,} pairs do")
    if not found.complete:
        together = "many pairs do, of which the likeliest are listed"
    return f"{alone} {it} alone, and {together}."


def first_ranking(result: Reliability) -> str:
    return "gain" if (result.ranking["gain"] > 0).any() else "criticality"


def sentence(tree: Tree, result: Reliability) -> str:
    lasting = _chance(result, is_rough=not result.exact)
    subject = "each machine" if result.machines else "it"
    if result.machines and tree.children(tree.fleet)[1:]:
        subject = "the mean machine"
    opening = f"Without repair, {subject} has a chance of {lasting} to last {duration(result.at)}"
    if not tree.can_fail.any():
        opening = f"{subject.capitalize()} works with a chance of {lasting}"
    leaders = _leaders(result)
    if not len(leaders):
        return f"{opening}."
    first = shorten(tree.labels[tree.index[leaders["id"].iloc[0]]])
    tie = len(leaders) > 1
    leader = f"{len(leaders):,} parts alike" if tie else first
    if first_ranking(result) == "gain":
        # Twenty valves may together outweigh the one belt that leads.
        each = "copy for copy, " * bool(np.ptp(tree.copies[tree.is_part]))
        return f"{opening}; {each}{leader} lower{'' if tie else 's'} that chance most."
    return f"{opening}; that chance is most sensitive to {leader}."


def figures(result: Reliability) -> list[Figure]:
    note, mean, digits = (
        "" if result.exact else "approximate",
        result.mttf,
        4 if result.exact else 3,
    )
    years = f"about {rough_duration(mean)}" if mean and _WEEKS < mean < math.inf else ""
    mean_note = ", ".join(filter(None, (years, note)))
    if mean == math.inf:
        mean_note = "it may never fail"
    failing = result.unreliability
    return [
        Figure(
            "Chance of lasting", _chance(result), note,
            "Of no failure up to that time, with no repair. In the publications: R.",
        ),
        Figure(
            "Chance of failing", (number if failing < _TINY else percent)(failing, digits),
            note, "One less the chance of lasting. In the publications: Q.",
        ),
        Figure(
            "Mean time to first failure, h",
            "…" if mean is None else number(mean, digits + result.exact),
            mean_note, "From new to the first failure, with no repair. It is not the "
            "MTBF, which counts repairs and later failures too.",
        ),
    ]  # fmt: skip


def notes(result: Reliability) -> list[str]:
    return [STANDBY_NOTE] if (result.ranking["element"] == "standby block").any() else []


def diagram_notes(tree: Tree) -> list[str]:
    found = []
    if tree.plant.needs:
        found.append("A name in purple is a supply; a box's R takes its supplies as sound.")
    if tree.plant.when_down.any():
        found.append("A box off the line stops nothing by itself.")
    return found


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
    shown = shown[shown[by] >= _UNSEEN * shown[by].max()]
    return pd.DataFrame({"id": shown["id"], "label": labels(tree, shown["id"]), "value": shown[by]})


def labels(tree: Tree, ids: Sequence[str] | pd.Series) -> list[str]:
    return [tree.labels[tree.index[name]] for name in ids]


def with_lines(tree: Tree, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(line=labels(tree, table["id"]))


def _leaders(result: Reliability) -> pd.DataFrame:
    parts = result.ranking[result.ranking["element"] != "connector"]
    values = parts[first_ranking(result)]
    return parts[(values >= values.max() * (1 - 1e-9)) & (values > 0)]


def _chance(result: Reliability, *, is_rough: bool = False) -> str:
    """A long row of nines neither fits nor reads."""
    if 0 < result.unreliability < _TINY:
        return "about " * is_rough + f"1 − {number(result.unreliability, 2)}"
    return chance(result.reliability, 4 if result.exact else 3, is_rough=is_rough)
