"""The Structure page's tabs."""

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.topics.common.tree_chart import ties_of
from dashboard.topics.structure import words
from dashboard.topics.structure.charts import part_lines, ranking_chart, reliability_chart
from dashboard.topics.structure.diagram import PICK, diagram_chart, structure_text
from dashboard.topics.structure.diagram_placing import MORE, lay_out
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs
from engine.control import Control
from engine.model import Equipment, Tree
from engine.structure import FOLLOWED, Reliability, curves_of, cut_sets, reduce_object, row_hazards

_FOCUS = "structure focus"
_SCALES = {"r": "Lasting", "q": "Failing, log scale"}


def look_inside(tree: Tree, name: str = _FOCUS) -> int:
    """The chosen block; the root, with no control, where there is no other."""
    blocks = np.flatnonzero(~tree.is_part | tree.is_group).tolist()
    return inputs.row(name, "Look inside", tree, blocks) if len(blocks) > 1 else 0


def lasting_tab(obj: Equipment, result: Reliability) -> None:
    tree, timed = obj.tree, bool(obj.tree.can_fail.any())
    with st.sidebar:
        scale = timed and inputs.choice("structure_scale", "Chart the chance of", _SCALES, "r")
        by = inputs.choice(
            "structure_rank", "Rank by", words.RANKINGS, words.first_ranking(result),
            words.RANKING_HELP, dropdown=True,
        )  # fmt: skip
        focus = look_inside(tree)
    ranking = words.ranking(tree, result, by, focus)
    top, over_time = words.top(tree, ranking, by), timed and by == "criticality"
    charts = [reliability_chart(result, logarithmic=scale == "q")] if timed else []
    notes = [f"Nothing here has a figure of its own. {words.STANDBY_NOTE}"]
    if len(top):
        title = words.RANKINGS[by]
        charts.append(ranking_chart(top, title, FOLLOWED * over_time, in_percent=by == "gain"))
        notes = ["The bars are for one copy.", *words.notes(result)]
    layout.charts(charts, "The chance of lasting, and the parts that bear most on it")
    layout.note(" ".join([*notes, *[words.NO_LIVES] * (not timed)]))
    followed = top["id"].head(FOLLOWED).tolist() if over_time else []
    if followed and (curves := _followed(obj, result, followed)) is not None:
        layout.chart(part_lines(curves, by, words.RANKINGS[by]), "Criticality over time")
        grids.folded("Criticality over time", curves, words.CRITICALITY_CURVES)
    grids.folded(words.BY_PART, ranking, words.RANKING)
    if timed:
        grids.folded("Reliability over time", result.curve, words.CURVE)


def diagram_tab(obj: Equipment, result: Reliability) -> None:
    tree, at = obj.tree, result.at
    with st.sidebar:
        focus = look_inside(tree)
    hazards = jobs.result(
        "block diagram", (obj.digest, at),
        lambda control: row_hazards(tree, reduce_object(obj, control=control), at), "Drawing",
        simulates=False,
    )  # fmt: skip
    if hazards is None:
        return
    drawing, key = lay_out(tree, focus, hazards[0]), inputs.widget_key(f"diagram {focus}")

    def drill() -> None:
        for picked in st.session_state[key]["selection"].get(PICK, []):
            row = tree.index.get(picked.get("id"))
            if row is not None and (tree.is_group[row] or not tree.is_part[row]):
                inputs.choose_row(_FOCUS, tree.ids[row])

    facts = filter(None, (structure_text(tree, focus), ties_of(tree, focus)))
    notes = [f"{tree.labels[focus]}: {'; '.join(facts)}."]
    notes.append("Orange boxes fail more often; click one with a thick border to look inside.")
    if any(box.row == MORE for *_, box in drawing.boxes):
        notes.append("The least reliable members are drawn.")
    notes += words.diagram_notes(tree)
    if not drawing.linked:
        notes.append("This network is too large for its links to be drawn.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if focus:
            above = tree.ids[tree.parent[focus]]
            st.button(
                "Up", icon=":material/north:", on_click=inputs.choose_row, args=(_FOCUS, above)
            )
        layout.note(" ".join(notes))
    with st.container(key="drawing"):
        chart = diagram_chart(tree, drawing, *hazards)
        layout.chart(chart, "Block diagram", key=key, on_select=drill)
    found = jobs.result(
        "cut sets", (obj.digest, at), lambda control: cut_sets(obj, at, control),
        "Finding the parts and pairs that stop it", simulates=False,
    )  # fmt: skip
    if found is not None:
        layout.note(words.stops_note(tree, found))
        stops = words.stops(tree, found, focus)
        grids.folded(words.STOPS_TITLE, stops, words.STOPS, help=words.STOPS_HELP)
    grids.folded(
        "Reduction steps", words.inside(obj.tree, result.steps, focus), words.STEPS,
        help="Each step replaces a typical structure by one element. A member of a standby block "
        "is shown as if it ran from the start.",
    )  # fmt: skip


def _followed(obj: Equipment, result: Reliability, ids: list[str]) -> pd.DataFrame | None:
    times = result.curve["time"].to_numpy()

    def compute(control: Control) -> pd.DataFrame:
        return curves_of(obj.tree, reduce_object(obj, control=control), times, ids, control)[1]

    curves: pd.DataFrame | None = result.criticality_curves
    if result.criticality_curves["id"].unique().tolist() != ids:
        key = obj.digest, times[-1], tuple(ids)
        curves = jobs.result(
            "criticality curves", key, compute, "Following these parts", simulates=False
        )
    return None if curves is None else words.with_lines(obj.tree, curves)
