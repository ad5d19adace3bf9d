"""The Periodic service page's tabs."""

from dataclasses import dataclass, replace
from itertools import count

import streamlit as st

from dashboard.topics.common.section_view import draw_section, heading_line
from dashboard.topics.periodic import words
from dashboard.topics.periodic.charts import (
    frontier_chart,
    parts_chart,
    programmes_chart,
    sawtooth_chart,
)
from dashboard.topics.periodic.efficiency_editor import apply_efficiencies, efficiency_editor
from dashboard.topics.structure.charts import part_lines
from dashboard.topics.structure.tabs import look_inside
from dashboard.topics.structure.words import inside, with_lines
from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from dashboard.widgets.section import Section
from dashboard.work import jobs
from engine.model import Equipment
from engine.periodic import Curves, Elements, Schedule, advice, overlay
from engine.structure import FOLLOWED

_FOCUS = "periodic focus"
_MOST_KEPT, _MOST_PARTS_KEPT = 4, 5000


@dataclass(frozen=True)
class Case:
    """`result` is None while it is being computed."""

    obj: Equipment
    elements: Elements
    schedule: Schedule
    result: Curves | None

    @property
    def key(self) -> tuple[str, Schedule]:
        return self.obj.digest, self.schedule


def curves_tab(case: Case) -> None:
    chart, tree, result = st.container(), case.obj.tree, case.result
    with st.sidebar:
        focus = look_inside(tree, _FOCUS)
    if st.sidebar.toggle("Edit the efficiencies", key="edit efficiencies", persist_state="session"):
        chart, right = chart.columns([2, 1])
        with right:
            efficiency_editor(case.elements, focus)
    if result:
        with chart:
            layout.chart(sawtooth_chart(result), "The equipment's curve against the requirement")
        grids.folded("Object curve", result.curve, words.CURVE)
        _parts(case, result, focus)


def _parts(case: Case, whole: Curves, focus: int) -> None:
    tree = case.obj.tree
    result: Curves | None = whole
    parts = inside(tree, whole.parts, focus)
    ids = parts["id"].head(FOLLOWED).tolist()
    if not ids:
        layout.note("Nothing here has a curve of its own: its block counts as one part.")
        return
    if ids != whole.part_curves["id"].unique().tolist():
        result = jobs.result(
            "part curves",
            (case.key, tuple(ids)),
            lambda control: words.curves_for(
                case.obj, case.schedule, follow=ids, longest_period=False, control=control
            ),
            "Following these parts",
            simulates=False,
        )
    if result:
        lines = with_lines(tree, result.part_curves)
        critical = part_lines(lines, "criticality", words.PART_CURVES["criticality"])
        layout.heading("The parts, and their criticality")
        layout.charts([parts_chart(lines, result.required), critical], "The parts under service")
        chosen = f"The {len(ids)} most critical at the equipment's lowest point. "
        layout.note(chosen * (len(parts) > len(ids)) + words.PARTS_NOTE)
        grids.folded("Parts under service", parts, words.PARTS)
        grids.folded("Part curves", lines, words.PART_CURVES)


def programmes_tab(case: Case) -> None:
    if priced := words.has_costs(case.elements):
        _optimum(case)
        layout.heading("Programmes side by side")
    _side_by_side(case)
    if not priced:
        layout.note(words.NO_COSTS)


def _side_by_side(case: Case) -> None:
    kept = words.kept_programmes(state.workspace().inputs)
    with st.sidebar:
        st.button(
            "Keep this programme",
            on_click=_keep,
            args=(case.elements, kept),
            disabled=len(kept) >= _MOST_KEPT or len(case.elements) > _MOST_PARTS_KEPT,
            help=f"Keeps the present efficiencies on the chart while you try others: up to "
            f"{_MOST_KEPT} programmes, for objects of up to {_MOST_PARTS_KEPT:,} rows.",
        )
        if kept:
            st.button("Forget the kept ones", on_click=inputs.put, args=(words.KEPT, {}))
    elements, schedule = case.elements, case.schedule
    found = jobs.result(
        "programmes",
        (case.key, repr(kept)),
        lambda control: overlay(replace(elements, control=control), schedule, kept),
        "Comparing programmes",
        simulates=False,
    )
    if found:
        layout.chart(programmes_chart(found, case.schedule.required), "Programmes side by side")
        layout.note(f"{words.programmes_note(found)} Click the legend to pick one out.")
        grids.folded("Programmes", found.table, words.PROGRAMMES)


def _optimum(case: Case) -> None:
    title, options = heading_line()
    with options:
        budget = inputs.number(
            words.BUDGET,
            "Budget",
            None,
            "For the whole life. Leave it blank for the cheapest programme that passes.",
        )
        levels = inputs.choice(
            words.LEVELS, "Efficiencies to choose from", words.LEVEL_CHOICES, "0,1"
        )
    inputs.stop_if_faulty()
    key = case.key, budget, levels
    large = len(case.elements) > words.MOST_SEARCHED_UNASKED
    if large and st.session_state.get("optimum asked") != key:
        layout.note("For equipment this large, the search can take a minute.")
        asked = {"optimum asked": key}
        st.button("Search", type="primary", on_click=st.session_state.update, args=(asked,))
        return
    best = jobs.result(
        "optimum",
        key,
        lambda control: words.optimum_for(
            case.obj, case.schedule, budget=budget, levels=levels, control=control
        ),
        "Searching",
        simulates=False,
    )
    if not best:
        return
    applied = (case.elements.efficiencies({}) == best.programme["efficiency"]).all()
    tables = {
        "Optimal programme": grids.as_shown(words.serviced_first(best), words.OPTIMUM, 12),
        "Frontier": grids.as_shown(best.frontier, words.FRONTIER, 8),
    }
    figures, chart = words.optimum_figures(best), frontier_chart(best)
    draw_section(Section("The optimum", advice(best), figures, [chart], tables), title)
    if best.feasible:
        title.button(
            "Applied" if applied else "Apply this programme",
            type="primary",
            disabled=bool(applied),
            on_click=lambda: apply_efficiencies(best.efficiency),
            help="Writes it into the efficiency column. Undo, in the editor, takes it back.",
        )
    layout.warnings(line for line in best.warnings if line not in case.elements.reduction.warnings)


def _keep(elements: Elements, kept: dict[str, dict[str, float]]) -> None:
    name = next(f"Kept {number}" for number in count(1) if f"Kept {number}" not in kept)
    present = zip(elements.ids, elements.efficiencies({}).tolist(), strict=True)
    inputs.put(words.KEPT, kept | {name: {part: d for part, d in present if d != 1}})
