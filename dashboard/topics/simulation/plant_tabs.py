"""The Simulation page under the plant model."""

import streamlit as st

from dashboard.topics.common.section_view import draw_section
from dashboard.topics.common.words import MODE_TITLES, method_note, yearly_figure, yearly_names
from dashboard.topics.simulation import plant_words, words
from dashboard.topics.simulation.charts import flow_chart
from dashboard.topics.simulation.plant_words import SHELVES, WHY, WORST, YEARS
from dashboard.widgets import grids, inputs, layout
from engine.model import Equipment

_ALL = "All results"


def headline(runs: words.Simulations) -> None:
    layout.answer(plant_words.sentence(runs))
    for column, (mode, run) in zip(st.columns(2), runs.items(), strict=True):
        with column.container(border=True, gap="xxsmall", height="stretch"):
            st.markdown(f"**{MODE_TITLES[mode]}**")
            figures = [yearly_figure(run, name, run.settings) for name in yearly_names(run)]
            layout.figures(figures[:2], (4, 5))
            layout.figures(figures[2:], (4, 5))
    layout.warnings(line for run in runs.values() for line in run.warnings)


def details(obj: Equipment, runs: words.Simulations) -> None:
    tab, body = layout.tabs("simulation", [WHY, WORST, YEARS, SHELVES, _ALL])
    with body:
        if tab == WHY:
            draw_section(plant_words.why_down(runs))
        elif tab == WORST:
            with st.container(horizontal=True, gap="large"):
                by = inputs.choice(
                    "yearly_rank", "Rank by", plant_words.RANKINGS, "downtime_per_year"
                )
                level = inputs.choice(
                    "contributor", "Show", words.LEVELS, "top" if words.is_thin(runs) else "part"
                )
            draw_section(plant_words.worst(runs, by, obj.tree if level == "top" else None))
            if words.is_thin(runs):
                layout.note(words.THIN)
        elif tab == YEARS:
            total = inputs.choice("yearly_total", "Show", plant_words.TOTALS, "downtime")
            draw_section(plant_words.years(runs, total))
        elif tab == SHELVES:
            draw_section(plant_words.shelves(runs))
        else:
            grids.show("Results", words.results_table({}, runs), digits=None)
            layout.note(" ".join(f"Mode {mode}: {method_note(run)}" for mode, run in runs.items()))
            flow = words.with_mode_titles(words.flow_table(runs))
            layout.chart(flow_chart(flow, "Time"), "The failure flow over time")
