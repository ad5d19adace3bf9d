"""Draws an analysis that is made on request, and keeps it for the report."""

from collections.abc import Callable, Sequence

import streamlit as st

from dashboard.visit import state
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.workspace import Workspace
from dashboard.widgets import grids, layout
from dashboard.widgets.section import Section
from dashboard.widgets.theme import Chart
from engine.settings import STRATEGIES


def show_section(section: Section, after_sentence: Callable[[], None] = lambda: None) -> None:
    keep_for_report(section)
    draw_section(section, after_sentence)


def keep_for_report(section: Section) -> None:
    st.session_state.setdefault("sections", {})[section.title] = _basis(state.workspace()), section


def draw_section(section: Section, after_sentence: Callable[[], None] = lambda: None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        layout.heading(section.sentence)
        after_sentence()
    if section.figures:
        layout.figures(section.figures)
    chart_rows(section.charts, section.title)
    layout.note(" ".join(section.notes))
    for title, table in section.tables.items():
        grids.show(title, table, digits=None)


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
