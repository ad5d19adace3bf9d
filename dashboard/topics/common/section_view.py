"""Draws an analysis that is made on request, and keeps it for the report."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.visit import state
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.workspace import Workspace
from dashboard.widgets import grids, layout
from dashboard.widgets.section import Section
from engine.settings import STRATEGIES


def heading_line(label: str = "Options") -> tuple[DeltaGenerator, DeltaGenerator]:
    """The place for a section's sentence, and beside it one for its folded controls."""
    line = st.container(horizontal=True, vertical_alignment="center")
    title = line.container(horizontal=True, vertical_alignment="center")
    with line:
        return title, layout.options(label)


def show_section(section: Section, title: DeltaGenerator | None = None) -> None:
    keep_for_report(section)
    draw_section(section, title)


def keep_for_report(section: Section) -> None:
    st.session_state.setdefault("sections", {})[section.title] = _basis(state.workspace()), section


def draw_section(section: Section, title: DeltaGenerator | None = None) -> None:
    with title or st.container():
        layout.heading(section.sentence, stretch=True)
    layout.charts(section.charts, section.title)
    if section.figures:
        layout.figures(section.figures)
    if section.notes:
        layout.note(" ".join(section.notes))
    for name, table in {**section.tables, **section.points}.items():
        grids.folded(name, table, digits=None)


def sections_seen(work: Workspace) -> list[Section]:
    """Those that this visitor has looked at, and that still hold."""
    basis = _basis(work)
    return [section for at, section in st.session_state.get("sections", {}).values() if at == basis]


def _basis(work: Workspace) -> object:
    settings = [settings_of(work.sheet.obj, work.inputs, strategy) for strategy in STRATEGIES]
    return work.sheet.digest, work.inputs.get("strategy"), settings
