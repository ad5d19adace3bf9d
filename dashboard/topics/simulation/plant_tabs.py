"""The Simulation page under the plant model."""

import streamlit as st

from dashboard.topics.common.section_view import draw_section
from dashboard.topics.common.words import (
    MODE_TITLES,
    gives_partly,
    method_note,
    yearly_figure,
    yearly_names,
)
from dashboard.topics.simulation import plant_words, protection, words
from dashboard.topics.simulation.charts import flow_chart
from dashboard.topics.simulation.plant_words import PROTECTION, SHELVES, WHY, WORST, YEARS
from dashboard.widgets import grids, inputs, layout
from engine.model import Equipment
from engine.settings import Settings
from engine.unavailability import functions_of

_ALL = "All results"


def headline(runs: plant_words.Answers) -> None:
    partly = any(map(gives_partly, runs.values()))
    layout.answer(plant_words.sentence(runs))
    for column, (mode, run) in zip(st.columns(2), runs.items(), strict=True):
        with column.container(border=True, gap="xxsmall", height="stretch"):
            st.markdown(f"**{MODE_TITLES[mode]}**")
            figures = [yearly_figure(run, name, run.settings) for name in yearly_names(run, partly)]
            layout.figures(figures[:2], (4, 5))
            layout.figures(figures[2:], (4, 5))
    layout.warnings(line for run in runs.values() for line in plant_words.doubts(run))


def details(obj: Equipment, settings: Settings, answers: plant_words.Answers) -> None:
    runs, functions = plant_words.simulated(answers), functions_of(obj.tree)
    titles = [WHY, WORST, YEARS, SHELVES] if runs else [WORST]
    if functions:
        # An object that is nothing but a protective function leads with that.
        all_tested = (obj.tree.plant.test_every > 0)[obj.tree.can_fail].all()
        titles.insert(0 if all_tested else len(titles), PROTECTION)
    tab, body = layout.tabs("simulation", [*titles, _ALL])
    with body:
        if tab == WORST:
            _worst(obj, answers, bool(runs and words.is_thin(runs)))
        elif tab == PROTECTION:
            protection.tab(obj, settings, functions)
        elif runs and tab == WHY:
            draw_section(plant_words.why_down(runs))
        elif runs and tab == YEARS:
            total = inputs.choice("yearly_total", "Show", plant_words.TOTALS, "lost_output")
            draw_section(plant_words.years(runs, total))
        elif runs and tab == SHELVES:
            draw_section(plant_words.shelves(runs))
        else:
            grids.show("Results", plant_words.results_table(answers), digits=None)
            layout.note(" ".join(f"Mode {m}: {method_note(run)}" for m, run in answers.items()))
            if runs:
                flow = words.with_mode_titles(words.flow_table(runs))
                layout.chart(flow_chart(flow, "Time"), "The failure flow over time")


def _worst(obj: Equipment, answers: plant_words.Answers, is_thin: bool) -> None:
    with st.container(horizontal=True, gap="large"):
        by = inputs.choice("yearly_rank", "Rank by", plant_words.RANKINGS, plant_words.LOST)
        level = inputs.choice("contributor", "Show", words.LEVELS, "top" if is_thin else "part")
    draw_section(plant_words.worst(answers, by, obj.tree if level == "top" else None))
    if is_thin:
        layout.note(words.THIN)
