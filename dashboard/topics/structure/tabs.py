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
from dashboard.widgets.markup import plain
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


def curve_tab(obj: Equipment, result: Reliability) -> None:
    if not obj.tree.can_fail.any():
        st.info(plain(words.NO_LIVES))
        layout.offer_sample()
        return
    with st.sidebar:
        scale = inputs.choice("structure_scale", "Chart the chance of", _SCALES, "r")
    layout.chart(reliability_chart(result, logarithmic=scale == "q"), "The chance over time")
    grids.show("Reliability over time", result.curve, words.CURVE)


def criticality_tab(obj: Equipment, result: Reliability) -> None:
    tree = obj.tree
    with st.sidebar:
        by = inputs.choice(
            "structure_rank", "Rank by", words.RANKINGS, words.first_ranking(result),
            words.RANKING_HELP, dropdown=True,
        )  # fmt: skip
        focus = look_inside(tree)
    ranking = words.ranking(tree, result, by, focus)
    top = words.top(tree, ranking, by)
    if top.empty:
        layout.note(f"Nothing here has a figure of its own. {words.STANDBY_NOTE}")
        return
    over_time = by == "criticality" and bool(tree.can_fail.any())
    layout.note(words.OTHER_RANKINGS)
    left, right = st.columns(2, gap="medium") if over_time else (st.container(), st.container())
    with left:
        chart = ranking_chart(
            top, words.RANKINGS[by], FOLLOWED * over_time, in_percent=by == "gain"
        )
        layout.chart(chart, "The parts that bear most on the chance of lasting")
    with right:
        curves = _followed(obj, result, top["id"].head(FOLLOWED).tolist()) if over_time else None
        if curves is not None:
            layout.chart(part_lines(curves, by, words.RANKINGS[by]), "Criticality over time")
    layout.note(" ".join(["Figures are for one copy.", *words.notes(result)]))
    grids.show(words.BY_PART, ranking, words.RANKING)
    if curves is not None:
        grids.show("Criticality over time", curves, words.CRITICALITY_CURVES)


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
    notes.append("Darker boxes fail more often; click one with a thick border to look inside.")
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
    layout.chart(diagram_chart(tree, drawing, *hazards), "Block diagram", key=key, on_select=drill)
    found = jobs.result(
        "cut sets", (obj.digest, at), lambda control: cut_sets(obj, at, control),
        "Finding the parts and pairs that stop it", simulates=False,
    )  # fmt: skip
    if found is not None:
        if len(table := words.stops(tree, found, focus)):
            grids.show(words.STOPS_TITLE, table, words.STOPS, help=words.STOPS_HELP)
        layout.note(words.stops_note(tree, found))


def steps_tab(obj: Equipment, result: Reliability) -> None:
    with st.sidebar:
        focus = look_inside(obj.tree)
    grids.show(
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
