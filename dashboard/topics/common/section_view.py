"""Draws an analysis that is made on request, and keeps it for the report."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.visit import state
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.workspace import Workspace
from dashboard.widgets import grids, layout
from dashboard.widgets.section import Section
from dashboard.widgets.theme import Chart
from engine.settings import STRATEGIES


def heading_line(label: str = "Options") -> tuple[DeltaGenerator, DeltaGenerator]:
    """The place for a section's sentence, and beside it one for its folded controls."""
    line = st.container(horizontal=True, wrap=False, vertical_alignment="center")
    title = line.container(horizontal=True, wrap=False, vertical_alignment="center")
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
    chart_rows(section.charts, section.title)
    if section.figures:
        layout.figures(section.figures)
    if section.notes:
        layout.note(" ".join(section.notes))
    for name, table in {**section.tables, **section.points}.items():
        grids.show(name, table, digits=None)


def chart_rows(charts: Sequence[Chart], alt: str) -> None:
    """Two abreast; an odd one out comes first, at full width."""
    odd = len(charts) % 2
    for chart in charts[:odd]:
        layout.chart(chart, alt)
    for first in range(odd, len(charts), 2):
        for column, chart in zip(st.columns(2, gap="medium"), charts[first:], strict=False):
            with column:
                layout.chart(chart, alt)


def sections_seen(work: Workspace) -> list[Section]:
    """Those that this visitor has looked at, and that still hold."""
    basis = _basis(work)
    return [section for at, section in st.session_state.get("sections", {}).values() if at == basis]


def _basis(work: Workspace) -> object:
    settings = [settings_of(work.sheet.obj, work.inputs, strategy) for strategy in STRATEGIES]
    return work.sheet.digest, work.inputs.get("strategy"), settings
